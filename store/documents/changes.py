"""Publishes, unpublishes and removes documents, and updates the restrictions on their records.

Each change is logged as an event, unless it does nothing, and returns the ids of the documents that
must be republished.
"""

from collections.abc import Collection

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.privacy import PRIVATE
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.catalogue.events import record
from fondsgraph.store.identity import register
from fondsgraph.store.identity.register import RecordList
from fondsgraph.store.privacy import counterparts, restrictions, withholding
from fondsgraph.store.privacy.restrictions import Restriction


def publish(db: Database, document: int, actor: str | None, corrects: Collection[int]) -> set[int]:
    """Make the latest revision the public one, as an import does.

    Lifts the restrictions that came from the documents in `corrects`, unless this revision repeats
    them.
    """
    revision = revisions.find_revision(db, document)
    records = register.record_list(db, revision)
    stated = stated_by(db, document, revision, records)
    repeated = {each[:2] for each in stated}
    lifted = [
        each
        for each in restrictions.on(db, records.paths)
        if each.stated
        and (
            each.source in corrects
            or each.revision == revision
            # This revision takes over the restrictions that it repeats, so that a correction of it
            # can lift them.
            or (each[:2] in repeated and each.revision < revision)
        )
    ]
    touched = restrictions.lift(db, lifted) | restrictions.impose(db, stated)
    db.execute(
        "UPDATE documents SET public_revision = current_revision, private = 0 WHERE id = ?",
        (document,),
    )
    counterparts.end_repeated_fields(db, document)
    record(db, "publish", document, actor)
    return {document} | touched | register.show(db, document, revision, records)


def publish_by_name(db: Database, document: int, actor: str | None) -> set[int]:
    """Publish at a steward's request. This opens every record that no newer file withholds."""
    revision = revisions.find_revision(db, document)
    records, restated = register.record_list(db, revision), register.borrowed(db, revision)
    stated = set(stated_by(db, document, revision, records))
    lifted = [
        each
        for each in restrictions.on(db, set(records.paths) - restated)
        if each not in stated and not restrictions.outranks(db, each, revision)
    ]
    touched = restrictions.lift(db, lifted)
    released = withholding.release(db, revision)
    released |= counterparts.overrule(db, document, set(records.paths) - restated)
    if revisions.document_info(db, document).state != "published":
        return touched | publish(db, document, actor, [document])
    shown = register.shown_in(db, document)
    touched |= register.show(db, document, revision, records)
    if lifted or released or shown != register.shown_in(db, document):
        record(db, "publish", document, actor)
    return {document} | touched


def stated_by(db: Database, document: int, revision: int, records: RecordList) -> list[Restriction]:
    """The restrictions that a public revision states."""
    dependencies = dependencies_of(db, revision)
    reasons = withholding.stated_in(records, dependencies)
    if format_named(revisions.format_of(db, document)).linked:
        # Another file may give a record a new parent, so store only the marked records. Their
        # descendants are worked out at each publication.
        reasons = {path: why for path, why in reasons.items() if path in dependencies.withheld}
    marks = [*((path, "", why) for path, why in reasons.items()), *dependencies.statements]
    return [
        Restriction(records.renaming.get(path, path), field, document, True, revision, why)
        for path, field, why in marks
    ]


def unpublish(db: Database, document: int, actor: str | None) -> set[int]:
    """Make a document and its records private, even where other documents describe them too."""
    info = revisions.document_info(db, document)
    if info.state == "removed":
        return set()
    revision = revisions.find_revision(db, document)
    records, own = register.record_list(db, revision), register.shown_in(db, document)
    heirs = register.pass_on(db, document, own) if info.units else {}
    paths = {*records.paths, *own} - heirs.keys() - (register.borrowed(db, revision) - set(own))
    touched = keep_private(db, document, revision, paths)
    make_private(db, document, actor)
    return {document, *heirs.values()} | touched


def keep_private(db: Database, document: int, revision: int, paths: Collection[str]) -> set[int]:
    """Put a steward's restriction on each of these records."""
    return restrictions.impose(
        db,
        [Restriction(ResourcePath(p), "", document, False, revision, PRIVATE.code) for p in paths],
    )


def make_private(db: Database, document: int, actor: str | None) -> None:
    """Mark the document as private, so that importing a correction does not publish it."""
    query = "UPDATE documents SET public_revision = NULL, private = 1 WHERE id = ? AND NOT private"
    if db.execute(query, (document,)).rowcount:
        record(db, "unpublish", document, actor)


def remove(db: Database, document: int, actor: str | None, detail: str | None = None) -> set[int]:
    """Take a document out of the store. Its revisions and the restrictions on its records stay."""
    info = revisions.document_info(db, document)
    if info.state == "removed":
        return set()
    db.execute(
        "UPDATE documents SET public_revision = NULL, private = 0, removed = 1 WHERE id = ?",
        (document,),
    )
    heirs = register.retire(db, document, register.shown_in(db, document), bool(info.units))
    db.execute(
        "UPDATE resources SET status = 'removed' WHERE document = ? AND status = 'withdrawn' "
        "AND NOT EXISTS (SELECT 1 FROM records WHERE path = resources.path AND shown_by NOT NULL)",
        (document,),
    )
    record(db, "remove", document, actor, detail)
    return {document} | heirs
