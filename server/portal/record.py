"""The page of one resource, whatever its format: a unit, an agent, a term or a document."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import render_template

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.properties import lineage
from fondsgraph.server.portal.browse import described, rows_of
from fondsgraph.server.portal.conditions import conditions_above
from fondsgraph.server.portal.facts import Fact, FactReader
from fondsgraph.server.portal.labels import term_label
from fondsgraph.server.portal.links import Paging
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.arrangement import child_ids
from fondsgraph.store.discovery.representations import offered_formats
from fondsgraph.store.discovery.resources import Resource

_CHILDREN_A_PAGE = 100
_MENTIONS_A_PAGE = 25
_NEIGHBOURS = 3
_CREATORS_IN_HEADING = 3
_NAMING = (v.TITLE, v.NAME, v.PREFERRED_NAME, v.PREF_LABEL, v.LABEL)
# It leads from a part to an agent, and says nothing of the agent's role.
_RELATION_TARGET = v.term("rico:relationHasTarget")


@dataclass(frozen=True, slots=True)
class _Mention:
    """A resource that links to the page's. One with no name to go by shows its `facts`."""

    resource: Resource
    roles: list[str]
    facts: Sequence[Fact]


@dataclass(frozen=True, slots=True)
class _Siblings:
    """A unit among its nearest siblings, and how many more come before and after these."""

    before: int
    nearest: list[Resource]
    after: int


def record_page(db: Database, resource: Resource) -> str:
    """The page of a public resource."""
    minter = Minter(base_iri(db))
    subject = minter.at(resource.path)
    graph = described(db, [resource])
    (ancestors,) = navigation.ancestors(db, [resource])
    holder = _holder(db, [resource, *reversed(ancestors)])
    in_heading = _in_heading(graph, subject, resource)
    in_heading.update([(v.HOLDER, minter.at(holder.path))] if holder else [])
    creators = _creators(db, graph.links(subject, v.CREATOR), minter)
    in_heading.update((v.CREATOR, minter.at(creator.path)) for creator in creators)
    children = _lower_ids(db, resource)
    mentioning = navigation.mentioning_ids(db, resource.path)
    child_paging = Paging.asked(_CHILDREN_A_PAGE, anchor="contents")
    mention_paging = Paging.asked(_MENTIONS_A_PAGE, "mentions", anchor="mentions")
    return render_template(
        "portal/record.html",
        resource=resource,
        iri=plain(subject),
        identifier=resource.identifier,
        holder=holder,
        creators=creators,
        ancestors=ancestors,
        conditions=conditions_above(db, ancestors, minter),
        siblings=_siblings(db, resource),
        facts=FactReader(db, graph, minter).facts(subject, in_heading),
        children=rows_of(db, navigation.resources_with_ids(db, children[child_paging.rows])),
        child_count=len(children),
        child_paging=child_paging,
        mentions=_mentions(db, resource, mentioning[mention_paging.rows], minter),
        mention_count=len(mentioning),
        mention_paging=mention_paging,
        formats=offered_formats(db, resource),
    )


def _in_heading(graph: Graph, subject: Iri, resource: Resource) -> set[tuple[Iri, Term]]:
    """The statements that the heading shows: the name, and a unit's code, level and years."""
    shown = {
        (predicate, value)
        for predicate in _NAMING
        for value in graph.values(subject, predicate)
        if plain(value) == resource.label
    }
    codes = graph.values(subject, v.REFERENCE_CODE)
    shown |= {
        (p, code) for code in codes for p in graph.nodes[subject] if v.IDENTIFIER in lineage(p)
    }
    in_heading = {
        v.IDENTIFIER: resource.is_unit and not codes,
        v.LEVEL: resource.level is not None,
        v.START_YEAR: resource.start_year is not None,
        v.END_YEAR: resource.end_year is not None,
    }
    shown |= {(v.YEAR_SPELL, spell) for spell in graph.values(subject, v.YEAR_SPELL)}
    return shown | {
        (predicate, value)
        for predicate, is_shown in in_heading.items()
        if is_shown
        for value in graph.values(subject, predicate)[:1]
    }


def _holder(db: Database, upwards: list[Resource]) -> Resource | None:
    path = next((unit.holder for unit in upwards if unit.holder), None)
    return navigation.public_resources_at(db, [path]).get(path) if path else None


def _creators(db: Database, terms: Sequence[Iri], minter: Minter) -> list[Resource]:
    paths = [minter.path_of(term) for term in terms if term.startswith(minter.prefix)]
    public = navigation.public_resources_at(db, paths)
    return [public[path] for path in paths if path in public][:_CREATORS_IN_HEADING]


def _lower_ids(db: Database, resource: Resource) -> list[int]:
    if resource.document is not None and resource.path.startswith("document/"):
        return navigation.ids_at_top_of(db, resource.document)
    return child_ids(db, resource.path)


def _siblings(db: Database, resource: Resource) -> _Siblings:
    ids = child_ids(db, resource.parent) if resource.parent else [resource.id]
    place = ids.index(resource.id)
    first, end = max(0, place - _NEIGHBOURS), min(len(ids), place + _NEIGHBOURS + 1)
    return _Siblings(first, navigation.resources_with_ids(db, ids[first:end]), len(ids) - end)


def _mentions(db: Database, target: Resource, ids: list[int], minter: Minter) -> list[_Mention]:
    resources = navigation.resources_with_ids(db, ids)
    reader = FactReader(db, described(db, [r for r in resources if not r.label]), minter)
    mentions = []
    for resource in resources:
        predicates = navigation.mention_predicates(db, target.path, resource)
        links_here = [(predicate, minter.at(target.path)) for predicate in predicates]
        roles = [term_label(p) for p in predicates if p != _RELATION_TARGET]
        facts = () if resource.label else reader.facts(minter.at(resource.path), links_here)
        mentions.append(_Mention(resource, [*dict.fromkeys(roles)], facts))
    return mentions
