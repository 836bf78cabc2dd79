"""Decodes a text file by what it says of itself, and never by a guess."""

import codecs
import re

from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\x00", "utf-16-le"),
    (b"\x00<", "utf-16-be"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([^\"']+)[\"']")


def decode(source: Source, encoding: str | None = None) -> str:
    """The text of an XML or RDF file. `encoding` overrides what it declares. Raises InputError."""
    marked = next((name for mark, name in _MARKS if source.data.startswith(mark)), None)
    declared = _DECLARED.match(source.data[:1024])
    chosen = encoding or marked or (declared[1].decode("latin-1") if declared else "utf-8")
    try:
        return source.data.decode(chosen).removeprefix("\ufeff")
    except LookupError as error:
        raise InputError(source.name, f"{chosen!r} is no known encoding") from error
    except UnicodeDecodeError as error:
        raise InputError(
            source.name,
            f"the bytes are not {chosen}. Name the real encoding with --encoding.",
            source.data.count(b"\n", 0, error.start) + 1,
        ) from error
