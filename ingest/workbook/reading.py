"""Reads the documents in ARHiNET and HKB sheets: one for each fonds, and one for all of HKB."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from fondsgraph.ingest.hierarchy_depth import check_depth
from fondsgraph.ingest.lifter import lift
from fondsgraph.ingest.mapped_origin import MappedOrigin
from fondsgraph.ingest.tables.cells import tidy, whole_number
from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.ingest.workbook.header_faults import HeaderFaults, check_header
from fondsgraph.ingest.workbook.headings import recognise
from fondsgraph.ingest.workbook.hierarchy import Entry, entries_of
from fondsgraph.ingest.workbook.rows import Built, RowReader
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.columns import (
    DOCUMENT,
    HELP_SHEET,
    LISTS_SHEET,
    NUMBER_TERM,
    ORDER,
    Column,
    Layout,
    layouts,
)

_OWN_SHEETS = {*HELP_SHEET.values(), *LISTS_SHEET.values()}
_Key = tuple[str, str]
"""A document's format, and what tells it from the others of that format."""


@dataclass(frozen=True, slots=True)
class _RebuiltOrigin:
    """Builds a document's tree again when a finding needs it: all trees at once fill the memory."""

    lifted: Callable[[], Document]

    def locate(
        self, subject: str, predicate: str | None = None, value: str | None = None, nth: int = 0
    ) -> Place:
        return self.lifted().origin.locate(subject, predicate, value, nth)


def read_workbook_documents(sheets: Sequence[Sheet], file: str, minter: Minter) -> list[Document]:
    """The documents, or none if no sheet has a header of ours. Raises InputError."""
    headers: dict[RowReader, HeaderFaults] = {}
    unread = []
    for sheet in sheets:
        if found := recognise(sheet, file):
            reader = RowReader(*found)
            headers[reader] = check_header(reader)
        elif sheet.rows and sheet.name not in _OWN_SHEETS:
            unread.append(sheet)
    if not headers:
        return []
    entries = _entries_by_document(list(headers), file)

    @lru_cache(maxsize=1)
    def lifted(key: _Key) -> Document:
        return _lift(layouts(key[0])[0], entries[key], headers, file, minter)

    documents = [
        replace(lifted(key), origin=_RebuiltOrigin(partial(lifted, key))) for key in entries
    ]
    first = documents[0]
    for header in headers.values():
        first.faults += [*header.faults, *header.by_row.values()]
        first.not_carried += header.not_carried
    for sheet in unread:
        name, place = sheet.name or "", Place(sheet.rows[0].number, sheet.name)
        first.faults.append(Fault("workbook-sheet", place, name, severity=Severity.WARNING))
        first.not_carried[f"sheet {name}"] += 1
    return documents


def _entries_by_document(readers: list[RowReader], file: str) -> dict[_Key, list[Entry]]:
    documents: dict[_Key, list[Entry]] = {}
    for reader in readers:
        keys: dict[Entry, _Key] = {}
        for entry in entries_of(reader, file):
            keys[entry] = keys[entry.parent] if entry.parent else _key_of(entry)
            documents.setdefault(keys[entry], []).append(entry)
    return documents or {(readers[0].layout.format.name, ""): []}


def _key_of(top: Entry) -> _Key:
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


def _lift(
    layout: Layout,
    entries: list[Entry],
    headers: dict[RowReader, HeaderFaults],
    file: str,
    minter: Minter,
) -> Document:
    root, built = Element(layout.mapping.root_name, layout.mapping.namespaces[0]), Built()
    number = layout.column_for(NUMBER_TERM).path[0].attribute if layout.nested else ""
    elements: dict[Entry, Element] = {}
    for entry in entries if layout.nested else sorted(entries, key=_order):
        element = elements[entry] = entry.reader.element(entry.row, built)
        (elements[entry.parent] if entry.parent else root).children.append(element)
        if entry.own_number:
            element.attributes[number] = entry.own_number
        if entry.fault:
            built.faults.append((element, entry.fault))
    document = lift(root, layout.format, file, minter, built.place_of)
    if layout.format.linked:
        check_depth(document)
    assert isinstance(document.origin, MappedOrigin)
    subjects = {element: subject for subject, (element, _) in document.origin.elements.items()}
    document.faults += [replace(fault, subject=subjects[row]) for row, fault in built.faults]
    for entry, element in elements.items():
        header = headers[entry.reader]
        if fault := header.by_row.pop(entry.row.number, None):
            document.faults.append(replace(fault, subject=subjects[element]))
        for column in header.excused:
            if column.required:
                outermost = next(field for field in column.path if field.term)
                holder = element.find(outermost.element) if outermost.element else None
                document.excused.add((subjects[element], outermost.predicate))
                if holder in subjects:
                    document.excused.add((subjects[holder], column.path[-1].predicate))
    # A column that is missing or misspelt keeps each document of its sheet from being published.
    for reader in dict.fromkeys(entry.reader for entry in entries):
        document.faults += [f for f in headers[reader].faults if f.severity is Severity.VIOLATION]
    return document
