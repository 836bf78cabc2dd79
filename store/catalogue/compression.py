"""Compresses what the catalogue stores.

A packed value is raw deflate data that ends on a full flush, so that several can be joined into
one gzip stream without being compressed again.
"""

import codecs
import json
from collections.abc import Iterable, Iterator
from typing import Any

from zlib_ng import zlib_ng

from fondsgraph.model.errors import StoreError
from fondsgraph.model.graph import Graph
from fondsgraph.ontology.files import parse_triples
from fondsgraph.ontology.turtle import HEADER

# At this level zlib-ng takes as long as zlib at 3, and gives a seventh less.
_LEVEL = 5
_PIECE_BYTES = 16_384


def pack(data: bytes, is_temporary: bool = False) -> bytes:
    """Compress to raw deflate data. What is temporary is packed more quickly, and less."""
    compressor = zlib_ng.compressobj(1 if is_temporary else _LEVEL, wbits=-zlib_ng.MAX_WBITS)
    return compressor.compress(data) + compressor.flush(zlib_ng.Z_FULL_FLUSH)


def pack_texts(texts: Iterable[str]) -> bytes:
    """As `pack` of the texts joined, which are never all in one string."""
    compressor = zlib_ng.compressobj(_LEVEL, wbits=-zlib_ng.MAX_WBITS)
    packed = b"".join(filter(None, map(compressor.compress, map(str.encode, texts))))
    return packed + compressor.flush(zlib_ng.Z_FULL_FLUSH)


def unpack(packed: bytes, most: int = 0) -> bytes:
    """The bytes that `pack` was given, or the first `most`. Raises StoreError if damaged."""
    try:
        return zlib_ng.decompressobj(-zlib_ng.MAX_WBITS).decompress(packed, most)
    except zlib_ng.error as error:  # type: ignore[misc]  # its stub calls it an instance
        raise StoreError(f"the catalogue is damaged ({error}). Restore a backup.") from error


def unpack_texts(packed: bytes) -> Iterator[str]:
    """The text that `pack_texts` was just given, in pieces."""
    pieces = (packed[at : at + _PIECE_BYTES] for at in range(0, len(packed), _PIECE_BYTES))
    return codecs.iterdecode(
        map(zlib_ng.decompressobj(-zlib_ng.MAX_WBITS).decompress, pieces), "utf-8"
    )


def pack_json(value: object) -> bytes:
    """Compress a value as JSON."""
    return pack(json.dumps(value, separators=(",", ":")).encode())


def unpack_json(packed: bytes) -> Any:
    """The value that `pack_json` was given, with lists for tuples."""
    return json.loads(unpack(packed))


def graph_of(turtle_body: str | bytes) -> Graph:
    """The graph in Turtle that was stored without its header."""
    body = turtle_body.encode() if isinstance(turtle_body, str) else turtle_body
    return Graph(parse_triples(HEADER.encode() + body))
