"""The embedded SPARQL index: one immutable snapshot for each published state.

A snapshot holds the graph twice, for Oxigraph and for DuckDB, and neither allows a reader beside a
writer. So the next snapshot starts as hard links to the files of the last, or as copies, is
changed where nobody looks, and gets its name only when it is whole.
"""

import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode, RdfFormat

from fondsgraph.export.turtle import HEADER
from fondsgraph.model.parallel import available_cores
from fondsgraph.model.terms import Iri
from fondsgraph.store.catalogue import Database, current_state
from fondsgraph.store.discovery.triples import (
    Delta,
    delta_since,
    detached_turtle,
    public_triple_count,
    public_turtle,
)
from fondsgraph.store.sparql.jobs import COLUMN_FILE

_MANIFEST = "manifest.json"
# Past this many triples the bulk loader beats a transaction.
_BULK_TRIPLES = 100_000
_BATCH_BYTES = 24_000_000
_COLUMN_BATCH_BYTES = 8_000_000
_LOWEST_PRIORITY = 19


class EmbeddedIndex:
    """The snapshots in a folder. Only the holder of the store's lock may change them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._draft = folder / "draft"
        self._drafted: list[tuple[object, ...]] | None = None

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

    @contextmanager
    def loading_ahead(self, db: Database) -> Iterator[None]:
        """Within a large change, load the next snapshot, and finish it while the block runs.

        Nobody sees the result until `catch_up`. Call `drop_draft` when the change is over.
        """
        if public_triple_count(db) <= _BULK_TRIPLES or self._small_delta(db, self.newest()):
            yield
            return
        # Compacting would add a tenth to an import, and speeds up only the queries that fall back.
        with _loading(self._draft, db, compact=False):
            yield
        self._drafted = _published(db)

    def drop_draft(self) -> None:
        """Forget a snapshot that was begun."""
        self._drafted = None
        shutil.rmtree(self._draft, ignore_errors=True)

    def catch_up(self, db: Database) -> Path:
        """The snapshot of the catalogue's state, made from the last one if that is possible."""
        token = current_state(db)[1]
        if done := self.snapshot(token):
            return done
        last = self.newest()
        try:
            ready = self._drafted is not None and self._drafted == _published(db)
            if not ready and not self._changed_copy(db, last):
                with _loading(self._draft, db, compact=True):
                    pass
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
        _empty(self._draft)
        bulk = public_triple_count(db, delta.since) > _BULK_TRIPLES
        try:
            _link_files(last, self._draft)
            with (
                ThreadPoolExecutor(1) as pool,
                detached_turtle(db, self._draft, delta.since) as chunks,
            ):
                columns = pool.submit(_load_columns, self._draft, chunks, delta.stale)
                _apply(self._draft, delta.stale, public_turtle(db, delta.since), bulk)
                columns.result()
        except (OSError, RuntimeError):
            return False
        return True


def _published(db: Database) -> list[tuple[object, ...]]:
    query = "SELECT document, revision, fingerprint FROM publications ORDER BY document"
    return [tuple(row) for row in db.execute(query)]


def _empty(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)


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


def _batches(chunks: Iterable[bytes], size: int) -> Iterator[bytes]:
    """Turtle in pieces of about one size. A blank line parts resources, and is in no literal."""
    pending: list[bytes] = []
    room = size
    for chunk in chunks:
        start = 0
        while (end := chunk.find(b"\n\n", start + max(room, 0)) + 1) > 0:
            yield b"".join((*pending, chunk[start:end]))
            pending, room, start = [], size, end
        pending.append(chunk[start:])
        room -= len(chunk) - start
    yield b"".join(pending)


def _bulk_load(
    index: pyoxigraph.Store, chunks: Iterable[bytes], rival: Future[None] | None = None
) -> None:
    """Load two batches side by side. All at once takes twice the memory.

    While a `rival` job has the other core, they are loaded as one, which is less work to merge.
    """
    running: set[Future[None]] = {rival} if rival else set()
    batches = _batches(chunks, _BATCH_BYTES)
    with ThreadPoolExecutor(2) as pool:
        for batch in batches:
            running = _at_most(1, running)
            is_doubled = rival is not None and not rival.done()
            turtle = b"".join((HEADER.encode(), batch, next(batches, b"") if is_doubled else b""))
            running.add(pool.submit(index.bulk_load, turtle, RdfFormat.TURTLE, lenient=True))
        _at_most(0, running)


def _at_most(number: int, running: set[Future[None]]) -> set[Future[None]]:
    """Wait until no more than so many loads are running, and give those."""
    while len(running) > number:
        done, running = wait(running, return_when=FIRST_COMPLETED)
        for load in done:
            load.result()
    return running


def _load_columns(folder: Path, chunks: Iterable[bytes], stale: Collection[Iri] = ()) -> None:
    # Imported late, as DuckDB is slow to load and most commands change nothing.
    from fondsgraph.store.sparql.columnar.loader import ColumnLoader

    with closing(ColumnLoader(folder / COLUMN_FILE)) as loader:
        for batch in _batches(chunks, _COLUMN_BATCH_BYTES):
            loader.add(batch)
        loader.finish(stale)


def _load_graph(
    folder: Path, chunks: Iterable[bytes], compact: bool, columns: Future[None]
) -> None:
    index = pyoxigraph.Store(folder)
    try:
        if not compact:
            _let_compaction_give_way()
        _bulk_load(index, chunks, None if available_cores() > 2 else columns)
        if compact:
            index.optimize()
    finally:
        del index  # or it would go on compacting


def _let_compaction_give_way() -> None:
    """RocksDB's own threads are to use idle cores only. Oxigraph has no setting for that.

    Linux alone shows the names of threads, and gives each a priority of its own.
    """
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if name.read_text(errors="replace").startswith("rocksdb:low"):
                os.setpriority(os.PRIO_PROCESS, int(name.parent.name), _LOWEST_PRIORITY)


@contextmanager
def _loading(folder: Path, db: Database, compact: bool) -> Iterator[None]:
    """Load a whole snapshot while the block runs."""
    _empty(folder)
    with (
        ThreadPoolExecutor(2) as pool,
        detached_turtle(db, folder) as for_columns,
        detached_turtle(db, folder) as for_graph,
    ):
        columns = pool.submit(_load_columns, folder, for_columns)
        graph = pool.submit(_load_graph, folder, for_graph, compact, columns)
        yield
        _at_most(0, {columns, graph})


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
        _bulk_load(index, chunks)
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
