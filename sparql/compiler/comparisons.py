"""Equality, order and truth. A type error is NULL."""

from fondsgraph.sparql.compiler import dates
from fondsgraph.sparql.compiler.numbers import is_nonzero, operand_pairs, promoted
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled, first, in_python, when
from fondsgraph.sparql.compiler.values import (
    FLOATING,
    LITERALS,
    NUMBERS,
    TAIL,
    Value,
    calculated,
    kinds_of,
)
from fondsgraph.sparql.literals import Kind

_UNTAGGED = [kind for kind in LITERALS if kind != Kind.TAGGED]
_TEXTUAL = [kind for kind in LITERALS if kind not in NUMBERS]
_CALCULABLE = (*NUMBERS, Kind.DATE, Kind.RARE)


def truth(value: Value) -> str:
    """The effective boolean value."""
    text = filled("{0} != ''", value[Kind.STRING])
    return first(value[Kind.BOOLEAN], text, is_nonzero(value)) or "NULL::BOOLEAN"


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
    are_dates = all_of([one.is_of(Kind.DATE), other.is_of(Kind.DATE)])
    usual = first(
        _same_resource(one, other),
        *(filled("{0} = {1}", one[kind], other[kind]) for kind in plain),
        *_by_value("=", one, other),
        filled("nullif({0} = {1}, false)", one[Kind.TYPED], other[Kind.TYPED]),
        when(any_of([unknown, are_dates]), None, _otherwise_false(one, other)),
    )
    return _or_rare(usual, "=", one, other)


def ordered(operator: str, one: Value, other: Value) -> str | None:
    """One of `<`, `>`, `<=` and `>=`. A term that has no order is still level with itself."""
    test = f"{{0}} {operator} {{1}}"
    same_language = filled("{0} = {1}", one.language, other.language)
    same = first(
        _same_resource(one, other), filled("{0} = {1}", one[Kind.TYPED], other[Kind.TYPED])
    )
    usual = first(
        *(filled(test, one[kind], other[kind]) for kind in (Kind.STRING, Kind.BOOLEAN)),
        when(same_language, filled(test, one[Kind.TAGGED], other[Kind.TAGGED])),
        *_by_value(operator, one, other),
        when(same, str("=" in operator).lower()),
    )
    return _or_rare(usual, operator, one, other)


def among(value: Value, options: list[Value]) -> str | None:
    """The operator IN."""
    kinds = kinds_of(value, *options)
    is_plain = kinds in ([Kind.NODE], [Kind.STRING], [Kind.INTEGER])
    if is_plain and options and all(each.parts for each in (value, *options)):
        return f"({value[kinds[0]]} IN ({', '.join(o.column(kinds[0]) for o in options)}))"
    if not options:
        return when(value.bound, "false")
    tests = []
    for kind in _listable_kinds(value):
        if listed := [option for option in options if option.term and option[kind]]:
            options = [option for option in options if not (option.term and option[kind])]
            found = _is_listed(value, kind, listed)
            # A value of another kind compares with each of them as it does with the first.
            tests.append(first(found, equal(value, listed[0])))
    tests += (equal(value, option) for option in options)
    return any_of(test or "NULL::BOOLEAN" for test in tests)


def _listable_kinds(value: Value) -> list[Kind]:
    """The kinds of constant that SQL's own IN can compare it with."""
    kinds = [Kind.STRING, Kind.TAGGED, Kind.INTEGER, Kind.DECIMAL]
    return kinds if value.loose else [*kinds, Kind.NODE, Kind.IRI]


def _is_listed(value: Value, kind: Kind, constants: list[Value]) -> str | None:
    """NULL if the value is neither of the constants' kind nor a number like them."""
    if kind not in NUMBERS:
        return filled("{0} IN ({1})", value[kind], ", ".join(c.column(kind) for c in constants))
    tests = (
        filled("{0} IN ({1})", own, ", ".join(str(promoted(c, common)) for c in constants))
        for common, own, _ in operand_pairs(value, constants[0])
    )
    return first(*tests)


def sort_keys(value: Value) -> list[str]:
    """What to sort by, with NULL lowest: unbound, blank nodes, IRIs, numbers, other literals."""
    textual = [kind for kind in _TEXTUAL if value[kind]]
    has_types = len(textual) > 1 or Kind.TYPED in textual
    numbers = [kind for kind in NUMBERS if value[kind]]
    exact = [kind for kind in numbers if kind in (Kind.INTEGER, Kind.DECIMAL)]
    rare = filled(in_python("sort key", "{0}"), value[Kind.RARE])
    rare = when(value.is_of(Kind.RARE), rare)
    text = first(rare, value.text(*(kind for kind in textual if kind != Kind.RARE)))
    huge = when(value.is_huge, filled(TAIL, value[Kind.RARE]))
    double = first(promoted(value, Kind.DOUBLE), filled("{0}::DOUBLE", huge))
    if huge:
        scaled = when(value.is_huge, in_python("scaled", huge) + "::HUGEINT")
        whole = first(promoted(value, Kind.DECIMAL), scaled)
    else:
        whole = promoted(value, exact[-1]) if exact else None
    keys = [
        when(value.is_huge, None, text),
        when(value.is_huge, None, value.datatype(*textual)) if has_types else None,
        value.language,
        double if numbers != exact else None,
        whole,
        when(value.is_huge, rare),
        value.iri,
        value[Kind.NODE],
        value[Kind.BLANK],
    ]
    return [key for key in keys if key]


def _by_value(operator: str, one: Value, other: Value) -> list[str | None]:
    test = f"{{0}} {operator} {{1}}"
    # SQL takes NaN for the largest number, but in SPARQL each comparison with it is false.
    floating = f"""CASE {test} WHEN true THEN NOT (isnan({{0}}) OR isnan({{1}}))
        WHEN false THEN false END"""
    pairs = operand_pairs(one, other)
    return [
        *(filled(floating if kind in FLOATING else test, a, b) for kind, a, b in pairs),
        dates.compared(operator, one, other),
    ]


def _or_rare(usual: str | None, operator: str, one: Value, other: Value) -> str | None:
    is_rare = any_of(
        all_of([a.is_of(Kind.RARE), b.is_of(*_CALCULABLE)]) for a, b in ((one, other), (other, one))
    )
    return when(is_rare, calculated(operator, [Kind.BOOLEAN], one, other)[Kind.BOOLEAN], usual)


def _same_resource(one: Value, other: Value) -> str | None:
    nodes = (filled("{0} = {1}", one[kind], other[kind]) for kind in (Kind.NODE, Kind.BLANK))
    if one.loose or other.loose:
        return first(*nodes, filled("{0} = {1}", one.iri, other.iri))
    return first(*nodes, filled("{0} = {1}", one[Kind.IRI], other[Kind.IRI]))


def _otherwise_false(one: Value, other: Value) -> str | None:
    """False for terms of different kinds. Left out if it can be: DuckDB joins on a bare `=`."""
    kinds = kinds_of(one, other)
    if kinds in ([Kind.NODE], [Kind.STRING], [Kind.TAGGED], [Kind.INTEGER]):
        return None
    return when(all_of([one.bound, other.bound]), "false")
