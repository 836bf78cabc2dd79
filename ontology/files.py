"""Reads the Turtle files that ship in the package."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from pathlib import Path

import pyoxigraph

from fondsgraph.model.graph import Graph, Triple

FOLDER = Path(__file__).parent


def triples_of(quads: Iterable[pyoxigraph.Quad]) -> Iterator[Triple]:
    """What Oxigraph has parsed, in our terms."""
    return ((str(q.subject), str(q.predicate), str(q.object)) for q in quads)  # type: ignore[misc]


def read_turtle(files: Iterable[Path]) -> Graph:
    """The triples of several Turtle files as one graph."""
    parsed = (pyoxigraph.parse(file.read_bytes(), pyoxigraph.RdfFormat.TURTLE) for file in files)
    return Graph(triples_of(chain.from_iterable(parsed)))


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
