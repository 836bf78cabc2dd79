"""Reports the columns that a sheet has and its format does not, and the other way round."""

from collections import Counter
from dataclasses import dataclass, field, replace

from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.ingest.tables.sheet import column_letters
from fondsgraph.ingest.workbook.headings import likely_column, missing_columns
from fondsgraph.ingest.workbook.rows import RowReader
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.schemas.columns import Column


@dataclass(slots=True)
class HeaderFaults:
    """`violations` and `warnings` concern the whole sheet, and `by_row` single rows.

    `excused` are the columns whose absence a violation explains for all rows.
    """

    violations: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    by_row: dict[int, Fault] = field(default_factory=dict)
    excused: list[Column] = field(default_factory=list)
    not_carried: Counter[str] = field(default_factory=Counter)


def check_header(reader: RowReader) -> HeaderFaults:
    """What is amiss with a sheet's columns."""
    table, found = reader.table, HeaderFaults()
    filled = Counter(dict.fromkeys(table.unread_cells(table.header), 0))
    known = set(reader.columns.values())
    for row in table.rows:
        unread = [i for i, text in enumerate(row.cells) if i not in known and text.strip()]
        filled.update(unread)
        if unread and table.sheet is None and unread[-1] >= len(table.header.cells):
            letters, text = column_letters(unread[-1]), row.cell(unread[-1])
            place = Place(row.number, None, letters)
            found.by_row[row.number] = Fault("table-cell-beyond-header", place, letters, value=text)
    for index, count in sorted(filled.items()):
        _report_unknown(reader, index, count, found)
    if table.rows:
        for column in missing_columns(reader.layout, {*reader.columns, *found.excused}):
            place = table.place(table.header.number)
            found.violations.append(Fault("workbook-missing-column", place, column.heading()))
            found.excused.append(column)
    return found


def _report_unknown(reader: RowReader, index: int, filled: int, found: HeaderFaults) -> None:
    table, letters = reader.table, column_letters(index)
    heading = tidy(table.header.cell(index))
    place = Place(table.header.number, table.sheet, letters)
    if filled:
        found.not_carried[f"column {heading or letters}"] += filled
    if not heading:
        if table.sheet or index < len(table.header.cells):
            kind = "workbook-nameless-column"
            found.warnings.append(Fault(kind, place, letters, severity=Severity.WARNING))
        return
    likely = likely_column(reader.layout, heading)
    kind = "workbook-misspelt-column" if likely else "workbook-unknown-column"
    fault = Fault(kind, place, heading, details={"likely": likely.heading() if likely else ""})
    # One that is like a column that is there too is the holder's own, and no slip.
    if likely and filled and likely not in reader.columns:
        found.violations.append(fault)
        found.excused.append(likely)
    else:
        found.warnings.append(replace(fault, severity=Severity.WARNING))
