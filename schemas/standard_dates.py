"""Years, months and days as XML Schema spells them, for the dates of agents."""

import re
from functools import lru_cache

from fondsgraph.model.terms import LiteralTerm, typed
from fondsgraph.schemas.lexical import canonical

_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_DAY_FIRST = re.compile(r"([0-9]{1,2})\. ?([0-9]{1,2})\. ?([0-9]{4})\.?")
# The last condition keeps the hours of a time zone from being read as a month or a day.
_PARTS = re.compile(r"(-?[0-9]{4,9})(?:-([0-9]{2}))?(?:-([0-9]{2}))?(?![0-9:])")
_DATATYPES = ("date", "gYearMonth", "gYear")


@lru_cache(maxsize=4096)
def standard_date(text: str) -> str:
    """A year, a month or a day as XML Schema spells it, or an empty string if it is none."""
    text = text.strip().partition("T")[0]
    if compact := _COMPACT.fullmatch(text):
        text = "-".join(compact.groups())
    elif dotted := _DAY_FIRST.fullmatch(text):
        text = f"{dotted[3]}-{int(dotted[2]):02}-{int(dotted[1]):02}"
    is_plain = re.fullmatch(r"-?[0-9]{4}(-[0-9]{2}){0,2}", text)
    return text if is_plain and any(canonical(text, kind) for kind in _DATATYPES) else ""


@lru_cache(maxsize=4096)
def typed_date(date: str) -> LiteralTerm:
    """A `standard_date` with the datatype of its precision."""
    return typed(date, next(kind for kind in _DATATYPES if canonical(date, kind)))


def is_after(one: str, other: str) -> bool:
    """Whether one standard date is later than another, as far as both are precise."""
    first, second = date_order(one), date_order(other)
    return first[: len(second)] > second[: len(first)]


def date_order(date: str) -> tuple[int, ...]:
    """The year, and any month and day, of a date as XML Schema spells it."""
    match = _PARTS.match(date)
    return tuple(int(part) for part in match.groups() if part) if match else ()
