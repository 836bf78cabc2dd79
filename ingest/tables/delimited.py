"""Reads CSV and TSV, whatever the delimiter."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from fondsgraph.ingest.tables.sheet import Row, Sheet, row_of
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError

_DELIMITERS = "\t;,"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\r?\n')
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 200


def read_delimited(text: str, file: str) -> Sheet:
    """The one sheet of a text table. Raises InputError for a quotation mark out of place."""
    csv.field_size_limit(limits.FILE_BYTES)
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _fit(text[:_SAMPLE_CHARACTERS], mark))
    rows: list[Row] = []
    number = 0
    records = csv.reader(
        io.StringIO(text.rstrip("\x1a"), newline=""), delimiter=delimiter, strict=True
    )
    try:
        for number, cells in enumerate(records, 1):
            if row := row_of(number, cells):
                rows.append(row)
    except csv.Error as error:
        if delimiter == "\t" and (unquoted := _unquoted_rows(text)):
            return Sheet(None, unquoted)
        raise InputError(
            file,
            "a cell starts with a quotation mark and does not end with one, so it is unclear "
            "where it ends. Put the whole cell in quotation marks, and double those inside it.",
            number + 1,
        ) from error
    return Sheet(None, rows)


def _fit(sample: str, delimiter: str) -> int:
    """High where the delimiter cuts many rows into the same, large number of cells."""
    records = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
    widths = Counter(len(cells) for cells in islice(records, _SAMPLE_ROWS) if len(cells) > 1)
    if not widths:
        return 0
    width, rows = widths.most_common(1)[0]
    return widths.total() + rows + (width if rows > 1 or len(widths) == 1 else 0)


def _unquoted_rows(text: str) -> list[Row]:
    """A database writes tabs and no quoting. It is taken so only if all rows are equally wide."""
    records = [line.split("\t") for line in re.split(r"\r\n|\r|\n", text)]
    if len({len(cells) for cells in records if cells != [""]}) > 1:
        return []
    return [row for number, cells in enumerate(records, 1) if (row := row_of(number, cells))]
