import pytest

import fondsgraph
from fondsgraph import QueryError
from tests.support.round_trip import rows
from tests.support.source import ROOT

CASES = ROOT / "tests/fixtures/sparql"
BASE = "http://localhost:8000/"
DATASET = f"{BASE}.well-known/void#dataset"
TITLES = [("Mlin",), ("Nacrti",), ("Zapisnici uprave",)]
TITLE = "?u rico:title ?t"


@pytest.fixture(scope="module")
def mill(tmp_path_factory):
    store = fondsgraph.Store(tmp_path_factory.mktemp("mill"))
    store.import_(CASES / "mill.csv")
    return store


def test_from_the_base_iri_reads_the_public_graph(mill):
    assert sorted(rows(mill, (CASES / "from.rq").read_text())) == TITLES


@pytest.mark.parametrize(
    "rest",
    [
        f"FROM <{DATASET}> {{ {TITLE} }}",
        f"FROM <{BASE}> FROM <{DATASET}> WHERE {{ {TITLE} }}",
        f"FROM <{BASE[:-1]}> {{ {TITLE} }}",
        f"{{ GRAPH <{BASE}> {{ {TITLE} }} }}",
        f"{{ VALUES ?g {{ <{BASE}> }} GRAPH ?g {{ {TITLE} }} }}",
        f"FROM NAMED <{DATASET}> {{ GRAPH ?g {{ {TITLE} }} FILTER(?g = <{DATASET}>) }}",
        f"FROM NAMED <{BASE}> {{ GRAPH ?g {{ SELECT ?t {{ GRAPH ?h {{ {TITLE} }} }} }} }}",
        f"FROM NAMED <{BASE}> {{ {{ {TITLE} }} UNION {{ GRAPH ?g {{ {TITLE} }} }} }}",
        f"FROM NAMED <{BASE}> {{ VALUES (?x) {{ (1) }} BIND(1 AS ?y) GRAPH ?g {{ {TITLE} }} }}",
        f"FROM <{BASE}> FROM NAMED <{BASE}> {{ {TITLE} GRAPH ?g {{ ?u a [] }} }} GROUP BY ?t",
        f"{{ {{ {TITLE} }} UNION {{ GRAPH ?g {{ {TITLE} }} }} }}",
    ],
)
def test_each_way_to_name_the_public_graph_gives_each_title_once(mill, rest):
    assert sorted(rows(mill, f"SELECT ?t {rest}")) == TITLES


@pytest.mark.parametrize(("clause", "count"), [("FROM", 3), ("FROM NAMED", 0)])
@pytest.mark.parametrize("template", ["", f"{{ {TITLE} }}"])
def test_from_named_alone_leaves_the_default_graph_empty(mill, template, clause, count):
    query = f"CONSTRUCT {template} {clause} <{BASE}> WHERE {{ {TITLE} }}"
    assert len(mill.query(query).graph) == count


def test_a_description_may_name_the_graph(mill):
    assert len(mill.query(f"DESCRIBE ?u FROM <{BASE}> {{ ?u rico:title 'Mlin' }}").graph) > 3


@pytest.mark.parametrize(
    "rest",
    [
        "FROM <{}> {{ ?s ?p ?o }}",
        f"FROM <{BASE}> FROM NAMED <{{}}> {{{{ ?s ?p ?o }}}}",
        "{{ ?s ?p ?o OPTIONAL {{ GRAPH <{}> {{ ?s ?p ?x }} }} }}",
    ],
)
def test_any_other_graph_is_an_error_that_names_it(mill, rest):
    with pytest.raises(QueryError, match=f"no graph <{BASE}other>.*<{BASE}>"):
        mill.query(f"SELECT * {rest.format(BASE + 'other')}")
