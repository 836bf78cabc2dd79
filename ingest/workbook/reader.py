"""Reads the documents in sheets: one for each top unit of nested rows, or one for all rows.

The row that a row stands in is found by its depth, its dotted number or its level.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.tables.cells import tidy, whole_number
from fondsgraph.ingest.tables.sheet import Row, Sheet
from fondsgraph.ingest.workbook.headings import HeaderFaults, check_header, recognise
from fondsgraph.ingest.workbook.marks import hidden_named, state_marks
from fondsgraph.ingest.workbook.rows import Built, RowReader
from fondsgraph.ingest.workbook.values import CellReader
from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.ingest.xml.origin import MappedOrigin
from fondsgraph.model import limits
from fondsgraph.model.document import Document, Mapped
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology.hierarchy import check_depth, too_deep
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.columns import (
    DEPTH,
    DOCUMENT,
    HELP_SHEET,
    IDENTITY,
    LABEL_LANGUAGES,
    LEVEL_TERM,
    LISTS_SHEET,
    NUMBER_TERM,
    ORDER,
    REVISION,
    Column,
    layouts,
)

_OWN_SHEETS = {*HELP_SHEET.values(), *LISTS_SHEET.values()}
_MARK, _REVISION = Column.first(IDENTITY), Column.first(REVISION)
_NO_ROWS = N_(
    "the table describes nothing: below its header there is no row, or only the examples. "
    "Fill in a row for each unit."
)

_DOTTED = re.compile(r"'?([0-9]+(?:\. ?[0-9]+)+)\.?")


def read_workbook_documents(
    sheets: Sequence[Sheet], file: str, minter: Minter
) -> Sequence[Document]:
    """The documents, or none if no sheet has a header of ours. Raises InputError."""
    headers: dict[RowReader, HeaderFaults] = {}
    unread = []
    for sheet in sheets:
        if found := recognise(sheet, file):
            reader = RowReader(*found, sheet.hidden_columns)
            headers[reader] = check_header(reader)
            headers[reader].warnings += [*sheet.faults, *hidden_named(reader, sheet)]
        elif sheet.rows and sheet.name not in _OWN_SHEETS:
            unread.append(sheet)
    if not headers:
        return []
    entries = _entries_by_document(list(headers), file)
    if not entries:
        raise InputError(file, Note(_NO_ROWS))

    @lru_cache(maxsize=1)  # a whole archive's documents would fill the memory
    def document_at(index: int) -> Document:
        document = _lift(entries[index], headers, file, minter)
        if index == 0:
            _add_what_is_not_read(document, headers.values(), unread)
        return document

    return Mapped(range(len(entries)), document_at)


@dataclass(slots=True, eq=False)
class _Entry:
    """A row in its place. `own_number` is the last part of a dotted number."""

    reader: RowReader
    row: Row
    parent: "_Entry | None" = None
    depth: int = 1
    level: int | None = None
    own_number: str | None = None
    fault: Fault | None = None


def _lift(
    entries: list[_Entry], headers: dict[RowReader, HeaderFaults], file: str, minter: Minter
) -> Document:
    layout = entries[0].reader.layout
    root, built = Element(layout.mapping.root_name, layout.mapping.namespaces[0]), Built()
    elements: dict[_Entry, Element] = {}
    for entry in entries if layout.nested else sorted(entries, key=_order):
        element = elements[entry] = entry.reader.element(entry.row, built)
        (elements[entry.parent] if entry.parent else root).children.append(element)
        if entry.own_number:
            element.attributes[layout.column_for(NUMBER_TERM).path[0].name] = entry.own_number
        faults = (entry.fault, headers[entry.reader].by_row.get(entry.row.number))
        built.faults += [(element, fault) for fault in faults if fault]
    document = lift(root, layout.format, file, minter, built.place_of)
    document.headings = entries[0].reader.naming
    if layout.format.linked:
        check_depth(document)
    assert isinstance(document.origin, MappedOrigin)
    subjects = {element: Iri(iri) for iri, (element, _) in document.origin.elements.items()}
    document.faults += [replace(fault, subject=subjects[row]) for row, fault in built.faults]
    for entry, element in elements.items():
        if mark := entry.reader.cell(entry.row, _MARK).strip():
            document.identities[subjects[element]] = mark
        state_marks(document, subjects[element], entry.reader, entry.row)
        for column in headers[entry.reader].excused:
            _excuse(document, column, element, subjects)
    # The commonest counts, as rows may have been pasted in from another workbook.
    numbers = Counter(whole_number(entry.reader.cell(entry.row, _REVISION)) for entry in entries)
    document.downloaded = next((number for number, _ in numbers.most_common() if number), None)
    # A missing or misspelt column must keep each document of its sheet from being published.
    for reader in dict.fromkeys(entry.reader for entry in entries):
        document.faults += headers[reader].violations
    return document


def _add_what_is_not_read(
    first: Document, headers: Iterable[HeaderFaults], unread: list[Sheet]
) -> None:
    for header in headers:
        first.faults += header.warnings
        first.not_carried += header.not_carried
    for sheet in unread:
        name, place = sheet.name or "", Place(sheet.rows[0].number, sheet.name)
        first.faults.append(Fault("workbook-sheet", place, name, severity=Severity.WARNING))
        first.not_carried[f"sheet {name}"] += 1


def _excuse(document: Document, column: Column, row: Element, subjects: dict[Element, Iri]) -> None:
    """Keep a column that is not read from being reported as missing in each row as well."""
    holders = [row]
    for field in column.path:
        for holder in holders:
            document.excused.add((subjects.get(holder, subjects[row]), field.predicate))
        holders = [inner for holder in holders for inner in holder.find_all(field.element)]


def _entries_by_document(readers: list[RowReader], file: str) -> list[list[_Entry]]:
    documents: dict[tuple[str, str], list[_Entry]] = {}
    for reader in readers:
        keys: dict[_Entry, tuple[str, str]] = {}
        for entry in _entries_of(reader, file):
            keys[entry] = keys[entry.parent] if entry.parent else _key_of(entry)
            documents.setdefault(keys[entry], []).append(entry)
    return [*documents.values()]


def _key_of(top: _Entry) -> tuple[str, str]:
    """Two fonds with the same numbers share a document, which keeps their IRIs apart."""
    layout = top.reader.layout
    stated = tidy(top.reader.cell(top.row, Column.first(DOCUMENT)))
    if stated or not layout.nested:
        return layout.format.name, f"={stated}"
    root = Element(layout.mapping.root_name, children=[top.reader.element(top.row, Built())])
    return layout.format.name, layout.mapping.document_key(root)


def _order(entry: _Entry) -> tuple[float, int]:
    layout = entry.reader.layout
    stated = whole_number(entry.reader.cell(entry.row, Column.first(ORDER)))
    return float("inf") if stated is None else stated, layouts(layout.format.name).index(layout)


def _entries_of(reader: RowReader, file: str) -> Iterator[_Entry]:
    """The rows that hold data and are no example, each after its parent. Raises InputError."""
    columns = [
        (column, index)
        for column, index in reader.columns.items()
        if column not in (_MARK, _REVISION)
    ]
    examples = [row for lang in LABEL_LANGUAGES for row in reader.layout.examples(lang)]
    sizes = {len(example) for example in examples}
    nester = _Nester(reader) if reader.layout.nested else None
    for row in reader.table.rows:
        filled = [(column, text) for column, index in columns if (text := row.cell(index).strip())]
        if filled and not (len(filled) in sizes and dict(filled) in examples):
            entry = nester.placed(row) if nester else _Entry(reader, row)
            if entry.depth >= limits.NESTING_DEPTH - 2:  # the root and a field's group count too
                raise InputError(file, too_deep(), row.number)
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
        self._last: _Entry | None = None
        self._numbered: dict[str, dict[int | None, _Entry]] = {}
        self._full_numbers: dict[_Entry | None, str] = {}

    def placed(self, row: Row) -> _Entry:
        level = self._reader.cell(row, self._level_column)
        entry = _Entry(self._reader, row, level=cells.whole_number(self._levels.read(level)[0]))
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

    def _by_level(self, level: int | None) -> _Entry | None:
        """The nearest unit above with a lower level. With no level, a row joins its neighbours."""
        above = self._last
        if level is None:
            return above and (above.parent or above)
        while above and not _is_higher(above, level):
            above = above.parent
        return above

    def _place_by_depth(self, entry: _Entry, text: str) -> None:
        depth, above = cells.whole_number(text) or 0, self._last
        if not 1 <= depth <= (above.depth if above else 0) + 1:
            entry.fault = self._fault("workbook-depth", entry, self._depth_column, text)
            return
        while above and above.depth >= depth:
            above = above.parent
        entry.parent = above

    def _place_by_number(
        self, entry: _Entry, typed: str, parts: list[str], keep_parent: bool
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

    def _fault(self, kind: str, entry: _Entry, column: Column, text: str, upper: str = "") -> Fault:
        place = self._reader.place(entry.row, column)
        return Fault(kind, place, column.heading(), value=text, details={"upper": upper})


def _is_higher(entry: _Entry, level: int | None) -> bool:
    if entry.level is None:
        return entry.parent is None and bool(level)
    return level is not None and entry.level < level
