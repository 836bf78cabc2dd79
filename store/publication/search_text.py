"""Folds text so that a search ignores case and diacritics."""

import re
from unicodedata import normalize

# Combining marks, the soft hyphen, and the primes of romanised Cyrillic (Mandelʹshtam).
_MARKS = re.compile("[\u0300-\u036f\u00ad\u02b9\u02ba]")
_APOSTROPHE_IN_WORD = re.compile("(?<=[а-яєії])['’ʼ`](?=[а-яєії])")
# Letters that Unicode does not take apart.
_STROKED = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "ð": "d", "ґ": "г"})
_HAS_STROKED = re.compile("[łøæœðґ]")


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
