"""Stores the documents of a sync, each as the document that it has been assigned to."""

from collections.abc import Collection, Mapping

from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import Progress, reporting
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue import relayed, revisions
from fondsgraph.store.documents import changes
from fondsgraph.store.documents.intake.arrivals import Arrival, Arrivals
from fondsgraph.store.documents.intake.attempt import Attempt
from fondsgraph.store.documents.intake.results import ImportOptions
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.likeness import Likeness, Verdict, top_of
from fondsgraph.store.identity.source_paths import SourcePaths
from fondsgraph.store.identity.verdicts import Decision, decide
from fondsgraph.store.providers.provided import Provided

_TWIN = N_(
    "%(other)s seems to describe the same records, but does not belong to this provider. "
    "Both are kept."
)
_NAMESAKE = N_("%(other)s of this provider seems to describe the same records. Both are kept.")
_BARRED = N_("A steward removed “%(title)s” with %(other)s, so it is private here.")


class SyncAttempt(Attempt):
    """`assigned` has the stored document of each arrival that is not new.

    The documents in `going` are about to be removed, and stewards have removed those in `barred`.
    The arrivals in `leftovers` are old files that come to the fore again, and open nothing.
    """

    def __init__(
        self,
        holdings: Holdings,
        arrivals: Arrivals,
        options: ImportOptions,
        assigned: Mapping[Arrival, Provided],
        going: Collection[int],
        barred: Collection[int],
        leftovers: Collection[Arrival],
    ) -> None:
        super().__init__(holdings, arrivals, options, None)
        self._assigned = assigned
        self._going = going
        self._barred = barred
        self._leftovers = leftovers

    def run(self, held: Mapping[Arrival, object], progress: Progress) -> None:
        """Store corrections first, so that a new file finds the units that they give up."""
        ordered = sorted(self._arrivals.all, key=lambda arrival: arrival not in self._assigned)
        for arrival in reporting(ordered, len(ordered), "storing documents", progress):
            old = self._assigned.get(arrival)
            if old and (revision := self._stored_as(arrival, old)):
                self._record_unstored(arrival, "unchanged", old.document, revision)
            else:
                self._write(arrival, old.document if old else None)
            self._holdings.batch.documents.add(self.stored[arrival].document)

    def _stored_as(self, arrival: Arrival, old: Provided) -> int | None:
        """The revision that has these bytes: the latest, or the one that a steward has edited."""
        candidates = [old.latest, old.revision]
        if old.item is None:
            # A document that is given to a provider may have been edited since its import.
            rows = (row for row in self._all_known(arrival) if row["document"] == old.document)
            candidates += (row["revision"] for row in rows)
        for revision in () if old.is_removed else candidates:
            row = revisions.revision_row(self._db, revision)
            has_bytes = (row["original"], row["part"]) == (arrival.file.sha256, arrival.part)
            if has_bytes and self._options.encoding in (None, row["encoding"]):
                return revision
        return None

    def _write(self, arrival: Arrival, named: int | None) -> None:
        holdings, new = self._holdings, self._description(arrival)
        old = None if named is None else holdings.current(named)
        if arrival.document.servers and (not old or relayed.is_relayed(self._db, old.revision)):
            self._write_relayed(arrival, new, old)
            return
        stated = self._identities(arrival, named)
        decision = self._settled(decide(holdings, new, named, stated), new, named)
        # An import of the same folder may have held this very file.
        held_as = [
            row["document"]
            for row in self._all_known(arrival)
            if row["is_held"] and new.location and holdings.at(row["revision"]).shares_location(new)
        ]
        barred = [each for each in decision.same if self._is_barred(each)]
        stored = self.writer.write(arrival, new, decision, stated, held_as, holds=False)
        if arrival in self._leftovers:
            stored.corrects.clear()
        elif decision.corrects:
            stored.corrects.update(held_as)
        paths = {record.path for each in barred for record in each.stored.hierarchy()}
        if barred:
            closed = changes.keep_private(self._db, stored.document, stored.revision, paths)
            self.writer.touched |= closed
            values = {"title": barred[0].stored.label, "other": barred[0].old.name}
            stored.notes.append(Note(_BARRED, values))
        self.stored[arrival] = stored

    def _is_barred(self, pair: Likeness) -> bool:
        """Whether a unit went with a document that a steward removed, and no other has it."""
        query = """SELECT 1 FROM claims c JOIN revisions r ON r.id = c.revision
            JOIN documents d ON d.id = r.document AND current_revision = r.id
            WHERE path = ? AND NOT removed"""
        return (
            pair.old.document in self._barred
            and top_of(pair.stored).is_unit
            and not self._db.execute(query, (pair.stored.path,)).fetchone()
        )

    def _write_relayed(
        self, arrival: Arrival, new: RevisionRecords, old: RevisionRecords | None
    ) -> None:
        """Another fondsgraph says which record each is, so there is nothing to decide."""
        barred = SourcePaths(self._holdings).last_in(new, self._barred)
        stored = self.writer.write(arrival, new, Decision(corrects=old), {}, [], holds=False)
        self.writer.touched |= changes.keep_private(
            self._db, stored.document, stored.revision, barred
        )
        self.stored[arrival] = stored

    def _settled(self, found: Decision, new: RevisionRecords, named: int | None) -> Decision:
        """The store's own verdict, overruled so that the file corrects the named document only."""
        old = None if named is None else self._holdings.current(named)
        same = [each for each in found.same if self._may_share(each, new, old)]
        refused = [each for each in found.same if not self._may_share(each, new, old)]
        if old:
            same += _by_key(same, new, old)
        paired = {each.stored.path for each in same}
        resembled = [e for e in (*found.resembled, *refused) if e.stored.path not in paired]
        notes = []
        if refused and not old:
            notes.append(Note(_NAMESAKE, {"other": refused[0].old.name}))
        if found.twin and not found.twin.old.is_removed:
            notes.append(Note(_TWIN, {"other": found.twin.old.name}))
        return Decision(corrects=old, same=same, resembled=resembled, notes=notes)

    def _may_share(self, pair: Likeness, new: RevisionRecords, old: RevisionRecords | None) -> bool:
        """Whether the file may take a stored top record, as it does when files are regrouped."""
        if old and pair.stored.path in old.top_by_path:
            return True
        key, is_single = top_of(pair.incoming).key, len(new.listed.tops) == 1
        is_left = pair.old.is_removed or pair.old.document in self._going
        if new.format.linked:
            return is_left or key == top_of(pair.stored).key
        if old and is_single and len(old.listed.tops) == 1:
            return False
        return is_left or not (is_single and len(pair.old.listed.tops) == 1)


def _by_key(same: list[Likeness], new: RevisionRecords, old: RevisionRecords) -> list[Likeness]:
    """Pair the top records that are left by their keys, however little else they share."""
    settled = {record for each in same for record in (each.incoming, each.stored.path)}
    incoming = [new.records[top.at] for top in new.listed.tops]
    stored = [old.by_path[path] for path in old.top_by_path if path not in settled]
    if new.format.linked:  # its matching has weighed the keys already, and they may have shifted
        return []
    if len(incoming) == 1 == len(old.listed.tops):
        return [Likeness(Verdict.SAME, old, was, incoming[0]) for was in stored]
    with_key = {top_of(was).key: was for was in reversed(stored)}
    return [
        Likeness(Verdict.SAME, old, was, record)
        for record in incoming
        if record not in settled and (was := with_key.pop(top_of(record).key, None))
    ]
