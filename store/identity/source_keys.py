"""Pairs records by their source system's keys, where those keys prove stable between revisions."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import pairwise

from fondsgraph.store.identity.evidence import NUMBER, Record, titled_alike

Pair = tuple[Record, Record]
"""An old record and a new one."""

_DIGITS = re.compile("[0-9]+")
# A hash or a UUID is random, so an export will not give it to another unit by chance.
_RANDOM = re.compile("(?=[0-9]*[a-f])[0-9a-f]{12}", re.IGNORECASE)
# Up to this share of stable keys may look reassigned, as when two units swap their titles.
_FEW_REASSIGNED = 0.05
_SOME, _NEARLY_ALL = 0.2, 0.8


def unique_pairs(
    old: Sequence[Record], new: Sequence[Record], signature: Callable[[Record], Hashable]
) -> list[Pair]:
    """Pair the records whose signature occurs exactly once on each side. None never matches."""
    if not old or not new:
        return []
    before, after = dict[Hashable, Record | None](), dict[Hashable, Record | None]()
    for side, found in ((old, before), (new, after)):
        for record in side:
            value = signature(record)
            found[value] = None if value in found or value is None else record
    return [(was, now) for value, now in after.items() if now and (was := before.get(value))]


def pairs_by_key(old: Sequence[Record], new: Sequence[Record]) -> Iterator[Pair]:
    """Pair records with equal keys, for each stable kind of key, the commonest kind first."""
    kinds = Counter(kind for record in new for kind in record.source_keys)
    kinds &= Counter(kind for record in old for kind in record.source_keys)
    if not kinds:
        return
    signatures = (lambda r: (r.title, r.dates), lambda r: (r.title, r.facts), shelved)
    witnesses = {both for each in signatures for both in unique_pairs(old, new, each)}
    for kind in sorted(kinds, key=lambda kind: (-kinds[kind], kind != "id", kind)):
        yield from _by_kind(old, new, kind, witnesses)


def shelved(record: Record) -> Hashable:
    """A signature of a record's years and containers, or None if it lacks either."""
    return (record.years, record.containers) if record.containers and record.years else None


def _by_kind(
    old: Sequence[Record], new: Sequence[Record], kind: str, witnesses: set[Pair]
) -> list[Pair]:
    """The pairs by one kind of key, as far as that kind proves stable.

    `witnesses` are the pairs found from the descriptions alone, against which the keys are checked.
    """

    def key(record: Record) -> str | None:
        return record.source_keys.get(kind)

    pairs = [(was, now) for was, now in unique_pairs(old, new, key) if was.kind == now.kind]
    agreeing = [both for both in pairs if both in witnesses or titled_alike(*both)]
    # Most units may have been retitled, but then the rest must nearly all confirm the keys.
    confirming = len(witnesses.intersection(pairs))
    is_confirmed = confirming >= _NEARLY_ALL * len(witnesses) and confirming > _SOME * len(pairs)
    if 2 * len(agreeing) <= len(pairs) and not is_confirmed:
        return []
    if 2 * sum(bool(_RANDOM.search(now.source_keys[kind])) for _, now in pairs) > len(pairs):
        return pairs
    paired = {record for both in pairs for record in both}
    reassigned = sum(
        key(was) != key(now) and (was in paired or now in paired)
        for was, now in witnesses
        if was.title == now.title
    )
    if kind == NUMBER or (_rise(old, kind) and _rise(new, kind)):
        if reassigned:
            return []
        # If a key stayed with a unit whose position changed, the keys are not just a running count.
        places = {child: at for r in (*old, *new) for at, child in enumerate(r.children)}
        has_lasted = any(places.get(was) != places.get(now) for was, now in agreeing)
        in_years = ((was, now) for was, now in pairs if now.years and was.years == now.years)
        return pairs if has_lasted else [*agreeing, *in_years]
    return pairs if reassigned <= _FEW_REASSIGNED * len(pairs) else []


def _rise(records: Sequence[Record], kind: str) -> bool:
    """Whether the keys increase among all siblings, as they do if each export numbers them anew."""
    for parent in records:
        keys = filter(None, (child.source_keys.get(kind) for child in parent.children))
        numbers = ([(len(run), run) for run in _DIGITS.findall(key)] for key in keys)
        if any(one > other for one, other in pairwise(numbers)):
            return False
    return True
