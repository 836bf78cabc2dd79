"""Tells a long-running reader the published state, in microseconds."""

import sqlite3
import threading
import weakref

from fondsgraph.store.catalogue.database import FILE_NAME, Catalogue, current_state


class StateWatch:
    """Keeps one connection open, but no transaction. Safe to share between threads."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._file = catalogue.folder.resolve() / FILE_NAME
        self._lock = threading.Lock()
        self._db: sqlite3.Connection | None = None
        self._inode = 0

    def token(self) -> str:
        """The token of the current state. Raises StoreError."""
        with self._lock, self._catalogue.explaining_failures():
            # The folder may have been swapped for a backup.
            inode = self._file.stat().st_ino
            if self._db is None or inode != self._inode:
                if self._db:
                    self._db.close()
                address = f"{self._file.as_uri()}?mode=rw"
                self._db = sqlite3.connect(address, timeout=60, uri=True, check_same_thread=False)
                self._inode = inode
                weakref.finalize(self, self._db.close)
            return current_state(self._db)[1]
