"""The three-way merge of what two people have made of the same values.

Forms, the grid, an agent's page and tables all turn their values into a `Value`, and merge here.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

Value = str | list["Value"] | dict[Any, "Value"] | None
"""A text, the repeats of a field, a block of fields, or None for what is not there."""

Path = tuple[Hashable, ...]
"""The keys of fields and the indexes of repeats that lead to a value."""

_Partners = dict[int, int]
"""For each item of the base that a side still has, its index there."""


@dataclass(frozen=True, slots=True)
class Conflict:
    """A value that both changed, each in another way. None stands for one that is not there.

    The indexes in its `path` count the repeats of the base. If both reordered a field's repeats,
    the three values are lists.
    """

    path: Path
    base: Value
    mine: Value
    theirs: Value

    @property
    def typed(self) -> Value:
        """My value or, if I removed it, theirs, because removing it again is the lesser work."""
        return self.theirs if self.mine is None else self.mine


Settle = Callable[[Conflict], Value]
"""Gives the value that a conflict ends with: its `mine`, or its `theirs`."""


def merge(base: Value, mine: Value, theirs: Value) -> tuple[Value, list[Conflict]]:
    """The base with the changes of both, and the conflicts, each ended with its `typed` value."""
    conflicts = []

    def note(conflict: Conflict) -> Value:
        conflicts.append(conflict)
        return conflict.typed

    return merge_settling(base, mine, theirs, note), conflicts


def merge_settling(
    base: Value, mine: Value, theirs: Value, settle: Settle, path: Path = ()
) -> Value:
    """The base with the changes of both, where `settle` decides each conflict."""
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    if isinstance(mine, dict) and isinstance(theirs, dict):
        was = base if isinstance(base, dict) else {}
        fields = {
            key: merge_settling(was.get(key), mine.get(key), theirs.get(key), settle, (*path, key))
            for key in mine | theirs
        }
        return {key: value for key, value in fields.items() if value is not None}
    if isinstance(mine, list) and isinstance(theirs, list):
        return _repeats(base if isinstance(base, list) else [], mine, theirs, settle, path)
    return settle(Conflict(path, base, mine, theirs))


def _repeats(
    base: list[Value], mine: list[Value], theirs: list[Value], settle: Settle, path: Path
) -> list[Value]:
    in_mine, in_theirs = _partners(base, mine), _partners(base, theirs)
    kept = {
        at: merge_settling(
            was,
            mine[in_mine[at]] if at in in_mine else None,
            theirs[in_theirs[at]] if at in in_theirs else None,
            settle,
            (*path, at),
        )
        for at, was in enumerate(base)
    }
    shared = [at for at in kept if at in in_mine and at in in_theirs]
    order, their_order = (sorted(shared, key=side.__getitem__) for side in (in_mine, in_theirs))
    if order == shared:
        order = their_order
    elif their_order not in (shared, order):
        order = order if settle(Conflict(path, base, mine, theirs)) == mine else their_order
    result: list[tuple[int | None, Value]] = [(at, kept[at]) for at in order]
    for side, partners in ((theirs, in_theirs), (mine, in_mine)):
        # What both have added is there once.
        own = {at: side[there] for at, there in partners.items()}
        added = [v for at, v in result if at is None or v not in (base[at], own.get(at))]
        origins, place = {there: at for at, there in partners.items()}, 0
        for there, value in enumerate(side):
            at = origins.get(there)
            if at in shared:
                place = [origin for origin, _ in result].index(at) + 1
            elif at is None and value in added:
                added.remove(value)
            elif at is None or kept[at] is not None:
                while side is mine and place < len(result) and result[place][0] not in shared:
                    place += 1  # what they added here came first
                result.insert(place, (at, value if at is None else kept[at]))
                place += 1
    return [value for _, value in result]


def _partners(base: Sequence[Value], side: Sequence[Value]) -> _Partners:
    """Repeats have no keys, so each is known by its content, and failing that by its place.

    An item that is in doubt has no partner. It then counts as removed, so that the other's change
    to it is a conflict, and does not land on another item.
    """
    found: _Partners = {}

    def rest() -> tuple[list[int], list[int]]:
        taken = set(found.values())
        return (
            [at for at in range(len(base)) if at not in found],
            [there for there in range(len(side)) if there not in taken],
        )

    if len(side) >= len(base):
        found |= {at: at for at, was in enumerate(base) if side[at] == was}
    old, new = rest()
    for at in old:
        if (there := next((n for n in new if side[n] == base[at]), None)) is not None:
            found[at] = there
            new.remove(there)
    old, new = rest()
    before, after = {at: _texts(base[at]) for at in old}, {n: _texts(side[n]) for n in new}
    shares = {(at, n): (before[at] & after[n]).total() for at in old for n in new}
    for (at, there), share in shares.items():
        if share and 2 * share >= before[at].total():
            rivals = [shares[at, n] for n in new if n != there]
            rivals += [shares[other, there] for other in old if other != at]
            if share > max(rivals, default=0):
                found[at] = there
    for gap, filling in _gaps(found, *rest()):
        for at, there in zip(gap, filling, strict=False) if len(gap) <= len(filling) else ():
            if shares[at, there] or before[at].total() <= 1:
                found[at] = there
    return found


def _gaps(
    found: _Partners, old: list[int], new: list[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """The items without a partner, in the runs that follow the same item on both sides."""
    origins = {there: at for at, there in found.items()}
    runs: dict[int | None, tuple[list[int], list[int]]] = {}
    for at in old:
        anchor = max((each for each in found if each < at), default=None)
        runs.setdefault(anchor, ([], []))[0].append(at)
    for there in new:
        anchor = origins.get(max((each for each in origins if each < there), default=-1))
        runs.setdefault(anchor, ([], []))[1].append(there)
    yield from runs.values()


def _texts(value: Value, path: Path = ()) -> Counter[tuple[Path, str]]:
    """Each text in a value, with the field that it is in."""
    if isinstance(value, dict):
        return sum((_texts(inner, (*path, key)) for key, inner in value.items()), Counter())
    if isinstance(value, list):
        return sum((_texts(inner, path) for inner in value), Counter())
    return Counter([(path, value)] if value else [])
