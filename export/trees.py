"""Turns a document's triples back into the element tree of its format's mapping.

XML files, workbooks and forms are written from these trees. `lower` is the inverse of `lift`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from fondsgraph.ingest.rdf import RdfDocument
from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.ingest.xml.origin import MappedOrigin
from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.model import limits
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.order import position_in_file
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.mapping import SCHEMA_HINTS, Field, Group, Mapping
from fondsgraph.schemas.marks import add_internal_note, internal_note
from fondsgraph.schemas.values import AnyXml, ValueType


@dataclass(frozen=True, slots=True)
class Lowered:
    """A document's tree. `elements` gives the element that each node became.

    `not_carried` counts the values that found no room, such as a second title. `graph` has the
    marks, which no element holds.
    """

    root: Element
    elements: dict[Iri, Element]
    not_carried: Counter[str]
    graph: Graph


def trees_of(
    documents: Iterable[Document], format_name: str, lost: Counter[str]
) -> Iterator[Lowered]:
    """The tree of each document of one format, one at a time. `lost` counts what finds no room."""
    mapping = format_named(format_name).mapping
    assert mapping is not None
    for document in documents:
        if document.format == format_name:
            if document.from_rdf:
                lost += relift(document, Minter()).not_carried
            yield _lower_document(document, mapping)


def lower(graph: Graph, document: Iri, mapping: Mapping) -> Lowered:
    """The tree of one document. Raises FondsgraphError if the triples do not make one."""
    return _Lowerer(graph, document, mapping, graph).run()


def _lower_document(document: Document, mapping: Mapping) -> Lowered:
    """A renumbered record keeps its IRI, so only its own document can tell its identifier."""
    whole = document.whole if isinstance(document, RdfDocument) else document.graph
    return _Lowerer(document.graph, document.iri, mapping, whole).run()


def relift(document: Document, minter: Minter) -> Document:
    """The document as its XML would give it: with our IRIs, and derived triples made afresh.

    The result's `not_carried` counts the statements that the format has no room for.
    """
    format_ = format_named(document.format)
    assert format_.mapping is not None
    lowered = _lower_document(document, format_.mapping)
    fresh = lift(lowered.root, format_, document.file, minter)
    assert isinstance(fresh.origin, MappedOrigin)
    subject_of = {element: Iri(iri) for iri, (element, _) in fresh.origin.elements.items()}
    mapped_types = {group.types[0] for group in format_.mapping.groups if group.classes}
    fresh.not_carried += lowered.not_carried
    for old, node in document.graph.nodes.items():
        new = subject_of.get(lowered.elements[old]) if old in lowered.elements else None
        if new is None:
            if old != document.iri and mapped_types.intersection(node.get(v.TYPE, ())):
                fresh.not_carried["resources outside the hierarchy"] += 1
            continue
        if v.WITHHELD in node and new == iris.whole(new):
            fresh.graph.nodes[new].setdefault(v.WITHHELD, [*node[v.WITHHELD]])
        if note := internal_note(document.graph, old):
            add_internal_note(fresh.graph, new, note)
        for predicate, values in node.items():
            ours = v.TYPE in ontology().nodes.get(predicate, ())
            if predicate not in fresh.graph.nodes[new] and not ours:
                fresh.not_carried[plain(predicate)] += len(values)
    return fresh


class _Lowerer:
    def __init__(self, graph: Graph, document: Iri, mapping: Mapping, whole: Graph) -> None:
        self._graph = graph
        self._whole = whole
        self._document = document
        self._mapping = mapping
        self._inverse = cache(graph.inverse)
        stated = graph.text(document, v.XML_NAMESPACE)
        self._namespace = stated if stated in mapping.namespaces else mapping.namespaces[0]
        self._elements: dict[Iri, Element] = {}
        self._not_carried: Counter[str] = Counter()

    def run(self) -> Lowered:
        subject = self._document
        if self._mapping.root.key:
            described = self._inverse(v.DESCRIBED_IN).get(self._document, [])
            if len(described) != 1:
                raise FondsgraphError(
                    f"{self._document} must have one resource with fg:describedIn, "
                    f"and has {len(described)}"
                )
            subject = described[0]
        root = self._element(self._mapping.root_name, self._mapping.root, subject, 1)
        return Lowered(root, self._elements, self._not_carried, self._graph)

    def _element(self, name: str, group: Group, subject: Iri, depth: int) -> Element:
        if depth > limits.NESTING_DEPTH:
            raise FondsgraphError(f"{subject} lies deeper than {limits.NESTING_DEPTH} levels")
        element = Element(name, self._namespace or "")
        if group.classes:
            self._elements[subject] = element
            for attribute, predicate in SCHEMA_HINTS.items():
                if (hint := self._graph.text(subject, predicate)) is not None:
                    element.attributes[attribute] = hint
        members: list[tuple[Iri, Field, Group]] = []
        for mapped in group.fields:
            kind = mapped.type
            if not isinstance(kind, Group):
                self._add_values(element, mapped, self._texts(subject, mapped, kind))
            elif not kind.classes:
                element.children.append(self._element(mapped.element, kind, subject, depth + 1))
            else:
                members += [(node, mapped, kind) for node in self._members(subject, mapped, group)]
                if group.ordered:
                    self._add_members(element, members, depth)
                    members = []
        self._add_members(element, members, depth)
        return element

    def _members(self, subject: Iri, mapped: Field, group: Group) -> list[Iri]:
        if mapped.inverse:
            nodes = self._inverse(mapped.predicate).get(subject, [])
        else:
            nodes = [Iri(node) for node in self._graph.values(subject, mapped.predicate)]
        if group.ordered or not isinstance(mapped.type, Group):
            return nodes
        # The fields of an unordered group share one property, and differ by class.
        return [node for node in nodes if mapped.type.types[0] in self._graph.values(node, v.TYPE)]

    def _add_members(
        self, element: Element, members: list[tuple[Iri, Field, Group]], depth: int
    ) -> None:
        for node, mapped, group in sorted(members, key=lambda member: self._position(member[0])):
            if node in self._elements:
                self._not_carried[f"a second place for {mapped.name}"] += 1
            else:
                element.children.append(self._element(mapped.element, group, node, depth + 1))

    def _position(self, node: Term) -> tuple[float, Term]:
        position = position_in_file(self._graph, node)
        return float("inf") if position is None else position, node

    def _texts(self, subject: Iri, mapped: Field, kind: ValueType) -> list[str]:
        """The field's values in their recorded order, then any others sorted."""
        values = self._graph.values(subject, mapped.predicate)
        if not values:
            return []
        entries = [
            entry
            for entry in self._graph.values(subject, v.VALUE_ORDER)
            if self._graph.value(entry, v.ORDERED_PROPERTY) == mapped.predicate
        ]
        stated = dict.fromkeys(values)
        recorded = [self._graph.value(e, v.VALUE) for e in sorted(entries, key=self._position)]
        ordered = [value for value in recorded if value is not None and value in stated]
        others = stated.keys() - set(ordered)
        texts = [kind.lower(value, self._whole) for value in ordered]
        return texts + sorted(kind.lower(value, self._whole) for value in others)

    def _add_values(self, element: Element, mapped: Field, texts: list[str]) -> None:
        if mapped.element:
            element.children += [leaf(mapped, text, self._namespace or "") for text in texts]
        elif texts:
            if mapped.attribute:
                element.attributes[mapped.attribute] = texts[0]
            else:
                element.text = texts[0]
            if len(texts) > 1:
                self._not_carried[f"a second {mapped.name or element.name}"] += len(texts) - 1


def leaf(mapped: Field, text: str, namespace: str) -> Element:
    """The element that holds one value of a field. Raises InputError if XML in it is malformed."""
    if isinstance(mapped.type, AnyXml):
        return parse_xml(text, f"the value of {plain(mapped.predicate)}").root
    if mapped.attribute:
        return Element(mapped.element, namespace, {mapped.attribute: text})
    return Element(mapped.element, namespace, text=text)
