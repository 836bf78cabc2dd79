"""The kinds of term that the column index tells apart, and which kind a literal is."""

import re
from collections.abc import Sequence
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from enum import StrEnum
from itertools import starmap

import pyoxigraph

from fondsgraph.model.terms import XSD, literal, typed

DECIMAL_PLACES = 18
UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
EXACT_FORMS = {
    "integer": re.compile(r"[+-]?[0-9]+"),
    "decimal": re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"),
}


class Kind(StrEnum):
    """A term is one value, its payload, in the column of its kind."""

    NODE = "node"
    """An IRI of the graph by its number, or a blank node by a negative one."""
    IRI = "iri"
    """The text of an IRI whose number is not known."""
    BLANK = "blank"
    """The label of a blank node that a query has made."""
    STRING = "string"
    TAGGED = "tagged"
    """A language tag, a space and the text."""
    INTEGER = "integer"
    DECIMAL = "decimal"
    """A whole number of the smallest decimal place."""
    FLOAT = "float"
    DOUBLE = "double"
    BOOLEAN = "boolean"
    DATE = "date"
    """The text of a year, a month, a day or a time. Its length tells its datatype."""
    RARE = "rare"
    """As TYPED, for a value that Python computes with, such as a duration or a huge number."""
    TYPED = "typed"
    """An unknown or ill-formed value: its datatype, a space and the text."""


SQL_TYPES = dict.fromkeys(Kind, "VARCHAR") | {
    Kind.NODE: "INTEGER",
    Kind.INTEGER: "BIGINT",
    Kind.DECIMAL: "HUGEINT",
    Kind.FLOAT: "FLOAT",
    Kind.DOUBLE: "DOUBLE",
    Kind.BOOLEAN: "BOOLEAN",
}
STORED = tuple(kind for kind in Kind if kind not in (Kind.IRI, Kind.BLANK))
DATE_TYPES = {4: "gYear", 7: "gYearMonth", 10: "date", 19: "dateTime", 20: "dateTime"}

_INTEGER = re.compile('"([+-]?[0-9]+)"' + re.escape(f"^^<{XSD}integer>"))
_DATE = re.compile(r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d:\d\dZ?)?)?)?")
# Only a literal with no value makes a comparison fail.
_VALUES = 'SELECT ?number ?literal (?literal = "" AS ?valued) { ?number ?is ?literal }'


def classified(literals: Sequence[str]) -> list[tuple[Kind, str]]:
    """The kind of each literal in N-Triples, and its payload as text. Raises SyntaxError."""
    # Most constants of a query are integers, and those need no parser.
    found = {
        each: exact_kind(Decimal(n[1]), "integer")
        for each in literals
        if (n := _INTEGER.fullmatch(each))
    }
    if others := [each for each in literals if each not in found]:
        found.update(zip(others, starmap(kind_of, by_value(others)), strict=True))
    return [found[each] for each in literals]


def by_value(literals: Sequence[str]) -> list[tuple[pyoxigraph.Literal, bool]]:
    """Each literal in its usual spelling, and whether it has a value. Raises SyntaxError.

    Oxigraph reads them, so that all engines take the same spellings for one value.
    """
    store = pyoxigraph.Store()
    lines = (f"<n:{number}> <n:is> {literal} .\n" for number, literal in enumerate(literals))
    store.load("".join(lines), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    solutions = store.query(_VALUES)
    assert isinstance(solutions, pyoxigraph.QuerySolutions)
    found = {
        int(number.value[2:]): (literal, valued is not None)
        for number, literal, valued in solutions
    }
    return [found[number] for number in range(len(literals))]


def kind_of(term: pyoxigraph.Literal, has_value: bool) -> tuple[Kind, str]:
    """The kind and the payload of a literal as `by_value` gives it."""
    text, datatype = term.value, term.datatype.value
    name = datatype.removeprefix(XSD)
    if term.language:
        return Kind.TAGGED, f"{term.language.lower()} {text}"
    if name in EXACT_FORMS and EXACT_FORMS[name].fullmatch(text):
        return exact_kind(Decimal(text), name)
    if not has_value:
        return Kind.TYPED, f"{datatype} {text}"
    if name in ("string", "boolean", "float", "double"):
        return Kind(name), text
    if _DATE.fullmatch(text) and DATE_TYPES[len(text)] == name:
        return Kind.DATE, text
    return Kind.RARE, f"{datatype} {text}"


def exact_kind(number: Decimal, datatype: str) -> tuple[Kind, str]:
    """The kind and the payload of an integer or a decimal. It is rare if no column can hold it."""
    places, limit = (0, 2**63) if datatype == "integer" else (DECIMAL_PLACES, 10**38 - 1)
    scaled = number.scaleb(places, UNROUNDED)
    if -limit <= scaled < limit and scaled == int(scaled):
        return Kind(datatype), str(int(scaled))
    return Kind.RARE, f"{XSD}{datatype} {number.normalize(UNROUNDED):f}"


def term_of(kind: Kind, payload: str) -> str:
    """An IRI or a literal in N-Triples. The payload is ours, or as DuckDB casts it to text."""
    head, _, tail = payload.partition(" ")
    match kind:
        case Kind.IRI:
            return f"<{payload}>"
        case Kind.STRING:
            return literal(payload)
        case Kind.TAGGED:
            return f"{literal(tail)}@{head}"
        case Kind.RARE | Kind.TYPED:
            return f"{literal(tail)}^^<{head}>"
        case Kind.DATE:
            return typed(payload, DATE_TYPES[len(payload)])
        case Kind.DECIMAL:
            number = Decimal(payload).scaleb(-DECIMAL_PLACES, UNROUNDED)
            payload = f"{number.normalize(UNROUNDED):f}"
        case Kind.FLOAT | Kind.DOUBLE:
            number = Decimal(payload)
            payload = "NaN" if number.is_nan() else f"{number:f}".replace("Infinity", "INF")
    return typed(payload, kind)
