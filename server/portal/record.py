"""The page of one resource, whatever its format: a unit, an agent, a term or a document."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flask import g, render_template

from fondsgraph.model.terms import Iri, local_name, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.roles import role_properties
from fondsgraph.server.negotiation import COMPACT, JSON
from fondsgraph.server.portal.browse import Row, rows_of
from fondsgraph.server.portal.description import Describer, Description
from fondsgraph.server.portal.digital_objects import located_objects, own_objects
from fondsgraph.server.portal.facts import Fact
from fondsgraph.server.portal.labels import name_of, term_label
from fondsgraph.server.portal.links import Paging, public_address
from fondsgraph.server.portal.record_data import as_schema_org
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.settings import image_hosts
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import Columns, Mask, columns
from fondsgraph.store.discovery.facets import OF_RESOURCES, facet_table
from fondsgraph.store.discovery.representations import offered_formats
from fondsgraph.store.discovery.resources import Resource

_CHILDREN_A_PAGE = 100
_MENTIONS_A_PAGE = 25
_NEIGHBOURS = 3
_CREATORS_IN_HEADING = 3
_AGENT_KINDS = [v.term(f"rico:{name}") for name in ("Person", "Family", "CorporateBody")]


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


class Record:
    """A public resource in its context. `above` describes its ancestors, from the top down."""

    def __init__(self, db: Database, resource: Resource) -> None:
        self._db, self.resource = db, resource
        self.minter = minter = Minter(base_iri(db))
        subject = minter.at(resource.path)
        self.iri = plain(subject)
        (self.ancestors,) = navigation.ancestors(db, [resource])
        describer = Describer(db, [resource, *self.ancestors], minter)
        upwards = [resource, *reversed(self.ancestors)]
        holders = self._public([minter.at(unit.holder) for unit in upwards if unit.holder][:1])
        self.holder = holders[0] if holders else None
        stated = (describer.graph.links(minter.at(unit.path), v.CREATOR) for unit in upwards)
        self.creators = self._public(next(filter(None, stated), []))
        self.first_creators = self.creators[:_CREATORS_IN_HEADING]
        shown = [(v.HOLDER, minter.at(holder.path)) for holder in holders]
        shown += [(v.CREATOR, minter.at(creator.path)) for creator in self.first_creators]
        self.description = describer.describe(resource, shown)
        types = describer.graph.values(subject, v.TYPE)
        self.agent_kind = next((each for each in _AGENT_KINDS if each in types), None)
        self.above = [describer.describe(unit) for unit in self.ancestors]
        self.objects = [
            *own_objects(describer.graph, subject),
            *located_objects(db, resource, minter),
        ]
        self.child_paging = Paging.asked(_CHILDREN_A_PAGE, anchor="contents")

    @cached_property
    def child_ids(self) -> list[int]:
        """The units directly below it, or the top records of a document."""
        resource = self.resource
        if resource.document is not None and resource.path.startswith("document/"):
            return navigation.ids_at_top_of(self._db, resource.document)
        return arrangement(self._db).children(resource.id)

    @cached_property
    def children(self) -> list[tuple[Row, Description]]:
        """The page of them that is asked for."""
        ids = self.child_ids[self.child_paging.rows]
        resources = navigation.resources_with_ids(self._db, ids)
        describer = Describer(self._db, resources, self.minter)
        return [(row, describer.describe(row.resource)) for row in rows_of(self._db, resources)]

    @property
    def conditions_above(self) -> list[Description]:
        """The units above that state conditions of access or use, the nearest first."""
        return [unit for unit in reversed(self.above) if unit.conditions]

    @property
    def citation(self) -> str:
        """From the unit itself up to its holder, and then its permanent address."""
        own, resource = self.description, self.resource
        parts: list[Sequence[str | None]] = [(name_of(resource), own.dates)]
        parts += [(resource.identifier, own.container)]
        parts += [(name_of(top), top.identifier) for top in self.ancestors[:1]]
        parts += [(name_of(self.holder), None)] if self.holder else []
        sentences = (", ".join(filter(None, part)) for part in parts)
        return " ".join((*(f"{text.rstrip('.')}." for text in sentences if text), self.iri))

    @property
    def preferred_citation(self) -> str:
        """The wording that the archive asks for, here or at the nearest level above."""
        stated = (unit.preferred_citation for unit in (self.description, *reversed(self.above)))
        return next(filter(None, stated), "")

    def _public(self, terms: Sequence[Iri]) -> list[Resource]:
        paths = [self.minter.path_of(term) for term in terms if term.startswith(self.minter.prefix)]
        public = navigation.public_resources_at(self._db, paths)
        return [public[path] for path in paths if path in public]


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
    number = table.numbers.get(resource.path)
    if resource.is_unit or number is None:
        return {}
    counts = {name: facets.counts(name, table.holdings)[number:][:1].sum() for name in OF_RESOURCES}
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
