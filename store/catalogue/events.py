"""The history of a store: who did what to which document."""

from dataclasses import dataclass

from fondsgraph.store.catalogue.database import Database, now


def record(
    db: Database, action: str, document: int | None, actor: str | None, detail: str | None = None
) -> None:
    """Note an event, with the document's latest revision."""
    db.execute(
        "INSERT INTO events VALUES (NULL, ?1, ?2, ?3, ?4, "
        "(SELECT max(number) FROM revisions WHERE document = ?4), ?5)",
        (now(), actor, action, document, detail),
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """One change to a document. `actor` is the web account that made it, if one did."""

    time: str
    action: str
    document: str | None
    revision: int | None
    actor: str | None
    detail: str | None


def history(db: Database, document: int | None = None) -> list[Event]:
    """The history of one document, or of the whole store, oldest first."""
    rows = db.execute(
        "SELECT time, action, name AS document, revision, actor, detail FROM events "
        "LEFT JOIN documents d ON d.id = events.document "
        f"{'' if document is None else 'WHERE events.document = :id'} ORDER BY events.id",
        {"id": document},
    )
    return [Event(**row) for row in rows]


def latest_event(db: Database) -> int:
    """The id of the newest event. It grows with every change, public or not."""
    return int(db.execute("SELECT max(id) FROM events").fetchone()[0] or 0)
