"""The home page, and the rows of any list."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from flask import render_template

from fondsgraph.model.graph import Graph
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import Numbers, columns
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.navigation import registers, resources_with_ids
from fondsgraph.store.discovery.periods import Period
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.sorting import in_order

_FONDS_AT_HOME = 6
_GRID_LINES = 4
_MOST_PERIODS = 24


@dataclass(frozen=True, slots=True)
class _Chart:
    """Bars over round `ticks`, the last of which is the height of the chart."""

    periods: list[Period]
    ticks: range


def home() -> str:
    """What the graph holds."""
    with site().repository.catalogue.reading() as db:
        table, facets, listed = columns(db), facet_table(db), registers(db)
        holdings = table.holdings
        fonds = page_of(db, listed["fonds"], slice(0, _FONDS_AT_HOME))
        periods = facets.periods(holdings, _MOST_PERIODS)
        levels, formats = (
            Counter(facets.commonest(db, name, holdings, len(table), language(), ())).most_common()
            for name in ("level", "format")
        )
    return render_template(
        "portal/home.html",
        units=int(holdings.sum()),
        dated_units=int((holdings & table["dated"][facets.dating]).sum()),
        levels=levels,
        formats=formats,
        sizes={name: len(ids) for name, ids in listed.items()},
        fonds=fonds,
        chart=_chart(periods) if periods else None,
    )


def page_of(db: Database, ids: Sequence[int] | Numbers, wanted: slice) -> list["Row"]:
    """A slice of these resources, once sorted by name."""
    return rows_of(db, resources_with_ids(db, in_order(db, ids, language(), wanted)))


def _chart(periods: list[Period]) -> _Chart:
    most = max(1, *(period.count for period in periods))
    power = 10 ** max(0, floor(log10(most / _GRID_LINES)))
    step = next(power * n for n in (1, 2, 5, 10) if power * n * _GRID_LINES >= most)
    return _Chart(periods, range(0, ceil(most / step) * step + 1, step))


@dataclass(frozen=True, slots=True)
class Row:
    """A resource with the number of units directly below it."""

    resource: Resource
    children: int


def described(db: Database, resources: Sequence[Resource]) -> Graph:
    """The public triples of these resources."""
    return site().descriptions.graph(db, resources)


def rows_of(db: Database, resources: Sequence[Resource]) -> list[Row]:
    """A row for each resource."""
    counts = arrangement(db).child_counts
    return [Row(resource, int(counts[resource.id])) for resource in resources]
