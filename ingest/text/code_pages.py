"""Tells which 8-bit code page some bytes are likely to be in. It only ever advises."""

import codecs
import re
from itertools import chain, islice
from string import ascii_letters
from typing import NamedTuple

from fondsgraph.ingest.text.alphabets import oddness

_CANDIDATES = ("windows-1250", "windows-1252", "windows-1251", "iso-8859-2")
_COMPARABLE = {codecs.lookup(name).name for name in (*_CANDIDATES, "iso-8859-1", "iso-8859-15")}
_HIGH = re.compile(rb"[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_CONTROL = re.compile(rb"[\x80-\x9f][A-Za-z\x80-\xff]{0,40}")
_LETTERS = ascii_letters.encode() + bytes(range(0x80, 0x100))
_SAMPLED_PLACES = 2000
_SAMPLED_WORDS = 300


def likeliest_code_page(data: bytes) -> str:
    """The code page that makes the best words of the bytes."""
    words = _sample(data)
    return min(_CANDIDATES, key=lambda name: _oddness(words, name))


class Rival(NamedTuple):
    """A code page that makes better words than the declared one. A `clear` one makes far better."""

    name: str
    clear: bool


def rival_code_page(data: bytes, declared: str, language: str | None = None) -> Rival | None:
    """The code page to suspect, if any. Knowing the `language` lets a single word decide."""
    if codecs.lookup(declared).name not in _COMPARABLE:
        return None
    words = _sample(data)
    own = _oddness(words, declared, language)
    if not own:
        return None
    scores = {name: _oddness(words, name, language) for name in _CANDIDATES}
    name = min(scores, key=scores.__getitem__)
    if own < 2 * scores[name]:
        return None
    return Rival(name, clear=own - scores[name] >= (1 if language else 2))


def is_really_utf8(data: bytes, declared: str) -> bool:
    """Whether bytes said to be in a code page are UTF-8. By chance they hardly ever are."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    if data.isascii():
        return False
    words = _sample(data)
    return len(words) > 3 or _oddness(words, "utf-8") <= _oddness(words, declared)


def first_difference(data: bytes, declared: str, rival: str) -> tuple[int, str, str]:
    """The line of the first word that two encodings read differently, and both readings."""
    for place in _HIGH.finditer(data):
        own, other = (_word(data, place).decode(name, "replace") for name in (declared, rival))
        if own != other:
            return data.count(b"\n", 0, place.start()) + 1, own, other
    return 1, "", ""


def _word(data: bytes, place: re.Match[bytes]) -> bytes:
    before = data[max(place.start() - 40, 0) : place.start()]
    return before[len(before.rstrip(_LETTERS)) :] + place[0]


def _sample(data: bytes) -> list[bytes]:
    """Words with a byte above ASCII. Those where ISO and Windows differ most come first."""
    places = chain(*(islice(p.finditer(data), _SAMPLED_PLACES) for p in (_CONTROL, _HIGH)))
    found = list(dict.fromkeys(_word(data, place) for place in places))
    return found[:: len(found) // _SAMPLED_WORDS + 1]


def _oddness(words: list[bytes], encoding: str, language: str | None = None) -> int:
    return oddness((word.decode(encoding, "replace") for word in words), language)
