"""EXISTS, LATERAL and paths of no steps. The answers are worked out from the standard."""

import pyoxigraph
import pytest

from fondsgraph import QueryError
from tests.support.engines import Engines

PROLOGUE = "PREFIX : <e:> "
GRAPH = """:a :year 1950 ; :part :a1, :a2, :a3 . :b :year 1900 ; :part :b1 . :c :year 2000 .
    :a1 :year 1940 . :a2 :year 1960 . :a3 :year 1970 . :b1 :year 1890 . :a1 :part [], [] ."""
TOPS = "VALUES ?t { :a :b :c } ?t :year ?y"
PARTS = "?t :part ?p . ?p :year ?z"


@pytest.fixture(scope="module")
def answer(tmp_path_factory):
    quads = pyoxigraph.parse(PROLOGUE + GRAPH, pyoxigraph.RdfFormat.TURTLE)
    engines = Engines([quad.triple for quad in quads], tmp_path_factory.mktemp("graph"))

    def short(term):
        return term.split('"')[1] if term[0] == '"' else term[3:-1]

    def rows(query):
        found = engines.outcome(f"{PROLOGUE} SELECT {query}")[1]
        return [" ".join(short(term) for _, term in row) for row in found]

    return rows


@pytest.mark.parametrize(
    ("pattern", "tops"),
    [
        (f"{{ {PARTS} FILTER(?z > ?y) }}", "a"),
        (f"{{ {PARTS} FILTER(?z > ?y) }} UNION {{ FILTER(?y = 2000) }}", "a c"),
        (f"{PARTS} BIND(?y - ?z AS ?gap) FILTER(?gap = 10)", "a b"),
        (f"OPTIONAL {{ {PARTS} }} FILTER(!BOUND(?p))", "c"),
        ("?p :year ?z MINUS { ?t :part ?any }", "c"),
        (f"{PARTS} MINUS {{ ?other :year ?any }} BIND(?y AS ?same)", "a b"),
        (f"SELECT ?t {{ {PARTS} }} GROUP BY ?t HAVING(COUNT(*) = 1)", "b"),
        (f"SELECT ?t {{ {PARTS} }} OFFSET 1", "a"),
        (f"SELECT ?p {{ {PARTS} }} LIMIT 1", "a b c"),
        (f"?t :year [] FILTER NOT EXISTS {{ {{ {PARTS} FILTER(?z > ?y) }} }}", "b c"),
        ("BIND(1900 AS ?y)", "b"),
    ],
)
def test_each_part_of_exists_sees_the_outer_solution(answer, pattern, tops):
    test, tops = f"EXISTS {{ {pattern} }}", tops.split()
    others = sorted({"a", "b", "c"} - {*tops})
    assert sorted(answer(f"?t {{ {TOPS} FILTER {test} }}")) == tops
    assert sorted(answer(f"?t {{ {TOPS} FILTER NOT {test} }}")) == others
    assert sorted(answer(f"?t {{ {TOPS} BIND(IF({test}, 1, 0) AS ?x) FILTER(?x) }}")) == tops
    optional = f"OPTIONAL {{ :c :year ?x FILTER {test} }} FILTER(BOUND(?x))"
    assert sorted(answer(f"?t {{ {TOPS} {optional} }}")) == tops


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        (f"{PARTS} FILTER(?z < ?y)", ["a1 a", "b1 b"]),
        (f"SELECT * {{ {PARTS} }} ORDER BY DESC(?z) LIMIT 2", ["a3 a", "a2 a", "b1 b"]),
        (f"SELECT ?t ?p {{ {PARTS} }} ORDER BY ?z OFFSET 2", ["a3 a"]),
        (f"SELECT ?p {{ {PARTS} }} ORDER BY ?z LIMIT 1", ["b1 a", "b1 b", "b1 c"]),
        ("SELECT ?t (COUNT(*) AS ?p) { ?t :part [] } GROUP BY ?t", ["3 a", "1 b"]),
        (f"OPTIONAL {{ SELECT * {{ {PARTS} }} ORDER BY ?z LIMIT 1 }}", ["a1 a", "b1 b", "c"]),
        ("BIND(?y + 1 AS ?p)", ["1951 a", "1901 b", "2001 c"]),
    ],
)
def test_lateral_runs_its_group_for_each_solution(answer, group, expected):
    assert answer(f"?p ?t {{ {TOPS} LATERAL {{ {group} }} }} ORDER BY ?t") == expected


def test_lateral_keeps_equal_solutions_and_binds_what_they_leave_open(answer):
    first = f"SELECT * {{ {PARTS} }} ORDER BY ?z LIMIT 1"
    query = f"?p ?t {{ VALUES ?t {{ :a :a UNDEF }} LATERAL {{ {first} }} }} ORDER BY ?t"
    assert answer(query) == ["a1 a", "a1 a", "b1 b"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (":none :part* ?x", ["none"]),
        ("?x (:part?|:year)+ :none", ["none"]),
        (":none :part* :none BIND(1 AS ?x)", ["1"]),
        (":none :part+ ?x", []),
        ("VALUES ?v { :none } ?v :part* ?x", []),
    ],
)
def test_a_path_of_no_steps_leads_from_any_constant(answer, pattern, expected):
    assert answer(f"?x {{ {pattern} }}") == expected


def test_distinct_solutions_do_not_differ_by_a_blank_node(answer):
    assert answer("(COUNT(DISTINCT *) AS ?n) { ?t :part [] }") == ["3"]


@pytest.mark.parametrize(
    "query",
    ["?t { ?t :part ?p FILTER(COUNT(?p) > 1) } GROUP BY ?t", "(MAX(COUNT(*)) AS ?n) { ?t ?p ?o }"],
)
def test_a_misplaced_aggregate_is_an_error_and_no_empty_result(answer, query):
    with pytest.raises(QueryError, match="COUNT may stand only in SELECT, HAVING and ORDER BY"):
        answer(query)


def test_a_constant_of_a_sized_integer_type_is_a_number(answer):
    two = "'02'^^<http://www.w3.org/2001/XMLSchema#int>"
    assert answer(f"(2.5 + {two} AS ?sum) (STR({two}) AS ?text) {{}}") == ["4.5 2"]


def test_sorted_subqueries_join_on_what_may_be_unbound(answer):
    one = "SELECT ?t ?y { VALUES (?t ?y) { (UNDEF 1950) (:b 1900) } } ORDER BY ?y"
    other = "SELECT ?t ?y { VALUES (?t ?y) { (:a UNDEF) (:b 1900) } } ORDER BY ?t"
    assert answer(f"* {{ {{ {one} }} {{ {other} }} }}") == ["b 1900", "a 1950"]
