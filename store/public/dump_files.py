"""Dumps as files, so that each has a length and a checksum, and a slow client holds no reader.

The dumps of everything are derived files in the store's folder, written on the first request in
each published state. That of one document is a temporary file.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import IO

from filelock import FileLock, Timeout

from fondsgraph.store.catalogue import Catalogue, Database, current_state
from fondsgraph.store.dumping import SUFFIXES, public_dump_as, written_as
from fondsgraph.store.public.resources import public_document_turtle


@dataclass(frozen=True, slots=True)
class Dump:
    """An open file at its start, which the receiver closes. `changed` is its state's time."""

    file: IO[bytes]
    size: int
    sha256: str
    changed: str


def document_dump(db: Database, document: int, suffix: str) -> Dump:
    """What one document publishes."""
    turtle = public_document_turtle(db, document) or b""
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        sha256 = _write(written_as([turtle], suffix), file)
        size = file.tell()
        file.seek(0)
        on_failure.pop_all()
    return Dump(file, size, sha256, current_state(db)[2])


def full_dump(catalogue: Catalogue, suffix: str) -> Dump:
    """All that is public. Of several callers at once, one writes it and the others wait."""
    shelf = _Shelf(catalogue, suffix)
    with catalogue.reading() as db:
        if dump := shelf.open(db):
            return dump
    with catalogue.explaining_failures():
        shelf.folder.mkdir(parents=True, exist_ok=True)
        for other in SUFFIXES:
            _Shelf(catalogue, other).clear_if_stale()
        with shelf.lock, catalogue.reading() as db:
            return shelf.open(db) or shelf.write(db)


class _Shelf:
    """The folder for one suffix. A dump is named after its state, and has a seal beside it."""

    def __init__(self, catalogue: Catalogue, suffix: str) -> None:
        self._catalogue = catalogue
        self._suffix = suffix
        self.folder = catalogue.folder / "dumps" / suffix
        self.lock = FileLock(self.folder.with_name(f"{suffix}.lock"))

    def open(self, db: Database) -> Dump | None:
        """The dump of this state, unless it is missing or was touched since it was written."""
        _, token, time = current_state(db)
        with suppress(FileNotFoundError), ExitStack() as unless_sound:
            seal = (self.folder / f"{token}.seal").read_bytes()
            file = unless_sound.enter_context((self.folder / token).open("rb"))
            status = os.fstat(file.fileno())
            sha256 = seal[:64].decode(errors="replace")
            if seal == _seal(sha256, status):
                unless_sound.pop_all()
                return Dump(file, status.st_size, sha256, time)
        return None

    def write(self, db: Database) -> Dump:
        """Write the dump of this state. The caller holds the lock."""
        _, token, time = current_state(db)
        self._clear(keep=())
        path, draft = self.folder / token, self.folder / "draft"
        try:
            with draft.open("wb") as file:
                sha256 = _write(public_dump_as(db, self._suffix), file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        status = path.stat()
        path.with_suffix(".seal").write_bytes(_seal(sha256, status))
        return Dump(path.open("rb"), status.st_size, sha256, time)

    def clear_if_stale(self) -> None:
        """Remove the files of earlier states, unless a writer is at work and does so itself."""
        with suppress(Timeout), self.lock.acquire(timeout=0), self._catalogue.reading() as db:
            token = current_state(db)[1]
            self._clear(keep=(token, f"{token}.seal"))

    def _clear(self, keep: tuple[str, ...]) -> None:
        for file in self.folder.glob("*"):
            # Windows keeps a file that a client is still reading. It goes the next time.
            with suppress(PermissionError):
                if file.name not in keep:
                    file.unlink()


def _seal(sha256: str, status: os.stat_result) -> bytes:
    """The checksum with the file's size and time, and a digest that shows damage to the seal."""
    facts = f"{sha256} {status.st_size} {status.st_mtime_ns}".encode()
    return facts + b" " + hashlib.sha256(facts).hexdigest().encode()


def _write(chunks: Iterable[bytes], file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
        file.write(chunk)
    return digest.hexdigest()
