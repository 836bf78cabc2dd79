"""Lists a document's revisions, and the agents that stewards say are the same."""

from dataclasses import dataclass

from fondsgraph.store.catalogue import Database
from fondsgraph.store.revisions import DocumentInfo, document_info


@dataclass(frozen=True, slots=True, kw_only=True)
class RevisionInfo:
    """One revision. `actor` is the account that made it, if one did."""

    number: int
    created: str
    actor: str | None
    file: str
    units: int
    violations: int
    warnings: int


def revisions_of(db: Database, document: int) -> list[RevisionInfo]:
    """The revisions of a document, newest first."""
    rows = db.execute(
        "SELECT number, created, actor, file, units, violations, warnings FROM revisions "
        "WHERE document = ? ORDER BY number DESC",
        (document,),
    )
    return [RevisionInfo(**row) for row in rows]


def same_agents(db: Database) -> list[tuple[str, str]]:
    """The paths of each pair."""
    return [(one, other) for one, other in db.execute("SELECT one, other FROM same_agents")]


def info_if_stored(db: Database, name: str) -> DocumentInfo | None:
    """The document of just this name, if there is one."""
    row = db.execute("SELECT id FROM documents WHERE name = ?", (name,)).fetchone()
    return None if row is None else document_info(db, row[0])
