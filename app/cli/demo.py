"""The demo command: a short tour on the invented examples."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.intake import import_
from fondsgraph.cli.server import host_option, serve
from fondsgraph.cli.sparql import query

_USUAL_PORT = 8000


def _heading(text: str) -> None:
    click.secho(f"\n{text}\n", bold=True)


def _free_port(host: str, wanted: int) -> int:
    """The wanted port if nothing listens on it, else any free one."""
    import socket

    for port in (wanted, 0):
        try:
            with socket.create_server((host, port)) as probe:
                return int(probe.getsockname()[1])
        except OSError:
            continue
    raise click.UsageError(f"cannot listen on {host}")


def _show_round_trip(original: Path) -> None:
    from difflib import unified_diff

    from fondsgraph.api.files import convert

    turtle = convert(original, "turtle").data
    edited = turtle.replace(b'"Vodotoranj"', '"Vodotoranj (uređeno u Turtleu)"'.encode())
    before, after = (
        convert(data, "arhinet").data.decode().splitlines() for data in (original, edited)
    )
    for line in list(unified_diff(before, after, n=0))[3:]:
        out.say(f"{line[0]} {line[1:].strip()}")
    out.say(f"The other {sum(map(str.__eq__, before, after))} lines of the XML are the same.")


@click.command()
@host_option
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8000, or else a free one.")
@click.option(
    "-v", "--verbose", is_flag=True, help="Also show a finding, a query and a round trip."
)
@click.pass_context
def demo(context: click.Context, host: str, port: int | None, verbose: bool) -> None:
    """Serve the invented examples, from a store that is thrown away afterwards."""
    from contextlib import chdir

    from fondsgraph import examples
    from fondsgraph.api.files import validate
    from fondsgraph.api.store import Store

    port = port or _free_port(host, _USUAL_PORT if port is None else 0)
    with TemporaryDirectory(prefix="fondsgraph-demo-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        Store(folder).configure("base-iri", f"http://localhost:{port}/")
        with chdir(examples.FOLDER):
            _heading("Importing invented examples in every format")
            context.invoke(import_, paths=(Path("data"),), verbose=verbose, folder=folder)
            if verbose:
                _heading("Validating a faulty file")
                click.echo(validate("faulty/arhinet-decimal-comma.xml").render(), nl=False)
                _heading("One query across the formats: queries/units-by-format.rq")
                context.invoke(query, text="queries/units-by-format.rq", folder=folder)
                _heading("XML to Turtle, one title edited there, and back to XML")
                _show_round_trip(Path("data/arhinet-waterworks.xml"))
        _heading("Ctrl-C ends the demo and throws its store away. `fondsgraph serve` keeps one.")
        context.invoke(serve, host=host, port=port, folder=folder)


COMMANDS = (demo,)
