"""Puts units together as a finding aid, under a header."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Self

from fondsgraph.export.ead.elements import (
    XmlElement,
    ead_root,
    element,
    indent,
    mark_internal,
    text_in,
    wrapped,
)
from fondsgraph.export.ead.header import header_of
from fondsgraph.export.ead.references import aim_pointers
from fondsgraph.export.ead.units import UnitWriter, holder_in
from fondsgraph.export.ead.values import Withholding
from fondsgraph.export.xml_writer import xml_file
from fondsgraph.model.document import Document
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, integer_of, plain
from fondsgraph.model.text import for_xml
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.labels import reference_code
from fondsgraph.ontology.order import arranged_in, in_archival_order, position_in_file
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.schemas import ead
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import all_formats, format_named

_SCHEMA = "http://www.loc.gov/ead/ead.xsd"


def ead_element(graph: Graph, top: Iri) -> XmlElement:
    """The hierarchy from a unit down, whatever its level, as an `ead` element.

    What has an `fg:withheld` mark is marked as internal. The rules of a format apply too if the
    graph has a document node of that format.
    """
    return FindingAid.of_graph(graph).root([top], top, "")


def write_ead(documents: Sequence[Document], lost: Counter[str]) -> bytes:
    """All units of the documents as one EAD file. What it cannot carry is added to `lost`.

    Several top units, or none, stand under one unit that is named after the first document.
    """
    aid, first = FindingAid.of_documents(documents), documents[0]
    tops = aid.tops()
    title = f"{format_named(first.format).title} {iris.identifier_in(first.iri)}"
    root = aid.root(tops, first.iri, title)
    lost.update(aid.not_carried({document.iri for document in documents}, set(tops)))
    return xml_file(root)


class FindingAid:
    """The units of a graph as EAD. `written` has the element of each that a `root` holds."""

    def __init__(self, graph: Graph, formats: Sequence[Format]) -> None:
        self.graph = graph
        self._formats = formats
        self._writer = UnitWriter(graph, Withholding(graph, formats))
        self._units = dict.fromkeys(graph.subjects(v.TYPE, v.RECORD_RESOURCE))
        self._children = graph.inverse(v.PARENT)
        self.written: dict[Iri, XmlElement] = {}

    @classmethod
    def of_graph(cls, graph: Graph) -> Self:
        """With the rules of each format that the graph has a document node of."""
        types = graph.inverse(v.TYPE)
        return cls(graph, [each for each in all_formats() if each.document_type in types])

    @classmethod
    def of_documents(cls, documents: Sequence[Document]) -> Self:
        """With the rules of their formats."""
        graphs = [document.graph for document in documents]
        graph = graphs[0] if len(graphs) == 1 else Graph(chain.from_iterable(graphs))
        return cls(graph, [*map(format_named, dict.fromkeys(d.format for d in documents))])

    def root(self, tops: Sequence[Iri], document: Iri, title: str) -> XmlElement:
        """The `ead` element. Several top units, or none, stand under one with this title."""
        if len(tops) == 1:
            return self._around(self._hierarchy(tops[0], "archdesc"), tops[0])
        archdesc = element("archdesc", "", {"level": "otherlevel", "otherlevel": "list"})
        archdesc.append(wrapped("did", element("unittitle", title)))
        components = [self._hierarchy(top, "c") for top in tops]
        if components:
            archdesc.append(wrapped("dsc", *components))
        if components and all(component.get("audience") for component in components):
            mark_internal(archdesc)
        return self._around(archdesc, document)

    def tops(self) -> list[Iri]:
        """The units with no parent here, and one unit of each cycle."""
        in_file = sorted(self._units, key=lambda unit: position_in_file(self.graph, unit) or 0)
        units = arranged_in(self.graph, in_file)
        rootless = [u for u in units if not self._parents_here(u)]
        tops, reached = [], set[Iri]()
        for unit in chain(rootless, units):
            climbed = set()
            while unit not in reached and unit not in climbed:
                climbed.add(unit)
                unit = next(iter(self._parents_here(unit)), unit)
            if unit not in reached:
                tops.append(unit)
                reached.update(lower for lower, _ in self._descend(unit, reached))
        return tops

    def _hierarchy(self, top: Iri, name: str) -> XmlElement:
        """A unit with those below it. One with several parents is written under the first."""
        made: dict[Iri, XmlElement] = {}
        below: dict[Iri, list[Iri]] = {}
        reached = self._descend(top, self.written)
        for unit, parent in reached[1:]:
            below.setdefault(parent, []).append(unit)
        for unit, _ in reached:
            made[unit] = self._writer.write(unit, name if unit == top else "c", unit in below)
        for unit, lower in below.items():
            holder_in(made[unit]).extend(made[each] for each in lower)
        self.written.update(made)
        return made[top]

    def _around(self, archdesc: XmlElement, subject: Iri) -> XmlElement:
        """The `ead` element for the archdesc of a unit or a document."""
        root = ead_root(_SCHEMA)
        if archdesc.get("audience"):
            mark_internal(root)
        titles = archdesc.iterfind(f"*/{{{ead.NAMESPACE}}}unittitle")
        public = (text_in(title) for title in titles if not title.get("audience"))
        root.extend([header_of(self.graph, subject, next(public, "")), archdesc])
        aim_pointers(self._writer.pointers, self.written, self.graph, self._writer.ids)
        indent(root)
        return root

    def not_carried(self, documents: set[Iri], tops: set[Iri]) -> Counter[str]:
        """What the file does not hold, by the formats' own names where they have any."""
        names = _field_names(self._formats)
        lost: Counter[str] = Counter()
        for predicate, number in self._writer.lost.items():
            lost[names.get(predicate) or prefixed_name(predicate)] += number
        for subject, node in self.graph.nodes.items():
            if subject in self._units:
                above = self._parents_here(subject)
                lost["link to a parent in another file"] += len(self._parents(subject)) - len(above)
                nested = subject not in tops
                lost["link to a further parent, or in a cycle"] += len(above) - nested
            elif v.TYPE in node and subject == iris.whole(subject):
                unmentioned = subject not in self._writer.mentioned and subject not in documents
                if unmentioned and {v.CONCEPT, v.CONCEPT_SCHEME}.isdisjoint(node[v.TYPE]):
                    lost[prefixed_name(node[v.TYPE][0])] += 1
            texts = (plain(value) for values in node.values() for value in values if "\\" in value)
            lost["text with a control character"] += sum(for_xml(t) != t for t in texts)
        return +lost

    def _parents(self, unit: Iri) -> Sequence[Term]:
        return self.graph.values(unit, v.PARENT)

    def _parents_here(self, unit: Iri) -> list[Iri]:
        return [Iri(parent) for parent in self._parents(unit) if parent in self._units]

    @cached_property
    def _children_in_order(self) -> dict[Term, list[Iri]]:
        orders = in_archival_order(
            self._children.values(),
            lambda unit: integer_of(self.graph.value(unit, v.POSITION)),
            lambda unit: reference_code(self.graph, unit) or unit,
        )
        return dict(zip(self._children, orders, strict=True))

    def _descend(self, top: Iri, skipped: Container[Iri]) -> list[tuple[Iri, Iri]]:
        """Each unit from `top` down, once, with the parent that it was reached by."""
        found, seen = [(top, top)], {top}
        for parent, _ in found:
            for unit in self._children_in_order.get(parent, ()):
                if unit in self._units and unit not in seen and unit not in skipped:
                    seen.add(unit)
                    found.append((unit, parent))
        return found


def _field_names(formats: Iterable[Format]) -> dict[Iri, str]:
    """The name of the field behind each predicate that only one field has."""
    names: dict[Iri, set[str]] = {}
    for format_ in formats:
        for group in format_.mapping.groups if format_.mapping else ():
            for field in group.fields:
                names.setdefault(field.predicate, set()).add(field.name)
    return {predicate: found.pop() for predicate, found in names.items() if len(found) == 1}
