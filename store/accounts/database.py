"""Opens accounts.sqlite, a file of its own so that a long import never holds up a sign-in."""

import hashlib
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock

from fondsgraph.model.disk import replace_durably
from fondsgraph.store.catalogue.database import (
    Database,
    check_version,
    connect,
    explaining_failures,
)

FORMAT_VERSION = 2
FILE_NAME = "accounts.sqlite"

_APPLICATION_ID = 0x46474143


def digest_of(key: str) -> str:
    """The stored hash of a session key or token. Both are random, so a fast hash is enough."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


class AccountsFile:
    """The accounts of the store in a folder. The file is made by the first write."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / FILE_NAME

    def exists(self) -> bool:
        """Whether the file has been created."""
        return self._file.exists()

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """A read transaction. If the file does not exist yet, every table is empty."""
        with explaining_failures(self._file), closing(self._open()) as db:
            db.execute("BEGIN")
            yield db

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """One transaction, on disk when this returns."""
        with explaining_failures(self._file):
            if not self.exists():
                self._create()
            with closing(self._open()) as db:
                db.execute("PRAGMA synchronous = FULL")
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("PRAGMA secure_delete = ON")
                db.execute("BEGIN IMMEDIATE")
                yield db
                db.execute("COMMIT")

    def secret(self) -> str | None:
        """The key that signs session cookies, or None if the file does not exist yet."""
        with self.reading() as db:
            row = db.execute("SELECT value FROM secret").fetchone()
        return None if row is None else str(row[0])

    def _open(self) -> Database:
        if not self.exists():
            return _with_tables(":memory:")
        db = connect(self._file)
        try:
            check_version(db, self._file, "accounts file", _APPLICATION_ID, FORMAT_VERSION)
            _migrate(db)
        except BaseException:
            db.close()
            raise
        return db

    def _create(self) -> None:
        with FileLock(self._file.with_name("accounts-lock")):
            if self.exists():
                return
            draft = self._file.with_suffix(".new")
            draft.unlink(missing_ok=True)
            # SQLite gives its -wal and -shm files the same permissions.
            os.close(os.open(draft, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
            with closing(_with_tables(draft)) as db:
                db.execute("INSERT INTO secret VALUES (?)", (secrets.token_hex(32),))
                db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                db.execute("PRAGMA journal_mode = WAL")
            replace_durably(draft, self._file)


def _migrate(db: Database) -> None:
    """Upgrade a version 1 file. Its accounts and tokens stay unlimited by holder."""
    if db.execute("PRAGMA user_version").fetchone()[0] < FORMAT_VERSION:
        db.execute("BEGIN IMMEDIATE")
        if db.execute("PRAGMA user_version").fetchone()[0] < 2:  # another process may be quicker
            db.execute("ALTER TABLE accounts ADD COLUMN holders TEXT")
            db.execute("ALTER TABLE tokens ADD COLUMN holders TEXT")
            db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        db.execute("COMMIT")


def _with_tables(file: Path | str) -> Database:
    db = sqlite3.connect(file, isolation_level=None)
    db.row_factory = sqlite3.Row
    schema = Path(__file__).with_name("accounts.sql").read_text(encoding="utf-8")
    db.executescript(f"BEGIN; {schema} COMMIT;")
    return db
