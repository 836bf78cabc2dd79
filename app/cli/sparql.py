"""The query command."""

import json
import re
import signal
import sys
from pathlib import Path

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import store_option, table_option
from fondsgraph.model.errors import InputError


@click.command()
@click.argument("text", metavar="QUERY-OR-FILE")
@table_option
@click.option(
    "--explain",
    is_flag=True,
    help="Print which engine answers and how RiC-O's terms are rewritten, not the result.",
)
@click.option("--endpoint", metavar="URL", help="Ask this SPARQL endpoint, not the store.")
@store_option
def query(text: str, format_: str, explain: bool, endpoint: str | None, folder: Path) -> None:
    """Run a SPARQL query over the public graph. With -, read it from standard input.

    A graph is always printed as Turtle, whatever the format.
    """
    from fondsgraph.sparql.jobs import TURTLE
    from fondsgraph.store.discovery.sparql.queries import answer, explanation
    from fondsgraph.store.repository import Repository

    if explain and endpoint is not None:
        raise click.UsageError("--explain is for a store, so it cannot go with --endpoint.")
    sparql = _query_in(text)
    # Python would act on Ctrl-C only once the engine has finished.
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        if explain:
            for line in explanation(Repository(folder).index, sparql).splitlines():
                out.say(line)
            return
        if endpoint is None:
            body, media_type = answer(Repository(folder).index, sparql)
        else:
            from fondsgraph.sparql.remote.endpoints import ask

            body, media_type = ask(endpoint, sparql)
    finally:
        signal.signal(signal.SIGINT, handler)
    if format_ == "json" or media_type == TURTLE:
        out.write_result(body if body.endswith(b"\n") else body + b"\n", None)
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


def _query_in(argument: str) -> str:
    from fondsgraph.model.limits import QUERY_CHARACTERS

    if re.search(r"[{<]|(?i:^\s*DESCRIBE\s.*:)", argument):
        return argument
    with sys.stdin.buffer if argument == "-" else Path(argument).open("rb") as file:
        # Enough to pass the limit in any encoding, so a longer file is refused, never cut.
        data = file.read(4 * QUERY_CHARACTERS + 8)
        is_whole = not file.read(1)
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return data.decode(encoding, "strict" if is_whole else "replace")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(argument, "is not valid UTF-8", line) from error


COMMANDS = (query,)
