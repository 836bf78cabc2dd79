import random
from collections import Counter

import duckdb
import pytest
from pyoxigraph import Literal, NamedNode, Triple

from fondsgraph.sparql.columnar.reader import ColumnReader
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import COLUMN_FILE, DUCKDB
from tests.support.engines import Engines
from tests.support.random_queries import PROLOGUE
from tests.support.tidy_queries import tidy_graph

AWKWARD = "x'); DROP TABLE nodes; -- {0} $p0 \\ \" , .\n ;\n    \0"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("index") / "it's here"


@pytest.fixture(scope="module")
def engines(folder):
    titles = [AWKWARD, *(f"title {number % 3}" for number in range(50))]
    verb = NamedNode("e:it's")
    return Engines(
        [Triple(NamedNode(f"e:{n}"), verb, Literal(title)) for n, title in enumerate(titles)],
        folder,
    )


def test_the_text_of_a_query_reaches_sql_only_as_parameters(engines, folder):
    text = Literal(AWKWARD)
    query = f"""SELECT (GROUP_CONCAT(?drop; SEPARATOR={text}) AS ?all) {{
        ?s <e:it's> ?drop FILTER(CONTAINS(?drop, {text}) || ?s = <e:nobody's>) }}"""
    outcome, found = engines.outcome(query)
    assert (outcome.engine, found) == (DUCKDB, [(("all", str(text)),)])
    statement = ColumnReader(folder / COLUMN_FILE).statement(checked(query))
    assert AWKWARD in statement.parameters.values()
    assert [word for word in ("drop", "nobody", "it's") if word in statement.sql.lower()] == []


def test_the_connection_reaches_no_other_file_and_stays_so(engines, folder):
    (folder / "other.txt").write_text("kept to itself")
    connection = ColumnReader(folder / COLUMN_FILE)._db
    with pytest.raises(duckdb.PermissionException):
        connection.execute("FROM read_text($1)", [str(folder / "other.txt")])
    with pytest.raises(duckdb.Error, match="locked"):
        connection.execute("SET autoload_known_extensions = true")
    with pytest.raises(duckdb.Error, match="read-only"):
        connection.execute("DELETE FROM triples")


@pytest.mark.parametrize("order", ["", "ORDER BY ?title"])
def test_pages_neither_overlap_nor_skip_where_rows_tie(engines, order):
    query = f"SELECT * {{ ?s ?p ?title }} {order} LIMIT 7 OFFSET "
    rows = [row for start in range(0, 51, 7) for row in engines.outcome(f"{query}{start}")[1]]
    assert len(rows) == len(set(rows)) == 51


@pytest.mark.thorough(after=3)
@pytest.mark.parametrize("seed", range(12))
def test_sorted_pages_with_optionals_make_up_the_whole_result(tmp_path, seed):
    rng, engines = random.Random(seed), Engines(tidy_graph(seed // 4), tmp_path)
    tails = ["?a :q ?x", "?x :t ?t", "?b :p ?x FILTER(?x != ?a)", "?b :n ?m"]
    optionals = " ".join(f"OPTIONAL {{ {each} }}" for each in rng.sample(tails, 2))
    key = rng.choice(["?n", "?n", "?b", "?x"])
    condition = rng.choice(["?n != 1", "!BOUND(?m) || ?m > 0", "true"])
    query = f"""{PROLOGUE} SELECT ?a ?x ?m ({key} AS ?key)
        {{ ?a :p ?b ; :n ?n {optionals} FILTER({condition}) }} ORDER BY DESC({key})"""
    whole = engines.expected(query)
    pages = (engines.outcome(f"{query} LIMIT 4 OFFSET {n}")[1] for n in range(0, len(whole) + 1, 4))
    rows = [row for page in pages for row in page]
    assert whole
    assert Counter(rows) == Counter(whole)
    assert [dict(row).get("key") for row in rows] == [dict(row).get("key") for row in whole]


def test_the_order_of_a_subquery_is_kept(engines):
    inner = "{ SELECT ?s { ?s ?p 'title 1' } ORDER BY DESC(?s) }"
    for query in (
        f"SELECT ?s {{ {inner} }}",
        f"SELECT (GROUP_CONCAT(STR(?s)) AS ?a) {{ {inner} }}",
    ):
        assert engines.outcome(query)[1] == engines.expected(query)


def test_a_description_takes_in_the_blank_nodes_below(tmp_path):
    lines = [
        "<e:a> <e:p> _:x",
        "_:x <e:p> _:y",
        "_:y <e:p> _:x",
        "_:y <e:p> <e:b>",
        "<e:b> <e:p> <e:c>",
    ]
    engines = Engines(lines, tmp_path)
    _, found = engines.outcome("DESCRIBE <e:a>")
    assert (len(found), found) == (4, engines.expected("DESCRIBE <e:a>"))
