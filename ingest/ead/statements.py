"""Collects what is said of one resource, and keeps what is internal apart from the rest."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from fondsgraph.ingest.ead.qualifiers import keep_the_rest
from fondsgraph.ingest.ead.tree import Tag
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.findings import Place
from fondsgraph.model.graph import Node
from fondsgraph.model.terms import Iri, Term, integer, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.ead import MARKED_INTERNAL
from fondsgraph.schemas.marks import add_internal_part
from fondsgraph.schemas.qualifiers import Statement

# Making a Place for each field took a twentieth of an import.
_place_at = lru_cache(maxsize=2**14)(Place)


def node_with(node_class: Iri, texts: Mapping[Iri, str]) -> Node:
    """A node of a class with these texts, by predicate. Empty ones are left out."""
    node: Node = {v.TYPE: [node_class]}
    for predicate, text in texts.items():
        if text:
            node[predicate] = [literal(text)]
    return node


class Statements:
    """The statements about one subject. Nothing of a `withheld` one may reach a shared resource.

    `stated` lists them in order. The `references` of the whole document wait for their targets.
    """

    def __init__(
        self, document: Document, origin: RecordedOrigin, iri: Iri, withheld: bool
    ) -> None:
        self.document = document
        self.iri = iri
        self.withheld = withheld
        self._origin = origin
        self._node = document.graph.nodes.setdefault(iri, {})
        self.stated: list[Statement] = []
        self.references: list[tuple[Iri, Tag]] = []
        self._parts: dict[str, int] = {}
        self._internal: Statements | None = None

    def of(self, iri: Iri, withheld: bool) -> "Statements":
        """Those about another subject of the same document."""
        other = Statements(self.document, self._origin, iri, withheld)
        other.references = self.references
        return other

    def add(self, predicate: Iri, value: Term) -> None:
        """State a term."""
        if predicate not in self._node:
            self._node[predicate] = [value]
        elif value not in self._node[predicate]:
            self._node[predicate].append(value)
        self.stated.append((predicate, value))

    def add_text(self, predicate: Iri, text: str) -> None:
        """State a text, unless it is empty."""
        if text:
            self.add(predicate, literal(text))

    def text(self, predicate: Iri) -> str:
        """The first text stated, or an empty string."""
        values = self._node.get(predicate)
        return plain(values[0]) if values else ""

    def place(self, predicate: Iri | None, tag: Tag) -> None:
        """Note where a field, or with None the subject, first stands."""
        self._origin.places.setdefault((self.iri, predicate), _place_at(tag.line))

    def next_part(self, name: str) -> Iri:
        """The IRI for one more dependent node of a kind."""
        number = self._parts[name] = self._parts.get(name, 0) + 1
        return iris.part(self.iri, name, number)

    def add_part(self, predicate: Iri, name: str, node_class: Iri, texts: Mapping[Iri, str]) -> Iri:
        """State a dependent node with these texts, by predicate."""
        part, number = self.next_part(name), self._parts[name]
        self.stated.append((predicate, part))
        nodes = self.document.graph.nodes
        nodes.setdefault(self.iri, {}).setdefault(predicate, []).append(part)
        nodes[part] = node_with(node_class, texts)
        if number > 1:
            nodes[iris.part(self.iri, name)][v.POSITION] = [integer(1)]
            nodes[part][v.POSITION] = [integer(number)]
        return part

    def versions(self, tag: Tag) -> Iterator[tuple["Statements", Tag]]:
        """Where to state a field, and what to read there. What the caller leaves is then kept.

        A field that is internal in part comes twice: without that part for the public, and whole
        for stewards.
        """
        is_open = self.withheld or not (tag.internal or tag.partly_internal)
        for to, version in ((self, tag),) if is_open else self._with_internal_part(tag):
            first = len(to.stated)
            yield to, version
            if not version.kept:
                keep_the_rest(to, version, first)

    def _with_internal_part(self, tag: Tag) -> Iterator[tuple["Statements", Tag]]:
        if not tag.internal:
            yield self, tag.copy()
        if self._internal is None:
            part = add_internal_part(self.document.graph, self.iri, MARKED_INTERNAL)
            self._internal = self.of(part, withheld=True)
            self._internal.place(None, tag)
        yield self._internal, tag
