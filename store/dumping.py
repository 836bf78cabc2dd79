"""Streams a store's triples as Turtle. The same state always gives the same bytes."""

from collections.abc import Iterator

from fondsgraph.export.turtle import HEADER
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database
from fondsgraph.store.public_triples import public_turtle
from fondsgraph.store.publishing import code_lists_turtle


def public_dump(db: Database) -> Iterator[bytes]:
    """All that is public."""
    yield HEADER.encode()
    yield from public_turtle(db)


def steward_dump(db: Database) -> Iterator[bytes]:
    """The latest revision of every document, drafts and all that is withheld included."""
    yield HEADER.encode() + code_lists_turtle()
    query = "SELECT current_revision FROM documents WHERE NOT removed ORDER BY id"
    for (revision,) in db.execute(query).fetchall():
        yield revisions.turtle_of(db, revision).encode()
