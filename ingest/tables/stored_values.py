"""The values that a spreadsheet stores as something other than text, and the columns they fit.

A spreadsheet makes a date of `3-5` and 0.5 of `50%`, and what was typed is then gone.
"""

import datetime
import re
from decimal import Decimal
from functools import cache
from typing import Literal

from fondsgraph.ingest.tables.number_formats import Showing
from fondsgraph.ingest.tables.sheet import Stored
from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.model.findings import LANGUAGES, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

Takes = Literal["text", "number", "year", "date", "boolean"]

FRACTION = Stored("fraction")
_NOT_AS_TYPED = N_(
    "The spreadsheet has changed this cell into “%(value)s”. "
    "Format the cell as text, and type it again."
)
_NO_VALUE = N_(
    "The formula “%(value)s” was saved without its value. "
    "Open the file in a spreadsheet, and save it again."
)

_FITS: dict[str, tuple[Takes, ...]] = {
    "date": ("date", "year"),
    "boolean": ("boolean",),
    "fraction": ("number", "year", "date", "boolean"),  # their own readers judge it
}
_EXACT_DIGITS = 15
_LAST_YEAR = 2100
_DAY_ZERO = {False: datetime.date(1899, 12, 30), True: datetime.date(1904, 1, 1)}
# As Excel writes them in the languages of the formats, and as LibreOffice does.
_ERROR = re.compile(
    r"#(?:N/[ADV]|(?:REF|VALUE|NUM|NULL|DI[VJ]/0|DEL/0|VRIJ|VRIJEDNOST|BROJ|VREDN|SKLIC|ŠTEV|ODKAZ"
    r"|HODNOTA|ČÍSLO|ЗНАЧ|ССЫЛКА|ДЕЛ/0|SPILL|CALC)!|(?:NAME|NAZIV|IME|NÁZEV|ИМЯ)\?|#{4,})"
    r"|Err:5[0-9]{2}"
)
_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}")
_LIKE_DATE = re.compile(r"[0-9]{1,2}[-.]([^\W\d_]{3,4})\.?|([^\W\d_]{3,4})[-.][0-9]{2}")


def text_and_kind(
    value: object, showing: Showing | None, counts_from_1904: bool
) -> tuple[str, Stored | None]:
    """A stored value as one would type it, with what it is unless it is a text or whole number."""
    if isinstance(value, bool):
        return str(value).lower(), Stored("boolean")
    if isinstance(value, int | float):
        return _number(value, showing)
    if isinstance(value, datetime.date):
        day = value.date() if isinstance(value, datetime.datetime) else value
        if (count := (day - _DAY_ZERO[counts_from_1904]).days) <= _LAST_YEAR and count > 0:
            # Excel counts a 29 February 1900, which never was.
            count -= count <= 60 and not counts_from_1904
            return value.isoformat(), Stored("number-as-date", count)
        if showing == "month" and day.day == 1:
            return value.isoformat()[:7], Stored("date")
        return value.isoformat(), Stored("yearless-date" if showing == "day-and-month" else "date")
    return str(value), None if isinstance(value, str) else Stored("time")


def _number(value: float, showing: Showing | None) -> tuple[str, Stored | None]:
    number = Decimal(f"{value:.{_EXACT_DIGITS}g}")
    if showing == "percentage":
        return f"{number.scaleb(2):f}%", Stored("percentage")
    text = f"{number:f}"
    if abs(number) >= 10**_EXACT_DIGITS:
        return text, Stored("rounded")
    if "." in text:
        return text, FRACTION
    return text.zfill(showing) if isinstance(showing, int) else text, None


def misfit(stored: Stored, takes: Takes) -> Complaint | None:
    """What is wrong with a workbook's value in a column."""
    if takes in _FITS.get(stored.kind, ()):
        return None
    if stored.kind == "fraction":
        return Complaint("cell-fraction", severity=Severity.WARNING)
    kind = "date" if stored.kind == "yearless-date" else stored.kind
    return Complaint(f"cell-{kind}", {"number": str(stored.number)})


def refusal(text: str, stored: Stored | None) -> Note:
    """Why a cell that does not fit is refused, in a table that gives no findings."""
    return Note(_NO_VALUE if stored == Stored("formula") else _NOT_AS_TYPED, {"value": text})


def misfit_in_text_table(text: str) -> Complaint | None:
    """The same faults, once a spreadsheet has saved them as CSV."""
    if len(text) > len("#VRIJEDNOST!") + 4:
        return None
    if _ERROR.fullmatch(text):
        return Complaint("cell-error")
    if _ROUNDED.fullmatch(text):
        return Complaint("cell-rounded")
    month = (found := _LIKE_DATE.fullmatch(text)) and (found[1] or found[2])
    if month and not month.isupper() and month.casefold() in _short_month_names():
        return Complaint("cell-like-date", severity=Severity.WARNING)
    return None


@cache
def _short_month_names() -> set[str]:
    from babel.dates import get_month_names  # slow to load

    names = (get_month_names("abbreviated", locale=lang).values() for lang in LANGUAGES)
    # Windows has its own abbreviation of veljača.
    return {name.casefold().rstrip(".") for year in names for name in year} | {"vlj"}
