"""Which unit is under which: by the nesting of the file, or by the parent that an entity names."""

from collections.abc import Iterator
from functools import lru_cache

from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.references import (
    Key,
    key_of,
    ordinals_under,
    references_in,
    upward_field,
    with_reference,
)
from fondsgraph.server.forms.units import Part, Position, Unit, group_of, member_fields

UPWARD = (*hints.ABOVE, *hints.BELONGING)


def named_parent(part: Part) -> tuple[Field, Key] | None:
    """The entity above one, or else the first that it belongs to, and the field that names it."""
    return next(references_in(part, hints.ABOVE), None) or next(
        references_in(part, hints.BELONGING), None
    )


def parent_of(tree: Unit, position: Position) -> Position:
    """Where the unit above is. An entity whose parent is in another document stands at the top."""
    parent = _named_parents(tree).get(position[0]) if len(position) == 1 else None
    return position[:-1] if parent is None else (parent,)


def line_to(tree: Unit, position: Position) -> list[Position]:
    """The root, the units on the way down to one, and that one."""
    line = [position]
    while line[-1]:
        line.append(parent_of(tree, line[-1]))
    return line[::-1]


def children_of(tree: Unit, position: Position) -> list[Position]:
    """The units right under one, in the order of the file."""
    if len(position) <= 1 and _named_parents(tree):
        return _children_by_name(tree).get(position, [])
    return [(*position, index) for index in range(len(tree.at(position).members))]


def subtree(tree: Unit, position: Position) -> Iterator[Position]:
    """A unit and all under it."""
    pending = [position]
    while pending:
        yield (at := pending.pop())
        pending += reversed(children_of(tree, at))


def kinds_under(tree: Unit, part: Part) -> list[Field]:
    """The kinds of entity that can name this one as their parent, its own kind first."""
    kind = hints.REFERRED_TO_AS.get(part.group.name, "")
    kinds = [f for f in member_fields(tree.part.group) if upward_field(group_of(f), kind, UPWARD)]
    # Both kinds of location share their identifiers, but only a physical one holds others.
    own = [mapped for mapped in kinds if mapped.type is part.group]
    return own and [*own, *(mapped for mapped in kinds if mapped not in own)]


def placed_under(tree: Unit, part: Part, parent: Part) -> Part:
    """An entity as the last under another, if that has an identifier to be named by."""
    key = key_of(parent)
    mapped = key and upward_field(part.group, key.kind, UPWARD)
    return with_parent(tree, part, mapped, key) if key and mapped else part


def with_parent(tree: Unit, part: Part, mapped: Field, key: Key) -> Part:
    """An entity that names a parent in a field, with the next ordinal there."""
    ordinals = (n for unit in tree.members for n in ordinals_under(unit.part, mapped, key))
    return with_reference(part, mapped, key.identifier, max(ordinals, default=0) + 1)


@lru_cache(maxsize=4)  # one page asks many times
def _named_parents(tree: Unit) -> dict[int, int]:
    members = [*enumerate(tree.members)]
    index_of = {key: index for index, unit in reversed(members) if (key := key_of(unit.part))}
    named = ((index, named_parent(unit.part)) for index, unit in (members if index_of else ()))
    parents = {at: index_of[found[1]] for at, found in named if found and found[1] in index_of}
    reached_from: dict[int, int] = {}
    for start in [*parents]:
        at = start
        while at in parents and at not in reached_from:
            reached_from[at], at = start, parents[at]
        if reached_from.get(at) == start:  # a draft may have a cycle, which must still be shown
            del parents[at]
    return parents


@lru_cache(maxsize=4)
def _children_by_name(tree: Unit) -> dict[Position, list[Position]]:
    children: dict[Position, list[Position]] = {}
    for index in range(len(tree.members)):
        children.setdefault(parent_of(tree, (index,)), []).append((index,))
    return children
