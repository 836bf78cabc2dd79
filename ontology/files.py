"""Reads the Turtle files that ship in the package."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

import pyoxigraph

from fondsgraph.model.graph import Graph

FOLDER = Path(__file__).parent


def read_turtle(files: Iterable[Path]) -> Graph:
    """The triples of several Turtle files as one graph."""
    return Graph(
        (str(quad.subject), str(quad.predicate), str(quad.object))
        for file in files
        for quad in pyoxigraph.parse(file.read_bytes(), pyoxigraph.RdfFormat.TURTLE)
    )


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
