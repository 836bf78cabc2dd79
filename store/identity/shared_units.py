"""Keeps apart, by provider, the units that documents share, such as the fonds of several cases.

Such a unit is the union of what its documents say, so another provider's file could retitle it or
decide its fate. The first to name a fonds or a source system keeps the plain IRIs, and each other
gets numbered namesakes. Nothing is noted until a store has a provider.
"""

from collections.abc import Iterable
from itertools import count

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import subjects_in
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import Renaming

_USERS = """
    SELECT number, provider IS (SELECT provider FROM documents WHERE id = ?2)
    FROM shared_units JOIN documents d ON d.id = document WHERE stem = ?1
    GROUP BY 1, 2 ORDER BY max(document = ?2) DESC, 1
"""


def renaming_for(db: Database, revision: int) -> Renaming:
    """The paths of a new revision's shared units, where they differ from those in its file."""
    query = "SELECT 1 FROM providers UNION ALL SELECT 1 FROM shared_units"
    paths = _shared_in(db, revision) if db.execute(query).fetchone() else []
    if not paths:
        return {}
    document, minter = revisions.revision_row(db, revision)["document"], Minter(base_iri(db))
    numbers = {stem: _number(db, stem, document) for stem in {*map(_stem, paths)}}
    _note(db, document, numbers.items())
    return {
        path: minter.path_of(iris.namesake(minter.at(path), number))
        for path in paths
        if (number := numbers[_stem(path)]) > 1
    }


def note_own(db: Database) -> None:
    """Note the shared units of the documents that came before any provider."""
    query = """SELECT id, current_revision FROM documents
        WHERE id NOT IN (SELECT document FROM shared_units)"""
    for document, revision in db.execute(query).fetchall():
        _note(db, document, {(_stem(path), 1) for path in _shared_in(db, revision)})


def _shared_in(db: Database, revision: int) -> list[ResourcePath]:
    kinds = format_named(revisions.revision_row(db, revision)["format"]).identity.shared_units
    if not kinds:
        return []
    minter = Minter(base_iri(db))
    starts = tuple(f"{minter.prefix}{kind}/" for kind in kinds)
    subjects = subjects_in(revisions.turtle_as_read(db, revision))
    return [
        minter.path_of(each) for each in subjects if each.startswith(starts) and "#" not in each
    ]


def _stem(path: ResourcePath) -> str:
    """The format, the institution, and the fonds or the source system that a path lies under."""
    return "/".join(path.split("/")[1:4])


def _number(db: Database, stem: str, document: int) -> int:
    users = db.execute(_USERS, (stem, document)).fetchall()
    free = (number for number in count(1) if all(number != row[0] for row in users))
    return next((number for number, is_ours in users if is_ours), 0) or next(free)


def _note(db: Database, document: int, numbers: Iterable[tuple[str, int]]) -> None:
    rows = ((stem, document, number) for stem, number in numbers)
    db.executemany("REPLACE INTO shared_units VALUES (?, ?, ?)", rows)
