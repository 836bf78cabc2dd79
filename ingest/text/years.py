"""Reads a field that takes one year, and says what else a text in it is."""

import re

from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.ingest.text.near_misses import as_seen
from fondsgraph.model.archival_dates import Bound, read_dates
from fondsgraph.model.findings import Severity

# A spreadsheet may take a year for a number, and give it decimals or a grouping mark.
_AS_NUMBER = re.compile(r"'?([0-9]{4})(?:\.|[.,]0+)?|([12])[., ]([0-9]{3})(?:[.,]00)?")
# Its year is clear even where its day and month are not, or a time follows.
_WHOLE_DATE = re.compile(
    r"([0-9]{4})-[01][0-9]-[0-3][0-9][T ][0-9:.]+|[0-3]?[0-9][/-][0-3]?[0-9][/-]([0-9]{4})"
)
_LONGEST = 200
_PART_OF_DATE = Complaint("year-of-date", severity=Severity.WARNING)


def read_year(text: str, language: str = "") -> tuple[int | None, Complaint | None]:
    """The year, and a warning if the text says more. Or no year, and why."""
    text = as_seen(text)
    if found := _AS_NUMBER.fullmatch(text):
        return int("".join(filter(None, found.groups()))), None
    if found := _WHOLE_DATE.fullmatch(text):
        return int(found[1] or found[2]), _PART_OF_DATE
    reading = read_dates(text, language) if len(text) <= _LONGEST else None
    if reading is None or reading.problem or not reading.spells:
        return None, Complaint("table-year")
    first, last = reading.spells[0], reading.spells[-1]
    if reading.single and first.start_year is not None and first.start_year >= 100:
        return first.start_year, _PART_OF_DATE if "-" in reading.single else None
    if {first.start_is, last.end_is} != {Bound.EXACT}:
        return None, Complaint("year-inexact")
    if first.start_year == last.end_year:
        return None, Complaint("table-year")
    return None, Complaint(
        "year-range", {"start": str(first.start_year), "end": str(last.end_year)}
    )
