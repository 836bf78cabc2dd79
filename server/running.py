"""Runs the application on waitress, a production WSGI server that also runs on Windows."""

from collections.abc import Callable
from pathlib import Path

from waitress.server import create_server

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app


def run_server(
    folder: Path, host: str, port: int, options: ServerOptions, on_ready: Callable[[str], None]
) -> None:
    """Serve until interrupted. `on_ready` is told the address once it is listened on."""
    app = create_app(folder, options)
    try:
        server = create_server(app, host=host, port=port, threads=24)
    except (OSError, ValueError) as error:
        raise FondsgraphError(f"cannot listen on {host}:{port}: {error}") from error
    on_ready(f"http://{host}:{server.effective_port}/")
    server.run()
