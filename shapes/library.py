"""Finds the shapes files.

Each format has a folder. `fields.ttl` is generated from the mapping, `rules.ttl` holds the rules
across fields, `cross_document.ttl` those across documents, and `cycles.ttl` those that hold in
both ways. `common.ttl` serves every format. `profile.ttl` says what portals can rely on, and
checks no input.
"""

from functools import cache
from pathlib import Path

from fondsgraph.model.graph import Graph
from fondsgraph.ontology.files import parse_triples, read_turtle
from fondsgraph.schemas.formats import format_named, format_names

FOLDER = Path(__file__).parent
COMMON = FOLDER / "common.ttl"
PROFILE = FOLDER / "profile.ttl"
REQUIRED_IN_FILES_ONLY = "sh:minCount 1 ; fg:neverPublic true"
ANONYMOUS = "<urn:fondsgraph:own-shape:"
"""What the name starts with that a steward's shape gets if it has none."""


def all_files() -> list[Path]:
    """Every shapes file that ships."""
    own = sorted(file for name in format_names() for file in _folder(name).glob("*.ttl"))
    return [COMMON, PROFILE, *own]


def for_public_data(turtle: bytes) -> bytes:
    """Our shapes without the demand for fields that are never public."""
    return turtle.replace(REQUIRED_IN_FILES_ONLY.encode(), b"fg:neverPublic true")


def _folder(format_name: str) -> Path:
    return format_named(format_name).shapes or FOLDER / format_name


def _own_files(format_name: str, *names: str) -> tuple[Path, ...]:
    files = (_folder(format_name) / f"{name}.ttl" for name in names)
    return tuple(file for file in files if file.exists())


@cache
def document_files(format_name: str) -> tuple[Path, ...]:
    """The files that one document is checked against."""
    return (COMMON, *_own_files(format_name, "fields", "rules", "cycles"))


@cache
def cross_document_files(format_name: str) -> tuple[Path, ...]:
    """The files that the documents of a format are checked against together. There may be none."""
    own = _own_files(format_name, "cross_document", "cycles")
    return (COMMON, *own) if format_named(format_name).linked else own


@cache
def shapes_graph(files: tuple[Path, ...], extra: str = "") -> Graph:
    """Our files, and a steward's N-Triples about them. Callers must not change the graph."""
    graph = read_turtle(files)
    for triple in parse_triples(extra):
        graph.add(*triple)
    return graph
