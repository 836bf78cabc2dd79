"""Finds the terms of a list that are most likely one term, spelt in two ways."""

import re
from collections.abc import Collection, Iterable, Iterator
from unicodedata import normalize

_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_NUMERAL = re.compile(r"\d+|[ivxlc]+")
_SHORTEST_WORD = 5
_LONGEST_TERM = 200

Words = tuple[str, ...]


def lookalikes(
    terms: Collection[str], others: Iterable[str], of_names: bool = False
) -> Iterator[tuple[str, str]]:
    """Each of the `terms` with each of the `others` that it nearly matches.

    Two match in all but case, accents, spacing and punctuation, or in all but one letter of a
    long word. Ivan and Ivana are two people, so `of_names` only two swapped letters count.
    """
    index: dict[str, list[tuple[str, Words]]] = {}
    ends: set[str] = set()
    for term in terms:
        words = _words(term)
        ends.update(_ends(words))
        for key in _keys(words):
            index.setdefault(key, []).append((term, words))
    for other in others:
        words = _words(other)
        if not ends.isdisjoint(_ends(words)):
            found = {each for key in _keys(words) for each in index.get(key, ())}
            for term, its_words in sorted(found):
                if term != other and _are_alike(its_words, words, of_names):
                    yield term, other


def _words(term: str) -> Words:
    plain = _ACCENTS.sub("", normalize("NFKD", term.casefold())).replace("đ", "d")
    return tuple(_WORD.findall(plain.replace("dj", "d"))) if len(term) <= _LONGEST_TERM else ()


def _ends(words: Words) -> tuple[str, str]:
    """One slip leaves the start or the end as it is."""
    letters = "".join(words)
    return f"{letters[:2]}-", f"-{letters[-2:]}"


def _keys(words: Words) -> set[str]:
    """Terms that are one slip apart share one of these, so no pair need be compared in vain."""
    letters = "".join(words)
    shorter = (letters[:n] + letters[n + 1 :] for n, sign in enumerate(letters) if sign.isalpha())
    return {letters, *shorter} - {""}


def _are_alike(one: Words, other: Words, of_names: bool) -> bool:
    if "".join(one) == "".join(other):
        return [*filter(str.isdigit, one)] == [*filter(str.isdigit, other)]
    if len(one) != len(other):
        return False
    differing = [sorted(pair, key=len) for pair in zip(one, other, strict=True) if len({*pair}) > 1]
    if len(differing) > 1:
        return False
    short, long = differing[0]
    if len(long) < _SHORTEST_WORD or _NUMERAL.fullmatch(short) or _NUMERAL.fullmatch(long):
        return False
    at = next((n for n, sign in enumerate(short) if sign != long[n]), len(short))
    if short == long[:at] + long[at : at + 2][::-1] + long[at + 2 :]:
        return True
    return not of_names and long[at + 1 :] == short[at + (len(short) == len(long)) :]
