"""Ranked full-text search of the public resources, with facets."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.arrangement import arranged_holdings
from fondsgraph.store.discovery.facets import (
    FACETS,
    YEARS,
    FacetTable,
    Filters,
    Period,
    facet_table,
)
from fondsgraph.store.discovery.navigation import resources_with_ids
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.search_words import Word, words_of

_MOST_PERIODS = 8


@dataclass(frozen=True, slots=True)
class Found:
    """One page of hits, and counts over all of them.

    The counts of a facet leave out its own filter, so that they show what else could be chosen.
    """

    words: list[Word]
    total: int
    hits: list[Resource]
    facets: dict[str, list[tuple[str, int]]]
    periods: list[Period]


def search(db: Database, typed: str, filters: Filters, wanted: slice) -> Found:
    """The `wanted` hits for what a user typed. With nothing typed, every holding is a hit."""
    table = facet_table(db)
    words = words_of(typed)
    if words:
        matched = _matching(db, " AND ".join(word.expression for word in words))
    else:
        matched = [] if typed.strip() else arranged_holdings(db)
    ids = table.narrowed(matched, filters)
    ranked = _ranked(db, table, words, ids, wanted.stop) if words else ids
    return Found(
        words,
        len(ids),
        resources_with_ids(db, ranked[wanted]),
        {name: table.counts(name, table.narrowed(matched, filters, name)) for name in FACETS},
        table.periods(table.narrowed(matched, filters, YEARS), _MOST_PERIODS),
    )


def _matching(db: Database, expression: str) -> list[int]:
    # One JSON array comes over several times faster than one row for each hit.
    query = "SELECT json_group_array(rowid) FROM search WHERE search MATCH ?"
    ids: list[int] = json.loads(db.execute(query, (expression,)).fetchone()[0])
    return ids


def _ranked(
    db: Database, table: FacetTable, words: list[Word], ids: Sequence[int], enough: int
) -> list[int]:
    """At least `enough` of the ids, the best first: by tier, then the shortest title first.

    BM25 would score every hit, which costs more than all the rest of a search, and it cannot
    tell the word as typed from another of its forms.
    """
    left = set(ids)
    ranked: list[int] = []
    for expression in _tiers(words) if ids else ():
        tier = [*filter(left.__contains__, _matching(db, expression))]
        ranked += sorted(tier, key=table.label_lengths.__getitem__)
        if len(ranked) >= min(enough, len(ids)):
            return ranked
        left.difference_update(tier)
    return ranked + sorted(sorted(left), key=table.label_lengths.__getitem__)


def _tiers(words: list[Word]) -> Iterator[str]:
    as_typed = f'"{" ".join(word.text for word in words)}"'
    expressions = [word.expression for word in words]
    yield f"title : {as_typed}"
    yield f"title : ({' AND '.join(expressions)})"
    yield as_typed
    yield f"title : ({' OR '.join(expressions)})"
