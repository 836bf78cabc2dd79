"""Builds the element of each row, and finds the cell behind any part of it.

A cell as people type it becomes the text that XML would hold. What cannot be read is kept as it
is, for the shapes to report.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.tables.header import Table
from fondsgraph.ingest.tables.sheet import Row, column_letters
from fondsgraph.ingest.text.near_misses import guess_value
from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.text import NOT_IN_XML
from fondsgraph.model.tree import Element
from fondsgraph.ontology.code_lists import CodeList
from fondsgraph.schemas.columns import BLANK_IN_QUOTES, LABEL_LANGUAGES, Column, Layout, name_of
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import Typed

Reading = tuple[str, str | None]
"""A cell's value, and the kind of fault that it has, if the shapes cannot see that."""

_YEAR_TERMS = ("fg:startYear", "fg:endYear")
_GROUPED_WHOLE = re.compile(r"[1-9][0-9]{0,2}([., ])[0-9]{3}(?:\1[0-9]{3})*")
_DAY_COUNT = re.compile(r"\s*[0-9]{5}(?:[.,][0-9]+)?\s*")
_REMEMBERED_CELLS = 4096
_TRUTH = cells.Choices({"true": ("da", "yes", "istina"), "false": ("ne", "no", "laž")})


class CellReader:
    """Reads the cells of one column. `texts` are all of them, which may tell its decimal mark."""

    def __init__(self, column: Column, in_workbook: bool, texts: Iterable[str] = ()) -> None:
        self._type = column.type
        self._in_workbook = in_workbook
        self._choices = _choices(column.codes) if column.codes else None
        self._is_year = column.path[-1].term in _YEAR_TERMS
        self.keeps_text = not (self._choices or isinstance(self._type, Typed))
        self._decimal_marks: set[str] = set()
        if self._type.kind == "decimal":
            telling = "".join(text for text in set(texts) if not cells.may_be_thousands(text))
            self._decimal_marks = set(".,").intersection(telling)
        self._remembered = lru_cache(_REMEMBERED_CELLS)(self._typed)

    def read(self, text: str) -> Reading:
        """The reading of a cell that is not blank."""
        if not self.keeps_text:
            return self._remembered(text)
        if text[0] == '"' and BLANK_IN_QUOTES.fullmatch(text):
            return text[1:-1], None
        if not self._in_workbook:
            text = text.replace("\r\n", "\n")
        return text, "workbook-control-character" if NOT_IN_XML.search(text) else None

    def _typed(self, text: str) -> Reading:
        if len(text) > 1 and text[0] == text[-1] == '"':
            return text[1:-1], None
        if self._choices and len(codes := self._choices.matching(text)) == 1:
            return codes[0], None
        if not isinstance(self._type, Typed):
            return cells.tidy(text), None
        if self._type.kind == "integer":
            return self._whole(cells.tidy(text))
        if self._type.kind == "decimal":
            return self._decimal(cells.tidy(text))
        if self._type.kind == "boolean" and (truth := _TRUTH.matching(text)):
            return truth[0], None
        if self._type.kind != "boolean" and _DAY_COUNT.fullmatch(text):
            return text, "workbook-day-count"
        if any(canonical(text, datatype) for datatype in self._type.datatypes):
            return text, None
        guess = guess_value(text, self._type.kind)
        return guess.readings[0] if guess.certain else text, None

    def _whole(self, text: str) -> Reading:
        if self._is_year and (year := cells.year(text)) is not None:
            return str(year), None
        if grouped := _GROUPED_WHOLE.fullmatch(text):
            return text.replace(grouped[1], ""), None
        number = cells.whole_number(text)
        if number is None:
            return text, None
        is_no_year = self._is_year and (0 <= number < 100 or number > 9999)
        return str(number), "table-year" if is_no_year else None

    def _decimal(self, text: str) -> Reading:
        number = cells.decimal(text)
        if number is None:
            return text, None
        if not cells.may_be_thousands(text):
            return number, None
        if self._in_workbook and text[-4] == ".":
            is_decimal = text[-1] != "0"  # so it is with each number that a workbook stores
        else:
            is_decimal = self._decimal_marks == {text[-4]}
        return number, None if is_decimal else "table-ambiguous-number"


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


@cache
def _choices(codes: CodeList) -> cells.Choices:
    return cells.Choices(
        {
            code: [codes.label(concept, lang) for lang in LABEL_LANGUAGES]
            for code, concept in codes.concepts.items()
        }
    )
