"""Reads a list of dates and ranges, in which one may leave out what its neighbour says."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fondsgraph.model.archival_dates.kinds import Kind, foremost, kind_in
from fondsgraph.model.archival_dates.phrasing import in_one_form
from fondsgraph.model.archival_dates.points import Point, UnreadError, point_of
from fondsgraph.model.archival_dates.spells import Bound, Spell, year_of
from fondsgraph.model.archival_dates.tokens import Token, kinds_of, tokens_in

UNREAD = "unread"
AMBIGUOUS = "ambiguous"
BACKWARDS = "backwards"

_PLAIN = re.compile(r"(1[0-9]{3}|20[0-9]{2})(?:[-–](1[0-9]{3}|20[0-9]{2}))?")
_LONGEST_TEXT = 2000
_LONGEST_TURN = 50
# Below this, a year beside words that we do not know may be of the Islamic or Persian calendar.
_FIRST_SURE_YEAR = 1500
_REMARKING = frozenset("#EGNR")
_ITEM = re.compile(r"[^,&|K]+")
# Words that are no date, and that hold nothing which could change the date beside them.
_REMARK = re.compile(r"(?=.*[#EGN])[^nYIDdXMC<>+=BA~?%]+")
# In brackets, a remark may have a count, as in (2 copies).
_ASIDE = re.compile(r"\((?=[^()]*#)[^()YIDdXMC<>+=BA~?N%]+\)")


class Reading(NamedTuple):
    """The spells that a text names. With a `problem`, they are only what is beyond doubt in it.

    `is_loose` says that it names a decade, a century or undated records, to which archives give
    different years. `kind` is what the spells are dates of, and `has_remarks` says that the text
    has words beside them, as in `(musical, 1951)`.
    """

    spells: tuple[Spell, ...] = ()
    problem: str = ""
    is_loose: bool = False
    kind: Kind = Kind.MADE
    has_remarks: bool = False
    is_of_other_calendar: bool = False

    @property
    def single(self) -> str:
        """The one exact year, month or day that the text is, or an empty string."""
        if self.problem or self.is_loose or self.has_remarks or len(self.spells) != 1:
            return ""
        (spell,) = self.spells
        return spell.start if spell.edtf == spell.start else ""


@dataclass(slots=True)
class _Item:
    """A date or a range. A bound with no date stands in the place of its point."""

    ends: list[Point | Bound] = field(default_factory=list)
    kind: Kind = Kind.MADE
    problem: str = ""

    @property
    def points(self) -> list[Point]:
        return [end for end in self.ends if isinstance(end, Point)]


@lru_cache(maxsize=32_768)
def read_dates(text: str, language: str = "") -> Reading:
    """Read a text. The two-letter code of its language settles `listopad` and `3/5/1905`."""
    if (plain := _PLAIN.fullmatch(text)) and plain[1] <= (plain[2] or plain[1]):
        return Reading((Spell(plain[1], plain[2] or plain[1]),))
    kinds = kinds_of(tokens := tokens_in(text[:_LONGEST_TEXT]))
    if len(text) > _LONGEST_TEXT or "!" in kinds:
        return Reading(problem=UNREAD, is_of_other_calendar="!" in kinds)
    if has_remarks := not _REMARKING.isdisjoint(kinds):
        tokens = _without_asides(tokens)
    tokens, year_first = in_one_form(tokens, text, language)
    items = _items(tokens, language)
    _complete(items, year_first)
    kind, spells = foremost([(item.kind, spell) for item in items if (spell := _spell(item))])
    is_loose = "U" in kinds or any(p.length > 1 for i in items for p in i.points)
    problem = next((item.problem for item in items if item.problem), "")
    if not items and re.search(r"\w", text):
        problem = UNREAD
    if has_remarks and any(0 < (s.start_year or 0) < _FIRST_SURE_YEAR for s in spells):
        problem = problem or UNREAD
    return Reading(tuple(dict.fromkeys(spells)), problem, is_loose, kind, has_remarks)


def _without_asides(tokens: list[Token]) -> list[Token]:
    """Less any "see also" with all after it, and any brackets with no date in them."""
    kinds = kinds_of(tokens).partition("R")[0]
    asides = {at for found in _ASIDE.finditer(kinds) for at in range(*found.span())}
    return [token for at, token in enumerate(tokens[: len(kinds)]) if at not in asides]


def _items(tokens: list[Token], language: str) -> list[_Item]:
    """Words before a date say what it is of, up to a semicolon or a closing bracket."""
    kinds = kinds_of(tokens)
    items: list[_Item] = []
    kind, is_remarked, has_plain_date = Kind.MADE, False, False
    for found in _ITEM.finditer(kinds):
        start, end = found.span()
        if start and tokens[start - 1].text in ";)":
            kind, is_remarked = Kind.MADE, False
        named = kind_in(found[0])
        if named is not None:
            kind, is_remarked = named, False
        # In "1950 and following", the words that we do not know go on with the date.
        if _REMARK.fullmatch(found[0]) and not re.search(r"[YIDX]\??[&|]$", kinds[:start]):
            is_remarked = named is None and kind is Kind.MADE
            if named is not None and items and (end == len(kinds) or tokens[end].text in ";)"):
                items[-1].kind = named  # as in "2019 (digitised)"
            continue
        item = _Item(kind=max(kind, Kind.BULK) if "K" in kinds[:start] else kind)
        items.append(item)
        try:
            if is_remarked and has_plain_date:  # it may be the date of anything
                raise UnreadError
            item.ends = _ends([t for t in tokens[start:end] if t.kind not in "EGN"], language)
        except UnreadError:
            item.problem = UNREAD
        has_plain_date = has_plain_date or (bool(item.points) and not is_remarked)
        if "|" in kinds[max(start - 1, 0) : end + 1]:
            for point in item.points:
                point.marks += "?"
    return items


def _ends(tokens: list[Token], language: str) -> list[Point | Bound]:
    lead = tokens[0].kind if tokens else "#"
    # The Czech "po" is "after", but between two dates it is "to".
    tokens = [t._replace(kind="-") if n and t.text == "po" else t for n, t in enumerate(tokens)]
    tokens = tokens[lead in "FW" :]
    kinds = re.sub(r"(?<=[YIDC])P$", "+", kinds_of(tokens))
    tokens = [token._replace(kind=kind) for token, kind in zip(tokens, kinds, strict=True)]
    dashes = [found.span() for found in re.finditer("-+", kinds)]
    if len(dashes) > 1 or not tokens or (lead == "W" and not dashes):
        raise UnreadError
    if not dashes:
        end = _end(tokens, language)
        if end is Bound.OPEN:
            raise UnreadError
        return [end, Bound.OPEN] if lead == "F" else [end]
    ((before, after),) = dashes
    if not before and tokens[0].text == "-" and kinds[after:] == "Y" and tokens[1].value < 1000:
        raise UnreadError  # a minus sign, perhaps
    return [_end(tokens[:before], language), _end(tokens[after:], language)]


def _end(tokens: list[Token], language: str) -> Point | Bound:
    kinds = kinds_of(tokens)
    if kinds in ("", "P") or (kinds == "Y" and tokens[0].value == 9999):
        return Bound.OPEN
    if not kinds.strip("?U") or (kinds == "Y" and not tokens[0].value):
        return Bound.UNKNOWN
    return point_of(tokens, language)


def _complete(items: list[_Item], year_first: bool) -> None:
    """Give each point what it leaves to its neighbours. An unread item lends nothing."""
    points = [point for item in items for point in item.points or [Point()]]
    for later, earlier in pairwise(reversed(points)):
        if not re.search("[AB]", earlier.marks) and "B" in later.marks:
            earlier.marks += "B"
    for earlier, later in pairwise(points):
        if not re.search("[AB]", later.marks) and "A" in earlier.marks:
            later.marks += "A"
    for item in items:
        if len(item.points) == 2:
            first, last = item.points
            if "A" in last.marks and "B" not in first.marks:
                first.marks += "A"
            if "B" in first.marks and not re.search("[AB]", last.marks):
                item.problem, item.ends = AMBIGUOUS, []
    for earlier, later in pairwise(points):
        _take_from_earlier(later, earlier, year_first)
    for later, earlier in pairwise([Point(), *reversed(points)]):
        _take_from_later(earlier, later, year_first)


def _take_from_earlier(point: Point, earlier: Point, year_first: bool) -> None:
    is_day = earlier.day is not None and (year_first or earlier.year is None)
    if point.number is not None and is_day and (point.year is None or not year_first):
        point.day, point.month, point.number = point.number, earlier.month, None
        point.doubt = earlier.doubt
    if point.year is None and point.month is not None and year_first:
        point.year = earlier.year
    is_short = point.number is not None and point.year is None and point.digits <= 2
    if is_short and earlier.month is None and not re.search("[AB]", point.marks):
        point.other_end = _short_year(point, earlier)


def _short_year(point: Point, earlier: Point) -> int | None:
    """The year whose last figures a number is. One figure cannot turn a decade."""
    if earlier.is_century or (year := earlier.year or earlier.other_end) is None:
        return None
    step = 10**point.digits
    gap = ((point.number or 0) - year) % step
    turns = year % step + gap >= step
    return year + gap if gap and not (turns and (step == 10 or gap > _LONGEST_TURN)) else None


def _take_from_later(point: Point, later: Point, year_first: bool) -> None:
    number = point.number
    if number is None:
        if point.year is None and point.month is None and (point.part or "S" in point.marks):
            point.year, point.length, point.is_century = later.year, later.length, later.is_century
        elif point.year is None and point.month is not None and not year_first:
            point.year = later.year if later.month is not None else None
        return
    point.number = None
    if point.year is not None:
        point.month = number
    elif point.other_end is not None and later.day is None and not later.is_century:
        point.year, point.other_end = point.other_end, None
    elif later.is_century and point.length == 1:
        point.year, point.length, point.is_century = number * 100 - 99, 100, True
    elif later.length == 10 and later.year and number % 10 == 0:
        point.year, point.length = later.year // 100 * 100 + number, 10
    elif later.day is not None and point.other_end is None:
        point.day, point.month, point.year = number, later.month, later.year
    elif later.month is not None and later.digits <= 2 and point.other_end is None:
        point.month, point.year = number, later.year
    elif re.search("[AB]", point.marks):
        point.year = number


def _spell(item: _Item) -> Spell | None:
    if not item.points:
        return None
    try:
        spell = _range(item) if len(item.ends) == 2 else _single(item, item.points[0])
    except UnreadError:
        item.problem = UNREAD
        return None
    if spell.start and spell.end and _is_after(spell.start, spell.end):
        item.problem = BACKWARDS
        return None
    return spell


def _single(item: _Item, point: Point) -> Spell:
    if point.other_end is not None and point.month is not None:
        year = replace(point, month=None)
        is_next = point.other_end - 1 == point.year and "/" in point.marks
        if is_next or "S" in point.marks:
            return _range(_Item([year, Point(year=point.other_end)]))
        return _in_doubt(item, year)
    if _is_decade(point):
        point.length = 10
    if _is_round_hundred(point) and point.year != 2000:
        point.length = 100
        if not point.part:
            return _in_doubt(item, point)
    (start, end), bound = _bounds(item, point), _bound(point)
    if re.search("[>+]", point.marks):
        return Spell(start, "", bound, Bound.OPEN)
    if re.search("[<=]", point.marks):
        return Spell("", end, Bound.OPEN, bound)
    return Spell(start, end, bound, bound)


def _range(item: _Item) -> Spell:
    first, last = item.ends
    start, start_is = ("", first) if isinstance(first, Bound) else ("", _bound(first))
    end, end_is = ("", last) if isinstance(last, Bound) else ("", _bound(last))
    if all(map(_is_round_hundred, item.points)):
        for point in item.points:
            point.length = 10 if point.year == 2000 else 100
    if isinstance(first, Point):
        start = _bounds(item, first)[0]
    if isinstance(last, Point):
        end = _bounds(item, last)[1]
        if isinstance(first, Point) and ("~" in first.marks or _is_decade(first)):
            end_is = Bound.APPROXIMATE
        if "+" in last.marks:
            end, end_is = "", Bound.OPEN
    # In "before 1900-1950" the start is near 1900, and not open.
    if isinstance(first, Point) and re.search("[<>]", first.marks):
        start_is = Bound.APPROXIMATE
    if isinstance(last, Point) and end and re.search("[<>]", last.marks):
        end_is = Bound.APPROXIMATE
    return Spell(start, end, start_is, end_is)


def _is_decade(point: Point) -> bool:
    """Whether it is like "les années 1950"."""
    return "L" in point.marks and (point.year or 1) % 10 == 0


def _is_round_hundred(point: Point) -> bool:
    """Whether it is like 1800s, which may be a decade or a century."""
    return point.length == 10 and (point.year or 1) % 100 == 0 and "X" not in point.marks


def _in_doubt(item: _Item, point: Point) -> Spell:
    """The two readings share their first year, and nothing else."""
    item.problem = AMBIGUOUS
    return Spell(point.bounds()[0], "", _bound(point), Bound.UNKNOWN)


def _bounds(item: _Item, point: Point) -> tuple[str, str]:
    if point.doubt:
        item.problem = AMBIGUOUS
        point = replace(point, month=None, day=None)
    return point.bounds()


def _bound(point: Point) -> Bound:
    return Bound.APPROXIMATE if point.is_rough else Bound.EXACT


def _is_after(start: str, end: str) -> bool:
    first, last = year_of(start) or 0, year_of(end) or 0
    length = min(len(start), len(end))
    return first > last or (first == last and start[:length] > end[:length])
