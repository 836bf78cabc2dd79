"""The changes that can be made to a store. Each is atomic, and is on disk when it returns."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from copy import copy
from pathlib import Path

from fondsgraph.ingest.sources import Input
from fondsgraph.ingest.text.open_lists import TermList
from fondsgraph.model.errors import (
    ConflictError,
    FondsgraphError,
    NotFoundError,
    StoreError,
)
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import Progress, unreported, without_cycle_collection
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.text import counted
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.shapes.validator import CheckOptions
from fondsgraph.store.accounts.rights import Rights, Watch
from fondsgraph.store.agents.corrections import follow_corrections
from fondsgraph.store.agents.directory import Directory
from fondsgraph.store.agents.history import AgentChange
from fondsgraph.store.agents.holders import Holders, foreign_agencies, note_agencies, note_holders
from fondsgraph.store.agents.mentions import note_mentions
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import events, migration, revisions
from fondsgraph.store.catalogue.database import (
    Catalogue,
    Database,
    base_iri,
    current_state,
    put_setting,
    setting,
)
from fondsgraph.store.catalogue.revisions import DocumentInfo, Hold
from fondsgraph.store.catalogue.settings import checked_setting
from fondsgraph.store.discovery.harvest import moving_identifiers
from fondsgraph.store.discovery.sparql.index import SparqlIndex
from fondsgraph.store.discovery.triples import forget_deltas
from fondsgraph.store.documents import changes
from fondsgraph.store.documents.effects import Effects, effects_of
from fondsgraph.store.documents.intake.importer import Importer, check_unchanged
from fondsgraph.store.documents.intake.results import Imported, ImportOptions, ImportResult, Stored
from fondsgraph.store.findings import validation
from fondsgraph.store.findings.term_lists import put_term_list
from fondsgraph.store.privacy.copies.notes import notes_on_copies
from fondsgraph.store.privacy.counterparts import with_copies
from fondsgraph.store.publication.publisher import Publisher

_FRESH = ("added", "replaced")
_HOW_TO_SETTLE = N_(
    "Import it again with --replace %(other)s if it corrects that, or with --new if it does not."
)


Review = Callable[[Effects], None]
"""Sees the effects of a change before it is committed, and may raise to have it rolled back."""


class _RolledBack(Exception):  # noqa: N818
    pass


class Repository:
    """A store in a folder, made on first use. Safe to share between threads.

    To read, use `catalogue.reading()` with the functions of `revisions` and `validation`.
    """

    def __init__(self, folder: Path) -> None:
        self.catalogue = Catalogue(folder)
        self.index = SparqlIndex(self.catalogue)
        self._holders: Holders | None = None
        with self.catalogue.reading() as db:
            is_outdated = migration.is_outdated(db)
        if is_outdated:
            with self._change() as (db, publisher, _), without_cycle_collection():
                if migration.is_outdated(db):  # another process may have been quicker
                    migration.migrate(db)
                    _republish_all(db, publisher)

    def limited_to(self, holders: Holders) -> "Repository":
        """A view of this store that refuses any change to the documents of other holders."""
        limited = copy(self)
        limited._holders = holders
        return limited

    def rights(self, db: Database) -> Rights:
        """What may be seen and changed through this object."""
        return Rights(db, self._holders)

    def directory(self, db: Database) -> Directory:
        """The agents that may be seen and changed through this object."""
        rights = self.rights(db)
        return Directory(db, rights.owns_all if rights.is_bound else None)

    @contextmanager
    def _change(
        self, progress: Progress = unreported
    ) -> Iterator[tuple[Database, Publisher, Watch]]:
        with self.catalogue.explaining_failures(), self.catalogue.lock, ExitStack() as after:
            after.callback(self.index.drop_draft)
            with ExitStack() as held, self.catalogue.writing() as db:
                self.index.trim_log(db)
                watch = Watch(db, self._holders, with_copies)
                yield (
                    db,
                    Publisher(db, lambda: held.enter_context(self.catalogue.stamp_lock)),
                    watch,
                )
                watch.check()
                progress("saving", 0, 0)
            progress("building the SPARQL index", 0, 0)
            try:
                self.index.catch_up()
            except StoreError as error:
                raise StoreError(
                    f"the change is stored, but the SPARQL index could not follow: {error}. "
                    "It catches up on its next use."
                ) from error

    def _effects(self, db: Database, own: Collection[int], actor: str | None) -> Effects:
        # Until the change is committed, another connection sees the store as it was.
        with self.catalogue.reading() as before, without_cycle_collection():
            return effects_of(before, db, self.rights(db), own, actor)

    def import_inputs(
        self,
        inputs: Sequence[Input],
        options: ImportOptions,
        workers: int = 1,
        progress: Progress = unreported,
        review: Callable[[Database, Sequence[Stored], Effects], None] | None = None,
        make_importer: Callable[[Database, ImportOptions, Progress], Importer] = Importer,
    ) -> ImportResult:
        """Import in one transaction. An input that cannot be read does not stop the others.

        `review` sees the outcome before it is committed, and may raise to have it rolled back.
        """
        if options.replaces and len(inputs) > 1:
            raise FondsgraphError("one file at a time can replace a named document")
        progress("waiting for the store", 0, 0)
        with suppress(_RolledBack), self._change(progress) as (db, publisher, watch):
            if options.replaces:
                self.rights(db).find_document(options.replaces)
            importer, bound = make_importer(db, options, progress), options.holders or self._holders
            errors = importer.read(inputs, workers)
            if not options.dry_run:
                self.index.expect(db, *importer.likely_public())
            with without_cycle_collection():
                stored = importer.store(publisher)
                progress("checking across documents", 0, 0)
                stated = {e.revision: e.holders for e in stored if e.outcome != "unchanged"}
                note_holders(db, stated, bound or ())
                note_agencies(db, stated, is_bound=bound is not None)
                fresh = {e.revision: e.mentions for e in stored if e.outcome in _FRESH}
                note_mentions(db, fresh)
                follow_corrections(db, fresh, is_bound=bound is not None)
                _add_findings_across_documents(db, stored, CheckOptions(lang=options.lang))
                importer.conclude(stored)
                if stored or importer.touched:
                    begin = None if options.dry_run else self.index.begin
                    publisher.publish(importer.touched, before_listing=begin, progress=progress)
            named = {holder for each in stored for holder in each.holders}
            if self._holders is not None:
                foreign = foreign_agencies(db, self._holders)
                named.update(
                    foreign[e.document]
                    for e in stored
                    if e.outcome == "added" and e.document in foreign
                )
            watch.check({d for each in stored for d in (each.document, *each.copies)}, named)
            rights = self.rights(db)
            for each in stored:
                is_new = each.outcome != "unchanged"
                copies = notes_on_copies(db, each.document) if is_new else ()
                each.notes = rights.redact_notes([*each.notes, *copies])
            effects = self._effects(db, {each.document for each in stored}, options.actor)
            imported = tuple(_imported(db, each) for each in stored)
            result = ImportResult(imported, tuple(errors), effects)
            if review:
                review(db, stored, effects)
            if options.dry_run or not (stored or options.provider):
                raise _RolledBack
        return result

    def publish(
        self,
        name: str,
        anyway: bool = False,
        actor: str | None = None,
        expected_revision: int | None = None,
        review: Review | None = None,
        dry_run: bool = False,
    ) -> DocumentInfo:
        """Publish the latest revision.

        Raises ConflictError if it is not the expected one or, unless `anyway`, has violations.
        """

        def checked(db: Database, document: int, actor: str | None) -> set[int]:
            info = revisions.document_info(db, document)
            if info.state == "removed":
                raise NotFoundError(f"{info.name} was removed. Import it again to bring it back.")
            if hold := revisions.hold_of(db, document):
                raise FondsgraphError(f"{info.name} is held. {hold.note} {how_to_settle(hold)}")
            check_unchanged(info, expected_revision)
            if not anyway and info.state != "published":
                findings = validation.findings_by_document(db, CheckOptions(), document)[document]
                if violations := count(findings, Severity.VIOLATION):
                    raise ConflictError(
                        f"{info.name} has {counted(violations, 'violation')}. "
                        "Mend the file, or publish it anyway."
                    )
            return changes.publish_by_name(db, document, actor)

        return self._change_document(checked, name, actor, review, dry_run)

    def unpublish(
        self,
        name: str,
        actor: str | None = None,
        review: Review | None = None,
        dry_run: bool = False,
    ) -> DocumentInfo:
        """Make a document private. It stays private through corrections, until it is published."""
        return self._change_document(changes.unpublish, name, actor, review, dry_run)

    def public_copies(self, name: str) -> list[Note]:
        """Notes on how a document's copies and translations affect what is withheld."""
        with self.catalogue.reading() as db:
            rights = self.rights(db)
            return rights.redact_notes(notes_on_copies(db, rights.find_document(name)))

    def remove(
        self,
        name: str,
        actor: str | None = None,
        review: Review | None = None,
        dry_run: bool = False,
    ) -> DocumentInfo:
        """Take a document out of the store. Its history stays."""
        return self._change_document(changes.remove, name, actor, review, dry_run)

    def _change_document(
        self,
        change: Callable[[Database, int, str | None], set[int]],
        name: str,
        actor: str | None,
        review: Review | None,
        dry_run: bool,
    ) -> DocumentInfo:
        with suppress(_RolledBack), self._change() as (db, publisher, watch):
            document = self.rights(db).find_document(name)
            publisher.publish(change(db, document, actor))
            watch.check()
            if review:
                review(self._effects(db, {document}, actor))
            info = revisions.document_info(db, document)
            if dry_run:
                raise _RolledBack
        return info

    def change_documents(self, make: Callable[[Database], set[int]], dry_run: bool = False) -> None:
        """Run `make`, a change from `store.providers`, and republish the documents it returns."""
        with suppress(_RolledBack), self._change() as (db, publisher, _):
            touched = make(db)
            if dry_run:
                raise _RolledBack
            if touched:
                with without_cycle_collection():
                    publisher.publish(touched)

    def rebuild(self) -> None:
        """Rebuild the public tables and indexes from the stored revisions."""
        with self._change() as (db, publisher, _):
            _republish_all(db, publisher)

    def configure(self, name: str, value: str | None, actor: str | None = None) -> None:
        """Change a setting, or drop it. A new base IRI moves every IRI."""
        value = checked_setting(name, value)
        with self._change() as (db, publisher, _):
            if value == setting(db, name):
                return
            if name == "sparql-store" and value:
                self.index.try_store(db, value)
            old_base = base_iri(db)
            put_setting(db, name, value)
            events.record(db, "configure", None, actor, name)
            if name == "base-iri":
                with moving_identifiers(db, old_base):
                    _republish_all(db, publisher)
            else:
                publisher.publish([], new_state=True)

    def load_terms(self, name: str, own: TermList) -> None:
        """Replace a steward's terms for an open list. No document is unpublished as a result."""
        with self._change() as (db, _, _):
            put_term_list(db, name, own)
            events.record(db, "configure", None, None, f"terms of {name}")

    def change_agents(
        self, make: Callable[[Database, Directory], AgentChange | None], dry_run: bool = False
    ) -> AgentChange | None:
        """Run `make`, a change from `store.agents`, and republish what it affects."""
        with suppress(_RolledBack), self._change() as (db, publisher, _):
            change = make(db, self.directory(db))
            if change is None or dry_run:
                raise _RolledBack
            publisher.publish_agents({ResourcePath(edit.agent) for edit in change.edits})
        return change

    def link_agents(
        self, one: str, other: str, same: bool = True, actor: str | None = None
    ) -> None:
        """Link two public agents as the same, or unlink them. Takes IRIs or paths."""
        with self._change() as (db, publisher, _):
            minter = Minter(base_iri(db))
            prefix, pair = minter.prefix[1:], sorted({*map(minter.path_in, (one, other))})
            if len(pair) != 2:
                raise FondsgraphError("name two different agents")
            if self._holders is not None and not all(map(self.directory(db).at, pair)):
                raise NotFoundError("only the agents of your own documents can be linked")
            agents = Agents(db)
            ends = (agents.published_as(agents.published(path)) for path in pair)
            describing = [*map(agents.documents_showing, ends)]
            if same:
                for path, documents in zip(pair, describing, strict=True):
                    if not documents or not path.startswith(agent_paths()):
                        raise NotFoundError(f"{prefix}{path} is no published agent")
                db.execute("INSERT OR IGNORE INTO same_agents VALUES (?, ?, 1)", pair)
            elif not db.execute(
                "DELETE FROM same_agents WHERE one = ? AND other = ?", pair
            ).rowcount:
                raise NotFoundError("nobody has stated that these two are the same")
            events.record(
                db, "same-agent" if same else "different-agent", None, actor, " ".join(pair)
            )
            publisher.publish(describing[0] | describing[1])


def _republish_all(db: Database, publisher: Publisher) -> None:
    with without_cycle_collection():
        publisher.publish_anew()
    forget_deltas(db, current_state(db)[0])


def _add_findings_across_documents(
    db: Database, stored: list[Stored], checks: CheckOptions
) -> None:
    latest = [e for e in stored if e.revision == revisions.find_revision(db, e.document)]
    numbered = {each.revision: each.numbered for each in stored if each.numbered}
    validation.keep_reused_numbers(db, numbered.keys(), numbered)
    found = validation.cross_document_findings(db, {e.document for e in latest}, checks, numbered)
    for each in latest:
        findings = validation.merged(each.findings, found.get(each.document, []))
        each.findings = validation.refocused(db, each.revision, findings)


def how_to_settle(hold: Hold) -> Note:
    """A note on the two ways to settle a held file: --replace and --new."""
    return Note(_HOW_TO_SETTLE, {"other": hold.other})


def _imported(db: Database, stored: Stored) -> Imported:
    hold = revisions.hold_of(db, stored.document) if stored.outcome == "held" else None
    notes = [hold.note, how_to_settle(hold), *stored.notes] if hold else stored.notes
    return Imported(
        file=stored.file,
        outcome=stored.outcome,
        document=revisions.document_info(db, stored.document),
        findings=tuple(stored.findings),
        not_carried=dict(stored.not_carried),
        notes=tuple(map(str, notes)),
        units=stored.units,
    )
