"""Groups the years of units into periods of equal, round length, such as decades."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from fondsgraph.model.archival_dates.spells import FAR

_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)
_EARLIEST = -3000
# So that a few stray years do not squeeze all the others into one period.
_STRAY_SHARE = 0.002


@dataclass(frozen=True, slots=True)
class Period:
    """A run of years, both ends included. The first and last of a series may have an open end."""

    first: int | None
    last: int | None
    count: int


def periods(starts: Counter[int], ends: Counter[int], most: int) -> list[Period]:
    """At most `most` periods, for units with these counts of start and end years.

    A unit counts in every period that it overlaps. No unit may start after its end.
    """
    if not starts:
        return []
    # FAR stands for an open-ended date, and must not stretch the range.
    known = Counter({year: n for year, n in (starts + ends).items() if abs(year) != FAR})
    first_years = known if starts[-FAR] else starts
    last_years = known if ends[FAR] else ends
    low, high = (
        max(_EARLIEST, min(_past_strays(years, latest), date.today().year))
        for years, latest in ((first_years, False), (last_years, True))
    )
    step = next((s for s in _STEPS if high // s - low // s < most), _STEPS[-1])
    found = []
    for first in range(low // step * step, high + 1, step):
        last = first + step - 1
        since = None if first <= low and min(starts) < first else first
        until = None if last >= high and max(ends) > last else last
        begun = sum(n for year, n in starts.items() if until is None or year <= until)
        over = sum(n for year, n in ends.items() if since is not None and year < since)
        found.append(Period(since, until, begun - over))
    return found


def _past_strays(counts: Counter[int], latest: bool) -> int:
    years = sorted(counts, reverse=latest)
    strays = counts.total() * _STRAY_SHARE
    passed = accumulate(counts[year] for year in years)
    return next(year for year, so_far in zip(years, passed, strict=True) if so_far > strays)
