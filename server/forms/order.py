"""Orders and numbers siblings: those in one unit, or those that name one parent and an ordinal."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from fondsgraph.ontology.order import in_archival_order
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import Reference, key_text
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.defaults import with_number
from fondsgraph.server.forms.hierarchy import children_of, parent_of
from fondsgraph.server.forms.units import Part, Position, Unit

_NUMBER = re.compile(r"[+-]?[0-9]{1,18}")


def shown_order(tree: Unit, position: Position) -> list[Position]:
    """The units under one. Siblings share out their places in the file by their ordinals."""
    children = children_of(tree, position)
    slots: dict[Position, Position] = {
        (index,): (slot,)
        for siblings in _families(tree)
        for slot, (_, index) in zip(sorted(i for _, i in siblings), siblings, strict=True)
    }
    return sorted(children, key=lambda at: slots.get(at, at))


def shifted(tree: Unit, position: Position, step: int) -> tuple[Unit, Position]:
    """The tree with a unit one place on, and its position. An ordinal changes, if it has one."""
    parent = tree.at(position[:-1])
    for siblings in _families(parent) if position else ():
        order = [index for _, index in siblings]
        if position[-1] not in order or len(order) == 1:
            continue
        at = order.index(position[-1])
        if not 0 <= at + step < len(order):
            return tree, position
        order.insert(at + step, order.pop(at))
        members, ordinal = [*parent.members], siblings[0][0] - 1
        for (stated, _), index in zip(siblings, order, strict=True):
            ordinal = max(stated, ordinal + 1)  # a tie would hide the move
            members[index] = _numbered(members[index], ordinal)
        return tree.with_members(position[:-1], members), position
    beside = children_of(tree, parent_of(tree, position)) if position else [position]
    at = beside.index(position) + step
    if not 0 <= at < len(beside):
        return tree, position
    return tree.shifted(position, beside[at][-1] - position[-1])


def numbered_siblings(tree: Unit, position: Position) -> list[tuple[int, int]]:
    """A unit and its siblings in order, each as its number and its index, if they have numbers.

    The numbers of fonds are not among these, as they say nothing of an order.
    """
    if not position:
        return []
    parent = tree.at(position[:-1])
    if parent.field is None:
        families = (f for f in _families(parent) if position[-1] in (index for _, index in f))
        return next(families, [])
    texts = ((member.part.first(hints.UNIT_NUMBER) or "").strip() for member in parent.members)
    return [(int(text), index) for index, text in enumerate(texts) if _NUMBER.fullmatch(text)]


def renumbered(tree: Unit, position: Position) -> Unit:
    """The tree with a unit and its siblings numbered from 1, in the order in which they stand."""
    siblings = enumerate(numbered_siblings(tree, position), 1)
    return _with_numbers(tree, position, {at: new for new, (old, at) in siblings if new != old})


def with_room_for(tree: Unit, position: Position) -> tuple[Unit, int]:
    """The tree with the siblings moved up that are in the way of a unit's number, and how many."""
    siblings = numbered_siblings(tree, position)
    taken = next((number for number, index in siblings if index == position[-1]), None)
    numbers: dict[int, int] = {}
    for number, group in groupby(
        sorted(s for s in siblings if s[1] != position[-1]), itemgetter(0)
    ):
        if number == taken:
            taken = number + 1
            numbers |= {index: taken for _, index in group}
    return _with_numbers(tree, position, numbers), len(numbers)


def next_to(tree: Unit, sibling: Position, part: Part, step: int) -> Part:
    """A new unit's form with a sibling's number or the one after, and with that one's parent."""
    siblings = numbered_siblings(tree, sibling)
    number = next((number for number, index in siblings if index == sibling[-1]), None)
    if number is None:
        return part
    if found := _placement(tree.at(sibling)):
        part = replace(part, values=part.values | {found[0]: [found[1]]})
    return _numbered(Unit(None, part), number + step).part


def renumbered_as(part: Part, offered: Part, offered_now: Part) -> Part:
    """A new unit with the number that is offered now, unless the user has typed another."""
    own, then, now = (_ordinal_of(each) for each in (part, offered, offered_now))
    return _numbered(Unit(None, part), int(now)).part if now and own == then else part


def _ordinal_of(part: Part) -> str | None:
    found = _placement(Unit(None, part))
    return found[1].first(*hints.COUNTED) if found else part.first(hints.UNIT_NUMBER)


def _with_numbers(tree: Unit, sibling: Position, numbers: dict[int, int]) -> Unit:
    members = enumerate(tree.at(sibling[:-1]).members)
    changed = [_numbered(unit, numbers[at]) if at in numbers else unit for at, unit in members]
    return tree.with_members(sibling[:-1], changed) if numbers else tree


def can_shift(tree: Unit, position: Position, step: int) -> bool:
    """Whether there is a sibling to change places with."""
    return shifted(tree, position, step)[0] is not tree


@lru_cache(maxsize=4)  # one page asks several times
def _families(parent: Unit) -> list[list[tuple[int, int]]]:
    """The members that name one parent, in order, each as its ordinal and its index."""
    families: dict[tuple[Group, str], list[tuple[int, int]]] = {}
    for index, member in enumerate(parent.members):
        above = ordinal = ""
        if found := _placement(member):
            for mapped, text in found[1].texts():
                if isinstance(mapped.type, Reference):
                    above = key_text(text)
                elif mapped.term in hints.COUNTED:
                    ordinal = text.strip()
        if above and _NUMBER.fullmatch(ordinal):
            families.setdefault((member.part.group, above), []).append((int(ordinal), index))

    def code_of(sibling: tuple[int, int]) -> str:
        return next(filter(None, map(parent.members[sibling[1]].part.first, hints.CODES)), "")

    return in_archival_order(families.values(), lambda sibling: sibling[0], code_of)


def _placement(unit: Unit) -> tuple[Field, Part] | None:
    for mapped, occurrences in unit.part.values.items():
        part = occurrences[0] if occurrences else None
        if isinstance(part, Part) and any(f.term in hints.PLACING for f in (mapped, *part.values)):
            return mapped, part
    return None


def _numbered(unit: Unit, ordinal: int) -> Unit:
    found = _placement(unit)
    if found is None:
        return replace(unit, part=with_number(unit.part, hints.UNIT_NUMBER, ordinal))
    mapped, placement = found
    text: list[str | Part | None] = [str(ordinal)]
    values = {f: text if f.term in hints.COUNTED else old for f, old in placement.values.items()}
    occurrences = [replace(placement, values=values), *unit.part.values[mapped][1:]]
    return replace(unit, part=replace(unit.part, values=unit.part.values | {mapped: occurrences}))
