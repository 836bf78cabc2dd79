"""Shows what an import would do, and then does exactly that or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from fondsgraph.model.document import Source
from fondsgraph.model.errors import ConflictError, InputError
from fondsgraph.model.findings import Severity, count
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database
from fondsgraph.store.intake.results import ImportOptions, ImportResult, Stored
from fondsgraph.store.publication.projection import withheld_if_published
from fondsgraph.store.repository import Repository
from fondsgraph.store.revisions import DocumentInfo


@dataclass(frozen=True, slots=True)
class Foreseen:
    """One document as it would be after the import, with its Turtle before and after.

    `old_revision` is the number of the revision that it would replace.
    """

    stored: Stored
    info: DocumentInfo
    old_revision: int | None
    old_turtle: str
    new_turtle: str
    withheld: dict[str, int]


@dataclass(frozen=True, slots=True)
class Preview:
    """What would become of all documents, a closer look at some, and the inputs that fail.

    `fingerprint` stays the same for as long as the import would come out the same.
    """

    stored: Sequence[Stored]
    shown: list[Foreseen]
    errors: Sequence[InputError]
    fingerprint: str


def preview_import(
    repository: Repository, sources: Sequence[Source], options: ImportOptions, shown: slice
) -> Preview:
    """Try an import and roll it back. `shown` says which of its documents to look at closely."""
    previews = []

    def look(db: Database, stored: Sequence[Stored]) -> None:
        closely = [_foreseen(db, each) for each in stored[shown]]
        previews.append(Preview(stored, closely, (), _fingerprint(db, stored)))

    result = repository.import_inputs(sources, replace(options, dry_run=True), review=look)
    return replace(previews[0], errors=result.errors)


def import_as_previewed(
    repository: Repository, sources: Sequence[Source], options: ImportOptions, fingerprint: str
) -> ImportResult:
    """Import. Raises ConflictError, and stores nothing, if it would not go as was previewed."""

    def compare(db: Database, stored: Sequence[Stored]) -> None:
        if _fingerprint(db, stored) != fingerprint:
            raise ConflictError("the store was changed since the preview")

    return repository.import_inputs(sources, options, review=compare)


def _foreseen(db: Database, stored: Stored) -> Foreseen:
    old_number, old_turtle = None, ""
    if stored.outcome == "replaced":
        query = "SELECT number - 1 FROM revisions WHERE id = ?"
        (old_number,) = db.execute(query, (stored.revision,)).fetchone()
        old = revisions.find_revision(db, stored.document, old_number)
        old_turtle = revisions.turtle_of(db, old)
    info = revisions.document_info(db, stored.document)
    is_public = info.state == "published"
    withheld = info.withheld if is_public else withheld_if_published(db, stored.revision)[1]
    new_turtle = revisions.turtle_of(db, stored.revision)
    return Foreseen(stored, info, old_number, old_turtle, new_turtle, withheld)


def _fingerprint(db: Database, stored: Sequence[Stored]) -> str:
    """It holds nothing that depends on the time, the language, or unrelated documents."""
    outcomes = [
        (
            each.outcome,
            each.notes,
            count(each.findings, Severity.VIOLATION),
            replace(revisions.document_info(db, each.document), changed=""),
        )
        for each in stored
    ]
    return sha256(ascii(outcomes).encode()).hexdigest()
