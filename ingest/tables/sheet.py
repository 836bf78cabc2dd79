"""A table of any file type, as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault
from fondsgraph.model.notes import Note, joined
from fondsgraph.model.translations import N_


class Stored(NamedTuple):
    """What a workbook holds in a cell that is no text and no plain whole number.

    A `number-as-date` is so early a day that its count of days, `number`, may be what was typed.
    A `yearless-date` shows no year, so the spreadsheet has supplied that. A `formula` was
    saved without its value.
    """

    kind: Literal[
        "boolean", "date", "error", "formula", "fraction", "number-as-date", "percentage",
        "rounded", "time", "yearless-date",
    ]  # fmt: skip
    number: int = 0


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not empty. `number` is what a spreadsheet shows beside it, from 1.

    `copies` are the columns in which a merged cell gives it the value of a row above.
    """

    number: int
    cells: tuple[str, ...]
    kinds: Mapping[int, Stored] | None = None
    is_hidden: bool = False
    copies: frozenset[int] = frozenset()

    def cell(self, index: int) -> str:
        """The text in a column, counted from 0, just as it was saved."""
        return self.cells[index] if index < len(self.cells) else ""

    def stored(self, index: int | None) -> Stored | None:
        """What a workbook holds in a column, if the text does not say it all."""
        return self.kinds.get(index) if self.kinds and index is not None else None


@dataclass(frozen=True, slots=True)
class Sheet:
    """The rows of one sheet. A CSV file is one sheet with no name.

    Every row of a hidden sheet is hidden. `faults` name the code page that was detected.
    """

    name: str | None
    rows: list[Row]
    is_hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    faults: Sequence[Fault] = ()

    def shown(self) -> "Sheet":
        """The sheet without its hidden rows."""
        return replace(self, rows=[row for row in self.rows if not row.is_hidden])


def row_of(number: int, cells: list[str], kinds: Mapping[int, Stored] | None = None) -> Row | None:
    """The row without its empty last cells, or None if nothing in it can be seen."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    kept = tuple(cells[:end])
    return Row(number, kept, kinds or None) if any(map(str.strip, kept)) else None


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column that is counted from 0: A, B, … AA."""
    higher, last = divmod(index, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def unknown_format(file: str, detail: str = "") -> InputError:
    """The one error for a file that is in none of our formats."""
    cause = Note(N_("unknown format: this is no XML, no RDF and no table that fondsgraph knows."))
    return InputError(file, joined(cause, Note(detail)) if detail else cause)


def of_sheet(sheet: Sheet) -> Note | str:
    """The words that name a sheet after a column or a header. A text table has none."""
    return Note(N_(" of sheet %(sheet)s"), {"sheet": sheet.name}) if sheet.name else ""
