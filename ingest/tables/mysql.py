"""Reads what `mysql --batch` writes: tabs, no quoting, NULL, and escapes with a backslash.

Nothing marks such a file, and `C:\\temp` in any other table must keep its backslash.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fondsgraph.ingest.tables.sheet import Row, Sheet, column_letters, row_of
from fondsgraph.model.findings import Fault, Place, Severity

# The manual's export query gives these columns first, which tells its output from other tables.
_QUERY_COLUMNS = ("Številka fonda", "Tehnična enota", "Nivo popisne enote")
_NULLS = frozenset(("NULL", "\\N"))
_MEANINGS = {"\\t": "\t", "\\n": "\n", "\\0": "\0", "\\\\": "\\"}
_ESCAPE = re.compile(r"\\.?", re.DOTALL)
_DRIVE = re.compile(r"\b[A-Z]:\\(?!\\)")


def read_as_dump(text: str, delimiter: str, plain: Sheet) -> Sheet:
    """The sheet of a text, if MySQL wrote that. If not, its `plain` reading stands."""
    rows = plain.rows
    is_of_query = bool(rows) and rows[0].cells[: len(_QUERY_COLUMNS)] == _QUERY_COLUMNS
    if not is_of_query and (delimiter != "\t" or not rows):
        return plain
    escaped = [cell for row in rows for cell in row.cells if "\\" in cell and cell not in _NULLS]
    escapes = {escape for cell in escaped for escape in _ESCAPE.findall(cell)}
    if not escapes <= _MEANINGS.keys() or any(map(_DRIVE.search, escaped)):
        return plain
    if all(_NULLS.isdisjoint(row.cells) for row in rows):
        if not is_of_query:
            return plain
        has_gaps = any(len(row.cells) < len(rows[0].cells) or "" in row.cells for row in rows)
        if has_gaps and "\\\\" not in escapes:
            return replace(plain, faults=[*_doubts(rows)][:1])
    # CRLF is the sign of a spreadsheet that has saved it again, with quotation marks of its own.
    if "\r\n" not in text and (unquoted := unquoted_rows(text))[:1] == rows[:1]:
        rows = unquoted
    read = (row_of(row.number, [*map(_unescaped, row.cells)]) for row in rows)
    return Sheet(None, [*filter(None, read)])


def unquoted_rows(text: str) -> list[Row]:
    """A database writes tabs and no quoting. It is taken so only if all rows are equally wide."""
    records = [line.split("\t") for line in re.split(r"\r?\n" if "\n" in text else "\r", text)]
    if len({len(cells) for cells in records if cells != [""]}) > 1:
        return []
    return [row for number, cells in enumerate(records, 1) if (row := row_of(number, cells))]


def _unescaped(cell: str) -> str:
    if cell in _NULLS:
        return ""
    return _ESCAPE.sub(lambda found: _MEANINGS.get(found[0], found[0]), cell)


def _doubts(rows: Sequence[Row]) -> Iterator[Fault]:
    for row in rows:
        for index, cell in enumerate(row.cells):
            if "\\" in cell:
                place, heading = Place(row.number, None, column_letters(index)), rows[0].cell(index)
                yield Fault("cell-escape", place, heading, value=cell, severity=Severity.WARNING)
