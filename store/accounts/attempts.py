"""Counts failed sign-ins, across all threads and processes that serve a store."""

import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from fondsgraph.model.errors import StoreError
from fondsgraph.store.accounts.database import digest_of
from fondsgraph.store.catalogue.database import Database

_BUSY_SECONDS = 60


class Attempts:
    """The sign-in attempts of the last `seconds`. Their file is disposable and not backed up."""

    def __init__(self, folder: Path, seconds: int) -> None:
        self._file = folder / "attempts.db"
        self._seconds = seconds

    def count(self, limits: Mapping[str, int]) -> list[int] | None:
        """Record an attempt under each key.

        Returns the row ids, or None if a key is at its limit.
        """
        now, digests = time.time(), {digest_of(key): most for key, most in limits.items()}
        with self._writing() as db:
            db.execute("DELETE FROM attempts WHERE time < ?", (now - self._seconds,))
            query = "SELECT count(*) >= ?2 FROM attempts WHERE key = ?1"
            if any(db.execute(query, limit).fetchone()[0] for limit in digests.items()):
                return None
            query = "INSERT INTO attempts VALUES (?, ?)"
            return [db.execute(query, (key, now)).lastrowid or 0 for key in digests]

    def forget(self, ids: list[int]) -> None:
        """Delete the rows that `count` added, when the password turns out not to be wrong."""
        with self._writing() as db:
            db.executemany("DELETE FROM attempts WHERE rowid = ?", zip(ids))

    @contextmanager
    def _writing(self) -> Iterator[Database]:
        try:
            with closing(sqlite3.connect(self._file, _BUSY_SECONDS, isolation_level=None)) as db:
                db.execute("BEGIN IMMEDIATE")
                db.execute("CREATE TABLE IF NOT EXISTS attempts (key TEXT, time REAL)")
                yield db
                db.execute("COMMIT")
        except sqlite3.DatabaseError as error:
            raise StoreError(f"{self._file}: {error}") from error
