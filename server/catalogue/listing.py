"""Resources as the rows of a list: in a tree, a register or the results of a search."""

from collections.abc import Sequence
from dataclasses import dataclass

from fondsgraph.model.graph import Graph
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import IDENTIFIER
from fondsgraph.server.context import site
from fondsgraph.store.browsing import child_counts
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.public_resources import Resource


@dataclass(frozen=True, slots=True)
class Row:
    """A resource with its reference code, and the number of units directly below it."""

    resource: Resource
    identifier: str | None
    children: int


def described(db: Database, resources: Sequence[Resource]) -> Graph:
    """The public triples of these resources."""
    return site().descriptions.graph(db, resources)


def rows_of(db: Database, resources: Sequence[Resource], graph: Graph | None = None) -> list[Row]:
    """A row for each resource. Pass their `graph` if it is at hand."""
    graph = described(db, resources) if graph is None else graph
    at = Minter(base_iri(db)).at
    counts = child_counts(db, resources)
    return [
        Row(
            resource,
            graph.text(at(resource.path), IDENTIFIER) if resource.is_unit else None,
            counts.get(resource.path, 0),
        )
        for resource in resources
    ]
