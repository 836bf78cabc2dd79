"""Scores the records that the exact passes leave unpaired, mostly retitled ones."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property

from fondsgraph.store.identity.evidence import Fact, Matches, Record, alike
from fondsgraph.store.identity.source_keys import Pair

Gaps = Mapping[Record, Record | None]
"""Maps each sibling to the matched old record before it. Empty if the records are not siblings."""

# The weight that a pair needs among siblings, and anywhere else. It must also lead all its rivals.
_ENOUGH_BESIDE, _ENOUGH_ANYWHERE = 3, 4
# A fact identifies a record only if at most this share of the document's records has it.
_RARE = 0.1
# A lead shared by more candidates than this is ignored: it says little, and would take quadratic
# time.
_FEW = 12


class Scales:
    """Scores pairs of records from two revisions. `matches` are the pairs made so far."""

    def __init__(
        self, old: Sequence[Record], new: Sequence[Record], matches: Matches, unique_keys: bool
    ) -> None:
        self._sides, self._matches, self._unique_keys = (old, new), matches, unique_keys

    def best(
        self,
        old: Sequence[Record],
        new: Sequence[Record],
        unpaired: Collection[Record],
        gaps: Gaps,
        shifted: Collection[Record | None],
    ) -> list[Pair]:
        """The pairs of unpaired records that are clearly each other's best match.

        In the `shifted` gaps records were renumbered, so an equal number counts for nothing there.
        """
        free = set(unpaired)
        counts = [Counter(x for r in side for x in (r.title, r.clue)) for side in (old, new)]
        # If one of several with the same facts has gone, the next may have taken its number.
        before, after = (
            Counter((gaps.get(r), r.facts) for r in side if r in free) for side in (old, new)
        )
        thinned = {place for place, count in before.items() if count > max(after[place], 1)}
        leads: dict[Hashable, list[Record]] = {}
        for record in filter(free.__contains__, old):
            for lead in (*self._leads(record, gaps), *record.children):
                leads.setdefault(lead, []).append(record)
        weights: dict[Record, list[tuple[float, Record]]] = {}
        for now in filter(free.__contains__, new) if leads else ():
            children = filter(None, map(self._matches.get, now.children))
            found = (leads.get(lead, ()) for lead in (*self._leads(now, gaps), *children))
            for was in {each for some in found if len(some) <= _FEW for each in some}:
                if was.kind == now.kind:
                    is_unique = counts[0][was.title] == 1 == counts[1][now.title] or (
                        was.clue == now.clue and counts[0][was.clue] == 1 == counts[1][now.clue]
                    )
                    weight = _of_title(was, now, is_unique) + self._of_facts(was, now)
                    weight += self._of_children(was, now)
                    weight += bool(gaps) and gaps[was] is gaps[now]
                    if was.key == now.key and not (gaps and gaps[now] in shifted):
                        is_thinned = was.parent and (gaps.get(was), was.facts) in thinned
                        if was.title == now.title or not is_thinned:
                            weight += 4 if self._is_named_by_key(was, now) else bool(gaps)
                    weights.setdefault(now, []).append((weight, was))
                    weights.setdefault(was, []).append((weight, now))
        best, enough = {}, _ENOUGH_BESIDE if gaps else _ENOUGH_ANYWHERE
        for record, rivals in weights.items():
            (weight, rival), *others = sorted(rivals, key=lambda pair: -pair[0])
            if weight >= enough and (not others or weight - others[0][0] >= 1):
                best[record] = rival
        return [(best[now], now) for now in new if now in best and best.get(best[now]) is now]

    @cached_property
    def _common(self) -> set[Fact | frozenset[Fact]]:
        """The facts, and the whole sets of facts, that many records of either revision have."""
        common: set[Fact | frozenset[Fact]] = set()
        for side in self._sides:
            counts = Counter[Fact | frozenset[Fact]](record.facts for record in side)
            counts.update(fact for record in side for fact in record.facts)
            common.update(each for each, n in counts.items() if n > max(1, _RARE * len(side)))
        return common

    def _leads(self, record: Record, gaps: Gaps) -> Iterator[Hashable]:
        """What a record must have in common with another to be weighed against it."""
        yield from (("title", record.title), ("key", record.key), record.facts)
        yield from record.facts - self._common
        yield from record.title.split()
        if gaps:
            yield "gap", gaps[record]

    def _of_facts(self, old: Record, new: Record) -> float:
        shared = old.facts & new.facts
        rare = (shared & old.own_facts) - self._common
        weight = 4 * bool(rare & new.texts) + min(len(rare - new.texts), 3) / 2
        if old.facts == new.facts:
            return weight + (3 if new.own_facts and new.facts not in self._common else 0.5)
        fewest = min(len(record.facts - record.texts) for record in (old, new))
        return weight - 1.5 if fewest and 2 * len(shared - new.texts) <= fewest else weight

    def _of_children(self, old: Record, new: Record) -> float:
        before = (self._matches[child] for child in new.children if child in self._matches)
        came = sum(child.parent is old for child in before)
        return 5 if 2 * came > max(len(old.children), len(new.children)) else 0

    def _is_named_by_key(self, old: Record, new: Record) -> bool:
        """Whether the format's identifiers are unique, and the rare facts do not disagree."""
        ours, theirs = old.facts - self._common, new.facts - self._common
        return self._unique_keys and (bool(ours & theirs) or not (ours or theirs))


def _of_title(old: Record, new: Record, is_unique: bool) -> float:
    if old.title == new.title:
        return 4 if is_unique else 1.5
    return 2.5 if alike(old.title, new.title) else -1
