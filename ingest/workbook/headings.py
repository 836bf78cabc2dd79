"""Tells which kind of sheet a header is, which column each heading names, and what is amiss."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product

from fondsgraph.ingest.tables.cells import name_key, tidy
from fondsgraph.ingest.tables.header import Table, find_table
from fondsgraph.ingest.tables.sheet import Sheet, column_letters, of_sheet
from fondsgraph.ingest.workbook.rows import RowReader
from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.columns import (
    LABEL_LANGUAGES,
    PART_WORD,
    Column,
    Layout,
    Path,
    layouts,
    name_of,
)
from fondsgraph.schemas.formats import workbook_formats

_NAMINGS = (None, *LABEL_LANGUAGES)
_ROWS_SEARCHED = 50
_LONGEST_HEADING = 200
_TELLING_COLUMNS = 3
_NUMBER = re.compile("[0-9]+")
_PART = re.compile(f"(.+)(?:{'|'.join(PART_WORD.values())})([0-9]+)")


@dataclass(slots=True)
class HeaderFaults:
    """`violations` and `warnings` concern the whole sheet, and `by_row` single rows.

    `excused` are the columns whose absence a violation explains for all rows.
    """

    violations: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    by_row: dict[int, Fault] = field(default_factory=dict)
    excused: list[Column] = field(default_factory=list)
    not_carried: Counter[str] = field(default_factory=Counter)


def column_named(layout: Layout, heading: str) -> Column | None:
    """The column with this name or label, whatever its case, spacing and accents."""
    if len(heading) > _LONGEST_HEADING:
        return None
    key, part = name_key(heading), 1
    if later := _PART.fullmatch(key):
        key, part = later[1], int(later[2])
    path = _paths_by_key(layout).get(_NUMBER.sub("", key))
    given = [int(number) for number in _NUMBER.findall(key)]
    repeating = [step for step, field in enumerate(path or ()) if field.repeats]
    if path is None or len(given) > len(repeating) or 0 in (*given, part):
        return None
    if key[-1].isdigit():
        repeating = repeating[len(repeating) - len(given) :]
    numbers = dict(zip(repeating, given, strict=False))
    return Column(path, tuple(numbers.get(step, 1) for step in range(len(path))), part)


def recognise(sheet: Sheet, file: str) -> tuple[Layout, Table, dict[Column, int]] | None:
    """A sheet's kind, its table and the index of each column. Raises InputError if unclear."""
    candidates = [layout for name in workbook_formats() for layout in layouts(name)]
    fits = {layout: fit for layout in candidates if (fit := _fit(layout, sheet))}
    if not fits:
        return None
    best = max(fits.values())
    layout, *others = (layout for layout, fit in fits.items() if fit == best)
    if others:
        kinds = ", ".join(f"{one.format.title} {one.field.name}" for one in (layout, *others))
        raise InputError(
            file,
            Note(
                N_(
                    "the header%(of_sheet)s could be that of several tables: %(kinds)s. Add the "
                    "required columns of one."
                ),
                {"of_sheet": of_sheet(sheet), "kinds": kinds},
            ),
        )
    named = max(_early_rows(layout, sheet), key=lambda row: len(set(row.values())))
    names: dict[str, list[str]] = {}
    for text, column in named.items():
        names.setdefault(column.heading(), []).append(text)
    table = find_table(sheet, names, file)
    assert table is not None
    return layout, table, {column: table.columns[column.heading()] for column in named.values()}


def check_header(reader: RowReader) -> HeaderFaults:
    """What is amiss with a sheet's columns."""
    table, found = reader.table, HeaderFaults()
    filled = Counter(dict.fromkeys(table.unread_cells(table.header), 0))
    for row in table.rows:
        unread = table.unread_cells(row)
        filled.update(unread)
        if unread and table.sheet is None and unread[-1] >= len(table.header.cells):
            letters, text = column_letters(unread[-1]), row.cell(unread[-1])
            place = Place(row.number, None, letters)
            found.by_row[row.number] = Fault("table-cell-beyond-header", place, letters, value=text)
    for index, count in sorted(filled.items()):
        _report_unknown(reader, index, count, found)
    if table.rows:
        for column in _missing_columns(reader.layout, {*reader.columns, *found.excused}):
            labels = {column.heading(): column.heading(reader.naming)}
            place = Place(table.header.number, table.sheet, labels=labels)
            found.violations.append(Fault("workbook-missing-column", place, column.heading()))
            found.excused.append(column)
    return found


def _names(path: Path) -> Iterator[tuple[int, str]]:
    """Each name of a column after its rank: whole names come before shortened ones."""
    for lang in _NAMINGS:
        yield 0 if lang is None else 1, "".join(name_of(field, lang) for field in path)
        yield 3, name_of(path[-1], lang)
    for langs in product(_NAMINGS, repeat=len(path)):
        yield 2, "".join(map(name_of, path, langs))
    yield 2, "".join(field.path for field in path)
    yield 3, path[-1].name


@cache
def _paths_by_key(layout: Layout) -> dict[str, Path]:
    """A name that two columns have an equal claim to names neither."""
    claims: dict[str, dict[int, set[Path]]] = {}
    groups = set()
    for path in (*layout.paths, *((mapped,) for mapped in layout.arranging)):
        names = list(_names(path))
        if path[0] not in groups:  # a group's name alone stands for its first field
            groups.add(path[0])
            names += [(4, name_of(path[0], lang)) for lang in _NAMINGS]
        for rank, name in names:
            claims.setdefault(name_key(name), {}).setdefault(rank, set()).add(path)
    best = {key: ranked[min(ranked)] for key, ranked in claims.items()}
    return {key: paths.pop() for key, paths in best.items() if len(paths) == 1}


def _likely_column(layout: Layout, heading: str) -> Column | None:
    """The column that a misspelt heading most likely stands for."""
    key = name_key(heading[:_LONGEST_HEADING])
    likely = likely_name(_NUMBER.sub("", key), _paths_by_key(layout))
    if likely is None:
        return None
    numbered = column_named(layout, likely + "".join(_NUMBER.findall(key)))
    return numbered or Column.first(*_paths_by_key(layout)[likely])


def _early_rows(layout: Layout, sheet: Sheet) -> Iterator[dict[str, Column]]:
    for row in sheet.rows[:_ROWS_SEARCHED]:
        yield {text: column for text in row.cells if (column := column_named(layout, text))}


def _fit(layout: Layout, sheet: Sheet) -> tuple[int, bool, int] | None:
    """How well a sheet fits: by its known columns, its name, and its missing required columns."""
    found = max((set(row.values()) for row in _early_rows(layout, sheet)), key=len, default=set())
    own_names = {name_key(name_of(layout.field, lang)) for lang in _NAMINGS}
    named = name_key(sheet.name or "") in own_names
    if len(found) + named < _TELLING_COLUMNS or not any(column.required for column in found):
        return None
    return len(found) + named, named, -len(_missing_columns(layout, found))


def _missing_columns(layout: Layout, found: set[Column]) -> list[Column]:
    """The required columns that a header lacks."""
    paths = {column.path for column in found}
    absent = (Column.first(*path) for path in layout.paths if path not in paths)
    return [column for column in absent if column.required]


def _report_unknown(reader: RowReader, index: int, filled: int, found: HeaderFaults) -> None:
    table, letters = reader.table, column_letters(index)
    heading = tidy(table.header.cell(index))
    place = Place(table.header.number, table.sheet, letters)
    if filled:
        found.not_carried[f"column {heading or letters}"] += filled
    if not heading:
        if table.sheet or index < len(table.header.cells):
            kind = "workbook-nameless-column"
            found.warnings.append(Fault(kind, place, letters, severity=Severity.WARNING))
        return
    likely = _likely_column(reader.layout, heading)
    kind = "workbook-misspelt-column" if likely else "workbook-unknown-column"
    details = {"likely": likely.heading(reader.naming) if likely else ""}
    fault = Fault(kind, place, heading, details=details)
    # One that is like a column that is there too is the holder's own, and no slip.
    if likely and filled and likely not in reader.columns:
        found.violations.append(fault)
        found.excused.append(likely)
    else:
        found.warnings.append(replace(fault, severity=Severity.WARNING))
