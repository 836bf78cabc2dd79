"""Finds the row that each row stands in: by its depth, its dotted number or its level."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.tables.sheet import Row
from fondsgraph.ingest.workbook.rows import CellReader, RowReader
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault
from fondsgraph.schemas.columns import DEPTH, LEVEL_TERM, NUMBER_TERM, Column

_DOTTED = re.compile(r"'?([0-9]+(?:\. ?[0-9]+)+)\.?")


@dataclass(slots=True, eq=False)
class Entry:
    """A row in its place. `own_number` is the last part of a dotted number."""

    reader: RowReader
    row: Row
    parent: "Entry | None" = None
    depth: int = 1
    level: int | None = None
    own_number: str | None = None
    fault: Fault | None = None


def entries_of(reader: RowReader, file: str) -> Iterator[Entry]:
    """The rows that hold any data, each after its parent. Raises InputError if too deep."""
    indexes = list(reader.columns.values())
    nester = _Nester(reader) if reader.layout.nested else None
    for row in reader.table.rows:
        if any(row.cell(index).strip() for index in indexes):
            entry = nester.placed(row) if nester else Entry(reader, row)
            if entry.depth >= limits.NESTING_DEPTH - 2:  # the root and a field's group count too
                cause = f"the hierarchy is deeper than the limit of {limits.NESTING_DEPTH} levels"
                raise InputError(file, cause, row.number)
            yield entry


class _Nester:
    def __init__(self, reader: RowReader) -> None:
        self._reader = reader
        self._depth_column = Column.first(DEPTH)
        self._level_column = reader.layout.column_for(LEVEL_TERM)
        self._number_column = reader.layout.column_for(NUMBER_TERM)
        self._levels = CellReader(self._level_column, in_workbook=True)
        numbers = {cells.tidy(reader.cell(row, self._number_column)) for row in reader.table.rows}
        self._has_dotted = any(
            _DOTTED.fullmatch(number) and cells.whole_number(number) is None for number in numbers
        )
        self._last: Entry | None = None
        self._numbered: dict[str, dict[int | None, Entry]] = {}
        self._full_numbers: dict[Entry | None, str] = {}

    def placed(self, row: Row) -> Entry:
        level = self._reader.cell(row, self._level_column)
        entry = Entry(self._reader, row, level=cells.whole_number(self._levels.read(level)[0]))
        entry.parent = self._by_level(entry.level)
        typed = cells.tidy(self._reader.cell(row, self._number_column))
        dotted = _DOTTED.fullmatch(typed) if self._has_dotted else None
        parts = [part.strip().lstrip("0") or "0" for part in dotted[1].split(".")] if dotted else []
        if depth := self._reader.cell(row, self._depth_column).strip():
            self._place_by_depth(entry, depth)
        if parts:
            self._place_by_number(entry, typed, parts, keep_parent=bool(depth))
        entry.depth = entry.parent.depth + 1 if entry.parent else 1
        own = entry.own_number or str(cells.whole_number(typed))
        full = f"{self._full_numbers[entry.parent]}.{own}" if entry.parent else own
        self._full_numbers[entry] = full
        for number in {full, ".".join(parts) if entry.own_number else own}:
            by_level = self._numbered.setdefault(number, {})
            by_level.pop(entry.level, None)
            by_level[entry.level] = entry
        self._last = entry
        return entry

    def _by_level(self, level: int | None) -> Entry | None:
        """The nearest unit above with a lower level. With no level, a row joins its neighbours."""
        above = self._last
        if level is None:
            return above and (above.parent or above)
        while above and not _is_higher(above, level):
            above = above.parent
        return above

    def _place_by_depth(self, entry: Entry, text: str) -> None:
        depth, above = cells.whole_number(text) or 0, self._last
        if not 1 <= depth <= (above.depth if above else 0) + 1:
            entry.fault = self._fault("workbook-depth", entry, self._depth_column, text)
            return
        while above and above.depth >= depth:
            above = above.parent
        entry.parent = above

    def _place_by_number(
        self, entry: Entry, typed: str, parts: list[str], keep_parent: bool
    ) -> None:
        upper = ".".join(parts[:-1])
        latest_first = [*reversed(self._numbered.get(upper, {}).values())]
        higher = [one for one in latest_first if _is_higher(one, entry.level)]
        if not higher and cells.whole_number(typed) is not None:
            return  # 2.0 is the number 2, unless it can stand in a unit 2
        entry.own_number = parts[-1]
        if keep_parent:
            return
        if not latest_first:
            entry.fault = self._fault("workbook-parent", entry, self._number_column, typed, upper)
            return
        parent = (higher or latest_first)[0]
        # A workbook stores no grouping marks, and a dotted number's neighbours are dotted too.
        if self._reader.table.sheet is None and cells.may_be_thousands(typed):
            is_among_dotted = self._last and (self._last is parent or self._last.own_number)
            if not is_among_dotted:
                entry.fault = self._fault("workbook-dotted", entry, self._number_column, typed)
        entry.parent = parent

    def _fault(self, kind: str, entry: Entry, column: Column, text: str, upper: str = "") -> Fault:
        place = self._reader.place(entry.row, column)
        return Fault(kind, place, column.heading(), value=text, details={"upper": upper})


def _is_higher(entry: Entry, level: int | None) -> bool:
    if entry.level is None:
        return entry.parent is None and bool(level)
    return level is not None and entry.level < level
