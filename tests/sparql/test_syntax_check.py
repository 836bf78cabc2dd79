import pytest

from fondsgraph import QueryError
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.syntax_check import check_syntax
from tests.support.source import ROOT

MISSING_GROUP_BY = (ROOT / "tests/fixtures/sparql/missing-group-by.rq").read_text()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * {\n  ?s ?p\n}", "line 3, column 1: unexpected }"),
        ("PREFIX a: <a:>\nSELECT * { a:a a:b a:c ?d }", "line 2, column 24: unexpected ?d"),
        ("SELECT * { FILTER() }", "column 19: unexpected )"),
        ("SELECT * {} LIMIT", "column 18: the query ends too soon"),
        ("SELECT * { VALUES () { 1 } }", "unexpected 1"),
        (MISSING_GROUP_BY, "column 8: ?u is selected but not grouped. Add it to GROUP BY"),
        ("SELECT ?y ?x { ?x ?y ?z } GROUP BY ?y", "column 11: ?x is selected but not grouped"),
        ("SELECT (STR(?z) AS ?t) { ?x ?y ?z } GROUP BY ?y", "column 13: ?z is selected but not"),
        ("SELECT ?x { ?x ?y ?z } ORDER BY COUNT(?z)", "?x is selected but not grouped"),
        ("ASK { ?x ?y ?z FILTER EXISTS { SELECT ?z (COUNT(*) AS ?n) {} } }", "column 39: ?z is"),
        ("SELECT * { ?x ?y ?z } GROUP BY ?x", "column 8: SELECT * cannot go with GROUP BY"),
        ("SELECT (COUNT(?x) AS ?n) (1 AS ?n) { ?x ?y ?z }", "?n is selected twice"),
        ("SELECT (STR(?x) AS ?x) { ?x ?y ?z }", "column 20: ?x is already bound"),
        ("ASK { ?x ?y ?z BIND(STR(?z) AS ?z) }", "column 32: ?z is already bound"),
        ("ASK { ?x ?y ?z LATERAL { BIND(1 AS ?z) } }", "column 36: ?z is already bound"),
        ("ASK { ?x ?y ?z LATERAL { VALUES ?z { 1 } } }", "column 33: ?z is bound before LATERAL"),
    ],
)
def test_an_error_gives_the_place_and_the_cause(query, message):
    with pytest.raises(QueryError) as raised:
        check_syntax(checked(query))
    assert message in str(raised.value)
