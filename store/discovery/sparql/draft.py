"""Loads the catalogue's Turtle into the file of the next snapshot."""

import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from hashlib import blake2b
from itertools import chain, takewhile
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from fondsgraph.ontology.turtle import SUBJECT_END
from fondsgraph.sparql.jobs import COLUMN_FILE
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.triples import (
    Delta,
    packed_documents,
    shared_turtle,
)

_BATCH_BYTES = 16_000_000
_SMALL_TRIPLES, _SMALL_FILE_BYTES = 10_000, 3_000_000

Base = tuple[Path, Delta]
"""An earlier snapshot, and the change since that."""


class Draft:
    """A snapshot in the making, from nothing or from a base.

    It works in a thread of its own, and must be closed. Raises OSError.
    """

    def __init__(self, folder: Path, base: Base | None, triples: int) -> None:
        """`triples` is about how many the snapshot will have."""
        # Imported late, as DuckDB is slow to load and most commands change nothing.
        from fondsgraph.sparql.columnar.loader import ColumnLoader

        self._folder = folder
        self._since, self._stale = (base[1].since, base[1].stale) if base else (-1, frozenset())
        self._guessed: dict[bytes, range] = {}
        self._jobs: list[Future[None]] = []
        self._is_settled = False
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
            is_small = triples <= _SMALL_TRIPLES
            if base:
                shutil.copyfile(base[0] / COLUMN_FILE, self._file)
                is_small = is_small and self._file.stat().st_size <= _SMALL_FILE_BYTES
            self._loader = stack.enter_context(closing(ColumnLoader(self._file, is_small)))
            self._pool = stack.enter_context(ThreadPoolExecutor(1))
            self._spools = stack.enter_context(ExitStack())
            self._stack = stack.pop_all()

    def guess(self, packed: Iterable[bytes]) -> None:
        """Start on the Turtle of documents that are likely to be published. It needs no base."""
        self._jobs.append(self._pool.submit(self._add, self._noting(self._spooled(packed))))

    def fill(self, db: Database) -> None:
        """Go on to the triples that are public for this connection, whatever was guessed."""
        shared = map(pack, shared_turtle(db, self._since))
        packed = self._spooled(chain(packed_documents(db, self._since), shared))
        self._is_settled = True
        self._jobs.append(self._pool.submit(self._complete, packed))

    def finish(self) -> None:
        """After `fill`, wait until the folder has the whole file."""
        self._loader.is_awaited = True
        for job in self._jobs:
            job.result()
        self._spools.close()
        shutil.move(self._file, self._folder / COLUMN_FILE)

    def close(self) -> None:
        """Stop, and delete the folder unless it has been renamed."""
        if not all(job.done() for job in self._jobs):
            self._loader.interrupt()
        self._stack.close()

    def _spooled(self, packed: Iterable[bytes]) -> "_Spool":
        return _Spool(self._spools.enter_context(TemporaryFile(dir=self._folder)), packed)

    def _noting(self, guesses: "_Spool") -> Iterator[bytes]:
        """The guesses until the truth is known. Notes the places of their subjects."""
        end = 0
        for digest in takewhile(lambda _: not self._is_settled, guesses.digests):
            turtle = guesses.turtle(digest)
            start, end = end, end + turtle.count(SUBJECT_END.encode())
            self._guessed[digest] = range(start, end)
            yield turtle

    def _complete(self, public: "_Spool") -> None:
        if wrong := [self._guessed[each] for each in self._guessed.keys() - public.digests]:
            self._loader.take_back(wrong)
        self._add(public.turtle(each) for each in public.digests if each not in self._guessed)
        self._loader.finish(self._stale)

    def _add(self, chunks: Iterable[bytes]) -> None:
        for batch in _batches(chunks):
            self._loader.add(batch)


class _Spool:
    """Packed Turtle in a file, for a thread that cannot use the catalogue's connection.

    Closing the file is also what stops that thread.
    """

    def __init__(self, file: IO[bytes], packed: Iterable[bytes]) -> None:
        self._file = file
        self._places = {
            blake2b(each).digest(): (self._file.tell(), self._file.write(each)) for each in packed
        }
        self.digests = self._places.keys()

    def turtle(self, digest: bytes) -> bytes:
        offset, size = self._places[digest]
        self._file.seek(offset)
        return unpack(self._file.read(size))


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
