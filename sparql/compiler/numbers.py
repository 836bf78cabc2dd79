"""Arithmetic and casts. A decimal is exact to 18 places, and is cut off there."""

from collections.abc import Iterator

from fondsgraph.sparql.compiler.sql import all_of, filled, first, handover, when
from fondsgraph.sparql.compiler.values import LITERALS, NUMBERS, Value, value_of
from fondsgraph.sparql.literals import DECIMAL_PLACES, SQL_TYPES, Kind

_ONE = f"{10**DECIMAL_PLACES}::HUGEINT"
_FLOATING = (Kind.FLOAT, Kind.DOUBLE)
FINITE = f"""CASE WHEN NOT isfinite({{0}}) OR ({{0}} = 0 AND signbit({{0}}))
    THEN {handover("an infinity, a NaN or a negative zero")} ELSE {{0}} END"""
"""SQL compares and groups these otherwise than SPARQL does."""

# Both go by parts, as the plain product of two scaled numbers would overflow from 170 on.
_PRODUCT = (
    f"{{0}} * ({{1}} // {_ONE}) + ({{0}} // {_ONE}) * ({{1}} % {_ONE})"
    f" + ({{0}} % {_ONE}) * ({{1}} % {_ONE}) // {_ONE}"
)
_STEP = 10 ** (DECIMAL_PLACES // 3)
_QUOTIENT = f"""CASE WHEN {{1}} = 0 THEN NULL
    WHEN abs({{0}}) < 100 * {_ONE} THEN {{0}} * {_ONE} // {{1}}
    ELSE {{0}} // {{1}} * {_ONE} + {{0}} % {{1}} * {_STEP} // {{1}} * {_STEP**2}
        + {{0}} % {{1}} * {_STEP} % {{1}} * {_STEP} // {{1}} * {_STEP}
        + {{0}} % {{1}} * {_STEP} % {{1}} * {_STEP} % {{1}} * {_STEP} // {{1}} END"""
_FLOOR = f"(CASE WHEN {{0}} < 0 THEN {{0}} + 1 - {_ONE} ELSE {{0}} END) // {_ONE} * {_ONE}"
_DECIMAL_FORM = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"
_FROM_TEXT = {
    Kind.INTEGER: """CASE WHEN regexp_full_match({0}, '[+-]?[0-9]+')
        THEN try_cast({0} AS BIGINT) END""",
    Kind.DECIMAL: rf"""CASE WHEN NOT regexp_full_match({{0}}, '{_DECIMAL_FORM}') THEN NULL
        WHEN strlen(rtrim(split_part({{0}}, '.', 2), '0')) <= {DECIMAL_PLACES}
        THEN replace({{0}}::DECIMAL(38, {DECIMAL_PLACES})::VARCHAR, '.', '')::HUGEINT END""",
    **{
        kind: f"""CASE WHEN regexp_full_match({{0}}, '{_DECIMAL_FORM}([eE][+-]?[0-9]+)?')
            OR regexp_full_match({{0}}, '(?i)[+-]?(inf|infinity|nan)')
            THEN {{0}}::{SQL_TYPES[kind]} END"""
        for kind in _FLOATING
    },
    Kind.BOOLEAN: "CASE WHEN {0} IN ('true', '1', 'false', '0') THEN {0} IN ('true', '1') END",
}


def rare_guard(value: Value) -> str | None:
    """NULL, unless the value is one that only Oxigraph computes with."""
    return when(value.is_of(Kind.RARE), handover("a duration, a time zone or another rare value"))


def promoted(value: Value, kind: Kind) -> str | None:
    """The value as a number of this kind, if it is of that or a lower one."""
    if kind == Kind.INTEGER:
        return value[kind]
    if kind == Kind.DECIMAL:
        return first(value[kind], filled(f"{{0}} * {_ONE}", value[Kind.INTEGER]))
    lower = value[Kind.INTEGER], value.text(Kind.DECIMAL), value[Kind.FLOAT]
    cast = f"{{0}}::{SQL_TYPES[kind]}"
    return first(value[kind], *(filled(cast, part) for part in lower if part != value[kind]))


def operand_pairs(one: Value, other: Value) -> Iterator[tuple[Kind, str, str]]:
    """Both as each kind of number in which they may meet. The first pair without NULL counts."""
    for kind in NUMBERS:
        a, b = promoted(one, kind), promoted(other, kind)
        if a and b and (one[kind] or other[kind]):
            yield kind, a, b


def arithmetic(operator: str, one: Value, other: Value) -> Value:
    """The sum, difference, product or quotient."""
    parts: dict[Kind, str | None] = {}
    for kind, a, b in operand_pairs(one, other):
        lower = NUMBERS[: NUMBERS.index(kind)]
        is_lower = all_of([one.is_of(*lower), other.is_of(*lower)])
        if kind in _FLOATING:
            result = filled(FINITE, f"({a} {operator} {b})")
        elif operator in "+-" or (operator, kind) == ("*", Kind.INTEGER):
            result = f"({a} {operator} {b})"
        elif kind == Kind.INTEGER:
            parts[Kind.DECIMAL] = f"({a} * {_ONE} // nullif({b}, 0))"
            continue
        elif not other[kind]:
            result = filled(
                "{0} * {1}" if operator == "*" else "{0} // nullif({1}, 0)", a, other[Kind.INTEGER]
            )
        elif operator == "*" and not one[kind]:
            result = filled("{0} * {1}", one[Kind.INTEGER], b)
        else:
            result = filled(_PRODUCT if operator == "*" else _QUOTIENT, a, b)
        parts[kind] = first(parts.get(kind), when(is_lower, None, result))
    are_dates = all_of([one.is_of(Kind.DATE), other.is_of(Kind.DATE), str(operator == "-").lower()])
    duration = when(are_dates, f"{handover('a difference of dates')}::BIGINT")
    return guarded(parts | {Kind.INTEGER: first(duration, parts.get(Kind.INTEGER))}, one, other)


def guarded(parts: dict[Kind, str | None], *operands: Value) -> Value:
    """A value that hands the query over if an operand is a rare value."""
    if guard := first(*map(rare_guard, operands)):
        kind = next((kind for kind, part in parts.items() if part), Kind.INTEGER)
        parts[kind] = first(f"({guard})::{SQL_TYPES[kind]}", parts.get(kind))
    return value_of(parts)


def unary(name: str, value: Value) -> Value:
    """A sign, ABS, FLOOR, CEIL or ROUND."""
    whole, decimal = {"-": "-({0})", "ABS": "abs({0})"}.get(name, "{0}"), value[Kind.DECIMAL]
    floating = {
        "FLOOR": "floor({0})",
        "CEIL": "ceil({0})",
        "ROUND": "CASE WHEN {0} - floor({0}) = 0.5 THEN ceil({0}) ELSE round({0}) END",
    }.get(name, whole)
    if name == "CEIL":
        decimal = filled("-({0})", filled(_FLOOR, filled("-({0})", decimal)))
    elif name == "ROUND":
        decimal = filled(_FLOOR, filled(f"{{0}} + {_ONE} // 2", decimal))
    else:
        decimal = filled(_FLOOR if name == "FLOOR" else whole, decimal)
    parts = {Kind.INTEGER: filled(whole, value[Kind.INTEGER]), Kind.DECIMAL: decimal}
    parts |= {kind: filled(FINITE, filled(floating, value[kind])) for kind in _FLOATING}
    return guarded(parts, value)


def cast(kind: Kind, value: Value) -> Value:
    """The value as a string, a number or a truth value."""
    if kind == Kind.STRING:
        return value_of({kind: first(value.iri, value.text(*LITERALS))})
    parsed = filled(_FROM_TEXT[kind], value[Kind.STRING])
    truth = value_of({Kind.INTEGER: filled("{0}::BIGINT", value[Kind.BOOLEAN])})
    if kind == Kind.BOOLEAN:
        result = first(value[kind], parsed, *(filled("{0} != 0", value[k]) for k in NUMBERS))
    else:
        lowered = _lowered(value, kind)
        result = first(promoted(value, kind), promoted(truth, kind), parsed, lowered)
    return guarded({kind: filled(FINITE, result) if kind in _FLOATING else result}, value)


def _lowered(value: Value, kind: Kind) -> str | None:
    if kind in _FLOATING:
        return filled("{0}::FLOAT", value[Kind.DOUBLE]) if kind == Kind.FLOAT else None
    if kind == Kind.DECIMAL:
        stop = handover("a floating-point number cast to a decimal")
        return when(value.is_of(*_FLOATING), f"{stop}::HUGEINT")
    cut = (filled("trunc({0})::BIGINT", value[each]) for each in _FLOATING)
    return first(filled(f"({{0}} // {_ONE})::BIGINT", value[Kind.DECIMAL]), *cut)
