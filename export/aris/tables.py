"""Writes the tables that scopeArchiv imports, and counts the rows in them."""

import codecs
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from fondsgraph.ingest.aris.rows import ArisTable
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.schemas.aris import UNSAFE_START, Level

HEADER = ("Signatura", "Naslov", "Čas nastanka", "TE", "Količina", "Nivo popisa")
TABLE_NAME = re.compile(r"[A-Z]{2}_[A-Z0-9]+(?:_[0-9]+)+(?:-zdruzeni-dokumenti)?\.txt")

_BREAKS = re.compile("[\0\t\r\n]")


class ImportTable(NamedTuple):
    """The units of one level below one parent."""

    name: str
    units: list[Unit]

    def data(self) -> bytes:
        """As Excel's "Unicode text": UTF-16 LE with a byte-order mark, tabs and CRLF."""
        lines = ("\t".join(cells) + "\r\n" for cells in (HEADER, *map(_cells, self.units)))
        return codecs.BOM_UTF16_LE + "".join(lines).encode("utf-16-le")


class Count(NamedTuple):
    """The count check of one fonds: `rows` less `merged` plus `made` are its `units`."""

    signature: str
    rows: int
    merged: int
    made: int
    units: int
    tables: int


def import_tables(fonds: Unit) -> Iterator[ImportTable]:
    """A table for each parent, from the top down. A series with subseries and files has two."""
    for parent in fonds.walk():
        by_level: dict[Level, list[Unit]] = {}
        for unit in parent.children.values():
            by_level.setdefault(unit.level, []).append(unit)
        for level, units in by_level.items():
            suffix = "-zdruzeni-dokumenti" if level is Level.FILE and len(by_level) > 1 else ""
            yield ImportTable(f"{parent.signature.replace('/', '_')}{suffix}.txt", units)


def only_rows_of(
    tables: Iterable[ImportTable], signatures: Container[str]
) -> Iterator[ImportTable]:
    """The same tables with only these units, and without those that are then empty."""
    for table in tables:
        if units := [unit for unit in table.units if unit.signature in signatures]:
            yield ImportTable(table.name, units)


def check_count(table: ArisTable, all_fonds: Iterable[Unit], file: str) -> list[Count]:
    """Raises FondsgraphError unless each row that was read is in just one unit that is written."""
    counts = []
    placed: Counter[int] = Counter()
    for fonds in all_fonds:
        tables = list(import_tables(fonds))
        units = [fonds, *(unit for written in tables for unit in written.units)]
        placed.update(id(row) for unit in units for row in unit.rows)
        rows, made = sum(len(unit.rows) for unit in units), sum(not unit.rows for unit in units)
        merged = sum(len(unit.rows) - 1 for unit in units if unit.rows)
        counts.append(Count(fonds.signature, rows, merged, made, len(units), len(tables)))
    once = sum(placed[id(row)] == 1 for rows in table.rows.values() for row in rows)
    if not once == table.count == placed.total():
        raise FondsgraphError(
            f"{file}: the count check failed: {once:,} of {table.count:,} rows are accounted for. "
            "Nothing was written."
        )
    return counts


def _cells(unit: Unit) -> tuple[str, ...]:
    """The values just as the description has them: a text file has no way to mark one as text."""
    quantity = unit.quantity_text.replace(".", ",")
    cells = (unit.signature, unit.title, unit.period, unit.boxes, quantity, unit.level)
    for cell in cells:
        if UNSAFE_START.match(cell) or _BREAKS.search(cell):
            raise FondsgraphError(f"{unit.signature}: an import table cannot hold {cell!r}")
    return cells
