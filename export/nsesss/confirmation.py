"""Builds an archive's confirmation of transfer from its NSESSS decisions and a table."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import xlsxwriter

from fondsgraph.export.xml_writer import write_xml
from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.ingest.tables.header import find_table
from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.ingest.tables.stored_values import refusal
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.schemas.nsesss import IDENTIFIER_LENGTH, entity_key

_SELECT = "vybrat za archiválii"
_COLUMNS = {
    "Identifikator": ("identifier", "entity", "entita", "identifikátor entity"),
    "zdroj": ("source", "zdroj identifikátoru"),
    "IdentifikatorDA": ("archive identifier", "DA", "identifikátor digitálního archivu"),
    "zdrojDA": ("archive source",),
}
_COPIED = ("identifikatorArchivu", "identifikatorPuvodce", "identifikatorSkartacnihoRizeni")


@dataclass(frozen=True, slots=True)
class Confirmation:
    """A confirmation list as XML, and a line about each entity that is not in it.

    `lacking` are selected entities to which the table gives no identifier. `excess` are rows of
    the table whose entity was not selected.
    """

    data: bytes
    confirmed: int
    lacking: tuple[str, ...]
    excess: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Heading:
    """What the sender says of the new list. None stands for the default."""

    list_id: str | None
    transfer: str | None
    source: str | None
    created: str | None


@dataclass(frozen=True, slots=True)
class _Row:
    file: str
    number: int
    source: str
    value: str
    archive_source: str
    archive_value: str

    def error(self, cause: Note) -> InputError:
        return InputError(self.file, cause, self.number)


def build_confirmation(
    decisions: Element, sheets: Sequence[Sheet], table_file: str, heading: Heading
) -> Confirmation:
    """The reply to a valid decision list. Raises InputError for a table that cannot give one."""
    by_value: dict[str, dict[str, Element]] = {}
    for entry in decisions.children:
        if entry.find("Operace"):
            source, value = map(tidy, entity_key(entry))
            by_value.setdefault(value, {})[source] = entry
    rows: dict[Element, _Row] = {}
    excess: list[str] = []
    for row in _rows(sheets, table_file):
        decided = _entry_for(row, by_value.get(row.value, {}))
        decision = decided.find_text("Operace") if decided else None
        if decided is None or decision != _SELECT:
            why = f"the decision is “{decision}”" if decision else "it is not among the decisions"
            excess.append(f"{row.file}:{row.number}: {_name(row.source, row.value)}: {why}")
        elif (first := rows.setdefault(decided, row)).archive_value != row.archive_value:
            raise row.error(
                Note(
                    N_("%(value)s has another IdentifikatorDA in row %(row)s. Keep one."),
                    {"value": row.value, "row": first.number},
                )
            )
    if not rows:
        raise InputError(
            table_file,
            Note(
                N_(
                    "no row gives an IdentifikatorDA to an entity with the decision "
                    "“%(decision)s”, so there is nothing to confirm"
                ),
                {"decision": _SELECT},
            ),
        )
    _check_unique(list(rows.values()))
    latest = {entry for entries in by_value.values() for entry in entries.values()}
    selected = [e for e in decisions.children if e in latest and e.find_text("Operace") == _SELECT]
    default_source = heading.source or decisions.attributes["identifikatorArchivu"]
    entries = [_entry(entry, rows[entry], default_source) for entry in selected if entry in rows]
    return Confirmation(
        data=write_xml(_list(decisions, entries, heading)),
        confirmed=len(entries),
        lacking=tuple(_name(*entity_key(entry)) for entry in selected if entry not in rows),
        excess=tuple(excess),
    )


def blank_table(decisions: Element, file: str) -> bytes:
    """The table that `build_confirmation` takes, with its identifiers yet to be filled in."""
    selected = [entity_key(e) for e in decisions.children if e.find_text("Operace") == _SELECT]
    if not selected:
        raise InputError(
            file,
            Note(
                N_("no entity has the decision “%(decision)s”, so none can be confirmed"),
                {"decision": _SELECT},
            ),
        )
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, 2, 30, book.add_format({"num_format": "@"}))
        for number, row in enumerate([("zdroj", "Identifikator", "IdentifikatorDA"), *selected]):
            for column, text in enumerate(row):
                sheet.write_string(number, column, text)
    return data.getvalue()


def _name(source: str, value: str) -> str:
    return f"{value} ({source})" if source else value


def _rows(sheets: Sequence[Sheet], file: str) -> Iterator[_Row]:
    """The rows that give an identifier, of every sheet that has the two columns."""
    found = (find_table(sheet, _COLUMNS, file) for sheet in sheets)
    tables = [t for t in found if t and {"Identifikator", "IdentifikatorDA"} <= t.columns.keys()]
    if not tables:
        raise InputError(
            file, Note(N_("no header row names the columns Identifikator and IdentifikatorDA"))
        )
    for table in tables:
        name = f"{file}[{table.sheet}]" if len(tables) > 1 else file
        for cells in table.rows:
            columns = ("zdroj", "Identifikator", "zdrojDA", "IdentifikatorDA")
            row = _Row(name, cells.number, *(tidy(table.cell(cells, c)) for c in columns))
            for column in columns if row.archive_value else ():
                if (misfit := table.misfit(cells, column, "text")) and misfit.is_violation:
                    note = refusal(table.cell(cells, column), cells.stored(table.columns[column]))
                    raise row.error(
                        Note("%(column)s: %(cause)s", {"column": column, "cause": note})
                    )
            if len(row.archive_value) > IDENTIFIER_LENGTH:
                raise row.error(
                    Note(
                        N_("IdentifikatorDA has %(length)s characters, and may have %(most)s"),
                        {"length": len(row.archive_value), "most": IDENTIFIER_LENGTH},
                    )
                )
            if row.archive_value:
                yield row


def _entry_for(row: _Row, by_source: dict[str, Element]) -> Element | None:
    if row.source:
        return by_source.get(row.source)
    if len(by_source) > 1:
        raise row.error(
            Note(
                N_(
                    "%(value)s is an identifier in several sources: %(sources)s. Say which in a "
                    "column named zdroj."
                ),
                {"value": row.value, "sources": ", ".join(by_source)},
            )
        )
    return next(iter(by_source.values()), None)


def _check_unique(rows: list[_Row]) -> None:
    """One identifier on two entities is most likely a cell that was filled down, or rounded."""
    seen: dict[tuple[str, str], _Row] = {}
    for row in rows:
        first = seen.setdefault((row.archive_source, row.archive_value), row)
        if first is not row:
            raise row.error(
                Note(
                    N_(
                        "IdentifikatorDA %(value)s is given to another entity in row %(row)s. "
                        "Give each its own."
                    ),
                    {"value": row.archive_value, "row": first.number},
                )
            )


def _entry(decided: Element, row: _Row, default_source: str) -> Element:
    given, namespace = decided.children[0], decided.namespace
    source = {"zdroj": row.archive_source or default_source}
    children = [
        Element(given.name, namespace, {"zdroj": given.attributes["zdroj"]}, text=given.text),
        Element("IdentifikatorDA", namespace, source, text=row.archive_value),
    ]
    return Element(decided.name, namespace, children=children)


def _list(decisions: Element, entries: list[Element], heading: Heading) -> Element:
    # A store takes a list with a known ID for a correction, so each partial reply needs its own.
    content = iris.opaque_key("\n".join(c.text for entry in entries for c in entry.children))
    given = decisions.attributes
    attributes = {"ID": heading.list_id or f"{given['ID']}-{content}"}
    attributes |= {name: given[name] for name in _COPIED if name in given}
    if transfer := heading.transfer or given.get("identifikatorPrejimky"):
        attributes["identifikatorPrejimky"] = transfer
    now = datetime.now().astimezone().isoformat(timespec="seconds")
    attributes["datumVytvoreni"] = heading.created or now
    return Element(decisions.name, decisions.namespace, attributes, entries)
