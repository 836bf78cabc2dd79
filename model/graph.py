"""A small, ordered RDF graph over N-Triples terms."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, repeat
from operator import contains
from typing import TypeVar

from fondsgraph.model.terms import Iri, Term, is_iri, plain

Triple = tuple[Iri, Iri, Term]
Node = dict[Iri, list[Term]]
_T = TypeVar("_T")


class Graph:
    """Triples by subject, then by predicate, in the order they were added."""

    __slots__ = ("nodes",)

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self.nodes: dict[Iri, Node] = {}
        for subject, predicate, value in triples:
            self.nodes.setdefault(subject, {}).setdefault(predicate, []).append(value)
        for node in self.nodes.values():
            for predicate, values in node.items():
                if len(values) > 1:
                    node[predicate] = list(dict.fromkeys(values))

    def __iter__(self) -> Iterator[Triple]:
        for subject, node in self.nodes.items():
            for predicate, values in node.items():
                for value in values:
                    yield subject, predicate, value

    def __len__(self) -> int:
        return sum(map(len, chain.from_iterable(map(dict.values, self.nodes.values()))))

    def add(self, subject: Iri, predicate: Iri, value: Term) -> None:
        """Add a triple unless it is there. Linear in the values of that subject and predicate."""
        values = self.nodes.setdefault(subject, {}).setdefault(predicate, [])
        if value not in values:
            values.append(value)

    def values(self, subject: Term, predicate: Iri) -> Sequence[Term]:
        """The objects of a subject and a predicate. A literal, as a subject, has none."""
        node: Node | None = self.nodes.get(subject)  # type: ignore[arg-type]
        return node.get(predicate, ()) if node else ()

    def value(self, subject: Term, predicate: Iri) -> Term | None:
        """The first object of a subject and a predicate."""
        values = self.values(subject, predicate)
        return values[0] if values else None

    def links(self, subject: Term, predicate: Iri) -> list[Iri]:
        """The objects that are IRIs."""
        values = self.values(subject, predicate)
        return [*filter(is_iri, values)] if values else []

    def link(self, subject: Term, predicate: Iri) -> Iri | None:
        """The first object, if it is an IRI."""
        value = self.value(subject, predicate)
        return value if value and is_iri(value) else None

    def text(self, subject: Term, predicate: Iri) -> str | None:
        """The first object as plain text."""
        values = self.values(subject, predicate)
        return plain(values[0]) if values else None

    def has(self, predicate: Iri) -> bool:
        """Whether any subject has this predicate."""
        return any(map(contains, self.nodes.values(), repeat(predicate)))

    def subjects(self, predicate: Iri, value: Term) -> list[Iri]:
        """The subjects with this predicate and object. Scans the graph: see `inverse`."""
        nodes = self.nodes.items()
        return [s for s, node in nodes if predicate in node and value in node[predicate]]

    def inverse(self, predicate: Iri) -> dict[Term, list[Iri]]:
        """Each object of a predicate, with its subjects."""
        found: dict[Term, list[Iri]] = {}
        for subject, node in self.nodes.items():
            if predicate in node:
                for value in node[predicate]:
                    found.setdefault(value, []).append(subject)
        return found

    def only(self, subjects: Iterable[Iri]) -> "Graph":
        """A graph of these subjects. It shares their nodes with this one."""
        part = Graph()
        part.nodes = {subject: self.nodes[subject] for subject in subjects if subject in self.nodes}
        return part

    def copy(self) -> "Graph":
        """A graph of all subjects. It shares their nodes with this one."""
        copy = Graph()
        copy.nodes = self.nodes.copy()
        return copy

    def renamed(self, rename: Callable[[Iri], Iri]) -> "Graph":
        """A copy with `rename` applied to each subject, and to each object that is an IRI."""
        return Graph(
            (rename(subject), predicate, rename(value) if is_iri(value) else value)
            for subject, predicate, value in self
        )


def add_values(node: Node, predicate: Iri, values: Iterable[Term]) -> None:
    """Add to a node with a new list, as the old one may be another graph's too."""
    if merged := [*node.get(predicate, ()), *values]:
        node[predicate] = [*dict.fromkeys(merged)] if len(merged) > 1 else merged


def reached_from(starts: Iterable[_T], step: Callable[[_T], Iterable[_T]]) -> list[_T]:
    """The starts and all that steps lead to from them, each once and the nearest first."""
    seen = dict.fromkeys(starts)
    found = [*seen]
    for each in found:
        for further in step(each):
            if further not in seen:
                seen[further] = None
                found.append(further)
    return found
