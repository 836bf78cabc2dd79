"""Makes a value as people type it, in a cell or in a form, the text that XML would hold.

What cannot be read is kept as it is, for the shapes to report.
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.tables.sheet import Stored
from fondsgraph.ingest.tables.stored_values import FRACTION, Takes, misfit, misfit_in_text_table
from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.ingest.text.near_misses import guess_value
from fondsgraph.ingest.text.years import read_year
from fondsgraph.model.archival_dates import read_dates
from fondsgraph.model.text import NOT_IN_XML
from fondsgraph.ontology.code_lists import CodeList
from fondsgraph.schemas.columns import BLANK_IN_QUOTES, LABEL_LANGUAGES, YEAR_TERMS, Column
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.values import Typed

Reading = tuple[str, Complaint | None]
"""A value, and the fault that it has, if the shapes cannot see that."""

_GROUPED_WHOLE = re.compile(r"[1-9][0-9]{0,2}([., ])[0-9]{3}(?:\1[0-9]{3})*")
_DAY_COUNT = re.compile(r"\s*[0-9]{5}(?:[.,][0-9]+)?\s*")
_REMEMBERED_CELLS = 4096
_TRUTH = cells.Choices({"true": ("da", "yes", "istina"), "false": ("ne", "no", "laž")})
_TAKES: dict[str, Takes] = {"integer": "number", "decimal": "number", "boolean": "boolean"}


class CellReader:
    """Reads the values of one column.

    `texts` are all that were typed in it, which may tell its decimal mark. Names of months are
    read in the `language` first.
    """

    def __init__(
        self, column: Column, in_workbook: bool, texts: Iterable[str] = (), language: str = ""
    ) -> None:
        self._type = column.type
        self._in_workbook = in_workbook
        self._language = language
        self._choices = _choices(column.codes) if column.codes else None
        self._takes: Takes = "number" if self._choices else "text"
        if isinstance(self._type, Typed):
            is_year = column.path[-1].term in YEAR_TERMS
            self._takes = "year" if is_year else _TAKES.get(self._type.kind, "date")
        self.keeps_text = self._takes == "text"
        self.takes_decimals = self._type.kind == "decimal"
        self._decimal_mark = cells.decimal_mark(texts) if self.takes_decimals else None
        self._remembered = lru_cache(_REMEMBERED_CELLS)(self._typed)

    def read(self, text: str, stored: Stored | None = None) -> Reading:
        """The reading of a cell that is not blank."""
        if stored and (complaint := misfit(stored, self._takes)):
            return text, complaint
        if stored == FRACTION and self._takes != "date":
            return text, None  # its point is a decimal point, so 1.125 is no thousand
        if not self._in_workbook and (complaint := misfit_in_text_table(text)):
            return text, complaint
        if not self.keeps_text:
            return self._remembered(text)
        if text[0] == '"' and BLANK_IN_QUOTES.fullmatch(text):
            return text[1:-1], None
        if not self._in_workbook:
            text = text.replace("\r\n", "\n")
        return text, Complaint("workbook-control-character") if NOT_IN_XML.search(text) else None

    def _typed(self, text: str) -> Reading:
        if len(text) > 1 and text[0] == text[-1] == '"':
            return text[1:-1], None
        if self._choices and len(codes := self._choices.matching(text)) == 1:
            return codes[0], None
        if not isinstance(self._type, Typed):
            return cells.tidy(text), None
        if self._takes == "year":
            return self._year(cells.tidy(text))
        if self._type.kind == "integer":
            return _whole(cells.tidy(text)), None
        if self._type.kind == "decimal":
            return self._decimal(cells.tidy(text))
        if self._takes == "boolean":
            return next(iter(_TRUTH.matching(text)), text), None
        return self._date(text, self._type.datatypes)

    def _year(self, text: str) -> Reading:
        year, complaint = read_year(text, self._language)
        if year is not None:
            return str(year), complaint
        number = cells.whole_number(_whole(text))
        if number is None:
            return text, None
        return str(number), Complaint("table-year") if 0 <= number < 100 or number > 9999 else None

    def _decimal(self, text: str) -> Reading:
        number = cells.decimal(text)
        if number is None:
            return text, None
        is_open = cells.may_be_thousands(text) and text[-4] != self._decimal_mark
        return number, Complaint("table-ambiguous-number") if is_open else None

    def _date(self, text: str, datatypes: tuple[str, ...]) -> Reading:
        if _DAY_COUNT.fullmatch(text):
            return text, Complaint("workbook-day-count")
        if any(canonical(text, datatype) for datatype in datatypes):
            return text, None
        guess = guess_value(text, self._type.kind)
        if guess.certain or guess.certain_if_day_first:
            return guess.readings[0], None
        # Where there are readings to choose from, as of 01/02/2024, the finding offers them.
        date = "" if len(guess.readings) > 1 else read_dates(text, self._language).single
        return date if any(canonical(date, datatype) for datatype in datatypes) else text, None


def _whole(text: str) -> str:
    if grouped := _GROUPED_WHOLE.fullmatch(text):
        return text.replace(grouped[1], "")
    number = cells.whole_number(text)
    return text if number is None else str(number)


@cache
def _choices(codes: CodeList) -> cells.Choices:
    return cells.Choices(
        {
            code: [codes.label(concept, lang) for lang in LABEL_LANGUAGES]
            for code, concept in codes.concepts.items()
        }
    )
