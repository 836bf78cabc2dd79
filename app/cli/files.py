"""The commands that work on files: convert, validate and template."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import (
    PATH,
    TARGET,
    WORKBOOK_FORMAT,
    country_option,
    encoding_option,
    isil_option,
    lang_option,
    open_store,
    output_option,
    public_option,
    store_option,
)
from fondsgraph.cli.progress import showing_progress
from fondsgraph.model.text import counted
from fondsgraph.ontology.iris import DEFAULT_BASE

if TYPE_CHECKING:
    from fondsgraph.shapes.engines import EngineName
    from fondsgraph.shapes.own.shapes import OwnShapes
    from fondsgraph.shapes.reports import Report
    from fondsgraph.shapes.validator import CheckOptions

_VIOLATIONS_SHOWN = 5


@click.command()
@click.argument("file", type=PATH)
@click.option("--to", "target", type=TARGET, required=True, help="The format to write.")
@output_option
@encoding_option
@click.option(
    "--base-iri", default=DEFAULT_BASE, metavar="IRI", help="What minted IRIs start with."
)
@public_option
@isil_option
@country_option
def convert(
    file: Path,
    target: str,
    output: Path | None,
    encoding: str | None,
    base_iri: str,
    public: bool,
    isil: str | None,
    country: str | None,
) -> None:
    """Write FILE in another format, and name what that cannot carry or what breaks its rules."""
    from fondsgraph.api import files
    from fondsgraph.export.conversion import portal_delivery
    from fondsgraph.shapes.reports import finding_as_text

    out.protect([file], output)
    delivery = portal_delivery(target, isil, country)
    written, violations = files.convert_and_check(
        file, target, base_iri, encoding, public, delivery
    )
    out.write_result(written.data, output)
    out.remark_written(str(file), written, public or bool(delivery))
    if violations:
        click.echo(
            "".join(map(finding_as_text, violations[:_VIOLATIONS_SHOWN])), err=True, nl=False
        )
        out.remark(
            f"{file}: was written with values that break the format: "
            f"{counted(len(violations), 'violation')}. `fondsgraph validate` shows all."
        )


@click.command()
@click.argument("paths", nargs=-1, type=PATH, metavar="[PATH]...")
@click.option(
    "--format",
    "format_",
    type=click.Choice(["text", "json", "csv", "html", "turtle"]),
    default="text",
    help="The form of the report. turtle is a standard SHACL report.",
)
@click.option(
    "--engine", type=click.Choice(["native", "pyshacl"]), default="native", help="The SHACL engine."
)
@click.option(
    "--shapes", multiple=True, type=PATH, metavar="FILE", help="Your own shapes, to run as well."
)
@click.option(
    "--xsd", type=PATH, metavar="FILE", help="Your own copy of an XSD, to check against as well."
)
@click.option(
    "--fix",
    is_flag=True,
    help="Write a copy with the certain mends, NAME.mended.xml or OUT, and report what remains.",
)
@lang_option
@encoding_option
@output_option
@store_option
def validate(
    paths: tuple[Path, ...],
    format_: str,
    engine: "EngineName",
    shapes: tuple[Path, ...],
    xsd: Path | None,
    fix: bool,
    lang: str,
    encoding: str | None,
    output: Path | None,
    folder: Path,
) -> int:
    """Report every fault in files, folders or zips; with no PATH, in the store."""
    from fondsgraph.api import files
    from fondsgraph.model.parallel import available_cores

    # A schema may import any other.
    schemas = [xsd, output] if xsd and output and output.suffix.lower() == ".xsd" else [xsd]
    out.protect([] if fix else [*paths, *shapes, *schemas], output)  # a copy replaces no file
    if paths and fix:
        from fondsgraph.api.inputs import check_options

        options, own = check_options(lang, engine, shapes, xsd)
        report, output = _fix(paths, output, encoding, options, own, format_), None
    elif paths:
        with showing_progress("validating") as progress:
            report = files.validate(
                *paths,
                lang=lang,
                engine=engine,
                shapes=shapes,
                xsd=xsd,
                encoding=encoding,
                workers=available_cores(),
                progress=progress,
            )
    elif xsd or encoding or fix:
        raise click.UsageError("--xsd, --encoding and --fix need a PATH")
    else:
        report = open_store(folder).validate(lang=lang, engine=engine, shapes=shapes)
    if report.files or not report.errors or format_ != "text":
        out.write_result(report.render(format_).encode(), output)
    for error in report.errors:
        out.complain(str(error))
    return out.FAILED if report.errors else out.DONE if report.conforms else out.VIOLATIONS


def _fix(
    paths: tuple[Path, ...],
    output: Path | None,
    encoding: str | None,
    options: "CheckOptions",
    own: "OwnShapes | None",
    format_: str,
) -> "Report":
    """Write the mended copies. The report has the changes, and then what remains."""
    from dataclasses import replace

    from fondsgraph.ingest.reader import ReadOptions
    from fondsgraph.model.parallel import available_cores
    from fondsgraph.shapes.batch import check_inputs
    from fondsgraph.shapes.mends import write_copies

    if str(output) == "-":
        raise click.UsageError("with --fix, -o names the mended copy, and must be a file or folder")
    with showing_progress("mending") as progress:
        copies = write_copies(paths, output, encoding, options.lang, progress)
    for place, changes in copies.places:
        out.remark(f"{place}: written with {counted(changes, 'change')}")
    if not copies.places and not copies.errors:
        out.remark("no mend is certain, so no copy was written")
    with showing_progress("validating") as progress:
        reading, inputs = ReadOptions(encoding=encoding), list(dict.fromkeys(copies.inputs))
        report = check_inputs(inputs, reading, options, available_cores(), progress, own)
    report = replace(report, errors=(*copies.errors, *report.errors))
    if format_ != "turtle":
        return replace(report, findings=(*copies.changes, *report.findings))
    for change in copies.changes:  # in a SHACL report, any result means that the data fails
        out.remark(f"{change.file}:{change.line}: {change.message}")
    return report


@click.command()
@click.argument("format_", type=WORKBOOK_FORMAT)
@click.option(
    "--lang",
    type=click.Choice(["en", "hr"]),
    default="en",
    help="The language of the headers, the lists and the instructions.",
)
@output_option
def template(format_: str, lang: str, output: Path | None) -> None:
    """Write an empty XLSX workbook to describe holdings in."""
    from fondsgraph.api.files import template as workbook

    if (output is None or str(output) == "-") and sys.stdout.isatty():
        raise click.UsageError(f"a workbook cannot be shown here. Add -o {format_}.xlsx")
    if output and output.is_file() and output.stat().st_size:
        raise click.UsageError(f"{output} exists, and may be filled in. Name another file.")
    out.write_result(workbook(format_, lang=lang), output)


COMMANDS = (convert, validate, template)
