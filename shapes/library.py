"""Finds the shapes files, and reads a steward's own.

Each format has a folder. `fields.ttl` is generated from the mapping, `rules.ttl` holds the rules
across fields, `cross_document.ttl` those across documents, and `cycles.ttl` those that hold in
both ways. `common.ttl` serves every format. `profile.ttl` says what portals can rely on, and
checks no input.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from pyoxigraph import RdfFormat, parse

from fondsgraph.model.errors import InputError
from fondsgraph.model.graph import Graph
from fondsgraph.ontology.files import read_turtle, triples_of
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.formats import format_named, format_names

FOLDER = Path(__file__).parent
COMMON = FOLDER / "common.ttl"
PROFILE = FOLDER / "profile.ttl"
REQUIRED_IN_FILES_ONLY = "sh:minCount 1 ; fg:neverPublic true"

_PROPERTY = term("sh:property")
_TARGETS = {term(f"sh:target{kind}") for kind in ("Class", "Node", "SubjectsOf", "ObjectsOf")}
_SHAPE_TYPES = {term("sh:NodeShape"), term("sh:PropertyShape")}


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
    """Our files, and the N-Triples of a steward's own shapes. Callers must not change the graph."""
    graph = read_turtle(files)
    for triple in triples_of(parse(extra, RdfFormat.N_TRIPLES)):
        graph.add(*triple)
    return graph


def read_own_shapes(files: Iterable[Path]) -> str:
    """A steward's shapes as N-Triples. Raises InputError for a file that holds no usable shapes."""
    lines: list[str] = []
    for file in files:
        graph = _parse(file)
        # The engines label blank nodes as they like, so a result could not be traced to its shape.
        shapes = [value for _, predicate, value in graph if predicate == _PROPERTY]
        targeted = [s for s, node in graph.nodes.items() if _TARGETS.intersection(node)]
        if not targeted and not any(value in _SHAPE_TYPES for _, _, value in graph):
            raise InputError(str(file), "holds no SHACL shape, so it would check nothing")
        names = {
            shape: f"<urn:fondsgraph:own-shape:{len(lines)}-{number}>"
            for number, shape in enumerate(targeted + shapes)
            if shape.startswith("_:")
        }
        lines += [f"{names.get(s, s)} {p} {names.get(o, o)} .\n" for s, p, o in graph]
    return "".join(lines)


def _parse(file: Path) -> Graph:
    syntax = RdfFormat.from_extension(file.suffix[1:]) or RdfFormat.TURTLE
    try:
        quads = parse(
            file.read_bytes(), syntax, base_iri=file.resolve().as_uri(), rename_blank_nodes=True
        )
        return Graph(triples_of(quads))
    except OSError as error:
        raise InputError(str(file), f"cannot be read: {error.strerror}") from error
    except SyntaxError as error:
        raise InputError(
            str(file), f"not valid {syntax.name}: {error.msg}", error.lineno
        ) from error
