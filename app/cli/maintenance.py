"""The commands for a store as a whole."""

import gzip
from pathlib import Path
from typing import BinaryIO, cast

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import PATH, open_store, output_option, store_option


@click.command()
@click.option("--all", "everything", is_flag=True, help="With drafts and all that is withheld.")
@output_option
@store_option
def dump(everything: bool, output: Path | None, folder: Path) -> None:
    """Write the public graph as Turtle, gzipped if OUT ends in .gz."""
    store = open_store(folder)
    with out.writing_to(output) as file:
        if output and output.suffix == ".gz":
            with gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
                store.dump(cast(BinaryIO, packed), everything=everything)
        else:
            store.dump(file, everything=everything)


@click.command()
@store_option
def rebuild(folder: Path) -> None:
    """Make the public graph and its indexes again from the stored revisions."""
    open_store(folder).rebuild()
    out.say(f"{folder}: rebuilt")


@click.command()
@click.argument("target", type=PATH, metavar="DIR")
@store_option
def backup(target: Path, folder: Path) -> None:
    """Copy the store into the new folder DIR, which is then a store itself."""
    store = open_store(folder)
    out.protect([], target)
    store.backup(target)
    out.say(f"{target}: a copy of {folder}. To restore, use it as the store.")


@click.command()
@click.argument("name", required=False)
@click.argument("value", required=False)
@store_option
def config(name: str | None, value: str | None, folder: Path) -> None:
    """Show the store's settings, or set NAME to VALUE. An empty VALUE drops it."""
    from fondsgraph.store.catalogue.settings import SETTINGS, checked_setting

    store = open_store(folder)
    if name is None:
        rows = [[each, given, SETTINGS[each]] for each, given in store.settings().items()]
        out.print_table(["setting", "value", "meaning"], rows)
    elif value is None:
        checked_setting(name, None)
        out.say(store.settings()[name] or "")
    else:
        store.configure(name, value)


@click.command("same-agent")
@click.argument("one")
@click.argument("other")
@click.option("--undo", is_flag=True, help="Take the statement back.")
@store_option
def same_agent(one: str, other: str, undo: bool, folder: Path) -> None:
    """State that two agents, given by IRI, are the same."""
    open_store(folder).same_agent(one, other, undo=undo)
    out.say(f"{one} and {other} are {'no longer stated to be' if undo else 'now'} the same")


COMMANDS = (dump, rebuild, backup, config, same_agent)
