"""Finds a change's side effects: records opened or closed, and other people's drafts published.

It compares the committed store with the open transaction, so it works for any kind of change.
"""

import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from hashlib import sha256
from itertools import groupby

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, Term, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of, unpack
from fondsgraph.store.catalogue.database import Database, base_iri, current_state
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import restrictions

# These say how a file is arranged, and change with a record's neighbours.
_STRUCTURAL = frozenset(
    (v.TYPE, v.POSITION, v.SOURCE_POSITION, v.TOP_UNIT, v.DESCRIBED_IN, v.ORDERED_PROPERTY)
)
_WITH_STATUS = "SELECT r.path FROM json_each(?) JOIN resources r ON r.path = value WHERE status = ?"
_PUBLIC_IN = """SELECT path FROM records CROSS JOIN resources USING (path)
    WHERE shown_by = ? AND status = 'public' AND records.id <= ? ORDER BY records.id"""

_Values = set[tuple[Iri, Term]]
_Records = dict[ResourcePath, _Values]
_NOTHING: _Values = set()


@dataclass(frozen=True, slots=True)
class Affected:
    """A record and its document's name. If `values` are given, only these values are affected."""

    iri: str
    title: str
    identifier: str | None
    document: str
    values: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Draft:
    """The records that an account changed but did not publish. `actor` None is the command line."""

    actor: str | None
    records: tuple[Affected, ...]


@dataclass(frozen=True, slots=True)
class Effects:
    """What a change does that its author may not expect.

    `opened` are withheld or removed records that become public. `drafts` are other people's edits
    that get published too. `closed` are records of other documents that stop being public.
    """

    opened: tuple[Affected, ...] = ()
    drafts: tuple[Draft, ...] = ()
    closed: tuple[Affected, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.opened or self.drafts or self.closed)

    @property
    def fingerprint(self) -> str:
        """Equal for equal effects, so that a confirmation holds only for what was shown."""
        return sha256(ascii(self).encode()).hexdigest()


def effects_of(
    before: Database, after: Database, rights: Rights, own: Collection[int], actor: str | None
) -> Effects:
    """The effects of `actor`'s change to the `own` documents."""
    old, new = _State(before), _State(after)
    if not old.last_record:
        return Effects()
    query = "SELECT document FROM publications WHERE state > ?"
    republished = {row[0] for row in after.execute(query, (current_state(before)[0],))}
    changed = (republished | (old.published.keys() - new.published.keys())) & new.names.keys()
    # A sync names the documents that it removes, so their records are no side effect.
    own = {*own, *(row[0] for row in after.execute("SELECT id FROM documents WHERE removed"))}
    opened: dict[ResourcePath, Affected] = {}
    closed: list[Affected] = []
    for document in sorted(changed):
        shown = new.public_in(document, old.last_record)
        # Deleting a record is one way to hide it, so a record that returns is reported too.
        was_closed = {*old.closed_among(shown), *old.removed_among(shown)}
        opened |= {path: new.named(path) for path in shown if path in was_closed}
        opened |= _opened_fields(old, new, document)
        if document not in own:
            closed += _closed_in(old, new, document)
    drafts: dict[str | None, list[Affected]] = {}
    for document in sorted(changed):
        for author, record in _drafted(old, new, document, actor):
            drafts.setdefault(author, []).append(record)
    whole = {each.iri for each in opened.values() if not each.values}

    def visible(records: Iterable[Affected]) -> tuple[Affected, ...]:
        return tuple(each for each in dict.fromkeys(records) if rights.owns_all([each.document]))

    unnamed = {
        who: visible(e for e in found if e.iri not in whole) for who, found in drafts.items()
    }
    return Effects(
        visible(opened.values()),
        tuple(Draft(who, records) for who, records in unnamed.items() if records),
        visible(closed),
    )


def closed_among(db: Database, paths: Iterable[ResourcePath]) -> list[ResourcePath]:
    """The withheld records among `paths`. A record that is only new or gone does not count."""
    return _State(db).closed_among([*paths])


class _State:
    """The store before or after a change."""

    def __init__(self, db: Database) -> None:
        self.db = db
        self.minter = Minter(base_iri(db))
        self.last_record: int = db.execute("SELECT max(id) FROM records").fetchone()[0] or 0
        self.stated = lru_cache(4)(lambda rev: self._values(revisions.graph_of_revision(db, rev)))
        self.shown = lru_cache(2)(self._shown)

    @cached_property
    def names(self) -> dict[int, str]:
        return dict(self.db.execute("SELECT id, name FROM documents").fetchall())

    @cached_property
    def published(self) -> dict[int, int]:
        """The public revision of each document that has one."""
        query = "SELECT id, public_revision FROM documents WHERE public_revision NOT NULL"
        return dict(self.db.execute(query).fetchall())

    def public_in(self, document: int, last_record: int) -> list[ResourcePath]:
        return [row[0] for row in self.db.execute(_PUBLIC_IN, (document, last_record))]

    def public_among(self, paths: Iterable[ResourcePath]) -> set[ResourcePath]:
        return {row[0] for row in self.db.execute(_WITH_STATUS, (json.dumps([*paths]), "public"))}

    def removed_among(self, paths: list[ResourcePath]) -> set[ResourcePath]:
        return {row[0] for row in self.db.execute(_WITH_STATUS, (json.dumps(paths), "removed"))}

    def closed_among(self, paths: list[ResourcePath]) -> list[ResourcePath]:
        """A closed record has a restriction, or is left out of a public revision that has it."""
        hidden = set(paths) - self.public_among(paths)
        closed = {each.path for each in restrictions.on(self.db, hidden) if not each.field}
        for document in register.showing(self.db, hidden - closed) & self.published.keys():
            closed.update(register.record_list(self.db, self.published[document]).paths)
        return [path for path in paths if path in hidden and path in closed]

    def withheld_in(self, document: int) -> dict[str, int]:
        query = "SELECT withheld FROM publications WHERE document = ?"
        row = self.db.execute(query, (document,)).fetchone()
        return json.loads(row[0]) if row else {}

    def named(self, path: ResourcePath, values: Iterable[Term] = ()) -> Affected:
        """A record that is public in this state."""
        label, identifier, document = self.db.execute(
            "SELECT label, identifier, shown_by FROM resources JOIN records USING (path) "
            "WHERE path = ?",
            (path,),
        ).fetchone()
        texts = tuple(sorted({*map(self._text, values)}))
        iri = plain(self.minter.at(path))
        return Affected(iri, label or path, identifier, self.names.get(document, ""), texts)

    def _text(self, value: Term) -> str:
        if is_iri(value) and value.startswith(self.minter.prefix):
            query = "SELECT label FROM resources WHERE path = ?"
            row = self.db.execute(query, (self.minter.path_of(value),)).fetchone()
            if row and row[0]:
                return str(row[0])
        return plain(value)

    def fields_of(self, document: int, path: ResourcePath) -> tuple[_Values, _Values]:
        """The values of a public record that are shown, and those that are withheld."""
        stated = self.stated(self.published[document]).get(path, _NOTHING)
        shown = stated & self.shown(document).get(path, stated)
        return shown, stated - shown

    def _shown(self, document: int) -> _Records:
        query = "SELECT turtle FROM publications WHERE document = ?"
        (turtle,) = self.db.execute(query, (document,)).fetchone()
        return self._values(graph_of(unpack(turtle).decode()))

    def _values(self, graph: Graph) -> _Records:
        """What each resource and its parts say. Links to other records are left out."""
        own, shared = self.minter.prefix, self.minter.shared_prefixes()
        found: _Records = {}
        for subject, node in graph.nodes.items():
            if subject.startswith(own):
                found.setdefault(self.minter.path_of(iris.whole(subject)), set()).update(
                    (predicate, value)
                    for predicate, values in node.items()
                    if predicate not in _STRUCTURAL
                    for value in values
                    if predicate == v.PARENT
                    or not value.startswith(own)
                    or (value.startswith(shared) and "#" not in value)
                )
        return found


def _opened_fields(old: _State, new: _State, document: int) -> dict[ResourcePath, Affected]:
    """The public records that now show a formerly withheld value, or its replacement."""
    if not old.withheld_in(document):
        return {}
    paths = old.public_in(document, old.last_record)
    partial = [path for path in paths if old.fields_of(document, path)[1]]
    shown_by = register.shown_by(new.db, new.public_among(partial))
    found = {}
    for path in sorted(filter(shown_by.get, partial), key=lambda path: shown_by[path] or 0):
        was_shown, was_hidden = old.fields_of(document, path)
        shown, hidden = new.fields_of(shown_by[path] or 0, path)
        freed = {predicate for predicate, _ in was_hidden - hidden}
        # A predicate that gained a withheld value was reworded, not opened.
        freed -= {predicate for predicate, _ in hidden - was_hidden}
        # An internal note changes its predicate when it is opened, so compare the text too.
        secrets = {value for _, value in was_hidden}
        values = [
            value
            for predicate, value in shown - was_shown
            if predicate != v.PARENT and (predicate in freed or value in secrets)
        ]
        if values:
            found[path] = new.named(path, values)
    return found


def _closed_in(old: _State, new: _State, document: int) -> Iterator[Affected]:
    """The records and the fields that the public no longer sees of a document."""
    paths = old.public_in(document, old.last_record)
    still = new.public_among(paths)
    yield from (old.named(path) for path in paths if path not in still)
    is_same_revision = old.published.get(document) == new.published.get(document)
    if is_same_revision and old.withheld_in(document) != new.withheld_in(document):
        for path in new.public_in(document, old.last_record):
            lost = old.fields_of(document, path)[0] & new.fields_of(document, path)[1]
            if path in paths and (values := [value for p, value in lost if p != v.PARENT]):
                yield old.named(path, values)


def _drafted(
    old: _State, new: _State, document: int, actor: str | None
) -> Iterator[tuple[str | None, Affected]]:
    """The records in which another account's draft edits get published, each with that account."""
    final = new.published.get(document)
    if final in (None, old.published.get(document)):
        return
    query = "SELECT max(revision) FROM events WHERE document = ? AND action = 'publish'"
    last_public = old.db.execute(query, (document,)).fetchone()[0] or 0
    query = "SELECT id, number, actor FROM revisions WHERE document = ? AND number >= ? ORDER BY id"
    rows = old.db.execute(query, (document, last_public)).fetchall()
    previous = base = next((row["id"] for row in rows if row["number"] == last_public), None)
    unpublished = (row for row in rows if row["number"] > last_public)
    for author, run in groupby(unpublished, lambda row: row["actor"]):
        draft = [*run][-1]["id"]
        if author != actor:
            graphs = (new.stated(each) if each else {} for each in (previous, draft, base, final))
            altered = [*_changes_kept(*graphs)]
            shown, was_shown = new.public_among(altered), old.public_among(altered)
            for path in filter(register.shown_by(new.db, altered).__contains__, altered):
                if path in shown or path in was_shown:
                    yield author, (new if path in shown else old).named(path)
        previous = draft


def _changes_kept(
    previous: _Records, draft: _Records, public: _Records, final: _Records
) -> Iterator[ResourcePath]:
    """The records whose edit from `previous` to `draft` also shows from `public` to `final`."""
    for path in draft | previous:
        before, after, old, new = (e.get(path, _NOTHING) for e in (previous, draft, public, final))
        is_dropped_later = path in draft and path not in final
        if (after - before) & (new - old) or (
            (before - after) & (old - new) and not is_dropped_later
        ):
            yield path
