"""Decodes a text table, which mostly does not say what its encoding is."""

import codecs
import re

from fondsgraph.ingest.tables.sheet import unknown_format
from fondsgraph.ingest.text.charsets import decode
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_SAMPLE_BYTES = 65536
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")

_UTF8_LETTER = re.compile("|".join("čćđšžČĆĐŠŽřěůáéí").encode())
_UNDEFINED = re.compile(rb"[\x81\x83\x88\x90\x98]")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_HIGH_RUN = re.compile(rb"[\xc0-\xff\xaa\xaf\xb2\xb3\xba\xbf]{4,}")
_ONLY_IN_1250 = re.compile("[šžŠŽ]".encode("cp1250"))
# What š, ž and č of ISO 8859-2 and of DOS, and Western accents, turn into in Windows-1250.
_GARBLED = re.compile("[ąľźçŕĺ]|[©®§¬¦†][A-Za-z]".encode("cp1250"))


def decode_table(source: Source, encoding: str | None) -> str:
    """The text. Raises InputError if the bytes are no text, or could mean several things."""
    chosen = encoding
    if chosen is None and not source.data.startswith(_MARKS):
        chosen = _unmarked_utf16(source.data) or _unmarked_bytes(source)
    return decode(source, chosen)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits, spaces and delimiters have a zero byte, always on the same side."""
    even, odd = data[:_SAMPLE_BYTES:2].count(0), data[1:_SAMPLE_BYTES:2].count(0)
    if max(even, odd) * 10 < min(len(data), _SAMPLE_BYTES) or min(even, odd) * 10 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _unmarked_bytes(source: Source) -> str:
    sample = source.data[:_SAMPLE_BYTES]
    controls = len(_CONTROL.findall(sample.decode("latin-1")))
    if controls * 50 > len(sample):
        raise unknown_format(source.name)
    try:
        source.data.decode("utf-8")
    except UnicodeDecodeError as error:
        if doubt := _doubt_about_1250(source.data, error.start):
            cause, offset = doubt
            raise InputError(source.name, cause, source.data.count(b"\n", 0, offset) + 1) from error
        return "cp1250"
    return "utf-8"


def _doubt_about_1250(data: bytes, first_bad: int) -> tuple[str, int] | None:
    """Why bytes that are not UTF-8 may not be Windows-1250 either, and where that shows."""
    if _UTF8_LETTER.search(data):
        return (
            "the file mixes UTF-8 with another encoding. Save all of it as UTF-8, "
            "or name one encoding with --encoding.",
            first_bad,
        )
    odd = _UNDEFINED.search(data)
    if not odd and sum(map(len, _HIGH_RUN.findall(data))) * 2 > len(_HIGH_BYTE.findall(data)):
        odd = _HIGH_RUN.search(data)
    if not odd and not _ONLY_IN_1250.search(data):
        odd = _GARBLED.search(data)
    if not odd:
        return None
    around = data[max(odd.start() - 12, 0) : odd.end() + 12].decode("cp1250", errors="replace")
    return (
        f"the encoding is unclear: the file is not UTF-8, and as Windows-1250 it reads {around!r}. "
        "Name it with --encoding, such as cp1250, iso-8859-2, cp852 or cp1251.",
        odd.start(),
    )
