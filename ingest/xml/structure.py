"""Reports what RDF cannot show of a tree: unknown names, stray text, order and namespaces."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache

from fondsgraph.ingest.xml.origin import PlaceOf
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import XML_SPACE, Element
from fondsgraph.schemas.mapping import Field, Group


def likely_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that a wrong-case or misspelt one most likely stands for."""
    return _likely_name(name.rpartition("}")[2], tuple(known))


@lru_cache(maxsize=1024)
def _likely_name(name: str, known: tuple[str, ...]) -> str | None:
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = name.casefold()
    close = get_close_matches(folded, by_folded, n=1, cutoff=0.75)
    close = close or [other for other in by_folded if sorted(other) == sorted(folded)]
    return by_folded[close[0]] if close else None


class StructureFaults:
    """Adds the faults of one tree to its document."""

    def __init__(self, document: Document, place_of: PlaceOf) -> None:
        self._document = document
        self._place_of = place_of
        self._misspelt: set[tuple[Element, str]] = set()

    def unknown_attribute(
        self, subject: Iri, element: Element, name: str, known: Iterable[str]
    ) -> None:
        """An attribute that the element does not have."""
        self._document.not_carried[f"{element.name}/@{name}"] += 1
        likely = self._meant(subject, element, name, known)
        kind = "misspelt-name" if likely else "unknown-attribute"
        self._add(kind, subject, element, name, name, parent=element.name, likely=likely or "")

    def unknown_element(
        self, subject: Iri, parent: Element, child: Element, known: Iterable[str]
    ) -> None:
        """A child that the element does not have."""
        self._document.not_carried[child.name] += 1
        likely = self._meant(subject, parent, child.name, known)
        kind = "misspelt-name" if likely else "unknown-element"
        self._add(kind, subject, child, None, child.name, parent=parent.name, likely=likely or "")

    def wrong_namespace(self, subject: Iri, element: Element, expected: str) -> None:
        """An element with a known name in another namespace, or in none."""
        kind = "wrong-namespace" if element.namespace else "missing-namespace"
        value = element.namespace or None
        self._add(kind, subject, element, None, element.name, value, expected=expected)

    def stray_text(self, subject: Iri, element: Element, text: str) -> None:
        """Text in an element that holds only other elements, or nothing."""
        words = text.strip(XML_SPACE)
        if words:
            self._document.not_carried[f"text in {element.name}"] += 1
        self._add("stray-text", subject, element, None, element.name, words or text)

    def missing_attribute(self, subject: Iri, element: Element, name: str) -> None:
        """The one attribute of an element that only wraps it."""
        if (element, name) not in self._misspelt:
            self._add("required", subject, element, name, name, parent=element.name)

    def missing_inline(self, subject: Iri, parent: Element, mapped: Field, group: Group) -> None:
        """A required element that has no node of its own. Its fields are not reported as well."""
        if (parent, mapped.name) not in self._misspelt:
            self._add("required", subject, parent, mapped.name, mapped.name, parent=parent.name)
        self._document.excused.update((subject, f.predicate) for _, f in group.node_fields())

    def repeated(self, subject: Iri, parent: Element, child: Element) -> None:
        """A single field twice, where the triples would show it once."""
        self._document.not_carried[f"repeated {child.name}"] += 1
        value = child.text.strip(XML_SPACE) or None
        self._add("repeated", subject, child, None, child.name, value, parent=parent.name)

    def out_of_order(self, subject: Iri, parent: Element, group: Group) -> None:
        """Children that are not in the prescribed order."""
        present = {child.name for child in parent.children}
        order = ", ".join(name for name in group.elements if name in present)
        for child in misplaced(parent, group):
            self._add("order", subject, child, None, child.name, parent=parent.name, order=order)

    def _meant(self, subject: Iri, holder: Element, name: str, known: Iterable[str]) -> str | None:
        """The field that an unknown name likely stands for, which then is not missing as well."""
        likely = likely_name(name, known)
        if likely:
            self._misspelt.add((holder, likely))
            if isinstance(known, Mapping):
                self._document.excused.add((subject, known[likely].predicate))
        return likely

    def _add(
        self,
        kind: str,
        subject: Iri,
        element: Element,
        inner_name: str | None,
        field: str,
        value: str | None = None,
        **details: str,
    ) -> None:
        place = self._place_of(element, inner_name)
        self._document.faults.append(Fault(kind, place, field, subject, value, details))


def misplaced(parent: Element, group: Group) -> list[Element]:
    """The fewest children whose moving would put all in order."""
    children = [child for child in parent.children if child.name in group.ranks]
    in_order = _longest_ordered([group.ranks[child.name] for child in children])
    return [child for index, child in enumerate(children) if index not in in_order]


def _longest_ordered(ranks: list[int]) -> set[int]:
    """The indexes of a longest subsequence that never falls."""
    ends: list[int] = []
    before: list[int] = []
    for index, rank in enumerate(ranks):
        length = bisect_right(ends, rank, key=ranks.__getitem__)
        before.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [index]
    kept, index = set(), ends[-1] if ends else -1
    while index >= 0:
        kept.add(index)
        index = before[index]
    return kept
