"""How commands speak: results go to standard output, and all else to standard error."""

import csv
import io
import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.text import counted, for_spreadsheet, for_terminal

if TYPE_CHECKING:
    from fondsgraph.export.conversion import Written

DONE, VIOLATIONS, FAILED = 0, 1, 2


def say(line: str) -> None:
    """One line of a result."""
    click.echo(for_terminal(line))


def name_code_page(file: Path, encoding: str | None) -> None:
    """Say which code page was detected in a text table whose command reports no findings."""
    from fondsgraph.ingest.tables.files import detected_code_page
    from fondsgraph.model.document import Source

    if encoding or not file.is_file():  # a pipe cannot be read twice
        return
    if detected := detected_code_page(Source(str(file), file.read_bytes())):
        remark(f"{file}: read as {detected}. If that is wrong, name the real one with --encoding.")


def remark(line: str) -> None:
    """One line that is no result."""
    click.echo(for_terminal(line), err=True)


def complain(message: str) -> None:
    """Why something could not be done."""
    remark(f"fondsgraph: error: {message}")


def remark_not_carried(file: str, not_carried: Mapping[str, int]) -> None:
    """Name what a conversion or an import left behind."""
    if not_carried:
        counts = ", ".join(f"{name} ({number})" for name, number in sorted(not_carried.items()))
        remark(f"{file}: not carried: {counts}")


def remark_written(file: str, written: "Written", public: bool) -> None:
    """Say what a conversion or an export left behind, and what it holds that is withheld."""
    remark_not_carried(file, written.not_carried)
    if written.is_private:
        remark(f"{file}: the document is private, and this format has no mark to say so.")
    if written.withheld:
        held = counted(written.withheld, "withheld record")
        remark(f"{file}: the output holds {held}, marked so. --public leaves out what is withheld.")
    for reason in written.passed_over:
        remark(f"{file}: not every finding aid was written. {reason}")
    if written.fields_left_out:
        remark(f"{file}: left out: {counted(written.fields_left_out, 'field')} not public.")
    if written.left_out and public:
        remark(f"{file}: left out: {counted(written.left_out, 'record')} not public.")
    elif written.left_out:
        remark(
            f"{file}: left out: {counted(written.left_out, 'withheld record')}, as this format "
            "has no mark to say so. A workbook, a finding aid and RDF have one."
        )


def protect(inputs: Iterable[Path | None], output: Path | None) -> None:
    """Refuse, before any work, an output that is one of the command's inputs or is in a store."""
    if output and str(output) != "-":
        from fondsgraph.api.outputs import protect_inputs, protect_stores

        protect_inputs(filter(None, inputs), [output])
        protect_stores(output)


@contextmanager
def writing_to(path: Path | None) -> Iterator[BinaryIO]:
    """Standard output, or a file that takes the place of any old one only once it is whole."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.resolve().suffix.startswith(".sqlite") and path.is_file():
        raise FondsgraphError(f"{path}: is a database, and is not overwritten. Name another file.")
    protect([], path)
    in_place = path.exists() and not path.is_file()  # a pipe or a device
    target = path if in_place else path.resolve()
    draft = target if in_place else target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with draft.open("wb") as file:
            yield file
        if not in_place:
            draft.replace(target)
    except OSError as error:
        raise FondsgraphError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        if not in_place and draft.is_file():
            draft.unlink()


def write_result(data: bytes, path: Path | None) -> None:
    """Write a whole result."""
    with writing_to(path) as out:
        out.write(data)


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[object]], format_: str = "table"
) -> None:
    """Rows as aligned columns, as `csv`, or as a `json` list of objects."""
    if format_ == "json":
        objects = [dict(zip(header, row, strict=True)) for row in rows]
        click.echo(json.dumps(objects, ensure_ascii=False, indent=2))
        return
    texts = [list(header), *(["" if cell is None else str(cell) for cell in row] for row in rows)]
    if format_ == "csv":
        out = io.StringIO()
        csv.writer(out).writerows(map(for_spreadsheet, row) for row in texts)
        write_result(out.getvalue().encode(), None)
        return
    texts = [[for_terminal(cell) for cell in row] for row in texts]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    click.echo("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts))
