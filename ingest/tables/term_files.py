"""Reads a steward's list of terms."""

from fondsgraph.ingest.sources import check_size
from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.ingest.tables.files import is_text_table, read_sheets
from fondsgraph.ingest.tables.stored_values import refusal
from fondsgraph.ingest.text.charsets import decode_plain
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_


def read_terms(source: Source, encoding: str | None) -> tuple[str, ...]:
    """The lines of a text, or the cells of a workbook with one column. Raises InputError."""
    check_size(source.name, len(source.data))
    if is_text_table(source):
        text, _ = decode_plain(source, encoding)
        if text.lstrip().startswith(("<", "@prefix", "{")):
            raise InputError(
                source.name, Note(N_("is no list of terms. Write one term on each line."))
            )
        texts = [*map(_unquoted, text.splitlines())]
    else:
        texts = []
        for row in (row for sheet in read_sheets(source, encoding) for row in sheet.shown().rows):
            filled = [cell for cell in row.cells if cell.strip()]
            if len(filled) > 1:
                cause = Note(N_("the row has several cells. Keep the column of terms only."))
                raise InputError(source.name, cause, row.number)
            if row.kinds:
                note = refusal(filled[0], row.stored(min(row.kinds)))
                raise InputError(source.name, note, row.number)
            texts += filled
    if terms := tuple(dict.fromkeys(filter(None, map(tidy, texts)))):
        return terms
    raise InputError(source.name, Note(N_("holds no term. Write one term on each line.")))


def _unquoted(line: str) -> str:
    """A spreadsheet that saves one column as CSV quotes a term with a comma in it."""
    line = line.strip()
    return line[1:-1].replace('""', '"') if len(line) > 1 and line[0] == line[-1] == '"' else line
