"""Invented trees of units, as untidy as real finding aids, and corrections of them."""

import random
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal, NamedTuple

Kind = Literal["insert", "renumber", "move", "retitle", "mixed"]

_FORMS = (
    *("Correspondence", "Minutes", "Reports", "Accounts", "Photographs", "Contracts"),
    *("Clippings", "Plans", "Petitions", "Circulars", "Invoices", "Miscellaneous"),
)
_TOPICS = (
    *("the harbour", "the school kitchen", "flood defences", "the annual fair", "pensions"),
    *("street lighting", "the new bridge", "elections", "the library", "war damage", "the choir"),
    *("land purchases", "apprentices", "the water supply", "insurance", "the tramway", "rents"),
    *("the hospital", "fishing rights", "the jubilee", "staff housing", "the gasworks"),
)
_PLACES = (
    *("Aldmere", "Birchwick", "Coldharrow", "Dunmarsh", "Eastwold", "Fenby", "Greyford"),
    *("Highcombe", "Ivelstead", "Kestrelton", "Larkmoor", "Millbeck", "Northolme", "Oxwater"),
)
_UNITS_A_BOX = 12
_ITEM = 3


class Habits(NamedTuple):
    """The shares of a finding aid's units that have a repeated title, dates, a box and a text."""

    repeated: float
    dated: float
    boxed: float
    described: float


# The first four are rounded from published finding aids. The last is that of `arhinet_corpus`.
HABITS = (
    Habits(0.45, 1, 1, 0.1),
    Habits(0, 1, 0, 0.01),
    Habits(0.15, 0.35, 0, 0.03),
    Habits(0.15, 0.4, 0.65, 0.15),
    Habits(0, 1, 0, 0.5),
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """What a format can say. In one that `merges`, siblings with one title are one unit.

    `facts` are the fields of a unit that the file has, beside its title.
    """

    facts: tuple[str, ...] = ("years", "box", "text")
    flat: bool = False
    numbered: bool = True
    merges: bool = False


@dataclass(eq=False, slots=True)
class Unit:
    """One unit. `was` is the same unit before the correction, and no file tells of it."""

    title: str
    depth: int = 0
    number: int = 1
    years: tuple[int, int] | None = None
    box: int | None = None
    text: str = ""
    sheets: int = 1
    entity: int = 0
    children: list["Unit"] = field(default_factory=list)
    was: "Unit | None" = None

    def walk(self) -> Iterator["Unit"]:
        """This unit and all below it, in the order of the file."""
        yield self
        for child in self.children:
            yield from child.walk()

    def successor(self) -> "Unit":
        """A copy of the tree, in which each unit knows its original."""
        return replace(self, was=self, children=[child.successor() for child in self.children])


class Archivist:
    """Describes a fonds, and corrects it. One seed always gives the same trees."""

    def __init__(self, seed: int, layout: Layout) -> None:
        self._rng = random.Random(seed)
        self._habits = HABITS[seed % len(HABITS)]
        self._layout = layout
        self._entities = count(self._rng.randrange(10**6), 7)

    def describe(self, units: int) -> Unit:
        """A fonds of series, files and a few items; or a flat list."""
        rng, top = self._rng, Unit("Exampleton Town Council", years=(1900, 1999))
        parent = top
        for made in range(units - 1):
            if self._layout.flat or not top.children or rng.random() < 0.06:
                parent = top
            elif parent.depth == _ITEM - 1 and rng.random() < 0.7:
                pass
            elif top.children[-1].children and rng.random() < 0.08:
                parent = top.children[-1].children[-1]
            else:
                parent = top.children[-1]
            place = len(parent.children)
            _put(self._new_unit(parent, place, made // _UNITS_A_BOX + 1), parent, place)
        return _with_spanning_years(top)

    def correct(self, old: Unit, kind: Kind, kinds: Collection[Kind]) -> Unit:
        """Change a tenth of the units. A mix shares that among `kinds`, and deletes 1% more."""
        top = old.successor()
        waiting = [*top.walk()][1:]
        self._rng.shuffle(waiting)
        edits = {
            "insert": self._insert,
            "renumber": self._renumber,
            "move": self._move,
            "retitle": self._retitle,
        }
        chosen = [edits[each] for each in (kinds if kind == "mixed" else [kind])]
        units, changed, turn = len(waiting) + 1, 0, 0
        while changed < units // 10 and waiting:
            changed += chosen[turn % len(chosen)](top, waiting.pop())
            turn += 1
        if kind == "mixed":
            for unit in [unit for unit in waiting if not unit.children][: max(units // 100, 1)]:
                _take(unit, parent_of(top, unit))
        return _with_spanning_years(top)

    def _phrase(self) -> str:
        form, topic, place = map(self._rng.choice, (_FORMS, _TOPICS, _PLACES))
        return self._rng.choice(
            (f"{form} on {topic}", f"{form} on {topic}, {place}", f"{place}: {topic}")
        )

    def _fits(self, title: str, parent: Unit, but: Unit | None = None) -> bool:
        taken = (each.title.lower().rstrip(".") for each in parent.children if each is not but)
        return not self._layout.merges or title.lower().rstrip(".") not in taken

    def _new_unit(self, parent: Unit, place: int, box: int | None) -> Unit:
        rng, habits, title = self._rng, self._habits, self._phrase()
        if rng.random() < habits.repeated:
            runs_on = place and rng.random() < 0.5
            title = parent.children[place - 1].title if runs_on else rng.choice(_FORMS)
        while not self._fits(title, parent):
            title = self._phrase()
        unit = Unit(title, parent.depth + 1, sheets=rng.randint(1, 9), entity=next(self._entities))
        if rng.random() < habits.dated:
            first = rng.randint(1900, 1990)
            unit.years = first, first + rng.choice((0, 0, 1, 2, 5, 9))
        if unit.depth > 1 and rng.random() < habits.boxed:
            unit.box = box
        if rng.random() < habits.described:
            unit.text = " ".join(f"{self._phrase()}." for _ in range(rng.randint(1, 3)))
        return unit

    # Each edit gives the number of units that it changed.

    def _insert(self, top: Unit, beside: Unit) -> int:
        parent = parent_of(top, beside)
        place = parent.children.index(beside) + self._rng.randrange(2)
        _put(self._new_unit(parent, place, beside.box), parent, place)
        return 1

    def _renumber(self, top: Unit, unit: Unit) -> int:
        """Give it an unused number where it stands, or swap number and place with a sibling."""
        siblings = parent_of(top, unit).children
        if self._layout.numbered and self._rng.random() < 0.5:
            unit.number = max(each.number for each in siblings) + 1
            return 1
        if len(siblings) == 1:
            return 0
        other = self._rng.choice([each for each in siblings if each is not unit])
        if self._reading(unit) == self._reading(other):
            return 0  # the file would stay as it is, so this is no correction
        here, there = siblings.index(unit), siblings.index(other)
        siblings[here], siblings[there] = other, unit
        unit.number, other.number = other.number, unit.number
        return 2

    def _reading(self, unit: Unit) -> object:
        said = [getattr(unit, name) for name in ("title", *self._layout.facts)]
        return said, [*map(self._reading, unit.children)]

    def _move(self, top: Unit, unit: Unit) -> int:
        """To another parent. What lies directly below the top moves to another place there."""
        parent = parent_of(top, unit)
        homes = [
            each
            for each in top.walk()
            if each.depth == parent.depth
            and (each is top or each is not parent)
            and self._fits(unit.title, each, unit)
        ]
        if not homes:
            return 0
        home = self._rng.choice(homes)
        _take(unit, parent)
        _put(unit, home, self._rng.randint(0, len(home.children)))
        return 1

    def _retitle(self, top: Unit, unit: Unit) -> int:
        """Half get a light touch, and half a title that is drawn afresh."""
        rng, old, parent = self._rng, unit.title, parent_of(top, unit)
        is_light = rng.random() < 0.5
        while unit.title == old or not self._fits(unit.title, parent, unit):
            at = rng.randrange(1, len(old) - 1)
            light = (f"{old}.", f"{old} (copies)", f"Draft {old.lower()}", old[:at] + old[at + 1 :])
            unit.title = " ".join(rng.choice(light).split()) if is_light else self._phrase()
        return 1


def parent_of(top: Unit, unit: Unit) -> Unit:
    """The unit above. The top is its own."""
    return next((each for each in top.walk() if unit in each.children), top)


def _with_spanning_years(top: Unit) -> Unit:
    """Widen the years of each dated unit to those of all below it."""
    for unit in top.walk():
        if unit.years:
            years = [year for each in unit.walk() for year in each.years or ()]
            unit.years = min(years), max(years)
    return top


def _put(unit: Unit, parent: Unit, place: int) -> None:
    """It takes the number after that of the sibling before it, and the later numbers shift."""
    unit.number = parent.children[place - 1].number + 1 if place else 1
    for sibling in parent.children:
        sibling.number += sibling.number >= unit.number
    parent.children.insert(place, unit)


def _take(unit: Unit, parent: Unit) -> None:
    parent.children.remove(unit)
    for sibling in parent.children:
        sibling.number -= sibling.number > unit.number
