"""Dumps of a store's triples, as streams or as files that are kept for each state.

The same state always gives the same bytes.
"""

import hashlib
import io
import os
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import chain
from typing import IO

from filelock import FileLock, Timeout

from fondsgraph.export.rdf import from_turtle
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import HEADER, turtle_body
from fondsgraph.schemas.profile import with_profile
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Catalogue, Database, base_iri, current_state
from fondsgraph.store.discovery.resources import public_document_turtle
from fondsgraph.store.discovery.triples import packed_documents, public_turtle, shared_turtle
from fondsgraph.store.publication.additions import with_entered
from fondsgraph.store.publication.change_log import current_mark
from fondsgraph.store.publication.publisher import vocabularies_turtle

SUFFIXES = ("ttl", "ttl.gz", "nt", "nt.gz")

# RFC 1952: deflate, with no file name, no time and no operating system.
_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
_LAST_DEFLATE_BLOCK = b"\x03\x00"


@dataclass(frozen=True, slots=True)
class Dump:
    """An open dump, which the caller must close. `changed` is the time of its published state."""

    file: IO[bytes]
    size: int
    sha256: str
    changed: str


def steward_dump(db: Database) -> Iterator[bytes]:
    """The latest revision of every document, drafts and all that is withheld included."""
    yield HEADER.encode() + vocabularies_turtle()
    minter, agents = Minter(base_iri(db)), Agents(db)
    query = "SELECT current_revision FROM documents WHERE NOT removed ORDER BY id"
    for (revision,) in db.execute(query).fetchall():
        graph = agents.applied_to(revisions.graph_of_revision(db, revision), minter)
        graph = with_entered(db, graph, minter, {})
        yield turtle_body(with_profile(graph, minter)).encode()


def public_dump(db: Database, suffix: str = "ttl") -> Iterator[bytes]:
    """The public triples, as chunks of a file with one of the SUFFIXES."""
    if suffix != "ttl.gz":
        chunks = chain(written_as(public_turtle(db), suffix.removesuffix(".gz")), [mark_line(db)])
        return gzipped(chunks) if suffix.endswith(".gz") else chunks
    return _gzip(
        chain(
            _with_packed([HEADER.encode()]),
            ((unpack(packed), packed) for packed in packed_documents(db)),
            _with_packed(chain(shared_turtle(db), [mark_line(db)])),
        )
    )


def mark_line(db: Database) -> bytes:
    """The comment that ends a dump or its changes. A download that was cut off lacks it."""
    return f"# mark {current_mark(db)}\n".encode()


def gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The chunks of a file, as those of its gzipped form."""
    return _gzip(_with_packed(chunks))


def written_as(bodies: Iterable[bytes], suffix: str) -> Iterator[bytes]:
    """Pieces of Turtle that lack their header, as a file with one of the SUFFIXES."""
    header = HEADER.encode()
    chunks: Iterator[bytes] = chain([header], bodies)
    if suffix.startswith("nt"):
        chunks = (from_turtle(header + body, "ntriples") for body in bodies)
    return gzipped(chunks) if suffix.endswith(".gz") else chunks


def document_dump(db: Database, document: int, suffix: str) -> Dump:
    """What one document publishes."""
    turtle = public_document_turtle(db, document) or b""
    data = b"".join(written_as([turtle], suffix))
    return Dump(io.BytesIO(data), len(data), hashlib.sha256(data).hexdigest(), current_state(db)[2])


def full_dump(catalogue: Catalogue, suffix: str) -> Dump:
    """The cached dump of the public triples.

    Of concurrent callers, one writes and the rest wait.
    """
    dumps = _DumpFolder(catalogue, suffix)
    with catalogue.reading() as db:
        if dump := dumps.open(db):
            return dump
    with catalogue.explaining_failures():
        dumps.folder.mkdir(parents=True, exist_ok=True)
        for other in SUFFIXES:
            _DumpFolder(catalogue, other).clear_if_stale()
        with dumps.lock, catalogue.reading() as db:
            return dumps.open(db) or dumps.write(db)


def _with_packed(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bytes]]:
    return ((chunk, pack(chunk)) for chunk in chunks)


def _gzip(pieces: Iterable[tuple[bytes, bytes]]) -> Iterator[bytes]:
    """Join (plain, packed) pairs into a single gzip member, since some clients read only one."""
    yield _GZIP_HEADER
    checksum = size = 0
    for plain, packed in pieces:
        checksum = zlib.crc32(plain, checksum)
        size += len(plain)
        yield packed
    yield _LAST_DEFLATE_BLOCK + struct.pack("<II", checksum, size % 2**32)


class _DumpFolder:
    """The cached dumps with one suffix. Each is named after its state and has a checksum file."""

    def __init__(self, catalogue: Catalogue, suffix: str) -> None:
        self._catalogue = catalogue
        self._suffix = suffix
        self.folder = catalogue.folder / "dumps" / suffix
        self.lock = FileLock(self.folder.with_name(f"{suffix}.lock"))

    def open(self, db: Database) -> Dump | None:
        """The dump of this state, or None if it is missing or has been modified."""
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
            with draft.open("w+b") as file:
                file.writelines(public_dump(db, self._suffix))
                file.flush()
                file.seek(0)
                sha256 = hashlib.file_digest(file, "sha256").hexdigest()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        status = path.stat()
        path.with_suffix(".seal").write_bytes(_seal(sha256, status))
        return Dump(path.open("rb"), status.st_size, sha256, time)

    def clear_if_stale(self) -> None:
        """Remove the dumps of earlier states. Skipped if a writer, which does that too, is busy."""
        with suppress(Timeout), self.lock.acquire(timeout=0), self._catalogue.reading() as db:
            token = current_state(db)[1]
            self._clear(keep=(token, f"{token}.seal"))

    def _clear(self, keep: tuple[str, ...]) -> None:
        for file in self.folder.glob("*"):
            # Windows cannot delete a file that a client is still reading. The next call will.
            with suppress(PermissionError):
                if file.name not in keep:
                    file.unlink()


def _seal(sha256: str, status: os.stat_result) -> bytes:
    """A .seal file's content: the dump's checksum, size and time, and a hash of those three."""
    facts = f"{sha256} {status.st_size} {status.st_mtime_ns}".encode()
    return facts + b" " + hashlib.sha256(facts).hexdigest().encode()
