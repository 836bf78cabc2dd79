"""Tells a table's file type from its bytes, and reads its sheets."""

import datetime
import io
import zipfile
import zlib
from decimal import Decimal
from xml.parsers.expat import ExpatError

from fondsgraph.ingest.sources import check_zip_expansion
from fondsgraph.ingest.tables.delimited import read_delimited
from fondsgraph.ingest.tables.encodings import decode_table
from fondsgraph.ingest.tables.sheet import Sheet, row_of, unknown_format
from fondsgraph.ingest.tables.workbook_size import check_workbook_size
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
)


def read_sheets(source: Source, encoding: str | None) -> list[Sheet]:
    """The sheets of a CSV, TSV, XLSX or ODS file. Raises InputError."""
    if source.data.startswith(_ZIP):
        return _read_workbook(source)
    if source.data.startswith(_OLD_OFFICE):
        raise unknown_format(
            source.name, "If it is an old .xls or has a password, save it as a plain .xlsx."
        )
    if source.data.startswith(b"%PDF"):
        raise unknown_format(source.name, "It is a PDF.")
    return [read_delimited(decode_table(source, encoding), source.name)]


def _read_workbook(source: Source) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum  # slow to load

    try:
        _check_zip(source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        sheets = []
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                loaded = workbook.get_sheet_by_name(about.name)
                # Rows come from the top of the sheet, and columns from the first that is used.
                margin = [""] * (loaded.start[1] if loaded.start else 0)
                rows = (
                    row_of(number, [*margin, *map(_text_of, values)])
                    for number, values in enumerate(loaded.iter_rows() if loaded.start else (), 1)
                    if values.count("") < len(values)
                )
                sheets.append(Sheet(about.name, [row for row in rows if row]))
    except (CalamineError, *_DAMAGE) as error:
        raise InputError(source.name, f"the workbook is damaged: {error}") from error
    return sheets


def _check_zip(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        check_zip_expansion(source.name, len(source.data), archive.infolist())
        names = archive.namelist()
        is_ods = "mimetype" in names and archive.read("mimetype").startswith(_ODS)
        if not is_ods and "xl/workbook.xml" not in names:
            raise unknown_format(source.name, "Of workbooks, .xlsx and .ods are read.")
        check_workbook_size(archive, source.name)


def _text_of(value: object) -> str:
    """A stored value as one would type it. A spreadsheet keeps 15 digits of a number."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{Decimal(f'{value:.15g}'):f}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value)
