"""The restrictions on records. They stay in force after their file is replaced or removed."""

import json
from collections.abc import Collection, Iterable
from typing import NamedTuple

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.privacy import PRIVATE
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity import register

_OF_PATHS = "path IN (SELECT value FROM json_each(?))"


class Restriction(NamedTuple):
    """Keeps a record, or one `field` of it, from the public.

    It came with the document `source`, at `revision`. If `stated`, a mark in that file imposes it.
    Otherwise a steward did, or the record `resembles` a withheld one.
    """

    path: ResourcePath
    field: str
    source: int
    stated: bool
    revision: int
    reason: str
    resembles: ResourcePath | None = None


def impose(db: Database, restrictions: Collection[Restriction]) -> set[int]:
    """Store restrictions. Returns the documents that show the restricted records."""
    db.executemany(
        "REPLACE INTO restrictions SELECT ?1, ?2, ?3, ?4, ?5, ?6, clue, ?7 FROM records "
        "WHERE path = ?1",
        restrictions,
    )
    return register.showing(db, {each.path for each in restrictions})


def on(db: Database, paths: Iterable[str]) -> list[Restriction]:
    """The restrictions on these records, those that files state first."""
    if not db.execute("SELECT 1 FROM restrictions").fetchone():
        return []
    query = (
        f"SELECT {', '.join(Restriction._fields)} FROM restrictions WHERE {_OF_PATHS} "
        "ORDER BY stated DESC, source"
    )
    return [Restriction(*row) for row in db.execute(query, (json.dumps([*paths]),))]


def lift(db: Database, restrictions: Collection[Restriction]) -> set[int]:
    """Delete restrictions. Returns the documents that show the records concerned."""
    for table in ("restrictions", "overruled"):
        db.executemany(
            f"DELETE FROM {table} WHERE path = ? AND field = ? AND source = ? AND stated = ?",
            (each[:4] for each in restrictions),
        )
    return register.showing(db, {each.path for each in restrictions})


def brought_by(db: Database, document: int) -> list[Restriction]:
    """The restrictions that came with a document."""
    query = f"SELECT {', '.join(Restriction._fields)} FROM restrictions WHERE source = ?"
    return [Restriction(*row) for row in db.execute(query, (document,))]


def outranks(db: Database, restriction: Restriction, revision: int) -> bool:
    """Whether a newer, current file states the restriction, so that `revision` cannot lift it."""
    query = "SELECT 1 FROM documents WHERE id = ? AND current_revision = ? AND NOT removed"
    return (
        restriction.stated
        and restriction.revision > revision
        and bool(db.execute(query, (restriction.source, restriction.revision)).fetchone())
    )


def confined_to(db: Database, restriction: Restriction) -> int | None:
    """The provider whose file imposed a restriction, which then acts on its documents only."""
    is_stewards = not restriction.stated and restriction.reason == PRIVATE.code
    return None if is_stewards else revisions.provider_of(db, restriction.source)


def reaches(db: Database, restriction: Restriction, provider: int | None) -> bool:
    """Whether a restriction may pass to a provider's documents, or with None to the store's own."""
    return confined_to(db, restriction) in (None, provider)


def withheld_with_clue(
    db: Database, clues: Iterable[int], most: int
) -> dict[int, list[ResourcePath]]:
    """Up to `most` paths of restricted records for each of these clues that has any."""
    query = """SELECT value, (SELECT json_group_array(path) FROM (
            SELECT path FROM restrictions WHERE clue = value AND field = '' LIMIT ?2))
        FROM json_each(?1)
        WHERE EXISTS (SELECT 1 FROM restrictions WHERE clue = value AND field = '')"""
    if not db.execute("SELECT 1 FROM restrictions").fetchone():
        return {}
    rows = db.execute(query, (json.dumps([*clues]), most))
    return {clue: json.loads(paths) for clue, paths in rows}
