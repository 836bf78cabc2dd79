"""Reads a steward's shapes files into one graph that knows the line of each statement."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import Literal, RdfFormat, parse
from pyoxigraph import Triple as TripleTerm

from fondsgraph.model.errors import InputError
from fondsgraph.model.graph import Graph, Triple
from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.ontology.vocabulary import term

SHACL = plain(term("sh:"))


@dataclass(frozen=True, slots=True)
class ShapesFile:
    """One file: its name in messages, its own address, and the prefixes that it declares."""

    name: str
    address: Iri
    prefixes: dict[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class Statements:
    """What the files say together. `places` keeps a statement that `graph` has dropped."""

    graph: Graph = field(default_factory=Graph)
    files: list[ShapesFile] = field(default_factory=list)
    places: dict[Triple, tuple[ShapesFile, int]] = field(default_factory=dict)

    def about(self, subject: Term) -> Iterator[Triple]:
        """The statements that the graph has about a node."""
        for predicate, values in self.graph.nodes.get(Iri(subject), {}).items():
            yield from ((Iri(subject), predicate, value) for value in values)

    def drop(self, statement: Triple) -> None:
        """Take a statement out of the graph."""
        subject, predicate, value = statement
        node = self.graph.nodes[subject]
        node[predicate].remove(value)
        if not node[predicate]:
            del node[predicate]

    def refusal(self, statement: Triple, cause: str) -> InputError:
        """The error for a statement that cannot be run."""
        file, line = self.places[statement]
        return InputError(file.name, cause, line)


def shown(name: Term) -> str:
    """A term of a shapes file as a message shows it."""
    if name.startswith("_:"):
        return "[ … ]"
    return prefixed_name(name).replace(SHACL, "sh:") if name[0] == "<" else name.partition("^^")[0]


def read_statements(files: Iterable[Path]) -> Statements:
    """Raises InputError for a file that cannot be read, or has nothing to do with SHACL."""
    statements = Statements()
    labels: dict[str, str] = {}
    for path in {path.resolve(): path for path in files}.values():
        file = ShapesFile(str(path), Iri(f"<{path.resolve().as_uri()}>"))
        found = list(_parse(path, file))
        if not any(SHACL in p or SHACL in o or p == term("owl:imports") for (_, p, o), _ in found):
            raise InputError(
                file.name,
                f"holds no SHACL shape, so it would check nothing. SHACL's namespace is {SHACL}",
            )
        for terms, line in found:
            # Numbered, so that a report is the same in each run.
            s, p, o = (
                Iri(labels.setdefault(t, f"_:own{len(labels)}") if t[0] == "_" else t)
                for t in terms
            )
            statements.graph.add(s, p, o)
            statements.places.setdefault((s, p, o), (file, line))
        statements.files.append(file)
    return statements


class _LineByLine(io.BytesIO):
    """Gives a parser one line at a time, and so knows the line of what it has just parsed."""

    line = 1
    _next_line = 1

    def read(self, size: int | None = -1, /) -> bytes:
        if text := self.readline(size):
            self.line = self._next_line
            self._next_line += text.endswith(b"\n")
        return text


def _parse(path: Path, file: ShapesFile) -> Iterator[tuple[tuple[str, str, str], int]]:
    syntax = RdfFormat.from_extension(path.suffix[1:]) or RdfFormat.TURTLE
    if path.suffix == ".txt":  # which would be taken for N-Triples
        syntax = RdfFormat.TURTLE
    try:
        lines = _LineByLine(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
        parser = parse(lines, syntax, base_iri=plain(file.address), rename_blank_nodes=True)
        for quad in parser:
            value = quad.object
            if isinstance(value, TripleTerm) or (isinstance(value, Literal) and value.direction):
                raise InputError(file.name, "RDF 1.2 is not read", lines.line)
            yield (str(quad.subject), str(quad.predicate), str(value)), lines.line
        file.prefixes.update(parser.prefixes)
    except OSError as error:
        raise InputError(file.name, f"cannot be read: {error.strerror}") from error
    except SyntaxError as error:
        cause = f"not valid {syntax.name}: {error.msg}"
        raise InputError(file.name, cause, error.lineno) from error
