"""Runs the application on waitress, a production WSGI server that also runs on Windows."""

import gc
import logging
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from waitress.server import MultiSocketServer, create_server

from fondsgraph.model import limits
from fondsgraph.model.errors import FondsgraphError, StoreError
from fondsgraph.server.context import EXTENSION, ServerOptions
from fondsgraph.server.factory import create_app
from fondsgraph.server.open_files import CONNECTIONS, connections_allowed
from fondsgraph.server.sparql.protocol import QUERY_REQUEST_BYTES
from fondsgraph.server.warming import start_warming
from fondsgraph.server.workbench.login import invite_administrator
from fondsgraph.sparql.workers import QUEUE_PLACES, WORKERS
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.discovery.sparql.index import SparqlIndex

# Queries, running or waiting, can never take the threads that pages and refusals need.
_THREADS = WORKERS + QUEUE_PLACES + 12
_IDLE_SECONDS = 120
_SCARCE_IDLE_SECONDS = 5
_RETRY_SECONDS = 3
# At Python's own threshold, a third of a long finding aid's time goes to looking for cycles.
_OBJECTS_A_COLLECTION = 100_000

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Listening:
    """Where a server is reached, where its IRIs point, and any link for its set-up."""

    address: str
    base_iri: str
    setup_link: str | None


def run_server(
    folder: Path,
    host: str,
    port: int,
    options: ServerOptions,
    on_ready: Callable[[Listening], None],
) -> None:
    """Serve until interrupted. `on_ready` is called once the address is listened on."""
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    connections = connections_allowed()
    app = create_app(folder, options)
    # It warns whenever a request has to wait for a thread.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = create_server(
            app,
            host=host,
            port=port,
            threads=_THREADS,
            connection_limit=connections,
            # Where connections are few, an idle one must soon make way.
            channel_timeout=_IDLE_SECONDS if connections == CONNECTIONS else _SCARCE_IDLE_SECONDS,
            cleanup_interval=1,
            asyncore_use_poll=True,
            recv_bytes=65_536,
            max_request_header_size=QUERY_REQUEST_BYTES,
            max_request_body_size=limits.UPLOAD_BYTES + 1,  # the first size that is refused
            clear_untrusted_proxy_headers=not options.trusted_proxy,
            ident="fondsgraph",
        )
    except (OSError, ValueError) as error:
        raise FondsgraphError(f"cannot listen on {host}:{port}: {error}") from error
    repository = app.extensions[EXTENSION].repository
    threading.Thread(target=_keep_retrying, args=(repository.index,), daemon=True).start()
    start_warming(app)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    if isinstance(server, MultiSocketServer):  # a name with several addresses
        host, bound = map(str, server.effective_listen[0])
    else:
        bound = str(server.getsockname()[1])
    shown = f"[{host.strip('[]')}]" if ":" in host else host
    prefix = options.path_prefix.strip("/")
    address = f"http://{shown}:{bound}/{prefix}{'/' if prefix else ''}"
    with repository.catalogue.reading() as db:
        base, invitation = base_iri(db), invite_administrator(app)
    on_ready(Listening(address, base, invitation and address + invitation))
    server.run()


def _keep_retrying(index: SparqlIndex) -> None:
    """After an outage or a failed build, the index catches up even if nobody sends a query."""
    reported = None
    while True:
        time.sleep(_RETRY_SECONDS)
        try:
            index.retry_if_behind()
            reported = None
        except StoreError as error:
            if str(error) != reported:
                _log.warning("The SPARQL index is behind: %s.", error)
            reported = str(error)
