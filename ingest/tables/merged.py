"""Gives a merged cell's value to the rows that it spans. A file holds it in the first cell only."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fondsgraph.ingest.tables.sheet import Row, row_of
from fondsgraph.ingest.text.complaints import Complaint

MERGED_QUANTITY = Complaint("cell-merged-quantity")
"""It may be the sum of its rows or that of each, and totals would be wrong on either guess."""

_YEAR_OR_DATE = re.compile(r"\s*[12][0-9]{3}(?:\.|-[-0-9T:]+)?\s*")


class Merge(NamedTuple):
    """The cells that are shown as one. Rows count from 1, and columns from 0."""

    rows: range
    columns: range


def spans(rows: Sequence[Row], merges: Iterable[Merge]) -> Iterator[tuple[Merge, range]]:
    """Each merge with the indexes of its rows. A row with nothing of its own is not among them."""
    numbers = [row.number for row in rows]
    for merge in merges:
        first, end = (bisect_left(numbers, at) for at in (merge.rows.start, merge.rows.stop))
        if first < end and numbers[first] == merge.rows.start:
            yield merge, range(first, end)


def with_merged_values(rows: Sequence[Row], merges: Iterable[Merge]) -> list[Row]:
    """The rows as a person reads them.

    A year across two columns is both the start and the end. Any other value stays in its first
    column, as it is merged sideways only to make room for it.
    """
    filled = list(rows)
    for merge, indexes in spans(rows, merges):
        top, left = rows[indexes.start], merge.columns.start
        text, kind = top.cell(left), top.stored(left)
        holding = merge.columns if _YEAR_OR_DATE.fullmatch(text) else merge.columns[:1]
        for index in indexes:
            row = filled[index]
            cells = [*row.cells, *[""] * (merge.columns.stop - len(row.cells))]
            kinds = {at: k for at, k in (row.kinds or {}).items() if at not in merge.columns}
            # LibreOffice keeps what stood in the covered cells, and nobody sees it.
            cells[left : merge.columns.stop] = (text if c in holding else "" for c in merge.columns)
            kinds |= dict.fromkeys(holding, kind) if kind else {}
            copies = row.copies | {left} if text and index > indexes.start else row.copies
            shown = row_of(row.number, cells, kinds) or Row(row.number, ())
            filled[index] = replace(shown, copies=copies)
    return [row for row in filled if len(row.copies) < sum(map(bool, row.cells))]
