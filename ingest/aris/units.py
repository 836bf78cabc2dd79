"""A unit of the multi-level description, and what it sums up from its rows and lower units."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from itertools import groupby

from fondsgraph.ingest.aris.plan import title_key
from fondsgraph.ingest.aris.rows import ArisRow
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import UNSAFE_START, Level

BY_PLAN = "+"
"""Starts the origins of a unit that only the plan names."""

_BOXES_LISTED = 20


class Doubt(StrEnum):
    """Why a unit needs a person. `{}` stands for the words in question."""

    NO_FONDS_TITLE = N_("The fonds has no title: give one in the plan.")
    NO_CREATOR = N_("The creator's genitive is missing.")
    NO_GENITIVE = N_("The genitive of “{}” is missing.")
    NO_YEARS = N_("It has no years.")
    ABBREVIATION = N_("“{}” looks like an abbreviation, and the plan does not explain it.")
    CASE = N_("The case that “{}” needs here is not known.")
    CAPITALS = N_("It was in capitals: check the names in it.")
    CUT_SHORT = N_("It seems to be cut short.")
    COMPOUND = N_("It has several parts, so the creator was not added.")
    PREPOSITION = N_("The creator follows a phrase with “{}”: check that it reads right.")
    UNSAFE_START = N_("It began with {}, which a spreadsheet would not take as text.")
    MADE_UP = N_("The table names no such unit: it was made for rows that had no parent.")
    LONG_NUMBER = N_("Its number has more digits than the rule for signatures allows.")


@dataclass(eq=False, slots=True)
class Unit:
    """`name` is its title as ARIS or the plan has it, and `title` the one built from that.

    `rows` are those merged into it; a parent that rows only name has none. `first_row` is the
    first that led to it. `former_keys` are those of the series that the plan put into it.
    `origins` are digests of what it was made from, which no change of the plan alters.
    """

    level: Level
    name: str
    first_row: ArisRow
    rows: list[ArisRow] = field(default_factory=list)
    children: dict[tuple[Level, str], "Unit"] = field(default_factory=dict)
    former_keys: tuple[str, ...] = ()
    origins: tuple[str, ...] = ()
    doubts: tuple[tuple[Doubt, str], ...] = ()
    is_hidden: bool = False
    signature: str = ""
    title: str = ""
    start: int | None = None
    end: int | None = None
    boxes: str = ""
    quantity: Decimal | None = None

    def child(self, level: Level, name: str, row: ArisRow) -> "Unit":
        """The lower unit of this level and title, which is made if it is new."""
        key = (level, title_key(name))
        found = self.children.get(key)
        if found is None:
            found = self.children[key] = Unit(level, name, row)
        elif found.name.isupper():
            found.name = name
        return found

    def doubt(self, doubt: Doubt, words: str = "") -> None:
        """Note something for a person to look at."""
        if (doubt, words) not in self.doubts:
            self.doubts += ((doubt, words),)

    def walk(self) -> Iterator["Unit"]:
        """This unit and all below it, each before its children."""
        yield self
        for child in self.children.values():
            yield from child.walk()

    @property
    def contents(self) -> list[str]:
        """What its rows say of their content, each text once."""
        return list(dict.fromkeys(row.content for row in self.telling_rows if row.content))

    @property
    def telling_rows(self) -> list[ArisRow]:
        """The rows that describe it. A hidden one adds nothing to a unit that is shown."""
        return [row for row in self.rows if self.is_hidden or not row.is_hidden]

    @property
    def planned_number(self) -> int | None:
        """The last number of the signature that a structure table gives it."""
        return next((row.numbers[-1] for row in self.rows if row.numbers), None)

    @property
    def period(self) -> str:
        """Its years as scopeArchiv's Čas nastanka."""
        if self.start:
            return f"{self.start}-{self.end or ''}"
        return f"do {self.end}" if self.end else "b. d."

    @property
    def quantity_text(self) -> str:
        """Its quantity with a decimal point and no needless zeros."""
        return "" if self.quantity is None else f"{self.quantity.normalize():f}"


def find_hidden(unit: Unit) -> None:
    """A unit is hidden if all its rows are or, where it has none, all that is below it."""
    for child in unit.children.values():
        find_hidden(child)
    parts = unit.rows or unit.children.values()
    unit.is_hidden = bool(parts) and all(part.is_hidden for part in parts)


def sum_up(unit: Unit, count_boxes: bool) -> set[str]:
    """Give a unit and all below it their years, boxes and quantity. Returns its boxes."""
    rows = unit.telling_rows
    boxes = {box for row in rows for box in row.boxes}
    parts: list[ArisRow | Unit] = [*rows]
    for child in unit.children.values():
        below = sum_up(child, count_boxes)
        if unit.is_hidden or not child.is_hidden:
            boxes |= below
            parts.append(child)
    starts = [part.start for part in parts if part.start]
    ends = [part.end for part in parts if part.end]
    unit.start = min(starts + ends) if starts else None
    unit.end = max(starts + ends) if ends else None
    unit.boxes = _listed(boxes)
    if count_boxes:
        unit.quantity = Decimal(len(boxes)) if boxes else None
    else:
        # A quantity that ARIS gives for the unit itself covers what is below it.
        own = [row.quantity for row in rows if row.quantity is not None]
        given = own or [part.quantity for part in parts if part.quantity is not None]
        unit.quantity = sum(given, Decimal()) if given else None
    return boxes


def _listed(boxes: set[str]) -> str:
    numbered = {box for box in boxes if box.isascii() and box.isdigit() and len(box) < 19}
    numbers = sorted(map(int, numbered))
    parts = list(map(str, numbers))
    if len(numbers) > _BOXES_LISTED:
        runs = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
        spans = ([number for _, number in run] for _, run in runs)
        parts = [f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    text = ", ".join(parts + sorted(boxes - numbered))
    return f"TE {text}" if UNSAFE_START.match(text) else text
