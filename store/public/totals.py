"""What the public graph holds, in figures."""

from dataclasses import dataclass

from fondsgraph.store.catalogue import Database
from fondsgraph.store.public.facets import FACETS, facet_table
from fondsgraph.store.public.periods import Period, periods
from fondsgraph.store.public.state_cache import once_a_state

_MOST_PERIODS = 24


@dataclass(frozen=True, slots=True)
class Totals:
    """Counts of units: all, those with a year, by the values of each facet, and by period."""

    units: int
    dated_units: int
    facets: dict[str, list[tuple[str, int]]]
    periods: list[Period]


@once_a_state
def totals(db: Database) -> Totals:
    """The totals of the state that a connection sees."""
    table = facet_table(db)
    starts, ends = table.years(table.units)
    return Totals(
        len(table.units),
        starts.total(),
        {name: table.counts(name, table.units) for name in FACETS},
        periods(starts, ends, _MOST_PERIODS),
    )
