"""Opens catalogue.sqlite, from which all else in a store is derived, and runs its transactions."""

import secrets
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from itertools import chain, islice
from pathlib import Path
from types import NoneType

from filelock import FileLock

from fondsgraph.model.disk import replace_durably
from fondsgraph.model.errors import StoreError
from fondsgraph.ontology.iris import DEFAULT_BASE

FORMAT_VERSION = 6
FILE_NAME = "catalogue.sqlite"

_APPLICATION_ID = 0x46474354
_BUSY_SECONDS = 60
_LOG_BYTES = 16 * 2**20
_ROWS_AN_INSERT = 32
_CACHE_BYTES = 192 * 2**20
# Each page costs a system call, and a large import moves gigabytes. Larger ones waste more space.
_PAGE_BYTES, _TEMPORARY_PAGE_BYTES = 8192, 32_768
# RHEL 9 ships this version, so our SQL avoids RETURNING, MATERIALIZED, STRICT, ->> and RIGHT JOIN.
_OLDEST_SQLITE = (3, 34)
_SQLITE_PARTS = {"FTS5": "CREATE VIRTUAL TABLE t USING fts5 (a)", "JSON": "SELECT json('1')"}

Database = sqlite3.Connection

# Without an adapter, sqlite3 looks for one at each such value, which slows an insert by a fifth.
sqlite3.register_adapter(bool, int)
sqlite3.register_adapter(NoneType, lambda _: None)


def now() -> str:
    """The time in UTC, to the second, in the form that OAI-PMH uses too."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def setting(db: Database, name: str) -> str | None:
    """A stored setting."""
    row = db.execute("SELECT value FROM settings WHERE name = ?", (name,)).fetchone()
    return None if row is None else str(row[0])


def put_setting(db: Database, name: str, value: str | None) -> None:
    """Store a setting, or delete it if `value` is None."""
    if value is None:
        db.execute("DELETE FROM settings WHERE name = ?", (name,))
    else:
        db.execute("REPLACE INTO settings VALUES (?, ?)", (name, value))


def base_iri(db: Database) -> str:
    """The base that the store's IRIs are under."""
    return setting(db, "base-iri") or DEFAULT_BASE


def current_state(db: Database) -> tuple[int, str, str]:
    """The number, token and time of the published state."""
    number, token, time = db.execute("SELECT * FROM states ORDER BY number DESC LIMIT 1").fetchone()
    return number, token, time


def add_state(db: Database, number: int, time: str) -> None:
    """Record a new published state."""
    db.execute(
        "INSERT INTO states VALUES (?, ?, ?)", (number, f"{number}-{secrets.token_hex(6)}", time)
    )


def complete_schema(db: Database) -> None:
    """Add the tables, columns and indexes that a catalogue lacks, in the open transaction."""
    columns = 'SELECT name, type, "notnull", dflt_value FROM pragma_table_info(?)'
    with closing(sqlite3.connect(":memory:")) as model:
        model.executescript(Path(__file__).with_name("schema.sql").read_text(encoding="utf-8"))
        for name, sql in model.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL"):
            if not db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone():
                db.execute(sql)
                continue
            present = {row[0] for row in db.execute(columns, (name,))}
            for column, kind, is_required, default in model.execute(columns, (name,)):
                if column not in present:
                    rule = f"{'NOT NULL' * is_required} DEFAULT {default or 'NULL'}"
                    db.execute(f"ALTER TABLE {name} ADD COLUMN {column} {kind} {rule}")
    if setting(db, "store-id") is None:
        # The id signs the record identities in exported workbooks, so that other stores ignore
        # them.
        put_setting(db, "store-id", secrets.token_hex(16))


def insert_rows(db: Database, into: str, rows: Iterable[Sequence[object]], then: str = "") -> int:
    """Insert several rows with each statement, which takes a third less time than one by one.

    `into` is a table, with or without its columns, and `then` an ON CONFLICT clause. Returns how
    many went in. After a failure the transaction must be rolled back, as OR FAIL saves each
    statement its journal. FTS5 and DO UPDATE need one even so, and are quicker row by row.
    """
    rows, inserted = iter(rows), 0
    while some := [*islice(rows, _ROWS_AN_INSERT)]:
        row = f"({', '.join('?' * len(some[0]))})"
        if len(some) == _ROWS_AN_INSERT:
            statement = f"INSERT OR FAIL INTO {into} VALUES {', '.join([row] * len(some))} {then}"
            inserted += db.execute(statement, [*chain.from_iterable(some)]).rowcount
        else:  # a statement for each length would crowd out the others that are kept compiled
            inserted += db.executemany(f"INSERT INTO {into} VALUES {row} {then}", some).rowcount
    return inserted


@contextmanager
def without_indexes(db: Database, names: Iterable[str]) -> Iterator[None]:
    """Build these indexes afterwards, which is quicker for many rows, and fills their pages.

    After a failure the transaction must be rolled back.
    """
    query = "SELECT sql FROM sqlite_master WHERE name = ?"
    statements = {name: db.execute(query, (name,)).fetchall()[0][0] for name in names}
    for name in statements:
        db.execute(f"DROP INDEX {name}")
    yield
    for statement in statements.values():
        db.execute(statement)


class Catalogue:
    """The catalogue in a folder. Safe to share between threads: each use has its own connection."""

    def __init__(self, folder: Path) -> None:
        """Open the catalogue, making it on first use. Raises StoreError."""
        _check_sqlite()
        self.folder = folder
        self._file = folder / FILE_NAME
        self.lock = FileLock(folder / "lock")
        # Held from the moment a change takes its time stamp until it has committed.
        self.stamp_lock = FileLock(folder / "stamp-lock")
        with self.explaining_failures():
            if not self._file.exists():
                self._create()
            with self.reading() as db:
                check_version(db, self._file, "catalogue", _APPLICATION_ID, FORMAT_VERSION)

    def explaining_failures(self) -> AbstractContextManager[None]:
        """Turn a failure of the store's files into a StoreError."""
        return explaining_failures(self._file)

    def settled_time(self) -> str:
        """The current time, taken once every change with an earlier time stamp has committed."""
        with self.explaining_failures(), self.stamp_lock:
            return now()

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """A connection that sees one state throughout, whatever is written meanwhile."""
        with self.explaining_failures(), closing(connect(self._file)) as db:
            db.execute("BEGIN")
            yield db

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """One transaction, on disk when this returns. It waits for any other writer."""
        with self.explaining_failures(), self.lock, closing(connect(self._file)) as db:
            db.execute("PRAGMA synchronous = FULL")
            db.execute(f"PRAGMA cache_size = -{_CACHE_BYTES // 1024}")
            db.execute(f"PRAGMA temp.page_size = {_TEMPORARY_PAGE_BYTES}")
            db.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
            db.execute("BEGIN IMMEDIATE")
            yield db
            db.execute("COMMIT")
            self._empty_large_log(db)

    def _empty_large_log(self, db: Database) -> None:
        """While a server has the catalogue open, the log would keep its size until the next change.

        The change is stored, so a slow reader or a full disk is no reason to fail.
        """
        with suppress(OSError, sqlite3.OperationalError):
            if Path(f"{self._file.resolve()}-wal").stat().st_size > _LOG_BYTES:
                db.execute("PRAGMA busy_timeout = 2000")
                db.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def _create(self) -> None:
        if self.folder.exists() and not self.folder.is_dir():
            raise StoreError(f"{self.folder}: is a file, and a store is a folder")
        self.folder.mkdir(parents=True, exist_ok=True)
        with self.lock:
            if self._file.exists():
                return
            # Built under another name, so that a crash leaves no half-made catalogue.
            draft = self._file.with_suffix(".new")
            draft.unlink(missing_ok=True)
            with closing(sqlite3.connect(draft, isolation_level=None)) as db:
                db.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
                db.executescript("PRAGMA journal_mode = OFF; BEGIN")
                complete_schema(db)
                db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                add_state(db, 0, now())
                db.execute("COMMIT")
                db.execute("PRAGMA journal_mode = WAL")
            replace_durably(draft, self._file)


@contextmanager
def explaining_failures(file: Path) -> Iterator[None]:
    """Turn a full disk, a denied permission or a damaged database into a StoreError."""
    try:
        yield
    except (BrokenPipeError, sqlite3.ProgrammingError, sqlite3.IntegrityError):
        raise
    except OSError as error:
        raise StoreError(f"{file.parent}: {error.strerror or error}") from error
    except sqlite3.DatabaseError as error:
        raise StoreError(f"{file}: {error}") from error


def check_version(db: Database, file: Path, kind: str, application_id: int, newest: int) -> None:
    """Raise StoreError if a database is not of this kind, or is from a newer release."""
    if db.execute("PRAGMA application_id").fetchone()[0] != application_id:
        raise StoreError(f"{file}: is no fondsgraph {kind}")
    version = db.execute("PRAGMA user_version").fetchone()[0]
    if version > newest:
        raise StoreError(
            f"{file}: has format version {version}, from a newer fondsgraph. "
            f"This one reads up to version {newest}: upgrade it."
        )


@cache
def _check_sqlite() -> None:
    """Raise StoreError if Python's SQLite cannot hold a store."""
    have = f"this Python has SQLite {sqlite3.sqlite_version}"
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        oldest = ".".join(map(str, _OLDEST_SQLITE))
        raise StoreError(f"{have}, and a store needs {oldest} or later. Use a newer Python build.")
    with closing(sqlite3.connect(":memory:")) as db:
        for part, statement in _SQLITE_PARTS.items():
            try:
                db.execute(statement)
            except sqlite3.OperationalError as error:
                raise StoreError(
                    f"{have} without {part}, which a store needs. Use another Python build."
                ) from error


def connect(file: Path) -> Database:
    """A connection to an existing database, with no transaction begun."""
    db = sqlite3.connect(
        f"{file.resolve().as_uri()}?mode=rw", timeout=_BUSY_SECONDS, isolation_level=None, uri=True
    )
    db.row_factory = sqlite3.Row
    # On macOS a plain fsync stops at the drive's cache. Readers need this too, because the last
    # connection to close writes the checkpoint.
    db.execute("PRAGMA fullfsync = ON")
    db.execute("PRAGMA checkpoint_fullfsync = ON")
    return db
