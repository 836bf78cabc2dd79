"""Folds text so that a search ignores case, diacritics, script and the spacing of codes."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, filterfalse
from unicodedata import normalize

TOKEN = re.compile(r"[^\W_]+")
SPELT_AS = "0"
"""Stands between the two forms of a word in the vocabulary."""
_LOOKALIKES = "авекмнорстухіј", "abekmhopctyxij"
AS_LATIN, AS_CYRILLIC = str.maketrans(*_LOOKALIKES), str.maketrans(*reversed(_LOOKALIKES))
"""For the letters whose capitals look alike in both scripts."""

# Combining marks, the soft hyphen, and the primes of romanised Cyrillic (Mandelʹshtam).
_MARKS = re.compile("[\u0300-\u036f\u00ad\u02b9\u02ba]")
_APOSTROPHE_IN_WORD = re.compile("['’ʼ`](?<=[а-яєії].)(?=[а-яєії])")  # quicker in this order
# Letters that Unicode does not take apart.
_STROKED = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "ð": "d", "ґ": "г"})
_HAS_STROKED = re.compile("[łøæœðґ]")
_SILENT = re.compile("[\u00ad\u02b9\u02ba]")

_ASCII_TOKENS = bytes(each if bytes([each]).isalnum() else ord(" ") for each in range(256)).lower()

_SOUNDS = str.maketrans(
    dict(zip("абвгдеєжзиіклмнопрстуфхцчшыэјћђ", "abvgdeezziiklmnoprstufhccsyejcd", strict=True))
    | {"щ": "sc", "ю": "ju", "я": "ja", "љ": "lj", "њ": "nj", "џ": "dz", "ь": "", "ъ": ""}
)
# The systems of romanisation disagree on these, so each group becomes one letter.
_LOOSELY = str.maketrans({"g": "h", "j": "i", "y": "i", "w": "v", "x": "ks"})
_LATIN = _LOOSELY | {code: (text or "").translate(_LOOSELY) for code, text in _SOUNDS.items()}
_DIGRAPHS = {"zgh": "zh", "sh": "s", "ch": "c", "zh": "z", "kh": "h", "ts": "c", "тс": "c"}
_DIGRAPH = re.compile("|".join(_DIGRAPHS))
_UKRAINIAN = {"shch": "щ", "šč": "щ", "sh": "ш", "ch": "ч", "zh": "ж", "kh": "х", "ts": "ц"}
_UKRAINIAN |= {
    glide + vowel: letter for glide in "ij" for vowel, letter in zip("aeu", "яєю", strict=True)
}
_UKRAINIAN |= {"sk": "ськ", "lv": "льв", "yi": "ий", "ji": "ї"}
_UKRAINIAN |= dict(zip("abvhgdežzyijklmnoprstufcčš", "абвггдежзиійклмнопрстуфцчш", strict=True))
_ROMANISED = re.compile("y(?=i[aeu])|" + "|".join(_UKRAINIAN))
_DOUBLED = re.compile(r"(.)(?=\1)")

# FTS5 takes a character of private use for a letter, and no typed word has one.
_CODE_MARK = "\ue000"
_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[\W_]+(?=\d)")
_BETWEEN = re.compile(rf"[^\w{_CODE_MARK}]|_")


def fold(text: str) -> str:
    """Lower case without diacritics. Đ, dj and d become one, as people type all three for đ."""
    text = text.casefold()
    if not text.isascii():
        text = _MARKS.sub("", normalize("NFKD", _APOSTROPHE_IN_WORD.sub("", text))).replace(
            "đ", "d"
        )
        if _HAS_STROKED.search(text):
            text = text.translate(_STROKED)
    return text.replace("dj", "d")


def romanised(word: str) -> str:
    """What a word has in common with its usual spellings in the other script: рада, rada."""
    text = _DIGRAPH.sub(lambda found: _DIGRAPHS[found[0]], fold(word)).translate(_LATIN)
    return _DOUBLED.sub("", text).replace("ie", "e")


def cyrillic(word: str) -> str:
    """The likeliest Ukrainian spelling of a romanised word. It cannot know of every soft sign."""
    return _ROMANISED.sub(lambda found: _UKRAINIAN[found[0]], word)


def is_cyrillic(word: str) -> bool:
    """Whether a word begins with a Cyrillic letter."""
    return "\u0400" <= word[:1] < "\u0530"


def spelt(text: str) -> str:
    """Lower case with its diacritics, which the dictionaries of word forms need."""
    return _SILENT.sub("", normalize("NFC", _APOSTROPHE_IN_WORD.sub("", text.lower())))


def spellings(texts: Iterable[str]) -> str:
    """The distinct words of some texts. Each follows its romanised form, and so sorts by that."""
    pieces = set(chain.from_iterable(map(str.split, {*texts})))
    # ASCII needs no more than lower case, and bytes are split many times faster than by a pattern.
    simple = " ".join(filter(str.isascii, pieces)).encode().translate(_ASCII_TOKENS).decode()
    others = TOKEN.findall(spelt(" ".join(filterfalse(str.isascii, pieces))))
    return " ".join(sorted(map(_listed, filter(str.isalpha, {*simple.split(), *others}))))


@lru_cache(maxsize=100_000)
def _listed(word: str) -> str:
    return f"{romanised(word)}{SPELT_AS}{word}"


def code_tokens(code: str) -> list[str]:
    """A reference code as one token, whatever its spacing, and again for Latin letters.

    The Cyrillic Р-214 is typed as P-214 by its looks, and as R-214 by its sound.
    """
    key = _BETWEEN.sub("", _BETWEEN_NUMBERS.sub(_CODE_MARK, fold(code)))
    if key.isascii() or not any(map(is_cyrillic, key)):
        return [_CODE_MARK + key] if key else []
    return [*dict.fromkeys(_CODE_MARK + key.translate(table) for table in (AS_LATIN, _SOUNDS))]


def code_parts_token(token: str) -> str:
    """How the tokens begin whose codes add a number to this one's: MS 12/3, but not MS 123."""
    return token + _CODE_MARK
