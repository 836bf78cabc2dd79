"""Resources as the rows of a list: in a tree, a register or the results of a search."""

from collections.abc import Sequence
from dataclasses import dataclass

from fondsgraph.model.graph import Graph
from fondsgraph.server.context import site
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.navigation import child_counts
from fondsgraph.store.discovery.resources import Resource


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
