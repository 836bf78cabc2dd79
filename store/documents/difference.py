"""Finds what a revision did to each record. Records are identified by their register paths."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, Term
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Batch, Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Record, list_records
from fondsgraph.store.identity.rearrangement import moved

Kind = Literal["added", "changed", "renumbered", "moved", "reordered", "left", "gone", "other"]
"""What happened to a record.

`left` means that it moved to another document. `other` covers what an import does not count:
changes to agents, terms, the document's header, or the order of a record's values.
"""

_COUNTED_AS = {"renumbered": "changed", "reordered": "moved", "left": "moved"}
# These change when a record's neighbours do, even if nobody edited the record.
_INCIDENTAL = (v.POSITION, v.SOURCE_POSITION, v.TOP_UNIT, v.DESCRIBED_IN)

_Statements = dict[Iri, set[tuple[Iri, Iri, Term]]]
_Earlier = dict[ResourcePath, tuple[int, Record]]
"""The earlier form of each record, with the id of the revision that it is from."""


@dataclass(frozen=True, slots=True)
class RecordChange:
    """A changed record, with the graphs that describe it before and after.

    `numbers` are its old and new identifiers, if they differ. `taker` names the document that it
    moved to.
    """

    kind: Kind
    iri: Iri
    old: Graph | None
    new: Graph | None
    numbers: tuple[str, str] | None = None
    taker: str | None = None


@dataclass(frozen=True, slots=True)
class Comparison:
    """The changes: the new revision's records in order, then the missing records, then the rest.

    `compared` lists each earlier revision that was read, as a document name and a revision number.
    """

    changes: list[RecordChange]
    compared: list[tuple[str, int]]

    @property
    def units(self) -> Counter[str]:
        """How many records are `added`, `changed`, `moved` and `gone`, as an import counts."""
        kinds = (change.kind for change in self.changes if change.kind != "other")
        return Counter(_COUNTED_AS.get(kind, kind) for kind in kinds)


def records_in(graph: Graph, minter: Minter) -> list[Iri]:
    """The records that a document describes, in source order.

    Parts of records are left out, as are agents and terms that are only mentioned.
    """
    shared = minter.shared_prefixes()
    return [
        subject
        for subject, node in graph.nodes.items()
        if "#" not in subject
        and node.keys() - {v.TYPE, v.XML_NAMESPACE}
        and (not subject.startswith(shared) or v.RECORD_RESOURCE in node.get(v.TYPE, ()))
    ]


def compare(db: Database, rights: Rights, revision: int, since: int | None = None) -> Comparison:
    """What changed from revision `since` to `revision` (both ids). A held revision has no changes.

    Without `since`, each record is compared with its previous description in any document that
    `rights` allow.
    """
    return _Comparer(db, rights, revision).run(since)


class _Comparer:
    def __init__(self, db: Database, rights: Rights, revision: int) -> None:
        self._db = db
        self._rights = rights
        self._holdings = Holdings(db, Batch())
        self._description = cache(self._read)
        self._graph = cache(lambda revision: revisions.graph_of_revision(db, revision))
        self._statements = cache(lambda revision: _statements(self._graph(revision)))
        self._new = self._description(revision)

    def run(self, since: int | None) -> Comparison:
        if self._new.is_held:
            return Comparison([], [])
        base = self._revision_before() if since is None else since
        if base is not None and self._description(base).is_held:
            base = None
        if since is None:
            earlier = self._last_described(base)
        else:
            earlier = {r.path: (base, r) for r in self._description(base).records} if base else {}
        read = {revision for revision, _ in earlier.values()} | ({base} if base else set())
        changes = [*self._of_records(earlier), *self._lacking(earlier)]
        changes += self._of_the_rest(base, read)
        rows = (revisions.revision_row(self._db, revision) for revision in sorted(read))
        return Comparison(changes, [(row["name"], row["number"]) for row in rows])

    def _read(self, revision: int) -> RevisionRecords:
        found = self._holdings.at(revision)
        if found.listed.entries:
            return found
        # A superseded revision from before the register has no list of its records.
        read = revisions.load_document(self._db, revision, as_read=True)
        return replace(found, listed=list_records(read.graph, read.iri, found.format, found.minter))

    def _revision_before(self) -> int | None:
        number = revisions.revision_row(self._db, self._new.revision)["number"] - 1
        return revisions.find_revision(self._db, self._new.document, number) if number else None

    def _last_described(self, base: int | None) -> _Earlier:
        """The previous description of each hierarchy in the new revision.

        Includes the hierarchies of `base` that no other document has taken over.
        """
        query = "SELECT max(revision) FROM claims WHERE path = ? AND revision < ? AND NOT borrowed"
        new, own = self._new, self._description(base).top_by_path if base else {}
        earlier: _Earlier = {}
        for path in {**own, **new.top_by_path}:
            (last,) = self._db.execute(query, (path, new.revision)).fetchone()
            if last and not self._rights.owns_revision(last):
                last = new.revision if path in new.top_by_path else None
            last = last or (base if path in own else None)
            if last and (last == base or path in new.top_by_path):
                top = self._description(last).by_path[path]
                for record in [top] if new.format.linked else top.hierarchy():
                    earlier[record.path] = last, record
        latest = register.latest_revisions(self._db, earlier)
        return {
            path: (last, record)
            for path, (last, record) in earlier.items()
            if record.top or not last < latest.get(path, 0) < new.revision
        }

    def _of_records(self, earlier: _Earlier) -> Iterator[RecordChange]:
        new, graph = self._new, self._graph(self._new.revision)
        matches = {r: earlier[r.path][1] for r in new.records if r.path in earlier}
        shifted = moved(matches, new.records)
        for record in new.records:
            iri = new.minter.at(record.path)
            if record not in matches:
                yield RecordChange("added", iri, None, graph)
                continue
            revision, was = earlier[record.path]
            old = self._graph(revision)
            before, after = _number(old, iri, was), _number(graph, iri, record)
            numbers = (before, after) if before and after and before != after else None
            kind: Kind
            if record in shifted:
                kind = "reordered" if _path_above(record) == _path_above(was) else "moved"
            elif record.content != was.content:
                kind = "renumbered" if numbers else "changed"
            elif self._statements(revision).get(iri) != self._statements(new.revision).get(iri):
                kind = "other"
            else:
                continue
            yield RecordChange(kind, iri, old, graph, numbers)

    def _of_the_rest(self, base: int | None, read: set[int]) -> Iterator[RecordChange]:
        """The changes to resources outside the register, such as an agent or a cited fonds."""
        new, graph = self._new, self._graph(self._new.revision)
        for iri in self._cited(new.revision):
            if not any(iri in self._graph(revision).nodes for revision in read):
                yield RecordChange("other", iri, None, graph)
        if base is None:
            return
        before, records = self._statements(base), {*map(new.minter.at, new.by_path)}
        for iri, stated in self._statements(new.revision).items():
            if iri not in records and before.get(iri, stated) != stated:
                yield RecordChange("other", iri, self._graph(base), graph)
        for iri in self._cited(base):
            if iri not in graph.nodes:
                yield RecordChange("other", iri, self._graph(base), None)

    def _cited(self, revision: int) -> list[Iri]:
        minter, registered = self._new.minter, self._description(revision).by_path
        shown = records_in(self._graph(revision), minter)
        return [iri for iri in shown if minter.path_of(iri) not in registered]

    def _lacking(self, earlier: _Earlier) -> Iterator[RecordChange]:
        for path, (revision, _) in earlier.items():
            if path not in self._new.by_path:
                iri, taker = self._new.minter.at(path), self._taker(path)
                kind: Kind = "left" if taker else "gone"
                yield RecordChange(kind, iri, self._graph(revision), None, taker=taker)

    def _taker(self, path: ResourcePath) -> str | None:
        row = register.find(self._db, path)
        if row is None or row["dropped"] or self._rights.is_foreign(path):
            return None
        latest = revisions.revision_row(self._db, row["revision"])
        return None if latest["document"] == self._new.document else str(latest["name"])


def _statements(graph: Graph) -> _Statements:
    """The triples of each resource, with those of its parts."""
    found: _Statements = {}
    for subject, node in graph.nodes.items():
        whole = iris.whole(subject)
        found.setdefault(whole, set()).update(
            (subject, predicate, value)
            for predicate, values in node.items()
            if subject != whole or predicate not in _INCIDENTAL
            for value in values
        )
    return found


def _number(graph: Graph, iri: Iri, record: Record) -> str | None:
    """A record's identifier without its parent's prefix: "3" for "HR-DAZG-5/3"."""
    identifier = graph.text(iri, v.IDENTIFIER)
    head = identifier and identifier.removesuffix(record.key)
    return record.key if head and head != identifier and not head[-1].isalnum() else identifier


def _path_above(record: Record) -> ResourcePath | None:
    return record.parent.path if record.parent else None
