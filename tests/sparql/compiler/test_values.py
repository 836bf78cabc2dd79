"""Dates, huge numbers, random values and aggregates, where Oxigraph is no oracle."""

import operator
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from tests.support.source import ROOT

HUGE = 10**30
OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def dated(text):
    plain = text.lstrip("-").removesuffix("Z").partition("+")[0]
    datatype = "dateTime" if "T" in text else ("gYear", "gYearMonth", "date")[plain.count("-")]
    return f'"{text}"^^xsd:{datatype}'


@pytest.mark.parametrize(
    ("one", "other", "order"),
    [
        ("1899", "1900-01-01T00:00:00Z", -1),
        ("1900", "1900-01-01T00:00:00Z", 0),
        ("1900", "1900-12-31T23:59:59", 0),
        ("1900", "1900-06-01", 0),
        ("1900", "1901-01", -1),
        ("1900-02", "1900-02-28", 0),
        ("1900-02", "1900-03-01", -1),
        ("1899-12-31", "1900-01-01T00:00:00Z", -1),
        ("1900-01-01", "1900-01-01T00:00:00+01:00", 0),
        ("1899", "1900-01-01T00:00:00.5+01:00", -1),
        ("1900-12", "1900-12-31T23:59:59.5Z", 0),
        ("1900Z", "1901-01-01T00:30:00+01:00", 0),
        ("-0044", "0001-01-01", -1),
        ("9999-12-31", "12000", -1),
        ("1900-01-01T00:00:00", "1900-01-02T00:00:00Z", -1),
        ("1900-01-01T00:00:00", "1900-01-01T10:00:00Z", None),
        ("1900-01-01", "1900-01-01Z", None),
    ],
)
def test_a_date_compares_as_the_span_that_it_is(select, one, other, order):
    tests = " ".join(f"(?a {name} ?b AS ?x{n})" for n, name in enumerate([*OPERATORS, "!="]))
    a, b = dated(one), dated(other)
    found = select(f"{tests} {{ VALUES (?a ?b) {{ ({a} {b}) ({b} {a}) }} }}")
    if order is None:
        assert found == [(None,) * 5] * 2
        return
    assert found == [
        (*(str(test(way, 0)).lower() for test in OPERATORS.values()), "true")
        for way in (order, -order)
    ]


DATES = """-0100 -0044-03-15 0900 1899-12 1900-01-01T00:30:00+01:00 1900 1900-01-01T00:00:00Z
    1900-01-01T00:00:00.5Z 1900-01-01T00:00:01Z 1900-02 1900-02-03 1901 12000"""
NUMBERS = f"""{-HUGE} {-HUGE + 1} -2.5 0.1 0.1000000000000000000001 0.2 9223372036854775807
    9223372036854775808 {HUGE}"""


@pytest.mark.parametrize(
    ("texts", "written"),
    [
        (DATES, dated),
        (NUMBERS, str),
        ("-P2D -PT1H PT9H P2D P10D", '"{}"^^xsd:dayTimeDuration'.format),
        ("10:00:00+02:00 09:00:00Z 09:00:00.5Z", '"{}"^^xsd:time'.format),
    ],
    ids=["dates", "numbers", "durations", "times"],
)
def test_values_sort_by_value(select, texts, written):
    texts = texts.split()
    terms = " ".join(map(written, random.Random(1).sample(texts, len(texts))))
    rows = f"{{ VALUES ?v {{ UNDEF {terms} }} }}"
    assert [text for (text,) in select(f"?v {rows} ORDER BY ?v")] == [None, *texts]
    assert select(f"(MIN(?v) AS ?a) (MAX(?v) AS ?b) {rows}") == [(texts[0], texts[-1])]


@pytest.mark.parametrize("digits", [17, 45])
def test_numbers_of_any_size_are_exact(select, digits):
    rng = random.Random(digits)

    def number():
        return f"{rng.randint(-(10**digits), 10**digits)}{rng.choice(['', '.5', '.125'])}"

    pairs = " ".join(f"({number()} {number()})" for _ in range(50))
    results = "(?a + ?b AS ?s) (?a * ?b - 1 AS ?p) (?a / ?b AS ?q) (FLOOR(?a) AS ?f)"
    table = f"{{ VALUES (?a ?b) {{ {pairs} }} }}"
    rows = [[*map(Fraction, row)] for row in select(f"?a ?b {results} {table}")]
    assert len(rows) == 50
    for a, b, *found in rows:
        assert found == [a + b, a * b - 1, Fraction(int(a / b * 10**18), 10**18), a // 1]
    ((total, mean),) = select(f"(SUM(?a) AS ?s) (AVG(?a) AS ?m) {table}")
    assert Fraction(total) == sum(row[0] for row in rows) == 50 * Fraction(mean)


@pytest.mark.parametrize(
    ("call", "operand", "expected"),
    [
        ("{} + 1", "9223372036854775807", "9223372036854775808"),
        ("-({})", "-9223372036854775808", "9223372036854775808"),
        ("{} > 1e0 && isNumeric({})", HUGE, "true"),
        ("{} * 2e0", HUGE, f"{2 * HUGE}"),
        ("xsd:integer({})", f"' {HUGE}\\n'", f"{HUGE}"),
        ("xsd:integer({})", "' 12 '", "12"),
        ("xsd:integer({})", "'1.5'", None),
        ("xsd:decimal({})", "'0.1000000000000000000001'", "0.1000000000000000000001"),
        ("xsd:decimal({})", "1.5e-7", "0.00000015"),
        ("xsd:float({})", "1e300", "INF"),
        ("xsd:date({})", "' 1950-02-28 '", "1950-02-28"),
        ("{} / 0", "-1e0", "-INF"),
        ("{} < 1 || {} >= 1 || {} = {}", "'NaN'^^xsd:double", "false"),
        ("{} > false", "true", "true"),
        ("{} + 'P1M'^^xsd:yearMonthDuration", dated("1950-01-31"), "1950-02-28"),
        ("'P1D'^^xsd:dayTimeDuration + {}", dated("1950-01-31"), "1950-02-01"),
        (f"{{}} - {dated('1950-01-01')}", dated("1950-01-31"), "P30D"),
        ("SUBSTR('abc', 2, {})", "99999999999", "bc"),
        ("IRI({})", "'../č'", "http://e.example/č"),
        ("UCASE({})", "'ﬁ'", "FI"),
    ],
)
def test_a_call_gives_the_same_for_a_constant_and_a_variable(select, call, operand, expected):
    constant, variable = (call.replace("{}", str(each)) for each in (operand, "?v"))
    query = f"({constant} AS ?a) ({variable} AS ?b) {{ VALUES ?v {{ {operand} }} }}"
    assert select(query, "BASE <http://e.example/a/b>") == [(expected, expected)]


def test_deeply_nested_calls_on_values_of_many_kinds_stay_small(select):
    nested = "?v"
    for _ in range(12):
        nested = f"IF(isIRI(?v), STR(?v), ABS({nested} * 1 + 1))"
    query = f"({nested} AS ?x) {{ VALUES ?v {{ 1 1.5 2e0 <e:a> 'a' }} }}"
    assert select(query) == [("13",), ("13.5",), ("14",), ("e:a",), (None,)]


def test_an_alphabet_can_be_replaced_letter_by_letter(select):
    nested = "?v"
    for letter in "абвгдежзиклмнопрстуфхцчшђјљњћџ":
        nested = f"REPLACE({nested}, '{letter}', '{letter.upper()}')"
    assert select(f"({nested} AS ?x) {{ VALUES ?v {{ 'архив'@sr }} }}") == [("АРХИВ",)]


HUNDRED = "VALUES ?a { 0 1 2 3 4 5 6 7 8 9 } VALUES ?b { 0 1 2 3 4 5 6 7 8 9 }"


@pytest.mark.parametrize("call", ["RAND()", "UUID()", "STRUUID()", "BNODE()", "BNODE('a')"])
def test_each_solution_gets_its_own_random_value(select, call):
    query = f"(COUNT(DISTINCT ?x) AS ?n) {{ {HUNDRED} BIND({call} AS ?x) FILTER(?x = ?x) }}"
    assert select(query) == [("100",)]


def test_a_random_number_is_drawn_once_for_each_call_and_solution(select):
    assert set(select(f"(IF(RAND() < 0.5, 1, 'a') AS ?x) {{ {HUNDRED} }}")) == {("1",), ("a",)}
    kept = select(f"(COUNT(*) AS ?n) {{ {HUNDRED} FILTER(RAND() < 0.5) }} GROUP BY ?a")
    assert set(kept) != {("10",)}
    assert len({*map(tuple, (select(f"* {{ {HUNDRED} }} ORDER BY RAND()") for _ in "ab"))}) == 2


def test_a_text_names_one_blank_node_within_a_solution(select):
    nodes = "BIND(BNODE('a') AS ?a) BIND(BNODE('a') AS ?b) BIND(BNODE('c') AS ?c)"
    tests = "(?a = ?b AS ?x) (?a = ?c AS ?y) (isBlank(?a) AS ?z) (STR(?a) AS ?s)"
    assert select(f"{tests} {{ {nodes} }}") == [("true", "false", "true", None)]


@pytest.mark.parametrize(
    ("aggregate", "values", "expected"),
    [
        ("SUM(?v)", "1 UNDEF 2.5", "3.5"),
        ("SUM(?v)", "UNDEF", "0"),
        ("SUM(?v)", "1 'a'", None),
        ("SUM(?v + 1)", "1 'a'", "2"),
        ("SUM(?v)", "9223372036854775807 UNDEF 1", "9223372036854775808"),
        ("SUM(DISTINCT ?v)", f"{HUGE} {HUGE} 1", f"{HUGE + 1}"),
        ("AVG(?v)", "1 UNDEF 2", "1.5"),
        ("AVG(DISTINCT ?v)", "1 1 UNDEF 2", "1.5"),
        ("MIN(?v)", "2 UNDEF 1.5", "1.5"),
        ("MAX(?v)", "'a' UNDEF 'b'", "b"),
        ("MIN(?v)", "UNDEF", None),
        ("SAMPLE(?v)", "UNDEF 1", "1"),
        ("COUNT(?v)", "UNDEF 1", "1"),
        ("GROUP_CONCAT(?v)", "1950 UNDEF <e:a> 'b'@en 0.50 true", "1950 e:a b 0.5 true"),
        ("GROUP_CONCAT(DISTINCT ?v; SEPARATOR='|')", "1 UNDEF '1' 1", "1|1"),
        ("GROUP_CONCAT(?v)", "UNDEF", ""),
    ],
)
def test_an_aggregate_passes_over_what_is_unbound(select, aggregate, values, expected):
    assert select(f"({aggregate} AS ?x) {{ VALUES ?v {{ {values} }} }}") == [(expected,)]


def test_a_usual_query_loads_none_of_the_libraries_for_rare_ones(tmp_path):
    program = r"""if True:
        import pathlib, sys
        from tests.support.engines import Engines
        engines = Engines([], pathlib.Path(sys.argv[1]))
        print(engines.texts('''(UCASE(?t) AS ?u) (xsd:gYear(?t) AS ?y)
            { VALUES ?t { "1950" "č" } FILTER REGEX(?t, "\\\\b\\\\d+\\\\b") }'''))
        print({"numpy", "regex", "elementpath"} & {*sys.modules})"""
    command = [sys.executable, "-c", program, tmp_path]
    printed = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True).stdout
    assert printed.splitlines() == ["[('1950', '1950')]", "set()"]
