"""What one form holds: the values of an element, without the units that stand below it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fondsgraph.ingest.xml.opaque import element_as_xml
from fondsgraph.ingest.xml.origin import text_of
from fondsgraph.model.tree import Element
from fondsgraph.schemas.mapping import SCHEMA_HINTS, Field, Group
from fondsgraph.schemas.values import AnyXml

TOP_KEY = "unit"
"""What the names of all of a form's controls begin with."""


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
