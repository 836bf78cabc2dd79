"""Finds the sheets that hold rows from ARIS or a fonds' structure, and reads them."""

from collections.abc import Iterator, Mapping, Sequence

from fondsgraph.ingest.aris.rows import (
    CLOSED,
    COLUMNS,
    CONTENT,
    FONDS,
    LEVEL,
    NAMING,
    OPENED,
    PLACING,
    REQUIRED,
    SERIES,
    TITLE,
    ArisTable,
    RowReader,
)
from fondsgraph.ingest.aris.structure import SIGNATURE, StructureReader, find_structure
from fondsgraph.ingest.tables.header import Table, find_table
from fondsgraph.ingest.tables.hidden import hidden_rows_named
from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import Level

# Fewer than these could as well be another table, such as an import table that we wrote.
_TELLING_COLUMNS = 3
_TELLING = {OPENED, CLOSED, CONTENT, FONDS, SERIES}
_NO_COLUMN = N_("the ARIS table has no column %(columns)s")
_NO_ROWS = N_("the ARIS table has a header and no rows")


def read_rows(sheets: Sequence[Sheet], file: str, levels: Mapping[str, Level]) -> ArisTable | None:
    """The rows of every sheet with such a header, or None if there is no such sheet.

    `levels` are the archivist's own words for levels. Raises InputError for a missing column.
    """
    found, seen = ArisTable(), False
    for sheet in sheets:
        structure = find_structure(sheet, file)
        table = structure or find_table(sheet, COLUMNS, file, _TELLING_COLUMNS)
        if table is None or (not structure and _TELLING.isdisjoint(table.columns)):
            if sheet.rows:
                found.not_carried[f"rows of sheet {sheet.name}"] = len(sheet.rows)
            continue
        required = (TITLE, LEVEL) if SIGNATURE in table.columns else REQUIRED
        if missing := [column for column in required if column not in table.columns]:
            cause = Note(_NO_COLUMN, {"columns": ", ".join(missing)})
            raise InputError(file, cause, table.header.number)
        seen = True
        hidden = {
            name: at
            for name, at in table.columns.items()
            if at in sheet.hidden_columns and name != SIGNATURE
        }
        read = {
            name: at for name, at in table.columns.items() if name in PLACING or name not in hidden
        }
        # Rows keep their table for its places only, and must not keep all its text alive.
        places = Table(table.sheet, table.header, read, [])
        (StructureReader if structure else RowReader)(places, found, levels, hidden).read(
            table.rows
        )
        if warnings := [*sheet.faults, *_hidden_named(sheet, table, hidden)]:
            found.faults.setdefault("", []).extend(warnings)
    if seen and not found.count:
        raise InputError(file, Note(_NO_ROWS))
    return found if seen else None


def _hidden_named(sheet: Sheet, table: Table, columns: Mapping[str, int]) -> Iterator[Fault]:
    yield from hidden_rows_named(sheet, [row.number for row in table.rows if row.is_hidden])
    for name in columns:
        if name in NAMING or name not in PLACING:
            kind = "hidden-title" if name in NAMING else "hidden-column"
            place = table.place(table.header.number, name)
            yield Fault(kind, place, name, severity=Severity.WARNING)
