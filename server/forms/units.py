"""A document as a tree of units, and the values that the form of each holds.

A change makes a new tree.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from fondsgraph.export.trees import Lowered
from fondsgraph.ingest.xml.opaque import element_as_xml
from fondsgraph.ingest.xml.origin import text_of
from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.schemas.mapping import SCHEMA_HINTS, Field, Group
from fondsgraph.schemas.values import AnyXml

TOP_KEY = "unit"
"""What the names of all of a form's controls begin with."""


Position = tuple[int, ...]
"""The index of a unit among its siblings, after those of the units above it. The root has none."""


_POSITION = re.compile(r"([0-9]{1,9}(\.[0-9]{1,9})*)?")


@dataclass(slots=True)
class Part:
    """The occurrences of each field. None is a control left blank, and "" an empty value."""

    group: Group
    values: dict[Field, list["str | Part | None"]]
    schema_hints: dict[str, str] = field(default_factory=dict)

    def texts(self) -> Iterator[tuple[Field, str]]:
        """Each text, those of inner parts too."""
        for mapped, occurrences in self.values.items():
            for value in occurrences:
                if isinstance(value, Part):
                    yield from value.texts()
                elif value is not None:
                    yield mapped, value

    def first(self, *terms: str) -> str | None:
        """The first text that the element's own node has for one of the ontology's terms."""
        for mapped, occurrences in self.values.items():
            for value in occurrences:
                if isinstance(value, str) and mapped.term in terms:
                    return value
                if isinstance(value, Part) and not mapped.term and (found := value.first(*terms)):
                    return found
        return None

    def with_texts(self, new: Callable[[Field, str | None], str | None]) -> "Part":
        """With what a function makes of each text or blank, in inner parts too."""
        values: dict[Field, list[str | Part | None]] = {}
        for mapped, given in self.values.items():
            occurrences = given if given or isinstance(mapped.type, Group) else [None]
            values[mapped] = [
                v.with_texts(new) if isinstance(v, Part) else new(mapped, v) for v in occurrences
            ]
        return Part(self.group, values, self.schema_hints)

    def tidied(self) -> "Part":
        """Without the blanks."""
        values: dict[Field, list[str | Part | None]] = {
            mapped: [v.tidied() if isinstance(v, Part) else v for v in given if v is not None]
            for mapped, given in self.values.items()
        }
        return Part(self.group, values, self.schema_hints)


def holds_units(mapped: Field) -> bool:
    """Whether the field's elements have identifiers, and so forms, of their own."""
    return isinstance(mapped.type, Group) and mapped.type.key is not None


def group_of(mapped: Field) -> Group:
    """The group of a field that holds parts or units."""
    assert isinstance(mapped.type, Group)
    return mapped.type


def form_fields(group: Group, whole: bool = False) -> list[Field]:
    """The fields of a form. That for a `whole` document has the units that it cannot do without."""
    return [f for f in group.fields if not holds_units(f) or (whole and f.required)]


def field_key(part_key: str, mapped: Field) -> str:
    """The name of a field in a form. Its occurrences add `-0`, `-1` and so on."""
    return f"{part_key}.{mapped.element or mapped.attribute or 'text'}"


def part_of(element: Element, group: Group) -> Part:
    """The values of an element."""
    hints = {name: text for name, text in element.attributes.items() if name in SCHEMA_HINTS}
    return Part(group, {f: [*_occurrences(element, f)] for f in form_fields(group)}, hints)


def _occurrences(element: Element, mapped: Field) -> Iterator[str | Part]:
    if not mapped.element:
        if not mapped.attribute or mapped.attribute in element.attributes:
            yield text_of(element, mapped)
        return
    for child in element.find_all(mapped.element):
        if isinstance(mapped.type, Group):
            yield part_of(child, mapped.type)
        elif isinstance(mapped.type, AnyXml):
            yield element_as_xml(child)
        else:
            yield text_of(child, mapped)


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    """An element with identifiers of its own, or the root, which stands in no `field`."""

    field: Field | None
    part: Part
    members: tuple["Unit", ...] = ()
    iri: Iri | None = None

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
        position = (*parent, len(self.at(parent).members))
        return self.with_inserted(position, unit), position

    def with_inserted(self, position: Position, unit: "Unit") -> "Unit":
        """The tree with one more unit, which takes this position."""
        members = [*self.at(position[:-1]).members]
        members.insert(position[-1], unit)
        return self.with_members(position[:-1], members)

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
