"""Recognises text that was once UTF-8, was read in a code page, and was saved that way."""

import codecs
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from fondsgraph.ingest.alphabets import oddness

_CODE_PAGES = ("windows-1250", "windows-1252", "iso-8859-2", "windows-1251", "iso-8859-1")
# What the first byte of a Latin or Cyrillic letter, or of punctuation, turns into.
_LATIN_LEADS = "ÂÃÄÅÐÑâĂĹĐŃ"
_CYRILLIC_LEADS = "РС"


class Garbling(NamedTuple):
    """What a text said, and the code page that it was misread in."""

    original: str
    code_page: str


@cache
def _characters(code_page: str) -> str:
    """The character of each byte. Windows reads an unassigned byte as the control of its number."""
    return "".join(bytes([byte]).decode(code_page, "ignore") or chr(byte) for byte in range(256))


@lru_cache(maxsize=1024)
def readings(text: str) -> tuple[Garbling, ...]:
    """What the text may have said before it was garbled, the likeliest first."""
    if text.isascii():
        return ()
    found = sorted(_undone(text), key=lambda garbling: oddness(garbling.original.split()))
    return tuple(found)


def _undone(text: str) -> Iterator[Garbling]:
    for code_page in _CODE_PAGES:
        try:
            table = codecs.charmap_build(_characters(code_page))
            original = codecs.charmap_encode(text, "strict", table)[0].decode()
        except UnicodeError:
            continue
        yield Garbling(original, code_page)


def ungarbled(text: str) -> Garbling | None:
    """What a free text said, if it is near certain that it is garbled."""
    for garbling in readings(text)[:1]:
        if oddness(garbling.original.split()) < oddness(text.split()):
            return garbling
    return None


@cache
def _signs() -> dict[str, re.Pattern[str]]:
    follower = f"[{''.join(_characters(page)[0x80:0xC0] for page in _CODE_PAGES)}]"
    latin = {lead: lead + follower for lead in _LATIN_LEADS}
    cyrillic = {lead: f"{lead}{follower}[{_CYRILLIC_LEADS}]{follower}" for lead in _CYRILLIC_LEADS}
    return {lead: re.compile(sign) for lead, sign in (latin | cyrillic).items()}


def may_be_garbled(text: str) -> bool:
    """A quick look at a whole file, so that the values of a clean one are never examined."""
    return not text.isascii() and any(
        lead in text and sign.search(text) for lead, sign in _signs().items()
    )
