"""Benchmarks over HTTP, beside the Oxigraph server and Virtuoso. Times are medians."""

import json
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from math import fsum
from statistics import median
from urllib.parse import urlencode

from benchmarks.commands import Bench
from benchmarks.daemons import Daemon, free_port, virtuoso_command
from benchmarks.measurements import FONDSGRAPH, fetch, row, speedup_row
from fondsgraph.examples import example_queries
from fondsgraph.ontology.vocabulary import PREFIXES

_REPEATS = 21
_JSON = {"Accept": "application/sparql-results+json"}
_UNCACHED = _JSON | {"Cache-Control": "no-cache"}
_PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
_GRAPH = "urn:fondsgraph:bench"
_FONDS = "<http://localhost:8000/id/arhinet/2/1>"
_WORD = "tramvaj"

PORTAL_MIX = {
    "record": f"SELECT ?p ?o {{ {_FONDS} ?p ?o }}",
    "children": f"SELECT ?u ?t {{ ?u rico:isDirectlyIncludedIn {_FONDS} ; rico:title ?t }}",
    "facet": "SELECT ?m (COUNT(*) AS ?n) { ?u fg:medium ?m } GROUP BY ?m",
    "year range": """SELECT (COUNT(*) AS ?n) {
        ?u fg:startYear ?a ; fg:endYear ?b FILTER (?a >= 1930 && ?b <= 1950) }""",
    "metres": f"SELECT (SUM(?m) AS ?n) {{ ?u fg:topUnit {_FONDS} ; fg:linearMetres ?m }}",
    "totals": "SELECT ?l (COUNT(*) AS ?n) { ?u fg:level ?l } GROUP BY ?l",
}
_PAGES = (
    *("/", "/search", f"/search?q={_WORD}", "/search?q=za", "/search?level=file&from=1930&to=1950"),
    *("/id/arhinet/2/1", "/id/arhinet/2/1/1/1/1/1", "/id/agent/arhinet-holder/2"),
    *("/query", "/ontology", "/shapes", "/validate"),
)

Ask = Callable[[str, Mapping[str, str]], tuple[float, int]]
"""Runs a query with these headers, and gives its milliseconds and its number of rows."""


@contextmanager
def _connected(daemon: Daemon) -> Iterator[HTTPConnection]:
    with daemon, closing(HTTPConnection("127.0.0.1", daemon.port)) as connection:
        yield connection


def _asking(connection: HTTPConnection, path: str) -> Ask:
    def ask(query: str, headers: Mapping[str, str]) -> tuple[float, int]:
        try:
            taken, body = fetch(connection, path + urlencode({"query": _PROLOGUE + query}), headers)
        except ConnectionError:  # the server dropped a connection that had been idle
            connection.close()
            taken, body = fetch(connection, path + urlencode({"query": _PROLOGUE + query}), headers)
        return taken, len(json.loads(body)["results"]["bindings"])

    return ask


def _ours(bench: Bench) -> Daemon:
    port = free_port()
    return Daemon(
        [*FONDSGRAPH, "serve", "--store", str(bench.store), "--port", str(port)], bench.folder, port
    )


def _side_by_side(
    query: str, ours: Ask, theirs: Ask, headers: Mapping[str, str]
) -> tuple[float, float]:
    """The two take turns, so that a busy moment costs both. The first round only warms up."""
    rounds = [(ours(query, headers), theirs(query, headers)) for _ in range(_REPEATS + 1)][1:]
    assert all(mine[1] == other[1] for mine, other in rounds), f"the answers differ: {query}"
    return median(mine[0] for mine, _ in rounds), median(other[0] for _, other in rounds)


def queries(bench: Bench) -> None:
    """Each example query, uncached, beside the Oxigraph server."""
    port = free_port()
    command = ["oxigraph", "serve-read-only", "--location", str(bench.bare_store)]
    command += ["--bind", f"127.0.0.1:{port}"]
    with _connected(_ours(bench)) as mine, _connected(Daemon(command, bench.folder, port)) as other:
        for query in example_queries():
            ours, theirs = _side_by_side(
                query.text, _asking(mine, "/sparql?"), _asking(other, "/query?"), _UNCACHED
            )
            met = ours <= min(1.2 * theirs + 5, 1000)
            row(
                f"query {query.name}",
                f"{ours:.1f} ms",
                f"{theirs:.1f} ms",
                f"{ours - theirs:+.1f} ms",
                "1.2× + 5 ms",
                met,
            )


def portal(bench: Bench) -> None:
    """The portal mix beside Virtuoso: repeated, and then uncached."""
    folder, port, sql_port = bench.folder / "virtuoso", free_port(), free_port()
    folder.mkdir()
    (folder / "data.nt").hardlink_to(bench.triples)
    virtuoso = Daemon(
        virtuoso_command(folder, port, sql_port, rows=10**6, buffers=340_000), folder, port
    )
    with _connected(virtuoso) as other:
        load = f"EXEC=ld_dir('.', 'data.nt', '{_GRAPH}'); rdf_loader_run(); checkpoint;"
        subprocess.run(
            ["isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", load],
            check=True,
            capture_output=True,
        )
        with _connected(_ours(bench)) as mine:
            askers = (
                _asking(mine, "/sparql?"),
                _asking(other, f"/sparql?default-graph-uri={_GRAPH}&"),
            )
            for kind, headers in {"repeated": _JSON, "uncached": _UNCACHED}.items():
                times = {
                    name: _side_by_side(query, *askers, headers)
                    for name, query in PORTAL_MIX.items()
                }
                ours, theirs = map(fsum, zip(*times.values(), strict=True))
                ratio = (
                    f"{theirs / ours:.1f}× faster"
                    if ours < theirs
                    else f"{ours / theirs:.0f}× slower"
                )
                verdict = ("faster", ours < theirs) if kind == "repeated" else ("", None)
                row(f"portal mix, {kind}", f"{ours:.1f} ms", f"{theirs:.1f} ms", ratio, *verdict)
            for name, (ours, theirs) in times.items():
                row(f"— {name}, uncached", f"{ours:.1f} ms", f"{theirs:.1f} ms")


def search(bench: Bench) -> None:
    """A word in a tenth of the titles, with facets, beside a filter; and the slowest page."""
    contains = f"""SELECT ?u ?t {{ ?u rico:title|rico:scopeAndContent ?t
        FILTER CONTAINS(LCASE(?t), "{_WORD}") }} ORDER BY ?t LIMIT 20"""
    with _connected(_ours(bench)) as mine:
        pages = {path: fetch(mine, path, {"Accept": "text/html"})[0] for path in _PAGES}
        headers = {"Accept": "application/json", "Cache-Control": "no-cache"}
        ours = median(fetch(mine, f"/search?q={_WORD}", headers)[0] for _ in range(_REPEATS))
        theirs = median(_asking(mine, "/sparql?")(contains, _UNCACHED)[0] for _ in range(3))
    speedup_row("word search", f"{ours:.0f} ms", f"{theirs:.0f} ms", theirs / ours, target=20)
    slowest = max(pages, key=pages.__getitem__)
    taken = pages[slowest]
    row(
        f"slowest page, first view (`{slowest}`)", f"{taken:.0f} ms", target="1 s", met=taken < 1000
    )
