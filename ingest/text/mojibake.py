"""Recognises text that was once UTF-8, was read in a code page, and was saved that way."""

import codecs
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from fondsgraph.ingest.text.code_pages import oddness

_CODE_PAGES = ("windows-1250", "windows-1252", "iso-8859-2", "windows-1251", "iso-8859-1")
# What the first byte of a Latin or Cyrillic letter, or of punctuation, turns into.
_LATIN_LEADS = "ÂÃÄÅÐÑâĂĹĐŃ"
_CYRILLIC_LEADS = "РС"
_LEADS = _LATIN_LEADS + _CYRILLIC_LEADS

LOST = "\ufffd"
"""What a program writes for bytes that it could not decode."""


class Garbling(NamedTuple):
    """What a text said, and the code page, or the several, that it was misread in."""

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
    pages: dict[str, list[str]] = {}
    for original, code_page in _undone(text):
        pages.setdefault(original, []).append(code_page)
    likeliest_first = sorted(pages, key=lambda original: oddness(original.split()))
    return tuple(Garbling(original, " / ".join(pages[original])) for original in likeliest_first)


def _undone(text: str) -> Iterator[Garbling]:
    for code_page in _CODE_PAGES:
        try:
            table = codecs.charmap_build(_characters(code_page))
            original = codecs.charmap_encode(text, "strict", table)[0].decode()
        except UnicodeError:
            continue
        yield Garbling(original, code_page)


def ungarbled(text: str, language: str | None = None) -> Garbling | None:
    """What a free text said, if it is near certain that it is garbled. `language` breaks a tie."""
    scored = [
        (oddness(words := garbling.original.split()), oddness(words, language), rank)
        for rank, garbling in enumerate(readings(text))
    ]
    if not scored or min(scored)[0] > oddness(text.split(" ")):
        return None
    return readings(text)[min(scored)[2]]


@cache
def _sign(lead: str) -> re.Pattern[str]:
    follower = f"[{''.join(_characters(page)[0x80:0xC0] for page in _CODE_PAGES)}]"
    again = f"[{_CYRILLIC_LEADS}]{follower}" if lead in _CYRILLIC_LEADS else ""
    return re.compile(lead + follower + again)


def may_be_garbled(text: str) -> bool:
    """A quick look at a whole file, so that the values of a clean one are never examined."""
    if text.isascii():
        return False
    return LOST in text or any(lead in text and _sign(lead).search(text) for lead in _LEADS)
