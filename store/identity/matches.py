"""Matches the records of a correction to their predecessors. In doubt, a record has none.

The surest passes run first: the given pairs, the source system's keys, and then exact comparisons
of fewer and fewer fields, among siblings from the top down and across the whole hierarchy. The
records that remain are scored by `weights`.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property

from fondsgraph.schemas.descriptor import IdentityRules
from fondsgraph.store.identity.evidence import Matches, Record
from fondsgraph.store.identity.source_keys import Pair, pairs_by_key, shelved, unique_pairs
from fondsgraph.store.identity.weights import Gaps, Scales

_Signature = Callable[[Record], Hashable]

_SEVERAL = 3
# A record that lacks the fields has no signature, so the pass neither pairs nor rejects it.
_FEWER_FIELDS: tuple[_Signature, ...] = (
    lambda r: (r.title, r.dates, r.containers) if r.dates or r.containers else None,
    lambda r: (r.title, r.dates) if r.years else None,
    lambda r: (r.title, r.containers) if r.containers else None,
    lambda r: (r.title, r.clue) if r.years else None,  # the first year alone
)


def match(
    old: Sequence[Record],
    new: Sequence[Record],
    rules: IdentityRules,
    given: Mapping[Record, Record] | None = None,
    by_title_only: bool = False,
) -> Matches:
    """Map the `new` records to their predecessors among the `old`, starting from the `given` pairs.

    Both lists have each parent before its children. `by_title_only` skips the scoring. It is for a
    file that states its records' identities, where a record without one is most likely new.
    """
    matcher = _Matcher(old, new, rules)
    for record, predecessor in (given or {}).items():
        matcher.pair(predecessor, record)
    if rules.fixed_keys:
        matcher.match_by_key()
    else:
        matcher.pair_by_source_keys()
        matcher.run(by_title_only)
        if not by_title_only and matcher.pair_retitled():
            matcher.run(by_title_only)
    return matcher.matches


def longest_in_order(records: list[Record], places: list[int]) -> list[Record]:
    """The longest subsequence of the records whose `places` increase."""
    ends: list[int] = []
    last: list[int] = []
    before: list[int] = []
    for at, place in enumerate(places):
        length = bisect_left(ends, place)
        ends[length : length + 1], last[length : length + 1] = [place], [at]
        before.append(last[length - 1] if length else -1)
    chain, at = [], last[-1] if last else -1
    while at >= 0:
        chain.append(records[at])
        at = before[at]
    return chain[::-1]


def _grouped(records: Iterable[Record], signature: _Signature) -> dict[Hashable, list[Record]]:
    groups: dict[Hashable, list[Record]] = {}
    for record in records:
        groups.setdefault(signature(record), []).append(record)
    return groups


def _described(record: Record) -> Hashable:
    return record.kind, record.title, record.facts


def _with_children(record: Record) -> Hashable:
    return record.kind, record.title, record.facts, frozenset(c.clue for c in record.children)


def _have_other_children(old: Record, new: Record) -> bool:
    """Whether both records have children, and no child's title in common."""
    titles = {child.title for child in old.children}
    return bool(titles and new.children) and titles.isdisjoint(c.title for c in new.children)


def _is_renumbered(old: Record, new: Record) -> bool:
    """Whether the key changed, unless it is a digest that changed with the record's dates."""
    return old.key != new.key and bool(new.number or old.dates == new.dates)


class _Matcher:
    def __init__(self, old: Sequence[Record], new: Sequence[Record], rules: IdentityRules) -> None:
        self._old, self._new, self._rules = old, new, rules
        self.matches: Matches = {}
        self._successors: Matches = {}
        self._scales = Scales(old, new, self.matches, rules.unique_keys)
        self._shifted: set[Record | None] = set()
        members = set(old), set(new)
        roots = (
            [record for record in side if record.parent not in within]
            for side, within in zip((old, new), members, strict=True)
        )
        self._members = members[0] | members[1]
        self._families: list[tuple[list[Record], list[Record]]] = [(next(roots), next(roots))]

    def pair(self, old: Record, new: Record) -> None:
        self.matches[new], self._successors[old] = old, new
        if old.children and new.children:
            self._families.append((old.children, new.children))

    def pair_free(self, pairs: Iterable[Pair]) -> None:
        """Accept each pair whose records are of the same kind and both still unpaired."""
        for old, new in pairs:
            # Records without a title are known by their identifiers alone.
            can_be_one = old.kind == new.kind and (new.title or old.key == new.key)
            if can_be_one and len(self._unpaired((old, new))) == 2:
                self.pair(old, new)

    def pair_by_source_keys(self) -> None:
        for both in pairs_by_key(self._old, self._new):
            if len(self._unpaired(both)) == 2:
                self.pair(*both)

    def match_by_key(self) -> None:
        for old, new in self._families[1:]:
            by_key = _grouped(self._unpaired(old), lambda record: record.key)
            for record in self._unpaired(new):
                if by_key.get(record.key):
                    self.pair(by_key[record.key].pop(0), record)

    def run(self, by_title_only: bool) -> None:
        old, new = self._old, self._new
        for family in self._families:  # the list grows as parents are paired
            self._pair_numbered(*family)
        self._pair_unique(old, new, _described)
        self._pair_unique(
            old, new, lambda record: _with_children(record) if record.children else None
        )
        exact = weighed = 0
        while True:
            while exact < len(self._families):
                self._pair_twins(*self._families[exact])
                exact += 1
            self._pair_last()
            if exact < len(self._families):
                continue
            if by_title_only:
                for family in self._families[weighed:]:
                    self._pair_unique(*family, lambda record: record.title)
            elif weighed < exact:
                for family in self._families[weighed:]:
                    self._pair_changed(*family, beside=True)
            else:
                self._pair_changed(old, new, beside=False)
            if weighed == exact == len(self._families):
                return
            weighed = exact

    def pair_retitled(self) -> bool:
        """Pair records with the same facts between the same neighbours, whatever their titles.

        Any such record could be a different unit in the same place. So this is done only if the
        correction retitles several units, leaves most unchanged, and drops none. Returns whether
        any were paired.
        """
        pairs: list[tuple[Record, Record]] = []
        elsewhere = {*map(_described, self._unpaired(self._new))}
        for family in self._families:
            if self._unpaired(family[0]):
                gaps = self._gaps(*family)
                before, after = (_grouped(self._unpaired(side), gaps.get) for side in family)
                for gap, old in before.items():
                    new = after.get(gap, [])
                    if sum(_described(record) not in elsewhere for record in old) > len(new):
                        return False
                    if [(r.kind, r.facts) for r in old] == [(r.kind, r.facts) for r in new]:
                        pairs += zip(old, new, strict=True)
        pairs = [both for both in pairs if not _have_other_children(*both) and both[1].title]
        retitled = len(pairs) + sum(r.title != old.title for r, old in self.matches.items())
        if retitled < _SEVERAL or 3 * len(pairs) > len(self.matches):
            return False
        self.pair_free(pairs)
        return bool(pairs)

    def _unpaired(self, records: Iterable[Record]) -> list[Record]:
        new, old = self.matches, self._successors
        return [r for r in records if r not in new and r not in old and r in self._members]

    def _pair_unique(
        self, old: Sequence[Record], new: Sequence[Record], signature: _Signature
    ) -> None:
        """Pair the records whose signature occurs exactly once on each side."""
        self.pair_free(
            (was, now)
            for was, now in unique_pairs(old, new, signature)
            if bool(was.children) == bool(now.children) and not _have_other_children(was, now)
        )

    def _pair_numbered(self, old: Sequence[Record], new: Sequence[Record]) -> None:
        """Pair siblings with the same number and title, if no other sibling has that title.

        Records without numbers must have the same position instead.
        """
        places = {record: at for side in (old, new) for at, record in enumerate(side)}
        self.pair_free(
            (was, now)
            for was, now in unique_pairs(old, new, lambda record: (record.kind, record.title))
            if was.number == now.number and (now.number or places[was] == places[now])
        )

    def _pair_last(self) -> None:
        """Pair the last unpaired one of several identical records, unless retitled in place."""
        old, new = self._unpaired(self._old), self._unpaired(self._new)
        in_place = self._retitled_in_place(old, new)
        twins = _grouped([*old, *new], _described).values()
        unsure = {each for same in twins if in_place.issuperset(same) for each in same}
        self._pair_unique([record for record in old if record not in unsure], new, _described)

    def _retitled_in_place(self, old: Sequence[Record], new: Sequence[Record]) -> set[Record]:
        """The records whose identifier and facts the other revision has under another title."""
        before = {(record.key, record.facts): record for record in old if self._rules.unique_keys}
        return {
            each
            for record in new
            if (was := before.get((record.key, record.facts))) and was.title != record.title
            for each in (was, record)
        }

    def _pair_twins(self, old: Sequence[Record], new: Sequence[Record]) -> None:
        """Pair identical siblings. Where there are several, position and number decide."""
        for signature in (_with_children, _described):
            if not self._unpaired(old) or not self._unpaired(new):
                return
            self._pair_unique(old, new, signature)
        gaps = self._gaps(old, new)
        before, after = (_grouped(self._unpaired(side), gaps.get) for side in (old, new))
        for gap, run in before.items():
            self._pair_in_place(run, after.get(gap, []))
        for signature in (_with_children, _described):
            placed = {r: (gaps[r], signature(r)) for r in self._unpaired([*old, *new])}
            before, after = (_grouped(self._unpaired(side), placed.get) for side in (old, new))
            for place, twins in before.items():
                if signature is _described or len(twins) == len(after.get(place, ())):
                    self._pair_run(twins, after.get(place, []), gaps[twins[0]] in self._shifted)

    def _pair_in_place(self, old: list[Record], new: list[Record]) -> None:
        """If a run keeps its length and facts but has new titles, pair the rest by position."""
        pairs = [*zip(old, new, strict=False)]
        retitled = [(was, record) for was, record in pairs if was.title != record.title]
        if (
            len(old) == len(new)
            and all(was.facts == record.facts for was, record in pairs)
            and retitled
            and not {record.title for _, record in retitled} & {was.title for was in old}
            and all(self._missed[_described(was)] for was, _ in retitled)
        ):
            self.pair_free(both for both in pairs if len({*map(_with_children, both)}) == 1)

    @cached_property
    def _missed(self) -> Counter[Hashable]:
        """The descriptions that fewer records have than before, which cannot merely have moved."""
        return Counter(map(_described, self._old)) - Counter(map(_described, self._new))

    def _pair_run(self, old: list[Record], new: list[Record], is_shifted: bool) -> None:
        by_key = _grouped(new, lambda record: record.key)
        has_keys = len(by_key) == len(new) and len({record.key for record in old}) == len(old)
        if (
            has_keys
            and not is_shifted
            and (len(old) != len(new) or by_key.keys() == {r.key for r in old})
        ):
            pairs = [(record, by_key[record.key][0]) for record in old if record.key in by_key]
        elif len(old) == len(new) or (len(old) < len(new) and all(r.key in by_key for r in old)):
            pairs = [*zip(old, new, strict=False)]
        else:
            # An identical record was added or dropped, and nothing shows which, so none is paired.
            self._members.difference_update(old if new else ())
            pairs = []
        self.pair_free(pairs)

    def _pair_changed(self, old: Sequence[Record], new: Sequence[Record], beside: bool) -> None:
        """Pair edited records: among siblings if `beside`, or else across the hierarchy."""
        if not self._unpaired(old) or not self._unpaired(new):
            return
        for signature in _FEWER_FIELDS:
            self.pair_free(unique_pairs(self._unpaired(old), self._unpaired(new), signature))
        # One field could agree by chance, so no other record may have it, not even a paired one.
        if not self._rules.unique_keys:
            self._pair_by_title(old, new)
        self.pair_free(unique_pairs(old, new, shelved))
        if beside:
            self._pair_namesakes(old, new)
        else:
            self._pair_by_own_container(old, new)
        gaps = self._gaps(old, new) if beside else {}
        self._pair_plausible(
            self._scales.best(old, new, self._unpaired([*old, *new]), gaps, self._shifted)
        )

    def _pair_by_title(self, old: Sequence[Record], new: Sequence[Record]) -> None:
        """Leave a pair to the weighing if it may be another unit that was given this title."""
        titles = {record.title for record in new}
        retitled = {r.facts for r in self._unpaired(old) if r.own_facts and r.title not in titles}
        self._pair_plausible(
            (was, now)
            for was, now in unique_pairs(old, new, lambda record: record.title)
            if bool(was.children) == bool(now.children)
            and (was.facts == now.facts or now.facts not in retitled)
        )

    def _pair_plausible(self, pairs: Iterable[Pair]) -> None:
        """A one-word title, such as “Letters”, of other years under another parent is new."""
        self.pair_free(
            (old, new)
            for old, new in pairs
            if not (
                new.parent
                and old.parent is not self.matches.get(new.parent)
                and old.title == new.title
                and " " not in new.title
                and (old.years and new.years and old.years.isdisjoint(new.years))
                and not (
                    old.children or old.texts & new.own_facts or old.containers & new.containers
                )
            )
        )

    def _pair_by_own_container(self, old: Sequence[Record], new: Sequence[Record]) -> None:
        """Pair by years and a container that holds only one unit, such as a tape in any box."""
        uses = Counter[str]()
        for side in (old, new):
            uses |= Counter(container for record in side for container in record.containers)

        def signature(record: Record) -> Hashable:
            own = frozenset(each for each in record.containers if uses[each] == 1)
            return (own, record.years) if own and record.years else None

        self.pair_free(unique_pairs(old, new, signature))

    def _pair_namesakes(self, old: Sequence[Record], new: Sequence[Record]) -> None:
        """Siblings with one title pair in order, if their numbers and neighbours have stayed."""
        gaps = self._gaps(old, new)
        before, after = (
            _grouped(self._unpaired(side), lambda r: (gaps[r], r.title)) for side in (old, new)
        )
        for place, run in before.items():
            numbers = [record.number for record in after.get(place, ())]
            if numbers == [record.number for record in run] and gaps[run[0]] not in self._shifted:
                self.pair_free(zip(run, after[place], strict=True))

    def _gaps(self, old: Sequence[Record], new: Sequence[Record]) -> Gaps:
        """Map each sibling to the nearest matched sibling before it that kept its order.

        The values are old records, or None at the start. Siblings with the same value are in the
        same gap. Also sets `_shifted`, the gaps beside a renumbered sibling.
        """
        places = {record: at for at, record in enumerate(old)}
        stayed = [record for record in new if self.matches.get(record) in places]
        stayed = longest_in_order(stayed, [places[self.matches[record]] for record in stayed])
        anchors = {r: self.matches[r] for r in stayed} | {
            self.matches[r]: self.matches[r] for r in stayed
        }
        # Beside a sibling that was renumbered, an equal number is chance.
        before = [None, *(self.matches[record] for record in stayed)]
        renumbered = (at for at, r in enumerate(stayed) if _is_renumbered(self.matches[r], r))
        self._shifted = {gap for at in renumbered for gap in before[at : at + 2]}
        gaps: dict[Record, Record | None] = {}
        for side in (old, new):
            anchor = None
            for record in side:
                gaps[record] = anchor = anchors.get(record, anchor)
        return gaps
