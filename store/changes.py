"""The changes of a document's state. Each is noted in the history, unless it changes nothing."""

from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database, now


def record(
    db: Database, action: str, document: int | None, actor: str | None, detail: str | None = None
) -> None:
    """Note an event, with the document's latest revision."""
    db.execute(
        "INSERT INTO events VALUES (NULL, ?1, ?2, ?3, ?4, "
        "(SELECT max(number) FROM revisions WHERE document = ?4), ?5)",
        (now(), actor, action, document, detail),
    )


def publish(db: Database, document: int, actor: str | None) -> None:
    """Make the latest revision the public one."""
    if revisions.document_info(db, document).state != "published":
        db.execute(
            "UPDATE documents SET public_revision = current_revision, private = 0, removed = 0 "
            "WHERE id = ?",
            (document,),
        )
        record(db, "publish", document, actor)


def unpublish(db: Database, document: int, actor: str | None) -> None:
    """Take a document out of sight until it is published again by name."""
    if revisions.document_info(db, document).state not in ("private", "removed"):
        db.execute(
            "UPDATE documents SET public_revision = NULL, private = 1 WHERE id = ?", (document,)
        )
        record(db, "unpublish", document, actor)


def remove(db: Database, document: int, actor: str | None) -> None:
    """Take a document out of the store. Its revisions stay in the history."""
    if revisions.document_info(db, document).state == "removed":
        return
    db.execute(
        "UPDATE documents SET public_revision = NULL, private = 0, removed = 1 WHERE id = ?",
        (document,),
    )
    db.execute(
        "UPDATE resources SET status = 'removed' WHERE document = ? AND status = 'withdrawn'",
        (document,),
    )
    record(db, "remove", document, actor)
