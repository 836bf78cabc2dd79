"""What a worker is asked to do."""

from collections.abc import Iterable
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
"""In a snapshot. A new layout needs a new name, so that older snapshots are made again."""

GLUED = ("CONCAT", "COALESCE", "BNODE")
"""Oxigraph takes no space between these and their bracket."""


class Token(NamedTuple):
    """A terminal. A bracket has the `depth` of what is round it, and the `in_expression` within."""

    kind: str
    text: str
    offset: int
    depth: int
    in_expression: bool


def text_of(tokens: Iterable[Token], gap: str = " ") -> str:
    """Tokens as an engine is given them."""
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
        """What its result can be written in."""
        return SOLUTION_TYPES if self.tokens[0].text in ("SELECT", "ASK") else GRAPH_TYPES


class Snapshot(NamedTuple):
    """A state in the embedded index."""

    state: str
    folder: str


class RemoteGraph(NamedTuple):
    """A state in a remote store."""

    state: str
    address: str
    graph: str

    def __repr__(self) -> str:
        """Without the address, which may hold a password."""
        return f"RemoteGraph({self.state!r}, {self.graph!r})"


Source = Snapshot | RemoteGraph


class Job(NamedTuple):
    """One run of a query. With `reopen`, nothing that an earlier job opened is trusted.

    Without a `media_type` it only finds out which engine answers.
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


class Answer(NamedTuple):
    """A whole result."""

    body: bytes
    media_type: str
