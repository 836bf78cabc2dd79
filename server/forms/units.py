"""A document as a tree of units, each with a form of its own. A change makes a new tree."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fondsgraph.export.trees import Lowered
from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.tree import Element
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.server.forms.parts import Part, group_of, holds_units, part_of

Position = tuple[int, ...]
"""The index of a unit among its siblings, after those of the units above it. The root has none."""

_POSITION = re.compile(r"([0-9]{1,9}(\.[0-9]{1,9})*)?")


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    """An element with identifiers of its own, or the root, which stands in no `field`."""

    field: Field | None
    part: Part
    members: tuple["Unit", ...] = ()
    iri: str | None = None

    def at(self, position: Position) -> "Unit":
        """The unit at a position below this one. Raises NotFoundError."""
        unit = self
        for index in position:
            if index >= len(unit.members):
                raise NotFoundError("the document has no such unit")
            unit = unit.members[index]
        return unit

    def walk(self, position: Position = ()) -> Iterator[tuple[Position, "Unit"]]:
        """This unit and all below it, in document order."""
        yield position, self
        for index, member in enumerate(self.members):
            yield from member.walk((*position, index))

    def with_unit(self, position: Position, unit: "Unit") -> "Unit":
        """The tree with another unit at a position."""
        if not position:
            return unit
        members = [*self.members]
        members[position[0]] = members[position[0]].with_unit(position[1:], unit)
        return replace(self, members=tuple(members))

    def with_members(self, position: Position, members: Sequence["Unit"]) -> "Unit":
        """The tree with other members in the unit at a position."""
        return self.with_unit(position, replace(self.at(position), members=tuple(members)))

    def with_last(self, parent: Position, unit: "Unit") -> tuple["Unit", Position]:
        """The tree with one more unit at the end of a parent, and its position."""
        members = self.at(parent).members
        return self.with_members(parent, [*members, unit]), (*parent, len(members))

    def without(self, position: Position) -> "Unit":
        """The tree without a unit and all below it."""
        members = [*self.at(position[:-1]).members]
        del members[position[-1]]
        return self.with_members(position[:-1], members)

    def shifted(self, position: Position, step: int) -> tuple["Unit", Position]:
        """The tree with a unit moved among its siblings, if there is room, and its position."""
        members = [*self.at(position[:-1]).members]
        if not position or not 0 <= position[-1] + step < len(members):
            return self, position
        members.insert(position[-1] + step, members.pop(position[-1]))
        return self.with_members(position[:-1], members), (*position[:-1], position[-1] + step)

    def field_for(self, group: Group) -> Field | None:
        """The field in which this unit can hold units of a group."""
        return next((f for f in member_fields(self.part.group) if f.type is group), None)


def member_fields(group: Group) -> list[Field]:
    """The fields in which a unit of this group holds other units."""
    return [mapped for _, mapped in group.node_fields() if holds_units(mapped)]


def tree_of(lowered: Lowered, root: Group) -> Unit:
    """The units of a document."""
    iri_of = {element: iri for iri, element in lowered.elements.items()}

    def members(element: Element, group: Group) -> Iterator[Unit]:
        for child in element.children:
            mapped = group.elements.get(child.name)
            if mapped and holds_units(mapped):
                yield unit(child, group_of(mapped), mapped)
            elif mapped and mapped in group.inlined:
                yield from members(child, group_of(mapped))

    def unit(element: Element, group: Group, mapped: Field | None) -> Unit:
        part = part_of(element, group)
        return Unit(mapped, part, tuple(members(element, group)), iri_of.get(element))

    return unit(lowered.root, root, None)


def position_text(position: Position) -> str:
    """A position as addresses spell it."""
    return ".".join(map(str, position))


def position_in(text: str) -> Position:
    """The position that an address spells. Raises NotFoundError."""
    if not _POSITION.fullmatch(text):
        raise NotFoundError("the document has no such unit")
    return tuple(int(index) for index in text.split(".") if index)
