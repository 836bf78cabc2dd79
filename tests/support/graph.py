"""Looks at a store's public graph in rdflib."""

from pathlib import Path

import rdflib

from tests.support.stores import dump_of

CASES = Path(__file__).parents[1] / "fixtures/graph"


def case(name):
    return CASES / f"{name}.xml"


def public_graph(store):
    return rdflib.Graph().parse(data=dump_of(store), format="turtle")


def labels(graph, predicate):
    """The sorted labels of all that a property leads to."""
    return sorted(
        str(graph.value(o, rdflib.RDFS.label)) for o in set(graph.objects(None, predicate))
    )
