"""Stores prepared documents as revisions, within one transaction."""

import re
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from itertools import count as numbers
from typing import Literal

from fondsgraph.model.document import Document
from fondsgraph.model.errors import ConflictError, InputError
from fondsgraph.model.findings import Finding, Severity, count
from fondsgraph.model.terms import plain
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named
from fondsgraph.store import changes, revisions
from fondsgraph.store.catalogue import Database, base_iri, now
from fondsgraph.store.compression import graph_of, pack_json, unpack
from fondsgraph.store.intake.identity import Identity, identify
from fondsgraph.store.intake.namesakes import renamed, settled_iris, unit_titles
from fondsgraph.store.intake.notes import Note, notes_on
from fondsgraph.store.intake.preparation import Prepared, PreparedFile, assemble
from fondsgraph.store.publication.publisher import Publisher
from fondsgraph.store.revisions import DocumentInfo

Publishing = Literal["if-valid", "anyway", "draft", "private"]
"""`draft` leaves what is public as it is, and `private` takes the document out of sight."""

_NAMESAKE = re.compile(r"^<[^>]*@[0-9]+>", re.MULTILINE)


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """How to import.

    `replaces` names the document that the one input corrects. If `expected_revision` is given too
    and is no longer its latest, the import is refused. With `only_new`, an input that would
    correct a stored document is refused. A `dry_run` is rolled back. `restores` is the number of
    the revision of that document whose original the input is.
    """

    publishing: Publishing = "if-valid"
    encoding: str | None = None
    lang: str = "en"
    replaces: str | None = None
    expected_revision: int | None = None
    restores: int | None = None
    only_new: bool = False
    actor: str | None = None
    dry_run: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Imported:
    """What became of one document. `notes` tell of any decision that the store had to take."""

    file: str
    outcome: Literal["added", "replaced", "unchanged"]
    document: DocumentInfo
    findings: tuple[Finding, ...]
    not_carried: dict[str, int]
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ImportResult:
    """What became of each document, and the inputs that could not be read."""

    imported: tuple[Imported, ...]
    errors: tuple[InputError, ...]


@dataclass(slots=True)
class Stored:
    """A document as stored, before it is known what is public. Both numbers are ids."""

    file: str
    outcome: Literal["added", "replaced", "unchanged"]
    document: int
    revision: int
    findings: list[Finding]
    not_carried: Counter[str]
    notes: list[Note] = field(default_factory=list)


def check_unchanged(info: DocumentInfo, expected_revision: int | None) -> None:
    """Raise ConflictError if a revision is expected, and it is no longer the latest."""
    if expected_revision not in (None, info.revision):
        raise ConflictError(
            f"{info.name} was changed meanwhile: it is now at revision {info.revision}"
        )


class Importer:
    """Stores the files of one import."""

    def __init__(self, db: Database, publisher: Publisher, options: ImportOptions) -> None:
        self._db = db
        self._publisher = publisher
        self._options = options
        self._minter = Minter(base_iri(db))
        self._replaces = revisions.find_document(db, options.replaces) if options.replaces else None
        if self._replaces is not None:
            check_unchanged(revisions.document_info(db, self._replaces), options.expected_revision)

    def store(self, file: PreparedFile) -> list[Stored]:
        """Store the documents of a file."""
        parts = list(enumerate(file.documents))
        if self._replaces is not None and self._options.restores is not None:
            restored = revisions.find_revision(self._db, self._replaces, self._options.restores)
            parts = [parts[revisions.reading_of(self._db, restored)[1]]]
        if self._replaces is not None and len(parts) > 1:
            raise InputError(file.name, f"holds {len(parts)} documents, so it cannot replace one")
        return [self._store(file, part, new) for part, new in parts]

    def _store(self, file: PreparedFile, part: int, new: Prepared) -> Stored:
        """Store one document of a file, unless the store has just these bytes for it already."""
        if (
            self._replaces is not None
            and revisions.format_of(self._db, self._replaces) != new.format
        ):
            raise InputError(file.name, f"is in another format than {self._options.replaces}")
        same = self._db.execute(
            """SELECT d.id, r.id FROM revisions r
            JOIN documents d ON d.id = r.document AND d.current_revision = r.id AND NOT d.removed
            WHERE original = ? AND part = ? AND encoding IS ? AND d.id = coalesce(?, d.id)""",
            (file.sha256, part, self._options.encoding, self._replaces),
        ).fetchone()
        if same:
            return Stored(file.name, "unchanged", same[0], same[1], new.findings, new.not_carried)
        identity = identify(self._db, file, new, self._replaces)
        if identity.document is not None and self._options.only_new:
            name = revisions.document_info(self._db, identity.document).name
            raise ConflictError(f"the document {name} has these identifiers already")
        document = identity.document or self._new_document(new)
        notes = notes_on(self._db, identity, new)
        new = self._settled(new, document, identity, file.name)
        revision = self._add_revision(document, file, part, new)
        outcome: Literal["added", "replaced"] = "replaced" if identity.document else "added"
        return Stored(file.name, outcome, document, revision, new.findings, new.not_carried, notes)

    def _new_document(self, new: Prepared) -> int:
        """A removed document's name, and with it its history, goes to the next that wants it."""
        db = self._db
        for number in numbers(1):
            name = new.name if number == 1 else f"{new.name}-{number}"
            row = db.execute("SELECT id, removed FROM documents WHERE name = ?", (name,)).fetchone()
            if row is None:
                query = "INSERT INTO documents (name, format) VALUES (?, ?) RETURNING id"
                return int(db.execute(query, (name, new.format)).fetchall()[0][0])
            if row["removed"]:
                return int(row["id"])
        raise AssertionError

    def _settled(self, new: Prepared, document: int, identity: Identity, file: str) -> Prepared:
        """The document under the IRIs that it has in this store."""
        db, minter = self._db, self._minter
        name, previous = db.execute(
            "SELECT name, current_revision FROM documents WHERE id = ?", (document,)
        ).fetchone()
        iri = minter.at(f"document/{name}")
        names = {minter.at(f"document/{new.name}"): iri}
        graph = None
        if not format_named(new.format).unique_keys:
            old = revisions.turtle_of(db, previous) if identity.document else ""
            if identity.taken or (old and (new.has_namesakes or _NAMESAKE.search(old))):
                graph = graph_of(unpack(new.turtle))
                taken = set(map(minter.at, identity.taken))
                names |= settled_iris(unit_titles(graph), unit_titles(graph_of(old)), taken)
        if all(before == after for before, after in names.items()):
            return new
        graph = (graph or graph_of(unpack(new.turtle))).renamed(lambda term: renamed(term, names))

        def refocused(findings: list[Finding]) -> list[Finding]:
            return [
                replace(f, focus=f.focus and plain(renamed(f"<{f.focus}>", names)))
                for f in findings
            ]

        moved = Document(
            format=new.format, file=file, iri=iri, graph=graph, not_carried=new.not_carried
        )
        return assemble(moved, minter, refocused(new.findings), refocused(new.english_findings))

    def _add_revision(self, document: int, file: PreparedFile, part: int, new: Prepared) -> int:
        db, options = self._db, self._options
        (number,) = db.execute(
            "SELECT count(*) + 1 FROM revisions WHERE document = ?", (document,)
        ).fetchone()
        db.execute("INSERT OR IGNORE INTO originals VALUES (?, ?)", (file.sha256, file.original))
        revision = db.execute(
            "INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(
                    document,
                    number,
                    now(),
                    options.actor,
                    file.name,
                    file.location,
                    file.sha256,
                    part,
                ),
                *(options.encoding, self._minter.base, new.title, new.units, new.triples),
                *(count(new.findings, Severity.VIOLATION), count(new.findings, Severity.WARNING)),
            ),
        ).lastrowid
        assert revision is not None
        findings = pack_json([asdict(finding) for finding in new.english_findings])
        db.execute(
            "INSERT INTO contents VALUES (?, ?, ?, ?, ?)",
            (revision, findings, new.ties, new.outline, new.turtle),
        )
        db.executemany(
            "INSERT INTO claims VALUES (?, ?, ?, ?, ?)",
            ((revision, *claim) for claim in new.claims),
        )
        db.execute(
            "UPDATE documents SET current_revision = ?, removed = 0 WHERE id = ?",
            (revision, document),
        )
        if options.restores is None:
            changes.record(db, "import", document, options.actor, file.name)
        else:
            changes.record(db, "restore", document, options.actor, str(options.restores))
        self._publisher.stage(revision, new.fingerprint, new.projection)
        return revision

    def decide_publication(self, stored: Stored) -> None:
        """Publish a stored document, or not, as the options and its findings say."""
        db, mode, actor = self._db, self._options.publishing, self._options.actor
        info = revisions.document_info(db, stored.document)
        valid = not count(stored.findings, Severity.VIOLATION)
        if mode == "private":
            changes.unpublish(db, stored.document, actor)
        elif info.state == "draft" and (
            mode == "anyway" or (mode == "if-valid" and valid and stored.outcome != "unchanged")
        ):
            changes.publish(db, stored.document, actor)
