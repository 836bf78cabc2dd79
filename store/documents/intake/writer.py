"""Writes one incoming document into the catalogue and the register, once it has its verdict."""

from dataclasses import replace
from functools import partial

from fondsgraph.model.findings import Severity, count
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import agent_of
from fondsgraph.schemas.privacy import PRIVATE
from fondsgraph.store.catalogue import events, relayed, revisions
from fondsgraph.store.catalogue.compression import pack_json, unpack_json
from fondsgraph.store.catalogue.database import now
from fondsgraph.store.catalogue.dependencies import Dependencies, dependencies_of
from fondsgraph.store.catalogue.revisions import Renaming
from fondsgraph.store.documents import changes
from fondsgraph.store.documents.intake.arrivals import Arrival, Arrivals
from fondsgraph.store.documents.intake.preparation import Prepared
from fondsgraph.store.documents.intake.results import ImportOptions, Stored
from fondsgraph.store.identity import register, shared_units
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.likeness import Identities, top_of
from fondsgraph.store.identity.lineage import Lineage, NewPaths, find_successors, trace
from fondsgraph.store.identity.register import HELD
from fondsgraph.store.identity.source_paths import SourcePaths
from fondsgraph.store.identity.verdicts import Decision
from fondsgraph.store.privacy import counterparts, restrictions, withholding
from fondsgraph.store.privacy.copies.finder import Copies
from fondsgraph.store.privacy.resemblance import restrictions_with
from fondsgraph.store.privacy.restrictions import Restriction
from fondsgraph.store.publication.publisher import Publisher

_OVERLAP = N_("It describes records that %(other)s does too. The later description is shown.")
_RETITLED = N_("It is taken for %(titles)s, under another title or other identifiers.")
_RESEMBLES = N_(
    "It is not public in full, as it resembles what is withheld in %(other)s: %(titles)s. "
    "Publish it by name if it is something else."
)
_STILL_WITHHELD = N_(
    "What %(other)s keeps from the public stays withheld here too: %(titles)s. "
    "Publish this document by name to open it."
)
_WITHHOLDS = N_("What it withholds is withheld in %(other)s too, from now on.")


class RevisionWriter:
    """Writes the revisions of one attempt at an import.

    `touched` collects the documents whose public form may have changed. `moved_on` lists, by clue,
    the records that one file dropped after an earlier file of the import had added them as new.
    """

    def __init__(self, holdings: Holdings, arrivals: Arrivals, options: ImportOptions) -> None:
        self._db = holdings.db
        self._holdings = holdings
        self._arrivals = arrivals
        self._options = options
        self._new_paths = NewPaths(holdings)
        self._copies = Copies(holdings)
        self._names: dict[str, int] = {}
        self._written: dict[int, Arrival] = {}
        self.touched: set[int] = set()
        self.moved_on: dict[int, list[ResourcePath]] = {}

    def offer_projections(self, publisher: Publisher) -> None:
        """Give the publisher the public forms that the worker processes prepared."""
        for revision, arrival in self._written.items():
            load = partial(self._arrivals.projection, arrival)
            publisher.offer(revision, arrival.document.fingerprint, load)
            publisher.offer_agents(revision, arrival.document.agents)

    def write(
        self,
        arrival: Arrival,
        new: RevisionRecords,
        decision: Decision,
        stated: Identities,
        held_as: list[int],
        holds: bool,
    ) -> Stored:
        """Store a document. It replaces the held documents in `held_as`, and is held if `holds`."""
        db, prepared = self._db, arrival.document
        by_source: Renaming | None = None
        if holds:
            lineage = Lineage()
        elif prepared.servers:
            linked = self._arrivals.content(arrival).linked
            lineage, by_source = SourcePaths(self._holdings).trace(new, decision, linked)
            decision = Decision(corrects=decision.corrects, notes=decision.notes)
        else:
            lineage = trace(self._holdings, new, decision, stated)
        corrected = decision.corrects
        new.document = corrected.document if corrected else next(iter(held_as), 0)
        new.document = new.document or self._new_document(prepared)
        new.revision = self._add_revision(new.document, arrival)
        was_private = sum(self._end_hold(held, new.document) for held in held_as) > 0
        renaming = self._renaming(arrival, new, lineage, holds, by_source)
        new.listed = replace(new.listed, renaming=renaming)
        db.execute(
            "UPDATE contents SET renaming = ? WHERE revision = ?",
            (pack_json(renaming), new.revision),
        )
        find_successors(self._holdings, new, lineage)
        restated = self._restated(new, decision)
        register.enter(db, new.revision, new.listed, restated)
        register.drop(db, lineage.successors)
        self._note_moves(lineage)
        if prepared.servers:
            withholding.release(db, new.revision)  # its source has waited for what it lacks

        stored = Stored(
            arrival.file.name,
            "held" if holds else "replaced" if corrected else "added",
            new.document,
            new.revision,
            prepared.findings,
            prepared.not_carried,
            notes=[*decision.notes],
            numbered=partial(self._arrivals.numbered_agents, arrival),
            gone={record.path: record.label for record in lineage.gone},
        )
        if not holds:
            stored.units = lineage.counts(new)
            stored.copies = self._copies.pair(new, prepared.codes)
        self._note_overlaps(stored, new, decision, restated)
        self._restrict(stored, arrival, new, decision, lineage, restated, was_private)
        return stored

    def _new_document(self, prepared: Prepared) -> int:
        """Create a document under an unused name. Names are IRIs, so none is ever reused."""
        while True:
            number = self._names[prepared.name] = self._names.get(prepared.name, 0) + 1
            name = prepared.name if number == 1 else f"{prepared.name}-{number}"
            query = "INSERT OR IGNORE INTO documents (name, format) VALUES (?, ?)"
            if (cursor := self._db.execute(query, (name, prepared.format))).rowcount:
                return cursor.lastrowid or 0

    def _add_revision(self, document: int, arrival: Arrival) -> int:
        db, options, file, new = self._db, self._options, arrival.file, arrival.document
        query = "SELECT count(*) + 1 FROM revisions WHERE document = ?"
        (number,) = db.execute(query, (document,)).fetchone()
        if not db.execute("SELECT 1 FROM originals WHERE sha256 = ?", (file.sha256,)).fetchone():
            original = self._arrivals.original(arrival)
            db.execute("INSERT INTO originals VALUES (?, ?)", (file.sha256, original))
        revision = db.execute(
            "INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(document, number, now(), options.actor, file.name, file.location, file.sha256),
                *(arrival.part, options.encoding, self._holdings.minter.base, new.title),
                *(new.units, new.triples, count(new.findings, Severity.VIOLATION)),
                count(new.findings, Severity.WARNING),
            ),
        ).lastrowid
        assert revision is not None
        parts = self._arrivals.content(arrival)
        db.execute(
            "INSERT INTO contents VALUES (?, ?, ?, ?, ?, ?, NULL)",
            (
                *(revision, parts.findings, parts.dependencies),
                *(parts.outline, parts.turtle, parts.records),
            ),
        )
        if new.servers:
            relayed.add(db, revision, parts.xml)
        revisions.count_findings(db, revision, new.findings, new.examples)
        query = "UPDATE documents SET current_revision = ?, removed = 0, provider = ? WHERE id = ?"
        db.execute(query, (revision, self._holdings.provider, document))
        if options.restores is None:
            events.record(db, "import", document, options.actor, file.name)
        else:
            events.record(db, "restore", document, options.actor, str(options.restores))
        self._written[revision] = arrival
        self.touched.add(document)
        return revision

    def _end_hold(self, held: int, successor: int) -> bool:
        """Delete a held document's placeholder records.

        Returns whether it was imported as private.
        """
        db = self._db
        db.execute("UPDATE documents SET private = 0 WHERE id = ?", (held,))
        own = [each for each in restrictions.brought_by(db, held) if each.path.startswith(HELD)]
        restrictions.lift(db, own)
        query = "DELETE FROM records WHERE shown_by = ? AND path GLOB ?"
        db.execute(query, (held, f"{HELD}*"))
        revisions.put_hold(db, held, None)
        if held != successor:
            name = revisions.document_info(db, successor).name
            changes.remove(db, held, self._options.actor, name)
        return any(each.reason == PRIVATE.code for each in own)

    def _renaming(
        self,
        arrival: Arrival,
        new: RevisionRecords,
        lineage: Lineage,
        holds: bool,
        by_source: Renaming | None,
    ) -> Renaming:
        if holds:
            prefix = f"{HELD}{new.revision}/"
            renaming = {e.path: ResourcePath(prefix + e.path) for e in new.listed.entries}
        elif by_source is not None:
            renaming = by_source | shared_units.renaming_for(self._db, new.revision)
        else:
            renaming = self._new_paths.renaming(new, lineage.paths)
            # The agent of an authority record is named after the record, and follows it.
            agents = set(dependencies_of(self._db, new.revision).agents) if renaming else set()
            renaming |= {
                agent: agent_of(path)
                for read, path in renaming.items()
                if (agent := agent_of(read)) in agents
            }
            renaming |= shared_units.renaming_for(self._db, new.revision)
        name = revisions.revision_row(self._db, new.revision)["name"]
        if name != arrival.document.name:
            read = ResourcePath(f"document/{arrival.document.name}")
            renaming[read] = ResourcePath(f"document/{name}")
        return renaming

    def _restated(self, new: RevisionRecords, decision: Decision) -> set[ResourcePath]:
        """The institutions and other non-units that the file repeats from a public document."""
        if not any(top.is_unit for top in new.listed.tops):
            return set()
        is_private = self._options.publishing == "private"
        repeated = [
            each.stored.path
            for each in decision.same
            if each.stored.top
            and not each.stored.top.is_unit
            and (is_private or each.stored.content == each.incoming.content)
        ]
        query = "SELECT public_revision FROM documents WHERE id = ?"
        return {
            path
            for path, other in register.shown_by(self._db, repeated).items()
            if other and other != new.document and self._db.execute(query, (other,)).fetchone()[0]
        }

    def _note_moves(self, lineage: Lineage) -> None:
        """Note the records that moved to an earlier file of this import.

        A retry keeps their IRIs.
        """
        for gone in lineage.gone:
            successor = lineage.successors[gone.path]
            row = register.find(self._db, successor) if successor else None
            if row and row["clue"] == gone.clue and row["revision"] in self._written:
                self.moved_on.setdefault(gone.clue, []).append(gone.path)

    def _note_overlaps(
        self, stored: Stored, new: RevisionRecords, decision: Decision, restated: set[ResourcePath]
    ) -> None:
        kin = {each.old: None for each in decision.same if each.stored.path not in restated}
        corrected = decision.corrects
        stored.predecessors = [old.revision for old in dict.fromkeys([corrected, *kin]) if old]
        others = [old for old in kin if old.document != new.document and not old.is_removed]
        retitled = [
            each.stored.label
            for each in (() if new.format.linked else decision.same)
            if each.stored.label != each.incoming.label
            or top_of(each.stored).key != top_of(each.incoming).key
        ]
        if retitled:
            stored.notes.append(Note(_RETITLED, {"titles": some_of(retitled, quoted=True)}))
        if others:
            stored.notes.append(Note(_OVERLAP, {"other": some_of(old.name for old in others)}))
        if corrected and not decision.takes_in_more:
            stored.corrects = {new.document}
        elif (
            not corrected
            and len(kin) == 1
            and len(decision.same) == len(new.listed.tops)
            and not (documents := {old.document for old in kin}) & self._holdings.batch.documents
        ):
            stored.corrects = documents  # an excerpt of one document corrects what it repeats

    def _restrict(
        self,
        stored: Stored,
        arrival: Arrival,
        new: RevisionRecords,
        decision: Decision,
        lineage: Lineage,
        restated: set[ResourcePath],
        was_private: bool,
    ) -> None:
        db, listed = self._db, new.listed
        is_asked = was_private or self._options.publishing == "private"
        is_private = is_asked or revisions.revision_row(db, new.revision)["private"]
        dependencies = Dependencies(**unpack_json(self._arrivals.content(arrival).dependencies))
        found = restrictions_with(self._holdings, new, dependencies, decision, lineage, is_private)
        found = self._unpaired(new, found)
        self.touched |= restrictions.impose(db, found)
        own = set(listed.paths) - restated
        if is_private:
            private = own if is_asked else own - set(lineage.paths.values())
            self.touched |= changes.keep_private(db, new.document, new.revision, private)
        imposed = [each for each in restrictions.on(db, own) if not each.field]
        self._pass_down(new, imposed)

        labels = {listed.paths[top.at]: top.label for top in listed.tops}
        kept = {each.path for each in imposed if not each.stated}
        if is_private or (labels and kept >= labels.keys() - restated):
            changes.make_private(db, new.document, self._options.actor)
        elsewhere = {each.path for each in found if each.stated} - own
        if others := register.showing(db, elsewhere) - {new.document}:
            stored.notes.append(Note(_WITHHOLDS, {"other": self._names_of(others)}))
        marked = {each.path for each in imposed if each.revision == new.revision and each.stated}
        inherited = [
            each
            for each in imposed
            if each.path not in marked
            and (
                each.source != new.document or each.resembles or not (is_private or stored.corrects)
            )
            and not (each.stated and each.source in stored.corrects)
        ]
        for template, rows in () if is_asked else self._by_cause(inherited, new).items():
            paths = {each.path for each in rows}
            titles = [
                r.label for r, path in zip(new.records, listed.paths, strict=True) if path in paths
            ]
            sources = register.showing(db, filter(None, (each.resembles for each in rows)))
            sources = sources or {each.source for each in rows}
            values = {"other": self._names_of(sources), "titles": some_of(titles, quoted=True)}
            stored.notes.append(Note(template, values))

    def _unpaired(self, new: RevisionRecords, found: list[Restriction]) -> list[Restriction]:
        """Drop the restrictions that only a resemblance put on records paired as copies.

        A copy inherits its original's restrictions instead, and so opens when the original does.
        """
        if not found or not counterparts.has_copies(self._db):
            return found
        own = {*new.listed.paths}
        paired = counterparts.Family(self._db, own).paths
        return [
            each
            for each in found
            if each.path not in paired
            or (each.resembles not in paired if each.resembles else each.path in own or each.field)
        ]

    def _by_cause(
        self, rows: list[Restriction], new: RevisionRecords
    ) -> dict[str, list[Restriction]]:
        found: dict[str, list[Restriction]] = {}
        for each in rows:
            is_fresh = each.resembles and each.revision == new.revision
            found.setdefault(_RESEMBLES if is_fresh else _STILL_WITHHELD, []).append(each)
        return found

    def _pass_down(self, new: RevisionRecords, imposed: list[Restriction]) -> None:
        """Copy a private record's restriction to its descendants, so they stay private if moved."""
        if new.format.linked:
            return
        paths, found = new.listed.paths, {each.path: each for each in imposed if not each.stated}
        below = []
        for entry, path in zip(new.listed.entries, paths, strict=True) if found else ():
            if path not in found and entry.parent >= 0 and paths[entry.parent] in found:
                found[path] = found[paths[entry.parent]]._replace(path=path)
                below.append(found[path])
        self.touched |= restrictions.impose(self._db, below)

    def _names_of(self, documents: set[int]) -> str:
        return some_of(revisions.document_info(self._db, each).name for each in sorted(documents))
