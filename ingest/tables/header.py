"""Finds a sheet's header row, and its columns by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fondsgraph.ingest.tables.cells import name_key, tidy
from fondsgraph.ingest.tables.sheet import Row, Sheet, column_letters, of_sheet
from fondsgraph.ingest.tables.stored_values import Takes, misfit, misfit_in_text_table
from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Place
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

_ROWS_SEARCHED = 50


@dataclass(frozen=True, slots=True)
class Table:
    """The rows below a header. `columns` gives the index of each known column that is there."""

    sheet: str | None
    header: Row
    columns: dict[str, int]
    rows: list[Row]
    labels: dict[str, str] = field(init=False)

    def __post_init__(self) -> None:
        labels = {column: self.heading(index) for column, index in self.columns.items()}
        object.__setattr__(self, "labels", labels)

    def heading(self, index: int) -> str:
        """What the header calls a column, without the mark of a required one."""
        return tidy(self.header.cell(index)).strip("* :")

    def cell(self, row: Row, column: str) -> str:
        """A row's text in a column, just as it was saved. Empty if there is no such column."""
        index = self.columns.get(column)
        return "" if index is None else row.cell(index)

    def place(self, row_number: int, column: str | None = None) -> Place:
        """The place of a row, or of its cell in a column."""
        index = self.columns.get(column or "")
        letters = None if index is None else column_letters(index)
        return Place(row_number, self.sheet, letters, self.labels)

    def misfit(self, row: Row, column: str, takes: Takes) -> Complaint | None:
        """What a spreadsheet has made of a cell, if its column does not take that."""
        if self.sheet is None:
            return misfit_in_text_table(self.cell(row, column))
        stored = row.stored(self.columns.get(column))
        return misfit(stored, takes) if stored else None

    def unread_cells(self, row: Row) -> list[int]:
        """The indexes of a row's filled cells that lie in no known column."""
        known = set(self.columns.values())
        return [
            index for index, text in enumerate(row.cells) if index not in known and text.strip()
        ]


def find_table(
    sheet: Sheet, names: Mapping[str, Sequence[str]], file: str, at_least: int = 2
) -> Table | None:
    """The table under the early row that names the most columns, if it names `at_least` so many.

    `names` gives each column's own name, and the other names that it goes by. Case, spacing,
    accents and punctuation do not count. What stands above the header, and a repeat of the header,
    are left out. Raises InputError if the header names one column twice.
    """
    known = {name_key(name): own for own, others in names.items() for name in (*others, own)}

    def named_in(row: Row) -> list[str | None]:
        return [known.get(name_key(cell)) for cell in row.cells]

    header = max(
        sheet.rows[:_ROWS_SEARCHED], key=lambda row: len({*named_in(row)} - {None}), default=None
    )
    if header is None or len({*named_in(header)} - {None}) < at_least:
        return None
    columns: dict[str, int] = {}
    for index, column in enumerate(named_in(header)):
        if column and columns.setdefault(column, index) != index:
            raise InputError(
                file,
                Note(
                    N_(
                        "columns %(one)s and %(other)s%(of_sheet)s are both %(name)s. Rename or "
                        "delete one."
                    ),
                    {
                        "one": column_letters(columns[column]),
                        "other": column_letters(index),
                        "of_sheet": of_sheet(sheet),
                        "name": column,
                    },
                ),
                header.number,
            )
    rows = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    return Table(sheet.name, header, columns, rows)
