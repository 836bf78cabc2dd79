"""Keeps the SPARQL index in step with the catalogue, and tells readers where to look."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import Timeout

from fondsgraph.model.errors import StoreError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.errors import BusyError, RemoteStoreError
from fondsgraph.sparql.jobs import CheckedQuery, Snapshot, Source
from fondsgraph.store.catalogue.database import (
    Catalogue,
    Database,
    base_iri,
    current_state,
    setting,
)
from fondsgraph.store.discovery.sparql.embedded_index import EmbeddedIndex
from fondsgraph.store.discovery.sparql.word_search import with_hits
from fondsgraph.store.discovery.triples import forget_deltas

if TYPE_CHECKING:
    from fondsgraph.store.discovery.sparql.remote_index import RemoteIndex

_PATIENCE_SECONDS = 10

_log = logging.getLogger(__name__)


class SparqlIndex:
    """The SPARQL index of one store: the embedded one, or a remote store if one is set."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._embedded = EmbeddedIndex(catalogue.folder / "index")
        # Names the state that the remote store was brought to, unless it has missed one since.
        self._receipt = catalogue.folder / "sparql-store.state"
        self._failure: tuple[float, str] | None = None

    def catch_up(self) -> None:
        """Bring the index to the catalogue's state. Waits for any writer. Raises StoreError.

        A remote store that cannot follow is no error, but is warned of through `logging`.
        """
        try:
            with self._catalogue.lock:
                self._catch_up()
        except RemoteStoreError as error:
            _log.warning(
                "The change is stored, but the SPARQL index is behind: %s. It catches up by "
                "itself. Until then fondsgraph answers no query, and the SPARQL store keeps "
                "what it had.",
                error,
            )

    def try_store(self, db: Database, address: str) -> None:
        """Within a change, load a remote store before it is set. Raises RemoteStoreError.

        Queries go on meanwhile, to the index that is in use.
        """
        from fondsgraph.store.discovery.sparql.remote_index import RemoteIndex

        try:
            RemoteIndex(db, address).try_out(db)
        except RemoteStoreError as error:
            raise RemoteStoreError(f"{error}. The setting is unchanged.") from error

    def expect(self, db: Database, triples: int, packed: Iterable[bytes]) -> None:
        """Within an import, start in the background on the Turtle that it is likely to publish."""
        if not setting(db, "sparql-store"):
            self._embedded.expect(db, triples, packed)

    def begin(self, db: Database) -> None:
        """Within a change whose public triples are final, start on them in the background."""
        if not setting(db, "sparql-store"):
            self._embedded.begin(db)

    def drop_draft(self) -> None:
        """After a change, delete what was begun and not used."""
        self._embedded.drop_draft()

    def is_behind(self) -> bool:
        """Whether the index has yet to get the latest change."""
        with self._catalogue.reading() as db:
            token = current_state(db)[1]
            if setting(db, "sparql-store"):
                return self._received() != token
            return self._embedded.snapshot(token) is None

    def retry_if_behind(self) -> None:
        """Catch up on what was missed, unless a writer is at work. Raises StoreError."""
        if self.is_behind():
            with self._lock_if_free() as held:
                if held:
                    self._retry()

    def trim_log(self, db: Database) -> None:
        """Within a change, forget the deltas that the index has applied."""
        if setting(db, "sparql-store"):
            token = self._received()
        else:
            newest = self._embedded.newest()
            token = newest.name if newest else None
        if row := db.execute("SELECT number FROM states WHERE token = ?", (token,)).fetchone():
            forget_deltas(db, row[0])

    def source(self, seconds: float | None = None) -> Source:
        """What to query. Raises StoreError, or BusyError if that is not ready within `seconds`.

        While a writer is at work, that may be the state before: its change is not acknowledged
        yet. An index that a crash or an outage left behind is brought up to date first.
        """
        began = time.monotonic()
        while True:
            with self._catalogue.reading() as db:
                token, remote = current_state(db)[1], _remote_index(db)
            graphs = remote.whole_graphs() if remote else {}
            current = graphs.get(token) if remote else _as_source(self._embedded.snapshot(token))
            if current:
                return current
            with self._lock_if_free() as held:
                if held:
                    self._retry()
                    continue
            if remote is None:
                previous: Source | None = _as_source(self._embedded.newest())
            else:
                previous = graphs.get(self._received() or "")
            if previous:
                return previous
            waited = time.monotonic() - began
            if remote and waited > _PATIENCE_SECONDS:
                raise RemoteStoreError(Note(N_("the SPARQL store is being brought up to date")))
            if seconds is not None and waited > seconds:
                raise BusyError(Note(N_("the SPARQL index is being built: try again shortly")))
            time.sleep(0.05)

    def base_iri(self) -> str:
        """The base that the store's IRIs are under. Raises StoreError."""
        with self._catalogue.reading() as db:
            return base_iri(db)

    def with_hits(self, query: CheckedQuery, source: Source) -> CheckedQuery | None:
        """The query with what its word searches find. Raises QueryError or StoreError.

        None if the search index holds another state than the source.
        """
        with self._catalogue.reading() as db:
            return with_hits(db, query) if current_state(db)[1] == source.state else None

    def replace_damaged(self) -> None:
        """Build the index afresh, after a reader met damage that the file sizes did not show."""
        with self._catalogue.lock:
            self._embedded.discard()
            self._catch_up()

    def _retry(self) -> None:
        """After a failed build, rest for as long as it took, so that pages still get a core."""
        began = time.monotonic()
        if self._failure and began < self._failure[0]:
            raise StoreError(self._failure[1])
        try:
            self._catch_up()
        except RemoteStoreError:
            raise
        except StoreError as error:
            self._failure = 2 * time.monotonic() - began, str(error)
            raise

    def _catch_up(self) -> None:
        with self._catalogue.reading() as db:
            remote = _remote_index(db)
            if remote is None:
                self._receipt.unlink(missing_ok=True)
                try:
                    self._embedded.catch_up(db)
                except BaseException:
                    # The last snapshot may show what has since been withheld.
                    self._embedded.discard()
                    raise
                return
            self._embedded.discard()
            try:
                remote.catch_up(db)
            except BaseException:
                self._receipt.unlink(missing_ok=True)
                raise
            self._receipt.write_text(current_state(db)[1], encoding="ascii")

    def _received(self) -> str | None:
        try:
            return self._receipt.read_text(encoding="ascii", errors="replace")
        except FileNotFoundError:
            return None

    @contextmanager
    def _lock_if_free(self) -> Iterator[bool]:
        lock = self._catalogue.lock
        with self._catalogue.explaining_failures():
            try:
                lock.acquire(blocking=False)
            except Timeout:
                yield False
                return
            try:
                yield True
            finally:
                lock.release()


def _as_source(folder: Path | None) -> Snapshot | None:
    return Snapshot(folder.name, str(folder.absolute())) if folder else None


def _remote_index(db: Database) -> "RemoteIndex | None":
    if not (address := setting(db, "sparql-store")):
        return None
    # Imported late, as most commands need no HTTP client.
    from fondsgraph.store.discovery.sparql.remote_index import RemoteIndex

    return RemoteIndex(db, address)
