"""Extends restrictions to records that may be the same, so that a failed match exposes nothing."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.descriptor import IdentityRules
from fondsgraph.schemas.privacy import RESEMBLES_WITHHELD, WITHHELD_FIELD
from fondsgraph.store.catalogue.dependencies import Dependencies
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import CANDIDATES, Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Matches, Record, alike
from fondsgraph.store.identity.likeness import is_foreign, top_of
from fondsgraph.store.identity.lineage import Lineage, is_unmistakable
from fondsgraph.store.identity.matches import match
from fondsgraph.store.identity.verdicts import Decision
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.privacy.restrictions import Restriction
from fondsgraph.store.privacy.withholding import stated_in

_NAMESAKES = 50


def restrictions_with(
    holdings: Holdings,
    new: RevisionRecords,
    dependencies: Dependencies,
    decision: Decision,
    lineage: Lineage,
    is_private: bool,
) -> list[Restriction]:
    """The restrictions to impose when a revision is stored.

    Its marks apply to its own records and to stored records that may be the same. Its records are
    also restricted where they resemble withheld ones.
    """
    db, renaming = holdings.db, new.listed.renaming
    outside = {renaming.get(target, target): target for target in dependencies.targets}
    above = {outside[e.path]: e.reason for e in restrictions.on(db, outside) if not e.field}
    stated = stated_in(new.listed, dependencies, above)
    fields: dict[ResourcePath, set[str]] = {}
    for path, name, _ in dependencies.statements:
        fields.setdefault(path, set()).add(name)

    def stated_restriction(path: ResourcePath, field: str, reason: str) -> Restriction:
        return Restriction(path, field, new.document, True, new.revision, reason)

    found = [
        stated_restriction(renaming.get(path, path), "", reason) for path, reason in stated.items()
    ]
    close = [*_close_pairs(new, decision, lineage), *_only_copies(holdings, new, lineage, stated)]
    for old, record in (*close, *((was, record) for record, was in lineage.matches.items())):
        if record.path in stated:
            found.append(stated_restriction(old.path, "", stated[record.path]))
        newly = {predicate for predicate, _ in record.withheld_fields - old.withheld_fields}
        for name in fields.get(record.path, set()) | newly:
            found.append(stated_restriction(old.path, name, WITHHELD_FIELD.code))

    if holdings.provider and holdings.outside and found:
        # A provider's file closes nothing of anyone else's.
        owners = register.providers_of(db, {each.path for each in found})
        found = [each for each in found if owners.get(each.path) == holdings.provider]

    close += (
        (was.parent, record.parent)
        for record, was in lineage.returned.items()
        if was.parent and record.parent and record.parent.path not in lineage.paths
    )
    corrected = decision.corrects.document if decision.corrects else None
    imposed = _reaching(holdings, {old.path for old, _ in close})
    withheld = {each.path for each in imposed if not (each.stated and each.source == corrected)}
    # A marked record needs no second restriction from another file. It does need a steward's, or a
    # correction that removes the mark would open it.
    private = {each.path for each in imposed if not each.stated}
    resembling = {
        record.path: old.path
        for old, record in close
        if old.path in (private if record.path in stated else withheld)
    }
    if not is_private:
        resembling = _by_content(holdings, new, lineage, stated) | resembling
    return found + [
        Restriction(
            renaming.get(path, path),
            "",
            new.document,
            False,
            new.revision,
            RESEMBLES_WITHHELD.code,
            other,
        )
        for path, other in resembling.items()
        if path not in stated or other in private
    ]


def _reaching(holdings: Holdings, paths: Iterable[ResourcePath]) -> list[Restriction]:
    """The restrictions on these whole records that may pass to an incoming document."""
    return [
        each
        for each in restrictions.on(holdings.db, paths)
        if not each.field
        and (not holdings.outside or restrictions.reaches(holdings.db, each, holdings.provider))
    ]


def _close_pairs(
    new: RevisionRecords, decision: Decision, lineage: Lineage
) -> Iterator[tuple[Record, Record]]:
    """Pairs of a stored and an incoming record that were not matched, but might be the same."""
    for each in decision.resembled:
        yield each.stored, each.incoming
        if not new.format.linked:
            before, after = each.stored.hierarchy(), each.incoming.hierarchy()
            yield from _possible_pairs(
                before, after, new.format.identity, {each.incoming: each.stored}
            )
    if decision.near and new.format.linked:
        yield from _possible_pairs(decision.near.records, new.records, new.format.identity, {})
    if lineage.gone:
        added = [record for record in new.records if record not in lineage.matches]
        yield from _loose_pairs(lineage.gone, added, lineage.matches)


def _possible_pairs(
    old: Sequence[Record], new: Sequence[Record], rules: IdentityRules, given: Matches
) -> Iterator[tuple[Record, Record]]:
    matches = match(old, new, rules, given)
    yield from ((was, record) for record, was in matches.items())
    kept = set(matches.values())
    left = [record for record in old if record not in kept]
    yield from _loose_pairs(left, [record for record in new if record not in matches], matches)


def _only_copies(
    holdings: Holdings, new: RevisionRecords, lineage: Lineage, marked: Collection[ResourcePath]
) -> Iterator[tuple[Record, Record]]:
    """Pair each new withheld record with its only identical record in another document."""
    for at, entry in enumerate(new.listed.entries if marked else ()):
        if entry.path in marked and entry.path not in lineage.paths:
            others = set(register.with_clue(holdings.db, entry.clue, 3)) - {new.listed.paths[at]}
            path = others.pop() if len(others) == 1 else None
            old = holdings.latest(path) if path else None
            if path and old and old.document != new.document and old.format is new.format:
                was = old.by_path.get(path)
                if was and is_unmistakable(old, was, new, new.records[at]):
                    yield was, new.records[at]


def _loose_pairs(
    old: Sequence[Record], new: Sequence[Record], matches: Matches
) -> Iterator[tuple[Record, Record]]:
    """Pair records with a title, text or child in common, or siblings with one number or facts."""

    def signs(record: Record, parent: Record | None, children: Iterable[Record]) -> list[object]:
        among_siblings = ((parent, record.key), (parent, record.facts)) if record.title else ()
        return [record.title or record.key, *among_siblings, *record.texts, *children]

    by_sign: dict[object, list[Record]] = {}
    for record in old:
        for sign in signs(record, record.parent, record.children):
            by_sign.setdefault(sign, []).append(record)
    paired = set[object]()
    for record in new:
        parent = matches.get(record.parent) if record.parent else None
        for sign in signs(record, parent, (matches[c] for c in record.children if c in matches)):
            # Every record gets a partner, but pairing all with all would take quadratic time.
            group = by_sign.get(sign, [])
            yield from (
                (each, record) for each in (group[:_NAMESAKES] if sign in paired else group)
            )
            paired.add(sign)


def _by_content(
    holdings: Holdings, new: RevisionRecords, lineage: Lineage, stated: Collection[ResourcePath]
) -> dict[ResourcePath, ResourcePath]:
    """Map each new record to a restricted record of another document with the same content."""
    hits = _with_restricted_clues(holdings, new, lineage, stated)
    sizes = Counter(new.listed.top_at) if hits else Counter[int]()
    by_document = Counter[RevisionRecords]()
    for (_, old, _), pairs in hits.items():
        by_document[old] += len(pairs)
    found: dict[ResourcePath, ResourcePath] = {}
    for (top, old, its_top), pairs in hits.items():
        ours, theirs, one_format = top_of(top), top_of(its_top), old.format is new.format
        names = ours.holder_name, theirs.holder_name
        foreign = one_format and (is_foreign(ours, theirs) or (all(names) and not alike(*names)))
        # Another format states the same facts in other terms, so only titles and years can agree.
        exact = {
            r: was
            for r, was in pairs.items()
            if r.facts == was.facts or not one_format or _is_corrected_copy(holdings, was, r)
        }
        lower, shared = sizes[ours.at] - 1, len(pairs) - (top in pairs)
        if lower == 0:
            is_whole = top in exact and not foreign
        elif top.title and (top in pairs or top.title == its_top.title):
            is_whole = 2 * shared >= lower
        else:
            is_whole = not foreign and 2 * len(exact) > lower
        if is_whole and top.path not in lineage.paths:
            found[top.path] = pairs.get(top, its_top).path
        elif not foreign and (one_format or by_document[old] > 1 or its_top in pairs.values()):
            found |= {
                r.path: was.path for r, was in exact.items() if r is not top or not one_format
            }
    return found


def _is_corrected_copy(holdings: Holdings, was: Record, record: Record) -> bool:
    """Whether `record` may correct the dated `was`: one field differs, or `was` is dropped."""
    if not any(fact[0] == v.START_YEAR for fact in was.facts):
        return False
    row = register.find(holdings.db, was.path)
    return len({fact[0] for fact in was.facts ^ record.facts}) == 1 or bool(row and row["dropped"])


def _with_restricted_clues(
    holdings: Holdings, new: RevisionRecords, lineage: Lineage, stated: Collection[ResourcePath]
) -> dict[tuple[Record, RevisionRecords, Record], dict[Record, Record]]:
    """New records with the title and year of restricted ones, by the top record of each side."""
    db, listed = holdings.db, new.listed
    # A returning record may have been described and restricted elsewhere while it was gone.
    known = lineage.paths.keys() - {record.path for record in lineage.returned}
    fresh = {
        at: entry.clue
        for at, entry in enumerate(listed.entries)
        if entry.path not in known and entry.path not in stated
    }
    by_clue = restrictions.withheld_with_clue(db, set(fresh.values()), CANDIDATES)
    if by_clue and holdings.outside:
        reaching = {each.path for each in _reaching(holdings, chain(*by_clue.values()))}
        by_clue = {clue: [p for p in paths if p in reaching] for clue, paths in by_clue.items()}
    own = {*listed.paths, *(record.path for record in lineage.gone)} if by_clue else set()
    is_known = {clue: holdings.is_public_knowledge(clue) for clue in by_clue}
    hits: dict[tuple[Record, RevisionRecords, Record], dict[Record, Record]] = {}
    for at, clue in fresh.items():
        if clue not in by_clue or (is_known[clue] and listed.top_at[at] != at):
            continue
        for path in by_clue[clue]:
            old = None if path in own else holdings.latest(path)
            if old and holdings.is_other_file(old, new) and (was := old.by_path.get(path)):
                record = new.records[at]
                hits.setdefault((new.top_above(record), old, old.top_above(was)), {})[record] = was
    return hits
