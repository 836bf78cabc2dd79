"""Years, months, days and times as spans on one time line, for any year and any time zone."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

TYPES = ("gYear", "gYearMonth", "date", "dateTime")

_FORM = re.compile(
    r"(-?\d{4,})(?:-(\d\d)(?!:))?(?:-(\d\d)(?!:))?(?:T(\d\d):(\d\d):([\d.]+))?(Z|[+-]\d\d:\d\d)?"
)
_DAY = 86_400
_WIDEST_ZONE = 14 * 3600
# The calendar repeats after 400 years, which lets `date` stand in for years outside its range.
_CYCLE_YEARS, _CYCLE_DAYS = 400, 146_097


class Span(NamedTuple):
    """`start` and `end` are seconds on the value's own clock. A time has no length."""

    datatype: str
    start: Decimal
    end: Decimal
    zone: int | None
    """Seconds ahead of UTC."""


def span_of(text: str, datatype: str) -> Span:
    """The span of a well-formed value of one of the TYPES."""
    found = _FORM.fullmatch(text)
    assert found
    year, month, day, hours, minutes = (int(part or 0) for part in found.groups()[:5])
    start = _midnight(year, month or 1, day or 1) + hours * 3600 + minutes * 60
    start += Decimal(found[6] or 0)
    if datatype == "gYear":
        end = _midnight(year + 1, 1, 1)
    elif datatype == "gYearMonth":
        end = _midnight(year + month // 12, month % 12 + 1, 1)
    else:
        end = start + _DAY * (datatype == "date")
    return Span(datatype, start, end, _zone(found[7]))


def order(one: Span, other: Span) -> int | None:
    """-1 if the first is wholly before the other, 1 if wholly after, and 0 if they overlap.

    None if that depends on a time zone that one of them lacks.
    """
    zone = (one.zone or 0) - (other.zone or 0)
    types = {one.datatype, other.datatype}
    if len(types) == 1:  # XSD compares these by their starts
        one, other = one._replace(end=one.start), other._replace(end=other.start)
    if (one.zone is None) == (other.zone is None):
        return _order(one, other, zone)
    if len(types) > 1:
        # The value without a zone is read in the other's. The W3C's tests make one exception: a
        # day has no order with a time just outside it that has an offset from UTC.
        local = _order(one, other, 0)
        if not (local and zone and types == {"date", "dateTime"}):
            return local
    earliest, latest = (_order(one, other, zone + way * _WIDEST_ZONE) for way in (1, -1))
    return earliest if earliest == latest else None


def start_in_utc(span: Span) -> tuple[int, str]:
    """The year of its start, and the rest as `-MM-DDThh:mm:ss`. A fraction is cut off."""
    seconds = int((span.start - (span.zone or 0)).to_integral_value("ROUND_FLOOR"))
    cycles, seconds = divmod(seconds, _CYCLE_DAYS * _DAY)
    moment = datetime.min + timedelta(seconds=seconds)
    return moment.year + cycles * _CYCLE_YEARS, moment.isoformat()[4:]


def _order(one: Span, other: Span, ahead: int) -> int:
    """As `order`, if the clock of the first is so many seconds ahead."""
    start, end = one.start - ahead, one.end - ahead
    if start == other.start:
        return 0
    return -1 if end <= other.start else 1 if other.end <= start else 0


def _midnight(year: int, month: int, day: int) -> Decimal:
    cycles, within = divmod(year - 1, _CYCLE_YEARS)
    days = cycles * _CYCLE_DAYS + date(within + 1, month, day).toordinal() - 1
    return Decimal(days * _DAY)


def _zone(text: str | None) -> int | None:
    if not text or text == "Z":
        return 0 if text else None
    return int(f"{text[0]}1") * (int(text[1:3]) * 3600 + int(text[4:]) * 60)
