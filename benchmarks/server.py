"""Benchmarks over HTTP. Times are medians."""

import json
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from time import perf_counter
from urllib.parse import quote, urlencode

from playwright.sync_api import sync_playwright

from benchmarks.arhinet_corpus import fonds_xml
from benchmarks.commands import Bench
from benchmarks.daemons import Daemon, free_port
from benchmarks.measurements import FONDSGRAPH, fetch, row, run, speedup_row
from fondsgraph.examples import example_queries
from fondsgraph.ontology.vocabulary import PREFIXES

_REPEATS = 21
UNCACHED = {"Accept": "application/sparql-results+json", "Cache-Control": "no-cache"}
_PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
_WORD = "tramvaj"

_PAGES = (
    *("/", "/search", "/browse", "/browse?kind=agents", "/changes", "/changes.atom", "/dataset"),
    *(f"/search?q={quote(typed)}" for typed in (_WORD, "za", "tramvja", "трамвај", "1.2.3")),
    *(f"/search?q={quote(typed)}" for typed in ("zaključcima za mostove", "ogledni fond presude")),
    *("/search?level=file&from=1930&to=1950", "/search?q=za&within=arhinet/3/1"),
    *("/search?sort=title&lang=hr", "/search?sort=code&page=5000", "/search?q=za&sort=-date"),
    *("/id/arhinet/2/1", "/id/arhinet/2/1/1/1/1", "/id/agent/arhinet-holder/2"),
    *("/query", "/ontology", "/shapes", "/validate", "/api", "/sitemap.xml", "/sitemap-3.xml"),
)
_AFTER_A_CHANGE = (
    "/",
    "/search?q=za&sort=title",
    f"/search?q={_WORD}",
    "/query",
    "/id/arhinet/1/1",
)
_PAGE = {"Accept": "text/html"}
_PAGE_MILLISECONDS = 300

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
    """A word in a tenth of the titles, beside a filter on Oxigraph."""
    contains = f"""SELECT ?u ?t {{ ?u rico:title|rico:scopeAndContent ?t
        FILTER CONTAINS(LCASE(?t), "{_WORD}") }} ORDER BY ?t LIMIT 20"""
    with connected(serving(bench.store)) as mine:
        headers = {"Accept": "application/json", "Cache-Control": "no-cache"}
        ours = median(fetch(mine, f"/search?q={_WORD}", headers)[0] for _ in range(_REPEATS))
    with connected(_oxigraph_server(bench)) as other:
        theirs = median(_asking(other, "/query?")(contains, UNCACHED)[0] for _ in range(3))
    speedup_row("word search", f"{ours:.0f} ms", f"{theirs:.0f} ms", theirs / ours, target=20)


def pages(bench: Bench) -> None:
    """The first view of each page, the first page after each correction, and a long finding aid."""
    file, store = bench.folder / "page.xml", bench.folder / "pages"
    shutil.copytree(bench.store, store)

    def import_(holder: int, units: int, edition: int = 1) -> None:
        file.write_text(fonds_xml(holder, units, 1, edition), encoding="utf-8")
        run(*FONDSGRAPH, "import", file, "--store", store)

    with connected(daemon := serving(store)) as connection:
        first, changed = {path: fetch(connection, path, _PAGE)[0] for path in _PAGES}, {}
        for edition, path in enumerate(_AFTER_A_CHANGE, 2):
            import_(1, min(bench.units, 1000), edition)
            changed[path] = fetch(connection, path, _PAGE)[0]
        import_(90_000, 10_000)
        seconds = _opening(f"http://127.0.0.1:{daemon.port}/finding-aid/arhinet/90000/1")
    shutil.rmtree(store)
    for job, times in (("first view", first), ("just after a change", changed)):
        path = max(times, key=times.__getitem__)
        name, met = f"the slowest of {len(times)} pages, {job}", times[path] < _PAGE_MILLISECONDS
        row(name, f"{times[path]:.0f} ms (`{path}`)", target=f"{_PAGE_MILLISECONDS} ms", met=met)
    row("a finding aid of 10,000 units", f"{seconds:.1f} s", target="3 s", met=seconds < 3)


def _opening(address: str) -> float:
    """The seconds until Chromium has loaded and drawn a page."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = perf_counter()
        response = page.goto(address)
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        assert response and response.ok
        return perf_counter() - start
