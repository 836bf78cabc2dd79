"""Syncs providers: fetches a delivery, stores it in one transaction, and keeps the report."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fondsgraph.model.errors import FondsgraphError, InputError, NotFoundError, StoreError
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import Progress, unreported
from fondsgraph.store.catalogue.database import Database, now
from fondsgraph.store.documents.effects import Effects
from fondsgraph.store.documents.intake.results import ImportOptions, Stored
from fondsgraph.store.providers.importer import Answers, RefusedError, SyncImporter
from fondsgraph.store.providers.provided import documents_of
from fondsgraph.store.providers.registry import (
    Provider,
    all_providers,
    find_provider,
    lock_of,
    spool_of,
)
from fondsgraph.store.providers.reports import Question, SyncReport, UnansweredError, keep_report
from fondsgraph.store.providers.servers import harvested
from fondsgraph.store.providers.sources import Delivery, in_folder
from fondsgraph.store.repository import Repository

Ask = Callable[[str, Question], bool | None]
"""Gets a provider's name and a question, and answers yes or no. None leaves it open."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SyncOptions:
    """How to sync. `Store.sync` explains the options."""

    dry_run: bool = False
    publish_anyway: bool = False
    remove_absent: bool = False
    adopt: bool | None = None
    full: bool = False
    timeout: float | None = None
    actor: str | None = None
    workers: int = 1


def sync_all(
    repository: Repository,
    name: str | None,
    options: SyncOptions,
    progress: Progress = unreported,
    ask: Ask | None = None,
) -> Iterator[SyncReport]:
    """Sync the provider of this name, or else each in turn. Raises NotFoundError for the name."""
    with repository.catalogue.reading() as db:
        providers = all_providers(db) if name is None else [find_provider(db, name)]
    for provider in providers:
        progress("waiting for another sync", 0, 0)
        catalogue = repository.catalogue
        with catalogue.explaining_failures(), lock_of(catalogue.folder, provider.id):
            with catalogue.reading() as db:
                # Whoever had the lock may have synced, changed or removed it.
                fresh = next((e for e in all_providers(db) if e.id == provider.id), None)
            report = fresh and _Sync(repository, fresh, options, progress).run(ask)
        if report:
            yield report
        elif name is not None:
            raise NotFoundError(f"the provider {name!r} was removed meanwhile")


class _Sync:
    def __init__(
        self, repository: Repository, provider: Provider, options: SyncOptions, progress: Progress
    ) -> None:
        self._repository = repository
        self._provider = provider
        self._options = options
        self._progress = progress

    def run(self, ask: Ask | None) -> SyncReport:
        provider, catalogue = self._provider, self._repository.catalogue
        try:
            with catalogue.explaining_failures(), self._delivery() as delivery:
                return self._take(delivery, ask)
        except FondsgraphError as error:
            report = SyncReport(provider=provider.name, time=now(), error=_as_note(error))
        if not self._options.dry_run:
            with suppress(StoreError), catalogue.writing() as db:  # the disk may be what failed
                keep_report(db, provider.id, report)
        return report

    def _delivery(self) -> AbstractContextManager[Delivery]:
        """Fetch what the provider has, without the catalogue's lock. Raises FondsgraphError."""
        provider, options, catalogue = self._provider, self._options, self._repository.catalogue
        if provider.is_folder:
            self._progress("listing the folder", 0, 0)
            return nullcontext(in_folder(Path(provider.address)))
        with catalogue.reading() as db:
            stored = documents_of(db, provider.id)
        return harvested(
            provider,
            {each.item for each in stored if each.item and (each.is_barred or not each.is_removed)},
            spool_of(catalogue.folder, provider.id),
            self._progress,
            full=options.full,
            timeout=options.timeout,
            dry_run=options.dry_run,
        )

    def _take(self, delivery: Delivery, ask: Ask | None) -> SyncReport:
        """Store a delivery. A question is asked while the store is not locked."""
        answers = Answers(self._options.remove_absent, self._options.adopt)
        while True:
            try:
                return self._store(delivery, answers)
            except RefusedError as refusal:
                delivery = replace(
                    delivery,
                    items=[item for item in delivery.items if item.name not in refusal.items],
                    unreadable={**delivery.unreadable, **refusal.items},
                )
            except UnansweredError as stop:
                question = stop.question
                answer = ask(self._provider.name, question) if ask else None
                if question.kind == "adopt" and answer is not None:
                    answers = replace(answers, adopt=answer)
                elif answer:
                    answers = replace(answers, removable={e.document for e in question.documents})
                else:
                    deletions = Delivery(are_identifiers=True, deleted=delivery.deleted)
                    return self._store(deletions, Answers(adopt=False), question)

    def _store(
        self, delivery: Delivery, answers: Answers, question: Question | None = None
    ) -> SyncReport:
        provider, options = self._provider, self._options
        importers, reports = list[SyncImporter](), list[SyncReport]()

        def make_importer(db: Database, how: ImportOptions, progress: Progress) -> SyncImporter:
            importers.append(SyncImporter(provider, delivery, answers, db, how, progress))
            return importers[0]

        def keep(db: Database, stored: Sequence[Stored], effects: Effects) -> None:
            report = replace(importers[0].report(stored), effects=effects)
            if question:
                report = replace(report, error=question.text, question=question, unchanged=0)
            keep_report(db, provider.id, report)
            reports.append(report)
            if delivery.before_commit:
                delivery.before_commit(db, importers[0].unreadable.keys())

        how = ImportOptions(
            publishing="anyway" if options.publish_anyway else "if-valid",
            encoding=provider.encoding if provider.is_folder else None,
            actor=options.actor,
            dry_run=options.dry_run,
            provider=provider.id,
            holders=provider.holders,
        )
        inputs = [item.input for item in delivery.items]
        result = self._repository.import_inputs(
            inputs, how, options.workers, self._progress, keep, make_importer
        )
        return replace(reports[0], imported=result)


def _as_note(error: FondsgraphError) -> Note:
    if isinstance(error, InputError):
        return Note("%(file)s: %(cause)s", {"file": error.file, "cause": error.note})
    cause = error.args[0]
    return cause if isinstance(cause, Note) else Note("%(cause)s", {"cause": str(error)})
