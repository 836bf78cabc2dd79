"""A spell of time with what is known of its bounds, and the years that several of them cover."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

_YEAR = re.compile(r"-?[0-9]{4}")
_EDTF = re.compile(r"(?:(?:-?[0-9]{4}(?:-[0-9]{2})*~?|\.\.)?(?:/|$)){1,2}")
FAR = 10_000
"""An open end reaches this year, and an open start its negative."""


class Bound(Enum):
    """What is known of a start or an end. An open or unknown one has no date."""

    EXACT = "exact"
    APPROXIMATE = "approximate"
    OPEN = "open"
    UNKNOWN = "unknown"

    # Spells are the keys of caches, and Enum's own hash is a slow call.
    __hash__ = object.__hash__


class Spell(NamedTuple):
    """Its bounds are years, months or days of ISO 8601, where the year 1 BCE is 0000."""

    start: str
    end: str
    start_is: Bound = Bound.EXACT
    end_is: Bound = Bound.EXACT

    @classmethod
    def from_edtf(cls, text: str) -> "Spell":
        """The spell whose `edtf` this is."""
        first, slash, last = text.partition("/")
        (start, start_is), (end, end_is) = _bound(first), _bound(last if slash else first)
        return cls(start, end, start_is, end_is)

    @property
    def edtf(self) -> str:
        """In the Extended Date/Time Format of ISO 8601-2, such as `1945~/..`."""
        first, last = _edtf(self.start, self.start_is), _edtf(self.end, self.end_is)
        return first if first == last else f"{first}/{last}"

    @property
    def start_year(self) -> int | None:
        """The first year, if there is one."""
        return year_of(self.start)

    @property
    def end_year(self) -> int | None:
        """The last year, if there is one."""
        return year_of(self.end)

    @property
    def is_exact(self) -> bool:
        """Whether both bounds are."""
        return self.start_is is self.end_is is Bound.EXACT

    @property
    def reach(self) -> tuple[int, int]:
        """The first and last year that it is found by. An unknown bound adds none."""
        known = [year for year in (self.start_year, self.end_year) if year is not None]
        return (
            -FAR if self.start_is is Bound.OPEN else min(known),
            FAR if self.end_is is Bound.OPEN else max(known),
        )


def iso_year(year: int) -> str:
    """A year with four digits, and a sign if it is negative."""
    return f"{year:05}" if year < 0 else f"{year:04}"


@lru_cache(maxsize=4096)
def year_of(iso_date: str) -> int | None:
    """The year that an ISO date starts with."""
    found = _YEAR.match(iso_date)
    return int(found[0]) if found else None


def extent_of(spells: Sequence[Spell]) -> Spell:
    """From the start of the earliest to the end of the latest."""
    if len(spells) == 1:
        return spells[0]
    first = min(spells, key=lambda spell: (spell.reach[0], spell.start))
    last = max(spells, key=lambda spell: (spell.reach[1], spell.end or "~"))
    return Spell(first.start, last.end, first.start_is, last.end_is)


def in_years(spells: Iterable[Spell]) -> list[Spell]:
    """The spells by whole years and in order, with those joined that meet."""
    joined: list[Spell] = []
    for spell in sorted(spells, key=lambda spell: spell.reach):
        start, end = (_YEAR.match(date) for date in (spell.start, spell.end))
        years = spell._replace(start=start[0] if start else "", end=end[0] if end else "")
        if joined and years.reach[0] <= joined[-1].reach[1] + 1:
            whole = extent_of([joined[-1], years])
            # Two open spells would leave no year at all.
            if whole.start or whole.end:
                joined[-1] = whole
                continue
        joined.append(years)
    return joined


def _edtf(date: str, bound: Bound) -> str:
    return ".." if bound is Bound.OPEN else f"{date}~" if bound is Bound.APPROXIMATE else date


def _bound(edtf: str) -> tuple[str, Bound]:
    if edtf in ("", ".."):
        return "", Bound.OPEN if edtf else Bound.UNKNOWN
    return edtf.rstrip("~"), Bound.APPROXIMATE if edtf[-1] == "~" else Bound.EXACT


def spells_in(edtf: str) -> list[Spell]:
    """The spells in a list with spaces between them, in order. What is none is passed over."""
    spells = (Spell.from_edtf(each) for each in edtf.split() if _EDTF.fullmatch(each))
    return in_years(spell for spell in spells if spell.start or spell.end)
