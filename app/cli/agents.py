"""The commands that name, describe, merge and part agents."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import (
    PATH,
    country_option,
    encoding_option,
    open_store,
    output_option,
    store_option,
    table_option,
)
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.model.text import counted

if TYPE_CHECKING:
    from fondsgraph.store.agents.history import AgentChange


def _report(change: "AgentChange | None", dry_run: bool = False) -> None:
    if change is None:
        out.say("nothing changed")
        return
    out.say("it would change:" if dry_run else f"change {change.number}:")
    for edit in change.edits:
        old, new = (f"“{text}”" if text else "nothing" for text in (edit.old, edit.new))
        out.say(f"    {edit.agent}: {edit.field}: {old} > {new}")


@click.group()
def agents() -> None:
    """Name, describe, merge and part persons, families and corporate bodies.

    An agent goes by its IRI, by what follows id/ in that, or by its name if no other has it.
    """


@agents.command("list")
@click.argument("words", nargs=-1)
@table_option
@store_option
def list_agents(words: tuple[str, ...], format_: str, folder: Path) -> None:
    """Show the agents, withheld ones too, or those with all of WORDS."""
    rows = [
        (
            a.path,
            a.name,
            "yes" if a.public else "no",
            len(a.documents),
            " ".join(m.path for m in a.merged),
        )
        for a in open_store(folder).agents.find(" ".join(words))
    ]
    out.print_table(("agent", "name", "public", "documents", "merged"), rows, format_)


@agents.command()
@click.argument("agent")
@click.option("--name", help="The name to show.")
@click.option("--other-name", "other_names", multiple=True, help="Repeat it for each.")
@click.option("--kind", metavar="KIND", help="person, family or 'corporate body'.")
@click.option("--beginning", metavar="DATE", help="Such as 1901, 1901-05 or 1901-05-31.")
@click.option("--end", metavar="DATE", help="The same.")
@click.option("--history", help="A biography, or the history of a body.")
@click.option("--link", "links", multiple=True, metavar="IRI", help="Repeat it for each.")
@click.option(
    "--object-base",
    metavar="URL",
    help="For a holder: what the relative addresses of its digital objects begin with.",
)
@click.option("--isil", metavar="ISIL", help="For a holder: its code, such as NL-HaNA.")
@country_option
@store_option
def describe(agent: str, folder: Path, **fields: Any) -> None:
    """Enter fields for an agent. Each replaces what was entered before, and '' clears it."""
    given = {name: value for name, value in fields.items() if value not in (None, ())}
    if not given:
        raise click.UsageError("give at least one field, such as --name")
    _report(open_store(folder).agents.describe(agent, **given))


@agents.command()
@click.argument("words", nargs=-1)
@click.option("--lang", type=click.Choice(LANGUAGES), default="en", help="That of the header.")
@output_option
@store_option
def table(words: tuple[str, ...], lang: str, output: Path | None, folder: Path) -> None:
    """Write a table of the agents to fill in: a workbook if OUT ends in .xlsx, and else CSV."""
    to = "xlsx" if output and output.suffix.lower() == ".xlsx" else "csv"
    out.write_result(open_store(folder).agents.table(to, words=" ".join(words), lang=lang), output)


@agents.command()
@click.argument("file", type=PATH)
@click.option("--dry-run", is_flag=True, help="Tell what would change, and store nothing.")
@click.option(
    "--keep",
    type=click.Choice(["table", "store"]),
    help="Whose value stays where both have changed it since the download.",
)
@encoding_option
@store_option
def load(
    file: Path,
    dry_run: bool,
    keep: Literal["table", "store"] | None,
    encoding: str | None,
    folder: Path,
) -> None:
    """Enter a filled table as one change. An empty cell changes nothing, and - clears a field."""
    from fondsgraph.model.errors import FondsgraphError, InputError
    from fondsgraph.store.agents.tables import TableError

    try:
        change = open_store(folder).agents.load(file, dry_run=dry_run, encoding=encoding, keep=keep)
        _report(change, dry_run)
        out.name_code_page(file, encoding)
    except TableError as error:
        for refusal in error.refusals:
            out.remark(str(InputError(error.file, str(refusal), refusal.place.line)))
        if any(refusal.conflict for refusal in error.refusals):
            out.remark("Say whose values stay, with --keep table or --keep store.")
        faults = counted(len(error.refusals), "fault")
        raise FondsgraphError(f"{error.file}: has {faults}, so nothing was stored") from error


@agents.command()
@table_option
@store_option
def twins(format_: str, folder: Path) -> None:
    """Show the pairs that are likely to be one agent, with the evidence."""
    rows = [
        (each.one.path, each.other.path, " ".join(map(str, each.evidence)))
        for each in open_store(folder).agents.twins()
    ]
    out.print_table(("one", "other", "evidence"), rows, format_)


@agents.command()
@click.argument("agent")
@click.argument("into")
@store_option
def merge(agent: str, into: str, folder: Path) -> None:
    """Make AGENT one with INTO. Its IRI then leads there."""
    _report(open_store(folder).agents.merge(agent, into))


@agents.command()
@click.argument("one")
@click.argument("other")
@store_option
def part(one: str, other: str, folder: Path) -> None:
    """State that two agents differ. If they are merged or matched, that ends."""
    _report(open_store(folder).agents.part(one, other))


@agents.command()
@click.argument("agent", required=False)
@table_option
@store_option
def history(agent: str | None, format_: str, folder: Path) -> None:
    """Show what stewards have done to AGENT, or to any."""
    rows = [
        (change.number, change.time, change.actor, change.action, e.agent, e.field, e.old, e.new)
        for change in open_store(folder).agents.history(agent)
        for e in change.edits
    ]
    header = ("change", "time", "actor", "action", "agent", "field", "old", "new")
    out.print_table(header, rows, format_)


@agents.command()
@click.argument("change", type=int)
@store_option
def undo(change: int, folder: Path) -> None:
    """Take back the change with this number. That is a change too, and can be undone."""
    _report(open_store(folder).agents.undo(change))


COMMANDS = (agents,)
