"""Compact JSON-LD, in which each term of the ontology is a plain key."""

import json
from functools import cache

from fondsgraph.export.rdf import from_turtle
from fondsgraph.model.terms import local_name, plain
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.vocabulary import PREFIXES

_PRECEDENCE = ("rico", "fg", "skos", "rdfs", "dcterms", "owl", "rdf")


@cache
def context() -> dict[str, str]:
    """Of two terms with one local name, the later in `_PRECEDENCE` keeps its prefix."""
    known = {*COMMON_TERMS, *(each for triple in ontology() for each in triple if each[0] == "<")}
    names = dict(PREFIXES)
    for prefix in _PRECEDENCE:
        for term in sorted(known):
            name = local_name(term)
            if name and plain(term) == PREFIXES[prefix] + name:
                names.setdefault(name, f"{prefix}:{name}")
    return names


def compacted(turtle: bytes, context_address: str) -> bytes:
    """A Turtle document as JSON-LD that names the `context` by the address where it is served."""
    from rdflib import Graph
    from rdflib.plugins.serializers.jsonld import from_rdf

    graph = Graph().parse(data=from_turtle(turtle, "ntriples"), format="nt")
    nodes = from_rdf(graph, context())  # type: ignore[no-untyped-call]
    nodes = nodes.get("@graph", [nodes]) if isinstance(nodes, dict) else nodes
    document = {"@context": context_address, "@graph": sorted(nodes, key=lambda node: node["@id"])}
    return json.dumps(document, ensure_ascii=False, indent=1).encode()
