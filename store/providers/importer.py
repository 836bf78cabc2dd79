"""Runs one sync within one transaction: takes in a delivery, and removes what has gone."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from fondsgraph.ingest.sources import Input
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.parallel import Progress
from fondsgraph.model.translations import N_
from fondsgraph.schemas.privacy import PRIVATE
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, now
from fondsgraph.store.documents.intake.importer import Importer
from fondsgraph.store.documents.intake.results import ImportOptions, Stored
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Batch, Holdings
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.providers import absence, provided
from fondsgraph.store.providers.assignment import Delivered
from fondsgraph.store.providers.attempt import SyncAttempt
from fondsgraph.store.providers.provided import Provided, entry_for
from fondsgraph.store.providers.registry import Provider
from fondsgraph.store.providers.reports import Question, SyncEntry, SyncReport, UnansweredError
from fondsgraph.store.providers.selection import Selection
from fondsgraph.store.providers.sources import Delivery, Item

_REMOVED = N_("A steward removed it. Import the file with --replace %(other)s to bring it back.")
_EDITED = N_(
    "A steward edited it in revision %(number)s. The provider's file is a draft until you publish "
    "it, which replaces that edit."
)
_EDIT_REPLACED = N_(
    "It replaces a steward's edit, which stays in the history as revision %(number)s."
)
_ECHOES = N_("Left out, as they came from this store or from a copy of it: %(count)s.")
_OTHER_HOLDER = N_("belongs to %(holders)s, to which this provider is not bound")
_OTHER_AGENCY = N_("belongs to an institution to which this provider is not bound")
_MANY_ABSENT = N_("%(count)s of its %(all)s documents are absent, and would be removed.")


@dataclass(frozen=True, slots=True)
class Answers:
    """What a sync has been told. `removable` names the absent documents that may go, or is True."""

    removable: Collection[str] | bool = False
    adopt: bool | None = None


class RefusedError(Exception):
    """The sync must start again without these items, which belong to other holders."""

    def __init__(self, items: Mapping[str, InputError]) -> None:
        self.items = items


class SyncImporter(Importer):
    """Stores a delivery. A file that is unchanged is only hashed."""

    def __init__(
        self,
        provider: Provider,
        delivery: Delivery,
        answers: Answers,
        db: Database,
        options: ImportOptions,
        progress: Progress,
    ) -> None:
        super().__init__(db, options, progress)
        self._provider = provider
        self._delivery = delivery
        self._answers = answers
        self._selection = Selection(db, provider, delivery, self._arrivals)
        self._absence = absence.Absence([], [], [])

    def read(self, inputs: Sequence[Input], workers: int) -> list[InputError]:
        """Read the files that have changed, and say which document each is."""
        selection = self._selection
        changed = selection.changed_items(self._summaries, self._progress)
        errors = super().read([item.input for item in changed], workers)
        selection.take(changed, errors, self._answers.adopt)
        present = {*selection.unchanged, *selection.taken.values()}
        self._absence = absence.among(
            [each for each in selection.stored if each not in present and not each.is_removed],
            self._delivery,
            selection.unreadable,
            selection.has_new_fault,
        )
        if selection.taken:
            self._leaving = absence.records_by_clue(self._db, self._absence.going)
        return errors

    @property
    def unreadable(self) -> Mapping[str, InputError]:
        """The items that could not be read or were refused, by name."""
        return self._selection.unreadable

    def _unchanged(self, item: Input) -> None:
        """The selection has sorted those out, by this provider's documents alone."""

    def _attempt(self, batch: Batch) -> SyncAttempt:
        selection = self._selection
        return SyncAttempt(
            Holdings(self._db, batch, self._provider.id),
            self._arrivals,
            self._options,
            {each.arrival: old for each, old in selection.taken.items() if old},
            going={each.document for each in self._absence.going},
            barred={each.document for each in selection.stored if each.is_barred},
            leftovers={each.arrival for each in selection.taken if selection.is_leftover(each)},
        )

    def conclude(self, stored: Sequence[Stored]) -> None:
        """Publish what came and changed, and remove what went."""
        db, provider, selection = self._db, self._provider, self._selection
        outcomes = dict(zip(selection.taken, stored, strict=True))
        self._check_holders(outcomes)
        self._check_absence()
        edited = set()
        for new, each in outcomes.items():
            old = selection.taken[new]
            edit = old.edit if old and old.edit != each.revision else None
            if edit and new.arrival.document.servers and each.outcome != "unchanged":
                self._replace_edit(each, edit)
                edit = None
            self._note(new.item, each.document, each.revision, old, edit)
            if edit and each.outcome != "unchanged":
                each.notes.append(self._on_edit(edit))
            if edit:
                edited.add(each.document)
        for old, item in selection.unchanged.items():
            if (old.item, old.address, old.is_spared) != (item.name, item.address, False):
                self._note(item, old.document, old.revision, old, old.edit)
            if self._options.publishing == "anyway" and not old.edit:
                findings = revisions.stored_findings(db, old.latest)
                self._decide_publication(
                    Stored(item.name, "unchanged", old.document, old.latest, findings, Counter())
                )
        super().conclude([each for each in stored if each.document not in edited])
        for gone in self._absence.going:
            self.touched |= provided.take_out(db, gone, self._options.actor, provider)
        if self._absence.going or any(each.gone for each in stored):
            self.touched |= absence.hand_back(db, provider)
        if self._delivery.items:  # a sync that has stopped sees none
            absence.note_spared(db, provider, self._absence.spared)
            selection.note_untaken()

    def _note(
        self, item: Item, document: int, revision: int, old: Provided | None, edit: int | None
    ) -> None:
        values = item.name, item.address, edit
        provided.note_delivery(self._db, self._provider, document, revision, *values)
        if old and old.address != item.address:
            self.touched.add(document)

    def _replace_edit(self, stored: Stored, edit: int) -> None:
        """Another fondsgraph's document must not wait, as what it withholds is only absent.

        What the steward marked in the edit stays private.
        """
        db = self._db
        marks = [
            each._replace(stated=False, reason=PRIVATE.code)
            for each in restrictions.brought_by(db, stored.document)
            if each.stated and each.revision == edit
        ]
        self.touched |= restrictions.impose(db, marks)
        number = revisions.revision_row(db, edit)["number"]
        stored.notes.append(Note(_EDIT_REPLACED, {"number": number}))

    def _on_edit(self, edit: int) -> Note:
        return Note(_EDITED, {"number": revisions.revision_row(self._db, edit)["number"]})

    def _check_holders(self, outcomes: Mapping[Delivered, Stored]) -> None:
        db, bound = self._db, self._provider.holders
        if bound is None:
            return
        # An institution that someone else describes too has another path in this provider's files.
        query = """SELECT DISTINCT holder FROM document_holders
            JOIN documents d ON d.id = document WHERE provider = ?"""
        paths = [row[0] for row in db.execute(query, (self._provider.id,))]
        rows = filter(None, (register.find(db, path) for path in paths))
        namesakes = {row["path"] for row in rows if (row["key"] or "").partition(" ")[2] in bound}
        rights, refused = Rights(db, bound | namesakes), {}
        for new, each in outcomes.items():
            if each.outcome != "unchanged" and not rights.owns(each.document):
                others = sorted({*map(Agents(db).lasting, each.holders)} - rights.holders)
                cause = Note(_OTHER_HOLDER, {"holders": some_of(others)})
                cause = cause if others else Note(_OTHER_AGENCY)
                refused[new.item.name] = InputError(each.file, cause)
        if refused:
            raise RefusedError(refused)

    def _check_absence(self) -> None:
        # A document whose records have all moved to other files is no loss.
        lost = [each for each in self._absence.absent if self._still_describes(each.latest)]
        live, removable = (
            sum(not each.is_removed for each in self._selection.stored),
            self._answers.removable,
        )
        if removable is True or 2 * len(lost) <= live:
            return
        entries = tuple(entry_for(self._db, each.document, each.item) for each in lost)
        if not {each.document for each in entries} <= {*(removable or ())}:
            text = Note(_MANY_ABSENT, {"count": len(lost), "all": live})
            raise UnansweredError(Question("remove-absent", text, entries))

    def report(self, stored: Sequence[Stored]) -> SyncReport:
        """What the sync has done, once it is published."""
        db, came, changed = self._db, list[SyncEntry](), list[SyncEntry]()
        selection = self._selection
        documents: dict[Delivered | Provided, int] = {e: e.document for e in selection.stored}
        for (new, old), each in zip(selection.taken.items(), stored, strict=True):
            documents[new] = each.document
            if each.outcome != "unchanged":
                entry = entry_for(db, each.document, new.item.name, *each.notes, units=each.units)
                violations = count(each.findings, Severity.VIOLATION)
                is_change = old and not old.is_removed
                (changed if is_change else came).append(replace(entry, violations=violations))
        passed_over = [
            entry_for(db, documents[best], item.name, note)
            for item, best, note in selection.passed_over
            if best in documents
        ]
        for old, item in selection.unchanged.items():
            if old.is_barred:
                note = Note(_REMOVED, {"other": revisions.document_info(db, old.document).name})
                passed_over.append(entry_for(db, old.document, item.name, note))
        query = """SELECT id FROM documents WHERE provider = ? AND NOT removed AND NOT private
            AND public_revision IS NOT current_revision"""
        drafts = {row[0] for row in db.execute(query, (self._provider.id,))}
        after = provided.documents_of(db, self._provider.id)
        spared = self._absence.spared
        echoes = [Note(_ECHOES, {"count": selection.echoes})] if selection.echoes else []
        return SyncReport(
            provider=self._provider.name,
            time=now(),
            came=(*came,),
            changed=(*changed,),
            went=tuple(entry_for(db, e.document, e.item) for e in self._absence.going),
            unchanged=sum(not e.is_removed for e in after) - len(came) - len(changed) - len(spared),
            adopted=(*selection.adopted,),
            spared=tuple(entry_for(db, each.document, each.item) for each in spared),
            drafts=tuple(
                entry_for(db, e.document, e.item, *self._why_draft(e))
                for e in after
                if e.document in drafts
            ),
            passed_over=(*passed_over,),
            unreadable=(*self.unreadable.values(),),
            notes=(*self._delivery.notes, *echoes),
        )

    def _why_draft(self, draft: Provided) -> list[Note]:
        return [self._on_edit(draft.edit)] if draft.edit and draft.edit != draft.latest else []
