"""Narrows and counts resources by format, level, holder and years, and groups years into periods.

Each facet is a list in memory, indexed by the resource's id. Counting tens of thousands of hits
there takes a fraction of the time of a join.
"""

import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate, pairwise
from typing import Any

from fondsgraph.model.archival_dates.spells import FAR, spells_in
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.resources import TO_BE_DESTROYED, once_a_state

FACETS = ("format", "level", "holder")
YEARS = "years"

# Arrays, as each row that is fetched must wait for its turn among the threads. A unit with one year
# has it at both ends, and years the wrong way round are swapped.
_GROUPS = f"""
    SELECT is_unit AND class IS NOT '{TO_BE_DESTROYED}' AS is_holding, format, level, holder,
        json_group_array(id),
        json_group_array(coalesce(length(label), 0)),
        json_group_array(coalesce(min(start_year, end_year), start_year, end_year)),
        json_group_array(coalesce(max(start_year, end_year), start_year, end_year))
    FROM resources WHERE status = 'public' GROUP BY holder, level, format, is_holding
"""
_SPELLS = """
    SELECT spells, json_group_array(id) FROM resources WHERE spells NOT NULL GROUP BY spells
"""
_WITHOUT_HOLDER = """
    SELECT json_group_array(json_array(lower.id, upper.id)) FROM resources AS lower
    JOIN resources AS upper ON upper.path = lower.parent AND upper.status = 'public'
    WHERE lower.holder IS NULL
"""

_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)
_EARLIEST = -3000
# So that a few stray years do not squeeze all the others into one period.
_STRAY_SHARE = 0.002


@dataclass(frozen=True, slots=True)
class Filters:
    """A resource must have one of the `values` of each facet named, and touch the years."""

    values: Mapping[str, Collection[str]] = field(default_factory=dict)
    first_year: int | None = None
    last_year: int | None = None


@dataclass(frozen=True, slots=True)
class Period:
    """A run of years, both ends included. The first and last of a series may have an open end."""

    first: int | None
    last: int | None
    count: int


class FacetTable:
    """The facets of every public resource in one state. `units` are the holdings among them."""

    def __init__(self, db: Database) -> None:
        size = db.execute("SELECT coalesce(max(id), 0) + 1 FROM resources").fetchone()[0]
        self.units: list[int] = []
        self.values: dict[str, list[str | None]] = {name: [None] * size for name in FACETS}
        self.label_lengths = [0] * size
        self._starts: list[int | None] = [None] * size
        self._ends: list[int | None] = [None] * size
        self._gaps: dict[int, list[tuple[int, int]]] = {}
        self._fill(db)
        self._fill_spells(db)
        self._inherit_holders(db)

    def narrowed(self, ids: Sequence[int], filters: Filters, but: str = "") -> Sequence[int]:
        """The ids that pass the filters, leaving out the filter on the facet `but`."""
        for name, wanted in filters.values.items():
            if wanted and name != but:
                column = self.values[name]
                ids = [id_ for id_ in ids if column[id_] in wanted]
        first, last = filters.first_year, filters.last_year
        if but != YEARS and first is not None:
            ids = [id_ for id_ in ids if (end := self._ends[id_]) is not None and end >= first]
        if but != YEARS and last is not None:
            ids = [i for i in ids if (start := self._starts[i]) is not None and start <= last]
            if first is not None and (missed := self._in_gap(first, last)):
                ids = [id_ for id_ in ids if id_ not in missed]
        return ids

    def counts(self, facet: str, ids: Sequence[int]) -> list[tuple[str, int]]:
        """How many of the ids have each value of a facet, the commonest first."""
        counted = _count(self.values[facet], ids)
        return sorted(counted.items(), key=lambda pair: (-pair[1], pair[0]))

    def count_dated(self, ids: Sequence[int]) -> int:
        """How many of the ids have years."""
        return _count(self._starts, ids).total()

    def periods(self, ids: Sequence[int], most: int) -> list[Period]:
        """How many of the ids touch each of at most `most` periods."""
        found = periods(_count(self._starts, ids), _count(self._ends, ids), most)
        gaps = Counter(gap for id_ in self._gaps.keys() & ids for gap in self._gaps[id_])
        for at, period in enumerate(found):
            if (first := period.first) is not None and (last := period.last) is not None:
                missed = sum(n for (end, start), n in gaps.items() if end < first and last < start)
                found[at] = Period(first, last, period.count - missed)
        return found

    def _in_gap(self, first: int, last: int) -> set[int]:
        """The ids that have years before these and after them, and none among them."""
        return {
            id_
            for id_, gaps in self._gaps.items()
            for end, start in gaps
            if end < first and last < start
        }

    def _fill_spells(self, db: Database) -> None:
        for text, ids in db.execute(_SPELLS):
            reaches = [spell.reach for spell in spells_in(text)]
            gaps = [(end, start) for (_, end), (start, _) in pairwise(reaches)]
            for id_ in json.loads(ids) if reaches else ():
                self._starts[id_], self._ends[id_] = reaches[0][0], reaches[-1][1]
                if gaps:
                    self._gaps[id_] = gaps

    def _fill(self, db: Database) -> None:
        formats, levels, holders = (self.values[name] for name in FACETS)
        # One object for each year, not one for each unit, saves memory.
        same = dict[int | None, int | None]().setdefault
        for is_holding, format_, level, holder, *arrays in db.execute(_GROUPS):
            ids, lengths, starts, ends = map(json.loads, arrays)
            for id_, length, start, end in zip(ids, lengths, starts, ends, strict=True):
                formats[id_], levels[id_], holders[id_] = format_, level, holder
                self.label_lengths[id_] = length
                self._starts[id_], self._ends[id_] = same(start, start), same(end, end)
            if is_holding:
                self.units += ids
        self.units.sort()

    def _inherit_holders(self, db: Database) -> None:
        """A row has only the holder that its own document states, and one above may state it."""
        holders = self.values["holder"]
        lacking: dict[int, list[int]] = {}
        for lower, upper in json.loads(db.execute(_WITHOUT_HOLDER).fetchone()[0]):
            lacking.setdefault(upper, []).append(lower)
        pending = [upper for upper in lacking if holders[upper]]
        for upper in pending:
            for lower in lacking.get(upper, ()):
                holders[lower] = holders[upper]
                pending.append(lower)


@once_a_state
def facet_table(db: Database) -> FacetTable:
    """The facets of the state that a connection sees."""
    return FacetTable(db)


def periods(starts: Counter[int], ends: Counter[int], most: int) -> list[Period]:
    """At most `most` periods of one round length, for units with these start and end years.

    A unit counts in every period that it touches. None may start after its end.
    """
    if not starts:
        return []
    # An open bound says nothing of where the years lie.
    known = Counter({year: n for year, n in (starts + ends).items() if abs(year) != FAR})
    first_years = known if starts[-FAR] else starts
    last_years = known if ends[FAR] else ends
    low, high = (
        max(_EARLIEST, min(_past_strays(years, latest), date.today().year))
        for years, latest in ((first_years, False), (last_years, True))
    )
    step = next((s for s in _STEPS if high // s - low // s < most), _STEPS[-1])
    found = []
    for first in range(low // step * step, high + 1, step):
        last = first + step - 1
        since = None if first <= low and min(starts) < first else first
        until = None if last >= high and max(ends) > last else last
        begun = sum(n for year, n in starts.items() if until is None or year <= until)
        over = sum(n for year, n in ends.items() if since is not None and year < since)
        found.append(Period(since, until, begun - over))
    return found


def _count(column: Sequence[Any], ids: Sequence[int]) -> Counter[Any]:
    counted = Counter(map(column.__getitem__, ids))
    del counted[None]
    return counted


def _past_strays(counts: Counter[int], latest: bool) -> int:
    years = sorted(counts, reverse=latest)
    strays = counts.total() * _STRAY_SHARE
    passed = accumulate(counts[year] for year in years)
    return next(year for year, so_far in zip(years, passed, strict=True) if so_far > strays)
