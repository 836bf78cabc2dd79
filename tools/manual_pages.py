"""Generates the pages that list the commands and the example queries."""

from collections.abc import Iterator

import click

from fondsgraph.cli import fondsgraph
from fondsgraph.examples import example_queries


def _commands(command: click.Command, context: click.Context) -> Iterator[click.Context]:
    if isinstance(command, click.Group):
        for name, lower in sorted(command.commands.items()):
            yield from _commands(lower, click.Context(lower, context, name))
    else:
        yield context


def commands_page() -> str:
    """Each command with its own help."""
    page = (
        "# Commands\n\nGenerated from `--help` by `make generate`. Results go to standard output, "
        "and all else to\nstandard error. Exit 0 means done, perhaps with warnings; 1 that there "
        "are violations; and 2 that\nsomething could not be done.\n"
    )
    top = click.Context(fondsgraph, info_name="fondsgraph", terminal_width=96, help_option_names=[])
    for context in _commands(fondsgraph, top):
        name = context.command_path.removeprefix("fondsgraph ")
        page += f"\n## {name}\n\n```text\n{context.get_help()}\n```\n"
    return page


def queries_page() -> str:
    """Each example query under its question."""
    page = (
        "# Example queries\n\nGenerated from `examples/queries/` by `make generate`. Each has an "
        "answer in the invented examples.\n\n```sh\nfondsgraph import examples/data\n"
        "fondsgraph query examples/queries/children.rq\n```\n"
    )
    for query in example_queries():
        body = query.text.partition("\n")[2]
        page += f"\n## {query.name}\n\n{query.question}\n\n```sparql\n{body}```\n"
    return page
