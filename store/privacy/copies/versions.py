"""A revision's records, reduced to what can be compared across formats and languages."""

import re
from dataclasses import dataclass
from functools import cached_property

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, integer_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.labels import source_number
from fondsgraph.schemas.containers import STORED_IN
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.identity.descriptions import RevisionRecords
from fondsgraph.store.identity.evidence import folded_title
from fondsgraph.store.identity.register import Top
from fondsgraph.store.privacy.copies.alignment import Unit

_OTHER_IDENTIFIER, _TEXTUAL_VALUE = v.term("rico:hasOrHadIdentifier"), v.term("rico:textualValue")
_AGENCY_CODE = v.term("fg:agencyCode")


@dataclass(frozen=True, slots=True)
class Holder:
    """An institution as one document names it. `signs` are all its codes and names, folded."""

    path: ResourcePath
    signs: frozenset[str]


class Version:
    """A revision's records, ready to be compared. The triples are parsed on demand."""

    def __init__(self, description: RevisionRecords) -> None:
        self.description = description
        self.listed = description.listed
        self.at = {path: at for at, path in enumerate(self.listed.paths)}
        self.tops = {top.at: top for top in self.listed.tops}

    def top_above(self, at: int) -> Top:
        return self.tops[self.listed.top_at[at]]

    @cached_property
    def _children(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for at, entry in enumerate(self.listed.entries):
            found.setdefault(entry.parent, []).append(at)
        return found

    @cached_property
    def with_title(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for at, entry in enumerate(self.listed.entries):
            found.setdefault(entry.title, []).append(at)
        return found

    def titles_below(self, at: int) -> list[int]:
        below = [at]
        for each in below:
            below += self._children.get(each, ())
        return [self.listed.entries[each].title for each in below[1:]]

    @cached_property
    def graph(self) -> Graph:
        return graph_of(self.description.turtle())

    def subject(self, at: int) -> Iri:
        return self.description.minter.at(self.listed.entries[at].path)

    @cached_property
    def units(self) -> list[Unit]:
        graph, units = self.graph, list[Unit]()
        for at, entry in enumerate(self.listed.entries):
            sources = [subject := self.subject(at), *self.internal_parts(subject)]
            title, year = (
                next((value for each in sources for value in graph.values(each, name)), None)
                for name in (v.TITLE if self.is_unit(at) else v.NAME, v.START_YEAR)
            )
            boxes = (graph.text(box, v.LABEL) or "" for box in graph.links(subject, STORED_IN))
            unit = Unit(
                path=self.listed.paths[at],
                title=folded_title(plain(title)) if title else "",
                code=folded_title(source_number(graph, subject) or ""),
                year=integer_of(year) if year else None,
                source_key=entry.source_key,
                containers=(*re.findall("[0-9]+", " ".join(boxes)),),
                parent=units[entry.parent] if entry.parent >= 0 else None,
            )
            units.append(unit)
            if unit.parent:
                unit.parent.children.append(unit)
        return units

    def is_unit(self, at: int) -> bool:
        return self.top_above(at).is_unit

    def internal_parts(self, subject: Iri) -> list[Iri]:
        values = (each for some in self.graph.nodes.get(subject, {}).values() for each in some)
        return [
            Iri(e) for e in values if is_iri(e) and "#" in e and self.graph.values(e, v.WITHHELD)
        ]

    def holder_of(self, at: int) -> Holder | None:
        """The holder of a record or its nearest ancestor, or else the first in the document."""
        graph, links = self.graph, [*map(v.term, self.description.format.holder_links)]
        code, subjects = self.top_above(at).holder, []
        while at >= 0:
            subjects.append(self.subject(at))
            at = self.listed.entries[at].parent
        named = (
            h for s in (*subjects, *graph.nodes) for link in links for h in graph.links(s, link)
        )
        if (holder := next(named, None)) is None:
            path = ResourcePath(f"agency/{code}")
            return Holder(path, frozenset({folded_title(code)})) if code else None
        texts = [
            plain(value)
            for name in (v.NAME, v.LABEL, v.IDENTIFIER, _AGENCY_CODE)
            for value in graph.values(holder, name)
        ]
        texts += (
            graph.text(e, _TEXTUAL_VALUE) or "" for e in graph.links(holder, _OTHER_IDENTIFIER)
        )
        signs = {*map(folded_title, [code, *(texts or [iris.identifier_in(holder)])])} - {""}
        path = self.description.minter.path_of(holder)
        return Holder(self.listed.renaming.get(path, path), frozenset(signs))

    @cached_property
    def shared_titles(self) -> set[str]:
        """The titles of the units that it shares with other documents, such as a case's fonds."""
        graph, own = self.graph, {*map(self.subject, range(len(self.listed.entries)))}
        others = (s for s in graph.subjects(v.TYPE, v.RECORD_RESOURCE) if s not in own)
        return {
            folded_title(graph.text(s, v.TITLE) or graph.text(s, v.LABEL) or "") for s in others
        }
