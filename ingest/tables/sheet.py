"""A table of any file type, as text."""

from dataclasses import dataclass

from fondsgraph.model.errors import InputError


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not empty. `number` is what a spreadsheet shows beside it, from 1."""

    number: int
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        """The text in a column, counted from 0, just as it was saved."""
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True, slots=True)
class Sheet:
    """The rows of one sheet. A CSV file is one sheet with no name."""

    name: str | None
    rows: list[Row]


def row_of(number: int, cells: list[str]) -> Row | None:
    """The row without its empty last cells, or None if nothing in it can be seen."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    kept = tuple(cells[:end])
    return Row(number, kept) if any(map(str.strip, kept)) else None


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column that is counted from 0: A, B, … AA."""
    higher, last = divmod(index, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def unknown_format(file: str, detail: str = "") -> InputError:
    """The one error for a file that is in none of our formats."""
    cause = "unknown format: this is no XML, no RDF and no table that fondsgraph knows."
    return InputError(file, f"{cause} {detail}".rstrip())
