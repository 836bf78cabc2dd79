"""Measures how little some words look like European writing, to compare readings of the same bytes.

Any bytes decode under a code page, so only the letters that come out can show a wrong one.
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from string import ascii_lowercase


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
_LETTERS = re.compile(f"{_LETTER}+")
_CONTROL = re.compile("[\x80-\x9f\ufffd]")
_SIGN = "[¡¢£¤¥¦§¨©¬®¯±²³¹µ¶¸¼½¾÷ˇ˘˙˛˝ˆ˜†‡‰€™№]"
_SIGN_IN_WORD = re.compile(f"{_SIGN}{_LETTER}{{2}}|{_LETTER}(?:{_SIGN}|[«»‹›]){_LETTER}")
_SIGN_AFTER_WORD = re.compile(f"{_LETTER}[¹¾¼¶±¤¦¨¸ˇ˘˙˛˝‡№]")
# Letters where no language that has them puts them, and words with no vowel or no plain letter.
_MISPLACED = re.compile(
    "è[aiouíáý]|æ[aeiou]|ø[íá]|ì[a-z]|ù[a-z]|^[ðąęěůń]|ą[aeiouyáéí]|[aeiouyáéí][ąěů]|č[qx]"
    "|^[^aeiouyrlа-џґà-æè-ïò-öø-ýăąęěőůű]{2,}$|^[^a-zа-џґ]{5,}$"
)
_IMPOSSIBLE, _ODD, _UNUSUAL = 4, 2, 1


def oddness(words: Iterable[str], language: str | None = None) -> int:
    """0 for well-formed words of one language, or of the given one. Each other word adds to it."""
    total = sound = 0
    fitting: Counter[str] = Counter()
    for word in words:
        if _CONTROL.search(word):
            total += _IMPOSSIBLE
        elif _SIGN_IN_WORD.search(word):
            total += _ODD
        elif _SIGN_AFTER_WORD.search(word):
            total += _UNUSUAL
        else:
            for letters in _LETTERS.findall(word):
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
