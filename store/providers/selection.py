"""Chooses which items of a delivery are read, and which of their documents are stored."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path

from fondsgraph.ingest.sources import load
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import Progress, reporting
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue import relayed
from fondsgraph.store.catalogue.compression import unpack_json
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.documents.intake.arrivals import Arrivals
from fondsgraph.store.documents.intake.preparation import digest_of
from fondsgraph.store.documents.intake.summaries import Summaries
from fondsgraph.store.providers import absence, provided
from fondsgraph.store.providers.assignment import Assignment, Delivered
from fondsgraph.store.providers.outlines import Outline
from fondsgraph.store.providers.provided import Provided, entry_for
from fondsgraph.store.providers.registry import Provider
from fondsgraph.store.providers.reports import Question, SyncEntry, UnansweredError
from fondsgraph.store.providers.sources import Delivery, Item

_RIVAL = N_("%(file)s is a version of the same document, and is taken instead.")
_MANY_OWN = N_("%(count)s of its %(all)s documents are in the store already, and would be doubled.")


class Selection:
    """What becomes of each item of a delivery.

    `stored` are the provider's documents before the sync, and those that it has `adopted`.
    `unchanged` has the item of each that stays as it is. `taken` are the delivered documents to
    store, each with the one that it corrects. `passed_over` has each item that lost to another
    version, with that version and a note. `echoes` counts the documents that came from this store.
    """

    def __init__(
        self, db: Database, provider: Provider, delivery: Delivery, arrivals: Arrivals
    ) -> None:
        self._db = db
        self._provider = provider
        self._delivery = delivery
        self._arrivals = arrivals
        self._digests: dict[str, str] = {}
        query = "SELECT digest FROM untaken_files WHERE provider = ?"
        self._untaken_before = {row[0] for row in db.execute(query, (provider.id,))}
        self.stored = provided.documents_of(db, provider.id)
        self.adopted: list[SyncEntry] = []
        self.unchanged: dict[Provided, Item] = {}
        self.taken: dict[Delivered, Provided | None] = {}
        self.passed_over: list[tuple[Item, Delivered | Provided, Note]] = []
        self.unreadable = dict(delivery.unreadable)
        self.echoes = 0

    @property
    def has_new_fault(self) -> bool:
        """Whether an unreadable item is new, or has changed, since the last sync."""
        return not self._untaken_before.issuperset(map(self._digest, self.unreadable))

    def note_untaken(self) -> None:
        """Remember the items that were not taken, so that the next sync knows them."""
        db, provider = self._db, self._provider.id
        db.execute("DELETE FROM untaken_files WHERE provider = ?", (provider,))
        untaken = {*self.unreadable, *(item.name for item, _, _ in self.passed_over)}
        rows = ((provider, self._digest(name)) for name in untaken)
        db.executemany("INSERT INTO untaken_files VALUES (?, ?)", rows)

    def _digest(self, item: str) -> str:
        """What tells whether an item is as it was: its name, with its bytes or its error."""
        sign = item, self._digests.get(item) or str(self.unreadable[item])
        return sha256(ascii(sign).encode()).hexdigest()

    def changed_items(self, summaries: Summaries, progress: Progress) -> list[Item]:
        """The items that must be read. The others have the bytes of stored documents."""
        delivery = self._delivery
        known: defaultdict[str, dict[str | None, list[Provided]]] = defaultdict(dict)
        for each in self.stored:
            is_read_alike = self._provider.encoding in (None, each.encoding)
            if each.is_barred or (is_read_alike and not each.is_removed):
                known[each.sha256].setdefault(each.item, []).append(each)
        items = delivery.items if known else ()
        for item in reporting(items, len(items), "looking for unchanged files", progress):
            try:
                self._digests[item.name] = digest_of(load(item.input))
            except InputError:
                continue  # reading it will report that
        left = [*delivery.items]
        for is_renamed in (False,) if delivery.are_identifiers else (False, True):
            left = [item for item in left if not self._is_known(item, known, summaries, is_renamed)]
        return left

    def _is_known(
        self,
        item: Item,
        known: Mapping[str, dict[str | None, list[Provided]]],
        summaries: Summaries,
        is_renamed: bool,
    ) -> bool:
        digest = self._digests.get(item.name, "")
        by_name = known.get(digest, {})
        name = next(iter(by_name), None) if is_renamed else item.name
        if name not in by_name or len(by_name[name]) != summaries.documents_in(digest):
            return False
        self.unchanged |= dict.fromkeys(by_name.pop(name), item)
        return True

    def take(self, read: Sequence[Item], errors: Sequence[InputError], adopt: bool | None) -> None:
        """Say which document each arrival from the items is, and drop those that are passed over.

        `errors` are those of the items that could not be read, in their order.
        """
        arrivals, items = self._arrivals, {item.input.name: item for item in read}
        self._digests |= {items[file.name].name: file.sha256 for file in arrivals.parsed}
        parsed = {file.name for file in arrivals.parsed}
        unread = (item.name for item in read if item.input.name not in parsed)
        self.unreadable |= zip(unread, errors, strict=True)
        own_id = relayed.server_id(self._db)
        delivered = [
            Delivered(items[each.file.name], each, Outline.of(each.document.format, records))
            for each, records in zip(arrivals.all, arrivals.record_lists(), strict=True)
            if own_id not in each.document.servers
        ]
        self.echoes = len(arrivals.all) - len(delivered)
        self._assign(delivered, adopt)
        arrivals.all = [each.arrival for each in self.taken]

    def _assign(self, delivered: list[Delivered], adopt: bool | None) -> None:
        delivery, assignment = self._delivery, Assignment(self._db, delivered)
        free = [each for each in self.stored if each not in self.unchanged]
        if delivery.are_identifiers:
            assignment.by_identifier(free)
            free = [e for e in free if e.is_removed or absence.is_given_up(e, delivery)]
        if delivered and all(each.arrival.document.servers for each in delivered):
            # To another fondsgraph, a document with another name is another document.
            free = [e for e in free if e.is_barred or not relayed.is_relayed(self._db, e.revision)]
        assignment.by_key(free, {*self.stored}.difference(free))
        self._adopt(assignment, len(delivered), adopt)
        self.taken = {each: assignment.documents.get(each) for each in delivered}
        if not delivery.are_identifiers:
            for rivals in assignment.rivals(self.unchanged):
                self._choose_among(rivals)
        barred = {each.item: each for each in self.stored if each.is_barred}
        if delivery.are_identifiers:  # in another format, it is still what the steward removed
            others = {each.item for each in self.stored if not each.is_barred}
            for each in assignment.new:
                if each.item.name not in others:
                    self.taken[each] = barred.get(each.item.name)
        for each, old in [*self.taken.items()]:
            if old and old.is_barred:
                self.unchanged[old] = each.item
                del self.taken[each]

    def _adopt(self, assignment: Assignment, delivered: int, adopt: bool | None) -> None:
        """Take over the store's own documents that new files are versions of, if told to."""
        db = self._db
        if not (adopt or (adopt is None and not self.stored)):
            return
        found = assignment.by_version(provided.documents_of(db, None))
        live = {new: old for new, old in found.items() if not old.is_removed}
        entries = [entry_for(db, old.document, new.item.name) for new, old in live.items()]
        if adopt:
            provided.give(db, self._provider, [e.document for e in found.values()], None)
            for old in found.values():
                provided.note_adoption(db, self._provider, old.document)
            now = {each.document: each for each in provided.documents_of(db, self._provider.id)}
            self.stored += (now[old.document] for old in found.values())
            self.adopted = entries
            assignment.documents |= {new: now[old.document] for new, old in found.items()}
        elif 2 * len(live) > delivered:
            text = Note(_MANY_OWN, {"count": len(live), "all": delivered})
            raise UnansweredError(Question("adopt", text, (*entries,)))

    def _choose_among(self, rivals: list[Delivered | Provided]) -> None:
        """Take one version of a document, and pass over the others."""
        first = rivals[0]
        document = first if isinstance(first, Provided) else self.taken[first]
        best = max(rivals, key=lambda each: self._merit(each, document))
        note = Note(_RIVAL, {"file": self._item_of(best).name})
        for each in rivals:
            if each is not best:
                self.passed_over.append((self._item_of(each), best, note))
                if isinstance(each, Provided):
                    self._digests[self.unchanged.pop(each).name] = each.sha256
                else:
                    del self.taken[each]
        if isinstance(best, Delivered):
            self.taken[best] = document

    def _item_of(self, version: Delivered | Provided) -> Item:
        return version.item if isinstance(version, Delivered) else self.unchanged[version]

    def _merit(self, version: Delivered | Provided, document: Provided | None) -> tuple[float, ...]:
        """A new file comes first, then the stored one, and last one that was passed over before.

        Of two new files, the one that withholds more is the safe choice.
        """
        if isinstance(version, Provided) or (document and version.has_bytes_of(document)):
            return (1,)
        arrival = version.arrival
        if self.is_leftover(version) or self._is_old_copy(version, document):
            return (0,)
        marks = unpack_json(self._arrivals.content(arrival).dependencies)
        withheld = len(marks["withheld"]) + len(marks["statements"])
        try:
            saved = Path(arrival.file.location or "").stat().st_mtime
        except OSError:  # a member of a zip
            saved = 0
        return 2, withheld, arrival.is_valid, saved

    def is_leftover(self, new: Delivered) -> bool:
        """Whether its file lay there at the last sync, just as it is, and was not taken."""
        is_file = not self._delivery.are_identifiers
        return is_file and self._digest(new.item.name) in self._untaken_before

    def _is_old_copy(self, new: Delivered, old: Provided | None) -> bool:
        """Whether it is an earlier revision, and not saved over the file that replaced that."""
        query = "SELECT 1 FROM revisions WHERE document = ? AND original = ?"
        return bool(
            old
            and old.item != new.item.name
            and self._db.execute(query, (old.document, new.arrival.file.sha256)).fetchone()
        )
