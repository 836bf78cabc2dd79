"""Turns groups and subqueries into relations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fondsgraph.sparql.compiler import paths
from fondsgraph.sparql.compiler.aggregates import grouped
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.correlation import check_joinable
from fondsgraph.sparql.compiler.expressions import Scope, variables_read_as_text
from fondsgraph.sparql.compiler.modifiers import cut_early, modified
from fondsgraph.sparql.compiler.paths import Seeds
from fondsgraph.sparql.compiler.relations import (
    Relation,
    Values,
    compatible,
    joined,
    merged,
    selected,
    union,
)
from fondsgraph.sparql.compiler.sql import all_of, any_of
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Call,
    Element,
    Expression,
    Group,
    Select,
    Side,
    Table,
    Triple,
    Union,
    variables_in,
)
from fondsgraph.sparql.errors import DeclinedError


def solutions(context: Context, select: Select) -> Relation:
    """The rows of a query or a subquery. Raises DeclinedError."""
    select = cut_early(select)
    rows = _group(context, select.where, ())
    if select.keys or select.aggregates:
        counts_rows = any(each.distinct and not each.operand for each in select.aggregates)
        if counts_rows and any(variable[0] != "?" for variable in rows.values):
            raise DeclinedError("COUNT(DISTINCT *) stands with a blank node or a sequence path")
        operands = [Bind(each.operand, each.variable) for each in select.aggregates if each.operand]
        for binding in (*select.keys, *operands):
            rows = rows if binding.expression == binding.variable else _bound(rows, binding)
        rows = rows.labelled(e.variable for e in select.aggregates if e.name in ("MIN", "MAX"))
        rows = grouped(rows, [*dict.fromkeys(k.variable for k in select.keys)], select.aggregates)
    rows = _filtered(rows, select.having)
    if select.table:
        rows = joined("INNER", rows, paths.table_rows(context, select.table))
    for binding in select.bindings:
        rows = _bound(rows, binding)
    keys = []
    for expression, descends in select.order:
        rows = _bound(rows, Bind(expression, variable := f"_{context.name()}"))
        keys.append((variable, descends))
    return modified(rows, select, keys)


def _group(context: Context, group: Group, seeds: Seeds) -> Relation:
    rows: Relation | None = None
    waiting: list[Element] = []
    filters = [*_conjuncts(group.filters)]
    for element in (*group.elements, None):
        if isinstance(element, Triple):
            waiting += paths.steps_of(context, element)
        elif element and not isinstance(element, Side | Bind):
            waiting.append(element)
        else:
            rows = _join_all(context, rows, waiting, filters, seeds)
            if isinstance(element, Side):
                rows = _beside(rows, element)
            elif isinstance(element, Bind):
                rows = _bound(rows, element)
    assert rows
    return _filtered(rows, filters)


def _join_all(
    context: Context,
    rows: Relation | None,
    waiting: list[Element],
    filters: list[Expression],
    seeds: Seeds,
) -> Relation:
    """Empties `waiting`, and takes from `filters` those that can be decided on the way.

    DuckDB chooses the order of the joins. This one only gives paths their starting points.
    """

    def turn(element: Element) -> tuple[bool, bool, bool]:
        variables = set(variables_in(element))
        is_apart = rows is not None and variables.isdisjoint(rows.values)
        is_path = isinstance(element, Triple) and paths.is_repeated(element.verb)
        return not isinstance(element, Table), is_apart, is_path and len(variables) > 1

    while waiting:
        waiting.remove(element := min(waiting, key=turn))
        found = _element(context, element, [rows, *seeds] if rows else seeds)
        rows = joined("INNER", rows, found) if rows else found
        for condition in [each for each in filters if _is_decided(each, rows)]:
            filters.remove(condition)
            rows = _filtered(rows, [condition])
    return rows or selected(context, {})


def _element(context: Context, element: Element, seeds: Seeds) -> Relation:
    match element:
        case Triple():
            return paths.matches(context, element, seeds)
        case Table():
            return paths.table_rows(context, element)
        case Union():
            return union(context, [_group(context, each, seeds) for each in element.branches])
        case Select():
            return solutions(context, element)
    assert isinstance(element, Group)
    return _group(context, element, seeds)


def _beside(rows: Relation, side: Side) -> Relation:
    if side.keyword == "OPTIONAL":
        return _correlated("LEFT", rows, side.group)
    other = _group(rows.context, side.group, [rows])
    shared = any_of(all_of([rows[v].bound, other[v].bound]) for v in rows.values)
    return rows if shared == "false" else joined("ANTI", rows, other, lambda _: shared)


def _correlated(how: str, rows: Relation, group: Group) -> Relation:
    """A join with a group whose filters see both sides."""
    other = _group(rows.context, Group(group.elements), [rows])
    filters = [*_conjuncts(group.filters)]
    other = _filtered(other, own := [each for each in filters if _is_decided(each, other)])
    filters = [each for each in filters if each not in own]
    texts = [variable for each in filters for variable in variables_read_as_text(each)]

    def condition(values: Values) -> str:
        return all_of(map(_scope(rows.context, values, ()).truth, filters))

    return joined(how, rows.labelled(texts), other.labelled(texts), condition)


def _conjuncts(filters: Sequence[Expression]) -> Iterator[Expression]:
    for each in filters:
        if isinstance(each, Call) and each.name == "&&":
            yield from _conjuncts(each.operands)
        else:
            yield each


def _is_decided(condition: Expression, rows: Relation) -> bool:
    return all(rows[variable].certain for variable in variables_in(condition))


def _filtered(rows: Relation, filters: Sequence[Expression]) -> Relation:
    for condition in filters:
        match condition:
            case Group() as pattern:
                check_joinable(pattern, rows.values.keys())
                rows = _correlated("SEMI", rows, pattern)
            case Call("!", [Group() as pattern]):
                check_joinable(pattern, rows.values.keys())
                rows = _correlated("ANTI", rows, pattern)
            case _:
                rows = rows.labelled(variables_read_as_text(condition))
                rows = rows.where(_scope(rows.context, rows.values, [rows]).truth(condition))
    return rows


def _bound(rows: Relation, binding: Bind) -> Relation:
    rows = rows.labelled(variables_read_as_text(binding.expression))
    value = _scope(rows.context, rows.values, [rows]).value(binding.expression)
    if isinstance(binding.expression, str) and not value.term:  # its columns are there
        return replace(rows, values={**rows.values, binding.variable: value})
    return rows.extended({binding.variable: value})


def _scope(context: Context, values: Values, seeds: Seeds) -> Scope:
    def exists(pattern: Group) -> str:
        check_joinable(pattern, values.keys())
        found = _group(context, Group(pattern.elements), seeds)
        inner = _scope(context, merged(values, found.values), ())
        conditions = [compatible(values, found.values), *map(inner.truth, pattern.filters)]
        return f"EXISTS (FROM {found.source} WHERE {all_of(conditions)})"

    return Scope(context, values, exists)
