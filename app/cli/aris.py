"""The command for the transfer from ARIS to scopeArchiv."""

from pathlib import Path
from typing import Any

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import PATH, encoding_option, lang_option
from fondsgraph.model.text import counted


@click.command()
@click.argument("table", type=PATH)
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="DIR",
    required=True,
    help="The folder to write. Use the same one again to keep the signatures.",
)
@click.option(
    "--plan", type=PATH, metavar="FILE", help="The archivist's decisions. Default: DIR/plan.toml."
)
@click.option(
    "--structure", type=PATH, metavar="FILE", help="A table of the fonds' units, with their boxes."
)
@click.option(
    "--since", type=int, metavar="RUN", help="Also write tables of what has changed since this run."
)
@click.option(
    "--creator-genitive", metavar="TEXT", help="The creator's name in the genitive, for titles."
)
@encoding_option
@lang_option
def aris(table: Path, output: Path, **options: Any) -> int:
    """Turn an ARIS TABLE into import tables for scopeArchiv, with a report to review."""
    from fondsgraph.api.aris import transfer_aris
    from fondsgraph.export.aris.folder import REVIEW, TABLES
    from fondsgraph.shapes.reports import finding_as_text

    done = transfer_aris(table, output, **options)
    click.echo("".join(map(finding_as_text, done.findings)), err=True, nl=False)
    if not done.written:
        out.remark(f"{table}: not every row can be transferred, so nothing was written")
        return out.VIOLATIONS
    for remark in done.remarks:
        out.remark(remark)
    out.remark_not_carried(str(table), done.not_carried)
    out.say(
        f"{counted(done.rows, 'row')}, all accounted for: {counted(done.units, 'unit')}, "
        f"{counted(done.tables, 'import table')} in {output / TABLES}"
    )
    out.say(f"this is run {done.run}")
    if done.new or done.changed or done.gone:
        out.say(
            f"since the last run: {len(done.new):,} new, {len(done.changed):,} changed, "
            f"{len(done.gone):,} gone"
        )
    for run, (folder, rows) in done.updates.items():
        new = counted(rows, "new or changed row")
        out.say(f"if scopeArchiv has run {run}, import only {folder}: {new}")
    out.say(f"{counted(len(done.to_review), 'title')} to review in {output / REVIEW}")
    return out.DONE


COMMANDS = (aris,)
