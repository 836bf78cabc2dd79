"""Lifts an element tree to triples by a format's mapping."""

from collections import Counter

from fondsgraph.ingest.text.open_lists import near_misses_in
from fondsgraph.ingest.xml.origin import MappedOrigin, PlaceOf, text_of
from fondsgraph.ingest.xml.structure import StructureFaults
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Place
from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, Term, integer, literal
from fondsgraph.model.tree import XML_SPACE, Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.mapping import SCHEMA_HINTS, XSI, Field, Group, Mapping
from fondsgraph.schemas.marks import NOTE_ATTRIBUTE, WITHHELD_ATTRIBUTE, add_internal_note
from fondsgraph.schemas.values import AnyXml, ValueType


def _own_line(element: Element, inner_name: str | None) -> Place:
    return Place(element.line or None)


def lift(
    root: Element, format_: Format, file: str, minter: Minter, place_of: PlaceOf = _own_line
) -> Document:
    """The document that a tree describes. Bad values are kept, for the shapes to report."""
    mapping = format_.mapping
    assert mapping is not None
    faults = mapping.prepare(root, file) if mapping.prepare else []
    origin = MappedOrigin(place_of, minter)
    document = Document(
        format=format_.name,
        file=file,
        iri=minter.document(format_.name, mapping.document_key(root)),
        graph=Graph(),
        origin=origin,
        faults=faults,
    )
    document.graph.add(document.iri, v.TYPE, format_.document_type)
    _Lifter(document, mapping, origin, root).run()
    if format_.derive:
        format_.derive(document.graph, minter)
    if format_.mark_for_rules:
        format_.mark_for_rules(document.graph)
    document.faults += near_misses_in(document)
    return document


class _Lifter:
    def __init__(
        self, document: Document, mapping: Mapping, origin: MappedOrigin, root: Element
    ) -> None:
        self._document = document
        self._graph = document.graph
        self._mapping = mapping
        self._minter = origin.minter
        self._elements = origin.elements
        self._root = root
        self._faults = StructureFaults(document, origin.place_of)
        self._namesakes: Counter[Iri] = Counter()

    def run(self) -> None:
        root, group, document = self._root, self._mapping.root, self._document.iri
        namespaces = self._mapping.namespaces
        subject = document
        if group.key:
            subject = group.key(self._minter, root, document)
            self._graph.nodes[subject] = {v.TYPE: [*group.types], v.DESCRIBED_IN: [document]}
        if root.namespace not in namespaces:
            self._faults.wrong_namespace(subject, root, namespaces[0])
        elif len(namespaces) > 1:
            self._graph.add(document, v.XML_NAMESPACE, literal(root.namespace))
        self._elements[document] = self._elements[subject] = (root, group)
        self._fill(root, group, subject, self._graph.nodes[subject], subject)

    def _fill(
        self, element: Element, group: Group, subject: Iri, node: Node, resource: Iri
    ) -> None:
        """Describe `subject` by one element. `resource` is the nearest node with a key."""
        attributes = group.attributes
        for name, text in element.attributes.items():
            mapped = attributes.get(name)
            if mapped is not None:
                node[mapped.predicate] = [self._value(mapped, text, resource)]
            elif name in SCHEMA_HINTS and group.classes:
                node[SCHEMA_HINTS[name]] = [literal(text)]
            elif name == WITHHELD_ATTRIBUTE:
                self._graph.add(resource, v.WITHHELD, literal(text))
            elif name == NOTE_ATTRIBUTE:
                add_internal_note(self._graph, resource, text)
            elif name != f"{{{XSI}}}type" or text.rpartition(":")[2] != group.name:
                self._faults.unknown_attribute(subject, element, name, attributes)
        if group.text_field:
            node[group.text_field.predicate] = [
                self._value(group.text_field, element.text, resource)
            ]
        elif element.text:
            self._check_no_text(subject, element, element.text, empty=not group.elements)
        if element.children or group.inlined:
            self._fill_children(element, group, subject, node, resource)

    def _fill_children(
        self, element: Element, group: Group, subject: Iri, node: Node, resource: Iri
    ) -> None:
        found: dict[Field, list[Element]] = {}
        ranks, last_rank, in_order = group.ranks, 0, True
        for child in element.children:
            if child.tail:
                self._check_no_text(subject, element, child.tail)
            mapped = group.elements.get(child.name)
            if mapped is None:
                self._faults.unknown_element(subject, element, child, group.elements)
                continue
            if child.namespace != element.namespace and child.namespace != self._root.namespace:
                self._faults.wrong_namespace(subject, child, self._root.namespace)
            found.setdefault(mapped, []).append(child)
            in_order = in_order and ranks[child.name] >= last_rank
            last_rank = ranks[child.name]
        if not in_order:
            self._faults.out_of_order(subject, element, group)
        # Without a prescribed order, positions run across the fields.
        positions = None if group.ordered else {c: n for n, c in enumerate(element.children, 1)}
        for mapped, occurrences in found.items():
            kind = mapped.type
            if not isinstance(kind, Group):
                self._add_values(element, occurrences, mapped, kind, subject, node, resource)
            elif kind.classes:
                self._add_nodes(occurrences, mapped, kind, subject, resource, positions)
            else:
                self._fill(occurrences[0], kind, subject, node, resource)
                for extra in occurrences[1:]:
                    self._faults.repeated(subject, element, extra)
        for mapped in group.inlined:
            if mapped not in found and isinstance(mapped.type, Group):
                self._faults.missing_inline(subject, element, mapped, mapped.type)

    def _add_nodes(
        self,
        occurrences: list[Element],
        mapped: Field,
        group: Group,
        parent: Iri,
        resource: Iri,
        positions: dict[Element, int] | None,
    ) -> None:
        nodes = self._graph.nodes
        for number, element in enumerate(occurrences, 1):
            if group.key:
                subject = group.key(self._minter, element, resource)
                self._namesakes[subject] += 1
                subject = iris.namesake(subject, self._namesakes[subject])
            else:
                subject = iris.part(parent, mapped.local_name, number)
            node = nodes[subject] = {v.TYPE: [*group.types]}
            if mapped.inverse:
                node[mapped.predicate] = [parent]
            else:
                nodes[parent].setdefault(mapped.predicate, []).append(subject)
            if group.key or len(occurrences) > 1:
                node[v.POSITION] = [integer(positions[element] if positions else number)]
            self._elements[subject] = (element, group)
            self._fill(element, group, subject, node, subject if group.key else resource)

    def _add_values(
        self,
        parent: Element,
        occurrences: list[Element],
        mapped: Field,
        kind: ValueType,
        subject: Iri,
        node: Node,
        resource: Iri,
    ) -> None:
        values: list[Term] = []
        for element in occurrences:
            text = self._leaf_text(element, mapped, subject)
            if text is None:
                continue
            value = self._value(mapped, text, resource)
            if not mapped.repeats and value in values:
                self._faults.repeated(subject, parent, element)
            else:
                values.append(value)
        if len(values) > 1:
            texts = [kind.lower(value, self._graph) for value in values]
            if texts != sorted(set(texts)):
                self._record_order(subject, node, mapped, values)
            values = list(dict.fromkeys(values))
        if values:
            node[mapped.predicate] = values

    def _record_order(self, subject: Iri, node: Node, mapped: Field, values: list[Term]) -> None:
        """RDF has no order and no repeats, and the writer sorts values unless told otherwise."""
        for number, value in enumerate(values, 1):
            entry = iris.part(subject, f"{mapped.local_name}Order", number)
            node.setdefault(v.VALUE_ORDER, []).append(entry)
            self._graph.nodes[entry] = {
                v.TYPE: [v.ORDERED_VALUE],
                v.ORDERED_PROPERTY: [mapped.predicate],
                v.POSITION: [integer(number)],
                v.VALUE: [value],
            }

    def _leaf_text(self, element: Element, mapped: Field, subject: Iri) -> str | None:
        if isinstance(mapped.type, AnyXml):
            from fondsgraph.ingest.xml.opaque import element_as_xml  # lxml is slow to load

            return element_as_xml(element)
        for name in element.attributes:
            if name != mapped.attribute:
                self._faults.unknown_attribute(subject, element, name, [mapped.attribute])
        for child in element.children:
            self._faults.unknown_element(subject, element, child, [])
        if not mapped.attribute:
            return element.text + "".join(child.tail for child in element.children)
        if element.text:
            self._check_no_text(subject, element, element.text, empty=True)
        if mapped.attribute not in element.attributes:
            self._faults.missing_attribute(subject, element, mapped.attribute)
            return None
        return text_of(element, mapped)

    def _value(self, mapped: Field, text: str, resource: Iri) -> Term:
        assert not isinstance(mapped.type, Group)
        value = mapped.type.lift(text, self._minter, self._graph)
        if mapped.shortcut_predicate and value[-1] != '"':
            self._graph.add(resource, mapped.shortcut_predicate, value)
        return value

    def _check_no_text(
        self, subject: Iri, element: Element, text: str, empty: bool = False
    ) -> None:
        if text.strip(XML_SPACE) or (empty and self._mapping.official_xsd):
            self._faults.stray_text(subject, element, text)
