"""Finds the nodes that a steward's shapes are aimed at.

An engine would take in the ontology's own nodes, and would not tell that a target is empty.
"""

import re
from collections.abc import Iterator
from functools import cached_property

import pyoxigraph

from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.ontology.turtle import to_turtle
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.schemas.profile import vocabularies
from fondsgraph.shapes.own.queries import SELECT, with_values
from fondsgraph.shapes.own.syntax import PARAMETER, PATH, TARGETS

_CLASS, _SUBJECTS, OBJECTS, _NODE, _QUERY = TARGETS
_KINDS_OF_CLASS = {term("rdfs:Class"), term("owl:Class")}
_VOCABULARIES = pyoxigraph.NamedNode("urn:fondsgraph:vocabularies")


def targets_of(shapes: Graph, shape: Iri) -> list[tuple[Iri, Term]]:
    """Each target of a shape, with its predicate. A shape that is a class is its own target."""
    stated = [(kind, value) for kind in TARGETS for value in shapes.values(shape, kind)]
    is_class = _KINDS_OF_CLASS.intersection(shapes.values(shape, TYPE))
    return [*stated, (_CLASS, shape)] if is_class else stated


def query_of(shapes: Graph, target: Term) -> str | None:
    """The query of a SPARQL target, or that of its type with the parameters filled in."""
    for holder in (target, *shapes.values(target, TYPE)):
        if query := shapes.text(holder, SELECT):
            paths = (shapes.link(each, PATH) for each in shapes.values(holder, PARAMETER))
            given = {path: shapes.value(target, path) for path in paths if path}
            return with_values(
                query, {re.split("[#/:]", plain(p))[-1]: o for p, o in given.items() if o}
            )
    return None


class Targets:
    """The focus nodes in the documents of one graph."""

    def __init__(self, shapes: Graph, data: Graph) -> None:
        self._shapes = shapes
        self._data = data

    def of(self, shape: Iri) -> list[Term]:
        """The focus nodes of a shape, each once."""
        targets = targets_of(self._shapes, shape)
        return list(dict.fromkeys(node for target in targets for node in self._nodes(*target)))

    def _nodes(self, kind: Iri, value: Term) -> Iterator[Term]:
        if kind == _NODE:
            yield value
        elif kind == _QUERY:
            yield from self._selected(query_of(self._shapes, value))
        elif kind == _CLASS:
            for each in reached_from([value], lambda upper: self._below.get(upper, ())):
                yield from self._instances.get(each, ())
        else:
            for subject, node in self._data.nodes.items():
                if values := node.get(Iri(value)):
                    yield from [subject] if kind == _SUBJECTS else values

    def _selected(self, query: str | None) -> Iterator[Term]:
        """A code or a term of the ontology counts only if the documents alone lead to it."""
        if query:
            ours = {part for triple in vocabularies() for part in triple} - self._data.nodes.keys()
            found = self._this(query, with_vocabularies=True)
            if found & ours:
                found -= ours - self._this(query, with_vocabularies=False)
            yield from sorted(found)

    @cached_property
    def _below(self) -> dict[Term, list[Iri]]:
        return vocabularies().inverse(term("rdfs:subClassOf"))

    @cached_property
    def _instances(self) -> dict[Term, list[Iri]]:
        return self._data.inverse(TYPE)

    @cached_property
    def _store(self) -> pyoxigraph.Store:
        store = pyoxigraph.Store()
        store.load(to_turtle(self._data), pyoxigraph.RdfFormat.TURTLE)
        store.load(to_turtle(vocabularies()), pyoxigraph.RdfFormat.TURTLE, to_graph=_VOCABULARIES)
        return store

    def _this(self, query: str, with_vocabularies: bool) -> set[Term]:
        rows = self._store.query(query, use_default_graph_as_union=with_vocabularies)
        assert isinstance(rows, pyoxigraph.QuerySolutions)
        return {Iri(str(row["this"])) for row in rows if row["this"] is not None}
