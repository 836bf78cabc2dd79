"""The query command."""

import json
from pathlib import Path

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import store_option


@click.command()
@click.argument("text", metavar="QUERY-OR-FILE")
@click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    help="How to print.",
)
@store_option
def query(text: str, format_: str, folder: Path) -> None:
    """Run a SPARQL query over the public graph."""
    from fondsgraph.store.querying import answer
    from fondsgraph.store.repository import Repository

    sparql = text if "{" in text or "<" in text else Path(text).read_text(encoding="utf-8-sig")
    body, media_type = answer(Repository(folder), sparql)
    if format_ == "json" or media_type == "text/turtle":
        out.write_result(body, None)
        return
    result = json.loads(body)
    if "boolean" in result:
        out.say(str(result["boolean"]).lower())
        return
    names = result["head"]["vars"]
    rows = [
        [row.get(name, {}).get("value") for name in names] for row in result["results"]["bindings"]
    ]
    out.print_table(names, rows, format_)


COMMANDS = (query,)
