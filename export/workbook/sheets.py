"""Lays out a workbook for typing in: marked headers, drop-down lists and cells that stay text."""

import io
import re

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs
from xlsxwriter.worksheet import Worksheet

from fondsgraph.export.workbook.rows import Cells, choices_of
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.translations import N_, translate
from fondsgraph.ontology.code_lists import CodeList
from fondsgraph.schemas.columns import (
    HELP_SHEET,
    IDENTITY,
    LABEL_LANGUAGES,
    LISTS_SHEET,
    REVISION,
    Column,
    Layout,
    name_of,
)
from fondsgraph.schemas.descriptor import Format

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_EXACT_NUMBER = re.compile(r"(?=.{1,15}$)(?:0|-?[1-9][0-9]*)(?:\.[0-9]*[1-9])?")
_WIDTHS = {"integer": 12, "decimal": 14, "text": 26}
_WIDE_TERMS = ("rico:title", "rico:name", "rico:scopeAndContent")
_TEXT = {"num_format": "@", "valign": "top"}
_HEADING = {**_TEXT, "bold": True, "text_wrap": True, "border": 1, "border_color": "#FFFFFF"}

_INSTRUCTIONS = (
    N_("Type over the rows of the example, or leave them. An unchanged one is not imported."),
    N_("A dark column with * is required. Select a cell to see what it takes."),
    N_("Where a cell has an arrow, choose from its list, or type the code."),
    N_(
        "For one more value, copy the column and give its name the next number. For one more "
        "of a group, such as a second creator, do so with each column of the group."
    ),
    N_("You may move columns, and delete those that you do not need."),
)
_NOT_IN_LIST = N_("This is not in the list. Keep it only if it is a code or a label.")
_LEAVE_ALONE = N_(
    "The store knows the row by this. Leave it as it is, and move it with its row. "
    "In a new or copied row, leave it empty."
)
_TAKES = {
    "integer": N_("A whole number."),
    "decimal": N_("A number."),
    "digits": N_("Digits only."),
    "boolean": N_("Yes or no."),
    "code": N_("Choose from the list."),
    "reference": N_("Another entity's identifier."),
    "url": N_("An address with https://"),
    "partial-date": N_("2024, 2024-06 or 2024-06-30."),
    "date-or-time": N_("A date, such as 2024-06-30."),
}


class Book:
    """One workbook. With no language, it has the format's own names."""

    def __init__(self, lang: str | None) -> None:
        self._names_in = lang
        self._lang = lang or "hr"
        self._data = io.BytesIO()
        self._book = Workbook(self._data, {"constant_memory": True})
        self._text = self._book.add_format(_TEXT)
        self._number = self._book.add_format({"valign": "top"})
        self._optional = self._book.add_format({**_HEADING, "bg_color": "#E3E8EF"})
        self._required = self._book.add_format(
            {**_HEADING, "bg_color": "#1F3A5F", "font_color": "#FFFFFF"}
        )
        self._example = self._book.add_format({"italic": True, "font_color": "#5B6570"})
        self._lists: list[CodeList] = []
        self._formats: dict[Format, None] = {}

    def add_sheet(
        self, layout: Layout, columns: list[Column], rows: list[Cells], are_examples: bool = False
    ) -> None:
        """Raises FondsgraphError if a sheet cannot be so large."""
        if len(rows) >= _MOST_ROWS or len(columns) > _MOST_COLUMNS:
            raise FondsgraphError(
                f"{layout.field.name} needs {len(rows) + 1:,} rows and {len(columns):,} columns, "
                f"and a sheet has {_MOST_ROWS:,} and {_MOST_COLUMNS:,}. Write XML instead."
            )
        self._formats[layout.format] = None
        name = name_of(layout.field, self._names_in)
        sheet = self._book.add_worksheet(name[0].upper() + name[1:])
        sheet.freeze_panes(1, 0)
        sheet.set_row(0, 48)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for index, column in enumerate(columns):
            self._add_column(sheet, index, column)
        indexes = {column: index for index, column in enumerate(columns)}
        labels = {c: _relabelled(c.codes, self._lang) for c in columns if c.codes}
        for number, cells in enumerate(rows, 1):
            for column, text in cells.items():
                if column.type.kind == "decimal" and _EXACT_NUMBER.fullmatch(text):
                    sheet.write_number(number, indexes[column], float(text), self._number)
                else:  # a string cell never runs as a formula
                    shown = labels[column].get(text, text) if column in labels else text
                    sheet.write_string(number, indexes[column], shown, self._text)
        for index, column in enumerate(columns if are_examples else ()):
            for number, cells in enumerate(rows, 1):
                if column in cells:  # what is typed over an example must not look like one
                    rule = {"type": "cell", "criteria": "==", "format": self._example}
                    is_example = {"value": f'"{cells[column]}"'}
                    sheet.conditional_format(number, index, number, index, rule | is_example)

    def finish(self) -> bytes:
        """The file, with the instructions and the lists after the sheets to be filled."""
        self._add_instructions()
        sheet = self._book.add_worksheet(LISTS_SHEET[self._lang])
        sheet.set_column(0, len(self._lists), 40, self._text)
        lists = [[c.name, *choices_of(c, self._lang).values()] for c in self._lists]
        for row in range(max(map(len, lists))):
            for index, texts in enumerate(lists):
                if row < len(texts):
                    sheet.write_string(row, index, texts[row], None if row else self._optional)
        self._book.close()
        return self._data.getvalue()

    def _add_column(self, sheet: Worksheet, index: int, column: Column) -> None:
        kind, codes = column.type.kind, column.codes
        width = 44 if column.path[0].term in _WIDE_TERMS else _WIDTHS.get(kind, 22)
        heading = column.heading(self._names_in) + (" *" if column.required else "")
        width = max(width, 16 if codes else 0, max(map(len, heading.split())) + 3)
        # A quantity is left to the spreadsheet, which knows its user's decimal mark.
        sheet.set_column(index, index, width, self._number if kind == "decimal" else self._text)
        sheet.write_string(0, index, heading, self._required if column.required else self._optional)
        rule = {"validate": "any", "input_message": _prompt(column, self._lang)}
        if codes:
            if codes not in self._lists:
                self._lists.append(codes)
            at = self._lists.index(codes)
            cells = xl_range_abs(1, at, len(codes.codes), at)
            rule |= {
                "validate": "list",
                "source": f"='{LISTS_SHEET[self._lang]}'!{cells}",
                "error_type": "information",
                "error_message": translate(_NOT_IN_LIST, self._lang),
            }
        sheet.data_validation(1, index, _MOST_ROWS - 1, index, rule)

    def _add_instructions(self) -> None:
        sheet = self._book.add_worksheet(HELP_SHEET[self._lang])
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 100)
        wrapped = self._book.add_format({"text_wrap": True, "valign": "top"})
        row = 0
        for format_ in self._formats:
            for lang in [self._names_in] if self._names_in else reversed(LABEL_LANGUAGES):
                sheet.write_string(row, 0, f"{format_.title}: {HELP_SHEET[lang]}", self._required)
                for line in (*format_.workbook_instructions, *_INSTRUCTIONS):
                    row += 1
                    sheet.set_row(row, 34)
                    sheet.write_string(row, 0, translate(line, lang), wrapped)
                row += 2


def _relabelled(codes: CodeList, lang: str) -> dict[str, str]:
    """Rows come with the Croatian label of each code."""
    return dict(
        zip(choices_of(codes, "hr").values(), choices_of(codes, lang).values(), strict=True)
    )


def _prompt(column: Column, lang: str) -> str:
    """What a selected cell says of itself, with the name that findings call it by."""
    if column.path[0] is IDENTITY:
        need = _LEAVE_ALONE
    elif column.path[0] is REVISION:
        need = N_("Leave it as it is. It lets the store notice changes after your download.")
    elif column.required:
        need = N_("Required.")
    elif len(column.path) > 1 and column.path[-1].required:
        need = N_("Required if its group is filled.")
    else:
        need = N_("Optional.")
    takes = _TAKES.get("code" if column.codes else column.type.kind, "")
    return f"{column.heading()}\n{translate(need, lang)} {translate(takes, lang)}".strip()
