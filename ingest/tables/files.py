"""Tells a table's file type from its bytes, and reads its sheets: CSV, TSV, XLSX and ODS."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from xml.parsers.expat import ExpatError

from fondsgraph.ingest.sources import ZIP_ERRORS, check_zip_expansion
from fondsgraph.ingest.tables.merged import spans, with_merged_values
from fondsgraph.ingest.tables.mysql import read_as_dump, unquoted_rows
from fondsgraph.ingest.tables.sheet import Row, Sheet, Stored, row_of, unknown_format
from fondsgraph.ingest.tables.stored_values import text_and_kind
from fondsgraph.ingest.tables.survey import MOST_CELLS, MOST_CHARACTERS, SheetNotes, survey_workbook
from fondsgraph.ingest.text.charsets import decode_plain
from fondsgraph.model import limits
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_DAMAGE = (*ZIP_ERRORS, ExpatError, LookupError)
_DELIMITERS = "\t;,"
_EXCEL_HINT = re.compile(r'"?sep=([,;\t|])"?\r?\n')
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 200
_NOT_IN_NAMES = re.compile(f'[{_DELIMITERS}"]')
_PLAIN_WEIGHT = 10
# How programs keep Excel from taking the zeros off a number in a text file.
_GUARDED_NUMBER = re.compile(r'\A="([0-9][-0-9./]*)"\Z')


def read_sheets(source: Source, encoding: str | None) -> list[Sheet]:
    """The sheets of a CSV, TSV, XLSX or ODS file. Raises InputError."""
    if source.data.startswith(_ZIP):
        return _read_workbook(source)
    if source.data.startswith(_OLD_OFFICE):
        raise unknown_format(
            source.name, N_("If it is an old .xls or has a password, save it as a plain .xlsx.")
        )
    if source.data.startswith(b"%PDF"):
        raise unknown_format(source.name, N_("It is a PDF."))
    text, faults = decode_plain(source, encoding)
    sheet = _read_delimited(text, source.name)
    return [replace(sheet, faults=[*faults, *sheet.faults])]


def is_text_table(source: Source) -> bool:
    """Whether a source is no workbook, nor another kind of file that is refused by name."""
    return not source.data.startswith((_ZIP, _OLD_OFFICE, b"%PDF"))


def detected_code_page(source: Source) -> str | None:
    """The code page that a text table is read in, if none is named. Raises InputError."""
    faults = decode_plain(source, None)[1] if is_text_table(source) else []
    return faults[0].details["encoding"] if faults else None


def _read_workbook(source: Source) -> list[Sheet]:
    # This library is slow to load.
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        notes = _survey(source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        sheets = []
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                loaded = workbook.get_sheet_by_name(about.name)
                # Rows come from the top of the sheet, and columns from the first that is used.
                values, margin = (loaded.iter_rows(), loaded.start[1]) if loaded.start else ((), 0)
                noted = notes.get(about.name) or SheetNotes()
                is_hidden = about.visible != SheetVisibleEnum.Visible
                rows = _merged([*_rows(values, margin, noted)], noted, source.name)
                sheets.append(_sheet(about.name, rows, noted, is_hidden))
    except (CalamineError, *_DAMAGE) as error:
        raise InputError(
            source.name, Note(N_("the workbook is damaged: %(cause)s"), {"cause": str(error)})
        ) from error
    return sheets


def _merged(rows: list[Row], notes: SheetNotes, file: str) -> list[Row]:
    """A few bytes can merge a million cells, so they are measured first."""
    cells = characters = 0
    for merge, indexes in spans(rows, notes.merges):
        cells += len(indexes) * merge.columns.stop
        characters += len(indexes) * len(rows[indexes.start].cell(merge.columns.start))
    if cells > MOST_CELLS or characters > MOST_CHARACTERS:
        cause = Note(N_("its merged cells take the workbook over its limits. Unmerge them."))
        raise InputError(file, cause)
    return with_merged_values(rows, notes.merges) if cells else rows


def _sheet(name: str, read: Iterable[Row], notes: SheetNotes, is_hidden: bool) -> Sheet:
    rows = [
        replace(row, is_hidden=True) if is_hidden or notes.hidden.has_row(row.number) else row
        for row in read
    ]
    width = max((len(row.cells) for row in rows), default=0)
    columns = (
        index for span in notes.hidden.columns for index in span[: max(width - span.start, 0)]
    )
    return Sheet(name, rows, is_hidden, frozenset(columns))


def _survey(source: Source) -> dict[str, SheetNotes]:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        check_zip_expansion(source.name, len(source.data), archive.infolist())
        names = archive.namelist()
        is_ods = "mimetype" in names and archive.read("mimetype").startswith(_ODS)
        if not is_ods and "xl/workbook.xml" not in names:
            raise unknown_format(source.name, N_("Of workbooks, .xlsx and .ods are read."))
        return survey_workbook(archive, source.name)


def _rows(loaded: Iterable[Sequence[object]], margin: int, notes: SheetNotes) -> Iterator[Row]:
    # An error is an empty cell to the library, and may lie beyond the last row that it gives.
    heights = range(max(notes.errors, default=0))
    for number, (values, _) in enumerate(zip_longest(loaded, heights), 1):
        errors, showings = notes.errors.get(number, {}), notes.showings.get(number, {})
        if not errors and (values is None or values.count("") == len(values)):
            continue
        texts: list[str] = [""] * margin
        kinds: dict[int, Stored] = {}
        for index, value in enumerate(values or (), margin):
            if not isinstance(value, str):
                value, kind = text_and_kind(value, showings.get(index), notes.counts_from_1904)
                if kind:
                    kinds[index] = kind
            texts.append(value)
        for index, error in errors.items():
            texts += [""] * (index + 1 - len(texts))
            texts[index], kinds[index] = error
        if row := row_of(number, texts, kinds):
            yield row


def _read_delimited(text: str, file: str) -> Sheet:
    """The one sheet of a text table. Raises InputError for a quotation mark out of place."""
    csv.field_size_limit(limits.FILE_BYTES)
    candidates = _DELIMITERS
    if hint := _EXCEL_HINT.match(text):
        text, candidates = text[hint.end() :], hint[1]
    headers = {mark: _likely_header(text[:_SAMPLE_CHARACTERS], mark) for mark in candidates}
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    names = headers[delimiter][1][1:]
    rows: list[Row] = []
    number = 0
    records = csv.reader(
        io.StringIO(text.rstrip("\x1a"), newline=""),
        delimiter=delimiter,
        skipinitialspace=bool(names) and all(name.startswith(" ") for name in names),
        strict=True,
    )
    has_guards = '="' in text
    try:
        for number, cells in enumerate(records, 1):
            if has_guards:
                cells = [_GUARDED_NUMBER.sub(r"\1", cell) for cell in cells]
            if row := row_of(number, cells):
                rows.append(row)
    except csv.Error as error:
        if delimiter == "\t" and (unquoted := unquoted_rows(text)):
            return read_as_dump(text, delimiter, Sheet(None, unquoted))
        raise InputError(
            file,
            Note(
                N_(
                    "a cell starts with a quotation mark and does not end with one, so it is "
                    "unclear where it ends. Put the whole cell in quotation marks, and double "
                    "those inside it."
                )
            ),
            number + 1,
        ) from error
    return read_as_dump(text, delimiter, Sheet(None, rows))


def _likely_header(sample: str, delimiter: str) -> tuple[int, list[str]]:
    """The row that looks most like a header under this delimiter, after its score.

    A header is wide, is as wide as many other rows, and seldom holds another delimiter. The
    sniffers of csv and CleverCSV are misled by a title with commas above the header.
    """
    records = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
    rows = list(islice(records, _SAMPLE_ROWS))
    widths = Counter(map(len, rows))

    def score(cells: list[str]) -> int:
        plain = not _NOT_IN_NAMES.search("".join(cells))
        return (len(cells) - 1) * widths[len(cells)] * (_PLAIN_WEIGHT if plain else 1)

    header = max(rows, key=score, default=[])
    return score(header), header
