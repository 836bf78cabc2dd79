"""Recognises text that was once UTF-8, was read in a code page, and was saved that way."""

import re
from contextlib import suppress
from typing import NamedTuple

LOST = "\ufffd"
"""What a program writes for bytes that it could not decode."""

# What the first byte of a Latin or Cyrillic letter, or of punctuation, turns into.
_FIRST_BYTES = f"{LOST}ÂÃÄÅÐÑâĂĹĐŃРС"
_SIGN = re.compile(f"[{_FIRST_BYTES}](?:(?<={LOST})|[^\x00-\x7fА-яІіЇїЄє])")
_CODE_PAGES = (*(f"sloppy-windows-125{n}" for n in "021"), "iso-8859-2", "iso-8859-1")


class Garbling(NamedTuple):
    """What a text said, and the code page that it was misread in."""

    original: str
    code_page: str


def may_be_garbled(text: str) -> bool:
    """A quick look at a whole file, so that the values of a clean one are never examined."""
    # Looking for each letter by itself is several times quicker than the pattern.
    has_letter = not text.isascii() and any(letter in text for letter in _FIRST_BYTES)
    return has_letter and bool(_SIGN.search(text))


def ungarbled(text: str) -> Garbling | None:
    """What a free text said, if it is near certain that it is garbled."""
    import ftfy  # slow to load

    original, steps = ftfy.fix_encoding_and_explain(text, fix_c1_controls=False)
    code_pages = [name for action, name in steps or () if action == "encode"]
    return Garbling(original, code_pages[0].removeprefix("sloppy-")) if code_pages else None


def readings(text: str) -> list[Garbling]:
    """All that a code may have said. One word is too short for ftfy, but its list can decide."""
    found = []
    if may_be_garbled(text):
        import ftfy.bad_codecs  # noqa: F401  (adds the sloppy code pages, which assign every byte)

        for name in _CODE_PAGES:
            with suppress(UnicodeError):
                found.append(Garbling(text.encode(name).decode(), name.removeprefix("sloppy-")))
    return found
