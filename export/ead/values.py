"""The values of a unit as the writers see them: which are withheld, and which were written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeGuard

from fondsgraph.export.ead.ids import Ids
from fondsgraph.export.withheld import withheld_in
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, integer_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.properties import lineage
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.ead import INTERNAL
from fondsgraph.schemas.qualifiers import Qualifiers, qualifiers_of

# These say where a node stands, which EAD shows by nesting and order.
STRUCTURAL = {
    v.DESCRIBED_IN,
    v.PARENT,
    v.POSITION,
    v.SOURCE_POSITION,
    v.TOP_UNIT,
    v.TYPE,
    v.VALUE_ORDER,
    v.WITHHELD,
    v.term("fg:ordinal"),
}


class Withholding:
    """What the marks in a graph, and the rules of its formats, keep from the public.

    `view` is the graph with each agent as the public records alone describe it.
    """

    def __init__(self, graph: Graph, formats: Sequence[Format]) -> None:
        self._private_fields: set[Iri] = set()
        self._private_statements: set[tuple[Term, Iri]] = set()
        for format_ in formats:
            self._private_fields.update(format_.private_fields)
            if format_.privacy:
                self._private_statements.update(format_.privacy(graph).private_statements)
        self._withheld = withheld_in(graph, formats)
        self.view = graph
        for format_ in formats if self._withheld else ():
            self._describe_agents_afresh(format_)

    def withholds(self, resource: Term) -> bool:
        """Whether a resource, or a part of one, is withheld."""
        withheld = self._withheld
        return resource in withheld or (is_iri(resource) and iris.whole(resource) in withheld)

    def is_private(self, subject: Term, predicate: Iri) -> bool:
        """Whether a field is kept from the public even where its resource is not."""
        return predicate in self._private_fields or (subject, predicate) in self._private_statements

    def _describe_agents_afresh(self, format_: Format) -> None:
        """An agent that a public record only numbers may have its name from a withheld one."""
        documents = self.view.subjects(v.TYPE, format_.document_type)
        minter = iris.minter_of(documents[0]) if documents else None
        if not (minter and format_.privacy and format_.derive):
            return
        agents = f"{minter.prefix}agent/"
        public = Graph(
            triple
            for triple in self.view
            if not (triple[0].startswith(agents) or self.withholds(triple[0]))
        )
        format_.derive(public, minter)
        self.view = self.view.only(self.view.nodes)
        self.view.nodes |= {s: node for s, node in public.nodes.items() if s.startswith(agents)}


@dataclass(slots=True)
class UnitView:
    """One unit's view of the graph. `said` holds the texts and IRIs that its elements give."""

    graph: Graph
    withholding: Withholding
    unit: Iri
    ids: Ids
    said: set[str] = field(default_factory=set)

    def qualifiers(self) -> list[Qualifiers]:
        """Those of the unit and of its internal part."""
        subjects = (self.unit, *self.graph.values(self.unit, INTERNAL))
        return [each for subject in subjects for each in qualifiers_of(self.graph, subject)]

    def text_of(self, term: Term) -> str:
        """A literal's text, or what a resource is called."""
        self.said.add(plain(term))
        if not is_iri(term):
            return plain(term)
        label = label_of(self.graph, term) or label_of(all_code_lists(), term)
        label = label or (iris.identifier_in(term) if "/id/" in term else plain(term))
        self.said.add(label)
        return label


@dataclass(frozen=True, slots=True)
class Value:
    """One value of a property: a literal, a part or a resource."""

    term: Term
    view: UnitView

    def text(self) -> str:
        """Its text or its name."""
        return self.view.text_of(self.term)

    def qualifiers(self) -> list[Qualifiers]:
        """What qualifies it in the unit."""
        return [q for q in self.view.qualifiers() if any(o == self.term for _, o in q.values)]

    def is_a(self, node_class: Iri) -> bool:
        """Whether it is stated to be of this class."""
        return node_class in self.view.graph.values(self.term, v.TYPE)

    def field(self, wanted: Iri, *further: Iri) -> str:
        """The text at the end of a path of properties, each of which stands for those below it."""
        for predicate, value in self._statements():
            if wanted in lineage(predicate):
                found = Value(value, self.view)
                return found.field(*further) if further else found.text()
        return ""

    def news(self) -> list[tuple[Iri, str]]:
        """The properties and texts of its statements that no element of the unit gives yet."""
        return [
            (predicate, self.view.text_of(value))
            for predicate, value in self._statements()
            if predicate not in STRUCTURAL and plain(value) not in self.view.said
        ]

    def _statements(self) -> Iterator[tuple[Iri, Term]]:
        """All that may be shown wherever the value itself may."""
        withholding = self.view.withholding
        for predicate, values in self.view.graph.nodes.get(Iri(self.term), {}).items():
            if not withholding.is_private(self.term, predicate):
                for value in values:
                    if not withholding.withholds(value) or withholding.withholds(self.term):
                        yield predicate, value


def is_part(value: Term) -> TypeGuard[Iri]:
    """Whether a value is a dependent part of a resource."""
    return is_iri(value) and iris.whole(value) != value


def position_of(graph: Graph, subject: Term) -> int:
    """A key to sort siblings by."""
    return integer_of(graph.value(subject, v.POSITION)) or 0
