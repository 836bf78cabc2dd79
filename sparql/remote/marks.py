"""The mark in a remote store that says which state one of our graphs holds."""

from fondsgraph.sparql.remote.client import RemoteClient

_HOLDS = "<urn:fondsgraph:holds>"
_READ_SECONDS = 10


def read_marks(client: RemoteClient, graph: str) -> dict[str, str]:
    """The marks of a graph and of its twin."""
    query = f"SELECT ?graph ?mark WHERE {{ ?graph {_HOLDS} ?mark }}"
    rows = client.query(query, _marks_graph(graph), _READ_SECONDS).rows
    return {row["graph"]["value"]: row["mark"]["value"] for row in rows}


def _marks_graph(graph: str) -> str:
    return f"{graph.rpartition(':')[0]}:marks"


def write_mark(client: RemoteClient, graph: str, mark: str | None) -> None:
    """Replace the mark of a graph, or drop it."""
    within = f"GRAPH <{_marks_graph(graph)}>"
    client.update(f"DELETE WHERE {{ {within} {{ <{graph}> {_HOLDS} ?mark }} }}")
    if mark:
        client.update(f'INSERT DATA {{ {within} {{ <{graph}> {_HOLDS} "{mark}" }} }}')
