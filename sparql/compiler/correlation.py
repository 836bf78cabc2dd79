"""Patterns that see the variables of an outer solution: those of EXISTS and LATERAL.

Most of them mean the same as a join. For the others, the outer solutions get a key and are put
into the pattern as its first rows, so that one statement runs it for all of them at once.
"""

from collections.abc import Set
from dataclasses import replace

from fondsgraph.sparql.compiler.relations import ASCENDING, Relation, order_by, selected
from fondsgraph.sparql.compiler.sql import MOST_ROWS
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Element,
    Given,
    Group,
    Select,
    Side,
    Triple,
    Union,
    patterns_in,
    variables_in,
    variables_in_scope,
)
from fondsgraph.sparql.compiler.values import Value
from fondsgraph.sparql.literals import Kind


def is_joinable(group: Group, outer: Set[str]) -> bool:
    """Whether a join gives the right answer, if the group's own filters are its condition."""
    return _ignores(Group(group.elements), outer) and has_joinable_filters(group, outer)


def has_joinable_filters(group: Group, outer: Set[str]) -> bool:
    """Whether each EXISTS in the group's own filters is joinable."""
    patterns = [pattern for each in group.filters for pattern in patterns_in(each)]
    visible = {*outer, *variables_in(Group(group.elements))} if patterns else outer
    return all(is_joinable(pattern, visible) for pattern in patterns)


def keyed(rows: Relation, group: Group, each_row: bool = False) -> tuple[Relation, Given]:
    """The rows with a key, and for each key the values of the variables that the group names.

    Rows that agree on those variables share a key, unless `each_row` must have its own.
    """
    context = rows.context
    named = {v: rows[v] for v in variables_in(group) if rows[v].parts}
    order = tuple((part, ASCENDING) for value in named.values() for part in value.parts.values())
    rank = "row_number() OVER ()" if each_row else f"dense_rank() OVER ({order_by(order)})"
    key = f"_{context.name()}"
    rows = rows.extended({key: Value({Kind.INTEGER: rank}, certain=True)})
    distinct = selected(context, {key: rows[key]} | named, f"FROM {rows.shared()}", distinct=True)
    return rows, Given(distinct.shared(), distinct.values, key)


def injected(group: Group, given: Given) -> Group:
    """The group with the outer solutions at its start, and in each part that looks at them."""
    return Group([given, *(_injected(each, given) for each in group.elements)], group.filters)


def sliced(rows: Relation, key: str, limit: int | None, offset: int) -> Relation:
    """LIMIT and OFFSET, counted for each outer solution."""
    if limit is None and not offset:
        return rows
    last = MOST_ROWS if limit is None else min(offset + limit, MOST_ROWS)
    place = f"row_number() OVER (PARTITION BY {rows[key][Kind.INTEGER]} {order_by(rows.order)})"
    kept = f"{place} BETWEEN {min(offset, MOST_ROWS) + 1} AND {last}"
    return replace(rows, source=f"(FROM {rows.source} QUALIFY {kept})")


def _injected(element: Element, given: Given) -> Element:
    outer = given.values.keys()
    match element:
        case Group() if not _ignores(element, outer):
            return injected(element, given)
        case Union() if not _ignores(element, outer):
            return Union([injected(branch, given) for branch in element.branches])
        case Side() if not _ignores(_own_part(element), outer):
            return replace(element, group=injected(element.group, given))
        case Select() if not _ignores(element, outer):
            return _injected_subquery(element, given)
    return element


def _injected_subquery(select: Select, given: Given) -> Select:
    key = given.key
    seen = {v: given.values[v] for v in (key, *shared_with_outside(select)) if v in given.values}
    return replace(
        select,
        where=injected(select.where, replace(given, values=seen)),
        variables=[key, *variables_in_scope(select)],
        keys=[*select.keys, Bind(key, key)] if select.keys else [],
        outer_key=key,
    )


def shared_with_outside(select: Select) -> list[str]:
    """A subquery sees only those outer variables that it selects and does not assign."""
    bindings = (*select.keys, *select.bindings)
    assigned = {each.variable for each in bindings if each.expression != each.variable}
    return [variable for variable in variables_in_scope(select) if variable not in assigned]


def _ignores(element: Element, outer: Set[str]) -> bool:
    """Whether outer values can only narrow the element's solutions, as a join would."""
    match element:
        case Union():
            return all(_ignores(branch, outer) for branch in element.branches)
        case Select():
            return outer.isdisjoint(shared_with_outside(element))
        case Group():
            unbound = set(outer)
            for each in element.elements:
                if isinstance(each, Side | Bind) and not unbound.isdisjoint(variables_in(each)):
                    return False
                # A part does not see what its neighbours bind, but it does see the outer values.
                if not _ignores(_own_part(each), outer):
                    return False
                unbound -= _always_bound(each)
            return all(unbound.isdisjoint(variables_in(each)) for each in element.filters)
    return True


def _own_part(element: Element) -> Element:
    """Without what sees the rows before it: all of LATERAL, and the filters of OPTIONAL."""
    if not isinstance(element, Side):
        return element
    elements = [] if element.keyword == "LATERAL" else element.group.elements
    return element.group if element.keyword == "MINUS" else Group(elements)


def _always_bound(element: Element) -> set[str]:
    match element:
        case Triple():
            return set(variables_in(element))
        case Union():
            return set.intersection(*map(_always_bound, element.branches))
        case Group():
            return set().union(*map(_always_bound, element.elements))
    return set()
