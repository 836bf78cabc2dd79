"""Whether the calendar and the era that attributes give a date number its years as ours do."""

import re
from functools import lru_cache

_BEFORE_OUR_ERA = re.compile(r"b\.? ?c\.?(?: ?e\.?)?", re.IGNORECASE)
_OUR_ERA = re.compile(r"|c\.? ?e\.?|a\.? ?d\.?", re.IGNORECASE)
# The Julian calendar numbers its years as the Gregorian does.
_OUR_CALENDAR = re.compile(r"|gr[eé]gori.*|(?:j|gi)uli.*", re.IGNORECASE)


@lru_cache(maxsize=64)
def is_before_our_era(era: str) -> bool:
    """Whether it is BCE, however that is spelt."""
    return bool(_BEFORE_OUR_ERA.fullmatch(era))


@lru_cache(maxsize=64)
def is_our_calendar(calendar: str, era: str = "") -> bool:
    """An empty calendar or era is ours."""
    is_our_era = _OUR_ERA.fullmatch(era) or is_before_our_era(era)
    return bool(_OUR_CALENDAR.fullmatch(calendar) and is_our_era)
