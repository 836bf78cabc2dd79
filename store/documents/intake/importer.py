"""Runs one import within one transaction: reads its files, stores them, and publishes them."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial

from fondsgraph.ingest.reader import ReadOptions
from fondsgraph.ingest.sources import Input, load, size_of
from fondsgraph.model.errors import ConflictError, FondsgraphError, InputError
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.parallel import READING, Progress, map_in_order, reporting
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.schemas.marks import asks_for_steward
from fondsgraph.shapes.validator import CheckOptions
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.documents import changes
from fondsgraph.store.documents.intake.arrivals import Arrival, Arrivals
from fondsgraph.store.documents.intake.attempt import Attempt, is_judged_again, known_revisions
from fondsgraph.store.documents.intake.preparation import (
    Prepared,
    PreparedFile,
    UnchangedFile,
    digest_of,
    prepare_file,
)
from fondsgraph.store.documents.intake.references import bind_references
from fondsgraph.store.documents.intake.results import ImportOptions, Stored
from fondsgraph.store.documents.intake.summaries import Summaries
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Batch, Holdings
from fondsgraph.store.publication.publisher import Publisher

_GONE = N_("It no longer has %(titles)s, now only in the history.")
_NOT_APPROVED = N_(
    "Its file says that it is not yet for the public. Publish it by name when it is."
)
_ONLY_BY_SYNC = N_("it comes from another fondsgraph. Add that server as a provider, and sync.")
_NOT_IN_FILE = N_(
    "%(titles)s came from this path and is no longer in the file. It stays as %(other)s until you "
    "remove it."
)


def check_unchanged(info: DocumentInfo, expected_revision: int | None) -> None:
    """Raise ConflictError if a revision is expected, and it is no longer the latest."""
    if expected_revision not in (None, info.revision):
        raise ConflictError(
            f"{info.name} was changed meanwhile: it is now at revision {info.revision}"
        )


class Importer:
    """Stores the files of one import.

    Only storing them reveals that two files are the same document. The attempt is then rolled back
    and repeated with those files held, so that the order of the files decides nothing.
    """

    def __init__(self, db: Database, options: ImportOptions, progress: Progress) -> None:
        if options.replaces and options.new:
            raise FondsgraphError("a file cannot both replace a document and be a new one")
        self._db = db
        self._progress = progress
        self._options = options
        self._arrivals = Arrivals(db)
        self._summaries = Summaries(db, options)
        self._replaces = revisions.find_document(db, options.replaces) if options.replaces else None
        if self._replaces is not None:
            check_unchanged(revisions.document_info(db, self._replaces), options.expected_revision)
        self.touched: set[int] = set()
        self._leaving: dict[int, list[ResourcePath]] = {}

    def read(self, inputs: Sequence[Input], workers: int) -> list[InputError]:
        """Take in the documents of the inputs, and return an error for each that is unreadable."""
        options, errors = self._options, list[InputError]()
        listed = reporting(inputs, len(inputs), "looking for unchanged files", self._progress)
        unchanged = [*map(self._unchanged, listed)]
        to_parse = [item for item, file in zip(inputs, unchanged, strict=True) if file is None]
        reading = ReadOptions(base_iri(self._db), options.encoding)
        work = partial(prepare_file, reading, CheckOptions(lang=options.lang))
        parsed = map_in_order(work, to_parse, [*map(size_of, to_parse)], workers)
        with closing(parsed):
            for known in reporting(unchanged, len(inputs), READING, self._progress):
                if known:
                    self._arrivals.add_unchanged(known)
                elif isinstance(file := next(parsed), InputError):
                    errors.append(file)
                elif any(each.servers for each in file.documents) and not self._has_provider():
                    errors.append(InputError(file.name, Note(_ONLY_BY_SYNC)))
                else:
                    self._add(file)
        return errors

    def _has_provider(self) -> bool:
        named = self._replaces
        return bool(self._options.provider or (named and revisions.provider_of(self._db, named)))

    def _unchanged(self, item: Input) -> UnchangedFile | None:
        """The file as the store knows it, if nothing of it can have to be stored or judged."""
        # A pipe has no size, and can be read only once.
        if self._replaces is not None or not (self._summaries.are_kept and size_of(item)):
            return None
        try:
            source = load(item)
        except InputError:
            return None
        db, sha256, documents = self._db, digest_of(source), []
        for part, summary in enumerate(self._summaries.of(source.name, sha256)):
            known = next(iter(known_revisions(db, sha256, part, self._options.encoding)), None)
            if not known or not known["is_current"]:
                return None
            hold = revisions.hold_of(db, known["document"])
            if hold and is_judged_again(db, hold, self._options):
                return None
            documents.append((summary, known["revision"]))
        return UnchangedFile(source.name, source.location, sha256, documents) if documents else None

    def _add(self, file: PreparedFile) -> None:
        db, options, part = self._db, self._options, None
        if self._replaces is not None:
            if options.restores is not None:
                restored = revisions.find_revision(db, self._replaces, options.restores)
                part = revisions.reading_of(db, restored)[1]
            elif len(file.documents) > 1 and (part := self._held_part(file)) is None:
                cause = Note(
                    N_("holds %(count)s documents, so it cannot replace one"),
                    {"count": len(file.documents)},
                )
                raise InputError(file.name, cause)
            if file.documents[part or 0].format != revisions.format_of(db, self._replaces):
                raise InputError(
                    file.name,
                    Note(
                        N_("is in another format than %(document)s"),
                        {"document": str(options.replaces)},
                    ),
                )
        self._arrivals.add(file, part)

    def _held_part(self, file: PreparedFile) -> int | None:
        """The index of the file's one document that is held as, or against, the one to replace."""
        assert self._replaces is not None
        named, found = revisions.document_info(self._db, self._replaces).name, []
        for part in range(len(file.documents)):
            for row in known_revisions(self._db, file.sha256, part, self._options.encoding):
                hold = revisions.hold_of(self._db, row["document"]) if row["is_current"] else None
                if hold and named in (hold.other, row["name"]):
                    found.append(part)
        return found[0] if len(found) == 1 else None

    def likely_public(self) -> tuple[int, Iterator[bytes]]:
        """Before any verdict: about how many triples will be published, and their packed Turtle."""
        mode = self._options.publishing
        likely = [
            each
            for each in self._arrivals.all
            if isinstance(each.summary, Prepared)
            and (mode == "anyway" or (mode == "if-valid" and each.is_valid))
        ]
        triples = sum(each.document.triples for each in likely)
        return triples, (self._arrivals.projection(each).turtle for each in likely)

    def store(self, publisher: Publisher) -> list[Stored]:
        """Store every added document, and return the outcome of each, in input order."""
        db, batch = self._db, Batch(self._arrivals.record_lists, leaving={**self._leaving})
        has_moves = False
        held: dict[Arrival, tuple[Arrival, Note]] = {}
        while True:
            db.execute("SAVEPOINT attempt")
            batch.documents.clear()
            attempt = self._attempt(batch)
            attempt.run(held, self._progress)
            losers = {arrival: why for arrival, why in attempt.losers() if arrival not in held}
            leaving = attempt.writer.moved_on if not has_moves else {}
            if not losers and not leaving:
                break
            held |= losers
            batch.leaving |= leaving
            has_moves |= bool(leaving)
            db.execute("ROLLBACK TO attempt")
            db.execute("RELEASE attempt")
        db.execute("RELEASE attempt")
        attempt.writer.offer_projections(publisher)
        stored = [attempt.stored[arrival] for arrival in self._arrivals.all]
        for arrival, each in attempt.stored.items():
            each.holders = arrival.summary.holders
            if isinstance(arrival.summary, Prepared):
                each.mentions = arrival.summary.mentions
        for file in self._arrivals.parsed:
            self._summaries.keep(file)
        fresh = {each.revision for each in stored if each.outcome in ("added", "replaced")}
        self.touched = attempt.writer.touched | bind_references(db, fresh)
        self._report_dropped(attempt.stored)
        return stored

    def _attempt(self, batch: Batch) -> Attempt:
        db, named = self._db, self._replaces
        holdings = Holdings(db, batch, None if named is None else revisions.provider_of(db, named))
        return Attempt(holdings, self._arrivals, self._options, named)

    def _report_dropped(self, stored: dict[Arrival, Stored]) -> None:
        """Add notes on dropped records, and on documents that their file no longer contains.

        A record that another file of the import took over counts as moved, not gone.
        """
        by_place: dict[str, list[Stored]] = {}
        for arrival, each in stored.items():
            rows = ((title, register.find(self._db, path)) for path, title in each.gone.items())
            gone = [title for title, row in rows if row and row["dropped"]]
            each.units["moved"] += len(each.gone) - len(gone)
            each.units["gone"] = len(gone)
            if gone:
                each.notes.append(Note(_GONE, {"titles": some_of(gone, quoted=True)}))
            if arrival.file.location:
                by_place.setdefault(arrival.file.location, []).append(each)
        query = """SELECT d.id, d.name, r.title, r.id FROM revisions r
            JOIN documents d ON d.id = r.document AND d.current_revision = r.id
            WHERE location = ? AND NOT removed AND held IS NULL AND provider IS NULL"""
        for place, parts in by_place.items():
            if any(each.outcome in ("added", "replaced") for each in parts):
                here = {each.document for each in parts}
                left = [
                    row
                    for row in self._db.execute(query, (place,)).fetchall()
                    if row[0] not in here and self._still_describes(row[3])
                ]
                if left:
                    titles = some_of((row["title"] for row in left), quoted=True)
                    values = {"titles": titles, "other": some_of(row["name"] for row in left)}
                    parts[0].notes.append(Note(_NOT_IN_FILE, values))

    def _still_describes(self, revision: int) -> bool:
        query = """SELECT 1 FROM claims c JOIN records r USING (path)
            WHERE c.revision = ? AND r.revision = c.revision"""
        return bool(self._db.execute(query, (revision,)).fetchone())

    def conclude(self, stored: Sequence[Stored]) -> None:
        """Publish each stored document, or not."""
        for each in sorted(stored, key=lambda each: each.revision):
            if each.revision == revisions.find_revision(self._db, each.document):
                self._decide_publication(each)

    def _decide_publication(self, stored: Stored) -> None:
        """Publish a stored document, or not, as the options and its findings say."""
        db, mode, actor = self._db, self._options.publishing, self._options.actor
        info = revisions.document_info(db, stored.document)
        state, valid = info.state, not count(stored.findings, Severity.VIOLATION)
        if mode == "private" and stored.outcome in ("unchanged", "held"):
            self.touched |= changes.unpublish(db, stored.document, actor)
        elif state == "draft" and not info.public_revision and asks_for_steward(stored.findings):
            stored.notes.append(Note(_NOT_APPROVED))
        elif state == "draft" and (
            mode == "anyway" or (mode == "if-valid" and valid and stored.outcome != "unchanged")
        ):
            corrects = {stored.document} if stored.outcome == "unchanged" else stored.corrects
            self.touched |= changes.publish(db, stored.document, actor, corrects)
