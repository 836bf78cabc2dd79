"""Collects what is said of one resource, and keeps what is internal apart from the rest."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache

from fondsgraph.ingest.ead.tree import Tag
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.findings import Place
from fondsgraph.model.terms import Iri, Term, integer, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.ead import MARKED_INTERNAL
from fondsgraph.schemas.marks import add_internal_part

# Making a Place for each field took a twentieth of an import.
_place_at = lru_cache(maxsize=2**14)(Place)


class Statements:
    """The statements about one subject. Nothing of a `withheld` one may reach a shared resource."""

    def __init__(
        self, document: Document, origin: RecordedOrigin, iri: Iri, withheld: bool
    ) -> None:
        self.document = document
        self.iri = iri
        self.withheld = withheld
        self._origin = origin
        self._parts: Counter[str] = Counter()
        self._internal: Statements | None = None

    def of(self, iri: Iri, withheld: bool) -> "Statements":
        """Those about another subject of the same document."""
        return Statements(self.document, self._origin, iri, withheld)

    def add(self, predicate: Iri, value: Term) -> None:
        """State a term."""
        self.document.graph.add(self.iri, predicate, value)

    def add_text(self, predicate: Iri, text: str) -> None:
        """State a text, unless it is empty."""
        if text:
            self.add(predicate, literal(text))

    def text(self, predicate: Iri) -> str:
        """The first text stated, or an empty string."""
        return self.document.graph.text(self.iri, predicate) or ""

    def place(self, predicate: Iri | None, tag: Tag) -> None:
        """Note where a field, or with None the subject, first stands."""
        self._origin.places.setdefault((self.iri, predicate), _place_at(tag.line))

    def add_part(self, predicate: Iri, name: str, node_class: Iri, texts: Mapping[Iri, str]) -> Iri:
        """State a dependent node with these texts, by predicate."""
        self._parts[name] += 1
        number = self._parts[name]
        part = iris.part(self.iri, name, number)
        nodes = self.document.graph.nodes
        nodes.setdefault(self.iri, {}).setdefault(predicate, []).append(part)
        nodes[part] = {v.TYPE: [node_class], **{p: [literal(t)] for p, t in texts.items() if t}}
        if number > 1:
            nodes[iris.part(self.iri, name)][v.POSITION] = [integer(1)]
            nodes[part][v.POSITION] = [integer(number)]
        return part

    def versions(self, tag: Tag) -> Iterator[tuple["Statements", Tag]]:
        """Where to state a field, and what to read there.

        A field that is internal in part comes twice: without that part for the public, and whole
        for stewards.
        """
        if self.withheld or not (tag.internal or tag.partly_internal):
            yield self, tag
            return
        if not tag.internal:
            yield self, tag.copy()
        if self._internal is None:
            part = add_internal_part(self.document.graph, self.iri, MARKED_INTERNAL)
            self._internal = self.of(part, withheld=True)
            self._internal.place(None, tag)
        yield self._internal, tag
