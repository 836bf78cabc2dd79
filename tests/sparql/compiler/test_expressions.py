"""Each operator on each pair of terms, against Oxigraph; and decimals, against fractions."""

import random
from fractions import Fraction

import pyoxigraph
import pytest

from tests.support import random_queries as terms
from tests.support.differential import agree
from tests.support.engines import Engines
from tests.support.random_queries import PROLOGUE

UNARY = """STR LANG DATATYPE isIRI isBlank isLiteral isNumeric STRLEN LCASE UCASE ENCODE_FOR_URI MD5
    YEAR MONTH DAY ABS CEIL FLOOR ROUND - + ! xsd:string xsd:integer xsd:double xsd:float
    xsd:boolean SHA384 SHA512 HOURS MINUTES SECONDS TZ TIMEZONE xsd:decimal xsd:dateTime xsd:date
    xsd:gYear xsd:gYearMonth xsd:time xsd:gMonthDay"""
BINARY = "sameTerm CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER CONCAT SUBSTR LANGMATCHES COALESCE"
EXPRESSIONS = [
    *("?a IN (1, 2, :a, :none, 'a', 'ab', 'a'@en)", "STRDT(?a, xsd:int)", "STRDT(?a, ?b)"),
    *(f"{name}(?a)" for name in UNARY.split()),
    *(f"{name}(?a, ?b)" for name in BINARY.split()),
    *(f"?a {operator} ?b" for operator in ("=", "!=", "<", ">=", "+", "*", "&&", "||")),
    *('SUBSTR("abcd", ?a, ?b)', 'STRLANG(?a, "en")', "IF(?a, ?b, 1)", "?a IN (?b, 1)"),
    *(r'REGEX(?a, "^\\w+\\s\\d", "i")', 'REPLACE(?a, "(a)|Č", "[$1]")'),
]
# Oxigraph has no order for truth values, nor for dates of two types. See test_values.py.
ORDERED_ONLY_HERE = """DATATYPE(?a) = xsd:boolean && DATATYPE(?b) = xsd:boolean
    || DATATYPE(?a) != DATATYPE(?b) && isNumeric(YEAR(?a)) && isNumeric(YEAR(?b))"""
RARE = [
    *('"P1D"^^xsd:duration', '"NaN"^^xsd:double', '"-INF"^^xsd:float', '"-0044"^^xsd:gYear'),
    *('"1950-02-28+01:00"^^xsd:date', '"1950-02-28T10:00:00.5-05:00"^^xsd:dateTime'),
    *('"10:00:00"^^xsd:time', '"1950-02-28T24:00:00"', '"1950-02-28Z"', '"ﬁ"'),
]


@pytest.fixture(scope="module")
def engines(tmp_path_factory):
    values = [":a", ":b", "_:x", *terms.NUMBERS, *terms.TEXTS, *terms.DATES, *terms.ODD]
    turtle = f"{PROLOGUE} :a :r {', '.join(values)} ; :rare {', '.join(RARE)} ."
    quads = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
    return Engines([quad.triple for quad in quads], tmp_path_factory.mktemp("terms"))


@pytest.mark.thorough(after=12)
@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_it_gives_what_oxigraph_gives(engines, expression):
    pattern = ":a :r ?a, ?b" if "?b" in expression else ":a :r|:rare ?a"
    if expression in ("?a < ?b", "?a >= ?b"):
        pattern += f" FILTER(!COALESCE({ORDERED_ONLY_HERE}, false))"
    query = f"{PROLOGUE} SELECT * {{ {pattern} BIND({expression} AS ?x) }}"
    _, found = engines.outcome(query)
    assert any("x" in dict(row) for row in found)
    assert agree(found, engines.expected(query), is_ordered=False)


def test_products_and_quotients_of_decimals_are_exact_to_18_places(engines):
    rng = random.Random(1)

    def decimal():
        whole, places = rng.randrange(10 ** rng.randint(0, 9)), rng.randint(1, 18)
        return f"{rng.choice('+-')}{whole}.{rng.randrange(1, 10**places):0{places}}"

    pairs = " ".join(f"({decimal()} {decimal()})" for _ in range(200))
    query = f"SELECT ?a ?b (?a * ?b AS ?p) (?a / ?b AS ?q) {{ VALUES (?a ?b) {{ {pairs} }} }}"
    _, found = engines.outcome(query)
    assert len(found) == 200
    for row in found:
        a, b, product, quotient = (Fraction(term.split('"')[1]) for _, term in row)
        assert product == Fraction(int(a * b * 10**18), 10**18)
        assert quotient == Fraction(int(a / b * 10**18), 10**18)
