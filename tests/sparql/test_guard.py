import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fondsgraph.model import limits
from fondsgraph.model.errors import QueryError
from fondsgraph.sparql.engine import Engine
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import JSON, Job, Snapshot, text_of

DATA = """@prefix : <http://e/> . @prefix service: <http://e/service#> .
:a :p 1, 2, 3.5, "service", "x"@service, "a#b", "it's \\"so\\"\\n\\\\u0041", (1 2), true ; :q :b .
:b service:service :c.d ; :q :Đ ."""


def solutions(query):
    store = pyoxigraph.Store()
    store.load(DATA, pyoxigraph.RdfFormat.TURTLE)
    return sorted(
        str([term for term in row if not isinstance(term, pyoxigraph.BlankNode)])
        for row in store.query(query)
    )


@pytest.mark.parametrize(
    "query",
    [
        'SELECT ?service { ?service :p "service" } # SERVICE <http://e/> {}',
        "PREFIX service: <http://e/service#> SELECT * { ?s service:service ?o }",
        "SELECT * { ?s <http://e/service#service> :c.d. }",
        "SELECT * { ?s :p 'x'@service, \"a#b\" ; :q _:service }",
        r"""SELECT * { ?s :p '''it's "so"\n\\u0041''' }""",
        "SELECT * { ?s :p ?a, ?b FILTER(?a<?b&&?b>2) }",
        "SELECT * { ?s :p ?a, ?b FILTER(?a<=?b&&?b>=2) }",
        "SELECT (?a<2&&?a>0 AS ?x) { ?s :p ?a } ORDER BY (?a<2&&?a>0)",
        "SELECT (?a-1 AS ?x) (?a+-1.5e0 AS ?y) (?a/2 AS ?z) { $s :p $a }",
        "SELECT * { ?s :p (1 2) }",
        "SELECT * { ?s <http://e/p>(1 2) FILTER EXISTS { ?s :p (1 2) } }",
        "SELECT * { ?s ?p ?o } VALUES (?s ?p) { (<http://e/a><http://e/q>) }",
        "SELECT * { :a :q+/^:q?|!(:p|a) ?o }",
        r"SELECT * { ?s :q <http://e/\u0110> }",
        "BASE <http://e/x/> SELECT * { <../a> :q ?o BIND(IRI('y') AS ?y) }",
        "select*{?s :p true.filter(isiri(?s))}limit 5",
        "SELECT * { ?s :p ?o FILTER <http://www.w3.org/2001/XMLSchema#boolean>(?o) }",
        "SELECT ?insert { ?insert :q ?delete # DROP ALL\r}",
    ],
)
def test_a_query_means_the_same_after_the_guard(query):
    query = f"PREFIX : <http://e/> {query}"
    passed = checked(query)
    expected = solutions(query)
    assert expected
    assert (
        solutions((f"BASE <{passed.base}>" * bool(passed.base)) + text_of(passed.tokens))
        == expected
    )


_CALLS = {
    "()": "RAND NOW UUID STRUUID BNODE CONCAT COALESCE",
    "(?a)": "STR LANG DATATYPE BOUND IRI URI BNODE ABS CEIL FLOOR ROUND CONCAT STRLEN UCASE LCASE "
    "ENCODE_FOR_URI YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 "
    "SHA512 isIRI isURI isBLANK isLITERAL isNUMERIC COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT",
    "(?a,?a)": "LANGMATCHES CONCAT SUBSTR CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER COALESCE "
    "STRLANG STRDT sameTerm REGEX",
    "(?a,?a,?a)": "SUBSTR REPLACE IF REGEX",
    "(?a,?a,?a,?a)": "REPLACE",
    "(DISTINCT ?a)": "COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT",
    "(DISTINCT ?a;SEPARATOR=',')": "GROUP_CONCAT",
    "(?a;SEPARATOR=',')": "GROUP_CONCAT",
    "(*)": "COUNT",
    "(DISTINCT*)": "COUNT",
}


@pytest.mark.parametrize(
    "query",
    [
        *(
            f"SELECT {''.join(f'({name}{arguments} AS ?{name})' for name in names.split())} "
            "{ ?a ?b ?c } GROUP BY ?a"
            for arguments, names in _CALLS.items()
        ),
        "SELECT DISTINCT(-?a*+?a AS ?x){FILTER(!?a||?a NOT IN(1,2)&&?a IN()&&NOT EXISTS{}!=true)}",
        "SELECT REDUCED ?a{}GROUP BY ?a(?b AS ?c)STR(?d)HAVING(?a)(?c)ORDER BY ASC(?a)DESC(?c)?a",
        "SELECT*{{}UNION{}MINUS{}OPTIONAL{}LATERAL{}VALUES(?a ?b){(UNDEF -1)}}",
        "ASK FROM<a:a>FROM NAMED<a:a>{VALUES(){()()}GRAPH?g{}}OFFSET 1 LIMIT 1 VALUES?a{1'a'@en}",
        "ASK{[]a[a(),(1[]);;a'1'^^xsd:int;];^a/(a|a)*/!^a/!(a|^a)?/a+?o.(1)a _:b.[a 1].}",
        "CONSTRUCT{[]a(1),[a?b];a _:c.?a?b?c.}WHERE{}",
        "CONSTRUCT WHERE{?a?b?c;?d?e.?a?b 1.}",
        "CONSTRUCT{}{}",
        "DESCRIBE<a:a>?a rico:b{}",
    ],
)
def test_the_engine_reads_the_whole_grammar_as_the_guard_spells_it(query):
    result = pyoxigraph.Store().query(text_of(checked(query).tokens))
    assert result is not None


@given(st.text(), st.sampled_from(['"', "'", '"""', "'''"]))
@settings(max_examples=200)
def test_any_text_stays_one_string(text, quote):
    escaped = str(pyoxigraph.Literal(text))[1:-1].replace("'", r"\'")
    passed = checked(f"SELECT ({quote}{escaped}{quote} AS ?x) {{}}")
    (row,) = pyoxigraph.Store().query(text_of(passed.tokens))
    assert row[0].value == text


_PIECES = ["SELECT", "ASK", "PREFIX", "BASE", "FILTER", "VALUES", "?a", "a:", "rico:", "<", ">"]
_PIECES += ["<a:b>", "<b>", *"{}()[].#'\"\\ \n1-^@", "\\u", "\\U99999999", "\\ud800", "\ud800"]


@given(st.lists(st.sampled_from(_PIECES), max_size=12))
@settings(max_examples=500)
def test_any_jumble_passes_or_is_a_query_error(pieces):
    try:
        passed = checked("".join(pieces))
    except QueryError as error:
        assert "line" in str(error)
    else:
        assert passed.tokens[0].text in ("SELECT", "ASK")


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("INSERT DATA { <a:a> <a:a> 1 }", "read-only"),
        ("PREFIX a: <a:> # SELECT\n dElEtE WHERE { ?s ?p ?o }", "read-only"),
        ("ASK {} ; DROP ALL", "read-only"),
        ("WITH <a:a> DELETE {} WHERE {}", "read-only"),
        *((f"{word} <a:a>", "read-only") for word in ("LOAD", "CLEAR", "CREATE", "COPY", "MOVE")),
        ('DEFINE input:default-graph-uri "x" ASK {}', "pragma"),
        ("ASK { ?s ?p ?o OPTION (TRANSITIVE) }", "pragma"),
        ("ASK { ?s bif:contains 'x' }", "not declared"),
        ("PREFIX b: <bi> ASK { ?s b:f 'x' }", "needs a BASE"),
        ("PREFIX b: <bif:> ASK { ?s b:contains 'x' }", "vendor"),
        (r"ASK { ?s <\u0062if:contains> 'x' }", "vendor"),
        ("BASE <sql:> ASK { ?s <x> 1 }", "vendor"),
        ("PREFIX j: <http://jena.apache> ASK { ?s j:\\.org\\/text\\#query 'x' }", "vendor"),
        ("SELECT (<http://www.openlinksw.com/schemas/bif#abs>(1) AS ?x) {}", "vendor"),
        ("SELECT (<http://e/f>(1) AS ?x) {}", "no standard function"),
        ("ASK { FILTER <http://e/f> #\n (1) }", "no standard function"),
        ("ASK { BIND(1 + xsd:other() AS ?x) }", "no standard function"),
        ("ASK { FILTER(xsd:int(?year) > 1900) }", "Use xsd:integer"),
        ("SELECT * {} ORDER BY rico:f(1)", "no standard function"),
        ("ASK { FILTER EXISTS { { SELECT ?a {} GROUP BY rico:f(1) } } }", "no standard function"),
        ("ASK { FILTER(sleep(1)) }", "sleep is no word"),
        ("ASK { ?s ?p `1` }", "unexpected '`'"),
        ("ASK {\n  ?s ?p 'open }", "line 2, column 9: this string is not closed"),
        ("ASK { ( }", "column 9: unexpected }"),
        ("ASK {", "column 5: this { is not closed"),
        ("ASK { ?s ?p '\\q' }", "no valid escape"),
        ("# nothing", "expected one of SELECT"),
        ("PREFIX a:", "expected an IRI"),
    ],
)
def test_refusals_name_their_cause(query, cause):
    with pytest.raises(QueryError) as raised:
        checked(query)
    assert cause in str(raised.value)


def test_the_engine_refuses_a_service_that_the_guard_missed():
    passed = checked("ASK { GRAPH ?endpoint {} }")
    tokens = tuple(t._replace(text=t.text.replace("GRAPH", "SERVICE")) for t in passed.tokens)
    with pytest.raises(QueryError, match="column 7: unexpected SERVICE"):
        Engine().run(Job(passed._replace(tokens=tokens), JSON, Snapshot("", ""), None, False))


def test_both_sides_of_the_limits():
    checked("ASK {}".ljust(limits.QUERY_CHARACTERS))
    with pytest.raises(QueryError, match="at most 100,000 characters"):
        checked("ASK {}".ljust(limits.QUERY_CHARACTERS + 1))
    depth = limits.NESTING_DEPTH
    checked("ASK " + "{" * depth + "}" * depth)
    with pytest.raises(QueryError, match="nest only"):
        checked("ASK {" + "{" * depth + "}" * depth + "}")
    with pytest.raises(QueryError, match="once its prefixes are spelt out"):
        checked(f"PREFIX : <a:{'x' * 50_000}> DESCRIBE {': ' * 20_000}")


def test_only_the_function_makes_a_query_volatile():
    assert checked("SELECT (now() AS ?t) {}").volatile
    assert not checked("SELECT ('NOW' AS ?RAND) {}").volatile
