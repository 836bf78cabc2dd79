"""The command that writes an archive's NSESSS confirmation of transfer."""

from pathlib import Path

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import PATH, encoding_option, output_option


@click.command()
@click.argument("decisions", type=PATH)
@click.argument("table", type=PATH)
@click.option("--id", "list_id", metavar="ID", help="The new list's ID. Default: one is made.")
@click.option("--transfer", metavar="TEXT", help="The transfer's identifier.")
@click.option(
    "--source",
    metavar="TEXT",
    help="The zdroj of the new identifiers. Default: the archive's identifier.",
)
@click.option("--created", metavar="TIME", help="Such as 2024-06-04T14:05:00+02:00. Default: now.")
@encoding_option
@output_option
def confirm(decisions: Path, table: Path, output: Path | None, **options: str | None) -> int:
    """Write the NSESSS confirmation of transfer for DECISIONS.

    TABLE has the columns Identifikator and IdentifikatorDA. If it lacks a selected entity, or has
    one in excess, the rest is confirmed, each such entity is named, and the exit code is 1.
    """
    from fondsgraph.api import nsesss

    out.protect([decisions, table], output)
    reply = nsesss.confirm(decisions, table, **options)
    out.name_code_page(table, options["encoding"])
    out.write_result(reply.data, output)
    for entity in reply.lacking:
        out.remark(f"{table}: {entity} is selected, and has no IdentifikatorDA: not confirmed")
    for row in reply.excess:
        out.remark(f"{row}: not confirmed")
    out.remark(
        f"{reply.confirmed} confirmed, {len(reply.lacking)} lacking, {len(reply.excess)} in excess"
    )
    return out.VIOLATIONS if reply.lacking or reply.excess else out.DONE


COMMANDS = (confirm,)
