"""The register: every record that the store has held, and which document supplies it.

A record's path in the register is its permanent IRI. It can differ from the path as read, which is
minted from the identifiers in a file. A record's clue is a digest of its title and first year, and
is used to find possible matches.
"""

import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from itertools import filterfalse, starmap
from sqlite3 import Row
from typing import NamedTuple

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import pack_json, unpack_json
from fondsgraph.store.catalogue.database import Database, insert_rows, setting
from fondsgraph.store.catalogue.revisions import Renaming

HELD = "held/"
"""The path prefix of a held document's records, so that they use up no real IRI."""

_ENTERED = "records (path, format, top, revision, shown_by, title, clue, key, holder, sample)"
_RENEW = """
    UPDATE records SET revision = ?4, title = ?6, clue = ?7, key = ?8, holder = ?9, sample = ?10,
        dropped = 0, merged_into = NULL
    WHERE path = ?1
"""
_BORROWER = """
    SELECT d.id FROM claims c JOIN revisions r ON r.id = c.revision
    JOIN documents d ON d.id = r.document AND d.public_revision = r.id
    WHERE c.path = ? AND c.borrowed AND d.id != ? LIMIT 1
"""


class Entry(NamedTuple):
    """A record as read from its file. `parent` is an index into the same list, or -1.

    `title` is a digest of the folded title, and `clue` a digest of that title and the first year.
    """

    path: ResourcePath
    parent: int
    title: int
    clue: int
    source_key: str = ""


class Top(NamedTuple):
    """A top record: a fonds, a case, a list, or any entity of a linked format."""

    at: int
    key: str
    label: str
    is_unit: bool
    holder: str
    holder_name: str
    language: str
    publisher: str = ""


@dataclass
class RecordList:
    """The records of a revision, each parent before its children."""

    entries: list[Entry]
    tops: list[Top]
    renaming: Renaming = field(default_factory=dict)

    @cached_property
    def paths(self) -> list[ResourcePath]:
        """The path of each record in the register."""
        read = [entry.path for entry in self.entries]
        return [self.renaming.get(path, path) for path in read] if self.renaming else read

    @cached_property
    def top_at(self) -> list[int]:
        """The index of each record's top record."""
        tops, found = {top.at for top in self.tops}, list[int]()
        for at, entry in enumerate(self.entries):
            found.append(at if at in tops else found[entry.parent])
        return found

    @cached_property
    def samples(self) -> dict[int, int]:
        """The smallest clue below each top record: a fingerprint that most corrections keep."""
        least: dict[int, int] = {}
        for at, (top, entry) in enumerate(zip(self.top_at, self.entries, strict=True)):
            if at != top and entry.clue < least.get(top, 2**63):
                least[top] = entry.clue
        return least

    def packed(self) -> bytes:
        """The list as the catalogue stores it, without the renaming."""
        return pack_json([self.entries, self.tops])

    @classmethod
    def unpacked(cls, packed: bytes, renaming: Renaming | None = None) -> "RecordList":
        """The inverse of `packed`."""
        entries, tops = unpack_json(packed) if packed else ([], [])
        return cls([*starmap(Entry, entries)], [Top(*top) for top in tops], renaming or {})


def record_list(db: Database, revision: int) -> RecordList:
    """The records of a stored revision."""
    packed = revisions.content(db, revision, "records")
    return RecordList.unpacked(packed, revisions.renaming_of(db, revision))


def find(db: Database, path: str) -> Row | None:
    """The register's row for a record."""
    row: Row | None = db.execute("SELECT * FROM records WHERE path = ?", (path,)).fetchone()
    return row


def shown_by(db: Database, paths: Iterable[str]) -> dict[ResourcePath, int | None]:
    """The document that supplies each record's description. Unknown paths are left out."""
    query = "SELECT r.path, shown_by FROM json_each(?) JOIN records r ON r.path = value"
    return dict(db.execute(query, (json.dumps([*paths]),)).fetchall())


def shown_mostly_by(
    db: Database, document: int, paths: Iterable[ResourcePath]
) -> dict[ResourcePath, int | None]:
    """As `shown_by`, but quicker where this document supplies most of them."""
    return _shown_beside(db, document, set(shown_in(db, document)), [*paths])


def _shown_beside(
    db: Database, document: int, own: Collection[ResourcePath], paths: list[ResourcePath]
) -> dict[ResourcePath, int | None]:
    found = shown_by(db, filterfalse(own.__contains__, paths))
    return dict.fromkeys(filter(own.__contains__, paths), document) | found


def latest_revisions(db: Database, paths: Iterable[str]) -> dict[ResourcePath, int]:
    """The latest revision that describes each of these records."""
    query = "SELECT r.path, revision FROM json_each(?) JOIN records r ON r.path = value"
    return dict(db.execute(query, (json.dumps([*paths]),)).fetchall())


def providers_of(db: Database, paths: Iterable[str]) -> dict[ResourcePath, int | None]:
    """The provider of each record, or None for the store's own. Unknown paths are left out."""
    query = """SELECT r.path, provider FROM json_each(?) JOIN records r ON r.path = value
        JOIN revisions v ON v.id = r.revision JOIN documents d ON d.id = v.document"""
    return dict(db.execute(query, (json.dumps([*paths]),)).fetchall())


def with_clue(db: Database, clue: int, most: int) -> list[ResourcePath]:
    """The paths of the oldest `most` records with this clue."""
    query = "SELECT path FROM records WHERE clue = ? ORDER BY id LIMIT ?"
    return [row[0] for row in db.execute(query, (clue, most))]


def live_tops(db: Database, format_name: str, below: ResourcePath) -> list[Row]:
    """The `path` as read, the `holder` and the `document` of the top records right below a path.

    They are those that a latest or a public revision has.
    """
    query = """SELECT substr(key, length(?1) + 2) AS path, holder, d.name AS document
        FROM records r JOIN revisions v ON v.id = r.revision JOIN documents d ON d.id = v.document
        WHERE key > ?2 || '/' AND key < ?2 || '0' AND NOT instr(substr(key, length(?2) + 2), '/')
            AND (NOT dropped OR shown_by NOT NULL) AND NOT removed AND held IS NULL"""
    return db.execute(query, (format_name, f"{format_name} {below}")).fetchall()


def showing(db: Database, paths: Iterable[str]) -> set[int]:
    """The documents that supply the descriptions of these records."""
    return {document for document in shown_by(db, paths).values() if document}


def borrowed(db: Database, revision: int) -> set[ResourcePath]:
    """The top records, such as institutions, that a revision only repeats from another document."""
    query = "SELECT path FROM claims WHERE revision = ? AND borrowed"
    return {row[0] for row in db.execute(query, (revision,))}


def enter(db: Database, revision: int, records: RecordList, restated: Collection[str] = ()) -> None:
    """Enter a revision's records in the register. Those in `restated` are noted as borrowed."""
    row, paths = revisions.revision_row(db, revision), records.paths
    format_name, document = row["format"], row["document"]
    rows = [
        (path, format_name, paths[top], revision, document, *clues)
        for path, top, clues in zip(
            paths, records.top_at, _clues(format_name, records), strict=True
        )
        if path not in restated
    ]
    if insert_rows(db, _ENTERED, rows, "ON CONFLICT (path) DO NOTHING") < len(rows):
        db.executemany(_RENEW, rows)
    _renew_restricted(db, paths)
    db.executemany(
        "REPLACE INTO claims VALUES (?, ?, ?)",
        ((revision, paths[top.at], paths[top.at] in restated) for top in records.tops),
    )


def renew_clues(db: Database, revision: int, records: RecordList) -> None:
    """Update the titles, clues and keys of a revision's records after its file was re-read."""
    clues = _clues(revisions.revision_row(db, revision)["format"], records)
    db.executemany(
        "UPDATE records SET title = ?, clue = ?, key = ?, holder = ?, sample = ? "
        "WHERE path = ? AND revision = ?",
        ((*each, path, revision) for each, path in zip(clues, records.paths, strict=True)),
    )
    _renew_restricted(db, records.paths)


def _clues(format_name: str, records: RecordList) -> Iterator[tuple[object, ...]]:
    """The title, clue, key, holder and sample of each record."""
    of_top = {
        top.at: (f"{format_name} {top.key}", top.holder, records.samples.get(top.at))
        for top in records.tops
    }
    lower = (None, None, None)
    return ((e.title, e.clue, *of_top.get(at, lower)) for at, e in enumerate(records.entries))


def _renew_restricted(db: Database, paths: list[ResourcePath]) -> None:
    query = """UPDATE restrictions
        SET clue = (SELECT clue FROM records WHERE path = restrictions.path)
        WHERE path IN (SELECT value FROM json_each(?))"""
    if db.execute("SELECT 1 FROM restrictions").fetchone():
        db.execute(query, (json.dumps(paths),))


def drop(db: Database, successors: dict[ResourcePath, ResourcePath | None]) -> None:
    """Mark records as dropped by a correction, each with the record it was merged into, if any."""
    db.executemany(
        "UPDATE records SET dropped = 1, merged_into = ?2 WHERE path = ?1", successors.items()
    )


def show(db: Database, document: int, revision: int, records: RecordList) -> set[int]:
    """Make a revision supply its records, except those that a later public revision supplies.

    Records that the earlier descriptions had and this one lacks are retired. Returns the other
    documents that this affects.
    """
    paths, query = records.paths, "SELECT path, top FROM records WHERE shown_by = ?"
    own: dict[ResourcePath, ResourcePath] = dict(db.execute(query, (document,)).fetchall())
    before = _shown_beside(db, document, own, paths)
    others = {other for other in before.values() if other and other != document}
    query = "SELECT coalesce(public_revision, 0) FROM documents WHERE id = ?"
    public = {other: db.execute(query, (other,)).fetchone()[0] for other in others}
    restated = borrowed(db, revision)
    left = {
        top.at
        for top in records.tops
        if public.get(before[paths[top.at]] or 0, 0)
        > (0 if paths[top.at] in restated else revision)
    }
    taken = {
        path: paths[top] for path, top in zip(paths, records.top_at, strict=True) if top not in left
    }
    db.executemany(
        "UPDATE records SET shown_by = ?1, top = ?3 WHERE path = ?2",
        ((document, path, top) for path, top in taken.items() if before[path] != document),
    )
    db.executemany(
        "UPDATE records SET top = ? WHERE path = ?",
        ((taken[path], path) for path, top in own.items() if taken.get(path, top) != top),
    )
    gone = [path for path in own if path not in before]
    if not format_named(revisions.format_of(db, document)).linked:
        tops = {top for top in taken.values() if before[top] != document}
        query = "SELECT path, top FROM records WHERE shown_by = ?"
        for other in {before[top] for top in tops} - {None}:
            gone += [path for path, top in db.execute(query, (other,)) if top in tops]
    return others | retire(db, document, gone, hand_over=any(t.is_unit for t in records.tops))


def retire(db: Database, document: int, paths: Collection[str], hand_over: bool) -> set[int]:
    """Stop showing these records, so that their IRIs answer that they are gone.

    With `hand_over`, a record that another public document repeats passes to that document instead.
    Returns those documents.
    """
    heirs = pass_on(db, document, paths) if hand_over else {}
    gone = [(path,) for path in paths if path not in heirs]
    db.executemany("UPDATE records SET shown_by = NULL WHERE path = ?", gone)
    db.executemany(
        "UPDATE resources SET status = 'removed' WHERE path = ? AND status = 'withdrawn'", gone
    )
    return set(heirs.values())


def pass_on(db: Database, document: int, paths: Iterable[str]) -> dict[str, int]:
    """Hand each record to another public document that repeats it. Returns {path: document}."""
    heirs = {
        path: row[0]
        for path in paths
        if (row := db.execute(_BORROWER, (path, document)).fetchone())
    }
    db.executemany("UPDATE records SET shown_by = ?2 WHERE path = ?1", heirs.items())
    return heirs


def shown_in(db: Database, document: int) -> list[ResourcePath]:
    """The records whose description a document supplies."""
    return [
        row[0] for row in db.execute("SELECT path FROM records WHERE shown_by = ?", (document,))
    ]


def shown_elsewhere(db: Database, document: int) -> list[tuple[str, int]]:
    """The names of the other documents that show records of this one, each with how many."""
    revision = revisions.find_revision(db, document)
    paths = set(record_list(db, revision).paths)
    query = """SELECT name, count(*) FROM json_each(?) AS own
        JOIN records r ON r.path = own.value JOIN documents d ON d.id = r.shown_by
        JOIN resources ON resources.path = r.path AND status = 'public'
        WHERE d.id != ? GROUP BY d.id"""
    rows = db.execute(query, (json.dumps([*paths - borrowed(db, revision)]), document))
    return [(name, count) for name, count in rows]


def successor(db: Database, path: ResourcePath) -> ResourcePath | None:
    """The record that a gone one was merged into, if that is public."""
    seen = {path}
    while (row := find(db, path)) and row["merged_into"] and row["merged_into"] not in seen:
        seen.add(path := ResourcePath(row["merged_into"]))
        query = "SELECT 1 FROM resources WHERE path = ? AND status = 'public'"
        if db.execute(query, (path,)).fetchone():
            return path
    return None


class IdentityMarks:
    """Signs register paths for exported workbooks, so that only this store trusts them."""

    def __init__(self, db: Database) -> None:
        self._key = (setting(db, "store-id") or "").encode()

    def mark(self, path: str) -> str:
        """The path with a keyed checksum, which a mistyped mark or another store's fails."""
        check = blake2b(path.encode(errors="replace"), key=self._key, digest_size=4)
        return f"{path}#{check.hexdigest()}"

    def path_in(self, mark: str) -> ResourcePath | None:
        """The path that a mark was made from, if this store made it."""
        path = mark.strip().rpartition("#")[0]
        return ResourcePath(path) if self.mark(path) == mark.strip() else None
