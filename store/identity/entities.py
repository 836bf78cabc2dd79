"""Compares the entities of a linked format, which any file may describe or restate."""

from collections.abc import Iterable
from dataclasses import replace

from fondsgraph.store.identity.descriptions import CANDIDATES, Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Record, titled_alike
from fondsgraph.store.identity.likeness import (
    OTHER_HOLDER,
    OTHER_KEY,
    OTHER_TITLE,
    Identities,
    Likeness,
    Verdict,
    differ,
    doubt_about,
    is_foreign,
    is_fully_stated,
    issuers,
    mostly_contradict,
    own_tops,
    top_of,
    units_among,
)
from fondsgraph.store.identity.matches import match
from fondsgraph.store.identity.source_keys import Pair


def compare_entities(
    holdings: Holdings,
    new: RevisionRecords,
    named: RevisionRecords | None,
    stated: Identities,
) -> list[Likeness]:
    """Compare each entity of a linked-format file with the stored entities that it might be."""
    by_key: dict[RevisionRecords, list[tuple[Record, Record]]] = {}
    for top in new.listed.tops:
        for old, its_top in holdings.described(new, holdings.with_key(new, top)):
            by_key.setdefault(old, []).append((old.records[its_top.at], new.records[top.at]))
    found = [each for old, pairs in by_key.items() for each in _by_identifier(old, new, pairs)]

    units = units_among(new.listed.tops)
    sample = units[:: len(units) // CANDIDATES + 1]
    by_title = holdings.described(new, (r for t in sample for r in holdings.with_title(new, t)))
    by_word = (holdings.latest(path) for path in [*filter(None, stated.values())][:CANDIDATES])
    likely = [*filter(None, by_word), *by_key, *(old for old, _ in by_title)]
    others = (holdings.current(old.document) for old in likely)
    wholes = [named] if named else dict.fromkeys([*holdings.from_place_of(new), *others])
    for old in [*wholes][:CANDIDATES]:
        is_near = old is named or old.shares_location(new)
        if is_near or 2 * len(new.listed.tops) >= len(units_among(old.listed.tops)):
            whole = _as_a_whole(holdings, old, new, stated, old is named)
            if any(each.verdict is Verdict.SAME for each in whole):
                # Within one document identifiers may have shifted, so the full matching overrules
                # the comparison by identifier.
                settled = {each.incoming for each in whole}
                return whole + [
                    replace(each, verdict=Verdict.RESEMBLES, doubt=None)
                    if each.verdict is Verdict.SAME and each.stored.clue != each.incoming.clue
                    else each
                    for each in found
                    if each.stored.path not in old.top_by_path and each.incoming not in settled
                ]
            found += whole
    return found


def _of_another_issuer(pairs: Iterable[Pair]) -> set[Pair]:
    """The pairs with differently named holders, if most of them also contradict each other."""
    renamed = {(was, now) for was, now in pairs if differ(*issuers(top_of(was), top_of(now)))}
    return renamed if mostly_contradict(renamed) else set()


def _by_identifier(
    old: RevisionRecords, new: RevisionRecords, pairs: list[tuple[Record, Record]]
) -> list[Likeness]:
    """Entities with one identifier are the same if their names, or the rest of the file, agree."""
    ours = [pair for pair in pairs if not is_foreign(top_of(pair[0]), top_of(pair[1]))]
    agreeing = {(stored, incoming) for stored, incoming in ours if titled_alike(stored, incoming)}
    units = [pair for pair in ours if top_of(pair[1]).is_unit] or ours
    mostly_agree = len(units) > 1 and 2 * sum(pair in agreeing for pair in units) > len(units)
    has_nothing_else = len({pair[1] for pair in units}) >= len(units_among(new.listed.tops))
    disputed = _of_another_issuer(units)
    found = []
    for stored, incoming in pairs:
        doubt = None
        if is_foreign(top_of(stored), top_of(incoming)):
            verdict = Verdict.DIFFERENT
        elif (stored, incoming) in disputed:
            template = OTHER_HOLDER if (stored, incoming) in agreeing else OTHER_TITLE
            verdict, doubt = Verdict.DOUBTFUL, doubt_about(template, old, stored)
        elif (stored, incoming) in agreeing or (mostly_agree and stored.facts == incoming.facts):
            verdict = Verdict.SAME
        elif has_nothing_else or mostly_agree:
            verdict, doubt = Verdict.DOUBTFUL, doubt_about(OTHER_TITLE, old, stored)
        else:
            verdict = Verdict.RESEMBLES
        found.append(Likeness(verdict, old, stored, incoming, doubt))
    return found


def _as_a_whole(
    holdings: Holdings,
    old: RevisionRecords,
    new: RevisionRecords,
    stated: Identities,
    is_named: bool,
) -> list[Likeness]:
    """Match a file's entities with those of one stored document, if it seems to correct that."""
    if old.is_held or not holdings.is_other_file(old, new):
        return []
    given = {
        r: old.by_path[path] for r in new.records if (path := stated.get(r.path)) in old.by_path
    }
    open_ = [r for r in new.records if r.path not in stated or stated[r.path]]
    by_title_only = is_fully_stated(stated, old.records, new.records)
    matches = match(old.records, open_, new.format.identity, given, by_title_only)
    if given and not is_named:
        # A workbook says that they are the same, but it may have been filled with other holdings.
        pairs = [(was, record) for record, was in given.items() if top_of(record).is_unit]
        if len(pairs) > 1 and not any(titled_alike(was, record) for was, record in pairs):
            doubt = doubt_about(OTHER_TITLE, old, pairs[0][0])
            return [Likeness(Verdict.DOUBTFUL, old, was, record, doubt) for was, record in pairs]
    elif not is_named:
        matches = {r: was for r, was in matches.items() if not is_foreign(top_of(was), top_of(r))}
        own = set(own_tops(holdings, old))
        pairs = [(was, r) for r, was in matches.items() if was.path in own]
        named_alike = [(was, r) for was, r in pairs if titled_alike(was, r)]
        if _of_another_issuer(pairs):
            return []
        is_near = old.shares_location(new)
        if is_near and len(pairs) == len(own) == 1:
            named_alike = [(was, r) for was, r in pairs if was.facts == r.facts] or named_alike
        if not named_alike or (2 * len(named_alike) <= len(own) and not is_near):
            return []
        if 2 * sum(was.key == r.key for was, r in named_alike) < len(named_alike):
            agreeing = sum(was.clue == r.clue or was.facts == r.facts for was, r in named_alike)
            shifted = {r.key for r in new.records} & {was.key for was, _ in named_alike}
            if 2 * agreeing <= len(own):
                return []
            if not (old.has_name_of(new) or shifted):
                doubt = doubt_about(OTHER_KEY, old, named_alike[0][0])
                return [Likeness(Verdict.DOUBTFUL, old, was, r, doubt) for was, r in named_alike]
    return [Likeness(Verdict.SAME, old, was, record, shared=1) for record, was in matches.items()]
