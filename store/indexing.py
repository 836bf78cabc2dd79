"""Keeps the SPARQL index in step with the catalogue, and tells readers where to look."""

from pathlib import Path

from filelock import Timeout

from fondsgraph.store.catalogue import Catalogue, Database, current_state
from fondsgraph.store.embedded_index import EmbeddedIndex
from fondsgraph.store.public_triples import forget_deltas


class Indexing:
    """The SPARQL index of one store."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._embedded = EmbeddedIndex(catalogue.folder / "index")

    def catch_up(self) -> None:
        """Bring the index to the catalogue's state. Waits for any writer. Raises StoreError."""
        with self._catalogue.lock, self._catalogue.reading() as db:
            self._embedded.catch_up(db)

    def trim_log(self, db: Database) -> None:
        """Within a change, forget the deltas that the index has applied."""
        newest = self._embedded.newest()
        row = db.execute(
            "SELECT number FROM states WHERE token = ?", (newest and newest.name,)
        ).fetchone()
        if row:
            forget_deltas(db, row[0])

    def snapshot(self) -> Path:
        """The folder to query. Its name is the token of its state.

        While a writer is at work, that may be the state before: its change is not acknowledged
        yet. An index that a crash left behind is brought up to date first.
        """
        with self._catalogue.reading() as db:
            found = self._embedded.snapshot(current_state(db)[1])
        if found:
            return found
        lock = self._catalogue.lock
        try:
            lock.acquire(blocking=False)
        except Timeout:
            if previous := self._embedded.newest():
                return previous
            lock.acquire()
        try:
            with self._catalogue.reading() as db:
                return self._embedded.catch_up(db)
        finally:
            lock.release()

    def replace_damaged(self) -> None:
        """Build the index afresh, after a reader met damage that the file sizes did not show."""
        with self._catalogue.lock:
            self._embedded.discard()
            self.catch_up()
