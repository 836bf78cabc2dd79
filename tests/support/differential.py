"""Compares the engine with Oxigraph on seeded queries.

Run it as `python -m tests.support.differential FIRST LAST`.
Where the two differ, the evaluator in `standard` decides.
"""

import sys
from collections import Counter
from contextlib import ExitStack, closing
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from fondsgraph import QueryError
from fondsgraph.sparql.errors import RemoteRefusalError, RemoteStoreError
from fondsgraph.sparql.jobs import RemoteGraph
from fondsgraph.sparql.remote.client import RemoteClient
from fondsgraph.sparql.remote.marks import write_mark
from fondsgraph.store.discovery.sparql import remote_index as index
from tests.support import back_ends
from tests.support.engines import Engines, as_if_large
from tests.support.oracle_faults import PATTERNS
from tests.support.random_queries import QueryWriter, untidy_graph
from tests.support.standard import Standard
from tests.support.tidy_queries import TidyQueryWriter, tidy_graph

QUERIES_A_GRAPH = 100
FEW_NODES = (None, 3, 8, 1000)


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
    try:
        with as_if_large(FEW_NODES[seed % len(FEW_NODES)]):
            found = engines.outcome(query)[1]
    except QueryError as error:
        return f"refused: {error}", query
    if agree(found, engines.expected(query), writer.is_ordered):
        return "same" if found else "same, and empty", query
    standard = Standard(engines.oracle)
    if agree(found, standard.answer(query), writer.is_ordered):
        return f"same as the standard; Oxigraph: {min(standard.met, default=PATTERNS)}", query
    return "different", query


def remote_verdicts(seeds, folder, daemon, tidy=False):
    """The same for an outside store, which is started again if a query ends it."""
    for number, own in groupby(seeds, lambda seed: seed // QUERIES_A_GRAPH):
        triples = tidy_graph(number) if tidy else untidy_graph(number)
        triples = [triple for triple in triples if "_:" not in str(triple)]
        source = loaded(daemon, f"urn:differential:{tidy}:{number}:a", triples)
        with TemporaryDirectory(dir=folder) as scratch:
            engines = Engines(triples, Path(scratch))
            for seed in own:
                writer = TidyQueryWriter(seed) if tidy else QueryWriter(seed)
                query = writer.query()
                try:
                    found = engines.outcome(query, source)[1]
                except (QueryError, RemoteRefusalError):
                    yield seed, "refused", query
                except RemoteStoreError:
                    daemon.process.kill()
                    daemon.process.wait()
                    loaded(daemon.start(), source.graph, triples)
                    yield seed, "ended the store", query
                else:
                    is_same = agree(found, engines.outcome(query)[1], writer.is_ordered)
                    yield (
                        seed,
                        "same" + ", and empty" * (not found) if is_same else "different",
                        query,
                    )
            del engines


def loaded(daemon, graph, triples):
    with closing(RemoteClient(daemon.setting)) as client:
        client.query("ASK {}", graph, None)
        lines = "".join(f"{triple} .\n" for triple in triples).encode()
        statements = " ".join(index._statements([lines], client.is_virtuoso))
        client.update(f"INSERT DATA {{ GRAPH <{graph}> {{ {statements} }} }}")
        write_mark(client, graph, "loaded")
    return RemoteGraph("loaded", daemon.setting, graph)


@click.command()
@click.argument("first", type=int)
@click.argument("last", type=int)
@click.option("--virtuoso", is_flag=True, help="Compare a new Virtuoso with the embedded index.")
@click.option("--tidy", is_flag=True, help="On Virtuoso, keep to well-typed graphs and queries.")
@click.option("--faults", is_flag=True, help="Also print the queries on which Oxigraph differs.")
def main(first, last, virtuoso, tidy, faults):
    seeds, tally = range(first, last + 1), Counter()
    with TemporaryDirectory() as scratch, ExitStack() as stack:
        if virtuoso:
            daemon = stack.enter_context(back_ends.virtuoso(Path(scratch)))
        found = (
            remote_verdicts(seeds, scratch, daemon, tidy) if virtuoso else verdicts(seeds, scratch)
        )
        for seed, verdict, query in found:
            tally[verdict[:130]] += 1
            if not verdict.startswith("same") or (faults and "Oxigraph" in verdict):
                print(seed, verdict, query, flush=True)
            if tally.total() % 1000 == 0:
                print(tally.total(), "asked", file=sys.stderr, flush=True)
    print(*(f"{count:6} {verdict}" for verdict, count in tally.most_common()), sep="\n")
    sys.exit(any(verdict.startswith(("different", "refused: ")) for verdict in tally))


if __name__ == "__main__":
    main()
