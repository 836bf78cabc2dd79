"""Looks up single public resources, and keeps what is worked out until the state changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from sqlite3 import Row
from threading import Lock
from typing import Literal, TypeVar

from fondsgraph.export.turtle import turtle_body
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath, plain
from fondsgraph.ontology import vocabulary
from fondsgraph.schemas.profile import add_labels
from fondsgraph.store.catalogue import Database, current_state
from fondsgraph.store.compression import graph_of, unpack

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

    @property
    def to_be_destroyed(self) -> bool:
        """Whether it is a unit that is no holding for that reason."""
        return self.node_class == TO_BE_DESTROYED


class Descriptions:
    """Cuts the Turtle of resources out of their publications, keeping the latest few unpacked."""

    def __init__(self) -> None:
        self._unpacked: dict[tuple[int, str], str] = {}
        self._lock = Lock()

    def turtle(self, db: Database, resource: Resource) -> str:
        """A public resource and its parts as Turtle without the header."""
        if resource.document is None:
            query = "SELECT turtle FROM shared WHERE path = ?"
            return str(db.execute(query, (resource.path,)).fetchone()[0])
        start = resource.offset or 0
        return self._publication(db, resource.document)[start : start + (resource.length or 0)]

    def graph(self, db: Database, resources: Sequence[Resource]) -> Graph:
        """The same for several resources, as a graph."""
        return graph_of("".join(self.turtle(db, resource) for resource in resources))

    def _publication(self, db: Database, document: int) -> str:
        query = "SELECT state, revision, fingerprint FROM publications WHERE document = ?"
        key = (document, str(tuple(db.execute(query, (document,)).fetchone())))
        with self._lock:
            text = self._unpacked.pop(key, None)
            if text is None:
                query = "SELECT turtle FROM publications WHERE document = ?"
                text = unpack(db.execute(query, (document,)).fetchone()[0]).decode()
                while (
                    self._unpacked
                    and sum(map(len, self._unpacked.values())) + len(text) > _CACHED_CHARACTERS
                ):
                    del self._unpacked[next(iter(self._unpacked))]
            self._unpacked[key] = text
            return text


def resource_of(row: Row) -> Resource:
    """The resource in a row that has all columns of the `resources` table."""
    names = ("class" if name == "node_class" else name for name in Resource.__match_args__)
    return Resource(*(row[name] for name in names))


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
    shared = graph_of("".join(row[0] for row in rows).replace("\n", " .\n"))
    add_labels(shared, shared.nodes)
    return own + turtle_body(shared).encode()


def once_a_state(work_out: Callable[[Database], Value]) -> Callable[[Database], Value]:
    """Decorates a function of the public tables. Callers must not change what it gives."""
    kept: dict[str, Value] = {}
    lock = Lock()

    @wraps(work_out)
    def cached(db: Database) -> Value:
        token = current_state(db)[1]
        with lock:
            if token not in kept:
                if len(kept) == _KEPT_STATES:
                    del kept[next(iter(kept))]
                kept[token] = work_out(db)
            return kept[token]

    return cached
