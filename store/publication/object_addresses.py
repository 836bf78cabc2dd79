"""Completes the relative addresses of digital objects with the base that their holder was given."""

import re
from collections.abc import Mapping
from urllib.parse import quote, urljoin

from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import ResourcePath, Term, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import all_formats
from fondsgraph.store.agents.statements import descriptions_of
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue.database import Database

Bases = Mapping[ResourcePath, str]
"""The base of each holder that has one, by its published path."""

_HINTS = [format_.page_hints for format_ in all_formats()]
_OBJECTS = [v.term(name) for hints in _HINTS for name in (*hints.copies, *hints.illustrations)]
# A scheme or a drive, a host with or without its slashes, or a place in the finding aid itself.
_NOT_RELATIVE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|[/\\]{2}|www\.|#|$")
_WITH_BASE = """
    SELECT path FROM agent_statements WHERE kind = 'description' AND value LIKE '%"object_base"%'
"""


def object_bases(db: Database, agents: Agents) -> Bases:
    """Those of the whole store. Where holders are merged, that of the kept one goes first."""
    holders = {agents.published(path) for (path,) in db.execute(_WITH_BASE)}
    return {
        holder: each.object_base
        for holder in holders
        for each in reversed(descriptions_of(db, agents.published_as(holder)))
        if each.object_base
    }


def completed(address: str, base: str) -> str:
    """An address as a browser would resolve it. A Windows path lies wholly below the base."""
    if _NOT_RELATIVE.match(address):
        return address
    path = address.replace("\\", "/").lstrip("/") if "\\" in address else address
    if "?" in base:
        return base + quote(path)
    return urljoin(base, quote(re.sub("%(?![0-9A-Fa-f]{2})", "%25", path), "!#$%&'()*+,/:;=?@~"))


def with_whole_addresses(graph: Graph, bases: Bases, minter: Minter) -> Graph:
    """The graph with each object's address completed by the nearest holder of its unit."""
    if not bases:
        return graph
    whole, by_holder = graph.copy(), {minter.at(p): base for p, base in bases.items()}

    def base_of(unit: Term) -> str | None:
        upwards = reached_from([unit], lambda each: graph.values(each, v.PARENT))
        holders = next(filter(None, (graph.links(each, v.HOLDER) for each in upwards)), [])
        return next(filter(None, map(by_holder.get, holders)), None)

    for unit in graph.nodes:
        objects = [each for predicate in _OBJECTS for each in graph.links(unit, predicate)]
        if objects and (base := base_of(unit)):
            for each in objects:
                address = graph.text(each, v.WEB_ADDRESS) or ""
                if (text := completed(address, base)) != address:
                    whole.nodes[each] = graph.nodes[each] | {v.WEB_ADDRESS: [literal(text)]}
    return whole
