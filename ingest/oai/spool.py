"""Keeps what a harvest has fetched, and how far it is, in a SQLite file of its own."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field
from pathlib import Path

from fondsgraph.ingest.oai.replies import Item
from fondsgraph.model.document import Source

# A record that is deleted has no data.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS purpose (text TEXT);
CREATE TABLE IF NOT EXISTS lists (verb, prefix, progress, PRIMARY KEY (verb, prefix));
CREATE TABLE IF NOT EXISTS tokens (verb, prefix, token, PRIMARY KEY (verb, prefix, token));
CREATE TABLE IF NOT EXISTS listed (
    verb, prefix, identifier, deleted, PRIMARY KEY (verb, prefix, identifier)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS records (
    id INTEGER PRIMARY KEY, prefix, identifier, size, data, UNIQUE (prefix, identifier)
);
"""
_TABLES = ("purpose", "lists", "tokens", "listed", "records")
_OF_LIST = "verb = ? AND prefix = ?"


@dataclass(slots=True)
class Listing:
    """How far one list request has come. Times are the server's, in seconds since 1970.

    It asks for what changed `since` a time, or for everything. It `began` with its first reply,
    and was `heard` of last with the reply that gave its `token`. `count` items came, of the `size`
    that the server last stated. `errors` stood in place of records. It `broke_off` if the server
    had no records for its last token. With `wants_all`, it continues a list of everything.
    """

    verb: str
    prefix: str
    since: float | None = None
    wants_all: bool = False
    began: float | None = None
    heard: float | None = None
    token: str = ""
    count: int = 0
    size: int | None = None
    errors: list[str] = field(default_factory=list)
    broke_off: bool = False
    is_done: bool = False

    @property
    def is_short(self) -> bool:
        """Whether it may have ended before all of its items had come."""
        return self.broke_off if self.size is None else self.count < self.size


@dataclass(frozen=True, slots=True)
class SpooledRecord:
    """A record's metadata that is not read yet, so that a worker process can read it.

    `address` is its GetRecord request.
    """

    spool: Path
    row: int
    name: str
    size: int
    address: str = ""

    def load(self) -> Source:
        """Read the bytes."""
        with closing(sqlite3.connect(self.spool)) as db:
            (data,) = db.execute("SELECT data FROM records WHERE id = ?", (self.row,)).fetchone()
        return Source(self.name, zlib.decompress(data), address=self.address)


class Spool:
    """A page is kept in one transaction with its token, so a kill leaves both or neither.

    What was fetched for another `purpose` is dropped.
    """

    def __init__(self, file: Path, purpose: str) -> None:
        self._file = file
        file.parent.mkdir(parents=True, exist_ok=True)
        self._db = db = sqlite3.connect(file)
        db.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
        if db.execute("SELECT text FROM purpose").fetchone() != (purpose,):
            with db:
                for table in _TABLES:
                    db.execute(f"DELETE FROM {table}")
                db.execute("INSERT INTO purpose VALUES (?)", (purpose,))

    def close(self) -> None:
        """Close the file."""
        self._db.close()

    def listing(self, verb: str, prefix: str) -> Listing | None:
        """The list as far as it has come, if it has begun."""
        query = f"SELECT progress FROM lists WHERE {_OF_LIST}"
        row = self._db.execute(query, (verb, prefix)).fetchone()
        return Listing(**json.loads(row[0])) if row else None

    def forget(self, verb: str, prefix: str) -> None:
        """Drop how far a list has come, and keep its records."""
        with self._db as db:
            for table in ("lists", "tokens", "listed"):
                db.execute(f"DELETE FROM {table} WHERE {_OF_LIST}", (verb, prefix))

    def has_token(self, listing: Listing) -> bool:
        """Whether a list has had its present token before."""
        query = f"SELECT 1 FROM tokens WHERE {_OF_LIST} AND token = ?"
        values = listing.verb, listing.prefix, listing.token
        return bool(self._db.execute(query, values).fetchone())

    def add_page(self, listing: Listing, items: Sequence[Item] = ()) -> int:
        """Keep a page, and say how many of its identifiers are new to the list."""
        key = listing.verb, listing.prefix
        with self._db as db:
            db.execute("REPLACE INTO lists VALUES (?, ?, ?)", (*key, json.dumps(asdict(listing))))
            db.execute("REPLACE INTO tokens VALUES (?, ?, ?)", (*key, listing.token))
            rows = [(item.deleted, *key, item.identifier) for item in items]
            insert = "INSERT OR IGNORE INTO listed (deleted, verb, prefix, identifier)"
            new = db.executemany(f"{insert} VALUES (?, ?, ?, ?)", rows).rowcount
            update = f"UPDATE listed SET deleted = ? WHERE {_OF_LIST} AND identifier = ?"
            db.executemany(update, rows)
            with_records = listing.verb == "ListRecords"
            self._add(listing.prefix, (item for item in items if with_records or item.deleted))
        return new

    def add_record(self, prefix: str, item: Item) -> None:
        """Keep a record that was asked for by itself."""
        with self._db:
            self._add(prefix, [item])

    def _add(self, prefix: str, items: Iterable[Item]) -> None:
        for item in items:
            data = None if item.deleted else zlib.compress(item.metadata, 1)
            self._db.execute(
                "REPLACE INTO records (prefix, identifier, size, data) VALUES (?, ?, ?, ?)",
                (prefix, item.identifier, len(item.metadata), data),
            )

    def listed(self, listing: Listing) -> set[str]:
        """The identifiers in a list, but for the deleted."""
        query = f"SELECT identifier FROM listed WHERE {_OF_LIST} AND NOT deleted"
        return {row[0] for row in self._db.execute(query, (listing.verb, listing.prefix))}

    def records(self, prefix: str) -> Iterator[tuple[str, SpooledRecord | None]]:
        """Each identifier with the last record that came for it, or None if that was a deletion."""
        query = """SELECT id, identifier, size, typeof(data) = 'null' FROM records
            WHERE prefix = ? ORDER BY id"""
        for row, name, size, is_deleted in self._db.execute(query, (prefix,)):
            yield name, None if is_deleted else SpooledRecord(self._file, row, name, size)
