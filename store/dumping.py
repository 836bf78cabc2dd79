"""Streams a store's triples. The same state always gives the same bytes."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain

from fondsgraph.export.rdf import from_turtle
from fondsgraph.export.turtle import HEADER
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database
from fondsgraph.store.packing import pack, unpack
from fondsgraph.store.public.triples import public_turtle, shared_turtle
from fondsgraph.store.publication.publishing import code_lists_turtle

SUFFIXES = ("ttl", "ttl.gz", "nt", "nt.gz")

# RFC 1952: deflate, with no file name, no time and no operating system.
_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
_LAST_DEFLATE_BLOCK = b"\x03\x00"


def public_dump(db: Database) -> Iterator[bytes]:
    """All that is public."""
    yield HEADER.encode()
    yield from public_turtle(db)


def steward_dump(db: Database) -> Iterator[bytes]:
    """The latest revision of every document, drafts and all that is withheld included."""
    yield HEADER.encode() + code_lists_turtle()
    query = "SELECT current_revision FROM documents WHERE NOT removed ORDER BY id"
    for (revision,) in db.execute(query).fetchall():
        yield revisions.turtle_of(db, revision).encode()


def public_dump_as(db: Database, suffix: str) -> Iterator[bytes]:
    """All that is public, as a file with one of the SUFFIXES."""
    if suffix != "ttl.gz":
        return written_as(public_turtle(db), suffix)
    stored = db.execute("SELECT turtle FROM publications ORDER BY document")
    return _gzip(
        chain(
            _with_packed([HEADER.encode()]),
            ((unpack(packed), packed) for (packed,) in stored),
            _with_packed(shared_turtle(db)),
        )
    )


def written_as(bodies: Iterable[bytes], suffix: str) -> Iterator[bytes]:
    """Pieces of Turtle that lack their header, as a file with one of the SUFFIXES."""
    header = HEADER.encode()
    chunks: Iterator[bytes] = chain([header], bodies)
    if suffix.startswith("nt"):
        chunks = (from_turtle(header + body, "ntriples") for body in bodies)
    return _gzip(_with_packed(chunks)) if suffix.endswith(".gz") else chunks


def _with_packed(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bytes]]:
    return ((chunk, pack(chunk)) for chunk in chunks)


def _gzip(pieces: Iterable[tuple[bytes, bytes]]) -> Iterator[bytes]:
    """Pairs of plain and packed data as one gzip member: some clients stop after the first."""
    yield _GZIP_HEADER
    checksum = size = 0
    for plain, packed in pieces:
        checksum = zlib.crc32(plain, checksum)
        size += len(plain)
        yield packed
    yield _LAST_DEFLATE_BLOCK + struct.pack("<II", checksum, size % 2**32)
