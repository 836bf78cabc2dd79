"""Equality, order and truth, as Oxigraph has them. A type error is NULL."""

from fondsgraph.sparql.compiler.numbers import operand_pairs, promoted, rare_guard
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled, first, handover, when
from fondsgraph.sparql.compiler.values import LITERALS, NUMBERS, Value, kinds_of
from fondsgraph.sparql.literals import Kind

_UNTAGGED = [kind for kind in LITERALS if kind != Kind.TAGGED]
_TEXTUAL = [kind for kind in LITERALS if kind not in NUMBERS]
# Only a time without a zone and one with `Z` have 39 characters together.
_DATES = f"""CASE WHEN strlen({{0}}) = strlen({{1}}) THEN {{0}} OPERATOR {{1}}
    WHEN strlen({{0}}) + strlen({{1}}) = 39 THEN {handover("times with and without a zone")} END"""


def truth(value: Value) -> str:
    """The effective boolean value."""
    numbers = (filled("{0} != 0", value[kind]) for kind in NUMBERS)
    text = filled("{0} != ''", value[Kind.STRING])
    return first(value[Kind.BOOLEAN], text, *numbers, rare_guard(value)) or "NULL::BOOLEAN"


def same_term(one: Value, other: Value) -> str | None:
    """sameTerm."""
    tests = [filled("{0} = {1}", one[kind], other[kind]) for kind in LITERALS]
    return first(_same_resource(one, other), *tests, _otherwise_false(one, other))


def equal(one: Value, other: Value) -> str | None:
    """The operator `=`."""
    plain = (Kind.STRING, Kind.TAGGED, Kind.BOOLEAN)
    unknown = any_of(
        all_of([a.is_of(Kind.TYPED), b.is_of(*_UNTAGGED)]) for a, b in ((one, other), (other, one))
    )
    return first(
        _same_resource(one, other),
        *(filled("{0} = {1}", one[kind], other[kind]) for kind in plain),
        *_by_value("=", one, other),
        filled("nullif({0} = {1}, false)", one[Kind.TYPED], other[Kind.TYPED]),
        when(unknown, None, _otherwise_false(one, other)),
    )


def ordered(operator: str, one: Value, other: Value) -> str | None:
    """One of `<`, `>`, `<=` and `>=`. Any term is level with itself."""
    test = f"{{0}} {operator} {{1}}"
    same_language = filled("{0} = {1}", one.language, other.language)
    unordered = (Kind.BOOLEAN, Kind.TYPED)
    same = first(
        _same_resource(one, other), *(filled("{0} = {1}", one[k], other[k]) for k in unordered)
    )
    return first(
        filled(test, one[Kind.STRING], other[Kind.STRING]),
        when(same_language, filled(test, one[Kind.TAGGED], other[Kind.TAGGED])),
        *_by_value(operator, one, other),
        when(same, str("=" in operator).lower()),
    )


def among(value: Value, options: list[Value]) -> str | None:
    """The operator IN."""
    kinds = kinds_of(value, *options)
    is_plain = kinds in ([Kind.NODE], [Kind.STRING], [Kind.INTEGER])
    if is_plain and options and all(each.parts for each in (value, *options)):
        return f"({value[kinds[0]]} IN ({', '.join(o.column(kinds[0]) for o in options)}))"
    tests = any_of(equal(value, option) or "NULL::BOOLEAN" for option in options)
    return tests if options else when(value.bound, "false")


def sort_keys(value: Value) -> list[str]:
    """What to sort by, with NULL lowest: unbound, blank nodes, IRIs, numbers, other literals."""
    textual = [kind for kind in _TEXTUAL if value[kind]]
    has_types = len(textual) > 1 or Kind.TYPED in textual
    numbers = [kind for kind in NUMBERS if value[kind]]
    exact = [kind for kind in numbers if kind in (Kind.INTEGER, Kind.DECIMAL)]
    keys = [
        first(rare_guard(value), value.text(*textual)),
        value.datatype(*textual) if has_types else None,
        value.language,
        promoted(value, Kind.DOUBLE) if numbers != exact else None,
        promoted(value, exact[-1]) if exact else None,
        value.iri,
        value[Kind.NODE],
    ]
    return [key for key in keys if key]


def _by_value(operator: str, one: Value, other: Value) -> list[str | None]:
    computed = (*NUMBERS, Kind.DATE, Kind.RARE)
    return [
        *(f"({a} {operator} {b})" for _, a, b in operand_pairs(one, other)),
        filled(_DATES.replace("OPERATOR", operator), one[Kind.DATE], other[Kind.DATE]),
        when(other.is_of(*computed), rare_guard(one)),
        when(one.is_of(*computed), rare_guard(other)),
    ]


def _same_resource(one: Value, other: Value) -> str | None:
    nodes = filled("{0} = {1}", one[Kind.NODE], other[Kind.NODE])
    if one.loose or other.loose:
        return first(nodes, filled("{0} = {1}", one.iri, other.iri))
    return first(nodes, filled("{0} = {1}", one[Kind.IRI], other[Kind.IRI]))


def _otherwise_false(one: Value, other: Value) -> str | None:
    """Left out where one test decides, so that DuckDB can join and skip rows by that test."""
    kinds = kinds_of(one, other)
    if kinds in ([Kind.NODE], [Kind.STRING], [Kind.TAGGED], [Kind.INTEGER]):
        return None
    return when(all_of([one.bound, other.bound]), "false")
