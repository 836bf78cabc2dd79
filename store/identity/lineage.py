"""Gives each record of a revision its path in the register: its predecessor's, or a new one."""

from collections import Counter
from dataclasses import dataclass, field

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.store.catalogue import relayed
from fondsgraph.store.catalogue.revisions import Renaming
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Matches, Record
from fondsgraph.store.identity.likeness import Identities, is_foreign, is_fully_stated
from fondsgraph.store.identity.matches import match
from fondsgraph.store.identity.rearrangement import merged_into, moved
from fondsgraph.store.identity.verdicts import Decision


@dataclass(slots=True)
class Lineage:
    """Where the records of a revision come from.

    `matches` maps each record to its predecessor. `gone` are the earlier records with no match, and
    `successors` names what each was merged into, if anything. `returned` maps records to dropped
    ones that they bring back. `paths` has the register path of every record that already has one.
    """

    matches: Matches = field(default_factory=dict)
    gone: list[Record] = field(default_factory=list)
    paths: Renaming = field(default_factory=dict)
    returned: Matches = field(default_factory=dict)
    successors: dict[ResourcePath, ResourcePath | None] = field(default_factory=dict)

    def counts(self, new: RevisionRecords) -> dict[str, int]:
        """How many records are added, changed, moved and gone. A moved one is not also changed."""
        shifted = moved(self.matches, new.records) if self.matches else set()
        changed = (r for r, old in self.matches.items() if r.content != old.content)
        return {
            "added": len(new.listed.entries) - len(self.matches),
            "changed": sum(record not in shifted for record in changed),
            "moved": len(shifted),
            "gone": len(self.gone),
        }


def trace(
    holdings: Holdings,
    new: RevisionRecords,
    decision: Decision,
    stated: Identities,
) -> Lineage:
    """Match a document's records with the stored records that the decision points to."""
    lineage = Lineage()
    if old := _predecessors(holdings, new, decision):
        by_path = {record.path: record for record in old}
        given = {r: by_path[p] for r in new.records if (p := stated.get(r.path)) in by_path}
        taken = {record.path for record in given.values()}
        for each in decision.same:
            if each.incoming not in given and each.stored.path not in taken:
                given[each.incoming] = by_path[each.stored.path]
        open_ = [r for r in new.records if r in given or stated.get(r.path, r.path)]
        if new.format.linked and decision.corrects is None:
            lineage.matches = given
        elif (found := _found_already(decision, old, new)) and not stated:
            lineage.matches = found
        else:
            by_title_only = is_fully_stated(stated, old, new.records)
            lineage.matches = match(old, open_, new.format.identity, given, by_title_only)
        kept = set(lineage.matches.values())
        lineage.gone = [record for record in old if record not in kept]
        lineage.paths = {record.path: was.path for record, was in lineage.matches.items()}
    _bring_back(holdings, new, decision, stated, lineage)
    return lineage


def _found_already(decision: Decision, old: list[Record], new: RevisionRecords) -> Matches | None:
    """The matches found while deciding, which can be reused if each side is one hierarchy."""
    if len(decision.same) == 1 == len(new.listed.tops):
        (only,) = decision.same
        return only.matches if len(only.stored.hierarchy()) == len(old) else None
    return None


def _predecessors(holdings: Holdings, new: RevisionRecords, decision: Decision) -> list[Record]:
    """The stored hierarchies that the file repeats, and the rest of the corrected document."""
    tops = {each.stored.path: each.stored for each in decision.same}
    if corrected := decision.corrects:
        for path in corrected.top_by_path:
            row = register.find(holdings.db, path)
            if row and row["revision"] == corrected.revision:
                tops.setdefault(path, corrected.by_path[path])
    if new.format.linked:
        return [*tops.values()]
    found = [record for top in tops.values() for record in top.hierarchy()]
    # Leave out the records that have since moved to another top record.
    revisions = {each.old.revision for each in decision.same} | {corrected and corrected.revision}
    latest = register.latest_revisions(holdings.db, (record.path for record in found))
    return [*{r.path: r for r in found if r.top or latest[r.path] in revisions}.values()]


def _bring_back(
    holdings: Holdings,
    new: RevisionRecords,
    decision: Decision,
    stated: Identities,
    lineage: Lineage,
) -> None:
    """A record that was dropped, and returns as it was, gets its IRI again."""
    used = set(lineage.paths.values())
    for path, word in stated.items():
        if not word or word in used or path in lineage.paths:
            continue
        row = register.find(holdings.db, word)
        if row and row["dropped"] and row["format"] == new.format.name:
            lineage.paths[path] = word
            used.add(word)
    rows = [row for row in holdings.dropped(new) if row["path"] not in used and row["key"] is None]
    if not rows:
        return
    corrected = decision.corrects.document if decision.corrects else None
    returning: dict[object, list[Record]] = {}
    for record in new.records:
        if record.path not in lineage.paths and stated.get(record.path, record.path):
            returning.setdefault((record.clue, record.facts), []).append(record)
    found: dict[Record, list[Record]] = {}
    for row in rows:
        old = holdings.at(row["revision"])
        was = old.by_path.get(row["path"])
        for record in returning.get((was.clue, was.facts), ()) if was else ():
            assert was is not None
            top = lineage.paths.get(new.top_above(record).path)
            is_home = old.document == corrected or top == old.top_above(was).path
            if is_home or is_unmistakable(old, was, new, record):
                found.setdefault(record, []).append(was)
    claims = Counter(was.path for candidates in found.values() for was in candidates)
    for record in filter(found.__contains__, new.records):
        candidates = found[record]
        if len(candidates) > 1 or claims[candidates[0].path] > 1:
            above = record.parent and lineage.paths.get(record.parent.path)
            beside = (was for was in candidates if was.parent and was.parent.path == above)
            candidates = [was for was in beside if was.key == record.key]
        if len(candidates) == 1 and candidates[0].path not in used:
            lineage.returned[record] = candidates[0]
            lineage.paths[record.path] = candidates[0].path
            used.add(candidates[0].path)


def is_unmistakable(
    old: RevisionRecords, was: Record, new: RevisionRecords, record: Record
) -> bool:
    """Whether records of two documents share enough facts to be one record, not just namesakes."""
    tops = old.top_above(was).top, new.top_above(record).top
    return (
        bool(was.title and was.own_facts)
        and was.facts == record.facts
        and not (tops[0] and tops[1] and is_foreign(tops[0], tops[1]))
    )


def find_successors(holdings: Holdings, new: RevisionRecords, lineage: Lineage) -> None:
    """Work out what each gone record was merged into. The revision must have its renaming."""
    successors = {was: record for record, was in lineage.matches.items()}
    renaming = new.listed.renaming
    for gone in lineage.gone:
        if taker := merged_into(gone, lineage.matches, successors):
            lineage.successors[gone.path] = renaming.get(taker.path, taker.path)
        else:
            lineage.successors[gone.path] = _copy_elsewhere(holdings, gone)


def _copy_elsewhere(holdings: Holdings, gone: Record) -> ResourcePath | None:
    """The record that `gone` became, if another document added it before this one dropped it."""
    paths = register.with_clue(holdings.db, gone.clue, 3)
    if len(paths) != 2 or paths[0] != gone.path:
        return None
    old, later = map(holdings.latest, paths)
    if not old or not later or later.revision < old.revision:
        return None
    copy = later.by_path.get(paths[1])
    if (
        not copy
        or later.is_held
        or later.format is not old.format
        or later.document == old.document
        or later.provider != old.provider
    ):
        return None
    return copy.path if is_unmistakable(old, gone, later, copy) else None


class NewPaths:
    """Mints paths that no record has had, within one import."""

    def __init__(self, holdings: Holdings) -> None:
        self._holdings = holdings
        self._namesakes: dict[str, int] = {}

    def renaming(self, new: RevisionRecords, known: Renaming) -> Renaming:
        """Map each path as read to its register path where they differ, given the `known` ones.

        A new lower record gets its parent's register path, followed by its own number.
        """
        db, entries, paths = self._holdings.db, new.listed.entries, list[ResourcePath]()
        used = {*register.shown_by(db, (entry.path for entry in entries)), *known.values()}
        used |= relayed.reserved(db, (entry.path for entry in entries))
        if not used:
            return {}
        for entry in entries:
            path = known.get(entry.path)
            if path is None:
                path = entry.path
                if entry.parent >= 0 and not new.format.linked:
                    path = ResourcePath(f"{paths[entry.parent]}/{path.rpartition('/')[2]}")
                if path in used or (path != entry.path and self._is_taken(path)):
                    path = self._namesake(path, used)
                used.add(path)
            paths.append(path)
        return {e.path: path for e, path in zip(entries, paths, strict=True) if e.path != path}

    def _namesake(self, path: ResourcePath, used: set[ResourcePath]) -> ResourcePath:
        minter = self._holdings.minter
        stem = iris.stem(minter.at(path))
        while path in used or self._is_taken(path):
            number = self._namesakes[stem] = self._namesakes.get(stem, 1) + 1
            path = minter.path_of(iris.namesake(stem, number))
        return path

    def _is_taken(self, path: ResourcePath) -> bool:
        db = self._holdings.db
        return bool(register.find(db, path) or relayed.reserved(db, [path]))
