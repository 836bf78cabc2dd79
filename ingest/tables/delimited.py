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
_EXCEL_HINT = re.compile(r'"?sep=([,;\t|])"?\r?\n')
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 200
_NOT_IN_NAMES = re.compile(f'[{_DELIMITERS}"]')
_PLAIN_WEIGHT = 10


def read_delimited(text: str, file: str) -> Sheet:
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


def _likely_header(sample: str, delimiter: str) -> tuple[int, list[str]]:
    """The row that looks most like a header under this delimiter, after its score.

    A header is wide, is as wide as many other rows, and seldom holds another delimiter.
    """
    records = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
    rows = list(islice(records, _SAMPLE_ROWS))
    widths = Counter(map(len, rows))

    def score(cells: list[str]) -> int:
        plain = not _NOT_IN_NAMES.search("".join(cells))
        return (len(cells) - 1) * widths[len(cells)] * (_PLAIN_WEIGHT if plain else 1)

    header = max(rows, key=score, default=[])
    return score(header), header


def _unquoted_rows(text: str) -> list[Row]:
    """A database writes tabs and no quoting. It is taken so only if all rows are equally wide."""
    records = [line.split("\t") for line in re.split(r"\r\n|\r|\n", text)]
    if len({len(cells) for cells in records if cells != [""]}) > 1:
        return []
    return [row for number, cells in enumerate(records, 1) if (row := row_of(number, cells))]
