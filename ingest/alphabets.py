"""Measures how little some words look like European writing, to compare readings of the same bytes.

Any bytes decode under a code page, so only the letters that come out can show a wrong one.
"""

import re
from collections import Counter
from collections.abc import Iterable
from string import ascii_lowercase


def _latin(extra: str, unused: str = "") -> frozenset[str]:
    return frozenset(ascii_lowercase + extra) - frozenset(unused)


_ALPHABETS = {
    "Croatian, Slovene": _latin("čćđšž", "qwxy"),
    "Czech": _latin("áčďéěíňóřšťúůýž", "qw"),
    "Slovak": _latin("áäčďéíĺľňóôŕšťúýž", "qw"),
    "Polish": _latin("ąćęłńóśźż", "qvx"),
    "Hungarian": _latin("áéíóöőúüű"),
    "Romanian": _latin("ăâîşţșț", "qwy"),
    "German": _latin("äéöüß"),
    "French, Dutch": _latin("àâæçéèêëîïôœùûüÿ"),
    "Italian, Catalan": _latin("àçèéìíïòóùúü"),
    "Spanish, Portuguese": _latin("áâãàçéêíñóôõúü"),
    "Nordic": _latin("åäæéöø"),
    "Estonian": _latin("äöõüšž", "cqwxy"),
    "Icelandic": _latin("áæðéíóöúýþ", "cqwz"),
    "Cyrillic": frozenset(map(chr, range(0x430, 0x460))) | {"ґ"},
}
_MARKS = "²³¹ªº¼½¾µ"
_LETTER = rf"[^\W\d_{_MARKS}]"
_LETTERS = re.compile(f"{_LETTER}+")
_CONTROL = re.compile("[\x80-\x9f\ufffd]")
_SIGN = "[¡¢£¤¥¦§¨©¬®¯±²³¹µ¶¸¼½¾÷ˇ˘˙˛˝ˆ˜†‡‰€™]"
_SIGN_IN_WORD = re.compile(f"{_SIGN}{_LETTER}{{2}}|{_LETTER}(?:{_SIGN}|[«»‹›]){_LETTER}")
_SIGN_AFTER_WORD = re.compile(f"{_LETTER}[¹¾¼¶±¤¦¨¸ˇ˘˙˛˝‡]")
# Letters where no language that has them puts them, and words with no vowel or no plain letter.
_MISPLACED = re.compile(
    "è[aiouíáý]|æ[aeiou]|ø[íá]|ì[a-z]|ù[a-z]|^[ðąęěůń]|ą[aeiouyáéí]|[aeiouyáéí][ąěů]|č[qx]"
    "|^[^aeiouyrlа-џґà-æè-ïò-öø-ýăąęěőůű]{2,}$|^[^a-zа-џґ]{5,}$"
)
_IMPOSSIBLE, _ODD, _UNUSUAL = 4, 2, 1


def oddness(words: Iterable[str]) -> int:
    """0 for well-formed words of one language. Each word that is not adds to it."""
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
    foreign = sound - max(fitting.values(), default=0)
    return total + foreign * _UNUSUAL


def _languages_of(word: str) -> list[str]:
    lower = word.lower()
    if word not in (lower, word.upper(), word.capitalize()) or _MISPLACED.search(lower):
        return []
    return [name for name, alphabet in _ALPHABETS.items() if alphabet.issuperset(lower)]
