"""The named links to a record's digital copies and illustrations."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, integer_of, plain
from fondsgraph.model.text import is_web_address
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.server.portal import fields
from fondsgraph.server.portal.browse import described
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.resources import Resource

_INSTANTIATION_OF = v.term("rico:isOrWasInstantiationOf")
_LOCATION = v.term("rico:hasOrHadLocation")
_CAPTIONS = ("rico:generalDescription", "fg:illustrationCredit", "fg:legalStatusNote")
_PICTURES = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".avif")
_MOST_OBJECTS = 100


@dataclass(frozen=True, slots=True)
class DigitalObject:
    """Its `address` is as the file gives it, and need not be one on the web."""

    name: str
    address: str
    caption: str
    is_picture: bool

    def is_shown_from(self, hosts: Collection[str]) -> bool:
        """Whether it is a picture on one of the hosts from which pages may load them."""
        scheme, _, rest = self.address.lower().partition("://")
        return self.is_picture and scheme in ("http", "https") and rest.partition("/")[0] in hosts


def own_objects(graph: Graph, resource: Iri) -> Iterator[DigitalObject]:
    """Those that a resource's own description names."""
    for predicate in (*fields.ILLUSTRATIONS, *fields.COPIES):
        parts = graph.values(resource, predicate)
        for part in sorted(parts, key=lambda o: integer_of(graph.value(o, v.POSITION)) or 0):
            address = graph.text(part, v.WEB_ADDRESS) or ""
            yield _object(graph, part, address, predicate in fields.ILLUSTRATIONS)


def located_objects(db: Database, resource: Resource, minter: Minter) -> list[DigitalObject]:
    """Those that are records of their own, at a location with an address. It may itself be one."""
    ids = navigation.mentions_by_predicate(db, resource.path).get(_INSTANTIATION_OF, [])
    ids = navigation.in_order_of_mention(db, resource.path, columns(db).mask_of(ids))[
        :_MOST_OBJECTS
    ]
    objects = navigation.resources_with_ids(db, ids if resource.is_unit else [resource.id])
    graph = described(db, objects)
    located = [
        (minter.at(each.path), location)
        for each in objects
        for location in graph.links(minter.at(each.path), _LOCATION)
        if location.startswith(minter.prefix)
    ]
    public = navigation.public_resources_at(db, (minter.path_of(place) for _, place in located))
    places = described(db, [*public.values()])
    addresses = ((each, places.text(place, v.WEB_ADDRESS)) for each, place in located)
    return [_object(graph, each, address) for each, address in addresses if address]


def _object(graph: Graph, node: Term, address: str, is_picture: bool = False) -> DigitalObject:
    try:
        path = urlsplit(address).path if is_web_address(address) else address
    except ValueError:
        path = address
    captions = (plain(text) for name in _CAPTIONS for text in graph.values(node, v.term(name)))
    name = label_of(graph, node) or unquote(re.split(r"[/\\]", path.rstrip("/"))[-1]) or address
    is_picture |= path.lower().endswith(_PICTURES)
    return DigitalObject(
        name, address, " · ".join(captions), is_picture and is_web_address(address)
    )
