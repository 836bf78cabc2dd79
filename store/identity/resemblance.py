"""Carries restrictions between records that may be the same, as nothing opens by a guess."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.privacy import RESEMBLES_WITHHELD, WITHHELD_FIELD
from fondsgraph.store import register, restrictions
from fondsgraph.store.identity.descriptions import CANDIDATES, Description, Holdings
from fondsgraph.store.identity.evidence import Record, alike
from fondsgraph.store.identity.likeness import is_foreign
from fondsgraph.store.identity.lineage import Lineage
from fondsgraph.store.identity.matches import match
from fondsgraph.store.identity.verdicts import Decision
from fondsgraph.store.publication.withholding import Dependencies, stated_in
from fondsgraph.store.restrictions import Restriction


def restrictions_with(
    holdings: Holdings,
    new: Description,
    dependencies: Dependencies,
    decision: Decision,
    lineage: Lineage,
    is_private: bool,
) -> list[Restriction]:
    """What a stored revision restricts at once, and what it must be restricted for itself."""
    db, renaming = holdings.db, new.listed.renaming
    outside = {renaming.get(target, target): target for target in dependencies.targets}
    above = {outside[e.path]: e.reason for e in restrictions.on(db, outside) if not e.field}
    stated = stated_in(new.listed, dependencies, above)
    fields: dict[ResourcePath, set[str]] = {}
    for path, name, _ in dependencies.statements:
        fields.setdefault(path, set()).add(name)

    def its_word(path: ResourcePath, field: str, reason: str) -> Restriction:
        return Restriction(path, field, new.document, True, new.revision, reason)

    found = [its_word(renaming.get(path, path), "", reason) for path, reason in stated.items()]
    close = [*_close_pairs(new, decision, lineage)]
    for old, record in (*close, *((was, record) for record, was in lineage.matches.items())):
        if record.path in stated:
            found.append(its_word(old.path, "", stated[record.path]))
        newly = {predicate for predicate, _ in record.withheld_fields - old.withheld_fields}
        for name in fields.get(record.path, set()) | newly:
            found.append(its_word(old.path, name, WITHHELD_FIELD.text))

    corrected = decision.corrects.document if decision.corrects else None
    withheld = {
        each.path
        for each in restrictions.on(db, {old.path for old, _ in close})
        if not (each.field or (each.stated and each.source == corrected))
    }
    resembling = {record.path: old.path for old, record in close if old.path in withheld}
    if not is_private:
        resembling = _by_content(holdings, new, lineage, stated) | resembling
    return found + [
        Restriction(
            renaming.get(path, path),
            "",
            new.document,
            False,
            new.revision,
            RESEMBLES_WITHHELD.text,
            other,
        )
        for path, other in resembling.items()
        if path not in stated
    ]


def _close_pairs(
    new: Description, decision: Decision, lineage: Lineage
) -> Iterator[tuple[Record, Record]]:
    """Each stored record with an incoming one that might be it, though it is not taken to be."""
    for each in decision.resembled:
        yield each.stored, each.incoming
        if not new.format.linked:
            before, after = each.stored.hierarchy(), each.incoming.hierarchy()
            matches = match(before, after, new.format.identity, {each.incoming: each.stored})
            yield from ((old, record) for record, old in matches.items())
            kept = set(matches.values())
            left = [old for old in before if old not in kept]
            yield from _loosely(left, [r for r in after if r not in matches], matches)
    if lineage.gone:
        added = [record for record in new.records if record not in lineage.matches]
        yield from _loosely(lineage.gone, added, lineage.matches)


def _loosely(
    old: Sequence[Record], new: Sequence[Record], matches: dict[Record, Record]
) -> Iterator[tuple[Record, Record]]:
    """Unmatched records with one title or one text, or with one number under one parent."""
    by_sign: dict[object, list[Record]] = {}
    sign: object
    for record in old:
        for sign in (record.title or record, (record.parent, record.key), *record.texts):
            by_sign.setdefault(sign, []).append(record)
    paired = set[object]()
    for record in new:
        above = matches.get(record.parent) if record.parent else None
        for sign in (record.title, (above, record.key), *record.texts):
            # Each of many namesakes gets a partner, but not every one of the others.
            group = by_sign.get(sign, [])
            yield from ((each, record) for each in (group[:50] if sign in paired else group))
            paired.add(sign)


def _by_content(
    holdings: Holdings, new: Description, lineage: Lineage, stated: Collection[ResourcePath]
) -> dict[ResourcePath, ResourcePath]:
    """The new records that read as restricted ones of other documents do, each with such a one."""
    db, listed = holdings.db, new.listed
    fresh = [
        at
        for at, entry in enumerate(listed.entries)
        if entry.path not in lineage.paths and entry.path not in stated
    ]
    by_clue = restrictions.withheld_with_clue(
        db, {listed.entries[at].clue for at in fresh}, CANDIDATES
    )
    if not by_clue:
        return {}
    own = {*listed.paths, *(record.path for record in lineage.gone)}
    is_known = {clue: holdings.is_public_knowledge(clue) for clue in by_clue}
    hits: dict[tuple[Record, Description, Record], dict[Record, Record]] = {}
    for record in (new.records[at] for at in fresh if listed.entries[at].clue in by_clue):
        if is_known[record.clue] and record.top is None:
            continue
        for path in by_clue[record.clue]:
            row = None if path in own else register.find(db, path)
            old = holdings.at(row["revision"]) if row else None
            is_other = old and (
                old.sha256 != new.sha256 or old.document not in holdings.batch.documents
            )
            if old and is_other and (was := old.by_path.get(ResourcePath(path))):
                hits.setdefault((new.top_above(record), old, old.top_above(was)), {})[record] = was
    sizes = Counter(new.records[at] for at in listed.top_at)
    found: dict[ResourcePath, ResourcePath] = {}
    for (top, old, its_top), pairs in hits.items():
        assert top.top and its_top.top
        one_format = old.format is new.format
        names = top.top.holder_name, its_top.top.holder_name
        foreign = one_format and (
            is_foreign(top.top, its_top.top) or (all(names) and not alike(*names))
        )
        # Another format states the same facts in other terms, so only titles and years can agree.
        exact = {r: was for r, was in pairs.items() if r.facts == was.facts or not one_format}
        lower, shared = sizes[top] - 1, len(pairs) - (top in pairs)
        if lower == 0:
            is_whole = top in exact and not foreign and bool(top.title)
        elif top in pairs or (top.title and top.title == its_top.title):
            is_whole = 2 * shared >= lower and bool(top.title or not foreign)
        else:
            is_whole = not foreign and 2 * len(exact) > lower and bool(top.title)
        if is_whole and top.path not in lineage.paths:
            found[top.path] = pairs[top].path if top in pairs else next(iter(pairs.values())).path
        elif not foreign and (one_format or shared > 1):
            found |= {r.path: was.path for r, was in exact.items() if r is not top and r.title}
    return found
