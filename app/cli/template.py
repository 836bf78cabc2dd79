"""The command that writes an empty workbook."""

import sys
from pathlib import Path

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import output_option


@click.command()
@click.argument("format_", metavar="{arhinet|hkb}", type=click.Choice(["arhinet", "hkb"]))
@click.option(
    "--lang",
    type=click.Choice(["en", "hr"]),
    default="en",
    help="The language of the headers, the lists and the instructions.",
)
@output_option
def template(format_: str, lang: str, output: Path | None) -> None:
    """Write an empty XLSX workbook to describe holdings in."""
    from fondsgraph.api.template import template as workbook

    if (output is None or str(output) == "-") and sys.stdout.isatty():
        raise click.UsageError(f"a workbook cannot be shown here. Add -o {format_}.xlsx")
    if output and output.is_file() and output.stat().st_size:
        raise click.UsageError(f"{output} exists, and may be filled in. Name another file.")
    out.write_result(workbook(format_, lang=lang), output)


COMMANDS = (template,)
