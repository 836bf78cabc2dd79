"""Builds the element of each row, and finds the cell behind any part of it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fondsgraph.ingest.tables.cells import name_key
from fondsgraph.ingest.tables.header import Table
from fondsgraph.ingest.tables.merged import MERGED_QUANTITY
from fondsgraph.ingest.tables.sheet import Row, column_letters
from fondsgraph.ingest.workbook.values import CellReader
from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.tree import Element
from fondsgraph.schemas.columns import (
    HOLDER_TERM,
    LABEL_LANGUAGES,
    LOCATION_TERM,
    Column,
    Layout,
    name_of,
)
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import URL, OpenList, Reference, Text

_PLACING_TERMS = ("rico:identifier", "fg:statedLevel", "fg:entryStatus")


@dataclass(slots=True)
class Slot:
    """One occurrence of a field in a header: a value's column and its parts, or a group.

    `labels` are the headings for the names of the fields in it and round it, the nearest first.
    """

    mapped: Field
    sheet: str | None
    indexes: list[int]
    labels: Mapping[str, str]
    inner: list["Slot"] = field(default_factory=list)
    reader: CellReader | None = None

    def place(self, row_number: int, inner_name: str | None = None) -> Place:
        """The place of its first cell, or that of the field of this name within it."""
        if inner_name and not self.reader:
            named = next((slot for slot in self.inner if name_of(slot.mapped) == inner_name), None)
            return (
                named.place(row_number)
                if named
                else Place(row_number, self.sheet, None, self.labels)
            )
        letters = column_letters(self.indexes[0]) if self.indexes else None
        return Place(row_number, self.sheet, letters, self.labels)


@dataclass(slots=True)
class Built:
    """What building a document's rows leaves: each element's slot, and the faults of cells."""

    slots: dict[Element, Slot] = field(default_factory=dict)
    faults: list[tuple[Element, Fault]] = field(default_factory=list)

    def place_of(self, element: Element, inner_name: str | None) -> Place:
        """The cell of an element, or of its field of this name."""
        slot = self.slots.get(element)
        return slot.place(element.line, inner_name) if slot else Place()


def _places_or_closes(layout: Layout, column: Column) -> bool:
    return column.path[0] in layout.arranging or any(field.private for field in column.path)


def _is_needed(layout: Layout, column: Column) -> bool:
    """Whether a row needs a column to be valid, to find its place or to know what closes it."""
    return (
        column.required
        or _places_or_closes(layout, column)
        or any(field.term == HOLDER_TERM for field in column.path)
        or _is_link(column.path[-1])
        or (column.path[-1].required and any(map(_is_link, _siblings(column))))
    )


def _describes(layout: Layout, column: Column) -> bool:
    """Whether a column gives the public words, rather than a number, a code or a link."""
    return (
        (isinstance(column.type, Text | OpenList) or column.type is URL)
        and column.path[-1].term not in _PLACING_TERMS
        and not _places_or_closes(layout, column)
    )


def _is_link(mapped: Field) -> bool:
    return isinstance(mapped.type, Reference) and mapped.term != LOCATION_TERM


def _siblings(column: Column) -> Sequence[Field]:
    """The fields of the group that a column is in, if that is not the row itself."""
    group = column.path[-2].type if len(column.path) > 1 else None
    return group.fields if isinstance(group, Group) else ()


def _goes_with(column: Column, hidden: Column) -> bool:
    """A group is not valid without a field that it requires, so it is withheld with that field."""
    steps = len(hidden.path)
    while steps > 1 and hidden.path[steps - 1].required:
        steps -= 1
    return all(
        own[:steps] == other[:steps]
        for own, other in ((column.path, hidden.path), (column.numbers, hidden.numbers))
    )


class RowReader:
    """Reads the rows of one sheet.

    Of its `hidden` columns, the `withheld` give no fields. Rows cannot do without the `closing`
    ones, so those withhold each row that has a value in them.
    """

    def __init__(
        self, layout: Layout, table: Table, columns: dict[Column, int], hidden: Collection[int] = ()
    ) -> None:
        self.layout = layout
        self.table = table
        self.columns = columns
        self.hidden = [column for column, index in columns.items() if index in hidden]
        optional = [column for column in self.hidden if not _is_needed(layout, column)]
        self.withheld = [
            column
            for column in columns
            if not _is_needed(layout, column) and any(_goes_with(column, c) for c in optional)
        ]
        self.closing = [c for c in self.hidden if c not in optional and _describes(layout, c)]
        self._namespace = layout.mapping.namespaces[0]
        self.naming = max((None, *LABEL_LANGUAGES), key=self._headings_in)
        labels = self._labels(layout.group, Column((), ()))
        read = [column for column in columns if column not in self.withheld]
        inner = [*self._slots(layout.group, read, Column((), ()), labels)]
        self._slot = Slot(layout.field, table.sheet, [], labels, inner)

    def cell(self, row: Row, column: Column) -> str:
        """A row's text in a column that may be absent."""
        index = self.columns.get(column)
        return "" if index is None else row.cell(index)

    def place(self, row: Row, column: Column) -> Place:
        """The place of a row's cell."""
        return self.table.place(row.number, column.heading())

    def element(self, row: Row, built: Built) -> Element:
        """The row as an element, without the rows that stand inside it."""
        element = Element(self.layout.field.element, self._namespace, line=row.number)
        built.slots[element] = self._slot
        faults: list[Fault] = []
        self._fill(element, self._slot, row, built, faults)
        built.faults += [(element, fault) for fault in faults]
        return element

    def _headings_in(self, lang: str | None) -> int:
        """How many headings are labels in a language, or with none the format's own names."""
        return sum(
            name_key(self.table.heading(index)).endswith(name_key(name_of(column.path[-1], lang)))
            for column, index in self.columns.items()
        )

    def _labels(self, group: Group, above: Column) -> dict[str, str]:
        """A field that has no column of its own gets the heading that it would have."""
        labels: dict[str, str] = {}
        for mapped in group.fields:
            first = Column((*above.path, mapped), (*above.numbers, 1))
            index = self.columns.get(first)
            label = first.heading(self.naming) if index is None else self.table.heading(index)
            if mapped.type is not group:
                labels |= dict.fromkeys(filter(None, (mapped.name, name_of(mapped))), label)
        return labels

    def _slots(
        self, group: Group, columns: list[Column], above: Column, labels: Mapping[str, str]
    ) -> Iterator[Slot]:
        step = len(above.path)
        for mapped in group.fields:
            by_number: dict[int, list[Column]] = {1: []} if mapped in group.inlined else {}
            for column in sorted(columns, key=lambda column: column.part):
                if column.path[step] is mapped:
                    by_number.setdefault(column.numbers[step], []).append(column)
            for number, own in sorted(by_number.items()):
                indexes = [self.columns[column] for column in own]
                slot = Slot(mapped, self.table.sheet, indexes, labels)
                if isinstance(mapped.type, Group):
                    here = Column((*above.path, mapped), (*above.numbers, number))
                    slot.labels = {**labels, **self._labels(mapped.type, here)}
                    slot.inner = [*self._slots(mapped.type, own, here, slot.labels)]
                    slot.indexes = [index for inner in slot.inner for index in inner.indexes]
                else:
                    slot.labels = {**labels, mapped.name: self.table.heading(indexes[0])}
                    slot.reader = self._reader(own[0])
                yield slot

    def _reader(self, column: Column) -> CellReader:
        index = self.columns[column]
        typed = (row.cell(index) for row in self.table.rows if not row.stored(index))
        return CellReader(column, self.table.sheet is not None, typed, self.layout.format.language)

    def _fill(
        self, element: Element, slot: Slot, row: Row, built: Built, faults: list[Fault]
    ) -> None:
        for inner in slot.inner:
            mapped = inner.mapped
            text = "".join(map(row.cell, inner.indexes))
            if mapped.term and not text.strip():  # an inline group has no term, and is always there
                continue
            holder = element
            if mapped.element:
                holder = Element(mapped.element, self._namespace, line=row.number)
                element.children.append(holder)
                built.slots[holder] = inner
            if inner.reader is None:
                self._fill(holder, inner, row, built, faults)
                continue
            stored = row.kinds and next(filter(None, map(row.stored, inner.indexes)), None)
            value, complaint = inner.reader.read(text, stored or None)
            if not complaint and inner.indexes[0] in row.copies and inner.reader.takes_decimals:
                complaint = MERGED_QUANTITY
            if complaint:
                faults.append(complaint.at(inner.place(row.number), mapped.name, text))
            if mapped.attribute:
                holder.attributes[mapped.attribute] = value
            else:
                holder.text = value
