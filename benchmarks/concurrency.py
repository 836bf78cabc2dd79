"""Queries a server during repeated imports: `python -m benchmarks.concurrency [SECONDS [STORE]]`.

Each import swaps two files for their corrections. An answer must be, whole, that of one edition.
STORE is the address of a remote SPARQL store, to use in place of the embedded index.
"""

import statistics
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import requests

import fondsgraph
from benchmarks.arhinet_corpus import fonds_xml

CLIENTS = 16

_QUERIES = (
    "SELECT ?unit ?title { ?unit a rico:RecordResource ; rico:title ?title }",
    "SELECT (COUNT(*) AS ?units) (SUM(?year) AS ?sum) { ?unit fg:startYear ?year }",
    "SELECT ?year (COUNT(*) AS ?units) { ?unit fg:endYear ?year } GROUP BY ?year",
)
_EDITIONS = (1, 2)


@dataclass(slots=True)
class Tally:
    """What the clients saw: an edition, a mixed state, or an error."""

    imports: int = 0
    outcomes: Counter[str] = field(default_factory=Counter)
    seconds: list[float] = field(default_factory=list)


def import_edition(store: fondsgraph.Store, edition: int, units: int) -> None:
    """Import both files in one change."""
    files = [fonds_xml(holder, units, 1, edition).encode() for holder in (1, 2)]
    imported = store.import_(*files).imported
    assert [each.outcome in ("added", "replaced") for each in imported] == [True, True], imported


def query_during_imports(
    store: fondsgraph.Store, endpoint: str, units: int, is_over: Callable[[Tally], bool]
) -> Tally:
    """Import one edition after the other until it `is_over`, while the clients query."""
    editions: dict[tuple[str, frozenset[str]], str] = {}
    for edition in _EDITIONS:
        import_edition(store, edition, units)
        for query in _QUERIES:
            reply = requests.get(endpoint, {"query": query, "format": "tsv"}, timeout=120)
            reply.raise_for_status()
            editions[query, frozenset(reply.text.splitlines())] = f"edition {edition}"
    assert len(editions) == len(_QUERIES) * len(_EDITIONS), "the editions must differ"
    tally, over, counting = Tally(), threading.Event(), threading.Lock()

    def client(number: int) -> None:
        query = _QUERIES[number % len(_QUERIES)]
        with requests.Session() as session:
            if number % 4:
                session.headers["Cache-Control"] = "no-cache"
            while not over.is_set():
                start = time.perf_counter()
                reply = session.post(endpoint, {"query": query, "format": "tsv"}, timeout=120)
                outcome = editions.get((query, frozenset(reply.text.splitlines())), "mixed state")
                with counting:
                    tally.seconds.append(time.perf_counter() - start)
                    tally.outcomes[outcome if reply.ok else f"error: {reply.text}"] += 1

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(client, number) for number in range(CLIENTS)]
        try:
            while not is_over(tally):
                import_edition(store, _EDITIONS[tally.imports % 2], units)
                tally.imports += 1
        finally:
            over.set()
        for each in clients:
            each.result()
    return tally


def main(seconds: float = 60, remote_store: str | None = None) -> int:
    """Print what the clients saw. Exit 1 unless that is the two editions and nothing else."""
    with TemporaryDirectory() as folder:
        store = fondsgraph.Store(Path(folder))
        store.configure("sparql-store", remote_store)
        command = [sys.executable, "-m", "fondsgraph", "serve", "--store", folder, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            try:
                endpoint = server.stdout.readline().split()[-1] + "sparql"
                end = time.monotonic() + seconds
                tally = query_during_imports(store, endpoint, 200, lambda _: time.monotonic() > end)
            finally:
                server.terminate()
    print(f"{CLIENTS} clients, {tally.imports} imports, {len(tally.seconds)} queries")
    print(*(f"{count:7} {outcome}" for outcome, count in sorted(tally.outcomes.items())), sep="\n")
    print(f"median {statistics.median(tally.seconds):.3f} s, slowest {max(tally.seconds):.3f} s")
    return int(set(tally.outcomes) != {f"edition {edition}" for edition in _EDITIONS})


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]), *sys.argv[2:3]) if sys.argv[1:] else main())
