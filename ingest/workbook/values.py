"""Turns a cell as people type it into the text that XML would hold.

What cannot be read is kept as it is, for the shapes to report.
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.text.near_misses import guess_value
from fondsgraph.model.text import NOT_IN_XML
from fondsgraph.ontology.code_lists import CodeList
from fondsgraph.schemas.columns import BLANK_IN_QUOTES, LABEL_LANGUAGES, Column
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.values import Typed

Reading = tuple[str, str | None]
"""A cell's value, and the kind of fault that it has, if the shapes cannot see that."""

_YEAR_TERMS = ("fg:startYear", "fg:endYear")
_GROUPED_WHOLE = re.compile(r"[1-9][0-9]{0,2}([., ])[0-9]{3}(?:\1[0-9]{3})*")
_DAY_COUNT = re.compile(r"\s*[0-9]{5}(?:[.,][0-9]+)?\s*")
_REMEMBERED_CELLS = 4096
_TRUTH = cells.Choices({"true": ("da", "yes", "istina"), "false": ("ne", "no", "laž")})


@cache
def _choices(codes: CodeList) -> cells.Choices:
    return cells.Choices(
        {
            code: [codes.label(concept, lang) for lang in LABEL_LANGUAGES]
            for code, concept in codes.concepts.items()
        }
    )


class CellReader:
    """Reads the cells of one column. `texts` are all of them, which may tell its decimal mark."""

    def __init__(self, column: Column, in_workbook: bool, texts: Iterable[str] = ()) -> None:
        self._type = column.type
        self._in_workbook = in_workbook
        self._choices = _choices(column.codes) if column.codes else None
        self._is_year = column.path[-1].term in _YEAR_TERMS
        self.keeps_text = not (self._choices or isinstance(self._type, Typed))
        self._decimal_marks: set[str] = set()
        if self._type.kind == "decimal":
            telling = "".join(text for text in set(texts) if not cells.may_be_thousands(text))
            self._decimal_marks = set(".,").intersection(telling)
        self._remembered = lru_cache(_REMEMBERED_CELLS)(self._typed)

    def read(self, text: str) -> Reading:
        """The reading of a cell that is not blank."""
        if not self.keeps_text:
            return self._remembered(text)
        if text[0] == '"' and BLANK_IN_QUOTES.fullmatch(text):
            return text[1:-1], None
        if not self._in_workbook:
            text = text.replace("\r\n", "\n")
        return text, "workbook-control-character" if NOT_IN_XML.search(text) else None

    def _typed(self, text: str) -> Reading:
        if len(text) > 1 and text[0] == text[-1] == '"':
            return text[1:-1], None
        if self._choices and len(codes := self._choices.matching(text)) == 1:
            return codes[0], None
        if not isinstance(self._type, Typed):
            return cells.tidy(text), None
        if self._type.kind == "integer":
            return self._whole(cells.tidy(text))
        if self._type.kind == "decimal":
            return self._decimal(cells.tidy(text))
        if self._type.kind == "boolean" and (truth := _TRUTH.matching(text)):
            return truth[0], None
        if self._type.kind != "boolean" and _DAY_COUNT.fullmatch(text):
            return text, "workbook-day-count"
        if any(canonical(text, datatype) for datatype in self._type.datatypes):
            return text, None
        guess = guess_value(text, self._type.kind)
        return guess.readings[0] if guess.certain else text, None

    def _whole(self, text: str) -> Reading:
        if self._is_year and (year := cells.year(text)) is not None:
            return str(year), None
        if grouped := _GROUPED_WHOLE.fullmatch(text):
            return text.replace(grouped[1], ""), None
        number = cells.whole_number(text)
        if number is None:
            return text, None
        is_no_year = self._is_year and (0 <= number < 100 or number > 9999)
        return str(number), "table-year" if is_no_year else None

    def _decimal(self, text: str) -> Reading:
        number = cells.decimal(text)
        if number is None:
            return text, None
        if not cells.may_be_thousands(text):
            return number, None
        if self._in_workbook and text[-4] == ".":
            is_decimal = text[-1] != "0"  # so it is with each number that a workbook stores
        else:
            is_decimal = self._decimal_marks == {text[-4]}
        return number, None if is_decimal else "table-ambiguous-number"
