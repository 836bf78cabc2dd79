"""The serve command."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import store_option

if TYPE_CHECKING:
    from fondsgraph.server.wsgi import Listening

host_option = click.option(
    "--host", default="127.0.0.1", show_default=True, help="The address to listen on."
)
port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes a free one.",
)


@click.command()
@host_option
@port_option
@click.option(
    "--query-timeout",
    "query_timeout_seconds",
    type=click.FloatRange(min=0, min_open=True),
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="Stop a query after this long.",
)
@click.option(
    "--query-memory",
    "query_memory_mib",
    type=click.IntRange(min=128),
    default=1024,
    show_default=True,
    metavar="MIB",
    help="Stop a query that takes more memory.",
)
@click.option("--path-prefix", default="", metavar="PATH", help="Serve under this path.")
@click.option(
    "--trusted-proxy",
    metavar="ADDRESS",
    help="Believe the X-Forwarded headers from this IP address or network.",
)
@store_option
def serve(host: str, port: int, folder: Path, **options: Any) -> None:
    """Serve the public graph: pages, SPARQL, search, dumps and OAI-PMH."""
    from fondsgraph.server.context import ServerOptions
    from fondsgraph.server.wsgi import run_server

    run_server(folder, host, port, ServerOptions(**options), _announce)


def _announce(listening: "Listening") -> None:
    from fondsgraph.store.catalogue.settings import is_local, is_same_address

    address, base = listening.address, listening.base_iri
    out.say(f"Serving at {address}")
    if listening.setup_link:
        out.say("This store has no account yet. Open this link to make the administrator's:")
        out.say(f"    {listening.setup_link}")
    # Behind a proxy, only the workbench can see at which address the server is reached.
    if is_local(base) and not is_same_address(base, address):
        out.say(
            f"Warning: the IRIs of the records begin with {base}, which is not this server. Set "
            "the public address in the workbench, or with `fondsgraph config base-iri`."
        )


COMMANDS = (serve,)
