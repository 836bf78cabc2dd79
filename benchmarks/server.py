"""Benchmarks over HTTP. Times are medians."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from benchmarks.commands import Bench
from benchmarks.daemons import Daemon, free_port
from benchmarks.measurements import FONDSGRAPH, fetch, row, speedup_row
from fondsgraph.examples import example_queries
from fondsgraph.ontology.vocabulary import PREFIXES

_REPEATS = 21
UNCACHED = {"Accept": "application/sparql-results+json", "Cache-Control": "no-cache"}
_PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
_WORD = "tramvaj"

_PAGES = (
    *("/", "/search", f"/search?q={_WORD}", "/search?q=za", "/search?level=file&from=1930&to=1950"),
    *("/id/arhinet/2/1", "/id/arhinet/2/1/1/1/1/1", "/id/agent/arhinet-holder/2"),
    *("/query", "/ontology", "/shapes", "/validate"),
)

Ask = Callable[[str, Mapping[str, str]], tuple[float, int]]
"""Runs a query with these headers, and gives its milliseconds and its number of rows."""


@contextmanager
def connected(daemon: Daemon) -> Iterator[HTTPConnection]:
    """Run a server, with a connection to it."""
    with daemon, closing(HTTPConnection("127.0.0.1", daemon.port)) as connection:
        yield connection


def _asking(connection: HTTPConnection, path: str) -> Ask:
    def ask(query: str, headers: Mapping[str, str]) -> tuple[float, int]:
        taken, body = fetch(connection, path + urlencode({"query": _PROLOGUE + query}), headers)
        return taken, len(json.loads(body)["results"]["bindings"])

    return ask


def serving(store: Path) -> Daemon:
    """Our server on a store."""
    port = free_port()
    command = [*FONDSGRAPH, "serve", "--store", str(store), "--port", str(port)]
    return Daemon(command, store.parent, port)


def _oxigraph_server(bench: Bench) -> Daemon:
    port = free_port()
    command = ["oxigraph", "serve-read-only", "--location", str(bench.bare_store)]
    return Daemon([*command, "--bind", f"127.0.0.1:{port}"], bench.folder, port)


def queries(bench: Bench) -> None:
    """Each example query, uncached. The first request only warms up."""
    with connected(serving(bench.store)) as connection:
        ask = _asking(connection, "/sparql?")
        for query in example_queries():
            taken = median([ask(query.text, UNCACHED)[0] for _ in range(_REPEATS + 1)][1:])
            row(f"query {query.name}", f"{taken:.0f} ms", target="500 ms", met=taken < 500)


def search(bench: Bench) -> None:
    """A word in a tenth of the titles, beside a filter on Oxigraph; and the slowest page."""
    contains = f"""SELECT ?u ?t {{ ?u rico:title|rico:scopeAndContent ?t
        FILTER CONTAINS(LCASE(?t), "{_WORD}") }} ORDER BY ?t LIMIT 20"""
    with connected(serving(bench.store)) as mine:
        pages = {path: fetch(mine, path, {"Accept": "text/html"})[0] for path in _PAGES}
        headers = {"Accept": "application/json", "Cache-Control": "no-cache"}
        ours = median(fetch(mine, f"/search?q={_WORD}", headers)[0] for _ in range(_REPEATS))
    with connected(_oxigraph_server(bench)) as other:
        theirs = median(_asking(other, "/query?")(contains, UNCACHED)[0] for _ in range(3))
    speedup_row("word search", f"{ours:.0f} ms", f"{theirs:.0f} ms", theirs / ours, target=20)
    slowest = max(pages, key=pages.__getitem__)
    taken = pages[slowest]
    row(
        f"slowest page, first view (`{slowest}`)", f"{taken:.0f} ms", target="1 s", met=taken < 1000
    )
