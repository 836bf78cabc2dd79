"""Loads the catalogue's Turtle into the files of a snapshot, with both cores kept busy."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import pyoxigraph
from pyoxigraph import RdfFormat

from fondsgraph.model.parallel import available_cores
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.turtle import HEADER
from fondsgraph.sparql.jobs import COLUMN_FILE
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.triples import detached_turtle, packed_documents

# Larger batches take more time and memory to sort, and smaller ones leave more files to search.
_BATCH_BYTES = 16_000_000
_COLUMN_BATCH_BYTES = 8_000_000
_LOWEST_PRIORITY = 19


class SnapshotLoad:
    """Fills a folder with a whole snapshot, in threads of its own. It must be closed."""

    def __init__(self, folder: Path) -> None:
        empty(folder)
        self._folder = folder
        self._pool = ThreadPoolExecutor(3)
        self._files = ExitStack()
        self._jobs: list[Future[None]] = []
        self._expected: set[bytes] = set()
        self._all_read: Future[None] = Future()

    def expect(self, documents: Iterable[bytes]) -> None:
        """Begin on the first of some packed documents, before it is sure that they are public."""
        chunks, size = [HEADER.encode()], 0
        for packed in documents:
            turtle = unpack(packed)
            if (size := size + len(turtle)) > 2 * _BATCH_BYTES:
                break
            chunks.append(turtle)
            self._expected.add(packed)
        self._jobs = [self._pool.submit(_load_once, self._folder, b"".join(chunks))]

    def start(self, db: Database, compact: bool) -> None:
        """Load what is public. If anything that was expected is not, none of that is kept."""
        if self._expected and self._expected.difference(packed_documents(db)):
            wait(self._jobs)
            self._jobs, self._expected = [], set()
            empty(self._folder)
        for_columns, for_graph = (
            self._files.enter_context(detached_turtle(db, self._folder, without=loaded))
            for loaded in ((), self._expected)
        )
        columns = self._pool.submit(load_columns, self._folder, for_columns)
        graph = self._pool.submit(self._load_graph, for_graph, compact, [*self._jobs], columns)
        self._jobs = [columns, graph]

    def wait_for_most(self) -> None:
        """Wait until only the last batches are left. Raises what the load has raised."""
        columns, graph = self._jobs
        columns.result()
        if graph in wait([graph, self._all_read], return_when=FIRST_COMPLETED).done:
            graph.result()

    def finish(self) -> None:
        """Wait until the snapshot is whole. Raises what the load has raised."""
        _at_most(0, {*self._jobs})

    def close(self) -> None:
        """Stop after the batches that are under way."""
        self._files.close()
        self._pool.shutdown()

    def _load_graph(
        self,
        chunks: Iterable[bytes],
        compact: bool,
        earlier: Iterable[Future[None]],
        columns: Future[None],
    ) -> None:
        def signalling() -> Iterator[bytes]:
            yield from chunks
            self._all_read.set_result(None)

        _at_most(0, {*earlier})
        index = pyoxigraph.Store(self._folder)
        try:
            if not compact:
                _let_compaction_give_way()
            bulk_load(index, signalling(), None if available_cores() > 2 else columns)
            if compact:
                index.optimize()
        finally:
            del index  # or it would go on compacting


def empty(folder: Path) -> None:
    """Make a folder, or delete what is in it."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)


def load_columns(folder: Path, chunks: Iterable[bytes], stale: Collection[Iri] = ()) -> None:
    """Add Turtle to the column index, and drop what it had of the `stale` subjects."""
    # Imported late, as DuckDB is slow to load and most commands change nothing.
    from fondsgraph.sparql.columnar.loader import ColumnLoader

    with closing(ColumnLoader(folder / COLUMN_FILE)) as loader:
        for batch in _batches(chunks, _COLUMN_BATCH_BYTES):
            loader.add(batch)
        loader.finish(stale)


def bulk_load(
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


def _load_once(folder: Path, turtle: bytes) -> None:
    pyoxigraph.Store(folder).bulk_load(turtle, RdfFormat.TURTLE, lenient=True)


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


def _at_most(number: int, running: set[Future[None]]) -> set[Future[None]]:
    """Wait until no more than so many loads are running, and give those."""
    while len(running) > number:
        done, running = wait(running, return_when=FIRST_COMPLETED)
        for load in done:
            load.result()
    return running


def _let_compaction_give_way() -> None:
    """RocksDB's own threads are to use idle cores only. Oxigraph has no setting for that.

    Linux alone shows the names of threads, and gives each a priority of its own.
    """
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if name.read_text(errors="replace").startswith("rocksdb:low"):
                os.setpriority(os.PRIO_PROCESS, int(name.parent.name), _LOWEST_PRIORITY)
