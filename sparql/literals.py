"""The kinds of term that the column index tells apart, and which kind a literal is."""

import re
from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum

import pyoxigraph

from fondsgraph.model.terms import XSD

DECIMAL_PLACES = 18


class Kind(StrEnum):
    """A term is one value, its payload, in the column of its kind."""

    NODE = "node"
    """An IRI of the graph by its number, or a blank node by a negative one."""
    IRI = "iri"
    """The text of an IRI whose number is not known."""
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
    """As TYPED, for a value that only Oxigraph computes with, such as a duration or NaN."""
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
STORED = tuple(kind for kind in Kind if kind != Kind.IRI)
DATE_TYPES = {4: "gYear", 7: "gYearMonth", 10: "date", 19: "dateTime", 20: "dateTime"}

_DATE = re.compile(r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d:\d\dZ?)?)?)?")
_FINITE = re.compile(r"(?!-0$)-?[0-9.]+")
# Only a literal with no value makes a comparison fail.
_VALUES = 'SELECT ?number ?literal (?literal = "" AS ?valued) { ?number ?is ?literal }'


def classified(literals: Sequence[str]) -> list[tuple[Kind, str]]:
    """The kind of each literal in N-Triples, and its payload as text. Raises SyntaxError."""
    return [_classified(*each) for each in by_value(literals)]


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


def _classified(literal: pyoxigraph.Literal, has_value: bool) -> tuple[Kind, str]:
    text, datatype = literal.value, literal.datatype.value
    name = datatype.removeprefix(XSD)
    if literal.language:
        return Kind.TAGGED, f"{literal.language.lower()} {text}"
    if not has_value:
        return Kind.TYPED, f"{datatype} {text}"
    if name == "decimal":
        return Kind.DECIMAL, str(int(f"{Decimal(text):.{DECIMAL_PLACES}f}".replace(".", "")))
    if name in ("string", "integer", "boolean"):
        return Kind(name), text
    if name in ("float", "double") and _FINITE.fullmatch(text):
        return Kind(name), text
    if _DATE.fullmatch(text) and DATE_TYPES[len(text)] == name:
        return Kind.DATE, text
    return Kind.RARE, f"{datatype} {text}"
