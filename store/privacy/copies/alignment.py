"""Pairs the units of a finding aid with those of its copy or its translation.

The two share no format or no language, so only titles, codes, years and order can be compared.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.privacy.counterparts import Pairing

_NAME_LENGTH = 4


@dataclass(slots=True, eq=False)
class Unit:
    """A record, reduced to the fields that every format has. `title` and `code` are folded."""

    path: ResourcePath
    title: str
    code: str
    year: int | None
    source_key: str = ""
    containers: tuple[str, ...] = ()
    parent: "Unit | None" = None
    children: list["Unit"] = field(default_factory=list)

    def below(self) -> list["Unit"]:
        """The unit's descendants, each parent before its children."""
        found = [*self.children]
        for unit in found:
            found += unit.children
        return found

    def has_other_year_than(self, other: "Unit") -> bool:
        """Whether both are dated, and differently."""
        return bool(self.year and other.year) and self.year != other.year


_Key = Callable[[Unit], Hashable]
_Units = Sequence[Unit]
_Pairs = list[tuple[Unit, Unit]]
_Earlier = Mapping[ResourcePath, ResourcePath]

_BY_TITLE: Sequence[_Key] = (
    lambda unit: unit.title and (unit.title, unit.code, unit.year, unit.containers),
    lambda unit: unit.title and (unit.title, unit.code, unit.year),
    lambda unit: unit.title and (unit.title, unit.year),
    lambda unit: unit.title and (unit.title, unit.code),
    lambda unit: unit.title,
)
_BY_FACTS: Sequence[_Key] = (
    lambda unit: unit.code and unit.year and (unit.code, unit.year),
    lambda unit: unit.source_key and unit.year and (unit.source_key, unit.year),
    lambda unit: unit.containers and unit.year and (unit.containers, unit.year),
)
_BY_NUMBER: Sequence[_Key] = (
    lambda unit: unit.code,
    lambda unit: unit.source_key,
    lambda unit: unit.containers,
)


class Alignment:
    """Pairs the descendants of two units that are known to be the same.

    `known` and `guessed` are the pairs from earlier revisions. They survive a change of title or
    number on one side.
    """

    def __init__(self, ours: Unit, theirs: Unit, known: _Earlier, guessed: _Earlier) -> None:
        self._lower = ours.below(), theirs.below()
        self._known, self._guessed = known, guessed
        self._paired = {ours, theirs}
        self.partners = {ours: theirs}
        self.guesses: list[tuple[_Units, _Units]] = []
        titles = [{unit.title for unit in units} for units in self._lower]
        self._is_translation = 2 * len(titles[0] & titles[1]) <= min(map(len, titles))

        self._below([(ours, theirs)], self._by_title)
        self._below(self._by_title(*self._lower), self._by_title)
        self._below([*self.partners.items()], self._by_facts)
        self._below(self._by_facts(*self._lower, is_near=False), self._by_facts)
        self._guess(ours.children, theirs.children)
        self._leave_in_doubt(*self._lower)

    def pairings(self) -> Iterator[Pairing]:
        """The sure pairs and then the guesses, by path."""
        for one, other in self.partners.items():
            yield Pairing((one.path,), (other.path,))
        for ours, theirs in self.guesses:
            yield Pairing(
                (*sorted(u.path for u in ours),), (*sorted(u.path for u in theirs),), True
            )

    def _unpaired(self, units: Iterable[Unit]) -> list[Unit]:
        return [unit for unit in units if unit not in self._paired]

    def _pair(self, pairs: Iterable[tuple[Unit, Unit]]) -> _Pairs:
        made = []
        for one, other in pairs:
            if self._paired.isdisjoint((one, other)):
                self._paired |= {one, other}
                self.partners[one] = other
                made.append((one, other))
        return made

    def _below(
        self,
        pairs: _Pairs,
        among: Callable[[_Units, _Units], _Pairs],
    ) -> None:
        for one, other in pairs:
            pairs += among(one.children, other.children)

    def _groups(self, ours: _Units, theirs: _Units, key: _Key) -> list[tuple[_Units, _Units]]:
        """The unpaired units that share a key, where both sides have any."""
        groups: dict[Hashable, tuple[list[Unit], list[Unit]]] = {}
        for side, units in enumerate((ours, theirs)):
            for unit in self._unpaired(units):
                if value := key(unit):
                    groups.setdefault(value, ([], []))[side].append(unit)
        return [group for group in groups.values() if all(group)]

    def _unique(self, ours: _Units, theirs: _Units, key: _Key) -> Iterator[tuple[Unit, Unit]]:
        groups = self._groups(ours, theirs, key)
        return ((one[0], other[0]) for one, other in groups if len(one) == len(other) == 1)

    def _by_title(self, ours: _Units, theirs: _Units) -> _Pairs:
        made = [pair for key in _BY_TITLE for pair in self._pair(self._unique(ours, theirs, key))]
        return made + self._pair(_as_before(ours, theirs, self._known))

    def _by_facts(self, ours: _Units, theirs: _Units, is_near: bool = True) -> _Pairs:
        """Pair by title, then by a year with a number or container.

        A year or a number alone is enough only among siblings (`is_near`) in a translation.
        """
        made = self._by_title(ours, theirs)
        made += [pair for key in _BY_FACTS for pair in self._pair(self._unique(ours, theirs, key))]
        if self._is_translation and is_near:
            made += self._pair(self._unique(ours, theirs, lambda unit: unit.year))
            for key in _BY_NUMBER:
                numbers = ((key(u), key(self.partners[u])) for u in ours if u in self.partners)
                if not any(one and other and one != other for one, other in numbers):
                    pairs = self._unique(ours, theirs, key)
                    made += self._pair(p for p in pairs if not Unit.has_other_year_than(*p))
        return made

    def _guess(self, ours: _Units, theirs: _Units) -> None:
        """Among siblings, from the top down, pair what is left by names, codes or order."""
        pending = [(ours, theirs)]
        for ours, theirs in pending:
            before = len(self.guesses)
            for one, other in self._by_facts(ours, theirs):
                self._below([(one, other)], self._by_facts)
            earlier = _as_before(self._unpaired(ours), self._unpaired(theirs), self._guessed)
            self._add_guesses(([one], [other]) for one, other in earlier)
            for run, its_run in self._groups(ours, theirs, _BY_TITLE[1]):
                pairs = zip(run, its_run, strict=True) if len(run) == len(its_run) else ()
                self._add_guesses(([a], [b]) for a, b in pairs)
            self._add_guesses(self._groups(ours, theirs, lambda unit: unit.title))
            if self._is_translation:
                self._add_guesses(self._by_names(ours, theirs))
                self._add_guesses(self._by_order(ours, theirs, self.guesses[before:]))
                self._leave_in_doubt(ours, theirs)
            else:
                self._add_guesses(self._by_names(self._unpaired(ours), self._unpaired(theirs)))
                self._add_guesses(self._groups(ours, theirs, lambda unit: unit.code))
                self._add_guesses(self._groups(ours, theirs, lambda unit: unit.year))
            pending += [(u.children, self.partners[u].children) for u in ours if u in self.partners]
            pending += [(_children(one), _children(other)) for one, other in self.guesses[before:]]

    def _add_guesses(self, guesses: Iterable[tuple[_Units, _Units]]) -> None:
        made = [*guesses]
        self.guesses += made
        self._paired.update(unit for sides in made for units in sides for unit in units)

    def _by_names(self, ours: _Units, theirs: _Units) -> Iterator[tuple[_Units, _Units]]:
        """Pair units whose titles share a unique word, as names and numbers survive translation."""
        having: dict[str, tuple[list[Unit], list[Unit]]] = {}
        for side, units in enumerate((ours, theirs)):
            for unit in units:
                for word in dict.fromkeys(unit.title.split()):
                    if len(word) >= _NAME_LENGTH or word.isdigit():
                        having.setdefault(word, ([], []))[side].append(unit)
        pairs = {(a[0], b[0]): None for a, b in having.values() if len(a) == len(b) == 1}
        for one, other in pairs:
            if self.partners.get(one) is not other and not one.has_other_year_than(other):
                yield [one], [other]

    def _by_order(
        self, ours: _Units, theirs: _Units, guesses: Iterable[tuple[_Units, _Units]]
    ) -> Iterator[tuple[_Units, _Units]]:
        """Pair by position the equally long runs of unpaired units that follow the same pair.

        Skipped if both sides are in alphabetical order, which translation does not preserve.
        """
        if len(ours) > 2 and all(_is_alphabetical(units) for units in (ours, theirs)):
            return
        pairs = {u: self.partners[u] for u in ours if u in self.partners}
        pairs |= {one[0]: other[0] for one, other in guesses if len(one) == len(other) == 1}
        runs: dict[Unit | None, tuple[list[Unit], list[Unit]]] = {}
        for side, units in enumerate((ours, theirs)):
            previous = None
            for unit in units:
                if unit in self._paired:
                    previous = pairs.get(unit, unit)
                else:
                    runs.setdefault(previous, ([], []))[side].append(unit)
        for one, other in runs.values():
            if len(one) == len(other) and not any(map(Unit.has_other_year_than, one, other)):
                yield from (([a], [b]) for a, b in zip(one, other, strict=True))

    def _leave_in_doubt(self, ours: _Units, theirs: _Units) -> None:
        """Group the unpaired units of both sides, as far as their titles, codes or years allow."""
        if not self._is_translation:
            self._add_guesses(self._groups(ours, theirs, lambda unit: unit.title))
            return
        ours, theirs = self._unpaired(ours), self._unpaired(theirs)
        undated = [unit for unit in ours if not unit.year], [u for u in theirs if not u.year]
        groups = [
            *self._groups(ours, theirs, lambda unit: unit.year),
            *self._groups(ours, theirs, lambda unit: unit.code),
            (ours, undated[1]),
            (undated[0], [unit for unit in theirs if unit.year]),
        ]
        self._add_guesses(filter(all, groups))


def _as_before(ours: _Units, theirs: _Units, earlier: _Earlier) -> _Pairs:
    by_path = {unit.path: unit for unit in theirs} if earlier else {}
    return [
        (unit, by_path[earlier[unit.path]]) for unit in ours if earlier.get(unit.path) in by_path
    ]


def _children(units: _Units) -> list[Unit]:
    return [child for unit in units for child in unit.children]


def _is_alphabetical(units: _Units) -> bool:
    return all(one.title <= other.title for one, other in pairwise(units))
