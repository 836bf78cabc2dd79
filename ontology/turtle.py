"""The layout of the Turtle that a store keeps, which can be cut, joined and read without a parser.

Each subject begins a line, each predicate has a line, and an empty line ends a resource with its
parts. Line breaks in a literal are escaped, so no text can pass for these marks.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import filterfalse

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import XSD, Iri, LiteralTerm, Term, plain, typed
from fondsgraph.ontology import iris
from fondsgraph.ontology.vocabulary import PREFIXES, TYPE

HEADER = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items()) + "\n"

SUBJECT_END, PREDICATE_END = " .\n", " ;\n    "

_MOST_REMEMBERED = 50_000

_SUBJECT = re.compile(r"^\S+", re.MULTILINE)
_CLASSES = re.compile(r"\n(?:   |\S+) a (.*) [;.]")
_LITERAL = r'"(?:[^"\\]|\\.)*"'

_PREFIX_OF = {iri: prefix for prefix, iri in PREFIXES.items()}
_VOCABULARY = re.compile(f"<({'|'.join(map(re.escape, _PREFIX_OF))})([A-Za-z][A-Za-z0-9]*)>")
_TYPED = re.compile(rf'"([^"\\]*)"\^\^<{XSD}([A-Za-z]+)>')
_OBJECT = re.compile(r'(?:"(?:[^"\\]|\\.)*+"|<[^>]*>|[^, ])++')


class _ShortForms(dict[Term, str]):
    """Each term as Turtle abbreviates it, worked out once."""

    def __missing__(self, term: Term) -> str:
        short: str = term
        if term[-1] == ">":
            if name := _VOCABULARY.fullmatch(term):
                short = f"{_PREFIX_OF[name[1]]}:{name[2]}"
            elif value := _TYPED.fullmatch(term):
                bare = value[2] == "integer" and value[1].isascii() and value[1].isdigit()
                short = value[1] if bare else f'"{value[1]}"^^xsd:{value[2]}'
        self[term] = short
        return short


@lru_cache(maxsize=16_384)
def short_form(term: Term) -> str:
    """A term as the stored Turtle has it. `long_form` is the inverse."""
    return _ShortForms()[term]


def prefixed_name(term: Term) -> str:
    """A term as messages and the manual show it: with a prefix if one fits, or else in full."""
    iri = plain(term)
    names = (f"{p}:{iri.removeprefix(ns)}" for p, ns in PREFIXES.items() if iri.startswith(ns))
    return next(names, iri)


class BlockWriter:
    """Writes graphs that have much in common, as a document and its public form do.

    An unchanged node is not written again, so replace its lists of values rather than add to them.
    """

    def __init__(self) -> None:
        self._verbs, self._objects = _ShortForms({TYPE: "a"}), _ShortForms()
        self._written: dict[Iri, tuple[Node, str, int]] = {}
        self.triples = 0
        """How many the last graph had."""

    def blocks(self, graph: Graph) -> dict[Iri, str]:
        """The Turtle of each resource together with its parts, to be read after the HEADER."""
        return dict(self.each_block(graph))

    def each_block(self, graph: Graph) -> Iterator[tuple[Iri, str]]:
        """The items of `blocks`, each written as it is asked for."""
        resources: dict[Iri, list[Iri]] = {}
        for subject, node in graph.nodes.items():
            if node:
                resource = iris.whole(subject) if "#" in subject else subject
                resources.setdefault(resource, []).append(subject)
        # Most subjects have no short form, and finding that out one by one takes long.
        in_full = [*filterfalse(_VOCABULARY.fullmatch, graph.nodes.keys() - self._objects.keys())]
        self._objects.update(zip(in_full, in_full, strict=True))
        self.triples = 0
        for resource, subjects in resources.items():
            texts = []
            for subject in subjects:
                node, written = graph.nodes[subject], self._written.get(subject)
                if written is None or written[0] != node:
                    written = node.copy(), *self._write(subject, node)
                    if len(self._written) < _MOST_REMEMBERED:
                        self._written[subject] = written
                texts.append(written[1])
                self.triples += written[2]
            yield resource, "".join(texts) + "\n"

    def _write(self, subject: Iri, node: Node) -> tuple[str, int]:
        verbs, objects, statements, triples = self._verbs, self._objects, [], len(node)
        shorten = objects.__getitem__
        for predicate, values in node.items():
            if len(values) != 1:
                statements.append(f"{verbs[predicate]} {', '.join(map(shorten, values))}")
                triples += len(values) - 1
            elif (value := values[0])[-1] == '"':
                statements.append(f"{verbs[predicate]} {value}")
            else:
                statements.append(f"{verbs[predicate]} {objects[value]}")
        return f"{objects[subject]} {PREDICATE_END.join(statements)}{SUBJECT_END}", triples


def resource_blocks(graph: Graph) -> dict[Iri, str]:
    """The `BlockWriter.blocks` of one graph."""
    return BlockWriter().blocks(graph)


class _Statements(dict[str, tuple[Iri, list[Term]]]):
    """The predicate and the values in a line of a block. Most lines occur many times."""

    def __missing__(self, line: str) -> tuple[Iri, list[Term]]:
        verb, _, objects = line.partition(" ")
        values = [*map(long_form, _OBJECT.findall(objects) if ", " in objects else [objects])]
        statement = self[line] = TYPE if verb == "a" else Iri(long_form(verb)), values
        return statement


def long_form(short: str) -> Term:
    """The term that the stored Turtle writes so."""
    if short[-1] in '">' or short[0] == "_":
        return Iri(short)
    if short[0] == '"':
        text, typed_as, datatype = short.rpartition('"^^xsd:')
        return LiteralTerm(
            f'{text}"^^<{XSD}{datatype}>' if typed_as and '"' not in datatype else short
        )
    prefix, _, name = short.partition(":")
    return Iri(f"<{PREFIXES[prefix]}{name}>") if name else typed(short, "integer")


def read_blocks(turtle: str) -> Graph:
    """The graph in joined `resource_blocks`, several times faster than a parser gives it.

    Its nodes share their lists of values, so it must not be changed.
    """
    graph, statement = Graph(), _Statements().__getitem__
    for block in turtle.split(SUBJECT_END)[:-1]:
        subject, _, lines = block.lstrip("\n").partition(" ")
        graph.nodes[Iri(long_form(subject))] = dict(map(statement, lines.split(PREDICATE_END)))
    return graph


def subjects_in(turtle: str) -> list[Iri]:
    """Every subject, parts too."""
    return [Iri(each if each[0] == "<" else long_form(each)) for each in _SUBJECT.findall(turtle)]


def subject_count(turtle: str, prefix: str = "") -> int:
    """How many subjects there are, or how many are written in full and begin with a prefix."""
    if prefix:
        return turtle.count(f"\n{prefix}") + turtle.startswith(prefix)
    return turtle.count(" .\n")


def blocks_under(turtle: str, prefixes: Iterable[str]) -> str:
    """Only the resources whose IRIs begin so, with their parts."""
    return "".join(re.findall(rf"(?ms)^(?:{'|'.join(map(re.escape, prefixes))}).*?\n\n", turtle))


def instances_in(turtle: str) -> Counter[Iri]:
    """How many subjects each class has."""
    instances = Counter[Iri]()
    for classes, number in Counter(_CLASSES.findall(f"\n{turtle}")).items():
        instances.update({Iri(long_form(name)): number for name in classes.split(", ")})
    return instances


def with_iris_moved(turtle: str, prefix: str, move: Callable[[str], str]) -> str:
    """Each IRI that begins with a prefix, up to any `#`, replaced by `move` of its rest."""
    pattern = rf"{_LITERAL}|{re.escape(prefix)}([^>#]*)"
    return re.sub(pattern, lambda found: found[0] if found[1] is None else move(found[1]), turtle)


def turtle_body(graph: Graph) -> str:
    """The graph as Turtle without the HEADER."""
    return "".join(resource_blocks(graph).values())


def to_turtle(graph: Graph) -> str:
    """The graph as a whole Turtle document."""
    return HEADER + turtle_body(graph)
