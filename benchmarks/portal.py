"""The sixteen plain queries of `portal_queries/`, uncached, over HTTP. Times are medians."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from math import fsum
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from benchmarks.commands import Bench
from benchmarks.daemons import Daemon, free_port, virtuoso_command
from benchmarks.measurements import FONDSGRAPH, fetch, row, run
from benchmarks.server import UNCACHED, connected, serving
from fondsgraph import Store

QUERIES = {
    file.stem: file.read_text(encoding="utf-8")
    for file in sorted(Path(__file__).with_name("portal_queries").glob("*.rq"))
}

_REPEATS = 11
_GRAPH = "urn:fondsgraph:bench"
_ALL_TRIPLES = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p"

Rows = list[list[tuple[str, str]]]


def _ask(connection: HTTPConnection, query: str, **parameters: str) -> tuple[float, Rows]:
    path = "/sparql?" + urlencode({"query": query, **parameters})
    taken, body = fetch(connection, path, UNCACHED)
    rows = [
        sorted((name, term["value"]) for name, term in solution.items())
        for solution in json.loads(body)["results"]["bindings"]
    ]
    return taken, rows if "ORDER BY" in query else sorted(rows)


@contextmanager
def _virtuoso(folder: Path) -> Iterator[tuple[Daemon, int]]:
    """A new database with room for the corpus, and its SQL port."""
    folder.mkdir()
    port, sql_port = free_port(), free_port()
    command = virtuoso_command(folder, port, sql_port, rows=10**6, buffers=340_000)
    yield Daemon(command, folder, port), sql_port
    shutil.rmtree(folder)


def beside_virtuoso(bench: Bench) -> None:
    """The two take turns, so that a busy moment costs both. The first round only warms up."""
    triples, totals = bench.triples, []
    with (
        _virtuoso(bench.folder / "virtuoso") as (virtuoso, sql_port),
        connected(virtuoso) as other,
        connected(serving(bench.store)) as mine,
    ):
        (virtuoso.folder / "data.nt").hardlink_to(triples)
        load = f"EXEC=ld_dir('.', 'data.nt', '{_GRAPH}'); rdf_loader_run(); checkpoint;"
        run("isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", load)
        for name, query in QUERIES.items():
            rounds = [
                (_ask(mine, query), _ask(other, query, **{"default-graph-uri": _GRAPH}))
                for _ in range(_REPEATS + 1)
            ][1:]
            ours, theirs = (median(each[side][0] for each in rounds) for side in (0, 1))
            is_same = all(a[1] == b[1] for a, b in rounds)
            totals.append((ours, theirs))
            row(
                f"`{name}`" + ", with different answers" * (not is_same),
                f"{ours:.0f} ms",
                f"{theirs:.0f} ms",
                target="3× its time + 50 ms, and 500 ms",
                met=is_same and ours <= 3 * theirs + 50 and ours < 500,
            )
    ours, theirs = map(fsum, zip(*totals, strict=True))
    times = f"{ours:.0f} ms", f"{theirs:.0f} ms", f"{ours / theirs:.2f}× its time"
    row("the sixteen, in all", *times, "0.6× its time", ours <= 0.6 * theirs)


def tenfold(bench: Bench) -> None:
    """Each at ten times the size, with the server's default limits."""
    with connected(serving(bench.tenfold_store)) as mine:
        for name, query in QUERIES.items():
            first, *later = (_ask(mine, query)[0] for _ in range(4))
            shown = f"{median(later):.0f} ms, at first {first:.0f} ms"
            row(f"`{name}`, ten times the size", shown, target="5 s", met=max(first, *later) < 5000)


def remote(bench: Bench) -> None:
    """The whole corpus in Virtuoso as the outside store, asked through our endpoint."""
    twin = bench.folder / "twin"
    Store(bench.store).backup(twin)
    with _virtuoso(bench.folder / "outside") as (virtuoso, _), virtuoso:
        address = f"http://dba:dba@127.0.0.1:{virtuoso.port}/sparql"
        cost = run(*FONDSGRAPH, "config", "sparql-store", address, "--store", twin)
        with connected(serving(bench.store)) as mine, connected(serving(twin)) as other:
            queries = QUERIES | {"triples by predicate": _ALL_TRIPLES}
            unlike = [n for n, q in queries.items() if _ask(mine, q)[1] != _ask(other, q)[1]]
    outcome = f"different answers: {', '.join(unlike)}" if unlike else "the same answers"
    row("load Virtuoso, both graphs", cost, outcome, target="the same answers", met=not unlike)
