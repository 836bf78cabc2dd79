"""Incoming and stored revisions in comparable form, and the look-ups that find likely matches."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from sqlite3 import Row

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.identity import register
from fondsgraph.store.identity.evidence import Record, records_in
from fondsgraph.store.identity.register import HELD, RecordList, Top

CANDIDATES = 8
"""The most records that one look-up returns.

It keeps an import linear when thousands share a key.
"""

# A unit found under this many top records is part of a standard filing plan, and identifies none of
# them.
_COMMON = 3
_SAMPLED = 20
_PROVIDER = """(SELECT provider FROM revisions v JOIN documents d ON d.id = v.document
    WHERE v.id = records.revision)"""


@dataclass(eq=False, kw_only=True)
class RevisionRecords:
    """The records of one revision, with the evidence for matching them, computed on first use.

    In an incoming revision the records have their paths as read. Its `document`, `revision` and
    renaming are set while it is written.
    """

    format: Format
    listed: RecordList
    turtle: Callable[[], str | bytes]
    minter: Minter
    file: str
    location: str | None
    former_locations: frozenset[str] = frozenset()
    sha256: str
    has_violations: bool
    is_stored: bool = False
    document: int = 0
    revision: int = 0
    name: str = ""
    is_held: bool = False
    is_removed: bool = False
    provider: int | None = None

    @cached_property
    def records(self) -> list[Record]:
        """The evidence on each record, in the order of the list."""
        listed = self.listed if self.is_stored else replace(self.listed, renaming={})
        return records_in(graph_of(self.turtle()), listed, self.format, self.minter)

    @cached_property
    def by_path(self) -> dict[ResourcePath, Record]:
        """The records, by their paths in the register."""
        return {record.path: record for record in self.records}

    @cached_property
    def top_by_path(self) -> dict[ResourcePath, Top]:
        """The top records, by their paths in the register."""
        return {self.listed.paths[top.at]: top for top in self.listed.tops}

    @cached_property
    def titles(self) -> set[str]:
        """The folded title of every record."""
        return {record.title for record in self.records}

    def top_above(self, record: Record) -> Record:
        """The top record of the hierarchy that `record` is in."""
        while record.top is None and record.parent:
            record = record.parent
        return record

    def shares_location(self, other: "RevisionRecords") -> bool:
        """Whether `other` was read from the same file path as some revision of this document."""
        return other.location in self.former_locations

    def has_name_of(self, other: "RevisionRecords") -> bool:
        """Whether both were read from files of the same name. Bytes and graphs have no name."""
        names = {revisions.file_name(each.file) for each in (self, other)}
        return len(names) == 1 and not self.file.startswith("<")


@dataclass
class Batch:
    """What is known of the files of one import, taken together.

    `lists` returns the record list of each incoming document. `documents` are the ids that the
    files have been stored as so far. `leaving` are the records that one of the files will drop, by
    clue.
    """

    lists: Callable[[], Iterable[RecordList]] = tuple
    documents: set[int] = field(default_factory=set)
    leaving: dict[int, list[ResourcePath]] = field(default_factory=dict)

    @cached_property
    def clues(self) -> Counter[int]:
        """How many top records have each clue below them. Copies of a top record count once."""
        counts: Counter[int] = Counter()
        seen = set()
        for records in self.lists():
            below: dict[int, set[int]] = {}
            for at, (above, entry) in enumerate(zip(records.top_at, records.entries, strict=True)):
                if at != above:
                    below.setdefault(above, set()).add(entry.clue)
            for top in records.tops:
                if (whose := (top.key, top.holder, records.entries[top.at].title)) not in seen:
                    seen.add(whose)
                    counts.update(below.get(top.at, ()))
        return counts

    @cached_property
    def tops(self) -> Counter[tuple[str, int]]:
        """How many of the files have each top record, by its key and title."""
        return Counter(
            (top.key, records.entries[top.at].title)
            for records in self.lists()
            for top in records.tops
        )

    @cached_property
    def keys(self) -> Counter[str]:
        """How many differently titled top records have each key."""
        return Counter(key for key, _ in self.tops)


class Holdings:
    """The stored descriptions that the files of one import are compared with.

    The look-ups find only the documents of `provider`, or the store's own if that is None.
    """

    def __init__(self, db: Database, batch: Batch, provider: int | None = None) -> None:
        self.db = db
        self.batch = batch
        self.provider = provider
        self.minter = Minter(base_iri(db))
        self.at = lru_cache(maxsize=4 * CANDIDATES)(self._at)
        self._is_inside = True

    @cached_property
    def outside(self) -> "Holdings | None":
        """Holdings whose look-ups find all the other documents, if there are any."""
        query = "SELECT 1 FROM documents WHERE provider IS NOT ?"
        if not self.db.execute(query, (self.provider,)).fetchone():
            return None
        others = copy(self)
        others._is_inside = False
        return others

    def covers(self, old: RevisionRecords) -> bool:
        """Whether the look-ups can find this revision."""
        return (old.provider == self.provider) == self._is_inside

    def _at(self, revision: int) -> RevisionRecords:
        row = revisions.revision_row(self.db, revision)
        listed = register.record_list(self.db, revision)
        query = "SELECT location FROM revisions WHERE document = ? AND location NOT NULL"
        return RevisionRecords(
            format=format_named(row["format"]),
            listed=listed,
            turtle=lambda: revisions.turtle_as_read(self.db, revision),
            minter=self.minter,
            file=row["file"],
            location=row["location"],
            former_locations=frozenset(
                place for (place,) in self.db.execute(query, (row["document"],))
            ),
            sha256=row["original"],
            has_violations=bool(row["violations"]),
            is_stored=True,
            document=row["document"],
            revision=revision,
            name=row["name"],
            is_held=any(path.startswith(HELD) for path in listed.paths[:1]),
            is_removed=bool(row["removed"]),
            provider=row["provider"],
        )

    def current(self, document: int) -> RevisionRecords:
        """The latest revision of a document."""
        return self.at(revisions.find_revision(self.db, document))

    def latest(self, path: str) -> RevisionRecords | None:
        """The latest description of a record, if there is one that can be read as evidence."""
        row = register.find(self.db, path)
        found = self.at(row["revision"]) if row else None
        return found if found and found.listed.entries else None

    def from_place_of(self, new: RevisionRecords) -> list[RevisionRecords]:
        """The latest few documents that were read from the same file path as `new`."""
        rows = self.db.execute(
            "SELECT DISTINCT current_revision FROM revisions r JOIN documents d ON d.id = document "
            "WHERE location = ? AND format = ? AND NOT removed ORDER BY r.id DESC LIMIT ?",
            (new.location, new.format.name, CANDIDATES),
        )
        found = (self.at(row[0]) for row in rows.fetchall())
        return [old for old in found if self.covers(old) and self.is_other_file(old, new)]

    def with_key(self, new: RevisionRecords, top: Top) -> list[Row]:
        """A few stored top records with the same key as `top`, the likeliest first."""
        key, title = f"{new.format.name} {top.key}", new.listed.entries[top.at].title
        some = self._tops("key = ?", key)
        if len(some) < CANDIDATES:
            return some
        return [
            *self._tops("key = ? AND title = ? AND holder = ?", key, title, top.holder),
            *self._tops("key = ? AND sample = ?", key, new.listed.samples.get(top.at)),
            *some,
        ]

    def with_title(self, new: RevisionRecords, top: Top) -> list[Row]:
        """A few stored top records with the same title as `top`, and the same holder or none."""
        title = new.listed.entries[top.at].title
        return [
            row
            for holder in {top.holder, ""}
            for row in self._tops("title = ? AND holder = ?", title, holder)
        ]

    def _tops(self, condition: str, *values: object) -> list[Row]:
        query = f"""SELECT path, revision FROM records WHERE key NOT NULL AND {condition}
            AND ({_PROVIDER} IS ?) = ? LIMIT {CANDIDATES}"""
        return self.db.execute(query, (*values, self.provider, self._is_inside)).fetchall()

    def described(
        self, new: RevisionRecords, rows: Iterable[Row]
    ) -> Iterator[tuple[RevisionRecords, Top]]:
        """The revision and Top of each of these rows that is in the same format as `new`."""
        for path, revision in dict.fromkeys((row["path"], row["revision"]) for row in rows):
            old = self.at(revision)
            if (
                old.format is new.format
                and self.covers(old)
                and self.is_other_file(old, new)
                and path in old.top_by_path
            ):
                yield old, old.top_by_path[path]

    def is_other_file(self, old: RevisionRecords, new: RevisionRecords) -> bool:
        """False for two documents of one incoming file, as neither corrects the other."""
        return old.sha256 != new.sha256 or old.document not in self.batch.documents

    def is_common_key(self, new: RevisionRecords, top: Top) -> bool:
        """Whether the key is empty or shared by different top records, and so is weak evidence."""
        query = "SELECT DISTINCT title FROM records WHERE key = ? LIMIT 2"
        stored = self.db.execute(query, (f"{new.format.name} {top.key}",)).fetchall()
        return not top.key or len(stored) > 1 or self.batch.keys[top.key] >= _COMMON

    def is_common(self, records: Sequence[Record]) -> bool:
        """Whether most of these records also occur under other top records, as in a filing plan."""
        sample = records[:: len(records) // _SAMPLED + 1]
        query = """SELECT count(DISTINCT top) FROM (SELECT top FROM records
            WHERE clue = ? AND path NOT GLOB ? LIMIT 200)"""
        common = sum(
            self.batch.clues[record.clue] >= _COMMON
            or self.db.execute(query, (record.clue, f"{HELD}*")).fetchone()[0] >= _COMMON - 1
            for record in sample
        )
        return 2 * common > len(sample)

    def is_public_knowledge(self, clue: int) -> bool:
        """Whether a record with this clue is public or in a standard plan, and so no secret."""
        query = """SELECT 1
            FROM (SELECT path FROM records WHERE clue = ? AND NOT dropped LIMIT 50) r
            JOIN resources USING (path) WHERE status = 'public'"""
        return bool(self.db.execute(query, (clue,)).fetchone()) or self.batch.clues[clue] >= _COMMON

    def is_restated(self, old: RevisionRecords, top: Top) -> bool:
        """Whether so many files repeat a top record that it identifies none of them."""
        query = """SELECT count(*) FROM (SELECT 1 FROM claims c
            JOIN revisions r ON r.id = c.revision
            JOIN documents d ON d.id = r.document AND d.current_revision = r.id
            WHERE path = ? AND NOT removed LIMIT 2)"""
        return (
            self.batch.tops[top.key, old.listed.entries[top.at].title] >= _COMMON
            or self.db.execute(query, (old.listed.paths[top.at],)).fetchone()[0] > 1
        )

    def dropped(self, new: RevisionRecords) -> list[Row]:
        """The records that share a clue with `new` and were dropped, or will be by this import."""
        query = f"""SELECT records.* FROM json_each(?) JOIN records INDEXED BY dropped_records
            ON clue = value AND dropped WHERE format = ? AND {_PROVIDER} IS ?"""
        clues = {entry.clue for entry in new.listed.entries}
        rows = self.db.execute(
            query, (json.dumps([*clues]), new.format.name, self.provider)
        ).fetchall()
        paths = (
            path for clue in clues & self.batch.leaving.keys() for path in self.batch.leaving[clue]
        )
        leaving = (register.find(self.db, path) for path in paths)
        return rows + [row for row in leaving if row and not row["dropped"]]
