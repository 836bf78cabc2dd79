"""Keeps a remote store in step with the catalogue, and marks which state it holds.

Stores differ in what they do atomically, so nothing here relies on that. There are two graphs
with the same triples, and a change is made to one and then to the other. Queries go to a graph
that is marked as whole, and count only if its mark is still the same afterwards.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import islice

import pyoxigraph

from fondsgraph.ontology.turtle import HEADER
from fondsgraph.sparql.errors import RemoteStoreError
from fondsgraph.sparql.jobs import RemoteGraph
from fondsgraph.sparql.remote import virtuoso
from fondsgraph.sparql.remote.client import RemoteClient
from fondsgraph.sparql.remote.marks import (
    _marks_graph,
    read_marks,
    write_mark,
)
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.triples import Delta, delta_since, public_turtle

_TRIPLES_A_REQUEST = 1000
_REQUESTS_AN_UPLOAD = 10
_SUBJECTS_A_REQUEST = 200
_CHARACTERS_A_REQUEST = 400_000


class RemoteIndex:
    """One catalogue's graphs in the store at an address. Raises RemoteStoreError."""

    def __init__(self, db: Database, address: str) -> None:
        self._address = address
        # The first state's token is random and is kept for good, so it names the catalogue.
        (first,) = db.execute("SELECT token FROM states WHERE number = 0").fetchone()
        self._graphs = [f"urn:fondsgraph:{first.partition('-')[2]}:{twin}" for twin in "ab"]

    def whole_graphs(self) -> dict[str, RemoteGraph]:
        """A graph for each state that can be queried now."""
        with closing(RemoteClient(self._address)) as client:
            marks = read_marks(client, self._graphs[0])
        return {
            marks[graph]: RemoteGraph(marks[graph], self._address, graph)
            for graph in self._graphs
            if graph in marks and " " not in marks[graph]
        }

    def catch_up(self, db: Database) -> None:
        """Bring both graphs to the catalogue's state. Only for the holder of the store's lock."""
        token = current_state(db)[1]
        with closing(RemoteClient(self._address)) as client:
            marks = read_marks(client, self._graphs[0])
            # One that is not whole comes first, so that queries can go on in the other.
            for graph in sorted(self._graphs, key=lambda g: len(marks.get(g, "").split()) == 1):
                if marks.get(graph) != token:
                    _bring_up(client, db, graph, marks.get(graph, "").split(), token)

    def try_out(self, db: Database) -> None:
        """Load a store that is not in use yet. If that fails, take back what can be taken back."""
        with closing(RemoteClient(self._address)) as client:
            marks = read_marks(client, self._graphs[0])
            try:
                self.catch_up(db)
                # A store that has the graphs already has not yet shown that it takes updates.
                write_mark(client, self._graphs[1], current_state(db)[1])
            except RemoteStoreError:
                with suppress(RemoteStoreError):
                    for graph in [] if marks else [_marks_graph(self._graphs[0]), *self._graphs]:
                        client.update(f"CLEAR SILENT GRAPH <{graph}>")
                raise


def _bring_up(client: RemoteClient, db: Database, graph: str, mark: list[str], token: str) -> None:
    delta = _delta_for(db, mark)
    write_mark(client, graph, f"{mark[0]} {token}" if delta else None)
    if delta is None:
        client.update(f"CLEAR SILENT GRAPH <{graph}>")
    else:
        pattern = f"GRAPH <{graph}> {{ ?s ?p ?o }}"
        for subjects in _batches(sorted(delta.stale), _SUBJECTS_A_REQUEST):
            client.update(
                f"DELETE {{ {pattern} }} WHERE {{ VALUES ?s {{ {subjects} }} {pattern} }}"
            )
    turtle = public_turtle(db, delta.since if delta else -1)
    batches = _batches(_statements(turtle, client.is_virtuoso), _TRIPLES_A_REQUEST)
    while several := list(islice(batches, _REQUESTS_AN_UPLOAD)):
        if len(several) == 1 or not client.upload(graph, "\n".join(several)):
            for triples in several:
                client.update(f"INSERT DATA {{ GRAPH <{graph}> {{ {triples} }} }}")
    write_mark(client, graph, token)
    if read_marks(client, graph).get(graph) != token:
        raise RemoteStoreError("the SPARQL store takes updates, but its queries do not see them")


def _delta_for(db: Database, mark: list[str]) -> Delta | None:
    """A change that was broken off is made again, unless it came from another copy's history."""
    known = db.execute("SELECT 1 FROM states WHERE token = ?", mark[-1:] or [""]).fetchone()
    return delta_since(db, mark[0]) if known else None


def _statements(chunks: Iterable[bytes], for_virtuoso: bool) -> Iterator[str]:
    header = HEADER.encode()
    for chunk in chunks:
        for quad in pyoxigraph.parse(header + chunk, pyoxigraph.RdfFormat.TURTLE, lenient=True):
            value = quad.object
            if for_virtuoso and isinstance(value, pyoxigraph.Literal):
                value = virtuoso.storable(value)
            yield f"{quad.subject} {quad.predicate} {value} ."


def _batches(texts: Iterable[str], most: int) -> Iterator[str]:
    batch: list[str] = []
    size = 0
    for text in texts:
        batch.append(text)
        size += len(text)
        if len(batch) == most or size > _CHARACTERS_A_REQUEST:
            yield "\n".join(batch)
            batch, size = [], 0
    if batch:
        yield "\n".join(batch)
