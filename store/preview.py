"""Shows what an import would do, and then does exactly that or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from fondsgraph.model.document import Source
from fondsgraph.model.errors import ConflictError, InputError
from fondsgraph.model.findings import Severity, count
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database
from fondsgraph.store.difference import Comparison, compare
from fondsgraph.store.intake.results import ImportOptions, ImportResult, Stored
from fondsgraph.store.publication.projection import withheld_if_published
from fondsgraph.store.repository import Repository
from fondsgraph.store.revisions import DocumentInfo, Hold
from fondsgraph.store.rights import Rights
from fondsgraph.store.uploads import PendingUpload


@dataclass(frozen=True, slots=True)
class Foreseen:
    """One document as it would be after the import, and what would become of its records."""

    stored: Stored
    info: DocumentInfo
    hold: Hold | None
    comparison: Comparison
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
        closely = [_foreseen(db, repository.rights(db), each) for each in stored[shown]]
        previews.append(Preview(stored, closely, (), _fingerprint(db, stored)))

    result = repository.import_inputs(sources, replace(options, dry_run=True), review=look)
    return replace(previews[0], errors=result.errors)


def import_as_previewed(
    repository: Repository, sources: Sequence[Source], options: ImportOptions, fingerprint: str
) -> ImportResult:
    """Import. Raises ConflictError, and stores nothing, if it would not go as was previewed."""

    def insist(db: Database, stored: Sequence[Stored]) -> None:
        if _fingerprint(db, stored) != fingerprint:
            raise ConflictError("the store was changed since the preview")

    return repository.import_inputs(sources, options, review=insist)


def held_as_upload(db: Database, document: int, account: str) -> PendingUpload:
    """A held document's file, ready to be imported again on a steward's word."""
    revision = revisions.find_revision(db, document)
    return PendingUpload(
        account=account,
        sources=[revisions.original(db, revision)],
        errors=[],
        encoding=revisions.reading_of(db, revision)[0].encoding,
        settles=revisions.document_info(db, document).name,
    )


def _foreseen(db: Database, rights: Rights, stored: Stored) -> Foreseen:
    info = revisions.document_info(db, stored.document)
    is_public = info.state == "published"
    withheld = info.withheld if is_public else withheld_if_published(db, stored.revision)[1]
    is_same = stored.outcome == "unchanged"
    comparison = Comparison([], []) if is_same else compare(db, rights, stored.revision)
    return Foreseen(stored, info, revisions.hold_of(db, stored.document), comparison, withheld)


def _fingerprint(db: Database, stored: Sequence[Stored]) -> str:
    """It holds nothing that depends on the time, the language, or unrelated documents."""
    outcomes = [
        (
            each.outcome,
            each.notes,
            each.units,
            len(revisions.events(db, each.document)),
            [_name_and_number(db, revision) for revision in each.predecessors],
            count(each.findings, Severity.VIOLATION),
            replace(revisions.document_info(db, each.document), changed=""),
        )
        for each in stored
    ]
    return sha256(ascii(outcomes).encode()).hexdigest()


def _name_and_number(db: Database, revision: int) -> tuple[str, int]:
    row = revisions.revision_row(db, revision)
    return row["name"], row["number"]
