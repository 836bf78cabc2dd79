"""Finds the place of a statement in a lifted tree. It works only when asked, so lifting is fast."""

from collections.abc import Callable
from dataclasses import dataclass, field

from fondsgraph.model.findings import Place
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.mapping import Field, Group

PlaceOf = Callable[[Element, str | None], Place]
"""Where an element stands, or its attribute or child of that name, which may be absent."""


def text_of(occurrence: Element, mapped: Field) -> str:
    """The text that one occurrence gives a field."""
    return occurrence.attributes.get(mapped.attribute, "") if mapped.attribute else occurrence.text


@dataclass(slots=True)
class MappedOrigin:
    """Remembers the element and the group behind each node."""

    place_of: PlaceOf
    minter: Minter
    elements: dict[Iri, tuple[Element, Group]] = field(default_factory=dict)
    _by_value: dict[tuple[Element, Field], dict[Term, Element]] = field(default_factory=dict)

    def locate(
        self, subject: Iri, predicate: Iri | None = None, value: Term | None = None, nth: int = 0
    ) -> Place:
        """The place of the value, else of the field's nth occurrence, else of the subject."""
        if subject not in self.elements:
            return Place()
        element, group = self.elements[subject]
        for steps, mapped in group.node_fields():
            stated = predicate and predicate in (mapped.predicate, mapped.shortcut_predicate)
            if stated and not (mapped.inverse and value):
                return self._field_place(element.find(*steps) or element, mapped, value, nth)
        for _, mapped in group.node_fields():
            if isinstance(mapped.type, Group) and not mapped.type.key:
                for inner in mapped.type.fields:
                    holder = element.find(mapped.element)
                    if predicate and inner.shortcut_predicate == predicate and holder:
                        return self._field_place(holder, inner, value, nth)
        return self.place_of(element, None)

    def _field_place(self, holder: Element, mapped: Field, value: Term | None, nth: int) -> Place:
        chosen = self._occurrences_by_value(holder, mapped).get(value) if value else None
        if chosen is None:
            occurrences = _occurrences(holder, mapped)
            if not occurrences:
                return self.place_of(holder, mapped.element)
            chosen = occurrences[min(nth, len(occurrences) - 1)]
        return self.place_of(chosen, mapped.attribute or None)

    def _occurrences_by_value(self, holder: Element, mapped: Field) -> dict[Term, Element]:
        """The first occurrence of each value, kept so that many faults cost no more than one."""
        if (holder, mapped) not in self._by_value:
            found = self._by_value[holder, mapped] = {}
            occurrences = _occurrences(holder, mapped)
            if len(occurrences) > 1 and not isinstance(mapped.type, Group):
                for occurrence in occurrences:
                    value = mapped.type.lift(text_of(occurrence, mapped), self.minter, Graph())
                    found.setdefault(value, occurrence)
        return self._by_value[holder, mapped]


def _occurrences(holder: Element, mapped: Field) -> list[Element]:
    return holder.find_all(mapped.element) if mapped.element else [holder]
