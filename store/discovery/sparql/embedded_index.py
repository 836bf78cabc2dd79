"""The embedded SPARQL index: one immutable snapshot for each published state.

A snapshot holds the graph twice, for Oxigraph and for DuckDB, and neither allows a reader beside a
writer. So the next snapshot starts as hard links to the files of the last, or as copies, is
changed where nobody looks, and gets its name only when it is whole.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode, RdfFormat

from fondsgraph.model.terms import Iri
from fondsgraph.ontology.turtle import HEADER
from fondsgraph.sparql.jobs import COLUMN_FILE
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.sparql.loading import SnapshotLoad, bulk_load, empty, load_columns
from fondsgraph.store.discovery.triples import (
    Delta,
    delta_since,
    detached_turtle,
    public_triple_count,
    public_turtle,
)

_MANIFEST = "manifest.json"
# Past this many triples the bulk loader beats a transaction.
_BULK_TRIPLES = 100_000
# Compacting adds a tenth to an import. Without it, each look-up of Oxigraph reads a file for every
# batch, which past this size slows corrections and fallback queries several times over.
_UNCOMPACTED_TRIPLES = 6_000_000


class EmbeddedIndex:
    """The snapshots in a folder. Only the holder of the store's lock may change them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._draft = folder / "draft"
        self._drafted: list[tuple[object, ...]] | None = None
        self._load: SnapshotLoad | None = None

    def snapshot(self, token: str) -> Path | None:
        """The snapshot of a state, if it is there and whole."""
        path = self._folder / token
        try:
            sizes = json.loads((path / _MANIFEST).read_bytes())
            whole = all((path / name).stat().st_size == size for name, size in sizes.items())
        except (OSError, ValueError, AttributeError):
            return None
        return path if whole and COLUMN_FILE in sizes else None

    def newest(self) -> Path | None:
        """The latest snapshot that is whole."""
        return next(filter(None, map(self.snapshot, self._tokens())), None)

    def discard(self) -> None:
        """Delete every snapshot, as when one turns out to be damaged."""
        for token in self._tokens():
            (self._folder / token / _MANIFEST).unlink(missing_ok=True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def expect(self, db: Database, triples: int, documents: Iterable[bytes]) -> None:
        """Within an import that dwarfs the store, begin on the documents it is likely to publish.

        One core would else be idle until their verdicts are in.
        """
        if triples > max(2 * public_triple_count(db), _BULK_TRIPLES):
            self._load = SnapshotLoad(self._draft)
            self._load.expect(documents)

    @contextmanager
    def loading_ahead(self, db: Database) -> Iterator[None]:
        """Within a large change, load most of the next snapshot while the block runs.

        The rest loads beside the commit. Nobody sees the result until `catch_up`. Call
        `drop_draft` when the change is over.
        """
        if public_triple_count(db) <= _BULK_TRIPLES or self._small_delta(db, self.newest()):
            yield
            return
        self._load = self._load or SnapshotLoad(self._draft)
        compact = public_triple_count(db) > _UNCOMPACTED_TRIPLES
        self._load.start(db, compact)
        yield
        if compact:
            self._load.finish()
        else:
            self._load.wait_for_most()
        self._drafted = _published(db)

    def drop_draft(self) -> None:
        """Forget a snapshot that was begun."""
        if self._load:
            self._load.close()
        self._load = self._drafted = None
        shutil.rmtree(self._draft, ignore_errors=True)

    def catch_up(self, db: Database) -> Path:
        """The snapshot of the catalogue's state, made from the last one if that is possible."""
        token = current_state(db)[1]
        if done := self.snapshot(token):
            return done
        last = self.newest()
        try:
            if self._drafted is None or self._drafted != _published(db):
                self.drop_draft()
                if not self._changed_copy(db, last):
                    self._load = SnapshotLoad(self._draft)
                    self._load.start(db, compact=True)
            if self._load:
                self._load.finish()
                self._load.close()
            _seal(self._draft)
            shutil.rmtree(self._folder / token, ignore_errors=True)
            self._draft.rename(self._folder / token)
        finally:
            self.drop_draft()
        # A query that began on the last snapshot may still be running.
        kept = [token, last and last.name]
        for other in set(self._tokens()).difference(kept):
            shutil.rmtree(self._folder / other, ignore_errors=True)
        return self._folder / token

    def _tokens(self) -> list[str]:
        names = [path.name for path in self._folder.glob("[0-9]*-*")]
        numbered = [name for name in names if name.partition("-")[0].isdecimal()]
        return sorted(numbered, key=lambda name: -int(name.partition("-")[0]))

    @staticmethod
    def _small_delta(db: Database, last: Path | None) -> Delta | None:
        """The change since a snapshot, unless loading afresh is quicker."""
        delta = delta_since(db, last.name) if last else None
        if delta is None:
            return None
        size = max(public_triple_count(db, delta.since), 8 * len(delta.stale))
        return delta if size <= max(public_triple_count(db) / 2, _BULK_TRIPLES) else None

    def _changed_copy(self, db: Database, last: Path | None) -> bool:
        """False if loading afresh is quicker, or if the last snapshot is damaged."""
        delta = self._small_delta(db, last)
        if last is None or delta is None:
            return False
        empty(self._draft)
        bulk = public_triple_count(db, delta.since) > _BULK_TRIPLES
        try:
            _link_files(last, self._draft)
            with (
                ThreadPoolExecutor(1) as pool,
                detached_turtle(db, self._draft, delta.since) as chunks,
            ):
                columns = pool.submit(load_columns, self._draft, chunks, delta.stale)
                _apply(self._draft, delta.stale, public_turtle(db, delta.since), bulk)
                columns.result()
        except (OSError, RuntimeError):
            return False
        return True


def _published(db: Database) -> list[tuple[object, ...]]:
    query = "SELECT document, revision, fingerprint FROM publications ORDER BY document"
    return [tuple(row) for row in db.execute(query)]


def _link_files(source: Path, target: Path) -> None:
    """RocksDB never changes a table file, so snapshots can share those."""
    for file in source.iterdir():
        if file.suffix == ".sst":
            try:
                os.link(file, target / file.name)
            except OSError:  # a file system without hard links
                shutil.copyfile(file, target / file.name)
        elif not file.name.startswith(("LOG", "LOCK", _MANIFEST)):
            shutil.copyfile(file, target / file.name)


def _apply(folder: Path, stale: Iterable[Iri], chunks: Iterable[bytes], bulk: bool) -> None:
    index = pyoxigraph.Store(folder)
    old = {
        q
        for subject in stale
        for q in index.quads_for_pattern(NamedNode(subject[1:-1]), None, None)
    }
    if bulk:
        for quad in old:
            index.remove(quad)
        bulk_load(index, chunks)
    else:
        new = set(
            pyoxigraph.parse(HEADER.encode() + b"".join(chunks), RdfFormat.TURTLE, lenient=True)
        )
        for quad in old - new:
            index.remove(quad)
        index.extend(new - old)
    index.flush()


def _seal(folder: Path) -> None:
    """Note the size of each file, by which a later loss or cut is seen."""
    sizes = {
        file.name: file.stat().st_size
        for file in folder.iterdir()
        if not file.name.startswith(("LOG", "LOCK"))
    }
    (folder / _MANIFEST).write_text(json.dumps(sizes))
