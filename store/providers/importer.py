"""Runs one sync within one transaction: takes in a delivery, and removes what has gone."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from fondsgraph.ingest.sources import Input, load
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.parallel import Progress, reporting
from fondsgraph.model.translations import N_
from fondsgraph.schemas.privacy import PRIVATE
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import relayed, revisions
from fondsgraph.store.catalogue.compression import unpack_json
from fondsgraph.store.catalogue.database import Database, now
from fondsgraph.store.documents.intake.importer import Importer
from fondsgraph.store.documents.intake.preparation import digest_of
from fondsgraph.store.documents.intake.results import ImportOptions, Stored
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Batch, Holdings
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.providers import absence, provided
from fondsgraph.store.providers.assignment import Assignment, Delivered
from fondsgraph.store.providers.attempt import SyncAttempt
from fondsgraph.store.providers.outlines import Outline
from fondsgraph.store.providers.provided import Provided, entry_for
from fondsgraph.store.providers.registry import Provider
from fondsgraph.store.providers.reports import Question, SyncEntry, SyncReport
from fondsgraph.store.providers.sources import Delivery, Item

_RIVAL = N_("%(file)s is a version of the same document, and is taken instead.")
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
_MANY_OWN = N_("%(count)s of its %(all)s documents are in the store already, and would be doubled.")


@dataclass(frozen=True, slots=True)
class Answers:
    """What a sync has been told. `removable` names the absent documents that may go, or is True."""

    removable: Collection[str] | bool = False
    adopt: bool | None = None


class UnansweredError(Exception):
    """The sync cannot go on without an answer."""

    def __init__(self, question: Question) -> None:
        self.question = question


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
        self._stored = provided.documents_of(db, provider.id)
        query = "SELECT digest FROM untaken_files WHERE provider = ?"
        self._untaken_before = {row[0] for row in db.execute(query, (provider.id,))}
        self._digests: dict[str, str] = {}
        self._unchanged_items: dict[Provided, Item] = {}
        self._taken: dict[Delivered, Provided | None] = {}
        self._passed_over: list[tuple[Item, Delivered | Provided, Note]] = []
        self._adopted: list[SyncEntry] = []
        self._absence = absence.Absence([], [], [])
        self._echoes = 0
        self.unreadable = dict(delivery.unreadable)

    def read(self, inputs: Sequence[Input], workers: int) -> list[InputError]:
        """Read the files that have changed, and say which document each is."""
        items = {item.input.name: item for item in self._changed_items()}
        errors = super().read([item.input for item in items.values()], workers)
        read = {file.name for file in self._arrivals.parsed}
        unread = (item.name for name, item in items.items() if name not in read)
        self.unreadable |= zip(unread, errors, strict=True)
        self._digests |= {items[file.name].name: file.sha256 for file in self._arrivals.parsed}
        own_id = relayed.server_id(self._db)
        arrivals = zip(self._arrivals.all, self._arrivals.record_lists(), strict=True)
        delivered = [
            Delivered(items[each.file.name], each, Outline.of(each.document.format, records))
            for each, records in arrivals
            if own_id not in each.document.servers
        ]
        self._echoes = len(self._arrivals.all) - len(delivered)
        self._assign(delivered)
        self._arrivals.all = [each.arrival for each in self._taken]
        present = {*self._unchanged_items, *self._taken.values()}
        self._absence = absence.among(
            [each for each in self._stored if each not in present and not each.is_removed],
            self._delivery,
            self.unreadable,
            has_new_fault=not self._untaken_before.issuperset(map(self._digest, self.unreadable)),
        )
        for each in self._absence.going if self._taken else ():
            records = register.record_list(self._db, each.latest)
            for entry, path in zip(records.entries, records.paths, strict=True):
                self._leaving.setdefault(entry.clue, []).append(path)
        return errors

    def _unchanged(self, item: Input) -> None:
        """`_changed_items` has sorted those out, by this provider's documents alone."""

    def _digest(self, item: str) -> str:
        """What tells whether an item is as it was: its name, with its bytes or its error."""
        sign = item, self._digests.get(item) or str(self.unreadable[item])
        return sha256(ascii(sign).encode()).hexdigest()

    def _changed_items(self) -> list[Item]:
        delivery = self._delivery
        known: defaultdict[str, dict[str | None, list[Provided]]] = defaultdict(dict)
        for each in self._stored:
            if each.is_barred or not each.is_removed:
                known[each.sha256].setdefault(each.item, []).append(each)
        items = delivery.items if known else ()
        for item in reporting(items, len(items), "looking for unchanged files", self._progress):
            try:
                self._digests[item.name] = digest_of(load(item.input))
            except InputError:
                continue  # reading it will report that
        left = [*delivery.items]
        for is_renamed in (False,) if delivery.are_identifiers else (False, True):
            left = [item for item in left if not self._is_known(item, known, is_renamed)]
        return left

    def _is_known(
        self, item: Item, known: Mapping[str, dict[str | None, list[Provided]]], is_renamed: bool
    ) -> bool:
        digest = self._digests.get(item.name, "")
        by_name = known.get(digest, {})
        name = next(iter(by_name), None) if is_renamed else item.name
        if name not in by_name or len(by_name[name]) != self._summaries.documents_in(digest):
            return False
        self._unchanged_items |= dict.fromkeys(by_name.pop(name), item)
        return True

    def _assign(self, delivered: list[Delivered]) -> None:
        delivery, assignment = self._delivery, Assignment(self._db, delivered)
        free = [each for each in self._stored if each not in self._unchanged_items]
        if delivery.are_identifiers:
            assignment.by_identifier(free)
            free = [e for e in free if e.is_removed or absence.is_given_up(e, delivery)]
        if delivered and all(each.arrival.document.servers for each in delivered):
            # To another fondsgraph, a document with another name is another document.
            free = [e for e in free if e.is_barred or not relayed.is_relayed(self._db, e.revision)]
        assignment.by_key(free, {*self._stored}.difference(free))
        self._adopt(assignment, len(delivered))
        self._taken = {each: assignment.documents.get(each) for each in delivered}
        if not delivery.are_identifiers:
            for rivals in assignment.rivals(self._unchanged_items):
                self._choose_among(rivals)
        barred = {each.item: each for each in self._stored if each.is_barred}
        if delivery.are_identifiers:  # in another format, it is still what the steward removed
            others = {each.item for each in self._stored if not each.is_barred}
            for each in assignment.new:
                if each.item.name not in others:
                    self._taken[each] = barred.get(each.item.name)
        for each, old in [*self._taken.items()]:
            if old and old.is_barred:
                self._unchanged_items[old] = each.item
                del self._taken[each]

    def _adopt(self, assignment: Assignment, delivered: int) -> None:
        """Take over the store's own documents that new files are versions of, if told to."""
        db, adopt = self._db, self._answers.adopt
        if not (adopt or (adopt is None and not self._stored)):
            return
        found = assignment.by_version(provided.documents_of(db, None))
        live = {new: old for new, old in found.items() if not old.is_removed}
        entries = [entry_for(db, old.document, new.item.name) for new, old in live.items()]
        if adopt:
            provided.give(db, self._provider, [e.document for e in found.values()], None)
            for old in found.values():
                provided.note_delivery(db, self._provider, old.document, old.revision, None)
            self._stored += found.values()
            self._adopted = entries
            assignment.documents |= found
        elif 2 * len(live) > delivered:
            text = Note(_MANY_OWN, {"count": len(live), "all": delivered})
            raise UnansweredError(Question("adopt", text, (*entries,)))

    def _choose_among(self, rivals: list[Delivered | Provided]) -> None:
        """Take one version of a document, and pass over the others."""
        first = rivals[0]
        document = first if isinstance(first, Provided) else self._taken[first]
        best = max(rivals, key=lambda each: self._merit(each, document))
        note = Note(_RIVAL, {"file": self._item_of(best).name})
        for each in rivals:
            if each is not best:
                self._passed_over.append((self._item_of(each), best, note))
                if isinstance(each, Provided):
                    self._digests[self._unchanged_items.pop(each).name] = each.sha256
                else:
                    del self._taken[each]
        if isinstance(best, Delivered):
            self._taken[best] = document

    def _item_of(self, version: Delivered | Provided) -> Item:
        return version.item if isinstance(version, Delivered) else self._unchanged_items[version]

    def _merit(self, version: Delivered | Provided, document: Provided | None) -> tuple[float, ...]:
        """A new file comes first, then the stored one, and last one that was passed over before.

        Of two new files, the one that withholds more is the safe choice.
        """
        if isinstance(version, Provided) or (document and version.has_bytes_of(document)):
            return (1,)
        arrival = version.arrival
        if self._is_leftover(version, document):
            return (0,)
        marks = unpack_json(self._arrivals.content(arrival).dependencies)
        withheld = len(marks["withheld"]) + len(marks["statements"])
        try:
            saved = Path(arrival.file.location or "").stat().st_mtime
        except OSError:  # a member of a zip
            saved = 0
        return 2, withheld, arrival.is_valid, saved

    def _is_leftover(self, new: Delivered, old: Provided | None) -> bool:
        """Whether it is a file from before, and not saved over the one that replaced it."""
        if old is None or old.item == new.item.name or self._delivery.are_identifiers:
            return False
        query = "SELECT 1 FROM revisions WHERE document = ? AND original = ?"
        return self._digest(new.item.name) in self._untaken_before or bool(
            self._db.execute(query, (old.document, new.arrival.file.sha256)).fetchone()
        )

    def _attempt(self, batch: Batch) -> SyncAttempt:
        return SyncAttempt(
            Holdings(self._db, batch, self._provider.id),
            self._arrivals,
            self._options,
            {each.arrival: old for each, old in self._taken.items() if old},
            going={each.document for each in self._absence.going},
            barred={each.document for each in self._stored if each.is_barred},
            leftovers={e.arrival for e, old in self._taken.items() if self._is_leftover(e, old)},
        )

    def conclude(self, stored: Sequence[Stored]) -> None:
        """Publish what came and changed, and remove what went."""
        db, provider = self._db, self._provider
        outcomes = dict(zip(self._taken, stored, strict=True))
        self._check_holders(outcomes)
        self._check_absence()
        edited = set()
        for new, each in outcomes.items():
            old = self._taken[new]
            edit = old.edit if old and old.edit != each.revision else None
            if edit and new.arrival.document.servers and each.outcome != "unchanged":
                self._replace_edit(each, edit)
                edit = None
            self._note(new.item, each.document, each.revision, old, edit)
            if edit and each.outcome != "unchanged":
                each.notes.append(self._on_edit(edit))
            if edit:
                edited.add(each.document)
        for old, item in self._unchanged_items.items():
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
        absence.note_spared(db, provider, self._absence.spared)
        db.execute("DELETE FROM untaken_files WHERE provider = ?", (provider.id,))
        untaken = {*self.unreadable, *(item.name for item, _, _ in self._passed_over)}
        rows = ((provider.id, self._digest(name)) for name in untaken)
        db.executemany("INSERT INTO untaken_files VALUES (?, ?)", rows)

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
        live, removable = sum(not each.is_removed for each in self._stored), self._answers.removable
        if removable is True or 2 * len(lost) <= live:
            return
        entries = tuple(entry_for(self._db, each.document, each.item) for each in lost)
        if not {each.document for each in entries} <= {*(removable or ())}:
            text = Note(_MANY_ABSENT, {"count": len(lost), "all": live})
            raise UnansweredError(Question("remove-absent", text, entries))

    def report(self, stored: Sequence[Stored]) -> SyncReport:
        """What the sync has done, once it is published."""
        db, came, changed = self._db, list[SyncEntry](), list[SyncEntry]()
        documents: dict[Delivered | Provided, int] = {e: e.document for e in self._stored}
        for (new, old), each in zip(self._taken.items(), stored, strict=True):
            documents[new] = each.document
            if each.outcome != "unchanged":
                entry = entry_for(db, each.document, new.item.name, *each.notes, units=each.units)
                violations = count(each.findings, Severity.VIOLATION)
                is_change = old and not old.is_removed
                (changed if is_change else came).append(replace(entry, violations=violations))
        passed_over = [
            entry_for(db, documents[best], item.name, note)
            for item, best, note in self._passed_over
            if best in documents
        ]
        for old, item in self._unchanged_items.items():
            if old.is_barred:
                note = Note(_REMOVED, {"other": revisions.document_info(db, old.document).name})
                passed_over.append(entry_for(db, old.document, item.name, note))
        query = """SELECT id FROM documents WHERE provider = ? AND NOT removed AND NOT private
            AND public_revision IS NOT current_revision"""
        drafts = {row[0] for row in db.execute(query, (self._provider.id,))}
        after = provided.documents_of(db, self._provider.id)
        spared = self._absence.spared
        echoes = [Note(_ECHOES, {"count": self._echoes})] if self._echoes else []
        return SyncReport(
            provider=self._provider.name,
            time=now(),
            came=(*came,),
            changed=(*changed,),
            went=tuple(entry_for(db, e.document, e.item) for e in self._absence.going),
            unchanged=sum(not e.is_removed for e in after) - len(came) - len(changed) - len(spared),
            adopted=(*self._adopted,),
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
