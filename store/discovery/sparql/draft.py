"""Loads the catalogue's Turtle into the file of the next snapshot."""

import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import chain
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory, TemporaryFile

from fondsgraph.sparql.jobs import COLUMN_FILE
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.triples import (
    Delta,
    packed_documents,
    public_triple_count,
    shared_turtle,
)

_BATCH_BYTES = 8_000_000
_SMALL_TRIPLES, _SMALL_FILE_BYTES = 10_000, 3_000_000


class Draft:
    """A snapshot in the making, from nothing or from a `base`: another, and the change since that.

    It reads the triples in a thread of its own, and must be closed. Raises OSError.
    """

    def __init__(self, folder: Path, db: Database, base: tuple[Path, Delta] | None) -> None:
        # Imported late, as DuckDB is slow to load and most commands change nothing.
        from fondsgraph.sparql.columnar.loader import ColumnLoader

        self._folder = folder
        since, self._stale = (base[1].since, base[1].stale) if base else (-1, frozenset())
        with ExitStack() as stack:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            # DuckDB reads a file with a "?" in its path, but cannot write it there.
            if "?" in str(folder.resolve()):
                self._file = Path(stack.enter_context(TemporaryDirectory()), COLUMN_FILE)
            else:
                # After a failure, DuckDB may refuse the same path for the rest of the process.
                self._file = folder / f"{token_hex(4)}-{COLUMN_FILE}"
            is_small = public_triple_count(db) <= _SMALL_TRIPLES
            if base:
                shutil.copyfile(base[0] / COLUMN_FILE, self._file)
                is_small = is_small and self._file.stat().st_size <= _SMALL_FILE_BYTES
            self._loader = stack.enter_context(closing(ColumnLoader(self._file, is_small)))
            pool = stack.enter_context(ThreadPoolExecutor(1))
            # The thread cannot use the connection. Closing this file is also what stops it.
            spool = stack.enter_context(TemporaryFile(dir=folder))
            packed = chain(packed_documents(db, since), map(pack, shared_turtle(db, since)))
            sizes = [*map(spool.write, packed)]
            spool.seek(0)
            self._reading = pool.submit(self._add, map(unpack, map(spool.read, sizes)))
            self._spool, self._stack = spool, stack.pop_all()

    def finish(self) -> None:
        """Wait until the folder has the whole file."""
        self._reading.result()
        self._spool.close()
        self._loader.finish(self._stale)
        shutil.move(self._file, self._folder / COLUMN_FILE)

    def close(self) -> None:
        """Stop, and delete the folder unless it has been renamed."""
        self._stack.close()

    def _add(self, chunks: Iterable[bytes]) -> None:
        for batch in _batches(chunks):
            self._loader.add(batch)


def _batches(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Turtle in pieces of about one size. A blank line parts resources, and is in no literal."""
    pending: list[bytes] = []
    room = _BATCH_BYTES
    for chunk in chunks:
        start = 0
        while (end := chunk.find(b"\n\n", start + max(room, 0)) + 1) > 0:
            yield b"".join((*pending, chunk[start:end]))
            pending, room, start = [], _BATCH_BYTES, end
        pending.append(chunk[start:])
        room -= len(chunk) - start
    yield b"".join(pending)
