"""Matches the records of a correction to their predecessors. In doubt, a record has none.

What is certain goes first: a title with the same facts. The rest is weighed among siblings, from
the top down, and last across the whole hierarchy.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

from fondsgraph.schemas.descriptor import IdentityRules
from fondsgraph.store.identity.evidence import Fact, Record, alike

Matches = dict[Record, Record]
"""The predecessor of each record that has one."""

_Signature = Callable[[Record], Hashable]

# The weight that a pair needs among siblings, and anywhere else. It must also lead all its rivals.
_ENOUGH_BESIDE, _ENOUGH_ANYWHERE = 3, 4
# A fact says which record it is only while at most this share of a document's records has it.
_RARE = 0.1
# More candidates than this for one reason are no lead, and would take quadratic time.
_FEW = 12
_SEVERAL = 3
_SERIAL = re.compile(r".*(?<![0-9A-Za-z])[^\W\d]{0,8}[0-9]{1,6}[^\W\d]?|.{0,3}")


def match(
    old: Sequence[Record],
    new: Sequence[Record],
    rules: IdentityRules,
    given: Mapping[Record, Record] | None = None,
    by_title_only: bool = False,
) -> Matches:
    """The predecessors of the `new` among the `old`, beginning with the `given` ones.

    Both lists have each parent before its children. `by_title_only` leaves out the weighing.
    """
    matcher = _Matcher(old, new, rules)
    for record, predecessor in (given or {}).items():
        matcher.pair(predecessor, record)
    if rules.fixed_keys:
        matcher.match_by_key()
    else:
        matcher.run(by_title_only)
        if not by_title_only and matcher.pair_retitled():
            matcher.run(by_title_only)
    return matcher.matches


def longest_in_order(records: list[Record], places: list[int]) -> list[Record]:
    """The most records whose `places` rise."""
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
    return record.kind, record.title, record.facts, _children(record)


def _children(record: Record) -> frozenset[int]:
    return frozenset(child.clue for child in record.children)


def _kindred(old: Record, new: Record) -> bool:
    """Whether what is below two records leaves no doubt. If not, they must be weighed."""
    titles = {child.title for child in old.children}
    return any(c.title in titles for c in new.children) or not (old.children or new.children)


def _outnumbering(
    old: Sequence[Record], new: Sequence[Record], gaps: Mapping[Record, Record | None]
) -> set[Record]:
    """Lower records with equal facts, one of which has gone. A new title may be any of theirs."""
    before, after = (_grouped(side, lambda r: (gaps.get(r), r.facts)) for side in (old, new))
    groups = (same for place, same in before.items() if len(same) > len(after.get(place, ())) > 0)
    return {record for same in groups for record in same if record.parent and not record.children}


class _Side:
    """The records of one revision, and how many of them share each piece of evidence."""

    def __init__(self, records: Sequence[Record]) -> None:
        self.records = records
        self.most = max(1, int(_RARE * len(records)))
        self.titles = Counter(record.title for record in records)
        self.facts = Counter(fact for record in records for fact in record.facts)
        self.described = Counter(map(_described, records))
        self.all_facts = Counter(record.facts for record in records)
        self.children = Counter(_children(record) for record in records if record.children)


class _Matcher:
    def __init__(self, old: Sequence[Record], new: Sequence[Record], rules: IdentityRules) -> None:
        self._old, self._new, self._rules = _Side(old), _Side(new), rules
        self.matches: Matches = {}
        self._successors: Matches = {}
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

    def match_by_key(self) -> None:
        for old, new in self._families[1:]:
            by_key = _grouped(self._left(old), lambda record: record.key)
            for record in self._left(new):
                if by_key.get(record.key):
                    self.pair(by_key[record.key].pop(0), record)

    def run(self, by_title_only: bool) -> None:
        old, new = self._old.records, self._new.records
        self._pair_unique(old, new, _with_children)
        self._pair_unique(old, new, _described)
        exact = weighed = 0
        while True:
            while exact < len(self._families):
                self._pair_twins(*self._families[exact])
                exact += 1
            self._pair_last(_with_children)
            self._pair_last(_described)
            if exact < len(self._families):
                continue
            if by_title_only:
                for family in self._families[weighed:]:
                    self._pair_unique(*family, lambda record: record.title)
            elif weighed < exact:
                for family in self._families[weighed:]:
                    self._weigh(*family, beside=True)
            else:
                self._weigh(old, new, beside=False)
            if weighed == exact == len(self._families):
                return
            weighed = exact

    def pair_retitled(self) -> bool:
        """Pair those with the same facts between the same neighbours, whatever their titles.

        Any one of them might be another unit in its place. So this is done only in a correction
        that retitles several units, keeps most as they are, and plainly drops none.
        """
        pairs: list[tuple[Record, Record]] = []
        elsewhere = {*map(_described, self._left(self._new.records))}
        for family in self._families:
            if self._left(family[0]):
                gaps = self._gaps(*family)
                before, after = (_grouped(self._left(side), gaps.get) for side in family)
                for gap, old in before.items():
                    new = after.get(gap, [])
                    if sum(_described(record) not in elsewhere for record in old) > len(new):
                        return False
                    if [(r.kind, r.facts) for r in old] == [(r.kind, r.facts) for r in new]:
                        pairs += zip(old, new, strict=True)
        pairs = [both for both in pairs if self._of_children(*both) >= 0 and both[1].title]
        retitled = len(pairs) + sum(r.title != old.title for r, old in self.matches.items())
        if retitled < _SEVERAL or 3 * len(pairs) > len(self.matches):
            return False
        for both in pairs:
            self.pair(*both)
        return bool(pairs)

    def _left(self, records: Iterable[Record]) -> list[Record]:
        taken = self.matches, self._successors
        return [
            r for r in records if r not in taken[0] and r not in taken[1] and r in self._members
        ]

    def _pair_unique(
        self, old: Sequence[Record], new: Sequence[Record], signature: _Signature
    ) -> None:
        """Pair those that are the only ones with their signature, on both sides."""
        before = _grouped(old, signature) if new else {}
        for value, after in _grouped(new, signature).items() if before else ():
            if len(after) == 1 == len(before.get(value, ())):
                both = before[value][0], after[0]
                if len(self._left(both)) == 2 and not self._keys_forbid(*both) and _kindred(*both):
                    self.pair(*both)

    def _pair_last(self, signature: _Signature) -> None:
        """Pair those whose twins are all paired, unless each may have been retitled in place."""
        old, new = self._left(self._old.records), self._left(self._new.records)
        if self._rules.unique_keys:
            before = {(record.key, record.facts): record for record in old}
            in_place = {
                each
                for record in new
                if (was := before.get((record.key, record.facts))) and was.title != record.title
                for each in (was, record)
            }
            twins = _grouped([*old, *new], signature).values()
            unsure = {each for same in twins if in_place.issuperset(same) for each in same}
            old = [record for record in old if record not in unsure]
        self._pair_unique(old, new, signature)

    def _keys_forbid(self, old: Record, new: Record) -> bool:
        """Records without a title are known by their identifiers alone."""
        return not new.title and old.key != new.key

    def _pair_twins(self, old: Sequence[Record], new: Sequence[Record]) -> None:
        """Pair the siblings that read alike. Of several, only place and number can tell which."""
        for signature in (_with_children, _described):
            if not self._left(old) or not self._left(new):
                return
            self._pair_unique(old, new, signature)
        gaps = self._gaps(old, new)
        before, after = (_grouped(self._left(side), gaps.get) for side in (old, new))
        for gap, run in before.items():
            self._pair_in_place(run, after.get(gap, []))
        for signature in (_with_children, _described):
            placed = {r: (gaps[r], signature(r)) for r in self._left([*old, *new])}
            before, after = (_grouped(self._left(side), placed.get) for side in (old, new))
            for place, twins in before.items():
                if signature is _described or len(twins) == len(after.get(place, ())):
                    self._pair_run(twins, after.get(place, []), gaps[twins[0]] in self._shifted)

    def _pair_in_place(self, old: list[Record], new: list[Record]) -> None:
        """Where a run keeps its length and facts, and some get new titles, the rest have stayed."""
        pairs = [*zip(old, new, strict=False)]
        retitled = [(was, record) for was, record in pairs if was.title != record.title]
        if (
            len(old) == len(new)
            and all(was.facts == record.facts for was, record in pairs)
            and retitled
            and not {record.title for _, record in retitled} & {was.title for was in old}
            and all(self._is_missed(was) for was, _ in retitled)
        ):
            for was, record in pairs:
                if _with_children(was) == _with_children(record):
                    self.pair(was, record)

    def _is_missed(self, old: Record) -> bool:
        """Whether fewer records read as it did. If not, it may have moved."""
        return self._new.described[_described(old)] < self._old.described[_described(old)]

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
            # One of them has left or come, and nothing says which.
            self._members.difference_update(old if new else ())
            pairs = []
        for both in pairs:
            if not self._keys_forbid(*both):
                self.pair(*both)

    def _weigh(self, all_old: Sequence[Record], all_new: Sequence[Record], beside: bool) -> None:
        old, new = self._left(all_old), self._left(all_new)
        if not old or not new:
            return
        gaps = self._gaps(all_old, all_new) if beside else {}
        titles = [Counter(record.title for record in side) for side in (all_old, all_new)]
        clues = [Counter(record.clue for record in side) for side in (all_old, all_new)]
        if beside and self._shifted:
            twins = _grouped(old, _with_children)
            old = [record for record in old if len(twins[_with_children(record)]) == 1]
        unsure = _outnumbering(old, new, gaps)
        leads: dict[Hashable, list[Record]] = {}
        for record in old:
            for lead in self._leads(record, gaps):
                leads.setdefault(lead, []).append(record)
        weights: dict[Record, list[tuple[float, Record]]] = {}
        for record in new:
            found = (leads.get(lead, ()) for lead in self._leads(record, gaps))
            candidates = {each for some in found if len(some) <= _FEW for each in some}
            for rival in candidates:
                if rival in unsure and not alike(rival.title, record.title):
                    continue
                if rival.kind == record.kind and not self._keys_forbid(rival, record):
                    is_unique = titles[0][rival.title] == 1 == titles[1][record.title] or (
                        rival.clue == record.clue
                        and clues[0][rival.clue] == 1 == clues[1][rival.clue]
                    )
                    weight = self._weight(rival, record, is_unique, gaps)
                    weights.setdefault(record, []).append((weight, rival))
                    weights.setdefault(rival, []).append((weight, record))
        best = {}
        for record, rivals in weights.items():
            (weight, rival), *others = sorted(rivals, key=lambda pair: -pair[0])
            enough = _ENOUGH_BESIDE if beside else _ENOUGH_ANYWHERE
            if weight >= enough and (not others or weight - others[0][0] >= 1):
                best[record] = rival
        for record in new:
            if record in best and best.get(best[record]) is record:
                self.pair(best[record], record)

    def _gaps(self, old: Sequence[Record], new: Sequence[Record]) -> dict[Record, Record | None]:
        """For each sibling, the old record that it follows among those that kept their order."""
        places = {record: at for at, record in enumerate(old)}
        stayed = [record for record in new if self.matches.get(record) in places]
        stayed = longest_in_order(stayed, [places[self.matches[record]] for record in stayed])
        anchors = {r: self.matches[r] for r in stayed} | {
            self.matches[r]: self.matches[r] for r in stayed
        }
        # Beside a sibling that was renumbered, an equal number is chance.
        before = [None, *(self.matches[record] for record in stayed)]
        renumbered = (at for at, r in enumerate(stayed) if r.key != self.matches[r].key)
        self._shifted = {gap for at in renumbered for gap in before[at : at + 2]}
        gaps: dict[Record, Record | None] = {}
        for side in (old, new):
            anchor = None
            for record in side:
                gaps[record] = anchor = anchors.get(record, anchor)
        return gaps

    def _leads(self, record: Record, gaps: Mapping[Record, Record | None]) -> Iterable[Hashable]:
        """What a record must have in common with another to be weighed against it."""
        yield from (
            ("title", record.title),
            ("clue", record.clue),
            ("key", record.key),
            record.facts,
            _children(record),
        )
        yield from filter(self._is_rare, record.facts)
        yield from (("word", word) for word in set(record.title.split()))
        for child in record.children:
            if child in self.matches or child in self._successors:
                yield self.matches.get(child, child)
        if gaps:
            yield from (("gap", gaps[record]), ("gap", gaps[record], record.title))

    def _is_rare(self, fact: Fact) -> bool:
        return self._old.facts[fact] <= self._old.most and self._new.facts[fact] <= self._new.most

    def _weight(
        self, old: Record, new: Record, is_unique: bool, gaps: Mapping[Record, Record | None]
    ) -> float:
        if old.title == new.title:
            weight = 4 if is_unique else 1.5
        else:
            weight = 2.5 if alike(old.title, new.title) else -1
        return (
            weight
            + self._of_facts(old, new)
            + self._of_children(old, new)
            + self._of_place(old, new, gaps)
        )

    def _of_facts(self, old: Record, new: Record) -> float:
        shared = old.facts & new.facts
        rare = set(filter(self._is_rare, shared & old.own_facts))
        weight = 4.0 * bool(rare & new.texts) + min(len(rare - new.texts), 3) / 2
        if old.facts == new.facts:
            sides = (self._old, self._new)
            telling = new.own_facts and all(s.all_facts[new.facts] <= s.most for s in sides)
            # Among a handful of records, chance alone makes a year or a length the only one.
            is_handful = _RARE * len(self._old.records) < 1
            return weight + ((2 if is_handful else 3) if telling else 0.5)
        if old.texts and new.texts and not shared & new.texts:
            weight -= 2
        others = [record.facts - record.texts for record in (old, new)]
        if all(others) and 2 * len(shared - new.texts) <= min(map(len, others)):
            weight -= 1.5
        elif not rare and all(any(map(self._is_rare, facts)) for facts in others):
            weight -= 0.5  # they agree only in what most records say
        return weight

    def _of_children(self, old: Record, new: Record) -> float:
        if not old.children or not new.children:
            return 0
        places = (self.matches[child].parent for child in new.children if child in self.matches)
        came = sum(parent is old for parent in places)
        weight = 5 if len(old.children) > 1 else 3  # a single child may just have been moved
        if 2 * came > max(len(old.children), len(new.children)):
            return weight
        clues = _children(new)
        is_unique = self._old.children[clues] == 1 == self._new.children[clues]
        if is_unique and clues == _children(old):
            return weight
        return 0 if came or _kindred(old, new) else -1.5

    def _of_place(self, old: Record, new: Record, gaps: Mapping[Record, Record | None]) -> float:
        weight = float(bool(gaps) and gaps[old] is gaps[new])
        if old.key != new.key or (gaps and gaps[new] in self._shifted):
            return weight
        rare = [set(filter(self._is_rare, each.facts)) for each in (old, new)]
        is_contradicted = any(rare) and not rare[0] & rare[1]
        # A unit without an identifier is read under a digest of its title, which has counted.
        is_chance = _SERIAL.fullmatch(new.key) or old.title == new.title
        if (self._rules.unique_keys or not is_chance) and not is_contradicted:
            return weight + 4
        return weight + bool(gaps)
