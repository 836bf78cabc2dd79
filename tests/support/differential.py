"""Asks both engines the same seeded queries: `python -m tests.support.differential FIRST LAST`."""

import sys
from collections import Counter
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from fondsgraph.store.sparql.jobs import DUCKDB
from tests.support.engines import Engines
from tests.support.random_queries import QueryWriter, untidy_graph

QUERIES_A_GRAPH = 100


def agree(found, expected, is_ordered):
    if isinstance(found, list) and not is_ordered:
        return Counter(found) == Counter(expected)
    return found == expected


def verdicts(seeds, folder):
    """For each seed, what came of its query, and the query."""
    for graph, own in groupby(seeds, lambda seed: seed // QUERIES_A_GRAPH):
        with TemporaryDirectory(dir=folder) as scratch:
            engines = Engines(untidy_graph(graph), Path(scratch))
            for seed in own:
                yield seed, *_verdict(engines, seed)
            del engines


def _verdict(engines, seed):
    writer = QueryWriter(seed)
    query = writer.query()
    outcome, found = engines.outcome(query)
    if outcome.engine != DUCKDB:
        return f"declined: {outcome.reason}", query
    if agree(found, engines.expected(query), writer.is_ordered):
        return "same" if found else "same, and empty", query
    mended = QueryWriter(seed, for_oracle=True).query()
    if agree(found, engines.expected(mended), writer.is_ordered):
        return "same, but for a known fault of Oxigraph", query
    return "different", query


if __name__ == "__main__":
    tally = Counter()
    for seed, verdict, query in verdicts(range(int(sys.argv[1]), int(sys.argv[2]) + 1), None):
        tally[verdict[:90]] += 1
        if verdict == "different":
            print(seed, query, flush=True)
        if tally.total() % 1000 == 0:
            print(tally.total(), "asked", file=sys.stderr, flush=True)
    print(*(f"{count:6} {verdict}" for verdict, count in tally.most_common()), sep="\n")
    sys.exit(tally["different"] > 0)
