"""Ranked full-text search of the public resources, with facets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fondsgraph.model.collation import BY_CODE
from fondsgraph.model.search_text import spelt
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import NONE, Mask, Numbers, columns
from fondsgraph.store.discovery.facets import FACETS, YEARS, Filters, facet_table
from fondsgraph.store.discovery.inflection import likeliest
from fondsgraph.store.discovery.matching import Matcher
from fondsgraph.store.discovery.navigation import resources_with_ids
from fondsgraph.store.discovery.periods import Period
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.search_syntax import AnyOf, wanted_words
from fondsgraph.store.discovery.search_words import Word
from fondsgraph.store.discovery.sorting import in_order
from fondsgraph.store.publication.column_blocks import LAST

ORDERS = ("relevance", "date", "-date", "code", "title")

_MOST_PERIODS = 10
_MOST_SLIPS = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Search:
    """A search request. `wanted` is the slice of hits, and `most_values` the limit per facet."""

    typed: str
    filters: Filters
    wanted: slice
    order: str
    language: str
    most_values: int


@dataclass(frozen=True, slots=True)
class Found:
    """One page of hits, and counts over all of them.

    A facet's counts ignore its own filter, so that they show what else could be chosen. If nothing
    matches, `suggestion` is a respelt search that has hits. `finer_periods` divide the years
    that were chosen.
    """

    words: list[Word]
    total: int
    hits: list[Resource]
    facets: dict[str, dict[str, int]]
    periods: list[Period]
    finer_periods: list[Period]
    suggestion: str | None


def search(db: Database, asked: Search) -> Found:
    """The hits for what a user typed. With nothing typed, every holding is a hit."""
    facets, filters = facet_table(db), asked.filters
    matches = _Matches(db, asked.typed, filters.within)
    passing = facets.passing(db, filters)

    def narrowed(but: str = "") -> Mask:
        others = (mask for name, mask in passing.items() if name != but)
        return reduce(np.logical_and, others, matches.mask)

    hits = narrowed()
    return Found(
        matches.words,
        int(hits.sum()),
        resources_with_ids(db, _ordered(db, hits, matches, asked)),
        {
            name: facets.commonest(
                db, name, narrowed(name), asked.most_values, asked.language, filters.values[name]
            )
            for name in FACETS
        },
        facets.periods(narrowed(YEARS), _MOST_PERIODS),
        facets.periods_within(hits, filters, _MOST_PERIODS),
        None if matches.mask.any() else _suggestion(db, asked, matches),
    )


class _Matches:
    """The hits of a typed search, and their order by relevance."""

    def __init__(self, db: Database, typed: str, within: int | None) -> None:
        self._table, self._arranged = columns(db), arrangement(db)
        self.matcher = Matcher(db, typed)
        self.words = self.matcher.words
        self.mask = self.matcher.hits() if typed.strip() else self._table.holdings
        if within is not None:
            self.mask = self.mask & self._table.mask_of(self._arranged.hierarchy(within)[1:])

    def ranked(self, hits: Mask, enough: int) -> list[int]:
        """At least `enough` of the hits: by tier, then the fonds, then the shortest title first.

        BM25 would score every hit, which costs more than all the rest of a search, and it cannot
        tell the word as typed from another of its forms.
        """
        table, left = self._table, hits.copy()
        is_top = table["unit"] & (self._arranged.parents == NONE)
        ranked: list[int] = []
        for tier in self._tiers(is_top) if hits.any() else ():
            ids = self._arranged.arranged(left & tier)
            ranked += ids[np.lexsort((table["label_length"][ids], ~is_top[ids]))].tolist()
            left &= ~tier
            if len(ranked) >= enough or not left.any():
                break
        return ranked

    def _tiers(self, is_top: Mask) -> Iterator[Mask]:
        matcher, query = self.matcher, self.matcher.query
        options = query.options if isinstance(query, AnyOf) else (query,)
        phrases = (" ".join(w.text for w in wanted_words(o, with_fillers=True)) for o in options)
        as_typed = "({})".format(" OR ".join(f'"{phrase}"' for phrase in phrases))
        yield matcher.with_code
        in_title = matcher.by_label()
        typed_in_title = matcher.matching(f"title : {as_typed}") if in_title.any() else in_title
        # A fonds whose title has the words, in any form, ranks above its own folders.
        is_fonds = in_title & is_top & (self._arranged.child_counts > 0)
        yield is_fonds & typed_in_title
        yield is_fonds
        yield typed_in_title
        yield in_title
        yield matcher.by_titles()
        yield matcher.matching(as_typed)
        yield reduce(np.logical_or, map(matcher.in_label, self.words))
        yield self.mask


def _ordered(db: Database, hits: Mask, matches: _Matches, asked: Search) -> list[int]:
    """The ids of the wanted hits, in order. Ties stay as arranged."""
    if asked.order == "relevance" and matches.words:
        return matches.ranked(hits, asked.wanted.stop)[asked.wanted]
    table = columns(db)
    ids: Numbers = arrangement(db).arranged(hits)
    if asked.order in ("code", "title"):
        language = BY_CODE if asked.order == "code" else asked.language
        return in_order(db, ids, language, asked.wanted)
    if asked.order != "relevance":
        dating = facet_table(db).dating[ids]
        starts, ends = table["start"][dating], table["end"][dating]
        first, then = (starts, ends) if asked.order == "date" else (-ends, -starts)
        years = (np.where(table["dated"][dating], first, LAST).astype(np.int64) << 32) + then
        if asked.wanted.stop < len(ids):
            is_early = years <= np.partition(years, asked.wanted.stop)[asked.wanted.stop]
            ids, years = ids[is_early], years[is_early]
        ids = ids[np.argsort(years, kind="stable")]
    found: list[int] = ids[asked.wanted].tolist()
    return found


def _suggestion(db: Database, asked: Search, matches: _Matches) -> str | None:
    """The search with each unknown word respelt, if that finds something."""
    absent = [word for word in matches.words if not matches.matcher.matching(word.expression).any()]
    unknown = [word.spelling for word in absent if word.spelling]
    if not 0 < len(unknown) == len(absent) <= _MOST_SLIPS:
        return None
    meant = {spelling: likeliest(db, spelling) for spelling in unknown}
    if not all(meant.values()):
        return None
    mended = re.sub(r"[^\W_]+", lambda word: meant.get(spelt(word[0])) or word[0], asked.typed)
    return mended if _Matches(db, mended, asked.filters.within).mask.any() else None
