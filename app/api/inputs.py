"""Turns what callers pass into what the layers below take, and back."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, get_args

from fondsgraph.ingest.sources import Input, find_inputs, load
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.shapes.engines import EngineName
from fondsgraph.shapes.validator import CheckOptions

if TYPE_CHECKING:
    import rdflib

    from fondsgraph.shapes.own.shapes import OwnShapes

FilePath: TypeAlias = str | PathLike[str]
Data: TypeAlias = "FilePath | bytes | rdflib.Graph"
"""A file, a folder or a zip; the bytes of a file; or a graph in our ontology."""


def inputs_of(sources: Iterable[Data]) -> tuple[list[Input], list[InputError]]:
    """The inputs behind the sources, and an error for each path that gives none."""
    paths: list[Path] = []
    in_memory: list[Input] = []
    for source in sources:
        if isinstance(source, str | PathLike):
            paths.append(Path(source))
        elif isinstance(source, bytes):
            in_memory.append(Source("<bytes>", source))
        else:
            lines = sorted(source.serialize(format="nt").split("\n"))
            in_memory.append(Source("<graph>", "\n".join(lines).encode()))
    found, errors = find_inputs(paths)
    return found + in_memory, errors


def one_source(source: Data) -> Source:
    """The bytes of a source that must be a single file. Raises InputError."""
    inputs, errors = inputs_of([source])
    if errors:
        raise errors[0]
    if len(inputs) > 1:
        raise InputError(str(source), f"holds {len(inputs)} files, and this takes one at a time")
    return load(inputs[0])


def checked_language(lang: str) -> str:
    """The language of messages. Raises FondsgraphError if there are none in it."""
    if lang not in LANGUAGES:
        raise FondsgraphError(
            f"there are no messages in {lang!r}. Use one of: {', '.join(LANGUAGES)}"
        )
    return lang


def check_options(
    lang: str, engine: EngineName, shapes: Iterable[FilePath], xsd: FilePath | None = None
) -> "tuple[CheckOptions, OwnShapes | None]":
    """The options of a validation, and the steward's shapes if there are any.

    Raises InputError for shapes or an XSD that cannot be used.
    """
    if engine not in get_args(EngineName):
        raise FondsgraphError(f"there is no engine {engine!r}. Use native or pyshacl.")
    if xsd is not None:
        from fondsgraph.shapes.xsd import load_xsd  # lxml is slow to load

        load_xsd(Path(xsd))
    options = CheckOptions(checked_language(lang), engine, xsd=None if xsd is None else Path(xsd))
    files = [Path(file) for file in ([shapes] if isinstance(shapes, str | PathLike) else shapes)]
    if not files:
        return options, None
    from fondsgraph.shapes.own.shapes import read_own_shapes

    own = read_own_shapes(files, lang, engine)
    return replace(options, amendments=own.amendments), own


def rdflib_graph(turtle: bytes) -> "rdflib.Graph":
    """Parse Turtle with rdflib."""
    import rdflib

    return rdflib.Graph().parse(data=turtle, format="turtle")
