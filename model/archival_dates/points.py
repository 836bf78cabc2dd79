"""One point of a date, such as `3 May`, `late 1950s` or `1200 BCE`, and the time that it covers."""

import re
from calendar import monthrange
from dataclasses import dataclass

from fondsgraph.model.archival_dates.spells import iso_year
from fondsgraph.model.archival_dates.tokens import LAST, Token, kinds_of

_POINT = re.compile(
    r"(?P<marks>[~<>?AB]*L?)(?P<part>n?[HTQ]|[abzS])?(?P<core>[~L]?[nYMIDdXC]*)(?P<after>[?~ABS+=]*)"
)
_FIELDS = {
    "Y": ("year",),
    "M": ("month",),
    "n": ("number",),
    "nn": ("day", "month"),
    "MY": ("month", "year"),
    "YM": ("year", "month"),
    "nY": ("number", "year"),
    "nM": ("day", "month"),
    "Mn": ("month", "day"),
    "nMY": ("day", "month", "year"),
    "nnY": ("day", "month", "year"),
    "MnY": ("month", "day", "year"),
    "YnM": ("year", "day", "month"),
    "YMn": ("year", "month", "day"),
}
_SHARES = {"H": 2, "T": 3, "Q": 4}
_THIRDS = {"a": 1, "b": 2, "z": 3}
# With no era, a smaller number is more often a slip than a year, and a larger one is no year CE.
_PLAUSIBLE = range(500, 2100)
_LONGEST_SHORT_RANGE = 20


class UnreadError(ValueError):
    """The tokens are no date that we know."""


@dataclass(slots=True)
class Point:
    """`number` is a day, month, year or century that only the neighbours can tell apart.

    `length` is the years in a decade or century that starts at `year`. `part` is a share of it, as
    (2, 4) is the second quarter. `doubt` says that the text has another reading.
    """

    marks: str = ""
    year: int | None = None
    month: int | None = None
    day: int | None = None
    number: int | None = None
    digits: int = 0
    length: int = 1
    is_century: bool = False
    part: tuple[int, int] | None = None
    doubt: bool = False
    other_end: int | None = None
    """For `1904-12`, the year that the range would end in."""

    @property
    def is_rough(self) -> bool:
        """Whether its bounds are an estimate."""
        is_vague = self.part is not None and (self.part[1] == 3 or self.length == 1)
        return is_vague or "~" in self.marks or "?" in self.marks

    def bounds(self) -> tuple[str, str]:
        """Its first and last year, month or day."""
        if self.year is None or (self.day is not None and self.month is None):
            raise UnreadError
        first, last = self._years(self.year)
        if self.month is None:
            return iso_year(first), iso_year(last)
        if not 1 <= self.month <= 12 or self.length > 1:
            raise UnreadError
        date = f"{iso_year(first)}-{self.month:02}"
        if self.day is not None:
            if not 1 <= self.day <= monthrange(first, self.month)[1]:
                raise UnreadError
            date += f"-{self.day:02}"
        return date, date

    def _years(self, year: int) -> tuple[int, int]:
        first, last = year, year + self.length - 1
        if "B" in self.marks:
            first, last = 1 - last, 1 - first
        elif not (year in _PLAUSIBLE or self.is_century or "A" in self.marks):
            raise UnreadError
        if not 0 < year < (10_000 if "B" in self.marks else _PLAUSIBLE.stop):
            raise UnreadError
        if self.part and self.length > 1:
            which, of = self.part
            last = first + -(-self.length * which // of) - 1
            first += self.length * (which - 1) // of
        return first, last


def point_of(tokens: list[Token], language: str) -> Point:
    """Read the tokens between two separators."""
    found = _POINT.fullmatch(kinds_of(tokens))
    if not found:
        raise UnreadError
    point = Point(found["marks"] + found["after"] + found["core"].rstrip("nYMIDdXC"))
    if found["part"] == "S":
        point.marks += "S"
    elif found["part"]:
        point.part = _part(tokens[found.start("part") : found.end("part")])
    core = [token for token in tokens[slice(*found.span("core"))] if token.kind not in "~L"]
    kinds = kinds_of(core)
    if kinds in _FIELDS:
        for name, token in zip(_FIELDS[kinds], core, strict=True):
            setattr(point, name, token.value)
        point.digits = len(core[0].text)
        if "M" in kinds and point.month and point.month < 0:
            point.month = -point.month + (language == "cs")
            point.doubt = language not in ("hr", "cs")
    elif kinds == "I":
        _read_figures(point, core[0].text, language)
    elif kinds or not (point.part or "S" in point.marks):
        _read_period(point, core)
    return point


def _part(tokens: list[Token]) -> tuple[int, int]:
    kind = tokens[-1].kind
    if kind in _THIRDS:
        return _THIRDS[kind], 3
    if kinds_of(tokens) == "H":  # "polovina 19. století" is its middle
        return 2, 3
    which = _SHARES[kind] if tokens[0].value == LAST else tokens[0].value
    if not 1 <= which <= _SHARES[kind]:
        raise UnreadError
    return which, _SHARES[kind]


def _read_period(point: Point, core: list[Token]) -> None:
    kinds = kinds_of(core)
    if kinds == "nC":
        point.year, point.length, point.is_century = core[0].value * 100 - 99, 100, True
    elif kinds in ("nnC", "dnC") and core[0].value % 10 == 0:
        point.year, point.length = core[1].value * 100 - 100 + core[0].value, 10
    elif kinds == "D":
        point.year, point.length = core[0].value, 10
    elif kinds == "d":
        point.number, point.digits, point.length = core[0].value, 2, 10
    elif kinds in ("X", "MX", "MnX", "nMX"):  # a day in one of many years says no more than those
        figures = core[-1].text.ljust(4, "?")
        first, last = (int(re.sub(r"\D", digit, figures)) for digit in "09")
        point.year, point.length = first, last - first + 1
        point.marks += "X"
    else:
        raise UnreadError


def _read_figures(point: Point, text: str, language: str) -> None:
    parts = re.findall(r"[0-9]+", text)
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    numbers = list(map(int, parts))
    if len(parts[0]) == 4:
        point.year = numbers[0]
        # Databases fill a day or month that is not known with zeros.
        point.month, point.day = (n or None for n in [*numbers[1:], 0][:2])
        if len(parts) == 2:
            point.other_end = _short_end(numbers[0], numbers[1])
            point.marks += "/" if "/" in text else ""
    elif len(parts) == 2:
        point.number, point.year = numbers
    else:
        point.day, point.month, point.year = numbers
        if numbers[1] > 12:
            point.month, point.day = numbers[:2]
        elif numbers[0] <= 12 and numbers[0] != numbers[1]:
            point.doubt = language in ("", "en")


def _short_end(year: int, figures: int) -> int | None:
    """The year that two figures would end a range in, if anyone would write it so."""
    gap = (figures - year) % 100
    return year + gap if 0 < gap <= _LONGEST_SHORT_RANGE else None
