"""Shows what an import would do, and then does exactly that or nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from fondsgraph.model.document import Source
from fondsgraph.model.errors import ConflictError, InputError
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import DocumentInfo, Hold
from fondsgraph.store.documents.difference import Comparison, compare
from fondsgraph.store.documents.effects import Effects
from fondsgraph.store.documents.intake.results import ImportOptions, ImportResult, Stored
from fondsgraph.store.documents.uploads import PendingUpload
from fondsgraph.store.identity import register
from fondsgraph.store.identity.register import RecordList
from fondsgraph.store.privacy.redaction import withheld_if_published
from fondsgraph.store.repository import Repository


@dataclass(frozen=True, slots=True)
class Foreseen:
    """One document as it would be after the import, and what would become of its records."""

    stored: Stored
    info: DocumentInfo
    hold: Hold | None
    comparison: Comparison
    withheld: dict[str, int]
    records: RecordList


@dataclass(frozen=True, slots=True)
class Unmatched:
    """A record that an import would drop or add.

    A dropped record has its path in the register. An added record has its path as read, and its
    `number` in the list of the file's records, from 1.
    """

    path: ResourcePath
    name: str
    number: int = 0


@dataclass(frozen=True, slots=True)
class Preview:
    """The outcome for every document, the details of those `shown`, and the inputs that fail.

    `listed` has the index of each document that is wanted.
    `fingerprint` stays the same for as long as the import would have the same outcome.
    """

    stored: Sequence[Stored]
    listed: list[int]
    shown: list[Foreseen]
    errors: Sequence[InputError]
    effects: Effects
    fingerprint: str


def preview_import(
    repository: Repository,
    sources: Sequence[Source],
    options: ImportOptions,
    shown: slice,
    is_wanted: Callable[[Stored, DocumentInfo], bool] = lambda _stored, _info: True,
) -> Preview:
    """Run an import and roll it back. The `shown` of those wanted are compared in detail."""
    previews = []

    def look(db: Database, stored: Sequence[Stored], effects: Effects) -> None:
        infos = [revisions.document_info(db, each.document) for each in stored]
        listed = [at for at, info in enumerate(infos) if is_wanted(stored[at], info)]
        closely = [_foreseen(db, repository.rights(db), stored[at]) for at in listed[shown]]
        fingerprint = _fingerprint(db, stored, effects)
        previews.append(Preview(stored, listed, closely, (), effects, fingerprint))

    result = repository.import_inputs(sources, replace(options, dry_run=True), review=look)
    return replace(previews[0], errors=result.errors)


def import_as_previewed(
    repository: Repository, sources: Sequence[Source], options: ImportOptions, fingerprint: str
) -> ImportResult:
    """Import. Raises ConflictError, and stores nothing, if it would not go as was previewed."""

    def insist(db: Database, stored: Sequence[Stored], effects: Effects) -> None:
        if _fingerprint(db, stored, effects) != fingerprint:
            raise ConflictError("the store was changed since the preview")

    return repository.import_inputs(sources, options, review=insist)


def original_as_upload(db: Database, revision: int, account: str) -> PendingUpload:
    """A revision's file as an upload, so that a steward can import it again."""
    source = revisions.original(db, revision)
    encoding = revisions.reading_of(db, revision)[0].encoding
    return PendingUpload(account=account, sources=[source], errors=[], encoding=encoding)


def unmatched_in(db: Database, foreseen: Foreseen) -> tuple[list[Unmatched], list[Unmatched]]:
    """The records that a document would drop, and those that it would add."""
    minter, records = Minter(base_iri(db)), foreseen.records
    places = {path: at for at, path in enumerate(records.paths)}
    gone, added = [], []
    for change in foreseen.comparison.changes:
        path = minter.path_of(change.iri)
        if change.kind == "gone" and change.old:
            gone.append(Unmatched(path, _name_in(change.old, change.iri)))
        elif change.kind == "added" and change.new:
            at = places[path]
            added.append(
                Unmatched(records.entries[at].path, _name_in(change.new, change.iri), at + 1)
            )
    return gone, added


def _name_in(graph: Graph, record: Iri) -> str:
    """A record's name for display: "Parent title › Title · reference code"."""
    titles = (label_of(graph, each) for each in (*graph.links(record, v.PARENT)[:1], record))
    name = " › ".join(" ".join(title.split())[:120] for title in titles if title)
    code = reference_code(graph, record)
    return f"{name} · {code}" if code else name


def _foreseen(db: Database, rights: Rights, stored: Stored) -> Foreseen:
    info = revisions.document_info(db, stored.document)
    is_public = info.state == "published"
    withheld = info.withheld if is_public else withheld_if_published(db, stored.revision)[1]
    is_same = stored.outcome == "unchanged"
    comparison = Comparison([], []) if is_same else compare(db, rights, stored.revision)
    hold = revisions.hold_of(db, stored.document)
    records = register.record_list(db, stored.revision)
    return Foreseen(stored, info, hold, comparison, withheld, records)


def _fingerprint(db: Database, stored: Sequence[Stored], effects: Effects) -> str:
    """A hash of an import's outcome that ignores the time, the language and other documents."""
    outcomes = [
        (
            each.outcome,
            each.notes,
            each.units,
            sorted(each.gone),
            len(events.history(db, each.document)),
            [_name_and_number(db, revision) for revision in each.predecessors],
            count(each.findings, Severity.VIOLATION),
            replace(revisions.document_info(db, each.document), changed=""),
        )
        for each in stored
    ]
    return sha256(ascii((outcomes, effects)).encode()).hexdigest()


def _name_and_number(db: Database, revision: int) -> tuple[str, int]:
    row = revisions.revision_row(db, revision)
    return row["name"], row["number"]
