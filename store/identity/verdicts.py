"""Gives an incoming document its verdict: the same as a stored one, different, or doubtful."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import CANDIDATES, Holdings, RevisionRecords
from fondsgraph.store.identity.entities import compare_entities
from fondsgraph.store.identity.hierarchies import compare_hierarchies
from fondsgraph.store.identity.likeness import (
    DROPS,
    Identities,
    Likeness,
    Verdict,
    doubt_about,
    own_tops,
    top_of,
    units_among,
)

_SEVERAL = N_("It could correct “%(title)s” in %(other)s, but just as well another document.")
_PROVIDED = N_("It seems to be “%(title)s” in %(other)s, which belongs to a provider.")
_KEPT_BOTH = N_(
    "%(other)s has the same identifiers for other records (%(keys)s), so both are kept. "
    "If this file corrects it, remove the new document and import the file as its replacement."
)


@dataclass(slots=True)
class Decision:
    """What an incoming document is: a revision of `corrects`, or else a new document.

    `same` are its top records that the store already has. With a `doubt` it is held. `resembled`
    are other stored records that it is close to. `near` is the document that it would have
    corrected, had a doubt or a steward not prevented that. `twin` is a likeness to a document that
    it cannot correct, because only one of the two belongs to a given provider.
    """

    corrects: RevisionRecords | None = None
    same: list[Likeness] = field(default_factory=list)
    doubt: Likeness | None = None
    resembled: list[Likeness] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    takes_in_more: bool = False
    near: RevisionRecords | None = None
    twin: Likeness | None = None

    def as_new(self, everything: bool = False) -> "Decision":
        """This decision, changed so that the file corrects nothing.

        Top records that it only repeats, such as institutions, stay matched unless `everything`.
        """
        own = {each.stored.path for each in self.same}
        corrected = self.doubt.old if self.doubt else self.corrects
        if not everything:
            own &= corrected.top_by_path.keys() if corrected else set()
            units = {e.stored.path for e in self.same if e.stored.top and e.stored.top.is_unit}
            own = (own & units) or own
        return Decision(
            near=corrected,
            same=[each for each in self.same if each.stored.path not in own],
            resembled=self.resembled + [each for each in self.same if each.stored.path in own],
        )


def decide(
    holdings: Holdings,
    new: RevisionRecords,
    replaces: int | None,
    stated: Identities,
) -> Decision:
    """The decision on a document. `replaces` and the `stated` identities come from the user."""
    named = None if replaces is None else holdings.current(replaces)
    compare = compare_entities if new.format.linked else compare_hierarchies
    found = [
        replace(each, verdict=Verdict.RESEMBLES, doubt=None)
        if stated.get(each.incoming.path, True) is None and named and each.old.document == replaces
        else each
        for each in compare(holdings, new, named, stated)
    ]
    decision = Decision(same=_one_to_one(found, new, named))
    settled = {each.incoming for each in decision.same}
    taken = {each.stored.path for each in decision.same}
    rest = [e for e in found if e.incoming not in settled and e.stored.path not in taken]
    decision.resembled = [each for each in rest if each.verdict is not Verdict.DIFFERENT]
    if named:
        decision.corrects = named
        _pair_the_rest(decision, new, named, stated)
        _look_outside(holdings, new, decision)
        return decision
    doubts = (each for each in rest if each.doubt and not (each.old.is_removed or each.old.is_held))
    decision.doubt = next(doubts, None) or _rival(decision.same, found, new)
    _choose_document(holdings, new, decision)
    clashes = [
        each
        for each in rest
        if top_of(each.stored).key == top_of(each.incoming).key
        and not (each.old.is_removed or each.old.is_held or each.old is decision.corrects)
    ]
    if clashes and top_of(clashes[0].stored).key and not decision.doubt:
        others, keys = (e.old.name for e in clashes), (e.incoming.key for e in clashes)
        decision.notes.append(Note(_KEPT_BOTH, {"other": some_of(others), "keys": some_of(keys)}))
    _look_outside(holdings, new, decision)
    if (twin := decision.twin) and twin.old.provider and not (decision.corrects or decision.doubt):
        decision.doubt = replace(twin, doubt=doubt_about(_PROVIDED, twin.old, twin.stored))
    return decision


def _look_outside(holdings: Holdings, new: RevisionRecords, decision: Decision) -> None:
    """Note what the file's new top records resemble across the boundary of a provider."""
    outside, settled = holdings.outside, {each.incoming for each in decision.same}
    if not outside or len(settled) == len(new.listed.tops):
        return
    compare = compare_entities if new.format.linked else compare_hierarchies
    found = [
        each
        for each in compare(outside, new, None, {})
        if each.incoming not in settled and each.verdict is not Verdict.DIFFERENT
    ]
    decision.resembled += found
    own = {old: {*own_tops(holdings, old)} for old in {each.old for each in found}}
    twins = [
        each
        for each in found
        if each.verdict is not Verdict.RESEMBLES
        and each.stored.path in own[each.old]
        and not each.old.is_held
    ]
    decision.twin = min(twins, key=lambda each: each.old.is_removed, default=None)


def _rank(
    each: Likeness, new: RevisionRecords, named: RevisionRecords | None
) -> tuple[object, ...]:
    old = each.old
    return (
        named is not None and each.stored.path in named.top_by_path,
        not old.is_removed,
        each.stored.title == each.incoming.title,
        each.shared,
        each.stored.content == each.incoming.content,
        old.shares_location(new),
        old.has_name_of(new),
    )


def _one_to_one(
    found: list[Likeness], new: RevisionRecords, named: RevisionRecords | None
) -> list[Likeness]:
    """The best pairs with the verdict SAME, using each record at most once."""
    same = (each for each in found if each.verdict is Verdict.SAME and not each.old.is_held)
    chosen, used = [], set[object]()
    for each in sorted(same, key=lambda each: _rank(each, new, named), reverse=True):
        if each.incoming not in used and each.stored.path not in used:
            used |= {each.incoming, each.stored.path}
            chosen.append(each)
    return chosen


def _rival(same: list[Likeness], found: list[Likeness], new: RevisionRecords) -> Likeness | None:
    """A record of another document that fits just as well as a chosen one."""
    chosen, taken = {each.incoming: each for each in same}, {each.stored.path for each in same}
    for each in found:
        best = chosen.get(each.incoming)
        if (
            best
            and each.verdict is Verdict.SAME
            and each.stored.path not in taken
            and each.old.document != best.old.document
            and not (each.old.is_held or each.old.is_removed)
            and _rank(each, new, None) == _rank(best, new, None)
        ):
            note = doubt_about(_SEVERAL, each.old, each.stored)
            return Likeness(Verdict.DOUBTFUL, each.old, each.stored, each.incoming, note)
    return None


def _pair_the_rest(
    decision: Decision, new: RevisionRecords, named: RevisionRecords, stated: Identities
) -> None:
    """Pair the top records of a file and the document it replaces, if each has only one."""
    settled = {record for each in decision.same for record in (each.incoming, each.stored.path)}
    incoming = [new.records[top.at] for top in new.listed.tops]
    incoming = [
        record for record in incoming if record not in settled and stated.get(record.path, True)
    ]
    stored = [path for path in named.top_by_path if path not in settled]
    if len(incoming) == 1 == len(stored) == len(named.listed.tops) and not new.format.linked:
        decision.same.append(Likeness(Verdict.SAME, named, named.by_path[stored[0]], incoming[0]))
    decision.resembled = [e for e in decision.resembled if e.stored.path not in named.top_by_path]


def _choose_document(holdings: Holdings, new: RevisionRecords, decision: Decision) -> None:
    """Set `decision.corrects`: the document from the same path, or with mostly the same tops."""
    same = {each.stored.path: each for each in decision.same}
    describers = dict.fromkeys(each.old.document for each in decision.same)
    beside = holdings.from_place_of(new)
    candidates = [*beside, *map(holdings.current, [*describers][: 4 * CANDIDATES])]
    if not new.listed.tops or any(not old.listed.tops for old in beside):
        empty = (old for old in beside if not old.listed.tops)
        decision.corrects = next(empty, None) if not same else None
    best: tuple[object, ...] = ()
    for old in dict.fromkeys(candidates) if same else ():
        own = own_tops(holdings, old)
        shared = sum(path in same for path in own)
        is_beside, mine = old.shares_location(new), units_among(new.listed.tops)
        takes_in_more = 2 * sum(path in same for path in old.top_by_path) <= len(mine)
        if (
            old.is_held
            or not (shared or (is_beside and same.keys() & old.top_by_path.keys()))
            or (
                old.document in holdings.batch.documents
                and (takes_in_more or old.sha256 == new.sha256)
            )
        ):
            continue
        lacking, total = _dropped(holdings, old, same)
        is_named = is_beside or (old.has_name_of(new) and 2 * lacking <= total)
        is_private = revisions.revision_row(holdings.db, old.revision)["private"]
        rank = (is_beside, not old.is_removed, is_named, shared, not is_private)
        if (is_named or 2 * shared > len(own)) and rank > best:
            best, decision.corrects = rank, old
            decision.takes_in_more = takes_in_more and not is_named
    if (old_one := decision.corrects) and same and not (decision.doubt or old_one.is_removed):
        lacking, total = _dropped(holdings, old_one, same)
        if 2 * lacking > total:
            first = next(each for path, each in same.items() if path in old_one.top_by_path)
            note = doubt_about(DROPS, old_one, first.stored, lacking=lacking, all=total)
            decision.doubt = Likeness(Verdict.DOUBTFUL, old_one, first.stored, first.incoming, note)


def _dropped(
    holdings: Holdings, old: RevisionRecords, kept: Mapping[ResourcePath, object]
) -> tuple[int, int]:
    """How many of a document's units are under top records that the import lacks, and the total."""
    listed, tops = old.listed, units_among(old.listed.tops)
    lacking = {
        top.at
        for top in tops
        if listed.paths[top.at] not in kept
        and not holdings.batch.tops[top.key, listed.entries[top.at].title]
        and (row := register.find(holdings.db, listed.paths[top.at]))
        and row["revision"] == old.revision
    }
    counted = {top.at for top in tops}
    return sum(at in lacking for at in listed.top_at), sum(at in counted for at in listed.top_at)
