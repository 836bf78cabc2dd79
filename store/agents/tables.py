"""The table of agents that a steward downloads, fills in and gives back."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from fondsgraph.ingest.sources import check_size
from fondsgraph.ingest.tables.cells import whole_number
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.ingest.tables.header import Table, find_table
from fondsgraph.ingest.tables.sheet import Row, column_letters
from fondsgraph.ingest.tables.stored_values import refusal
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import Place
from fondsgraph.model.notes import Note
from fondsgraph.model.text import for_spreadsheet
from fondsgraph.model.translations import N_, translate
from fondsgraph.store.agents import conflicts, fields, history
from fondsgraph.store.agents.conflicts import FieldConflict, Side
from fondsgraph.store.agents.directory import Agent, Directory
from fondsgraph.store.agents.fields import FieldsError
from fondsgraph.store.agents.history import AgentChange
from fondsgraph.store.agents.statements import Statement, packed
from fondsgraph.store.catalogue.database import Database, base_iri

TABLE_FORMATS = ("csv", "xlsx")
CLEAR = "-"

# These help a steward to know a row, and are never read: they may hold what is withheld.
_SHOWN = {"shown_as": N_("Shown as"), "public": N_("Public"), "documents": N_("Documents")}
_COLUMNS = {"agent": N_("Agent"), **_SHOWN, **fields.LABELS, "seen": N_("As of change")}
_NAMED_DOCUMENTS = 3
_NO_TABLE = N_("It has no header with the column Agent and one more, such as Name.")
_UNKNOWN_COLUMN = N_("The column “%(name)s” is not known. Rename it, or delete it.")
_HIDDEN = N_("What is entered for an agent is public, and this is hidden. Show it, or delete it.")
_NO_AGENT = N_("The row does not say which agent it is about.")
_NO_CHANGE = N_("“%(value)s” is not the number of a change. Leave this cell as it was downloaded.")
_CONFLICT = N_("The table has “%(mine)s”, but someone has meanwhile entered “%(theirs)s”.")
_TWICE = N_("Row %(row)s says something else of the same agent.")


@dataclass(frozen=True, slots=True)
class Refusal:
    """Why one cell or row cannot be taken. That may be a `conflict`, for the steward to decide."""

    place: Place
    note: Note
    conflict: FieldConflict | None = None

    def __str__(self) -> str:
        sheet, column = self.place.sheet, self.place.column
        where = [f"sheet {sheet}"] * bool(sheet) + [f"column {column}"] * bool(column)
        return f"{', '.join(where)}: {self.note}" if where else str(self.note)


class TableError(InputError):
    """A table has faults, so none of it is stored. The message gives the first."""

    def __init__(self, file: str, refusals: list[Refusal]) -> None:
        super().__init__(file, str(refusals[0]), refusals[0].place.line)
        self.refusals = refusals


def write_table(agents: Sequence[Agent], seen: int, format_name: str, lang: str) -> bytes:
    """A row for each agent as of change `seen`, and for each merged one that is described."""
    header = [translate(label, lang) for label in _COLUMNS.values()]
    rows = [
        [*_row(each, lang), str(seen)]
        for a in agents
        for each in (a, *a.merged)
        if each is a or each.entered
    ]
    if format_name == "xlsx":
        return _workbook(header, rows)
    out = io.StringIO()
    csv.writer(out).writerows(map(for_spreadsheet, row) for row in (header, *rows))
    return out.getvalue().encode("utf-8-sig")


def _row(agent: Agent, lang: str) -> list[str]:
    entered = fields.texts_of(agent.entered)
    if kind := entered["kind"]:
        entered["kind"] = translate(fields.KIND_LABELS[kind], lang)
    public = translate(N_("yes") if agent.public else N_("no"), lang)
    documents = ", ".join(agent.documents[:_NAMED_DOCUMENTS])
    more = " …" if agent.documents[_NAMED_DOCUMENTS:] else ""
    return [agent.iri, agent.name, public, documents + more, *entered.values()]


def _workbook(header: list[str], rows: list[list[str]]) -> bytes:
    from xlsxwriter import Workbook  # slow to load

    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    sheet, given = book.add_worksheet(), len(_SHOWN) + 1
    # As text, 1901-05 is not made a day, and =1+1 is not run.
    plain = {"num_format": "@", "valign": "top"}
    grey, text = book.add_format({**plain, "bg_color": "#EEEEEE"}), book.add_format(plain)
    heading = book.add_format({**plain, "bold": True, "bg_color": "#E3E8EF"})
    for column, width in enumerate((30, 40, 8, 24, 40, 30, 16, 12, 12, 50, 40, 14)):
        sheet.set_column(column, column, width, text)
    for number, row in enumerate((header, *rows)):
        for column, cell in enumerate(row):
            style = heading if number == 0 else text if given <= column < len(row) - 1 else grey
            if cell:
                sheet.write_string(number, column, cell, style)
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    book.close()
    return data.getvalue()


def load_table(
    db: Database,
    directory: Directory,
    source: Source,
    encoding: str | None,
    actor: str | None,
    decide: Callable[[FieldConflict], Side | None],
) -> AgentChange | None:
    """Store what was changed in a table since its download, as one change. Raises InputError.

    A conflict with a later change is a fault, unless `decide` gives a side for it.
    """
    check_size(source.name, len(source.data))
    names = {name: fields.in_every_language(label) for name, label in _COLUMNS.items()}
    names["agent"].append("IRI")
    sheets = read_sheets(source, encoding)
    found = (find_table(sheet, names, source.name) for sheet in sheets)
    tables = [table for table in found if table and "agent" in table.columns]
    if not tables:
        raise TableError(source.name, [Refusal(Place(), Note(_NO_TABLE))])
    values: dict[Statement, str | None] = {}
    first_rows: dict[Statement, int] = {}
    refusals: list[Refusal] = []
    hidden_columns = {sheet.name: sheet.hidden_columns for sheet in sheets}
    for table in tables:
        refusals += _unknown_columns(table)
        for row in table.rows:
            if not (typed := _typed(table, row)):
                continue
            try:
                if not table.cell(row, "agent").strip():
                    raise FondsgraphError(Note(_NO_AGENT))
                if row.is_hidden or any(
                    table.columns[name] in hidden_columns[table.sheet] for name in typed
                ):
                    raise FondsgraphError(Note(_HIDDEN))
                _check_types(table, row, typed)
                agent = directory.single(table.cell(row, "agent"))
                texts, undecided = _merged(db, agent, typed, _seen(table, row), decide)
                refusals += [_refusal(table, row, conflict) for conflict in undecided]
                value = packed(fields.changed(agent.entered, texts, base_iri(db)))
                statement = Statement("description", agent.path)
                first = first_rows.setdefault(statement, row.number)
                if values.setdefault(statement, value) != value:
                    raise FondsgraphError(Note(_TWICE, {"row": first}))
            except FieldsError as error:
                refusals += [
                    Refusal(table.place(row.number, n), why) for n, why in error.notes.items()
                ]
            except FondsgraphError as error:
                refusals.append(Refusal(table.place(row.number, "agent"), error.args[0]))
    if refusals:
        raise TableError(source.name, refusals)
    return history.record(db, "describe", values, actor)


def _seen(table: Table, row: Row) -> int | None:
    """The latest change when the row was downloaded. None for a row that was written by hand."""
    text = table.cell(row, "seen").strip()
    if text and (number := whole_number(text)) is None:
        raise FieldsError({"seen": Note(_NO_CHANGE, {"value": text})})
    return number if text else None


def _merged(
    db: Database,
    agent: Agent,
    typed: dict[str, str],
    seen: int | None,
    decide: Callable[[FieldConflict], Side | None],
) -> tuple[dict[str, str], list[FieldConflict]]:
    undecided = []

    def choose(conflict: FieldConflict) -> Side:
        if (side := decide(conflict)) is None:
            undecided.append(conflict)
        return side or "theirs"

    if seen is None:
        return conflicts.without_reversals(db, agent, typed, choose), undecided
    return conflicts.merged_texts(db, agent, typed, seen, choose), undecided


def _refusal(table: Table, row: Row, conflict: FieldConflict) -> Refusal:
    values = {"mine": conflict.mine or CLEAR, "theirs": conflict.theirs or CLEAR}
    return Refusal(table.place(row.number, conflict.field), Note(_CONFLICT, values), conflict)


def _unknown_columns(table: Table) -> Iterator[Refusal]:
    """An unknown column is refused, or its values would be silently lost."""
    for index in sorted({index for row in table.rows for index in table.unread_cells(row)}):
        letters = column_letters(index)
        note = Note(_UNKNOWN_COLUMN, {"name": table.header.cell(index) or letters})
        yield Refusal(Place(table.header.number, table.sheet, letters), note)


def _check_types(table: Table, row: Row, columns: Iterable[str]) -> None:
    notes = {}
    for column in columns:
        misfit = table.misfit(row, column, "date" if column in ("beginning", "end") else "text")
        if misfit and misfit.is_violation:
            notes[column] = refusal(table.cell(row, column), row.stored(table.columns[column]))
    if notes:
        raise FieldsError(notes)


def _typed(table: Table, row: Row) -> dict[str, str]:
    typed = {}
    for name in fields.LABELS:
        text = table.cell(row, name).strip()
        if text.startswith("'") and for_spreadsheet(text[1:]) == text:
            text = text[1:]
        if text:
            typed[name] = "" if text == CLEAR else text
    return typed
