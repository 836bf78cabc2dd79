"""Flattens element trees into rows that are read back as the same trees."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache

from fondsgraph.export.trees import Lowered
from fondsgraph.ingest.tables.cells import whole_number
from fondsgraph.ingest.tables.stored_values import FRACTION
from fondsgraph.ingest.workbook.values import CellReader
from fondsgraph.ingest.xml.origin import text_of
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.ontology.code_lists import CodeList
from fondsgraph.schemas.columns import (
    BLANK_IN_QUOTES,
    DEPTH,
    DOCUMENT,
    IDENTITY,
    INTERNAL_NOTE,
    LEVEL_TERM,
    NUMBER_TERM,
    ORDER,
    WITHHELD,
    Column,
    Layout,
    Path,
)
from fondsgraph.schemas.mapping import SCHEMA_HINTS, Group
from fondsgraph.schemas.marks import added_mark, internal_note

Cells = dict[Column, str]

_CELL_UNITS = 32_767  # of UTF-16, of which a character takes one or two
# Such a decimal is written as a number, so its point cannot be taken to group thousands.
_SHORT_NUMBER = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{2}[1-9]")
_MISREAD_ESCAPE = re.compile(r"(?<=_x[0-9A-Fa-f]{4})(?=[\x00-\x1f\ufffe\uffff]|_x)")


@cache
def choices_of(codes: CodeList, lang: str) -> dict[str, str]:
    """How a cell shows each code. A number goes with its label, as some labels occur twice."""
    labels = {code: codes.label(concept, lang) for code, concept in codes.concepts.items()}
    return {code: f"{text} ({code})" if code.isdecimal() else text for code, text in labels.items()}


def rows_of(
    layouts: list[Layout], trees: Iterable[Lowered], lost: Counter[str], marks: Mapping[Iri, str]
) -> dict[Layout, list[Cells]]:
    """The rows of each sheet for the documents of one format."""
    sheets: dict[Layout, list[Cells]] = {layout: [] for layout in layouts}
    by_name = {layout.field.element: layout for layout in layouts}
    tops: list[list[Cells]] = []
    marked_rows: list[tuple[Cells, Cells]] = []
    keys, top_levels = [], set()
    in_order = numbers_suffice = True
    for tree in trees:
        root = tree.root
        marked = {
            each: _marks_of(layouts[0], tree, iri, marks) for iri, each in tree.elements.items()
        }
        _count_hints(root, lost)
        tops.append([])
        keys.append(layouts[0].mapping.document_key(root))
        ranks = [layouts.index(by_name[top.name]) for top in root.children]
        in_order = in_order and ranks == sorted(ranks)
        for position, top in enumerate(root.children, 1):
            layout = by_name[top.name]
            if layout.nested:
                top_levels.add(_level_and_number(layout, top)[0])
                dotted = _numbers_suffice(layout, top)
                numbers_suffice = numbers_suffice and dotted
                made = dict(_nested_rows(layout, top, 1, "" if dotted else None, lost))
            else:
                order = {_column((ORDER,), (1,)): str(position)}
                made = {top: _cells(top, layout.group, lost) | order}
            sheets[layout] += made.values()
            tops[-1].append(made[top])
            marked_rows += [(row, marked[each]) for each, row in made.items() if each in marked]
    if layouts[0].nested:
        shared = any(len(rows) > 1 for rows in tops) or len(set(keys)) < len(keys)
        arranged = not numbers_suffice or len(top_levels) > 1
    else:
        shared = len(tops) > 1
        arranged = not in_order or any(len(row) == 1 for rows in tops for row in rows)
    for number, rows in enumerate(tops if shared else (), 1):
        for row in rows:
            row[_column((DOCUMENT,), (1,))] = str(number)
    for layout, rows in () if arranged else sheets.items():
        for row in rows:
            del row[_column(layout.arranging[:1], (1,))]
    for row, cells in marked_rows:
        row |= cells
    return sheets


def _marks_of(layout: Layout, tree: Lowered, record: Iri, marks: Mapping[Iri, str]) -> Cells:
    texts = {
        IDENTITY: marks.get(record, ""),
        WITHHELD: added_mark(tree.graph, record, layout.format),
    }
    cells = {_column((field,), (1,)): text for field, text in texts.items() if text}
    note, size = internal_note(tree.graph, record), _CELL_UNITS // 2
    for part, start in enumerate(range(0, len(note), size), 1):
        cells[Column((INTERNAL_NOTE,), (1,), part)] = note[start : start + size]
    return cells


def _level_and_number(layout: Layout, unit: Element) -> tuple[int | None, str]:
    level, number = (
        text_of(unit, layout.column_for(term).path[0]) for term in (LEVEL_TERM, NUMBER_TERM)
    )
    return whole_number(level), number


def _numbers_suffice(layout: Layout, unit: Element, level_above: int = -1) -> bool:
    """Whether dotted numbers and levels give this hierarchy back."""
    level, number = _level_and_number(layout, unit)
    return (
        level is not None
        and level > level_above
        and number.isdecimal()
        and number != "0"  # 1.0 may be read as 1
        and str(whole_number(number)) == number
        and all(_numbers_suffice(layout, lower, level) for lower in unit.find_all(unit.name))
    )


def _nested_rows(
    layout: Layout, unit: Element, depth: int, prefix: str | None, lost: Counter[str]
) -> Iterator[tuple[Element, Cells]]:
    cells = _cells(unit, layout.group, lost) | {_column((DEPTH,), (1,)): str(depth)}
    if prefix is not None:
        number = layout.column_for(NUMBER_TERM)
        cells[number] = prefix + cells[number]
        prefix = f"{cells[number]}."
    yield unit, cells
    for lower in unit.find_all(unit.name):
        yield from _nested_rows(layout, lower, depth + 1, prefix, lost)


def _cells(
    element: Element,
    group: Group,
    lost: Counter[str],
    path: Path = (),
    numbers: tuple[int, ...] = (),
) -> Cells:
    _count_hints(element, lost)
    cells: Cells = {}
    for field in group.fields:
        if field.type is group:
            continue
        if field.element:
            occurrences = element.find_all(field.element)
        else:
            occurrences = [element] if field.attribute in element.attributes else []
        if len(occurrences) > 1 and not field.repeats:
            lost[f"a second {field.name}"] += len(occurrences) - 1
            occurrences = occurrences[:1]
        for number, occurrence in enumerate(occurrences, 1):
            steps = (*path, field), (*numbers, number)
            if not isinstance(field.type, Group):
                cells |= _parts(_column(*steps), text_of(occurrence, field))
            elif inner := _cells(occurrence, field.type, lost, *steps):
                cells |= inner
            elif field.type.classes:
                lost[f"an empty {field.name}"] += 1
    return cells


def _count_hints(element: Element, lost: Counter[str]) -> None:
    for name in SCHEMA_HINTS.keys() & element.attributes.keys():
        lost[f"xsi:{name.rpartition('}')[2]}"] += 1


@cache
def _column(path: Path, numbers: tuple[int, ...]) -> Column:
    """One object for all rows."""
    return Column(path, numbers)


@cache
def _reader(path: Path) -> CellReader:
    return CellReader(Column.first(*path), in_workbook=True)


def _parts(column: Column, value: str) -> Cells:
    first, *later = _pieces(_cell_text(column, value))
    return {column: first} | {replace(column, part=n): text for n, text in enumerate(later, 2)}


def _pieces(text: str) -> Iterator[str]:
    """A text is cut where it is too long for a cell, and where XlsxWriter would change it."""
    for stretch in _MISREAD_ESCAPE.split(text):
        fits = len(stretch.encode("utf-16-le", "surrogatepass")) <= 2 * _CELL_UNITS
        size = _CELL_UNITS if fits else _CELL_UNITS // 2
        for start in range(0, len(stretch), size):
            piece = stretch[start : start + size]
            is_like_markup = piece.startswith("<r>") and piece.endswith("</r>")
            yield from (piece[:-1], piece[-1]) if is_like_markup else (piece,)


def _cell_text(column: Column, value: str) -> str:
    """A value that would be read as another, or as none, stands in quotation marks."""
    reader, codes = _reader(column.path), column.codes
    if codes and value in codes.concepts:
        return choices_of(codes, "hr")[value]
    if reader.keeps_text:
        is_plain = not BLANK_IN_QUOTES.fullmatch(value)
    else:
        is_dotted = column.path[-1].term == NUMBER_TERM and "." in value
        stored = (
            FRACTION if column.type.kind == "decimal" and _SHORT_NUMBER.fullmatch(value) else None
        )
        is_plain = (
            bool(value.strip()) and reader.read(value, stored) == (value, None) and not is_dotted
        )
    return value if is_plain else f'"{value}"'
