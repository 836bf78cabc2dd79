"""Reads the documents in sheets: one for each top unit of nested rows, or one for all rows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import overload

from fondsgraph.ingest.tables.cells import tidy, whole_number
from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.ingest.workbook.headings import HeaderFaults, check_header, recognise
from fondsgraph.ingest.workbook.hierarchy import Entry, entries_of
from fondsgraph.ingest.workbook.rows import Built, RowReader
from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.ingest.xml.origin import MappedOrigin
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.ontology.hierarchy import check_depth
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.columns import (
    DOCUMENT,
    HELP_SHEET,
    LISTS_SHEET,
    NUMBER_TERM,
    ORDER,
    Column,
    layouts,
)

_OWN_SHEETS = {*HELP_SHEET.values(), *LISTS_SHEET.values()}


def read_workbook_documents(
    sheets: Sequence[Sheet], file: str, minter: Minter
) -> Sequence[Document]:
    """The documents, or none if no sheet has a header of ours. Raises InputError."""
    headers: dict[RowReader, HeaderFaults] = {}
    unread = []
    for sheet in sheets:
        if found := recognise(sheet, file):
            reader = RowReader(*found)
            headers[reader] = check_header(reader)
        elif sheet.rows and sheet.name not in _OWN_SHEETS:
            unread.append(sheet)
    return _Documents(headers, unread, file, minter) if headers else []


class _Documents(Sequence[Document]):
    """Lifts a document each time it is asked for, as a whole archive's would fill the memory."""

    def __init__(
        self, headers: dict[RowReader, HeaderFaults], unread: list[Sheet], file: str, minter: Minter
    ) -> None:
        self._headers = headers
        self._unread = unread
        self._file = file
        self._minter = minter
        self._entries = _entries_by_document(list(headers), file)
        self._latest: dict[int, Document] = {}

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, index: int) -> Document: ...
    @overload
    def __getitem__(self, index: slice) -> list[Document]: ...
    def __getitem__(self, index: int | slice) -> Document | list[Document]:
        if isinstance(index, slice):
            return [self[one] for one in range(len(self))[index]]
        index = range(len(self))[index]
        if index not in self._latest:
            self._latest = {index: self._lift(self._entries[index])}
            if index == 0:
                self._add_what_is_not_read(self._latest[0])
        return self._latest[index]

    def _lift(self, entries: list[Entry]) -> Document:
        layout = (entries[0].reader if entries else next(iter(self._headers))).layout
        root, built = Element(layout.mapping.root_name, layout.mapping.namespaces[0]), Built()
        elements: dict[Entry, Element] = {}
        for entry in entries if layout.nested else sorted(entries, key=_order):
            element = elements[entry] = entry.reader.element(entry.row, built)
            (elements[entry.parent] if entry.parent else root).children.append(element)
            if entry.own_number:
                element.attributes[layout.column_for(NUMBER_TERM).path[0].name] = entry.own_number
            faults = (entry.fault, self._headers[entry.reader].by_row.get(entry.row.number))
            built.faults += [(element, fault) for fault in faults if fault]
        document = lift(root, layout.format, self._file, self._minter, built.place_of)
        if layout.format.linked:
            check_depth(document)
        assert isinstance(document.origin, MappedOrigin)
        subjects = {element: Iri(iri) for iri, (element, _) in document.origin.elements.items()}
        document.faults += [replace(fault, subject=subjects[row]) for row, fault in built.faults]
        for entry, element in elements.items():
            for column in self._headers[entry.reader].excused:
                _excuse(document, column, element, subjects)
        # A missing or misspelt column must keep each document of its sheet from being published.
        for reader in dict.fromkeys(entry.reader for entry in entries):
            document.faults += self._headers[reader].violations
        return document

    def _add_what_is_not_read(self, first: Document) -> None:
        for header in self._headers.values():
            first.faults += header.warnings
            first.not_carried += header.not_carried
        for sheet in self._unread:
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


def _entries_by_document(readers: list[RowReader], file: str) -> list[list[Entry]]:
    documents: dict[tuple[str, str], list[Entry]] = {}
    for reader in readers:
        keys: dict[Entry, tuple[str, str]] = {}
        for entry in entries_of(reader, file):
            keys[entry] = keys[entry.parent] if entry.parent else _key_of(entry)
            documents.setdefault(keys[entry], []).append(entry)
    return [*documents.values()] or [[]]


def _key_of(top: Entry) -> tuple[str, str]:
    """Two fonds with the same numbers share a document, which keeps their IRIs apart."""
    layout = top.reader.layout
    stated = tidy(top.reader.cell(top.row, Column.first(DOCUMENT)))
    if stated or not layout.nested:
        return layout.format.name, f"={stated}"
    root = Element(layout.mapping.root_name, children=[top.reader.element(top.row, Built())])
    return layout.format.name, layout.mapping.document_key(root)


def _order(entry: Entry) -> tuple[float, int]:
    layout = entry.reader.layout
    stated = whole_number(entry.reader.cell(entry.row, Column.first(ORDER)))
    return float("inf") if stated is None else stated, layouts(layout.format.name).index(layout)
