"""Narrows and counts resources by format, level, holder and years.

Each facet is a list in memory, indexed by the resource's id. Counting tens of thousands of hits
there takes a fraction of the time of a join.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fondsgraph.store.catalogue import Database
from fondsgraph.store.periods import Period, periods
from fondsgraph.store.state_cache import once_a_state

FACETS = ("format", "level", "holder")
YEARS = "years"

# A unit with one year has it at both ends, and years the wrong way round are swapped.
_ROWS = """
    SELECT id, is_unit, format, level, holder, coalesce(length(label), 0),
        coalesce(min(start_year, end_year), start_year, end_year),
        coalesce(max(start_year, end_year), start_year, end_year)
    FROM resources WHERE status = 'public'
"""


@dataclass(frozen=True, slots=True)
class Filters:
    """A resource must have one of the `values` of each facet named, and touch the years."""

    values: Mapping[str, Collection[str]] = field(default_factory=dict)
    first_year: int | None = None
    last_year: int | None = None


class FacetTable:
    """The facets of every public resource in one state."""

    def __init__(self, db: Database) -> None:
        size = db.execute("SELECT coalesce(max(id), 0) + 1 FROM resources").fetchone()[0]
        self.units: list[int] = []
        self.values: dict[str, list[str | None]] = {name: [None] * size for name in FACETS}
        self.label_lengths = [0] * size
        self._starts: list[int | None] = [None] * size
        self._ends: list[int | None] = [None] * size
        self._fill(db)
        self._inherit_holders(db)

    def narrowed(self, ids: Sequence[int], filters: Filters, but: str = "") -> Sequence[int]:
        """The ids that pass the filters, leaving out the filter on the facet `but`."""
        for name, wanted in filters.values.items():
            if wanted and name != but:
                column = self.values[name]
                ids = [id_ for id_ in ids if column[id_] in wanted]
        if but != YEARS and (first := filters.first_year) is not None:
            ids = [id_ for id_ in ids if (end := self._ends[id_]) is not None and end >= first]
        if but != YEARS and (last := filters.last_year) is not None:
            ids = [i for i in ids if (start := self._starts[i]) is not None and start <= last]
        return ids

    def counts(self, facet: str, ids: Sequence[int]) -> list[tuple[str, int]]:
        """How many of the ids have each value of a facet, the commonest first."""
        counted = _count(self.values[facet], ids)
        return sorted(counted.items(), key=lambda pair: (-pair[1], pair[0]))

    def years(self, ids: Sequence[int]) -> tuple[Counter[int], Counter[int]]:
        """How many of the ids start, and how many end, in each year."""
        return _count(self._starts, ids), _count(self._ends, ids)

    def periods(self, ids: Sequence[int], most: int) -> list[Period]:
        """How many of the ids touch each of at most `most` periods."""
        return periods(*self.years(ids), most)

    def _fill(self, db: Database) -> None:
        formats, levels, holders = (self.values[name] for name in FACETS)
        seen: dict[Any, Any] = {}
        shared = seen.setdefault  # one object for each value, not one for each row
        rows = db.cursor()
        rows.row_factory = None
        for id_, is_unit, format_, level, holder, length, start, end in rows.execute(_ROWS):
            formats[id_] = shared(format_, format_)
            levels[id_] = shared(level, level)
            holders[id_] = shared(holder, holder)
            self._starts[id_] = shared(start, start)
            self._ends[id_] = shared(end, end)
            self.label_lengths[id_] = length
            if is_unit:
                self.units.append(id_)

    def _inherit_holders(self, db: Database) -> None:
        """A row has only the holder that its own document states, and one above may state it."""
        holders = self.values["holder"]
        rows = db.execute(
            "SELECT lower.id, upper.id FROM resources AS lower "
            "JOIN resources AS upper ON upper.path = lower.parent AND upper.status = 'public' "
            "WHERE lower.holder IS NULL"
        )
        lacking: dict[int, list[int]] = {}
        for lower, upper in rows:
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


def _count(column: Sequence[Any], ids: Sequence[int]) -> Counter[Any]:
    counted = Counter(map(column.__getitem__, ids))
    del counted[None]
    return counted
