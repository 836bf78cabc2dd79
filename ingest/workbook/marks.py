"""What withholds a row or a cell of a workbook: being hidden, or the columns that say so."""

from collections.abc import Iterator

from fondsgraph.ingest.tables.hidden import hidden_rows_named
from fondsgraph.ingest.tables.sheet import Row, Sheet
from fondsgraph.ingest.workbook.rows import RowReader
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import marks
from fondsgraph.schemas.columns import INTERNAL_NOTE, WITHHELD, Column

_WITHHELD = Column.first(WITHHELD)
_NO = ("", "no", "ne", "false", "0")


def hidden_named(reader: RowReader, sheet: Sheet) -> Iterator[Fault]:
    """Warnings that name what a sheet hides."""
    table = reader.table
    yield from hidden_rows_named(sheet, [row.number for row in table.rows if row.is_hidden])
    for column in reader.hidden:
        acts = column in reader.withheld or column in reader.closing
        if acts and any(reader.cell(row, column).strip() for row in table.rows):
            yield Fault(
                "hidden-column" if column in reader.withheld else "hidden-title",
                reader.place(table.header, column),
                table.heading(reader.columns[column]),
                severity=Severity.WARNING,
            )


def state_marks(document: Document, record: Iri, reader: RowReader, row: Row) -> None:
    """State what of a row's record is not for the public."""
    said = reader.cell(row, _WITHHELD).strip().casefold()
    reason = None
    has_hidden_words = any(reader.cell(row, column).strip() for column in reader.closing)
    if row.is_hidden or said == marks.HIDDEN.code or has_hidden_words:
        reason = marks.HIDDEN
    elif said == marks.RESTRICTED_IN_STORE:
        # The store that wrote this still restricts the record, and a steward can open it there.
        place = Place(row.number, reader.table.sheet)
        fault = Fault(marks.KEPT_PRIVATE, place, WITHHELD.name, record, severity=Severity.INFO)
        document.faults.append(fault)
    elif said not in _NO:
        reason = marks.UNPUBLISHED
    if reason:
        document.graph.add(record, v.WITHHELD, literal(reason.code))

    parts = sorted((c for c in reader.columns if c.path[0] is INTERNAL_NOTE), key=lambda c: c.part)
    texts = ["".join(reader.cell(row, column) for column in parts).strip()] + [
        f"{reader.table.heading(reader.columns[column])}: {text}"
        for column in reader.withheld
        if (text := reader.cell(row, column).strip())
    ]
    if note := "\n".join(filter(None, texts)):
        marks.add_internal_note(document.graph, record, note)
