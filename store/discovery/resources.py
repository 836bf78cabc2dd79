"""Looks up single public resources, and caches derived values until the published state changes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, wraps
from operator import itemgetter
from sqlite3 import Row
from threading import Lock
from typing import Literal, TypeVar

from cachetools import LRUCache

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath, plain
from fondsgraph.ontology import vocabulary
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import read_blocks, turtle_body
from fondsgraph.schemas.profile import add_labels
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, base_iri, current_state
from fondsgraph.store.publication.additions import with_entered
from fondsgraph.store.publication.shared_parts import triples_in

TO_BE_DESTROYED = plain(vocabulary.TO_BE_DESTROYED).rpartition("#")[2]
"""The `class` of the units that totals and registers leave out."""

_CACHED_CHARACTERS = 50_000_000

Value = TypeVar("Value")

# A reader that began before an import may still ask for the state before the newest.
_KEPT_STATES = 2


@dataclass(frozen=True, slots=True)
class Resource:
    """A row of the `resources` table. One that is not public has no label or description."""

    id: int
    path: ResourcePath
    status: Literal["public", "withdrawn", "removed"]
    changed: str
    document: int | None
    format: str | None
    is_unit: bool
    is_top: bool
    node_class: str | None
    label: str | None
    parent: ResourcePath | None
    position: int | None
    level: str | None
    holder: ResourcePath | None
    start_year: int | None
    end_year: int | None
    offset: int | None
    length: int | None
    identifier: str | None
    spells: str | None
    is_online: bool | None

    @property
    def to_be_destroyed(self) -> bool:
        """Whether this unit is to be destroyed, and so does not count among the holdings."""
        return self.node_class == TO_BE_DESTROYED


_COLUMNS = itemgetter(*(name.removeprefix("node_") for name in Resource.__match_args__))


class Descriptions:
    """Cuts the Turtle of resources out of their publications, keeping the latest few unpacked."""

    def __init__(self) -> None:
        self._unpacked = LRUCache[tuple[object, ...], str](_CACHED_CHARACTERS, _size)
        self._lock = Lock()

    def turtle(self, db: Database, resource: Resource) -> str:
        """A public resource and its parts as Turtle without the header."""
        return _turtle(db, resource, partial(self._publication, db))

    def graph(self, db: Database, resources: Sequence[Resource]) -> Graph:
        """Several public resources with their parts, as a graph that must not be modified."""
        return read_blocks(self.joined(db, resources))

    def joined(self, db: Database, resources: Iterable[Resource]) -> str:
        """The `turtle` of several public resources."""
        publication = lru_cache(maxsize=1)(partial(self._publication, db))
        return "".join(_turtle(db, each, publication) for each in resources)

    def _publication(self, db: Database, document: int) -> str:
        query = "SELECT state, revision, fingerprint FROM publications WHERE document = ?"
        key = (document, *db.execute(query, (document,)).fetchone())
        with self._lock:
            if key not in self._unpacked:
                query = "SELECT turtle FROM publications WHERE document = ?"
                self._unpacked[key] = unpack(db.execute(query, (document,)).fetchone()[0]).decode()
            return self._unpacked[key]


def _size(turtle: str) -> int:
    """A publication that is larger than the whole cache is kept too, alone."""
    return min(len(turtle), _CACHED_CHARACTERS)


def _turtle(db: Database, resource: Resource, publication: Callable[[int], str]) -> str:
    if resource.document is None:
        query = "SELECT turtle FROM shared WHERE path = ?"
        return str(db.execute(query, (resource.path,)).fetchone()[0])
    start = resource.offset or 0
    return publication(resource.document)[start : start + (resource.length or 0)]


def resource_of(row: Row) -> Resource:
    """The resource in a row that has all columns of the `resources` table."""
    return Resource(*_COLUMNS(row))


def find_resource(db: Database, path: ResourcePath) -> Resource | None:
    """The resource at a path below `id/`, if it is or ever was public."""
    row = db.execute("SELECT * FROM resources WHERE path = ?", (path,)).fetchone()
    return None if row is None else resource_of(row)


def public_document_turtle(db: Database, document: int) -> bytes | None:
    """All that one document publishes, as Turtle without the header, or None if that is nothing."""
    query = "SELECT turtle FROM publications WHERE document = ?"
    own = b"".join(unpack(row[0]) for row in db.execute(query, (document,)))
    if not own:
        return None
    rows = db.execute(
        "SELECT triples FROM shared_parts WHERE document = ? ORDER BY path", (document,)
    )
    shared = Graph(triples_in("".join(row[0] for row in rows)))
    shared = with_entered(db, shared, Minter(base_iri(db)), {})
    add_labels(shared, shared.nodes)
    return own + turtle_body(shared).encode()


def once_a_state(work_out: Callable[[Database], Value]) -> Callable[[Database], Value]:
    """Cache a function's result for each published state. Callers must not modify the result."""
    kept: dict[str, Value] = {}
    lock = Lock()

    @wraps(work_out)
    def cached(db: Database) -> Value:
        token = current_state(db)[1]
        with lock:
            if token not in kept:
                kept[token] = work_out(db)
                if len(kept) > _KEPT_STATES:
                    del kept[next(iter(kept))]
            return kept[token]

    return cached
