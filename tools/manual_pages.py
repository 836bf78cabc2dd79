"""Generates the pages that list the commands, the example queries and each format's fields."""

import re
from collections.abc import Iterator

import click

from fondsgraph.cli import fondsgraph
from fondsgraph.examples import example_queries
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.schemas.descriptor import Format
from fondsgraph.shapes.fields import FieldShape, field_shapes

_STORE_OPTION = re.compile(r"\n  --store DIR.*(?:\n {4,}.*)*")


def commands_page() -> str:
    """Each command with its own help, less the option that nearly all of them share."""
    page = (
        "# Commands\n\nGenerated from `--help` by `make generate`. Results go to standard output, "
        "and all else to\nstandard error. Exit 0 means done, perhaps with warnings; 1 that there "
        "are violations; and 2 that\nsomething could not be done.\n\n"
        "A command that uses a store takes `--store DIR`. Its default is `$FONDSGRAPH_STORE`, or "
        "else\n`./fondsgraph-store`.\n"
    )
    top = click.Context(fondsgraph, info_name="fondsgraph", terminal_width=96, help_option_names=[])
    for context in _commands(fondsgraph, top):
        name = context.command_path.removeprefix("fondsgraph ")
        text = _STORE_OPTION.sub("", context.get_help()).removesuffix("\n\nOptions:")
        page += f"\n## {name}\n\n```text\n{text}\n```\n"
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


def field_table_page(format_: Format) -> str:
    """The page in Markdown."""
    page = (
        f"# {format_.title} fields\n\n"
        "Generated from the shapes by `make generate`. Labels that are not the standard's own\n"
        "words are model-translated. `@` marks an attribute, and `^` a property that runs from\n"
        f"child to parent. [{format_.title}]({format_.name}.md) says how the format is read.\n"
    )
    for target_class, fields in field_shapes(format_.name).items():
        page += f"\n## {fields[0].path.partition('/')[0]} (`{prefixed_name(target_class)}`)\n\n"
        page += "| field | label | occurs | value | property |\n|---|---|---|---|---|\n"
        page += "".join(_row(field, format_.language) for field in fields)
    return page


def _commands(command: click.Command, context: click.Context) -> Iterator[click.Context]:
    if isinstance(command, click.Group):
        for name, lower in sorted(command.commands.items()):
            yield from _commands(lower, click.Context(lower, context, name))
    else:
        yield context


def _value(field: FieldShape) -> str:
    if field.node_class:
        return f"`{prefixed_name(field.node_class)}`"
    if field.codes:
        return f"code of `{field.codes.name}`"
    return field.kind + (f", at most {field.max_length} characters" if field.max_length else "")


def _row(field: FieldShape, language: str) -> str:
    occurs = {(1, 0): "1", (0, 0): "0..1", (0, 1): "0..n", (1, 1): "1..n"}
    cells = [
        f"`{field.path.partition('/')[2]}`",
        f"{field.label()} / {field.label(language)}",
        occurs[field.required, field.repeats],
        _value(field) + ("; never public" if field.never_public else ""),
        f"`{'^' * field.inverse}{prefixed_name(field.predicate)}`",
    ]
    return f"| {' | '.join(cells)} |\n"
