"""The marks in an outside store that say which state each of our graphs holds.

A mark is the token of a state. While a graph is being changed, it is the tokens before and after.
"""

from fondsgraph.store.sparql.outside_client import OutsideClient

_HOLDS = "<urn:fondsgraph:holds>"
_READ_SECONDS = 10


def _marks_graph(graph: str) -> str:
    return f"{graph.rpartition(':')[0]}:marks"


def read_marks(client: OutsideClient, graph: str) -> dict[str, str]:
    """The marks of a graph and of its twin."""
    query = f"SELECT ?graph ?mark WHERE {{ ?graph {_HOLDS} ?mark }}"
    rows = client.query(query, _marks_graph(graph), _READ_SECONDS).rows
    return {row["graph"]["value"]: row["mark"]["value"] for row in rows}


def write_mark(client: OutsideClient, graph: str, mark: str | None) -> None:
    """Replace the mark of a graph, or drop it."""
    within = f"GRAPH <{_marks_graph(graph)}>"
    client.update(f"DELETE WHERE {{ {within} {{ <{graph}> {_HOLDS} ?mark }} }}")
    if mark:
        client.update(f'INSERT DATA {{ {within} {{ <{graph}> {_HOLDS} "{mark}" }} }}')
