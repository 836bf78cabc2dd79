"""Walks a shapes graph: its lists, its property paths, and all that hangs on a shape."""

from collections.abc import Iterable, Iterator

from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import Iri, Term, is_iri
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.ontology.vocabulary import term

FIRST, REST, NIL = term("rdf:first"), term("rdf:rest"), term("rdf:nil")

_ALTERNATIVE = term("sh:alternativePath")
_IN_SPARQL = {
    term("sh:inversePath"): "^{}",
    term("sh:zeroOrMorePath"): "{}*",
    term("sh:oneOrMorePath"): "{}+",
    term("sh:zeroOrOnePath"): "{}?",
}


def members(graph: Graph, head: Term) -> list[Term] | None:
    """The members of an RDF list. None if it is not a whole list."""
    found: dict[Term, Term] = {}
    while head != NIL:
        first, rest = graph.values(head, FIRST), graph.values(head, REST)
        if len(first) != 1 or len(rest) != 1 or head in found:
            return None
        found[head], head = first[0], rest[0]
    return list(found.values())


def reachable(graph: Graph, subjects: Iterable[Term]) -> Graph:
    """The statements about some nodes, and about each node that they lead to."""

    def objects_of(subject: Iri) -> list[Iri]:
        return [Iri(value) for values in graph.nodes.get(subject, {}).values() for value in values]

    return graph.only(reached_from(map(Iri, sorted(subjects)), objects_of))


def _parts(graph: Graph, path: Term) -> tuple[Iri | None, list[Term]]:
    """The operator of a complex path, which a sequence has none of, and what it joins."""
    if (steps := members(graph, path)) is not None:
        return None, steps
    for operator in (_ALTERNATIVE, *_IN_SPARQL):
        if inner := graph.value(path, operator):
            return operator, (members(graph, inner) or []) if operator == _ALTERNATIVE else [inner]
    return None, []


def is_path(graph: Graph, path: Term, within: tuple[Term, ...] = ()) -> bool:
    """Whether a node is a well-formed path. The other functions take only such a one."""
    if is_iri(path):
        return path != NIL
    operator, parts = _parts(graph, path)
    return (
        path not in within
        and len(parts) >= (1 if operator in _IN_SPARQL else 2)
        and (operator is None or sum(map(len, graph.nodes[Iri(path)].values())) == 1)
        and all(is_path(graph, part, (*within, path)) for part in parts)
    )


def properties_in(graph: Graph, path: Term) -> Iterator[Iri]:
    """Each property that a path names."""
    if is_iri(path):
        yield path
    else:
        for part in _parts(graph, path)[1]:
            yield from properties_in(graph, part)


def as_turtle(graph: Graph, path: Term) -> str:
    """A path as an object in Turtle."""
    if is_iri(path):
        return path
    operator, parts = _parts(graph, path)
    inner = " ".join(as_turtle(graph, part) for part in parts)
    if operator not in _IN_SPARQL:
        inner = f"( {inner} )"
    return f"[ {operator} {inner} ]" if operator else inner


def as_text(graph: Graph, path: Term, nested: bool = False) -> str:
    """A path as SPARQL spells it, for a message."""
    if is_iri(path):
        name = prefixed_name(path)
        return path if "/" in name else name
    operator, parts = _parts(graph, path)
    text = ("|" if operator else "/").join(as_text(graph, part, nested=True) for part in parts)
    if operator in _IN_SPARQL:
        return _IN_SPARQL[operator].format(text)
    return f"({text})" if nested else text
