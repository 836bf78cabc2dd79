"""The home page, the registers that lead into the holdings, and the rows of any list."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from flask import abort, render_template, request

from fondsgraph.model.graph import Graph
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.portal.links import Paging
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.facets import Period
from fondsgraph.store.discovery.navigation import child_counts, registers, resources_with_ids
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.statistics import totals

_FONDS_AT_HOME = 6
_ROWS_A_PAGE = 50
_GRID_LINES = 4


@dataclass(frozen=True, slots=True)
class _Chart:
    """Bars over round `ticks`, the last of which is the height of the chart."""

    periods: list[Period]
    ticks: range


def home() -> str:
    """What the graph holds."""
    with site().repository.catalogue.reading() as db:
        counted, listed = totals(db), registers(db, language())
        fonds = rows_of(db, resources_with_ids(db, listed["fonds"][:_FONDS_AT_HOME]))
    return render_template(
        "portal/home.html",
        totals=counted,
        sizes={name: len(ids) for name, ids in listed.items()},
        fonds=fonds,
        chart=_chart(counted.periods) if counted.periods else None,
    )


def browse() -> str:
    """One page of a register."""
    kind = request.args.get("kind", "fonds")
    paging = Paging.asked(_ROWS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        listed = registers(db, language())
        if kind not in listed:
            abort(404)
        rows = rows_of(db, resources_with_ids(db, listed[kind][paging.rows]))
        held = dict(totals(db).facets["holder"]) if kind == "holders" else {}
    return render_template(
        "portal/browse.html",
        kind=kind,
        sizes={name: len(ids) for name, ids in listed.items()},
        rows=rows,
        held=held,
        paging=paging,
    )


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
    counts = child_counts(db, resources)
    return [Row(resource, counts.get(resource.path, 0)) for resource in resources]
