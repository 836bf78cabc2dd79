"""The page of one resource, whatever its format: a unit, an agent, a term or a document."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flask import g, render_template

from fondsgraph.model.terms import Iri, local_name
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.roles import role_properties
from fondsgraph.server.negotiation import COMPACT, JSON
from fondsgraph.server.portal.description import Describer
from fondsgraph.server.portal.facts import Fact
from fondsgraph.server.portal.labels import term_label
from fondsgraph.server.portal.links import Paging, public_address
from fondsgraph.server.portal.record import Record
from fondsgraph.server.portal.record_data import as_schema_org
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.settings import image_hosts
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import Columns, Mask, columns
from fondsgraph.store.discovery.facets import OF_RESOURCES, facet_table
from fondsgraph.store.discovery.representations import offered_formats
from fondsgraph.store.discovery.resources import Resource

_MENTIONS_A_PAGE = 25
_NEIGHBOURS = 3


@dataclass(frozen=True, slots=True)
class _Mention:
    """A resource that links to the page's. One with no name to go by shows its `facts`."""

    resource: Resource
    above: list[Resource]
    roles: list[str]
    facts: Sequence[Fact]


@dataclass(frozen=True, slots=True)
class _Mentions:
    """A page of those that link to it in one role, or of all if that has no `label`."""

    label: str
    count: int
    paging: Paging
    listed: list[_Mention]


@dataclass(frozen=True, slots=True)
class _Siblings:
    """A unit among its nearest siblings, and how many more come before and after these."""

    before: int
    nearest: list[Resource]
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
        siblings=_siblings(db, resource),
        mentions=_mentions(db, resource, record.minter),
        searches=_searches(db, resource),
        formats=[*offered_formats(db, resource), JSON, COMPACT],
    )


def _siblings(db: Database, resource: Resource) -> _Siblings:
    arranged = arrangement(db)
    parent = int(arranged.parents[resource.id])
    ids = arranged.children(parent) if parent else [resource.id]
    place = ids.index(resource.id)
    first, end = max(0, place - _NEIGHBOURS), min(len(ids), place + _NEIGHBOURS + 1)
    return _Siblings(first, navigation.resources_with_ids(db, ids[first:end]), len(ids) - end)


def _searches(db: Database, resource: Resource) -> dict[str, int]:
    """How many units each facet finds that has the resource as a value."""
    table, facets = columns(db), facet_table(db)
    if resource.is_unit:
        return {}
    own = slice(resource.id, resource.id + 1)
    counts = {name: facets.counts(name, table.holdings)[own].sum() for name in OF_RESOURCES}
    return {name: int(count) for name, count in counts.items() if count}


def _mentions(db: Database, target: Resource, minter: Minter) -> list[_Mentions]:
    """Those of an agent come role by role."""
    by_predicate = navigation.mentions_by_predicate(db, target.path)
    others = columns(db).mask_of([id_ for ids in by_predicate.values() for id_ in ids])
    others[arrangement(db).children(target.id)] = False
    groups = {}
    if navigation.register_of(target.node_class or "") == "agents":
        for role, units in _roles(columns(db), by_predicate):
            groups[f"as-{local_name(role)}"] = term_label(role), units
            others &= ~units
    groups["mentions"] = "", others
    linking = {predicate: columns(db).mask_of(ids) for predicate, ids in by_predicate.items()}
    found = []
    for name, (label, wanted) in groups.items():
        ids = navigation.in_order_of_mention(db, target.path, wanted)
        paging = Paging.asked(_MENTIONS_A_PAGE, name, anchor=name)
        resources = navigation.resources_with_ids(db, ids[paging.rows])
        reader = Describer(db, [each for each in resources if not each.label], minter).reader
        listed = []
        for resource, above in zip(resources, navigation.ancestors(db, resources), strict=True):
            predicates = [p for p, some in linking.items() if some[resource.id]]
            roles = [term_label(p) for p in predicates if p != v.RELATION_TARGET and not label]
            here = [(predicate, minter.at(target.path)) for predicate in predicates]
            facts = () if resource.label else reader.facts(minter.at(resource.path), here)
            listed.append(_Mention(resource, above, [*dict.fromkeys(roles)], facts))
        found += [_Mentions(label, len(ids), paging, listed)] if ids else []
    return found


def _roles(table: Columns, by_predicate: dict[Iri, list[int]]) -> Iterator[tuple[Iri, Mask]]:
    """A format's own link mostly repeats a role, and counts only for the units that have none."""
    known = dict.fromkeys((v.CREATOR, v.HOLDER, *sorted(role_properties()), v.SUBJECT))
    without_role = table["unit"].copy()
    for predicate in (*known, *sorted(by_predicate.keys() - {*known, v.RELATION_TARGET})):
        units = table.mask_of(by_predicate.get(predicate, []))
        units &= table["unit"] if predicate in known else without_role
        without_role &= ~units
        if units.any():
            yield predicate, units
