"""Narrows and counts resources by their facets and years."""

import json
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from fondsgraph.model.archival_dates.spells import FAR
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import Arrangement, arrangement
from fondsgraph.store.discovery.columns import NONE, Columns, Links, Mask, Numbers, columns
from fondsgraph.store.discovery.periods import Period, periods
from fondsgraph.store.discovery.resources import once_a_state
from fondsgraph.store.discovery.sorting import in_order

FACETS = (
    *("holder", "level", "creator", "subject", "place"),
    *("theme", "language", "online", "format"),
)
OF_RESOURCES = ("holder", "creator", "subject", "place", "theme", "language")
"""The facets whose values are the paths of resources."""
YEARS = "years"
YES = "yes"
"""The one value of the facet `online`."""

# Archivists state these once, at the highest level to which they apply.
_INHERITED = ("holder", "creator", "language")
_IDS = (
    "SELECT resources.path, resources.id FROM json_each(?) JOIN resources ON resources.path = value"
)
_PATHS = "SELECT resources.path, value FROM json_each(?) JOIN resources ON resources.id = value"


@dataclass(frozen=True, slots=True)
class Filters:
    """A resource must have one of the `values` of each named facet, and overlap the years.

    With `within`, it must be a descendant of the unit with that id.
    """

    values: Mapping[str, Collection[str]] = field(default_factory=dict)
    first_year: int | None = None
    last_year: int | None = None
    within: int | None = None


class FacetTable:
    """The facets of every public resource in one state.

    `dating` has, for each id, the unit whose years count: itself, else the nearest dated unit
    above. Where there is none, it has a resource without years.
    """

    def __init__(self, table: Columns, arranged: Arrangement) -> None:
        self._table = table
        self._links = {name: _of_column(table[name]) for name in ("format", "level", "holder")}
        self._links |= {name: _of_units(table, links) for name, links in _headings(table).items()}
        self.dating = arranged.nearest(table.own_years)
        self.online = _online(table)
        self._links["online"] = _of_column(self.online.astype(np.int64))
        self._stating = {
            name: arranged.nearest(table.mask_of(self._links[name].sources)) for name in _INHERITED
        }
        for name in OF_RESOURCES:
            links = self._links[name]
            self._links[name] = links.where(table["public"][links.values])

    def holder_of(self, resource: int) -> int:
        """The id of a resource's own holder, else that of the nearest unit above, else NONE."""
        return int(self._table.if_public(self._table["holder"][self._stating["holder"][resource]]))

    def dated_by(self, resource: int) -> int:
        """The id of the resource if it has years, else of the nearest dated unit above, or NONE."""
        dating = int(self.dating[resource])
        return dating if self._table["dated"][dating] else NONE

    def passing(self, db: Database, filters: Filters) -> dict[str, Mask]:
        """A mask of the resources that pass each filter that is set, by facet name or YEARS."""
        masks = {}
        for name, wanted in filters.values.items():
            if wanted:
                links = self._links[name]
                has_one = np.isin(links.values, [*self._numbers(db, name, wanted).values()])
                mask = self._table.mask_of(links.sources[has_one])
                masks[name] = mask[self._stating[name]] if name in _INHERITED else mask
        if filters.first_year is not None or filters.last_year is not None:
            masks[YEARS] = self._touching(filters.first_year, filters.last_year)[self.dating]
        return masks

    def counts(self, facet: str, hits: Mask) -> Numbers:
        """How many hits have each value of a facet, indexed by the value's id or number."""
        weights: Mask | Numbers = hits
        if facet in _INHERITED:
            weights = np.bincount(self._stating[facet][hits], minlength=len(hits))
        links = self._links[facet]
        return np.bincount(links.values, weights[links.sources]).astype(np.int64)

    def commonest(
        self, db: Database, facet: str, hits: Mask, most: int, language: str, also: Collection[str]
    ) -> dict[str, int]:
        """The counts of the `most` commonest values (ties go by name), and of those in `also`."""
        table, counts = self._table, self.counts(facet, hits)
        if facet == "online":
            return dict.fromkeys(also, 0) | ({YES: int(counts[1])} if counts.any() else {})
        numbers = np.flatnonzero(counts)
        if facet in OF_RESOURCES and len(numbers) > most:
            least = np.partition(counts[numbers], -most)[-most]
            tied, numbers = (
                numbers[test(counts[numbers], least)] for test in (np.equal, np.greater)
            )
            numbers = np.append(numbers, in_order(db, tied, language, slice(most - len(numbers))))
        asked = self._numbers(db, facet, also)
        if facet in OF_RESOURCES:
            asked |= db.execute(_PATHS, (json.dumps(numbers.tolist()),)).fetchall()
        else:
            asked |= {table.names[number]: number for number in numbers.tolist()}
        return {value: int(counts[n]) if n < len(counts) else 0 for value, n in asked.items()}

    def periods(
        self, hits: Mask, most: int, within: tuple[int | None, int | None] = (None, None)
    ) -> list[Period]:
        """How many hits overlap each period, for at most `most` periods `within` these years."""
        table = self._table
        weights = np.bincount(self.dating[hits], minlength=len(table)) * table["dated"]
        ids = np.flatnonzero(weights)
        starts, ends = (_counted(table[end][ids], weights[ids], within) for end in ("start", "end"))
        found, gaps = periods(starts, ends, most), table.gaps[weights[table.gaps[:, 0]] > 0]
        for at, period in enumerate(found):
            first = max(_known(period.first, within[0]), default=None)
            last = min(_known(period.last, within[1]), default=None)
            in_gap = 0 if first is None or last is None else weights[_missing(gaps, first, last)]
            found[at] = Period(first, last, period.count - int(np.sum(in_gap)))
        return found

    def periods_within(self, hits: Mask, filters: Filters, most: int) -> list[Period]:
        """The chosen years in shorter periods, or none if they cannot be divided."""
        chosen = filters.first_year, filters.last_year
        found = self.periods(hits, most, chosen) if chosen != (None, None) else []
        return found if found[1:] else []

    def _numbers(self, db: Database, facet: str, values: Collection[str]) -> dict[str, int]:
        known = {YES: 1} if facet == "online" else self._table.numbers
        if facet in OF_RESOURCES:
            known = dict(db.execute(_IDS, (json.dumps([*values]),)).fetchall())
        return {value: known.get(value, NONE) for value in values}

    def _touching(self, first: int | None, last: int | None) -> Mask:
        table = self._table
        mask: Mask = table["dated"].copy()
        if first is not None:
            mask &= table["end"] >= first
        if last is not None:
            mask &= table["start"] <= last
            if first is not None:
                mask[_missing(table.gaps, first, last)] = False
        return mask


def _missing(gaps: Numbers, first: int, last: int) -> Numbers:
    """The ids of the units whose dates have a gap that covers all these years."""
    return gaps[(gaps[:, 1] < first) & (last < gaps[:, 2]), 0]


def _known(*years: int | None) -> list[int]:
    return [year for year in years if year is not None]


def _counted(
    years: Numbers, weights: Numbers, within: tuple[int | None, int | None]
) -> Counter[int]:
    """The sum of the weights for each year. A year outside `within` counts as the nearest in it."""
    first, last = within
    years = np.clip(years, -FAR if first is None else first, FAR if last is None else last)
    least = int(years.min(initial=FAR))
    sums = np.bincount(years - least, weights).astype(np.int64)
    (found,) = sums.nonzero()
    return Counter(dict(zip((found + least).tolist(), sums[found].tolist(), strict=True)))


def _of_column(values: Numbers) -> Links:
    sources = np.flatnonzero(values)
    return Links(sources, values[sources])


def _headings(table: Columns) -> dict[str, Links]:
    """The links of each facet. Themes and places are taken out of the subjects."""
    links = {name: table.links[name] for name in OF_RESOURCES if name != "holder"}
    subjects, places = links["subject"], links["place"]
    is_place = table["class"][subjects.values] == table.numbers.get("Place", -1)
    links["place"] = Links(*map(np.append, places, subjects.where(is_place)))
    links["subject"] = subjects.where(~is_place & ~np.isin(subjects.values, links["theme"].values))
    return links


def _of_units(table: Columns, links: Links) -> Links:
    """The links from units, without repeats: several properties may state the same link."""
    sources, values = links.where(table["unit"][links.sources])
    pairs = np.sort(sources * len(table) + values)
    return Links(*np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], len(table)))


def _online(table: Columns) -> Mask:
    """The units that have a URL, or have an object whose location has a URL."""
    locations, objects = table.links["location"], table.links["instantiation"]
    is_reachable = table.mask_of(locations.sources[table["online"][locations.values]])
    with_object = table.mask_of(objects.values[is_reachable[objects.sources]])
    mask: Mask = table["unit"] & (table["online"] | with_object)
    return mask


@once_a_state
def facet_table(db: Database) -> FacetTable:
    """The facets of the state that a connection sees."""
    return FacetTable(columns(db), arrangement(db))
