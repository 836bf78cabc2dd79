"""Reads the public triples from the catalogue: all of them, or the change since a state."""

from collections.abc import Iterator
from dataclasses import dataclass

from fondsgraph.model.terms import Iri
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, put_setting, setting

_SHARED_A_CHUNK = 2000


def public_turtle(db: Database, since: int = -1) -> Iterator[bytes]:
    """Chunks of Turtle, without the header, for all that was published after state `since`."""
    yield from map(unpack, packed_documents(db, since))
    yield from shared_turtle(db, since)


def packed_documents(db: Database, since: int = -1) -> Iterator[bytes]:
    """The compressed Turtle of each document that was published after state `since`."""
    # The subquery keeps SQLite from sorting the blobs.
    query = """SELECT turtle FROM publications
        WHERE document IN (SELECT document FROM publications WHERE state > ?) ORDER BY document"""
    return (row[0] for row in db.execute(query, (since,)))


def published_vocabularies(db: Database) -> bytes:
    """The Turtle of the ontology and the code lists, which the dump begins with."""
    query = "SELECT turtle FROM publications WHERE document = 0"
    return b"".join(unpack(row[0]) for row in db.execute(query))


def shared_turtle(db: Database, since: int = -1) -> Iterator[bytes]:
    """Chunks of Turtle for the shared resources that were published after state `since`."""
    rows = db.execute("SELECT turtle FROM shared WHERE state > ? ORDER BY path", (since,))
    while chunk := rows.fetchmany(_SHARED_A_CHUNK):
        yield "".join(row[0] for row in chunk).encode()


def public_triple_count(db: Database, since: int = -1) -> int:
    """How many triples `public_turtle` gives."""
    (total,) = db.execute(
        "SELECT (SELECT total(triples) FROM publications WHERE state > ?1)"
        " + (SELECT total(triples) FROM shared WHERE state > ?1)",
        (since,),
    ).fetchone()
    return int(total)


@dataclass(frozen=True, slots=True)
class Delta:
    """To catch up, drop every triple of the `stale` subjects and add `public_turtle(db, since)`."""

    since: int
    stale: frozenset[Iri]


def delta_since(db: Database, token: str | None) -> Delta | None:
    """The change since the state with this token, or None if only a full load will do."""
    row = db.execute("SELECT number FROM states WHERE token = ?", (token,)).fetchone()
    if row is None or row[0] < int(setting(db, "log-starts-after") or 0):
        return None
    rows = db.execute("SELECT subjects FROM retired WHERE state > ?", (row[0],))
    subjects = (s for (packed,) in rows for s in unpack(packed).decode().split("\n"))
    return Delta(row[0], frozenset(map(Iri, subjects)))


def forget_deltas(db: Database, up_to: int) -> None:
    """Drop the log up to a state that every index has reached."""
    if up_to > int(setting(db, "log-starts-after") or 0):
        db.execute("DELETE FROM retired WHERE state <= ?", (up_to,))
        db.execute("DELETE FROM states WHERE number < ? AND number > 0", (up_to,))
        put_setting(db, "log-starts-after", str(up_to))
