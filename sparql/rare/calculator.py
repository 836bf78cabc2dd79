"""One operator or function on single values.

Exact numbers and the order of dates are worked out here. The rest of XSD's arithmetic, such as
that of durations, comes from pyoxigraph, which also reads those values when they are loaded.
"""

import math
import operator
import re
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, Decimal, localcontext
from functools import cache, lru_cache
from typing import Any

import pyoxigraph

from fondsgraph.model.terms import XSD, LiteralTerm, datatype_of, literal, plain, typed
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.literals import (
    DECIMAL_PLACES,
    EXACT_FORMS,
    UNROUNDED,
    Kind,
    exact_kind,
    kind_of,
    term_of,
)
from fondsgraph.sparql.rare import spans

Result = tuple[Kind, str] | None
"""A kind and a payload, or None for an error."""

_LAST_PLACE = Decimal(1).scaleb(-DECIMAL_PLACES)
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_ARITHMETIC: dict[tuple[str, int], Callable[..., Decimal | None]] = {
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): lambda one, other: _cut(one * other),
    ("/", 2): lambda one, other: one // (other * _LAST_PLACE) * _LAST_PLACE if other else None,
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("ABS", 1): abs,
    ("FLOOR", 1): lambda number: number.to_integral_value(ROUND_FLOOR),
    ("CEIL", 1): lambda number: number.to_integral_value(ROUND_CEILING),
    ("ROUND", 1): lambda number: (number + Decimal("0.5")).to_integral_value(ROUND_FLOOR),
}
_FLOATING = ("double", "float")
_DURATIONS = ("duration", "dayTimeDuration", "yearMonthDuration")
_LARGEST_SCALED = 2**127 - 1
_DURATION = re.compile(
    r"-?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?"
)
_SECONDS_IN = (31_556_952, 2_629_746, 86_400, 3600, 60, 1)  # the first two are averages
_COMPLEMENT = str.maketrans("0123456789", "9876543210")


def payload(name: str, kind: str, *operands: str) -> str | None:
    """The result, if it is of this kind. Each operand is a kind, a space and a payload."""
    found = _from_payloads(name, operands) if name != "SUM" else _sum(operands)
    return found[1] if found and found[0] == kind else None


def calculated(name: str, terms: Sequence[str]) -> Result:
    """The result for terms in N-Triples. A cast is named by the IRI of its datatype."""
    types = [datatype_of(LiteralTerm(term)) if term[0] == '"' else None for term in terms]
    texts = [plain(LiteralTerm(term)) for term in terms]
    if name[0] == "<" and name[-1] == ">":
        return _cast(name[len(XSD) + 1 : -1], terms[0], texts[0], types[0])
    if name == "IRI":
        return _evaluated(f"IRI({terms[0]})", *texts[1:])
    if name in _COMPARISONS and all(each in spans.TYPES for each in types):
        one, other = map(spans.span_of, texts, map(str, types))
        if name == "=" and one.datatype != other.datatype:
            return _boolean(False)
        order = spans.order(one, other)
        return None if order is None else _boolean(_COMPARISONS[name](order, 0))
    are_exact = [*map(_is_exact, texts, types)]
    if name in _COMPARISONS or (name, len(terms)) in _ARITHMETIC:
        if all(are_exact):
            return _exact(name, [*map(Decimal, texts)], "decimal" in types)
        if any(are_exact):
            floating = next((each for each in _FLOATING if each in types), None)
            if not floating or "NaN" in texts:
                return _boolean(False) if name == "=" or (floating and name[0] in "<>") else None
            terms = [typed(text, floating) for text in texts]
    if name == "+" and terms[1:] and any(are_durations := [each in _DURATIONS for each in types]):
        # Oxigraph may swap the operands of +, and then fails to add a date to a duration.
        moment, duration = terms[::-1] if are_durations[0] else terms
        return _evaluated(f"{moment} - (- {duration})")
    if name[0].isalpha():
        return _evaluated(f"{name}({', '.join(terms)})")
    return _evaluated(f" {name} ".join(terms) if terms[1:] else f"{name} {terms[0]}")


@lru_cache(maxsize=4096)
def sort_key(rare: str) -> str:
    """Text that sorts rare values by value. That of a date also sorts among plain dates."""
    datatype, _, text = rare.partition(" ")
    name = datatype.removeprefix(XSD)
    if name in EXACT_FORMS:
        return _sortable(Decimal(text))
    if name in _DURATIONS and (duration := _DURATION.fullmatch(text)):
        amounts = (Decimal(amount or 0) for amount in duration.groups())
        seconds = sum(map(operator.mul, amounts, _SECONDS_IN), Decimal())
        return "P" + _sortable(-seconds if text[0] == "-" else seconds)
    if name == "time":
        return sort_key(f"{XSD}dateTime 1972-12-30T{text}")
    if name not in spans.TYPES:
        return text
    span = spans.span_of(text, name)
    year, rest = spans.start_in_utc(span)
    if not 0 <= year <= 9999:
        rest = ("-" if year < 0 else "9999~") + _sortable(Decimal(year)) + rest
    else:
        rest = f"{year:04}{rest}"
    fraction = re.search(r"\.\d+", text)
    return rest + "Z" * (span.zone is not None) + (fraction[0] if fraction else "")


def scaled(text: str) -> str:
    """The nearest payload of a decimal that is not above a number, to sort it among those."""
    number = math.floor(Decimal(text).scaleb(DECIMAL_PLACES, UNROUNDED))
    return str(max(min(number, _LARGEST_SCALED), -_LARGEST_SCALED))


@lru_cache(maxsize=16_384)
def _from_payloads(name: str, operands: tuple[str, ...]) -> Result:
    pairs = (operand.split(" ", 1) for operand in operands)
    return calculated(name, [term_of(Kind(kind), text) for kind, text in pairs])


def _sum(operands: Sequence[str]) -> Result:
    total: Result = Kind.INTEGER, "0"
    for operand in operands:
        total = total and _from_payloads("+", (" ".join(total), operand))
    return total


def _is_exact(text: str, datatype: str | None) -> bool:
    return datatype in EXACT_FORMS and bool(EXACT_FORMS[datatype].fullmatch(text))


def _exact(name: str, numbers: list[Decimal], has_decimal: bool) -> Result:
    if name in _COMPARISONS:
        return _boolean(_COMPARISONS[name](*numbers))
    with localcontext(UNROUNDED):
        number = _ARITHMETIC[name, len(numbers)](*numbers)
    datatype = "decimal" if has_decimal or name == "/" else "integer"
    return None if number is None else exact_kind(number, datatype)


def _cut(number: Decimal) -> Decimal:
    return number.quantize(_LAST_PLACE, ROUND_DOWN, UNROUNDED)


def _cast(target: str, term: str, text: str, datatype: str | None) -> Result:
    if target == "string":
        return _evaluated(f"STR({term})")
    is_number = _is_exact(text, datatype)
    if datatype == "string":
        term = literal(text := text.strip(" \t\r\n"))
    if target in EXACT_FORMS:
        is_finite = datatype in _FLOATING and _is_exact(text, "decimal")
        if is_number or is_finite or (datatype == "string" and _is_exact(text, target)):
            number = _cut(Decimal(text)) if is_finite else Decimal(text)
            whole = number.to_integral_value(ROUND_DOWN)
            return exact_kind(whole if target == "integer" else number, target)
    elif is_number and target == "boolean":
        return _boolean(bool(Decimal(text)))
    elif is_number and target in _FLOATING:
        term = literal(text)
    return _evaluated(f"<{XSD}{target}>({term})")


def _boolean(truth: bool) -> Result:
    return Kind.BOOLEAN, str(truth).lower()


def _evaluated(expression: str, base: str | None = None) -> Result:
    # Only a literal that has no value makes a comparison fail.
    query = f'SELECT ({expression} AS ?term) (?term = "" AS ?has_value) {{}}'
    solutions = _empty_store().query(query, base_iri=base)
    assert isinstance(solutions, pyoxigraph.QuerySolutions)
    term, has_value = next(solutions)
    if isinstance(term, pyoxigraph.NamedNode):
        return Kind.IRI, term.value
    if not isinstance(term, pyoxigraph.Literal):
        return None
    if not term.language and term.datatype.value == f"{PREFIXES['rdf']}langString":
        return None
    return kind_of(term, has_value is not None)


@cache
def _empty_store() -> pyoxigraph.Store:
    return pyoxigraph.Store()


def _sortable(number: Decimal) -> str:
    whole, _, fraction = f"{number.copy_abs():f}".partition(".")
    digits = f"{len(whole):08}{whole}{fraction.rstrip('0')}"
    return f"0{digits.translate(_COMPLEMENT)}~" if number < 0 else f"1{digits}"
