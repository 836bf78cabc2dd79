"""Builds the element of each row, and finds the cell behind any part of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fondsgraph.ingest.tables.header import Table
from fondsgraph.ingest.tables.sheet import Row, column_letters
from fondsgraph.ingest.workbook.values import CellReader
from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.tree import Element
from fondsgraph.schemas.columns import Column, Layout, name_of
from fondsgraph.schemas.mapping import Field, Group


@dataclass(slots=True)
class Slot:
    """One occurrence of a field in a header: a value's column and its parts, or a group."""

    mapped: Field
    sheet: str | None
    indexes: list[int]
    inner: list["Slot"] = field(default_factory=list)
    reader: CellReader | None = None

    def place(self, row_number: int, inner_name: str | None = None) -> Place:
        """The place of its first cell, or that of the field of this name within it."""
        indexes = self.indexes
        if inner_name and not self.reader:
            named = (slot for slot in self.inner if name_of(slot.mapped) == inner_name)
            indexes = next((slot.indexes for slot in named), [])
        return Place(row_number, self.sheet, column_letters(indexes[0]) if indexes else None)


@dataclass(slots=True)
class Built:
    """What building a document's rows leaves: each element's slot, and the faults of cells."""

    slots: dict[Element, Slot] = field(default_factory=dict)
    faults: list[tuple[Element, Fault]] = field(default_factory=list)

    def place_of(self, element: Element, inner_name: str | None) -> Place:
        """The cell of an element, or of its field of this name."""
        slot = self.slots.get(element)
        return slot.place(element.line, inner_name) if slot else Place()


class RowReader:
    """Reads the rows of one sheet."""

    def __init__(self, layout: Layout, table: Table, columns: dict[Column, int]) -> None:
        self.layout = layout
        self.table = table
        self.columns = columns
        self._namespace = layout.mapping.namespaces[0]
        self._slot = Slot(
            layout.field, table.sheet, [], [*self._slots(layout.group, [*columns], 0)]
        )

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

    def _slots(self, group: Group, columns: list[Column], step: int) -> Iterator[Slot]:
        for mapped in group.fields:
            by_number: dict[int, list[Column]] = {1: []} if mapped in group.inlined else {}
            for column in sorted(columns, key=lambda column: column.part):
                if column.path[step] is mapped:
                    by_number.setdefault(column.numbers[step], []).append(column)
            for _, own in sorted(by_number.items()):
                slot = Slot(mapped, self.table.sheet, [self.columns[column] for column in own])
                if isinstance(mapped.type, Group):
                    slot.inner = [*self._slots(mapped.type, own, step + 1)]
                    slot.indexes = [index for inner in slot.inner for index in inner.indexes]
                else:
                    texts = (row.cell(slot.indexes[0]) for row in self.table.rows)
                    slot.reader = CellReader(own[0], self.table.sheet is not None, texts)
                yield slot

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
            value, fault = inner.reader.read(text)
            if fault:
                faults.append(Fault(fault, inner.place(row.number), mapped.name, value=text))
            if mapped.attribute:
                holder.attributes[mapped.attribute] = value
            else:
                holder.text = value
