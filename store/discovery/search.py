"""Ranked full-text search of the public resources, with facets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fondsgraph.model.collation import BY_CODE
from fondsgraph.model.search_text import code_tokens, spelt
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import NONE, Mask, Numbers, columns
from fondsgraph.store.discovery.facets import FACETS, YEARS, Filters, facet_table
from fondsgraph.store.discovery.inflection import likeliest
from fondsgraph.store.discovery.navigation import registers, resources_with_ids
from fondsgraph.store.discovery.periods import Period
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.search_words import Word, required, words_of
from fondsgraph.store.discovery.sorting import in_order
from fondsgraph.store.publication.column_blocks import LAST

ORDERS = ("relevance", "date", "-date", "code", "title")

_MOST_PERIODS = 8
_MOST_SLIPS = 3
_LONGEST_CODE = 200
# One concatenated string is fetched several times faster than a row for each hit.
_MATCHING = "SELECT group_concat(rowid) FROM search WHERE search MATCH ?"
_NAMING = """
    SELECT group_concat(resource) FROM json_each(?) JOIN resources ON resources.id = value
    JOIN mentions ON target = resources.path WHERE predicate != 'rico:hasOrHadHolder'
"""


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
    matches, `suggestion` is a respelt search that has hits.
    """

    words: list[Word]
    total: int
    hits: list[Resource]
    facets: dict[str, dict[str, int]]
    periods: list[Period]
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
        None if matches.mask.any() else _suggestion(db, asked, matches),
    )


class _Matches:
    """Finds the hits. Each word must be in the resource's text or in an ancestor's title.

    At least one word must be in the resource's own text.
    """

    def __init__(self, db: Database, typed: str, within: int | None) -> None:
        self._db, self._table, self._arranged = db, columns(db), arrangement(db)
        self._as_typed = words_of(db, typed)
        self.words = required(self._as_typed)
        self.unknown: list[Word] = []
        self._in_title: list[Mask] = []
        self._has_code = self.mask = self._table.mask_of([])
        if self.words:
            codes = " OR ".join(f'"{token}"' for token in code_tokens(typed[:_LONGEST_CODE]))
            self._has_code = self._matching(codes) if codes else self.mask
            self.mask = self._with_every_word() | self._has_code
        elif not typed.strip():
            self.mask = self._table.holdings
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
        as_typed = f'"{" ".join(word.text for word in self._as_typed)}"'
        yield self._has_code
        in_title = reduce(np.logical_and, self._in_title)
        typed_in_title = self._matching(f"title : {as_typed}") if in_title.any() else in_title
        # A fonds whose title has the words, in any form, ranks above its own folders.
        is_fonds = in_title & is_top & (self._arranged.child_counts > 0)
        yield is_fonds & typed_in_title
        yield is_fonds
        yield typed_in_title
        yield in_title
        some_in_title = reduce(np.logical_or, self._in_title)
        above = map(self._arranged.with_all_below, self._in_title)
        yield reduce(np.logical_and, above, some_in_title)
        yield self._matching(as_typed)
        yield some_in_title
        yield self.mask

    def _with_every_word(self) -> Mask:
        has_all, has_one = self._table["public"].copy(), self._table.mask_of([])
        listed = registers(self._db)
        headings = self._table.mask_of([*listed["agents"], *listed["subjects"], *listed["places"]])
        for word in {word.text: word for word in self.words}.values():
            own = self._matching(word.expression)
            in_title = self._matching(f"title : {word.expression}") if own.any() else own
            self._in_title.append(in_title)
            self.unknown += [] if own.any() else [word]
            # A unit's text has only one name of each agent, subject or place, so also find the
            # units that link to a heading with this word.
            if named := np.flatnonzero(in_title & headings).tolist():
                own = own | (self._listed(_NAMING, str(named)) & self._table["unit"])
            has_all &= own | self._arranged.with_all_below(in_title)
            has_one |= own
        mask: Mask = has_all & has_one
        return mask

    def _matching(self, expression: str) -> Mask:
        return self._listed(_MATCHING, expression)

    def _listed(self, query: str, parameter: str) -> Mask:
        (ids,) = self._db.execute(query, (parameter,)).fetchone()
        return self._table.mask_of(np.fromstring(ids or "", np.int64, sep=","))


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
        starts, ends = table["start"][ids], table["end"][ids]
        first, then = (starts, ends) if asked.order == "date" else (-ends, -starts)
        years = (np.where(table["dated"][ids], first, LAST).astype(np.int64) << 32) + then
        if asked.wanted.stop < len(ids):
            is_early = years <= np.partition(years, asked.wanted.stop)[asked.wanted.stop]
            ids, years = ids[is_early], years[is_early]
        ids = ids[np.argsort(years, kind="stable")]
    found: list[int] = ids[asked.wanted].tolist()
    return found


def _suggestion(db: Database, asked: Search, matches: _Matches) -> str | None:
    """The search with each unknown word respelt, if that finds something."""
    unknown = [word.spelling for word in matches.unknown if word.spelling]
    if not 0 < len(unknown) == len(matches.unknown) <= _MOST_SLIPS:
        return None
    meant = {spelling: likeliest(db, spelling) for spelling in unknown}
    if not all(meant.values()):
        return None
    mended = re.sub(r"[^\W_]+", lambda word: meant.get(spelt(word[0])) or word[0], asked.typed)
    return mended if _Matches(db, mended, asked.filters.within).mask.any() else None
