"""The command for a steward's own lists of terms."""

from pathlib import Path

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import PATH, encoding_option, open_store, store_option
from fondsgraph.model.text import counted


@click.command()
@click.argument("name", required=False, metavar="[LIST]")
@click.argument("file", required=False, type=PATH)
@click.option("--closed", is_flag=True, help="Make any term that is not in FILE a violation.")
@click.option("--drop", is_flag=True, help="Take your terms away, and open the list again.")
@encoding_option
@store_option
def terms(
    name: str | None,
    file: Path | None,
    closed: bool,
    drop: bool,
    encoding: str | None,
    folder: Path,
) -> None:
    """Load your own terms for an open LIST from FILE, one on a line; or show the lists."""
    from fondsgraph.store.findings.term_lists import checked_name

    if (closed or encoding) and not file:
        raise click.UsageError("--closed and --encoding need a LIST and a FILE")
    if drop and (file or not name):
        raise click.UsageError("--drop takes a LIST and no FILE")
    store = open_store(folder)
    if name is None:
        lists = store.term_lists().items()
        rows = [[key, "closed" if own.closed else "open", len(own.terms)] for key, own in lists]
        out.print_table(["list", "state", "own terms"], rows)
    elif file or drop:
        own = store.load_terms(name, file, closed=closed, encoding=encoding)
        if file:
            out.name_code_page(file, encoding)
        out.say(f"{name}: {counted(len(own.terms), 'own term')}, {'closed' if closed else 'open'}")
    else:
        for term in store.term_lists()[checked_name(name)].terms:
            out.say(term)


COMMANDS = (terms,)
