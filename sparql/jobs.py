"""What a worker is asked to do."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

JSON = "application/sparql-results+json"
XML = "application/sparql-results+xml"
CSV = "text/csv"
TSV = "text/tab-separated-values"
TURTLE = "text/turtle"
N_TRIPLES = "application/n-triples"
RDF_XML = "application/rdf+xml"
JSON_LD = "application/ld+json"

# The first of each is the default.
SOLUTION_TYPES = (JSON, XML, CSV, TSV)
GRAPH_TYPES = (TURTLE, N_TRIPLES, RDF_XML, JSON_LD)

DUCKDB, REMOTE = "duckdb", "remote"
COLUMN_FILE = "columns-3.duckdb"
"""The file in a snapshot. A new layout needs a new name, so that older snapshots are made again."""

GLUED = ("CONCAT", "COALESCE", "BNODE")
"""Oxigraph accepts no space between these functions and their bracket."""


class Token(NamedTuple):
    """A word, term or mark of a query. `depth` counts the brackets around it.

    A bracket does not count itself, and is `in_expression` if it holds an expression.
    """

    kind: str
    text: str
    offset: int
    depth: int
    in_expression: bool


def text_of(tokens: Iterable[Token], gap: str = " ") -> str:
    """The text that Oxigraph or an outside store is given for some tokens."""
    return "".join(token.text + ("" if token.text in GLUED else gap) for token in tokens)


class Dataset(NamedTuple):
    """The IRIs that a request gives as `default-graph-uri` and as `named-graph-uri`."""

    default: tuple[str, ...] = ()
    named: tuple[str, ...] = ()


class CheckedQuery(NamedTuple):
    """A query that has passed the guard. A `volatile` one may answer otherwise each time."""

    written: str
    tokens: tuple[Token, ...]
    base: str | None
    volatile: bool
    dataset: Dataset = Dataset()
    graph_names: tuple[str, ...] = ()
    """The IRIs that name the public graph."""

    @property
    def media_types(self) -> tuple[str, ...]:
        """The formats that its result can be written in."""
        return SOLUTION_TYPES if self.tokens[0].text in ("SELECT", "ASK") else GRAPH_TYPES


class Snapshot(NamedTuple):
    """The folder that holds one published state of the embedded index."""

    state: str
    folder: str


class RemoteGraph(NamedTuple):
    """The graph that holds one published state in an outside store."""

    state: str
    address: str
    graph: str

    def __repr__(self) -> str:
        """Without the address, which may hold a password."""
        return f"RemoteGraph({self.state!r}, {self.graph!r})"


Source = Snapshot | RemoteGraph


class Job(NamedTuple):
    """One run of a query. With `reopen`, the snapshot is opened afresh.

    Without a `media_type`, the query is checked and compiled, but gives no result.
    """

    query: CheckedQuery
    media_type: str | None
    source: Source
    seconds: float | None
    reopen: bool
    memory_mib: int | None = None


class Outcome(NamedTuple):
    """The whole result of a job, the engine that gave it, and why that one."""

    body: bytes
    engine: str
    reason: str
    meanings: Sequence[str] = ()
    """What each of RiC-O's terms was rewritten into."""


class Answer(NamedTuple):
    """A whole result."""

    body: bytes
    media_type: str
