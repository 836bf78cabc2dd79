"""Arithmetic and casts. A product or a quotient of decimals is cut off at 18 places.

DuckDB stops at a number that its types cannot hold. The query is then compiled again with
`beyond_sql`, which leaves each calculation to Python.
"""

from collections.abc import Iterator

from fondsgraph.model.terms import XSD
from fondsgraph.sparql.compiler.sql import TOO_LARGE, all_of, any_of, filled, first, when
from fondsgraph.sparql.compiler.values import FLOATING, NUMBERS, Value, or_calculated, value_of
from fondsgraph.sparql.literals import DECIMAL_PLACES, SQL_TYPES, Kind

_ONE = f"{10**DECIMAL_PLACES}::HUGEINT"
_EXACT = (Kind.INTEGER, Kind.DECIMAL, Kind.RARE)

# These work in steps, since the plain product of two scaled numbers overflows above 170.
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
        THEN {0}::BIGINT END""",
    Kind.DECIMAL: rf"""CASE WHEN NOT regexp_full_match({{0}}, '{_DECIMAL_FORM}') THEN NULL
        WHEN strlen(rtrim(split_part({{0}}, '.', 2), '0')) <= {DECIMAL_PLACES}
        THEN replace({{0}}::DECIMAL(38, {DECIMAL_PLACES})::VARCHAR, '.', '')::HUGEINT
        ELSE {TOO_LARGE} END""",
    **{
        kind: f"""CASE WHEN regexp_full_match({{0}}, '{_DECIMAL_FORM}([eE][+-]?[0-9]+)?')
            OR regexp_full_match({{0}}, '(?i)[+-]?(inf|infinity|nan)')
            THEN {{0}}::{SQL_TYPES[kind]} END"""
        for kind in FLOATING
    },
    Kind.BOOLEAN: "CASE WHEN {0} IN ('true', '1', 'false', '0') THEN {0} IN ('true', '1') END",
}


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


def arithmetic(operator: str, one: Value, other: Value, beyond_sql: bool) -> Value:
    """The sum, difference, product or quotient."""
    parts: dict[Kind, str | None] = {}
    for kind, a, b in operand_pairs(one, other):
        lower = NUMBERS[: NUMBERS.index(kind)]
        is_lower = all_of([one.is_of(*lower), other.is_of(*lower)])
        if kind in FLOATING:
            result: str | None = f"({a} {operator} {b})"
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
    are_days = filled("strlen({0}) >= 10 AND strlen({1}) >= 10", one[Kind.DATE], other[Kind.DATE])
    gives_duration = are_days if are_days and operator == "-" else "false"
    kinds = [Kind.RARE]
    if beyond_sql or one[Kind.RARE] or other[Kind.RARE]:
        kinds = [*_EXACT, *(kind for kind in (*FLOATING, Kind.DATE) if one[kind] or other[kind])]
        kinds += [Kind.DATE] * (operator in "+-" and bool(one[Kind.RARE] or other[Kind.RARE]))
    also = any_of([gives_duration, str(beyond_sql).lower()])
    return or_calculated(value_of(parts), operator, kinds, one, other, also=also)


def unary(name: str, value: Value, beyond_sql: bool) -> Value:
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
    parts |= {kind: filled(floating, value[kind]) for kind in FLOATING}
    also = value.is_of(*_EXACT) if beyond_sql else "false"
    return or_calculated(value_of(parts), name, _EXACT, value, also=also)


def cast(kind: Kind, value: Value, beyond_sql: bool) -> Value:
    """The value as a number or a truth value."""
    parsed = filled(_FROM_TEXT[kind], filled(r"trim({0}, e' \t\r\n')", value[Kind.STRING]))
    truth = value_of({Kind.INTEGER: filled("{0}::BIGINT", value[Kind.BOOLEAN])})
    also = str(beyond_sql).lower()
    if kind == Kind.BOOLEAN:
        result = first(value[kind], parsed, is_nonzero(value))
    else:
        result = first(promoted(value, kind), promoted(truth, kind), parsed, _lowered(value, kind))
    if kind == Kind.DECIMAL:
        also = any_of([also, value.is_of(*FLOATING)])
    kinds = [kind, Kind.RARE] if kind in _EXACT else [kind]
    return or_calculated(value_of({kind: result}), f"<{XSD}{kind}>", kinds, value, also=also)


def is_nonzero(value: Value) -> str | None:
    """The truth value of a number. NaN is false."""
    tests = (
        filled("{0} != 0" + " AND NOT isnan({0})" * (k in FLOATING), value[k]) for k in NUMBERS
    )
    return first(*tests, when(value.is_huge, "true"))


def _lowered(value: Value, kind: Kind) -> str | None:
    if kind != Kind.INTEGER:
        return filled("{0}::FLOAT", value[Kind.DOUBLE]) if kind == Kind.FLOAT else None
    whole = "CASE WHEN isfinite({0}) THEN trunc({0})::BIGINT END"
    cut = (filled(whole, value[each]) for each in FLOATING)
    return first(filled(f"({{0}} // {_ONE})::BIGINT", value[Kind.DECIMAL]), *cut)
