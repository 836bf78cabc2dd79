"""Pairs of records in copies and translations, and the restrictions that pass between them.

Only the pairs are stored. Inherited restrictions are worked out each time, so a copy opens as soon
as its original does.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from fondsgraph.model.graph import reached_from
from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.privacy.restrictions import Restriction

_Originals = dict[ResourcePath, ResourcePath]

_AMONG = "IN (SELECT value FROM json_each(?))"
_PAIRINGS = f"""
    SELECT id, is_guess, holders, side, path FROM pairings JOIN counterparts ON pairing = id
    WHERE id IN (SELECT pairing FROM counterparts WHERE path {_AMONG}) ORDER BY id, path
"""
_DOCUMENTS = f"""
    SELECT path, coalesce(shown_by, document), format, revision
    FROM records JOIN revisions ON revisions.id = revision WHERE path {_AMONG}
"""
_PAIRED = f"""
    SELECT path FROM records JOIN counterparts USING (path) WHERE shown_by {_AMONG}
    UNION SELECT path FROM restrictions JOIN counterparts USING (path) WHERE source {_AMONG}
"""


class Pairing(NamedTuple):
    """Records of two documents: any of `ours` may be any of `theirs`. Usually each side has one.

    `is_guess` means that no title, code or year confirms the pairing. `holders` are the two
    institutions, if the documents name different ones.
    """

    ours: tuple[ResourcePath, ...]
    theirs: tuple[ResourcePath, ...]
    is_guess: bool = False
    holders: tuple[ResourcePath, ...] = ()


class Inherited(NamedTuple):
    """A record, or one `field` of it, that is withheld because it repeats the `original`.

    `source`, `stated` and `revision` come from the restriction on the original.
    """

    path: ResourcePath
    original: ResourcePath
    is_guess: bool
    field: str
    source: int
    stated: bool
    revision: int


def pairings_of(db: Database, paths: Iterable[str]) -> dict[int, Pairing]:
    """The pairings that these records are in, by their ids."""
    if not has_copies(db):
        return {}
    found: dict[int, tuple[list[ResourcePath], list[ResourcePath], bool, str | None]] = {}
    for id_, is_guess, holders, side, path in db.execute(_PAIRINGS, (json.dumps([*paths]),)):
        ours, theirs, *_ = found.setdefault(id_, ([], [], bool(is_guess), holders))
        (theirs if side else ours).append(path)
    return {
        id_: Pairing((*ours,), (*theirs,), is_guess, (*json.loads(holders or "[]"),))
        for id_, (ours, theirs, is_guess, holders) in found.items()
    }


def replace(db: Database, outdated: Collection[int], pairings: Iterable[Pairing]) -> None:
    """Store pairings in place of those with the `outdated` ids."""
    db.executemany("DELETE FROM counterparts WHERE pairing = ?", ((id_,) for id_ in outdated))
    db.executemany("DELETE FROM pairings WHERE id = ?", ((id_,) for id_ in outdated))
    for each in pairings:
        values = each.is_guess, json.dumps(each.holders) if each.holders else None
        id_ = db.execute("INSERT INTO pairings VALUES (NULL, ?, ?)", values).lastrowid
        rows = ((id_, side, path) for side, paths in enumerate(each[:2]) for path in paths)
        db.executemany("INSERT INTO counterparts VALUES (?, ?, ?)", rows)


def end_repeated_fields(db: Database, document: int) -> None:
    """Open the repeated fields that this document's newly published correction has cleared."""
    query = "SELECT id FROM revisions WHERE document = ?"
    db.execute(f"DELETE FROM repeated_fields WHERE ended_by IN ({query})", (document,))


def has_copies(db: Database) -> bool:
    """Whether the store has any copy or translation. Most stores have none."""
    return bool(db.execute("SELECT 1 FROM pairings").fetchone())


def documents_to_republish(db: Database, touched: Collection[int]) -> set[int]:
    """These documents, and all whose inherited restrictions a change to them may alter."""
    if not has_copies(db):
        return {*touched}
    # In a linked format, a record's parent may be in any other document of that format.
    formats = {revisions.format_of(db, document) for document in touched}
    linked = json.dumps([name for name in formats if format_named(name).linked])
    rows = db.execute(f"SELECT id FROM documents WHERE format {_AMONG}", (linked,))
    return {*touched} | with_copies(db, [*touched, *(row[0] for row in rows)], of_any_holder=True)


def with_copies(db: Database, documents: Collection[int], of_any_holder: bool = False) -> set[int]:
    """The documents that show these documents' paired records, or copies of those records."""
    ids = json.dumps([*documents])
    paths = [row[0] for row in db.execute(_PAIRED, (ids, ids))]
    return register.showing(db, Family(db, paths, of_any_holder).paths)


def with_two_holders(db: Database) -> set[int]:
    """The documents with copies under another holder, which merging agents may affect."""
    query = "SELECT path FROM pairings JOIN counterparts ON pairing = id WHERE holders NOT NULL"
    return register.showing(db, (row[0] for row in db.execute(query)))


def inherited(db: Database, paths: Collection[ResourcePath]) -> list[Inherited]:
    """What these records are closed for in their copies and translations, and theirs."""
    if not has_copies(db):
        return []
    wanted = {*paths}
    return [each for each in Family(db, wanted).inherited() if each.path in wanted]


def yields_to_publish(db: Database, each: Inherited, is_published: bool) -> bool:
    """Whether a steward who publishes the copy overrules this inherited restriction.

    A mark in a stored file cannot be overruled, unless the pairing is a guess and the copy is
    already published. Publishing a draft is routine, and says nothing about the guess.
    """
    query = (
        "SELECT 1 FROM documents WHERE id = ?1 AND NOT removed "
        "AND ?2 IN (current_revision, public_revision)"
    )
    is_marked = each.stated and db.execute(query, (each.source, each.revision)).fetchone()
    return not is_marked or (each.is_guess and is_published)


def overrule(db: Database, document: int, paths: Collection[ResourcePath]) -> bool:
    """Overrule the inherited restrictions that yield to `publish`. Returns whether any did."""
    if not has_copies(db):
        return False
    family, wanted = Family(db, paths), {*paths}
    is_published = revisions.document_info(db, document).state == "published"
    reaching = [each for each in family.inherited() if each.path in wanted]
    yielding = [each for each in reaching if yields_to_publish(db, each, is_published)]
    lasting = {(each.original, each.field) for each in {*reaching}.difference(yielding)}
    # `inherited` names only the first of several possible originals, so overrule every restriction
    # of the same kind.
    kinds = {(each.field, each.source, each.stated, each.revision) for each in yielding}
    db.executemany(
        "INSERT OR IGNORE INTO overruled VALUES (?, ?, ?, ?, ?, ?)",
        (
            (*each[:5], document)
            for _, each in (*family.origins, *family.repeated_fields)
            if each[1:5] in kinds and each[:2] not in lasting
        ),
    )
    return bool(yielding)


class Family:
    """Some records and everything paired with them, directly or through other copies.

    Pairings between two holders are left out unless `of_any_holder`, since one institution must not
    withhold another's records.
    """

    def __init__(
        self, db: Database, paths: Iterable[ResourcePath], of_any_holder: bool = False
    ) -> None:
        self._db = db
        self._pairings: dict[int, Pairing] = {}
        self._sides: dict[ResourcePath, list[tuple[int, int]]] = {}
        pending = {*paths}
        while pending:
            found, pending = pairings_of(db, pending), set()
            for id_, each in found.items():
                if id_ not in self._pairings and (of_any_holder or self.has_one_holder(each)):
                    self._pairings[id_] = each
                    for side, members in enumerate(each[:2]):
                        pending.update(path for path in members if path not in self._sides)
                        for path in members:
                            self._sides.setdefault(path, []).append((id_, side))
        self.paths = self._sides.keys()

    def has_one_holder(self, pairing: Pairing) -> bool:
        """Whether its documents name one institution, or a steward has said that they do."""
        if not pairing.holders:
            return True
        one, other = map(self._agents.kept, pairing.holders)
        return other in reached_from([one], lambda holder: self._said_to_be_same.get(holder, ()))

    @cached_property
    def _agents(self) -> Agents:
        return Agents(self._db)

    @cached_property
    def _said_to_be_same(self) -> dict[ResourcePath, list[ResourcePath]]:
        found: dict[ResourcePath, list[ResourcePath]] = {}
        for pair in (*statements.pairs(self._db, "merged"), *revisions.same_agents(self._db)):
            one, other = (self._agents.kept(ResourcePath(path)) for path in pair)
            found.setdefault(one, []).append(other)
            found.setdefault(other, []).append(one)
        return found

    @cached_property
    def _rows(self) -> dict[ResourcePath, tuple[int, str, int]]:
        """The document, format and latest revision of each record."""
        rows = self._db.execute(_DOCUMENTS, (json.dumps([*self.paths]),))
        return {path: (document, name, revision) for path, document, name, revision in rows}

    @cached_property
    def origins(self) -> list[tuple[ResourcePath, Restriction]]:
        """The records that are closed in their own right, each with the restriction on it.

        In a linked format, that may be the restriction on a record above it.
        """
        found = [(each.path, each) for each in restrictions.on(self._db, self.paths)]
        above = self._records_above()
        for each in restrictions.on(self._db, above):
            found += [(path, each) for path in above[each.path] if not each.field]
        return found

    @cached_property
    def repeated_fields(self) -> list[tuple[ResourcePath, Restriction]]:
        """The records that repeat an internal text, each with the restriction on that text."""
        query = f"""SELECT path, f.original, field, document, revision FROM repeated_fields f
            JOIN revisions ON revisions.id = revision WHERE path {_AMONG} ORDER BY 1, 2, 3"""
        rows = self._db.execute(query, (json.dumps([*self.paths]),))
        return [
            (path, Restriction(original, field, source, True, revision, ""))
            for path, original, field, source, revision in rows
            if any(
                (id_, 1 - side) in self._sides.get(original, ()) for id_, side in self._sides[path]
            )
        ]

    def _records_above(self) -> dict[ResourcePath, list[ResourcePath]]:
        """Map each ancestor of the family's linked-format records to the records below it."""
        db, found = self._db, dict[ResourcePath, list[ResourcePath]]()

        @cache
        def parents_in(revision: int) -> dict[ResourcePath, list[ResourcePath]]:
            own = dependencies_of(db, revision).renamed(revisions.renaming_of(db, revision))
            parents: dict[ResourcePath, list[ResourcePath]] = {}
            for lower, upper in own.parents:
                parents.setdefault(lower, []).append(upper)
            return parents

        @cache
        def parents(path: ResourcePath) -> Sequence[ResourcePath]:
            row = register.find(db, path)
            return parents_in(row["revision"]).get(path, ()) if row else ()

        for path, (_, name, _) in self._rows.items():
            chain = reached_from([path], parents) if format_named(name).linked else []
            for upper in chain[1:]:
                found.setdefault(upper, []).append(path)
        return found

    def inherited(self) -> Iterator[Inherited]:
        """Each record that a restriction reaches, once for each document that withholds it."""
        for (kind, barred), start in self._grouped(self.origins).items():
            sure = self._reached(start, barred, by_guess=False)
            for path, original in self._reached(sure, barred, by_guess=True).items():
                if path not in start:
                    yield Inherited(path, original, path not in sure, *kind)
        for (kind, barred), start in self._grouped(self.repeated_fields).items():
            start = {path: was for path, was in start.items() if self._rows[path][0] not in barred}
            for path, original in self._reached(start, barred, by_guess=False).items():
                yield Inherited(path, original, True, *kind)

    def _grouped(
        self, origins: list[tuple[ResourcePath, Restriction]]
    ) -> dict[tuple[tuple[str, int, bool, int], frozenset[int]], _Originals]:
        """Group the origins by kind of restriction, and by the documents that it must not reach."""
        overruled: dict[tuple[object, ...], set[int]] = {}
        query = f"SELECT * FROM overruled WHERE path {_AMONG}"
        for row in self._db.execute(query, (json.dumps([each.path for _, each in origins]),)):
            overruled.setdefault(row[:5], set()).add(row["document"])

        @cache
        def outside(provider: int) -> frozenset[int]:
            documents = {row[0] for row in self._rows.values()}
            return frozenset(e for e in documents if revisions.provider_of(self._db, e) != provider)

        groups: dict[tuple[tuple[str, int, bool, int], frozenset[int]], _Originals] = {}
        for path, each in origins:
            # A restriction must not return to its own document through a copy, or it could never be
            # lifted.
            homes = (self._rows[p][0] for p in (each.path, each.resembles) if p in self._rows)
            barred = frozenset({each.source, *homes, *overruled.get(each[:5], ())})
            if provider := restrictions.confined_to(self._db, each):
                barred |= outside(provider)
            kind = each.field, each.source, bool(each.stated), each.revision
            groups.setdefault((kind, barred), {}).setdefault(path, each.path)
        return groups

    def _reached(self, start: _Originals, barred: Collection[int], by_guess: bool) -> _Originals:
        reached, pending, crossed = dict(start), [*start], set[tuple[int, int]]()
        for path in pending:
            for id_, side in self._sides[path]:
                each = self._pairings[id_]
                if (id_, side) not in crossed and (by_guess or not each.is_guess):
                    crossed.add((id_, side))
                    for other in each.ours if side else each.theirs:
                        if other not in reached and self._rows[other][0] not in barred:
                            reached[other] = reached[path]
                            pending.append(other)
        return reached
