"""Cuts a graph down to what a format's shapes can see, as parsing is most of an engine's work."""

from collections.abc import Iterator
from functools import cache

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Term, is_iri
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.library import document_files, shapes_graph

# With one of these, a shape sees triples whose terms it does not name.
_SEEING_ALL = {*map(term, ("sh:closed", "sh:sparql", "sh:target", "sh:validator"))}


@cache
def terms_seen(format_name: str) -> frozenset[Term] | None:
    """Every property and class that the shapes of a document name, or None if all may count."""
    if format_named(format_name).mapping:  # it has a shape for each field
        return None
    shapes = shapes_graph(document_files(format_name))
    if any(predicate in _SEEING_ALL for _, predicate, _ in shapes):
        return None
    return frozenset(value for _, _, value in shapes if is_iri(value))


def turtle_with(terms: frozenset[Term], graph: Graph) -> Iterator[str]:
    """The triples with these properties or classes, a subject at a time."""
    for subject, node in graph.nodes.items():
        said = ""
        for predicate in filter(terms.__contains__, node):
            said += f"{predicate} {','.join(node[predicate])};"
        if classes := terms.intersection(node.get(TYPE, ())):
            said += f"a {','.join(classes)}"
        if said:
            yield f"{subject} {said} .\n"
