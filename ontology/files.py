"""Reads the Turtle files that ship in the package."""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from pyoxigraph import RdfFormat, parse

from fondsgraph.model.graph import Graph, Triple

FOLDER = Path(__file__).parent


def parse_triples(text: str | bytes, syntax: RdfFormat = RdfFormat.TURTLE) -> Iterator[Triple]:
    """The triples of an RDF text. Nothing is fetched. Raises SyntaxError."""
    return ((str(q.subject), str(q.predicate), str(q.object)) for q in parse(text, syntax))  # type: ignore[misc]


def read_turtle(files: Iterable[Path]) -> Graph:
    """The triples of several Turtle files as one graph."""
    return Graph(triple for file in files for triple in parse_triples(file.read_bytes()))


def ontology_files() -> list[Path]:
    """The files of the ontology: the core, and one for each format."""
    return sorted(FOLDER.glob("*.ttl"))


def code_files() -> list[Path]:
    """The files of the closed code lists, each named after its list."""
    return sorted((FOLDER / "codes").glob("*.ttl"))


@cache
def ontology() -> Graph:
    """The whole ontology. Callers must not change it."""
    return read_turtle(ontology_files())
