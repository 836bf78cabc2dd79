"""The table in which an archivist lays out a fonds' units, in step 1 of the ARIS paper.

It is read like the ARIS table, and says into which of its units each row from ARIS goes.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from fondsgraph.ingest.aris.plan import SeriesRule, title_key
from fondsgraph.ingest.aris.rows import (
    BOX,
    CLOSED,
    COLUMNS,
    CONTENT,
    FONDS,
    FONDS_TITLE,
    LEVEL,
    OPENED,
    QUANTITY,
    SERIES,
    TITLE,
    ArisRow,
    RowReader,
    fonds_number,
)
from fondsgraph.ingest.tables.cells import name_key
from fondsgraph.ingest.tables.header import Table, find_table
from fondsgraph.ingest.tables.sheet import Row, Sheet
from fondsgraph.model.archival_dates import read_dates
from fondsgraph.model.findings import Fault
from fondsgraph.schemas.aris import FONDS_DIGITS, FORMAT, Level

SIGNATURE = "Signatura popisne enote"
_PERIOD = "Obdobje"
_COLUMNS = {
    **{name: COLUMNS[name] for name in (FONDS, FONDS_TITLE, TITLE, LEVEL, QUANTITY)},
    BOX: (*COLUMNS[BOX], "Tehnične enote"),
    SIGNATURE: ("Signatura",),
    OPENED: (_PERIOD, "Čas nastanka"),
}
_TELLING = {name_key(name) for name in (SIGNATURE, _PERIOD, "Skrbnik fonda")}
_ONLY_IN_ARIS = {
    name_key(n) for own in (OPENED, CLOSED, CONTENT, SERIES) for n in (own, *COLUMNS[own])
}
_SIGNATURE = re.compile(r"(?i)([A-Z][A-Z_ ]*/? ?)?([0-9]{1,9}(?: ?[/_.] ?[0-9]{1,9})*)\.?")
_PARENT_LEVELS = {
    Level.SERIES: (Level.FONDS,),
    Level.SUBSERIES: (Level.SERIES,),
    Level.FILE: (Level.SERIES, Level.SUBSERIES),
    Level.ITEM: (Level.FILE,),
}


def find_structure(sheet: Sheet, file: str) -> Table | None:
    """The sheet's table, if its header is that of a structure table. Raises InputError."""
    for row in sheet.rows[:50]:
        names = set(map(name_key, row.cells))
        if not names.isdisjoint(_ONLY_IN_ARIS):
            return None
        if names & _TELLING or {name_key(FONDS), name_key("Signatura")} <= names:
            table = find_table(sheet, _COLUMNS, file, 3)
            if table and table.header is row and LEVEL in table.columns:
                return table
    return None


class StructureReader(RowReader):
    """Reads Obdobje as both years, and finds each row's parent by its signature."""

    _latest_fonds: str | None = None

    def read(self, rows: Sequence[Row]) -> None:
        """Read each row, or report why it cannot be placed."""
        earlier = {number: len(own) for number, own in self._found.rows.items()}
        super().read(rows)
        signatures = {row.number: self._text(row, SIGNATURE) for row in rows}
        for number, all_rows in self._found.rows.items():
            own = all_rows[earlier.get(number, 0) :]
            self._name_parents(own, signatures)
            periods = {(row.start, row.end) for row in own if row.start or row.end}
            if len(periods) == 1 and len(own) > 1:  # it is the fonds' own, once or on each row
                self._found.periods[number] = periods.pop()
                for row in own:
                    row.start = row.end = None

    def _fonds(self, row: Row) -> str | None:
        """It may be left to the signature, or be written on the fonds' first row only."""
        if self._text(row, FONDS):
            self._latest_fonds = super()._fonds(row)
        else:
            self._latest_fonds = _parts(self._text(row, SIGNATURE))[0] or self._latest_fonds
        return self._latest_fonds

    def _years(self, row: Row) -> tuple[int | None, int | None]:
        text = "" if OPENED in self._spoilt else self._text(row, OPENED)
        reading = read_dates(text[:200], FORMAT.language)
        if reading.spells and not reading.problem:
            return reading.spells[0].start_year, reading.spells[-1].end_year
        year = self._year(row, OPENED)
        return year, year

    def _name_parents(self, rows: list[ArisRow], signatures: dict[int, str]) -> None:
        by_signature: dict[tuple[tuple[int, ...], Level | None], ArisRow] = {}
        for row in rows:
            row.is_structure, row.level = True, row.level or Level.SERIES
            row.numbers = _parts(signatures[row.number], row.fonds)[1]
            by_signature.setdefault((row.numbers, row.level), row)
        above: list[ArisRow] = []
        parents: dict[ArisRow, ArisRow] = {}
        for row in (row for row in rows if row.level is not Level.FONDS):
            fitting = _PARENT_LEVELS[row.level or Level.SERIES]
            if signature := signatures[row.number]:
                found = (by_signature.get((row.numbers[:-1], level)) for level in fitting)
            else:
                found = (each for each in reversed(above) if each.level in fitting)
            if row.level is Level.SERIES:
                above, fits = [], len(row.numbers) == 1
            elif fits := bool(parent := next(filter(None, found), None)):
                assert parent
                parents[row] = parent
            above.append(row)
            if signature and not (
                fits
                and by_signature[row.numbers, row.level] is row
                and _parts(signature, row.fonds)[0] in (None, row.fonds)
            ):
                fault = Fault("aris-signature", row.place(SIGNATURE), SIGNATURE, value=signature)
                self._found.faults.setdefault(row.fonds, []).append(fault)
        for row in rows:
            titles, unit = {row.level: row.title}, row
            while unit in parents:
                unit = parents[unit]
                titles[unit.level] = unit.title
            row.series, row.subseries, row.file = (
                titles.get(level, "") for level in (Level.SERIES, Level.SUBSERIES, Level.FILE)
            )


def _parts(signature: str, fonds: str = "") -> tuple[str | None, tuple[int, ...]]:
    """The fonds that a signature names, if it does, and its numbers below the fonds."""
    found = _SIGNATURE.fullmatch(signature)
    if not found:
        return None, ()
    numbers = re.findall("[0-9]+", found[2])
    is_whole = found[1] or len(numbers[0]) == FONDS_DIGITS
    if is_whole or (len(numbers[0]) == 3 and numbers[0][0] != "0" and f"0{numbers[0]}" == fonds):
        return fonds_number(numbers[0]), tuple(map(int, numbers[1:]))
    return None, tuple(map(int, numbers))


class Structure:
    """The units of one fonds' structure table that can take rows."""

    def __init__(self, rows: Sequence[ArisRow]) -> None:
        self._paths = {
            row: tuple(title_key(name) for name in (row.series, row.subseries, row.file) if name)
            for row in rows
            if row.series and row.level is not Level.ITEM
        }
        self._units = {path: row for row, path in reversed(self._paths.items())}
        self._boxes = {row: frozenset(row.boxes) for row in self._paths}

    def has_series(self, key: str) -> bool:
        """Whether one of its series has the title with this key."""
        return (key,) in self._units

    def rule_for(self, row: ArisRow, level: Level, series: str) -> SeriesRule | None:
        """Where a row goes, by the key of its `series`, its title and its boxes, if clear."""
        known, title = self.has_series(series), title_key(row.title)
        units = [unit for unit, path in self._paths.items() if not known or path[0] == series]
        in_box = [unit for unit in units if not self._boxes[unit].isdisjoint(row.boxes)]
        possible = [*in_box, *(unit for unit in units if not unit.boxes)] if in_box else units
        alike = [unit for unit in possible if level in (unit.level, Level.SERIES)]
        if len(same := self._named(title, alike, either_way=False)) == 1:
            return _rule(row, same[0], same[0].file, same[0].level)
        parent = (
            self._named(title_key(row.file or row.subseries), possible)
            or (not known and self._named(series, possible))
            or self._named(title, in_box)
        )
        within = [u for u in in_box if any(self._holds(each, u) for each in parent or ())]
        unit = self._around(within or parent or in_box) or self._units.get((series,))
        if unit is None:
            return None
        if level is Level.ITEM:
            return _rule(row, unit, unit.file, level)
        return _rule(row, unit, "", None if unit.level is Level.SERIES else Level.FILE)

    def _named(self, key: str, units: list[ArisRow], either_way: bool = True) -> list[ArisRow]:
        """Those with this title, or else those whose title goes on from it, as with a creator."""
        titles = {unit: self._paths[unit][-1] for unit in units}
        return [unit for unit in units if titles[unit] == key] or [
            unit
            for unit, own in titles.items()
            if own.startswith(f"{key} ") or (either_way and key.startswith(f"{own} "))
        ]

    def _holds(self, upper: ArisRow, lower: ArisRow) -> bool:
        return self._paths[lower][: len(self._paths[upper])] == self._paths[upper]

    def _around(self, units: list[ArisRow]) -> ArisRow | None:
        """The lowest of these units or, where several are lowest, the unit that holds them all."""
        lowest = [u for u in units if not any(o is not u and self._holds(u, o) for o in units)]
        steps = zip(*(self._paths[unit] for unit in lowest or units), strict=False)
        return self._units.get(tuple(s[0] for s in takewhile(lambda s: len(set(s)) == 1, steps)))


def _rule(row: ArisRow, unit: ArisRow, file: str, level: Level | None) -> SeriesRule:
    return SeriesRule(
        title=unit.series, rows=(row.number,), subseries=unit.subseries, file=file, level=level
    )
