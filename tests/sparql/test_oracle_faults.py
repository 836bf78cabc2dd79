"""rdflib, a third engine, confirms the faults for which the random queries excuse Oxigraph.

Two rest on the standard alone: COUNT, which rdflib gets wrong too, and the W3C's test date-2.
"""

import pyoxigraph
import pytest
import rdflib
from pyoxigraph import QueryResultsFormat, parse_query_results

from tests.support import oracle_faults as faults
from tests.support.engines import Engines, comparable
from tests.support.random_queries import PROLOGUE
from tests.support.standard import Standard

GRAPH = f"{PROLOGUE} :a :p :b ; :t 'a'@en ; :n 1.0 ."


@pytest.fixture(scope="module")
def engines(tmp_path_factory):
    quads = pyoxigraph.parse(GRAPH, pyoxigraph.RdfFormat.TURTLE)
    return Engines([quad.triple for quad in quads], tmp_path_factory.mktemp("graph"))


@pytest.mark.parametrize(
    ("fault", "query"),
    [
        (faults.PATTERNS, "(COUNT(*) AS ?x) { ?s :p? ?o FILTER(?s = 1) }"),
        (faults.ZERO_LENGTH, "?x { :none :p* ?x }"),
        (faults.DECIMALS, "(0 / 2.5 = 0 AS ?x) {}"),
        (faults.CONCATENATION, "(GROUP_CONCAT(?t) AS ?x) { :a :t ?t }"),
        (faults.BOOLEANS, "(true > false AS ?x) {}"),
        (faults.NOT_A_NUMBER, "('NaN'^^xsd:double > 1 AS ?x) {}"),
        (faults.WHITE_SPACE, "(xsd:integer(' 12 ') AS ?x) {}"),
    ],
)
def test_rdflib_sides_with_the_engine(engines, fault, query):
    query = f"{PROLOGUE} SELECT {query}"
    table = rdflib.Graph().parse(data=GRAPH, format="turtle").query(query).serialize(format="json")
    # rdflib's parser leaves this frame in a cycle, which any thread may collect. Oxigraph's
    # results must be freed by the thread that made them, so no variable may hold one.
    by_rdflib = comparable(parse_query_results(table, QueryResultsFormat.JSON))
    standard = Standard(engines.oracle)
    found = engines.outcome(query)[1]
    assert found == by_rdflib == standard.answer(query)
    assert found != engines.expected(query)
    assert min(standard.met, default=faults.PATTERNS) == fault
