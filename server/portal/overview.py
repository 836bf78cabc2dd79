"""The home page, and the registers that lead into the holdings."""

from dataclasses import dataclass
from math import ceil, floor, log10

from flask import abort, render_template, request

from fondsgraph.server.context import site
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.portal.listing import rows_of
from fondsgraph.store.discovery.facets import Period
from fondsgraph.store.discovery.navigation import registers, resources_with_ids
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
        counted, listed = totals(db), registers(db)
        fonds = rows_of(db, resources_with_ids(db, listed["fonds"][:_FONDS_AT_HOME]))
    return render_template(
        "catalogue/home.html",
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
        listed = registers(db)
        if kind not in listed:
            abort(404)
        rows = rows_of(db, resources_with_ids(db, listed[kind][paging.rows]))
        held = dict(totals(db).facets["holder"]) if kind == "holders" else {}
    return render_template(
        "catalogue/browse.html",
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
