"""Reads the rows of the ARIS table, and reports each cell that cannot be read."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.tables.header import Table
from fondsgraph.ingest.tables.merged import MERGED_QUANTITY
from fondsgraph.ingest.tables.sheet import Row, column_letters
from fondsgraph.ingest.tables.stored_values import FRACTION, Takes
from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.ingest.text.years import read_year
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.schemas.aris import FONDS_DIGITS, FORMAT, Level

BOX, OPENED, CLOSED = "Tehnična enota", "Leto odprtja", "Leto zaprtja"
TITLE, CONTENT, LEVEL = "Naslov popisne enote", "Vsebina popisne enote", "Nivo popisne enote"
FONDS, SERIES, QUANTITY = "Številka fonda", "Naziv serije", "Količina"
FONDS_TITLE, SUBSERIES, FILE = "Naziv fonda", "Naziv podserije", "Naziv združenih dokumentov"
COLUMNS = {
    BOX: ("TE", "Številka tehnične enote"),
    OPENED: ("Leto od",),
    CLOSED: ("Leto do",),
    TITLE: ("Naslov", "Naziv popisne enote"),
    CONTENT: ("Vsebina",),
    LEVEL: ("Nivo", "Nivo popisa"),
    FONDS: ("Št. fonda",),
    SERIES: (),
    QUANTITY: (),
    FONDS_TITLE: (),
    SUBSERIES: (),
    FILE: (),
}
REQUIRED = (TITLE, LEVEL, FONDS)
PLACING = (*REQUIRED, SERIES, FONDS_TITLE, SUBSERIES, FILE)
NAMING = (TITLE, SERIES, FONDS_TITLE, SUBSERIES, FILE)
_TAKES: dict[str, Takes] = {OPENED: "year", CLOSED: "year", FONDS: "number", QUANTITY: "number"}

_LEVELS = {cells.name_key(name): level for level in Level for name in (level, level.code)} | {
    "serije": Level.SERIES,
    "podserije": Level.SUBSERIES,
    "zdruzenidokument": Level.FILE,
    "zdruzendokument": Level.FILE,
    "dokumenti": Level.ITEM,
    "fragment": Level.ITEM,  # scopeArchiv's tables have no level below a document
    "fragmenti": Level.ITEM,
}
_NULLS = ("NULL", "\\N")  # as MySQL, which ARIS runs on, writes an empty field
_NO_YEAR = ("", "0", "0000", "bd", "brezdatuma")
_SCHOOL_YEAR = re.compile(r"([0-9]{4}) ?/ ?([0-9]{2}|[0-9]{4})")
_FONDS_PREFIX = re.compile(r"(?i)^(?:SI[_ ])?[A-Z]{2,5}(?: KP)?[/ ]")
_BOX_RANGE = re.compile(r"([0-9]{1,6}) ?[-–] ?([0-9]{1,6})")
_DATE = re.compile(r"[0-9]{4}-[01][0-9]-[0-3][0-9]|[0-9]{1,2}[./] ?[0-9]{1,2}[./] ?[0-9]{4}\.?")
_LONGEST_BOX_RANGE = 200


@dataclass(eq=False, slots=True, kw_only=True)
class ArisRow:
    """One unit of description as ARIS has it. `series`, `subseries` and `file` name its parents.

    `hidden_cells` are its texts in hidden columns, each after its heading. A row of the
    archivist's structure table `is_structure`, and has its signature's `numbers` below the fonds.
    """

    table: Table
    number: int
    fonds: str
    level: Level | None
    title: str
    content: str
    start: int | None
    end: int | None
    boxes: tuple[str, ...]
    quantity: Decimal | None
    fonds_title: str
    series: str
    subseries: str
    file: str
    is_hidden: bool = False
    hidden_cells: tuple[str, ...] = ()
    is_structure: bool = False
    numbers: tuple[int, ...] = ()

    def place(self, column: str | None = None) -> Place:
        """Where it, or one of its cells, stands."""
        return self.table.place(self.number, column)


@dataclass(slots=True)
class ArisTable:
    """The rows of each fonds. `count` includes those that a fault kept out.

    `faults` are by fonds number, and under "" where that is unknown. `periods` are the years that
    a structure table gives for a whole fonds.
    """

    count: int = 0
    rows: dict[str, list[ArisRow]] = field(default_factory=dict)
    faults: dict[str, list[Fault]] = field(default_factory=dict)
    not_carried: Counter[str] = field(default_factory=Counter)
    periods: dict[str, tuple[int | None, int | None]] = field(default_factory=dict)

    def put_under(self, structure: "ArisTable") -> None:
        """Add the rows of a structure table that came as a file of its own."""
        self.count += structure.count
        self.not_carried += structure.not_carried
        self.periods |= structure.periods
        for number, rows in structure.rows.items():
            self.rows[number] = [*rows, *self.rows.get(number, ())]

    def leave_out(self, hidden: Collection[ArisRow]) -> None:
        """Drop these rows, and count them and the hidden cells of the others as not carried."""
        for number, rows in self.rows.items():
            self.rows[number] = [row for row in rows if row not in hidden]
            cells = sum(len(row.hidden_cells) for row in self.rows[number])
            left_out = {
                "hidden rows, and rows below them": len(rows) - len(self.rows[number]),
                "hidden cells": cells,
            }
            self.not_carried += Counter(left_out)
            self.count -= len(rows) - len(self.rows[number])


@lru_cache(maxsize=256)
def level_named(name: str) -> Level | None:
    """The level that a word stands for, in Slovene or as a shared code."""
    return _LEVELS.get(cells.name_key(name))


@lru_cache(maxsize=4096)
def fonds_number(text: str) -> str | None:
    """The four digits in `920`, `0920` or `SI_PAK/0920`."""
    number = cells.padded_number(_FONDS_PREFIX.sub("", text), FONDS_DIGITS)
    return number if number and len(number) == FONDS_DIGITS else None


@lru_cache(maxsize=4096)
def boxes_in(text: str) -> tuple[str, ...]:
    """The technical units in `3`, `3, 5` or `3-5`. Any other label is one box."""
    found: list[str] = []
    for part in [text] if cells.whole_number(text) is not None else re.split("[,;]", text):
        number, span = cells.whole_number(part), _BOX_RANGE.fullmatch(part.strip())
        if span and 0 < int(span[2]) - int(span[1]) <= _LONGEST_BOX_RANGE:
            found += map(str, range(int(span[1]), int(span[2]) + 1))
        elif part.strip(" -–/"):
            found.append(part.strip() if number is None else str(number))
    return tuple(found)


class RowReader:
    """Adds the rows of one sheet to those `found`. `hidden` are its hidden columns."""

    def __init__(
        self, table: Table, found: ArisTable, levels: Mapping[str, Level], hidden: Mapping[str, int]
    ) -> None:
        self._table = table
        self._hidden_titles = [name for name in NAMING if name in hidden]
        self._withheld = {name: at for name, at in hidden.items() if name not in table.columns}
        self._found = found
        self._levels = {cells.name_key(word): level for word, level in levels.items()}
        self._decimal_mark: str | None = None
        self._spoilt: set[str] = set()
        self._faults: list[Fault] = []

    def read(self, rows: Sequence[Row]) -> None:
        """Read each row, or report why it cannot be placed."""
        index = self._table.columns.get(QUANTITY)
        typed = (self._text(row, QUANTITY) for row in rows if not row.stored(index))
        self._decimal_mark = cells.decimal_mark(typed)
        for row in rows:
            self._found.count += 1
            self._read_row(row)

    def _read_row(self, row: Row) -> None:
        self._faults = []
        self._check_types(row)
        of_types = len(self._faults)
        fonds, title = self._fonds(row), self._text(row, TITLE)
        if fonds is None or row.stored(self._table.columns.get(FONDS)):
            fonds = None
            self._fault("aris-fonds-number", row, FONDS)
        if not title:
            self._fault("aris-no-title", row, TITLE)
        level = self._level(row)
        self._note_unread_cells(row)
        placeable = self._spoilt.isdisjoint(PLACING) and not any(
            fault.severity is Severity.VIOLATION for fault in self._faults[of_types:]
        )
        start, end = self._years(row)
        if start and end and start > end:
            self._fault("aris-years-reversed", row, OPENED)
        content = self._table.cell(row, CONTENT).replace("\0", "").replace("\r\n", "\n").strip()
        read = ArisRow(
            table=self._table,
            number=row.number,
            fonds=fonds or "",
            level=level,
            title=title,
            content=""
            if content in _NULLS or CONTENT in self._spoilt
            else unicodedata.normalize("NFC", content),
            start=start,
            end=end,
            boxes=() if BOX in self._spoilt else boxes_in(self._text(row, BOX)),
            quantity=self._quantity(row),
            fonds_title=sys.intern(self._text(row, FONDS_TITLE)),
            series=sys.intern(self._text(row, SERIES)),
            subseries=self._text(row, SUBSERIES),
            file=self._text(row, FILE),
            is_hidden=row.is_hidden or any(self._text(row, name) for name in self._hidden_titles),
            hidden_cells=tuple(
                f"{name}: {text}"
                for name, at in self._withheld.items()
                if (text := row.cell(at).strip())
            ),
        )
        if fonds:
            self._found.rows.setdefault(fonds, [])
        if placeable:
            self._found.rows[read.fonds].append(read)
        else:
            self._found.not_carried["rows with a fault"] += 1
        if self._faults:
            self._found.faults.setdefault(read.fonds, []).extend(self._faults)

    def _fonds(self, row: Row) -> str | None:
        return fonds_number(self._text(row, FONDS))

    def _years(self, row: Row) -> tuple[int | None, int | None]:
        return self._year(row, OPENED), self._year(row, CLOSED)

    def _text(self, row: Row, column: str) -> str:
        text = self._table.cell(row, column)
        text = text and cells.tidy(text)
        return "" if text in _NULLS else text

    def _fault(
        self, kind: str, row: Row, column: str, severity: Severity = Severity.VIOLATION
    ) -> None:
        if column not in self._spoilt:
            self._report(Complaint(kind, severity=severity), row, column)

    def _report(self, complaint: Complaint, row: Row, column: str) -> None:
        place = self._table.place(row.number, column)
        self._faults.append(complaint.at(place, column, self._text(row, column) or None))

    def _complain(self, complaint: Complaint, row: Row, column: str) -> None:
        self._report(complaint, row, column)
        if complaint.is_violation:
            self._found.not_carried[column] += 1

    def _check_types(self, row: Row) -> None:
        """Report what a spreadsheet has made of the cells, and note those that are lost."""
        self._spoilt = set()
        for column in self._table.columns if row.kinds or self._table.sheet is None else (BOX,):
            complaint = self._table.misfit(row, column, _TAKES.get(column, "text"))
            if column == BOX and not complaint and _DATE.fullmatch(self._text(row, BOX)):
                complaint = Complaint("cell-like-date")
            if complaint and column == BOX:  # here 3.5 was 3,5, and 3-May was 3-5
                complaint = replace(complaint, severity=Severity.VIOLATION)
            if complaint:
                self._complain(complaint, row, column)
                self._spoilt |= {column} if complaint.is_violation else set()

    def _note_unread_cells(self, row: Row) -> None:
        for index in self._table.unread_cells(row):
            if index in self._withheld.values():
                continue
            letters, name = column_letters(index), cells.tidy(self._table.header.cell(index))
            self._found.not_carried[f"column {name or letters}"] += 1
            # In a text table, such a cell is the sign of a delimiter within a value.
            if self._table.sheet is None and index >= len(self._table.header.cells):
                place = Place(row.number, None, letters)
                self._faults.append(
                    Fault("table-cell-beyond-header", place, letters, value=row.cell(index))
                )

    def _level(self, row: Row) -> Level | None:
        word = self._text(row, LEVEL)
        level = (self._levels and self._levels.get(cells.name_key(word))) or level_named(word)
        if not word:
            self._fault("aris-no-level", row, LEVEL, Severity.WARNING)
        elif level is None:
            self._fault("aris-level", row, LEVEL)
        return level

    def _year(self, row: Row, column: str) -> int | None:
        text = self._text(row, column)
        if not text or column in self._spoilt:
            return None
        school = _SCHOOL_YEAR.fullmatch(text)
        if school and str(int(school[1]) + 1).endswith(school[2]):
            return int(school[1]) + (column == CLOSED)
        year, complaint = read_year(text, FORMAT.language)
        if row.stored(self._table.columns[column]) == FRACTION:
            year, complaint = None, Complaint("table-year")
        if complaint and cells.name_key(text) not in _NO_YEAR:
            details = {"first": OPENED, "last": CLOSED, **complaint.details}
            self._complain(replace(complaint, details=details), row, column)
        return year or None

    def _quantity(self, row: Row) -> Decimal | None:
        text = "" if QUANTITY in self._spoilt else self._text(row, QUANTITY)
        if not text:
            return None
        number = cells.decimal(text)
        is_stored = row.stored(self._table.columns[QUANTITY]) == FRACTION
        if number is None or number.startswith("-"):
            self._complain(Complaint("table-quantity"), row, QUANTITY)
        elif self._table.columns[QUANTITY] in row.copies:
            self._complain(MERGED_QUANTITY, row, QUANTITY)
        elif cells.may_be_thousands(text) and not is_stored and text[-4] != self._decimal_mark:
            self._complain(Complaint("table-ambiguous-number"), row, QUANTITY)
        else:
            return Decimal(number)
        return None
