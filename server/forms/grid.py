"""Shows the units of a flat list as the rows of a grid, and reads the rows back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

from flask_babel import gettext as _

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.findings import Finding
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.server.forms.addresses import position_now
from fondsgraph.server.forms.defaults import new_unit_part
from fondsgraph.server.forms.documents import Opened
from fondsgraph.server.forms.labels import choices_of, label_of
from fondsgraph.server.forms.units import TOP_KEY, Part, Unit, form_fields, group_of, member_fields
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

    def rows(self, span: slice, findings: Sequence[Finding]) -> list[GridRow]:
        """Some of the units, and blank rows after the last."""
        members, by_unit = self._root.members, dict[str | None, list[Finding]]()
        for finding in findings:
            by_unit.setdefault(finding.sheet, []).append(finding)
        indexes: list[int | None] = [*range(len(members))[span]]
        indexes += [None] * _BLANK_ROWS * (span.stop >= len(members))
        return [
            GridRow(f"{_ROW}-{n}", at, self._cells(at), findings=by_unit.get(str(at), ()))
            for n, at in enumerate(indexes)
        ]

    def posted_rows(self, form: Mapping[str, str]) -> list[GridRow]:
        """The rows as they were sent."""
        rows = []
        for key in takewhile(form.__contains__, (f"{_ROW}-{n}" for n in count())):
            index = self._index_in(form[key])
            cells = [form.get(f"{key}-{n}", text) for n, text in enumerate(self._cells(index))]
            rows.append(GridRow(key, index, cells, f"{key}:delete" in form))
        return rows

    def rebased(self, rows: Sequence[GridRow], earlier: "Grid") -> tuple[list[GridRow], list[int]]:
        """The rows of an earlier revision on this one, and the numbers of those that both changed.

        What the user typed stays, also in a row that the other deleted.
        """
        moved, contested = list[GridRow](), []
        present = {tuple(self._cells(index)) for index in range(len(self._root.members))}
        for row in rows:
            was, is_edited = earlier._cells(row.index), earlier._is_edited(row)
            if row.index is None:
                moved += [] if is_edited and tuple(row.cells) in present else [row]  # sent twice
            elif at := position_now((row.index,), earlier._opened, self._opened):
                now = self._cells(at[0])
                cells = [
                    c if c != old else new for c, old, new in zip(row.cells, was, now, strict=True)
                ]
                contested += [at[0] + 1] * (is_edited and now not in (was, row.cells))
                moved.append(replace(row, index=at[0], cells=cells))
            elif is_edited and not row.is_deleted and tuple(row.cells) not in present:
                contested.append(row.index + 1)
                moved.append(replace(row, index=None))
        return [replace(row, key=f"{_ROW}-{n}") for n, row in enumerate(moved)], contested

    def applied(self, rows: Sequence[GridRow], tree: Unit) -> Unit:
        """The revision's tree with the rows' changes. Raises FondsgraphError."""
        members: list[Unit | None] = [*tree.members]
        edited = [*filter(self._is_edited, rows)]
        for row in edited:
            if row.index is not None and row.is_deleted:
                members[row.index] = None
                continue
            if row.index is None:
                unit = Unit(self._field, self._with_cells(self._blank.tidied(), row, is_new=True))
                members.append(unit)
            else:
                unit = tree.members[row.index]
                unit = members[row.index] = replace(unit, part=self._with_cells(unit.part, row))
            if fault := next(unwritable(unit.part, ""), None):
                cells = ", ".join(filter(None, row.cells))
                raise FondsgraphError(
                    _(
                        "Nothing was saved. See the row “%(cells)s”: %(fault)s",
                        cells=cells,
                        fault=fault.message,
                    )
                )
        return tree.with_members((), [*filter(None, members)]) if edited else tree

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
