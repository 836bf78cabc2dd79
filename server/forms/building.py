"""Turns a tree of units into XML elements, and remembers the control behind each."""

from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.model.findings import Place
from fondsgraph.model.tree import Element
from fondsgraph.schemas.mapping import Field
from fondsgraph.schemas.values import AnyXml
from fondsgraph.server.forms.parts import TOP_KEY, Part, field_key, holds_units
from fondsgraph.server.forms.units import Position, Unit, position_text


class Built:
    """The elements of a tree whose parts are tidied."""

    def __init__(self, tree: Unit, root_name: str, namespace: str) -> None:
        self._namespace = namespace
        self._parts: dict[Element, tuple[Position, str]] = {}
        self._leaves: dict[Element, tuple[Position, str]] = {}
        self.root = self._element(root_name, tree.part, tree, (), TOP_KEY)

    def place_of(self, element: Element, inner_name: str | None) -> Place:
        """A place whose sheet is the unit's position, and whose column is the control's name."""
        position, key = self._parts.get(element) or self._leaves[element]
        if inner_name and element in self._parts:
            key = f"{key}.{inner_name}"
        return Place(sheet=position_text(position), column=key)

    def _element(self, name: str, part: Part, unit: Unit, at: Position, key: str) -> Element:
        element = Element(name, self._namespace, dict(part.schema_hints))
        self._parts[element] = at, key
        for mapped in part.group.fields:
            for index, value in enumerate(part.values.get(mapped, ())):
                inner_key = f"{field_key(key, mapped)}-{index}"
                if isinstance(value, Part):
                    child = self._element(mapped.element, value, unit, at, inner_key)
                    element.children.append(child)
                elif value is not None and mapped.element:
                    element.children.append(self._leaf(mapped, value))
                    self._leaves[element.children[-1]] = at, inner_key
                elif value is not None and mapped.attribute:
                    element.attributes[mapped.attribute] = value
                elif value is not None:
                    element.text = value
            if part.group.ordered and holds_units(mapped):
                element.children += self._members(unit, at, mapped)
        if not part.group.ordered:
            element.children += self._members(unit, at, None)
        return element

    def _members(self, unit: Unit, at: Position, only: Field | None) -> list[Element]:
        return [
            self._element(member.field.element, member.part, member, (*at, index), TOP_KEY)
            for index, member in enumerate(unit.members)
            if member.field and only in (None, member.field)
        ]

    def _leaf(self, mapped: Field, text: str) -> Element:
        if isinstance(mapped.type, AnyXml):
            return parse_xml(text, mapped.name).root
        if mapped.attribute:
            return Element(mapped.element, self._namespace, {mapped.attribute: text})
        return Element(mapped.element, self._namespace, text=text)
