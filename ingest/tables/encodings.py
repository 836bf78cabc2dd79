"""Decodes a text table, which mostly does not say what its encoding is."""

import codecs
import re

from fondsgraph.ingest.tables.sheet import unknown_format
from fondsgraph.ingest.text.charsets import decode
from fondsgraph.ingest.text.code_pages import doubt_about_1250
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_SAMPLE_BYTES = 65536
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_UTF8_LETTER = re.compile("|".join("čćđšžČĆĐŠŽřěůáéí").encode())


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
        if _UTF8_LETTER.search(source.data):
            cause = (
                "the file mixes UTF-8 with another encoding. Save all of it as UTF-8, "
                "or name one encoding with --encoding."
            )
            raise _refusal(source, cause, error.start) from error
        if odd := doubt_about_1250(source.data):
            around = source.data[max(odd.start() - 12, 0) : odd.end() + 12]
            cause = (
                "the encoding is unclear: the file is not UTF-8, and as Windows-1250 it reads "
                f"{around.decode('cp1250', 'replace')!r}. "
                "Name it with --encoding, such as cp1250, iso-8859-2, cp852 or cp1251."
            )
            raise _refusal(source, cause, odd.start()) from error
        return "cp1250"
    return "utf-8"


def _refusal(source: Source, cause: str, offset: int) -> InputError:
    return InputError(source.name, cause, source.data.count(b"\n", 0, offset) + 1)
