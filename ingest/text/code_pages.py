"""Tells which 8-bit code page some bytes are likely to be in, for XML and tables alike.

Any bytes decode under a code page, so only the words that come out can show a wrong one. It only
ever advises.

No library does this, because they are wrong too often on short fields. The samples were words,
messages and long texts, drawn at random from the model-translated .po files and saved or misread in
each code page. With no language told, and charset-normalizer 3.5.3 limited to the same four code
pages, right and wrong answers were:

    task                                  cases   here         library
    code page of a word or a message      1,400   1,298, 102   1,076, 312
    code page of a long text                700     700, 0       621, 79
    original of a garbled short text      2,600   2,456, 142   1,990, 22 (ftfy 6.3.1)
    original of a garbled long text       1,300   1,300, 0     1,300, 0
"""

import codecs
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, islice
from string import ascii_letters, ascii_lowercase
from typing import NamedTuple

_CANDIDATES = ("windows-1250", "windows-1252", "windows-1251", "iso-8859-2")
_COMPARABLE = {codecs.lookup(name).name for name in (*_CANDIDATES, "iso-8859-1", "iso-8859-15")}
_HIGH = re.compile(rb"[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_CONTROL = re.compile(rb"[\x80-\x9f][A-Za-z\x80-\xff]{0,40}")
_WORD_BYTES = ascii_letters.encode() + bytes(range(0x80, 0x100))
_ONLY_IN_1250 = re.compile("[šžŠŽ]".encode("cp1250"))
# What š, ž and č of ISO 8859-2 and of DOS, and Western accents, turn into in Windows-1250.
_RARE_IN_1250 = re.compile("[ąľźçŕĺ]|[©®§¬¦†][A-Za-z]".encode("cp1250"))
_NOT_IN_1250 = re.compile(rb"[\x81\x83\x88\x90\x98]")
_DOS = "cp852"
# Letters of code page 852 that Windows-1250 reads as signs, or as letters where no word has them.
_DOS_AS_1250 = re.compile(
    r"[A-Za-z][§¬¦]|i†|IŹ\b|[a-z][‚„”“‹][a-z]|(?<!D)[ŃŹ][aeiouAEIOU]|^ć(?i:[bcdfghjklnpstz]|v[aeo])"
)
_NOT_IN_DOS_TEXT = re.compile("[\xad÷─-■]")  # such as the lines that boxes were drawn with
_SAMPLED_PLACES = 2000
_SAMPLED_WORDS = 300


def _latin(extra: str, unused: str = "") -> frozenset[str]:
    return frozenset(ascii_lowercase + extra) - frozenset(unused)


# Each also serves its neighbours: hr for Slovene, uk for all Cyrillic, es for Portuguese.
_ALPHABETS = {
    "hr": _latin("čćđšž", "qwxy"),
    "cs": _latin("áčďéěíňóřšťúůýž", "qw"),
    "sk": _latin("áäčďéíĺľňóôŕšťúýž", "qw"),
    "pl": _latin("ąćęłńóśźż", "qvx"),
    "hu": _latin("áéíóöőúüű"),
    "ro": _latin("ăâîşţșț", "qwy"),
    "de": _latin("äéöüß"),
    "fr": _latin("àâæçéèêëîïôœùûüÿ"),
    "it": _latin("àçèéìíïòóùúü"),
    "es": _latin("áâãàçéêíñóôõúü"),
    "sv": _latin("åäæéöø"),
    "et": _latin("äöõüšž", "cqwxy"),
    "is": _latin("áæðéíóöúýþ", "cqwz"),
    "uk": frozenset(map(chr, range(0x430, 0x460))) | {"ґ"},
}
_MARKS = "²³¹ªº¼½¾µ"
_LETTER = rf"[^\W\d_{_MARKS}]"
_WORD = re.compile(f"{_LETTER}+")
_NO_CHARACTER = re.compile("[\x80-\x9f\ufffd]")
_SIGN = "[¡¢£¤¥¦§¨©¬®¯±²³¹µ¶¸¼½¾÷ˇ˘˙˛˝ˆ˜†‡‰€™№]"
_SIGN_IN_WORD = re.compile(f"{_SIGN}{_LETTER}{{2}}|{_LETTER}(?:{_SIGN}|[«»‹›]){_LETTER}")
_SIGN_AFTER_WORD = re.compile(f"{_LETTER}[¹¾¼¶±¤¦¨¸ˇ˘˙˛˝‡№]")
# Letters where no language that has them puts them, and words with no vowel or no plain letter.
_MISPLACED = re.compile(
    "è[aiouíáý]|æ[aeiou]|ø[íá]|ì[a-z]|ù[a-z]|^[ðąęěůń]|ą[aeiouyáéí]|[aeiouyáéí][ąěů]|č[qx]"
    "|^[^aeiouyrlа-џґà-æè-ïò-öø-ýăąęěőůű]{2,}$|^[^a-zа-џґ]{5,}$"
)
_IMPOSSIBLE, _ODD, _UNUSUAL = 4, 2, 1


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


def doubt_about_1250(data: bytes) -> re.Match[bytes] | None:
    """The place that speaks against Windows-1250, in bytes that name no encoding.

    With no declaration to trust, a rare letter is enough, though it may make a sound Polish word.
    """
    odd = _NOT_IN_1250.search(data)
    if not odd and not _ONLY_IN_1250.search(data):
        odd = _RARE_IN_1250.search(data)
    if not odd and (rival := rival_code_page(data, "windows-1250")):
        odd = _first_differing(data, "windows-1250", rival.name)
    if not odd and _is_likely_dos(_sample(data)):
        odd = _first_differing(data, "windows-1250", _DOS)
    return odd


def _is_likely_dos(words: list[bytes]) -> bool:
    """Whether code page 852 makes far better words than Windows-1250."""
    own, dos = (_oddness(words, name) for name in ("windows-1250", _DOS))
    own += _ODD * sum(bool(_DOS_AS_1250.search(w.decode("cp1250", "replace"))) for w in words)
    dos += _IMPOSSIBLE * sum(bool(_NOT_IN_DOS_TEXT.search(w.decode(_DOS))) for w in words)
    dos += _ODD * sum(bool(_ONLY_IN_1250.search(w)) for w in words)
    return own - dos >= _ODD and own >= 2 * dos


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
    place = _first_differing(data, declared, rival)
    if place is None:
        return 1, "", ""
    own, other = (_word(data, place).decode(name, "replace") for name in (declared, rival))
    return data.count(b"\n", 0, place.start()) + 1, own, other


def _first_differing(data: bytes, declared: str, rival: str) -> re.Match[bytes] | None:
    for place in _HIGH.finditer(data):
        word = _word(data, place)
        if word.decode(declared, "replace") != word.decode(rival, "replace"):
            return place
    return None


def _word(data: bytes, place: re.Match[bytes]) -> bytes:
    before = data[max(place.start() - 40, 0) : place.start()]
    return before[len(before.rstrip(_WORD_BYTES)) :] + place[0]


def _sample(data: bytes) -> list[bytes]:
    """Words with a byte above ASCII. Those where ISO and Windows differ most come first."""
    places = chain(*(islice(p.finditer(data), _SAMPLED_PLACES) for p in (_CONTROL, _HIGH)))
    found = list(dict.fromkeys(_word(data, place) for place in places))
    return found[:: len(found) // _SAMPLED_WORDS + 1]


def _oddness(words: list[bytes], encoding: str, language: str | None = None) -> int:
    return oddness((word.decode(encoding, "replace") for word in words), language)


def oddness(words: Iterable[str], language: str | None = None) -> int:
    """0 for well-formed words of one language, or of the given one. Each other word adds to it."""
    total = sound = 0
    fitting: Counter[str] = Counter()
    for word in words:
        if _NO_CHARACTER.search(word):
            total += _IMPOSSIBLE
        elif _SIGN_IN_WORD.search(word):
            total += _ODD
        elif _SIGN_AFTER_WORD.search(word):
            total += _UNUSUAL
        else:
            for letters in _WORD.findall(word):
                if letters.isascii():
                    continue
                languages = _languages_of(letters)
                fitting.update(languages)
                sound += bool(languages)
                total += 0 if languages else _ODD
    foreign = sound - (fitting[language] if language else max(fitting.values(), default=0))
    return total + foreign * _UNUSUAL


@lru_cache(maxsize=8192)
def _languages_of(word: str) -> tuple[str, ...]:
    lower = word.lower()
    if word not in (lower, word.upper(), word.capitalize()) or _MISPLACED.search(lower):
        return ()
    return tuple(name for name, alphabet in _ALPHABETS.items() if alphabet.issuperset(lower))
