"""Queries on the real corpus, uncached and over HTTP, beside Virtuoso. Times are medians."""

import json
import re
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from http.client import HTTPConnection
from statistics import geometric_mean, median
from typing import NamedTuple
from urllib.parse import urlencode

from benchmarks import virtuoso
from benchmarks.bench import Bench
from benchmarks.daemons import connected, serving
from benchmarks.measurements import FONDSGRAPH, fetch, ratio_row, row, run
from benchmarks.queries import SETS, query_set, terms_of
from fondsgraph import Store

_REPEATS = 11
_UNCACHED = {"Accept": "application/sparql-results+json", "Cache-Control": "no-cache"}
_TRIPLES = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p"
_NUMBER = re.compile("#(integer|decimal|double)$")
_JOIN_TIMES, _JOIN_MILLISECONDS = 5, 20

Row = dict[str, str | Decimal]


class Answer(NamedTuple):
    """The rows of a query, and how long they took to come."""

    milliseconds: float
    rows: list[Row]


Ask = Callable[[str], Answer]


def beside_virtuoso(bench: Bench) -> None:
    """Each set of queries. The terms are the tenth's, so that they are in both of our stores."""
    terms = terms_of(bench.tenth.path)
    with (
        connected(virtuoso.daemon_in(virtuoso.loaded(bench).path)) as other,
        connected(serving(bench.whole.path)) as whole,
        connected(serving(bench.tenth.path)) as tenth,
    ):
        ours, on_tenth = partial(_ask, whole), partial(_ask, tenth)
        theirs = partial(_ask, other, graph=virtuoso.GRAPH)
        is_same = are_equal(_TRIPLES, ours(_TRIPLES).rows, theirs(_TRIPLES).rows)
        row("the triples of each predicate", "", target="as many as in Virtuoso", met=is_same)
        lookups = _timed(query_set("lookups", terms), (ours, theirs, on_tenth))
        _mean_row("the look-ups, and Virtuoso", lookups, 1, 5)
        _mean_row("the look-ups, and their own on a tenth", lookups, 2, 1.5)
        portal = _timed(query_set("portal", terms), (ours, theirs))
        _mean_row("the portal queries, and Virtuoso", portal, 1, 1.5)
        joins = _timed(query_set("joins", terms), (ours, theirs), are_joins=True)
        _mean_row("the joins, and Virtuoso", joins, 1)


def remote(bench: Bench) -> None:
    """A tenth of the corpus in Virtuoso as the outside store, asked through our endpoint."""
    store, twin, outside = bench.tenth.path, bench.folder / "twin", bench.folder / "outside"
    for folder in (twin, outside):
        shutil.rmtree(folder, ignore_errors=True)
    Store(store).backup(twin)
    terms = terms_of(store)
    queries = {n: query for name in SETS for n, query in query_set(name, terms).items()}
    with virtuoso.daemon_in(outside) as daemon:
        address = f"http://dba:dba@127.0.0.1:{daemon.port}/sparql"
        cost = run(*FONDSGRAPH, "config", "sparql-store", address, "--store", twin)
        with connected(serving(store)) as mine, connected(serving(twin)) as other:
            unlike = [
                name
                for name, query in (queries | {"triples": _TRIPLES}).items()
                if not are_equal(query, _ask(mine, query).rows, _ask(other, query).rows)
            ]
    outcome = f"different answers: {', '.join(unlike)}" if unlike else "the same answers"
    row("a tenth in an outside store", cost, outcome, target="the same answers", met=not unlike)


def are_equal(query: str, ours: list[Row], theirs: list[Row]) -> bool:
    """Whether two answers agree in all that SPARQL fixes.

    Rows that tie may come in any order, and a LIMIT may keep any of those that tie with the last.
    """
    names = re.findall(r"\?(\w+)", query.partition("ORDER BY")[2])
    keys = [[[row.get(name) for name in names] for row in rows] for rows in (ours, theirs)]
    if keys[0] != keys[1]:
        return False
    fixed = keys[0].index(keys[0][-1]) if ours and "LIMIT" in query else len(ours)
    one, other = (Counter(frozenset(r.items()) for r in rows[:fixed]) for rows in (ours, theirs))
    return one == other


def _ask(connection: HTTPConnection, query: str, graph: str | None = None) -> Answer:
    parameters = {"default-graph-uri": graph} if graph else {}
    taken, body = fetch(
        connection, "/sparql?" + urlencode({"query": query, **parameters}), _UNCACHED
    )
    solutions = json.loads(body)["results"]["bindings"]
    return Answer(taken, [{name: _value(term) for name, term in s.items()} for s in solutions])


def _value(term: dict[str, str]) -> str | Decimal:
    return Decimal(term["value"]) if _NUMBER.search(term.get("datatype", "")) else term["value"]


class _Timing(NamedTuple):
    milliseconds: list[float]
    fault: str


def _timed(
    queries: dict[str, str], servers: Sequence[Ask], are_joins: bool = False
) -> list[_Timing]:
    """Print a row for each query. The first server is ours, and the second is Virtuoso.

    They take turns, so that a busy moment costs all. The first round only warms up.
    """
    timings = []
    for name, query in queries.items():
        rounds = [[ask(query) for ask in servers] for _ in range(_REPEATS + 1)][1:]
        times = [median(a.milliseconds for a in own) for own in zip(*rounds, strict=True)]
        ours, theirs, *tenth = times
        fault = "" if any(any(row.values()) for row in rounds[0][0].rows) else ", **empty**"
        if not all(are_equal(query, each[0].rows, each[1].rows) for each in rounds):
            fault = ", **with different answers**"
        shown = f"{ours:.1f} ms" + "".join(f" ({each:.1f} on a tenth)" for each in tenth)
        cells = f"`{name}`{fault}", shown, f"{theirs:.1f} ms", f"{ours / theirs:.3g}×"
        if are_joins:
            is_met = not fault and ours <= _JOIN_TIMES * theirs + _JOIN_MILLISECONDS
            row(*cells, f"{_JOIN_TIMES}× + {_JOIN_MILLISECONDS} ms", is_met)
        else:
            row(*cells)
        timings.append(_Timing(times, fault))
    return timings


def _mean_row(job: str, timings: list[_Timing], side: int, most: float | None = None) -> None:
    ours, theirs = (geometric_mean(each.milliseconds[at] for each in timings) for at in (0, side))
    cells = f"**{job}**, by geometric mean", f"{ours:.1f} ms", f"{theirs:.1f} ms"
    if most is None:
        row(*cells, f"{ours / theirs:.3g}×")
    elif any(each.fault for each in timings):
        row(*cells, f"{ours / theirs:.3g}×", f"{most:g}×, with equal answers", met=False)
    else:
        ratio_row(*cells, ours / theirs, most)
