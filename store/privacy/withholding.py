"""Works out what the public form of each document leaves out. docs/withholding.md has the rules.

Within one document, records are identified by their paths as read from the file. Across documents
they are identified by their paths in the register.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.privacy import (
    BELOW_WITHHELD,
    COPY_OF_WITHHELD,
    DESCRIBED_EARLIER,
    DESCRIBED_ELSEWHERE,
    NOT_PUBLISHED,
    WAITING,
    Parents,
    shared_with_withheld,
    spread,
)
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import (
    Dependencies,
    Reasons,
    dependencies_of,
)
from fondsgraph.store.catalogue.revisions import Renaming
from fondsgraph.store.identity import register
from fondsgraph.store.identity.register import RecordList
from fondsgraph.store.privacy import counterparts, restrictions

Fields = frozenset[tuple[ResourcePath, str]]
"""Pairs of a record and a predicate."""

SHOWN_ELSEWHERE = (DESCRIBED_ELSEWHERE.code, DESCRIBED_EARLIER.code)
"""A record that is left out for one of these reasons is no secret, so links to it stay."""


@dataclass(frozen=True, slots=True)
class Omissions:
    """What the public form of a revision leaves out.

    `hidden` resources are removed, with their parts and the links to them. `cut` are resources of
    other documents that must not be linked to. `fields` are removed from records that stay.
    `agents` and `renaming` remove nothing, but the public form depends on them too.
    """

    hidden: Mapping[ResourcePath, str]
    cut: frozenset[ResourcePath] = frozenset()
    fields: Fields = frozenset()
    agents: Collection[ResourcePath] = ()
    renaming: Renaming = field(default_factory=dict)


def stated_in(
    records: RecordList, dependencies: Dependencies, also: Reasons | None = None
) -> Reasons:
    """The records that a file marks as withheld or that are in `also`, with their descendants."""
    withheld = (also or {}) | dependencies.withheld
    if not withheld:
        return {}
    hidden = spread(withheld, _parents(records) + dependencies.parents, [])
    return {entry.path: hidden[entry.path] for entry in records.entries if entry.path in hidden}


def omissions_alone(records: RecordList, dependencies: Dependencies, linked: bool) -> Omissions:
    """What a document leaves out by its own marks, ignoring the rest of the store."""
    shared = shared_with_withheld(dependencies.exclusive, dependencies.owners)
    hidden = spread(shared | dependencies.withheld, dependencies.parents, dependencies.owners)
    if hidden and not linked:
        hidden |= stated_in(records, dependencies)
    return _omissions_in(records, dependencies, hidden)


def omissions_after(
    db: Database, touched: Collection[int]
) -> dict[int, tuple[int, Omissions] | None]:
    """The public revision and omissions of each document that a change to these may affect.

    None stands for a document that is not public.
    """
    query = "SELECT format, public_revision FROM documents WHERE id = ?"
    found: dict[int, tuple[int, Omissions] | None] = {}
    linked = set()
    for document in counterparts.documents_to_republish(db, touched):
        format_name, revision = db.execute(query, (document,)).fetchone()
        if format_named(format_name).linked:
            linked.add(format_name)
        else:
            found[document] = revision and (revision, nested_omissions(db, document, revision))
    for format_name in linked:
        state = LinkedRecords(db, format_name)
        state.seal()
        found |= state.omissions()
    return found


def omissions_ahead(db: Database, revision: int) -> Omissions:
    """What a revision would leave out if a steward published it now."""
    row = revisions.revision_row(db, revision)
    records, dependencies = register.record_list(db, revision), dependencies_of(db, revision)
    read_as = {path: read for read, path in records.renaming.items()}
    lasting = {
        read_as.get(each.path, each.path): each.reason
        for each in restrictions.on(db, records.paths)
        if not each.field and restrictions.outranks(db, each, revision)
    }
    is_published = row["public_revision"] == revision
    for each in counterparts.inherited(db, records.paths):
        if not each.field and not counterparts.yields_to_publish(db, each, is_published):
            lasting.setdefault(read_as.get(each.path, each.path), COPY_OF_WITHHELD.code)
    query = "SELECT 1 FROM sealed WHERE format = ? AND path = ?"
    for target in dependencies.targets:
        if db.execute(query, (row["format"], records.renaming.get(target, target))).fetchone():
            lasting[target] = NOT_PUBLISHED.code
    ahead = replace(dependencies, withheld=lasting | dependencies.withheld)
    return omissions_alone(records, ahead, format_named(row["format"]).linked)


def nested_omissions(db: Database, document: int, revision: int) -> Omissions:
    """The omissions of a document in a format whose files do not refer to each other."""
    records, dependencies = register.record_list(db, revision), dependencies_of(db, revision)
    hidden = dict(omissions_alone(records, dependencies, linked=False).hidden)
    restricted, fields = _closed(db, records.paths)
    shown_by = register.shown_mostly_by(db, document, records.paths)
    for entry, path in zip(records.entries, records.paths, strict=True):
        if entry.path in hidden:
            continue
        above = hidden.get(records.entries[entry.parent].path) if entry.parent >= 0 else None
        if above and above not in SHOWN_ELSEWHERE:
            hidden[entry.path] = BELOW_WITHHELD.code
        elif path in restricted:
            hidden[entry.path] = restricted[path]
        elif above or shown_by[path] != document:
            hidden[entry.path] = DESCRIBED_ELSEWHERE.code
    return _omissions_in(records, dependencies, hidden, fields)


class LinkedRecords:
    """What is withheld across all documents of a format whose files refer to each other.

    `hidden` has the reason for each withheld record. `in_force` has the marks and links that
    `hidden` is computed from. `awaited` maps a record to the parents or owners that it names and
    the store lacks.
    """

    def __init__(self, db: Database, format_name: str) -> None:
        self._db = db
        self._format = format_name
        query = "SELECT path, shown_by FROM records WHERE format = ?"
        self._shown_by: dict[ResourcePath, int | None] = dict(
            db.execute(query, (format_name,)).fetchall()
        )
        self._documents = db.execute(
            "SELECT id, current_revision, public_revision, removed OR held NOT NULL "
            "FROM documents WHERE format = ?",
            (format_name,),
        ).fetchall()
        self._public = {
            document: (revision, register.record_list(db, revision), dependencies_of(db, revision))
            for document, _, revision, _ in self._documents
            if revision is not None
        }
        self._shown = {
            path: document
            for document, (_, records, _) in self._public.items()
            for path in records.paths
            if self._shown_by[path] == document
        }
        restricted, self._fields = _closed(db, self._shown_by)
        self.in_force = Dependencies()
        self.awaited: dict[ResourcePath, list[ResourcePath]] = {}
        self._add_what_is_not_public()
        self.in_force.withheld |= restricted
        self._add_what_is_shown()
        shared = shared_with_withheld(self.in_force.exclusive, self.in_force.owners)
        self.in_force.withheld = shared | self.in_force.withheld
        self._add_what_waits()
        self.hidden = spread(self.in_force.withheld, self.in_force.parents, self.in_force.owners)

    def _add_what_is_not_public(self) -> None:
        db, in_force = self._db, self.in_force
        query = "SELECT path, owned FROM sealed WHERE format = ?"
        seals = db.execute(query, (self._format,)).fetchall()
        unpublished = [path for path, _ in seals]
        in_force.owners += [(path, None, path) for path, owned in seals if owned]
        self._owned_by_others = {path for path, owned in seals if owned}
        for document, current, public, set_aside in self._documents:
            if current != public and not set_aside:
                records = register.record_list(db, current)
                unpublished += records.paths
                # A record that only a draft describes is withheld, so adding its links can hide
                # more records but never show any.
                own = dependencies_of(db, current).renamed(records.renaming)
                owners = self._confined(document, own).owners
                in_force.owners += [link for link in owners if link[2] not in self._shown]
        in_force.withheld |= {p: NOT_PUBLISHED.code for p in unpublished if p not in self._shown}

    def _add_what_is_shown(self) -> None:
        in_force, shown = self.in_force, self._shown
        cut_off = {path for path, _ in self._fields}
        for document, (_, records, as_read) in self._public.items():
            own = self._confined(document, as_read.renamed(records.renaming))
            mine = {path for path in records.paths if shown.get(path) == document}
            in_force.withheld |= {
                path: why
                for path, why in own.withheld.items()
                if path in mine or path not in self._shown_by
            }
            in_force.parents += [link for link in own.parents if link[0] in mine]
            in_force.exclusive += own.exclusive
            in_force.owners += [
                # A link from a record with a withheld field does not make its target public.
                (owned, None if by in cut_off and owned != by else owner, by)
                for owned, owner, by in own.owners
                if by in mine
            ]

    def _confined(self, document: int, own: Dependencies) -> Dependencies:
        """A provider's file may refer to the store's own records, but neither hide nor show any."""
        provider = revisions.provider_of(self._db, document) if own.targets else None
        owners = register.providers_of(self._db, own.targets) if provider else {}
        foreign = {path for path, owner in owners.items() if owner != provider}
        return replace(
            own,
            owners=[link for link in own.owners if link[0] not in foreign],
            exclusive=[path for path in own.exclusive if path not in foreign],
        )

    def _add_what_waits(self) -> None:
        """Withhold each record whose parent or owner is missing, since that may be withheld."""
        in_force, known = self.in_force, self._shown_by
        released = set(map(tuple, self._db.execute("SELECT path, awaited FROM released")))
        for lower, upper in in_force.parents:
            if upper not in known and (lower, upper) not in released:
                self.awaited.setdefault(lower, []).append(upper)
        unknown: dict[ResourcePath, list[ResourcePath]] = {}
        has_others = set()
        for at, (owned, owner, by) in enumerate(in_force.owners):
            if owner and owner not in known and (owned, owner) not in released:
                unknown.setdefault(owned, []).append(owner)
                in_force.owners[at] = owned, None, by
            else:
                has_others.add(owned)
        self.awaited |= {path: owners for path, owners in unknown.items() if path not in has_others}
        in_force.withheld = dict.fromkeys(self.awaited, WAITING.code) | in_force.withheld

    def omissions(self) -> dict[int, tuple[int, Omissions] | None]:
        """The public revision and omissions of each document, or None if it is not public."""
        found: dict[int, tuple[int, Omissions] | None] = {row[0]: None for row in self._documents}
        for document, (revision, records, dependencies) in self._public.items():
            restated, renaming = register.borrowed(self._db, revision), records.renaming
            read = [
                *(e.path for e in records.entries),
                *dependencies.withheld,
                *dependencies.targets,
            ]
            hidden = {p: why for p in read if (why := self.hidden.get(renaming.get(p, p)))}
            for entry, path in zip(records.entries, records.paths, strict=True):
                if self._shown.get(path) != document:
                    reason = DESCRIBED_EARLIER if path in restated else DESCRIBED_ELSEWHERE
                    hidden.setdefault(entry.path, reason.code)
            found[document] = revision, _omissions_in(records, dependencies, hidden, self._fields)
        return found

    def seal(self) -> None:
        """Store what is withheld, so that deleting a marked record exposes nothing below it."""
        owned = self._owned_by_others | {p for p, _, by in self.in_force.owners if by != p}
        self._db.execute("DELETE FROM sealed WHERE format = ?", (self._format,))
        self._db.executemany(
            "INSERT INTO sealed VALUES (?, ?, ?)",
            ((self._format, path, path in owned) for path in self.hidden),
        )


def release(db: Database, revision: int) -> bool:
    """Stop a revision's records from waiting for missing parents and owners. True if any waited."""
    own = dependencies_of(db, revision).renamed(revisions.renaming_of(db, revision))
    links = [*own.parents, *((owned, owner) for owned, owner, _ in own.owners if owner)]
    known = register.shown_by(db, {upper for _, upper in links})
    unknown = set(own.targets) - known.keys()
    waiting = [link for link in links if link[1] in unknown]
    return db.executemany("INSERT OR IGNORE INTO released VALUES (?, ?)", waiting).rowcount > 0


def _closed(db: Database, paths: Collection[ResourcePath]) -> tuple[Reasons, Fields]:
    """The records and fields that are restricted, directly or as copies of a restricted record."""
    inherited, imposed = counterparts.inherited(db, paths), restrictions.on(db, paths)
    reasons = {each.path: COPY_OF_WITHHELD.code for each in inherited if not each.field}
    reasons |= {each.path: each.reason for each in reversed(imposed) if not each.field}
    fields = {(each.path, each.field) for each in inherited if each.field}
    return reasons, frozenset(fields | {(each.path, each.field) for each in imposed if each.field})


def _parents(records: RecordList) -> Parents[ResourcePath]:
    entries = records.entries
    return [(entry.path, entries[entry.parent].path) for entry in entries if entry.parent >= 0]


def _omissions_in(
    records: RecordList,
    dependencies: Dependencies,
    hidden: Mapping[ResourcePath, str],
    fields: Fields = frozenset(),
) -> Omissions:
    """The part of `hidden` (by paths as read) and `fields` (by register paths) in one document."""
    targets, renaming = set(dependencies.targets), records.renaming
    own = {entry.path for entry in records.entries}.union(dependencies.withheld) if hidden else ()
    read_as = dict(zip(records.paths, records.entries, strict=True)) if fields else {}
    own_fields = {(read_as[path].path, name) for path, name in fields if path in read_as}
    return Omissions(
        {path: why for path, why in hidden.items() if path in own and path not in targets},
        frozenset(targets.intersection(hidden)),
        frozenset(own_fields - {(path, name) for path, name, _ in dependencies.statements}),
        [renaming.get(agent, agent) for agent in dependencies.agents],
        renaming,
    )
