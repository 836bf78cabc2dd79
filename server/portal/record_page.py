"""The page of one resource, whatever its format: a unit, an agent, a term or a document."""

from collections import Counter
from dataclasses import dataclass

from flask import g, render_template

from fondsgraph.server.negotiation import COMPACT, JSON
from fondsgraph.server.portal import fields
from fondsgraph.server.portal.description import Describer
from fondsgraph.server.portal.labels import name_of
from fondsgraph.server.portal.links import public_address
from fondsgraph.server.portal.mentions import mentions_of
from fondsgraph.server.portal.ordering import shelfmarks
from fondsgraph.server.portal.record import Record
from fondsgraph.server.portal.record_data import as_schema_org
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.settings import image_hosts
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.facets import OF_RESOURCES, facet_table
from fondsgraph.store.discovery.representations import offered_formats
from fondsgraph.store.discovery.resources import Resource

_NEIGHBOURS = 3


@dataclass(frozen=True, slots=True)
class _Siblings:
    """A unit among its nearest siblings, and how many more come before and after these.

    Each that shares its title with another has the dates, box or code that tell them apart.
    """

    before: int
    nearest: list[tuple[Resource, str]]
    after: int


def record_page(db: Database, resource: Resource) -> str:
    """The page of a public resource."""
    record = Record(db, resource)
    g.image_hosts = image_hosts(db)
    page = record.child_paging.number
    return render_template(
        "portal/record.html",
        record=record,
        resource=resource,
        canonical=public_address(db)(resource.path) + (f"?page={page}" if page > 1 else ""),
        schema_org=as_schema_org(record),
        siblings=_siblings(db, record),
        mentions=mentions_of(db, resource, record.minter),
        searches=_searches(db, resource),
        formats=[*offered_formats(db, resource), JSON, COMPACT],
    )


def _siblings(db: Database, record: Record) -> _Siblings:
    arranged, resource = arrangement(db), record.resource
    parent = int(arranged.parents[resource.id])
    ids = arranged.children(parent) if parent else [resource.id]
    place = ids.index(resource.id)
    first, end = max(0, place - _NEIGHBOURS), min(len(ids), place + _NEIGHBOURS + 1)
    nearest = navigation.resources_with_ids(db, ids[first:end])
    titles = Counter(map(name_of, nearest))
    alike = [each for each in nearest if titles[name_of(each)] > 1]
    differences = _differences(db, alike, record)
    named = [(each, differences.get(each.id, "")) for each in nearest]
    return _Siblings(first, named, len(ids) - end)


def _differences(db: Database, alike: list[Resource], record: Record) -> dict[int, str]:
    """Their dates, and then as much more as it takes to tell those of one title apart."""
    describer = Describer(db, alike, record.minter)
    marks = shelfmarks(db, alike, [record.ancestors], describer.graph)
    said = {}
    for unit, mark in zip(alike, marks, strict=True):
        own = describer.describe(unit)
        place = mark.container if mark.has_own_place else ""
        dates = (str(fact) for fact in own.facts if fields.is_date(fact.predicate))
        said[unit.id] = [name_of(unit), next(dates, own.dates), place, unit.identifier or ""]
    found = {}
    for id_, texts in said.items():
        others = [each for key, each in said.items() if key != id_]
        enough = next(
            (n for n in (2, 3) if texts[n - 1] and all(o[:n] != texts[:n] for o in others)), 4
        )
        found[id_] = ", ".join(text for text in texts[1:enough] if text and text != texts[0])
    return found


def _searches(db: Database, resource: Resource) -> dict[str, int]:
    """How many units each facet finds that has the resource as a value."""
    table, facets = columns(db), facet_table(db)
    if resource.is_unit:
        return {}
    own = slice(resource.id, resource.id + 1)
    counts = {name: facets.counts(name, table.holdings)[own].sum() for name in OF_RESOURCES}
    return {name: int(count) for name, count in counts.items() if count}
