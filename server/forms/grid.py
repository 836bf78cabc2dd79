"""Shows the units of a flat list as the rows of a grid, and reads the rows back."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

from flask_babel import gettext as _

from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.merging import Conflict, Value, merge
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.server.forms.conflicts import ShownConflict, in_words
from fondsgraph.server.forms.defaults import new_unit_part
from fondsgraph.server.forms.documents import Opened
from fondsgraph.server.forms.labels import choices_of, label_of
from fondsgraph.server.forms.units import (
    TOP_KEY,
    Part,
    Unit,
    field_key,
    form_fields,
    group_of,
    member_fields,
)
from fondsgraph.server.forms.validation import unwritable

ROWS_A_PAGE = 100
_BLANK_ROWS = 10
_ROW = f"{TOP_KEY}:row"

Column = tuple[Field, ...]
"""The way to a text, through the parts that hold it."""


@dataclass(frozen=True, slots=True)
class GridRow:
    """The unit at an `index`, or else a new one. Its controls' names begin with `key`."""

    key: str
    index: int | None
    cells: list[str]
    is_deleted: bool = False
    findings: Sequence[Finding] = ()
    faulty_cells: Sequence[int] = ()


class Grid:
    """The units of one revision's root."""

    def __init__(self, opened: Opened) -> None:
        self._opened = opened
        self._root = opened.content.tree
        self._field = member_fields(self._root.part.group)[0]
        self._columns = [*_columns(group_of(self._field))]
        self._blank = new_unit_part(group_of(self._field), self._root)

    @property
    def headings(self) -> list[tuple[str, dict[str, str]]]:
        """The label of each column, and its choices if it has a list."""
        return [(_heading(column), choices_of(column[-1])) for column in self._columns]

    def rows(self, span: slice) -> list[GridRow]:
        """Some of the units, and blank rows after the last."""
        size = len(self._root.members)
        indexes = [*range(size)[span], *[None] * _BLANK_ROWS * (span.stop >= size)]
        return [GridRow(f"{_ROW}-{n}", at, self._cells(at)) for n, at in enumerate(indexes)]

    def marked(
        self, rows: Sequence[GridRow], findings: Sequence[Finding], is_applied: bool
    ) -> list[GridRow]:
        """The rows with their findings, which are of the tree after them if `is_applied`."""
        by_unit: dict[str | None, list[Finding]] = {}
        for finding in findings:
            by_unit.setdefault(finding.sheet, []).append(finding)
        places = self._places(rows) if is_applied else {row.key: row.index for row in rows}
        marked = []
        for row in rows:
            found = by_unit.get(str(places.get(row.key)), [])
            at_fault = {each.column for each in found if each.severity is Severity.VIOLATION}
            faulty = [n for n, c in enumerate(self._columns) if _control_names(c) & at_fault]
            marked.append(replace(row, findings=found, faulty_cells=faulty))
        return marked

    def posted_rows(self, form: Mapping[str, str]) -> list[GridRow]:
        """The rows as they were sent."""
        rows = []
        for key in takewhile(form.__contains__, (f"{_ROW}-{n}" for n in count())):
            index = self._index_in(form[key])
            cells = [form.get(f"{key}-{n}", text) for n, text in enumerate(self._cells(index))]
            rows.append(GridRow(key, index, cells, index is not None and f"{key}:delete" in form))
        return rows

    def rebased(
        self, rows: Sequence[GridRow], earlier: "Grid"
    ) -> tuple[list[GridRow], list[ShownConflict]]:
        """The rows of an earlier revision, merged with this one cell by cell.

        A row that one has changed and the other deleted stays, as a conflict.
        """
        known = {*map(earlier._opened.path_of, earlier._root.members)}
        places = {self._opened.path_of(unit): at for at, unit in enumerate(self._root.members)}
        added = [at for path, at in places.items() if path not in known]
        added_cells = [*map(self._cells, added)]
        merged, shown = list[GridRow](), list[ShownConflict]()
        for row in rows:
            while row.index is None and added:  # theirs go before the blank rows
                index = added.pop(0)
                merged.append(GridRow(f"{_ROW}-{len(merged)}", index, self._cells(index)))
            key = f"{_ROW}-{len(merged)}"
            if row.index is None:
                is_new = earlier._is_edited(row) and row.cells not in added_cells
                merged.append(GridRow(key, None, row.cells if is_new else self._cells(None)))
                continue
            at = places.get(earlier._opened.path_of(earlier._root.members[row.index]))
            value, conflicts = merge(
                _value(earlier._cells(row.index)),
                None if row.is_deleted else _value(row.cells),
                None if at is None else _value(self._cells(at)),
            )
            if isinstance(value, dict):
                cells = [str(value.get(n, "")) for n in range(len(self._columns))]
                if at is None and cells in added_cells:
                    continue
                merged.append(GridRow(key, at, cells))
                shown += [self._shown(conflict, merged[-1]) for conflict in conflicts]
            elif at is not None:
                merged.append(GridRow(key, at, self._cells(at), is_deleted=True))
        return merged, shown

    def unwritable(self, rows: Sequence[GridRow]) -> Iterator[Finding]:
        """What is in the rows that not even a draft can hold."""
        places = self._places(rows)
        for row in filter(self._is_edited, rows):
            if not row.is_deleted:
                yield from unwritable(self._unit(row).part, str(places[row.key]))

    def applied(self, rows: Sequence[GridRow], tree: Unit) -> Unit:
        """The revision's tree with the rows' changes."""
        members: list[Unit | None] = [*tree.members]
        edited = [*filter(self._is_edited, rows)]
        for row in edited:
            if row.index is None:
                members.append(self._unit(row))
            else:
                members[row.index] = None if row.is_deleted else self._unit(row)
        return tree.with_members((), [*filter(None, members)]) if edited else tree

    def _unit(self, row: GridRow) -> Unit:
        if row.index is None:
            return Unit(self._field, self._with_cells(self._blank.tidied(), row, is_new=True))
        unit = self._root.members[row.index]
        return replace(unit, part=self._with_cells(unit.part, row))

    def _places(self, rows: Sequence[GridRow]) -> dict[str, int | None]:
        """By its key, the index that each row's unit has once the rows are applied."""
        deleted = sorted(row.index for row in rows if row.is_deleted and row.index is not None)
        after_the_last = count(len(self._root.members) - len(deleted))
        return {
            row.key: next(after_the_last)
            if row.index is None
            else row.index - bisect_left(deleted, row.index)
            for row in rows
            if not row.is_deleted and (row.index is not None or self._is_edited(row))
        }

    def _shown(self, conflict: Conflict, row: GridRow) -> ShownConflict:
        label = _("A new row") if row.index is None else f"{_('Row')} {row.index + 1}"
        sides = (conflict.base, conflict.mine, conflict.theirs)
        if not conflict.path:
            return ShownConflict(row.key, label, *map(self._row_in_words, sides))
        (number,) = conflict.path
        assert isinstance(number, int)
        column = self._columns[number]
        words = (in_words(column[-1], side) for side in sides)
        return ShownConflict(f"{row.key}-{number}", f"{label} / {_heading(column)}", *words)

    def _row_in_words(self, cells: Value) -> str:
        if not isinstance(cells, dict):
            return str(_("The row is deleted."))
        columns = ((self._columns[number], text) for number, text in cells.items())
        return "\n".join(f"{_heading(c)}: {in_words(c[-1], text)}" for c, text in columns)

    def _is_edited(self, row: GridRow) -> bool:
        return row.is_deleted or row.cells != self._cells(row.index)

    def _index_in(self, text: str) -> int | None:
        index = int(text) if text.isdecimal() and len(text) < 10 else None
        if index is not None:
            self._root.at((index,))  # it must be there
        return index

    def _cells(self, index: int | None) -> list[str]:
        part = self._blank if index is None else self._root.members[index].part
        # A browser drops the line ends of a single line.
        return [_text_at(part, c).replace("\n", "").replace("\r", "") for c in self._columns]

    def _with_cells(self, part: Part, row: GridRow, is_new: bool = False) -> Part:
        """Only the cells that were typed in, so that all else stays exactly as it is."""
        for column, text, was in zip(self._columns, row.cells, self._cells(row.index), strict=True):
            if text != was or is_new:
                part = _with_text(part, column, text)
        return part


def _value(cells: list[str]) -> dict[int, Value]:
    return {number: text for number, text in enumerate(cells) if text}


def _control_names(column: Column) -> set[str]:
    """The names under which a unit's own form has the findings of a column."""
    key = TOP_KEY
    for mapped in column[:-1]:
        key = f"{field_key(key, mapped)}-0"
    own = field_key(key, column[-1])
    return {own, f"{own}-0"} | ({key} if column[-1].path == "." else set())


def _columns(group: Group) -> Iterator[Column]:
    for mapped in form_fields(group):
        if isinstance(mapped.type, Group):
            yield from ((mapped, *inner) for inner in _columns(mapped.type))
        else:
            yield (mapped,)


def _heading(column: Column) -> str:
    outer, own = label_of(column[0]), label_of(column[-1])
    return own if outer == own or column[0].required else f"{outer}: {own}"


def _text_at(part: Part, column: Column) -> str:
    value = next(iter(part.values.get(column[0], ())), None)
    return _text_at(value, column[1:]) if isinstance(value, Part) else value or ""


def _with_text(part: Part, column: Column, text: str) -> Part:
    mapped, values = column[0], part.values.get(column[0], [])
    first: str | Part | None = text or None
    if isinstance(mapped.type, Group):
        old = values[0] if values else Part(mapped.type, {f: [] for f in mapped.type.fields})
        assert isinstance(old, Part)
        inner = _with_text(old, column[1:], text)
        first = inner if mapped.required or any(inner.texts()) else None
    occurrences = values[1:] if first is None else [first, *values[1:]]
    return replace(part, values=part.values | {mapped: occurrences})
