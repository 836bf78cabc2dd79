"""Finds the inflected forms of a word that occur in the catalogue, in Latin or Cyrillic script.

Two words are forms of each other if simplemma gives them the same lemma, or Snowball the same stem.
The language of a text is not known, so every language of its script is tried.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from string import ascii_lowercase
from typing import NamedTuple

from fondsgraph.model.search_text import SPELT_AS, cyrillic, fold, is_cyrillic, romanised
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.dictionaries import dictionary

LATIN, _CYRILLIC = ("hbs", "sl", "cs", "en"), ("uk",)
_STEMMERS = ("serbian", "czech", "english")
# Snowball has neither Slovene nor Ukrainian, and no dictionary has every name. These are the
# commonest case endings of our four languages, as they are once folded or romanised.
_ENDING = re.compile(
    "(.{3,}?)(?:ama|ima|ami|imi|om|em|ih|og|oj|oi|ov|ou|ah|eho|iho|oho|ega|emu|ych|ich|[aeiouy]"
    "|ами|ями|ого|ому|ої|оі|ою|ом|ем|ии|іи|их|ім|им|ів|ах|ях|[аеєиіоуюяь])"
)
# The fleeting vowel, which drops out before an ending: Karlovac, Karlovca.
_FLEETING = re.compile("(?<=..[^aeiou])[aeо](?=[cklmnrкл]$)")
_SHORTEST_WORD, _SHORTEST_STEM = 3, 4
_SHORT = 5
_LONGEST_ENDING, _LONGEST_CHANGE = 6, 4
_MOST_FORMS = 200
_RANGE = """
    SELECT group_concat(term, ' '), group_concat(doc) FROM vocabulary WHERE term >= ? AND term < ?
"""
_LAST = "\U0010ffff"
_ANY_MATCH = "SELECT 1 FROM search WHERE search MATCH ? LIMIT 1"
# Any text of some length in that script has a word that begins with one of these.
_IN_CYRILLIC = " OR ".join(f'"{start}"*' for start in ("пр", "по", "за", "на", "до"))


class _Listed(NamedTuple):
    key: str
    spelling: str
    documents: int


def beginning_of(folded: str) -> str | None:
    """The prefix to search for: the word without its case ending. None for a very short word."""
    stem = _stem(folded)
    if len(stem) >= _SHORTEST_STEM:
        return stem
    return folded if len(folded) >= _SHORTEST_WORD else None


def forms_of(db: Database, spelling: str) -> set[str]:
    """The folded forms of a word in the catalogue that a search for `beginning_of` would miss."""
    folded, is_own = fold(spelling), is_cyrillic(spelling)
    beginning = beginning_of(folded) or _LAST
    # The Latin ch is ч in English and х in Czech.
    keys = {romanised(folded), romanised(folded.replace("ch", "h").replace("х", "ч"))} - {""}
    forms = set[str]()
    for key in keys:
        near = [*_listed(db, _start_of(key))]
        start = beginning_of(key) or _LAST
        in_other_script = [
            each
            for each in near
            if is_cyrillic(each.spelling) != is_own
            and (each.key.startswith(start) or _stem(each.key) == _stem(key))
        ]
        forms.update(fold(each.spelling) for each in in_other_script)
        # The spellings that the user may mean: with diacritics, or in the other script.
        meant = {spelling, *(each.spelling for each in near if each.key == key)}
        meant = {m for m in meant if fold(m) == folded or is_cyrillic(m) != is_own}
        if not is_own:
            meant.add(cyrillic(spelling))
        forms.update(
            form
            for each in near
            if _may_be_related(key, each.key)
            and not (form := fold(each.spelling)).startswith(beginning)
            and form != folded
            and any(_are_related(one, each.spelling) for one in meant)
        )
    return set(sorted(forms, key=lambda form: (len(form), form))[:_MOST_FORMS])


def likeliest(db: Database, spelling: str) -> str | None:
    """The catalogue's word that is closest to a misspelt word. In a tie, the commonest."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    key = romanised(spelling)
    if len(key) < _SHORTEST_STEM:
        return None
    # The prefixes that allow for a typo anywhere, the first letter included.
    starts = {key[0], key[1:3], key[1] + key[0]}
    starts |= {first + rest for first in ascii_lowercase for rest in (key[:2], key[1:3])}
    listed = [
        each
        for start in starts
        if start == key[0] or start[0] != key[0]
        for each in _listed(db, start)
    ]
    most = 1 if len(key) <= _SHORT else 2
    keys = [each.key for each in listed]
    found = extract(key, keys, scorer=OSA.distance, score_cutoff=most, limit=None)
    ranked = (
        (slips, OSA.distance(spelling, listed[at].spelling), -listed[at].documents, listed[at])
        for _, slips, at in found
    )
    return min(ranked)[-1].spelling if found else None


def needed_dictionaries(db: Database) -> tuple[str, ...]:
    """The languages whose dictionaries a search of this catalogue is likely to need."""
    has_cyrillic = db.execute(_ANY_MATCH, (_IN_CYRILLIC,)).fetchone()
    return (*LATIN, *_CYRILLIC) if has_cyrillic else LATIN


def _start_of(key: str) -> str:
    """A prefix that all forms of a word share. A short word may change at its second letter."""
    if len(key) < _SHORTEST_WORD:
        return key + SPELT_AS
    return key[:1] if len(key) <= _SHORT else key[: max(2, len(key) - _LONGEST_ENDING)]


def _listed(db: Database, start: str) -> Iterator[_Listed]:
    terms, counts = db.execute(_RANGE, (start, start + _LAST)).fetchone()
    for listed, count in zip(terms.split(), counts.split(","), strict=True) if terms else ():
        key, _, spelling = listed.partition(SPELT_AS)
        yield _Listed(key, spelling, int(count))


def _stem(folded: str) -> str:
    inflected = _ENDING.fullmatch(folded)
    return inflected[1] if inflected else folded


def _may_be_related(one: str, other: str) -> bool:
    """A cheap test on the spelling, which saves most dictionary look-ups."""
    if one[:2] != other[:2] and _first_consonants(one) != _first_consonants(other):
        return False
    shorter, longer = sorted((len(one), len(other)))
    if shorter >= _SHORT and one[:3] != other[:3]:
        return False
    common = next((at for at in range(shorter) if one[at] != other[at]), shorter)
    # Thousands of words share the first two letters of a very short one.
    most = _LONGEST_CHANGE if common < shorter <= _SHORTEST_WORD else _LONGEST_ENDING
    return longer - common <= most and shorter - common <= _LONGEST_CHANGE


def _first_consonants(word: str) -> str:
    """The first letter and the next consonant, which outlast a change of vowel: pas, psa."""
    return word[:1] + word[1:].lstrip("aeiou")[:1]


def _are_related(one: str, other: str) -> bool:
    if is_cyrillic(one) != is_cyrillic(other):
        return False
    if not _stems(one).isdisjoint(_stems(other)):
        return True
    return any(_lemmas(one, each) & _lemmas(other, each) for each in _languages_of(one))


@lru_cache(maxsize=1000)
def _languages_of(spelling: str) -> tuple[str, ...]:
    """Those whose dictionaries have a word. If none has, it may only lack its diacritics."""
    languages = _CYRILLIC if is_cyrillic(spelling) else LATIN
    forms = spelling, spelling.title()
    having = tuple(each for each in languages if any(map(dictionary(each).get, forms)))
    return having or (languages if len(spelling) > _SHORTEST_WORD else ())


@lru_cache(maxsize=50_000)
def _stems(spelling: str) -> frozenset[tuple[str, str]]:
    from Stemmer import Stemmer

    # A stemmer must not be shared between threads.
    stems = [(name, fold(Stemmer(name, 0).stemWord(spelling))) for name in _STEMMERS]
    stems += ("", _stem(fold(spelling))), ("", _FLEETING.sub("", fold(spelling)))
    return frozenset(pair for pair in stems if len(pair[1]) >= _SHORTEST_WORD)


@lru_cache(maxsize=50_000)
def _lemmas(spelling: str, language: str) -> frozenset[str]:
    found = map(dictionary(language).get, (spelling, spelling.title()))
    return frozenset(map(fold, (spelling, *filter(None, found))))
