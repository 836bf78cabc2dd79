"""Goes through a workbook before it is loaded, to measure it and to note what loading drops.

The library that loads it takes memory for the whole rectangle around a sheet's cells, and for each
repeat of a cell. A few bytes can so ask for more than there is, which ends the process.
It also reads a formula's error, or one with no value, as an empty cell, a percentage as a plain
number, `007` as 7, and a hidden row or a merged cell as any other.
"""

import re
import zipfile
from dataclasses import dataclass, field
from itertools import product

from fondsgraph.ingest.tables.hidden import Hidden, HiddenFinder
from fondsgraph.ingest.tables.merged import Merge
from fondsgraph.ingest.tables.number_formats import Formats, Showing, new_parser, read_formats
from fondsgraph.ingest.tables.sheet import Stored, column_letters
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

MOST_CELLS = 10_000_000
MOST_CHARACTERS = 256 * limits.MEBIBYTE

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")
_PADDED = re.compile("0[0-9]{1,29}")
_LONGEST_ERROR = 40
_SHARED_TEXTS = "sharedstrings.xml"


@dataclass(slots=True)
class SheetNotes:
    """By row from 1 and column from 0: a cell's error or bare formula, or what its format shows."""

    errors: dict[int, dict[int, tuple[str, Stored]]] = field(default_factory=dict)
    showings: dict[int, dict[int, Showing]] = field(default_factory=dict)
    counts_from_1904: bool = False
    hidden: Hidden = field(default_factory=Hidden)
    merges: list[Merge] = field(default_factory=list)


def survey_workbook(archive: zipfile.ZipFile, file: str) -> dict[str, SheetNotes]:
    """The notes on each sheet.

    Raises InputError if the workbook is too large, and ValueError or ExpatError if it is damaged.
    """
    gauge = _Gauge(file, read_formats(archive))
    members = [m for m in archive.infolist() if m.filename.lower().endswith(".xml")]
    for member in sorted(members, key=lambda m: not m.filename.lower().endswith(_SHARED_TEXTS)):
        gauge.part = member.filename.lower()
        parser = new_parser()
        parser.StartElementHandler = gauge.start
        parser.EndElementHandler = gauge.end
        parser.CharacterDataHandler = gauge.text
        if member.file_size:
            with archive.open(member) as stream:
                parser.ParseFile(stream)
    return gauge.sheets


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)


def _row_and_column(reference: re.Match[str]) -> tuple[int, int]:
    """Both from 1."""
    column = 0
    for letter in reference[1].upper():
        column = column * 26 + ord(letter) - ord("@")
    return int(reference[2]), column


class _Gauge:
    """Follows the cells of XLSX (`row`, `c`) and of ODS (`table-row`, `table-cell`)."""

    def __init__(self, file: str, formats: Formats) -> None:
        self.part = ""
        self.sheets: dict[str, SheetNotes] = {}
        self._file = file
        self._formats = formats
        self._notes = SheetNotes()
        self._finder = HiddenFinder()
        self._showing: Showing | None = None
        self._shared_lengths: list[int] = []
        self._characters = self._earlier_cells = 0
        self._height = self._width = 0
        self._row = self._column = 0
        self._row_repeats = self._repeats = 1
        self._length = 0
        self._filled = self._shared = self._is_error = False
        self._last_text = ""
        self._type = ""
        self._formula: str | None = None
        self._has_value = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "c":
            self._start_cell(1, filled=False)
            self._type = attributes.get("t", "")
            self._shared = self._type == "s"
            if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                self._row, self._column = _row_and_column(reference)
            self._filled = self._is_error = self._type == "e"
            self._showing = self._formats.styles.get(attributes.get("s", "0"))
        elif name in ("v", "is", "p", "f"):
            self._filled, self._last_text = True, ""
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self._finder.row(range(self._row, self._row + 1), attributes)
        elif name == "si":
            self._length = 0
        elif name in ("table-cell", "covered-table-cell"):
            self._start_ods_cell(attributes)
        elif name == "mergeCell":
            corners = [*map(_row_and_column, _REFERENCE.finditer(attributes.get("ref", "")))]
            (top, left), (bottom, right) = min(corners), max(corners)
            self._notes.merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))
        elif name == "table-row":
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
            self._row, self._column = self._row + self._row_repeats, 0
            self._finder.row(range(self._row - self._row_repeats + 1, self._row + 1), attributes)
        elif tag == "text:s":
            self._length += _count(attributes, "text:c")
        elif name == "sst" and int(attributes.get("uniqueCount", 0)) > MOST_CELLS:
            raise ValueError("it counts more texts than it can hold")
        elif name == "sheetData" or tag == "table:table":
            self._earlier_cells += self._height * self._width
            self._height = self._width = self._row = 0
            sheet = attributes.get("table:name", self._formats.sheets.get(self.part, ""))
            self._notes = SheetNotes(counts_from_1904=self._formats.counts_from_1904)
            # XLSX has a sheet's columns before its data, and ODS within its table.
            is_ods = tag == "table:table"
            self._notes.hidden = self._finder.next_sheet() if is_ods else self._finder.sheet
            self.sheets.setdefault(sheet, self._notes)
        elif name == "worksheet":
            self._finder.next_sheet()
        else:
            self._finder.start(name, attributes)

    def text(self, text: str) -> None:
        self._length += len(text)
        self._last_text = text

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name == "v" and self._shared and self._length:
            self._length = self._shared_lengths[int(self._last_text)]
        elif name == "f":
            self._formula, self._last_text = self._last_text, ""
        elif name == "v" and self._formula is not None:
            # A program that cannot calculate writes 0 or nothing. Only a text can be empty.
            stand_in = self._last_text == "0" and self._formats.is_uncalculated
            self._has_value = not stand_in and (bool(self._last_text) or self._type == "str")
        elif name in ("is", "p"):
            self._has_value = True
            if self._type == "float" and _PADDED.fullmatch(self._last_text):
                self._showing = len(self._last_text)
        elif name in ("c", "table-cell", "covered-table-cell") and self._filled:
            self._end_filled_cell()
            if self._is_error or self._showing or self._formula is not None:
                self._note_cell()
        elif name == "si":
            self._shared_lengths.append(self._length)
        else:
            self._finder.end(name)

    def _start_cell(self, repeats: int, filled: bool) -> None:
        self._column += repeats
        self._repeats, self._filled, self._length = repeats, filled, 0
        self._last_text, self._formula, self._has_value = "", None, False

    def _start_ods_cell(self, attributes: dict[str, str]) -> None:
        has_value = any(key.endswith("value") for key in attributes)
        repeats = _count(attributes, "table:number-columns-repeated")
        self._start_cell(repeats, filled=has_value or "table:formula" in attributes)
        self._length = len(attributes.get("office:string-value", ""))
        self._type, self._has_value = attributes.get("office:value-type", ""), has_value
        if "table:formula" in attributes:
            self._formula = attributes["table:formula"].partition("=")[2]
        self._is_error = attributes.get("calcext:value-type") == "error"
        self._showing = "percentage" if self._type == "percentage" else None
        height = _count(attributes, "table:number-rows-spanned")
        width = _count(attributes, "table:number-columns-spanned")
        if height * width > 1:
            top, left = self._row - self._row_repeats + 1, self._column - repeats
            self._notes.merges.append(Merge(range(top, top + height), range(left, left + width)))

    def _note_cell(self) -> None:
        rows = range(self._row - self._row_repeats + 1, self._row + 1)
        for row, column in product(rows, range(self._column - self._repeats, self._column)):
            if self._is_error:
                shown = self._last_text.strip()[:_LONGEST_ERROR] or "#VALUE!"
                self._notes.errors.setdefault(row, {})[column] = shown, Stored("error")
            elif self._formula is not None and not self._has_value:
                shown = f"={self._formula[:_LONGEST_ERROR]}"
                self._notes.errors.setdefault(row, {})[column] = shown, Stored("formula")
            elif self._showing:
                self._notes.showings.setdefault(row, {})[column] = self._showing

    def _end_filled_cell(self) -> None:
        self._height, self._width = max(self._height, self._row), max(self._width, self._column)
        self._characters += self._length * self._repeats * self._row_repeats
        if self._earlier_cells + self._height * self._width > MOST_CELLS:
            raise InputError(
                self._file,
                Note(
                    N_(
                        "a sheet reaches to column %(column)s and row %(row)s, which takes the "
                        "workbook over the limit of %(most)s cells. Delete stray cells far from "
                        "the table, or split the workbook."
                    ),
                    {
                        "column": column_letters(self._width - 1),
                        "row": self._height,
                        "most": f"{MOST_CELLS:,}",
                    },
                ),
            )
        if self._characters > MOST_CHARACTERS:
            raise InputError(
                self._file,
                Note(
                    N_("its cells hold over %(most)s characters. Split it."),
                    {"most": f"{MOST_CHARACTERS:,}"},
                ),
            )
