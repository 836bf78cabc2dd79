"""Gives each document of an import its verdict, and stores it by that."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from sqlite3 import Row

from fondsgraph.model.errors import ConflictError
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import Progress, reporting
from fondsgraph.model.translations import N_
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import unpack, unpack_json
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import Dependencies
from fondsgraph.store.catalogue.revisions import Hold
from fondsgraph.store.documents.intake.arrivals import Arrival, Arrivals
from fondsgraph.store.documents.intake.outdated import undone_changes
from fondsgraph.store.documents.intake.results import ImportOptions, Outcome, Stored
from fondsgraph.store.documents.intake.writer import RevisionWriter
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.likeness import Identities
from fondsgraph.store.identity.register import HELD, IdentityMarks, RecordList
from fondsgraph.store.identity.rivals import comparison
from fondsgraph.store.identity.verdicts import Decision, decide
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.privacy.withholding import stated_in

_OUTRANKED = N_("%(file)s, which came with it, describes the same records and has no violations.")
_WOULD_OPEN = N_(
    "It is revision %(number)s of %(other)s, and going back to that would lift a later restriction."
)
_SUPERSEDED = N_(
    "It is revision %(number)s of %(other)s. Another file for that document came with it, so it "
    "is not restored."
)
_DUPLICATE = N_("It says the same as %(file)s, which came with it.")
# The same bytes keep the encoding that they were stored with, unless another is named.
_KNOWN = """
    SELECT d.id AS document, r.id AS revision, r.number, r.id = d.current_revision AS is_current,
        d.held NOT NULL AS is_held, d.name
    FROM revisions r JOIN documents d ON d.id = r.document AND NOT d.removed
    WHERE original = ? AND part = ? AND encoding IS coalesce(?, encoding)
        AND (d.provider IS ?4 OR is_held OR (is_current AND ?4 IS NULL))
    ORDER BY is_current DESC, d.provider IS NOT ?4, is_held, r.id DESC
"""


def known_revisions(
    db: Database, sha256: str, part: int, encoding: str | None, provider: int | None = None
) -> list[Row]:
    """The stored revisions with exactly these bytes, a current one first.

    A provider's earlier revisions count only for that provider, so that no import restores one.
    """
    return db.execute(_KNOWN, (sha256, part, encoding, provider)).fetchall()


def is_judged_again(db: Database, hold: Hold, options: ImportOptions) -> bool:
    """A held file is, after --new or --replace, or once the other document is removed.

    A provider's document holds the file even when it is removed, since a sync may bring it back.
    """
    other = revisions.info_if_stored(db, hold.other)
    is_out_of_the_way = other and other.state == "removed" and other.provider is None
    return bool(options.new or options.replaces or is_out_of_the_way)


@dataclass(slots=True)
class _Rivalry:
    """Files of one import that seem to be the same document, which the `first` was stored as.

    `others` maps each further file to a note that compares it with the first. Those in `doubted`
    may be different documents after all.
    """

    first: Arrival
    others: dict[Arrival, Note] = field(default_factory=dict)
    doubted: set[Arrival] = field(default_factory=set)


class Attempt:
    """One try at storing all documents of an import."""

    def __init__(
        self, holdings: Holdings, arrivals: Arrivals, options: ImportOptions, replaces: int | None
    ) -> None:
        self._db = holdings.db
        self._holdings = holdings
        self._arrivals = arrivals
        self._options = options
        self._replaces = replaces
        self._rivalries: dict[int, _Rivalry] = {}
        self._disputed: set[str] = set()
        self.writer = RevisionWriter(holdings, arrivals, options)
        self.stored: dict[Arrival, Stored] = {}

    def run(self, held: dict[Arrival, tuple[Arrival, Note]], progress: Progress) -> None:
        """Handle unchanged files first, then new ones, those to hold, and older revisions last."""
        fresh = [arrival for arrival in self._arrivals.all if not self._is_unchanged(arrival)]
        older: dict[int, list[Arrival]] = {}
        fresh.sort(key=held.__contains__)
        for arrival in reporting(fresh, len(fresh), "storing documents", progress):
            known = self._known(arrival)
            if (
                known
                and not known["is_current"]
                and self._replaces is None
                and not self._options.new
            ):
                older.setdefault(known["document"], []).append(arrival)
            elif not self._is_unchanged(arrival, settled=True):
                self._store(arrival, held.get(arrival))
        for document, files in older.items():
            self._restore(document, files)
        for arrival, (rival, note) in held.items():
            hold = revisions.hold_of(self._db, self.stored[arrival].document)
            if hold and not hold.other:
                other = revisions.document_info(self._db, self.stored[rival].document).name
                revisions.put_hold(self._db, self.stored[arrival].document, Hold(note, other))

    def losers(self) -> Iterable[tuple[Arrival, tuple[Arrival, Note]]]:
        """The files to hold for each other, each with its rival and the reason."""
        for rivalry in self._rivalries.values():
            first, others = rivalry.first, rivalry.others
            same = [first, *(arrival for arrival in others if arrival not in rivalry.doubted)]
            valid = [arrival for arrival in same if arrival.is_valid]
            winner = valid[0] if len(valid) == 1 and len(same) > 1 else None
            outcome = self.stored[first].outcome
            for arrival in (first, *others) if others else ():
                rival = next(iter(others)) if arrival is first else first
                note = others[rival if arrival is first else arrival]
                if winner and arrival in same:
                    rival, note = winner, Note(_OUTRANKED)
                stands = outcome == "unchanged" or (outcome == "replaced" and len(same) == 1)
                if arrival is not winner and not (arrival is first and stands):
                    values = {**note.values, "file": rival.file.name}
                    yield arrival, (rival, Note(note.template, values))

    def _all_known(self, arrival: Arrival) -> list[Row]:
        encoding, provider = self._options.encoding, self._holdings.provider
        return known_revisions(self._db, arrival.file.sha256, arrival.part, encoding, provider)

    def _known(self, arrival: Arrival) -> Row | None:
        rows = self._all_known(arrival)
        return next((row for row in rows if self._replaces in (None, row["document"])), None)

    def _is_unchanged(self, arrival: Arrival, settled: bool = False) -> bool:
        """Whether the store has this file already. If so, its outcome is recorded."""
        known = self._known(arrival)
        if not known or not known["is_current"]:
            return False
        if hold := revisions.hold_of(self._db, known["document"]):
            is_open = is_judged_again(self._db, hold, self._options)
            if is_open and known["document"] not in self._holdings.batch.documents:
                return False
            self._disputed.add(hold.other)
        elif not settled:
            self._rivalries.setdefault(known["document"], _Rivalry(arrival))
        self._holdings.batch.documents.add(known["document"])
        self._record_unstored(
            arrival, "held" if hold else "unchanged", known["document"], known["revision"]
        )
        return True

    def _record_unstored(
        self, arrival: Arrival, outcome: Outcome, document: int, revision: int, *notes: Note
    ) -> None:
        new = arrival.summary
        self.stored[arrival] = Stored(
            arrival.file.name, outcome, document, revision, new.findings, new.not_carried, [*notes]
        )

    def _restore(self, document: int, files: list[Arrival]) -> None:
        """Go back to an older revision, if it is the only file for its document."""
        current = self._holdings.current(document)
        is_alone = len({arrival.file.sha256 for arrival in files}) == 1 and not (
            document in self._holdings.batch.documents or current.name in self._disputed
        )
        for arrival in files:
            known = self._known(arrival)
            assert known is not None
            values = {"number": known["number"], "other": known["name"]}
            if self._is_unchanged(arrival, settled=True):
                continue
            if is_alone:
                self._store(arrival, None, (known["revision"], Note(_WOULD_OPEN, values)))
            else:
                note = Note(_SUPERSEDED, values)
                self._record_unstored(arrival, "unchanged", document, known["revision"], note)

    def _store(
        self,
        arrival: Arrival,
        rivalry: tuple[Arrival, Note] | None,
        older: tuple[int, Note] | None = None,
    ) -> None:
        options, holdings = self._options, self._holdings
        new = self._description(arrival)
        named = holdings.at(older[0]).document if older else self._replaces
        held_as = self._held_documents(arrival, new)
        is_new = options.new or named in held_as
        stated = {} if is_new else self._with_pairs(arrival, self._identities(arrival, named))
        decision = decide(holdings, new, None if is_new else named, stated)
        if is_new:
            decision = decision.as_new()
        other = decision.doubt.old if decision.doubt else decision.corrects
        other = None if other is None or other.is_removed else other
        if options.only_new and other:
            raise ConflictError(f"the document {other.name} has these identifiers already")

        # A file that was imported before is no new decision, so it must not lift restrictions.
        query = "SELECT 1 FROM revisions WHERE original = ?"
        is_old_copy = named is None and self._db.execute(query, (new.sha256,)).fetchone()
        hold = outdated = None
        if decision.corrects and (downloaded := arrival.document.downloaded):
            outdated = undone_changes(
                holdings, new, decision.corrects, stated, downloaded, options.actor
            )
        if older and self._would_open(arrival, new, decision, stated):
            hold = Hold(older[1], holdings.at(older[0]).name)
        elif rivalry:
            hold = Hold(rivalry[1], other.name if other else "")
        elif not is_new and self._meets_rival(arrival, new, decision):
            return
        elif decision.doubt and decision.doubt.doubt:
            hold = Hold(decision.doubt.doubt, decision.doubt.old.name)
        elif outdated and other and self._replaces is None:
            hold = Hold(outdated, other.name)
        if hold:
            decision = decision.as_new(everything=True)
            self._disputed.add(hold.other)
        stored = self.writer.write(arrival, new, decision, stated, held_as, holds=bool(hold))
        revisions.put_hold(self._db, stored.document, hold)
        if outdated and not hold and options.restores is None:
            stored.notes.append(outdated)
        if is_old_copy:
            stored.corrects.clear()
        elif held_as and decision.corrects:
            stored.corrects.update(held_as)
        self.stored[arrival] = stored
        holdings.batch.documents.add(stored.document)
        if not hold:
            self._rivalries.setdefault(stored.document, _Rivalry(arrival)).first = arrival

    def _meets_rival(self, arrival: Arrival, new: RevisionRecords, decision: Decision) -> bool:
        """Whether another file of this import is, or may be, the same document."""
        differing = (
            each.old
            for each in (() if new.format.linked else decision.same)
            if [r.content for r in each.stored.hierarchy()]
            != [r.content for r in each.incoming.hierarchy()]
        )
        doubted = decision.doubt.old if decision.doubt else None
        related = (doubted, decision.corrects, *differing)
        old = next((each for each in related if each and each.document in self._rivalries), None)
        if old is None:
            return False
        rivalry = self._rivalries[old.document]
        first = self.stored[rivalry.first]
        if (
            first.outcome == "unchanged"
            and not doubted
            and arrival.is_valid > rivalry.first.is_valid
        ):
            return False  # a mended copy, beside the draft that it was made from
        self._record_unstored(arrival, "unchanged", first.document, first.revision)
        if self._arrivals.turtle(arrival) == self._arrivals.turtle(rivalry.first):
            self.stored[arrival].notes.append(Note(_DUPLICATE, {"file": first.file}))
        else:
            rivalry.others[arrival] = comparison(decision)
            if doubted:
                rivalry.doubted.add(arrival)
        return True

    def _would_open(
        self, arrival: Arrival, new: RevisionRecords, decision: Decision, stated: Identities
    ) -> bool:
        """Whether restoring an older revision would lift a restriction.

        False if the old file was saved over the current one's path, which is taken as deliberate.
        """
        current = decision.corrects
        if current is None or (new.location and new.location == current.location):
            return False
        dependencies = Dependencies(**unpack_json(self._arrivals.content(arrival).dependencies))
        marked = [*stated_in(new.listed, dependencies)]
        kept = {(stated.get(path, path), "") for path in marked}
        kept |= {(stated.get(path, path), name) for path, name, _ in dependencies.statements}
        paths = {stated.get(path) or path for path in new.listed.paths}
        # A record that it brings back may be an earlier form of a restricted one that it lacks.
        if paths - set(current.listed.paths):
            paths |= set(current.listed.paths)
        before = {stated.get(record.path, record.path): record for record in new.records}
        return any(
            each.stated and each[:2] not in kept for each in restrictions.on(self._db, paths)
        ) or any(
            record.withheld_fields - before[record.path].withheld_fields
            for record in current.records
            if record.path in before
        )

    def _description(self, arrival: Arrival) -> RevisionRecords:
        content, file = self._arrivals.content(arrival), arrival.file
        return RevisionRecords(
            format=format_named(arrival.document.format),
            listed=RecordList.unpacked(content.records),
            turtle=lambda: unpack(content.turtle),
            minter=self._holdings.minter,
            file=file.name,
            location=file.location,
            sha256=file.sha256,
            has_violations=not arrival.is_valid,
        )

    def _held_documents(self, arrival: Arrival, new: RevisionRecords) -> list[int]:
        """The held documents that this file settles: by --replace, equal bytes or the same path."""
        db, known = self._db, self._all_known(arrival)
        found = [r["document"] for r in known if r["is_current"] and r["is_held"]]
        if self._replaces is not None and revisions.hold_of(db, self._replaces):
            if self._options.identities is not None:
                raise ConflictError(f"{self._options.replaces} is held, and cannot be edited yet")
            found.insert(0, self._replaces)
        keys = {top.key for top in new.listed.tops}
        saved_over = (
            old.document
            for old in self._holdings.from_place_of(new)
            if old.is_held
            and keys.intersection(top.key for top in old.listed.tops)
            and old.document not in self._holdings.batch.documents
        )
        return [*dict.fromkeys(found)] or [*saved_over][:1]

    def _with_pairs(self, arrival: Arrival, stated: Identities) -> Identities:
        """Add the record pairs that a steward chose. They override the other stated identities."""
        if not self._options.same:
            return stated
        same = self._options.same.get(self._arrivals.all.index(arrival), {})
        taken = set(same.values())
        return {**{path: was for path, was in stated.items() if was not in taken}, **same}

    def _identities(self, arrival: Arrival, named: int | None) -> Identities:
        """Each record's register path, where a form, a workbook or an earlier import gives it."""
        db, options = self._db, self._options
        if named is not None and options.identities is not None:
            renaming = self._holdings.current(named).listed.renaming
            return {
                path: was and renaming.get(was, was) for path, was in options.identities.items()
            }
        for row in self._all_known(arrival):
            earlier = self._holdings.at(row["revision"])
            if row["document"] == named and earlier.listed.entries and not earlier.is_held:
                read = (entry.path for entry in earlier.listed.entries)
                return dict(zip(read, earlier.listed.paths, strict=True))
        marks = IdentityMarks(db)
        paths = {p: marks.path_in(mark) for p, mark in arrival.document.identities.items()}
        uses = Counter(paths.values())
        # A copied row repeats its source's mark. Either could be the original, so ignore both.
        return {
            p: was
            for p, was in paths.items()
            if was and uses[was] == 1 and not was.startswith(HELD) and self._is_within_reach(was)
        }

    def _is_within_reach(self, path: str) -> bool:
        """False for a record that belongs to someone else than this import's provider."""
        old = self._holdings.outside and self._holdings.latest(path)
        return not old or self._holdings.covers(old)
