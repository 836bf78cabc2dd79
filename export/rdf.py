"""The RDF syntaxes that are written."""

from pyoxigraph import RdfFormat, parse, serialize

from fondsgraph.model.graph import Graph
from fondsgraph.model.text import for_xml
from fondsgraph.ontology.turtle import to_turtle
from fondsgraph.ontology.vocabulary import PREFIXES

RDF_SYNTAXES = {
    "turtle": RdfFormat.TURTLE,
    "ntriples": RdfFormat.N_TRIPLES,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
}


def write_rdf(graph: Graph, syntax: str) -> bytes:
    """The graph in one of the RDF_SYNTAXES."""
    return from_turtle(to_turtle(graph).encode(), syntax)


def from_turtle(turtle: bytes, syntax: str) -> bytes:
    """A Turtle document in one of the RDF_SYNTAXES."""
    if syntax == "turtle":
        return turtle
    prefixes = PREFIXES if syntax == "rdfxml" else None
    written = serialize(
        parse(turtle, RdfFormat.TURTLE), None, RDF_SYNTAXES[syntax], prefixes=prefixes
    )
    assert written is not None
    if syntax != "rdfxml":
        return written
    # An XML parser would turn a raw carriage return in a literal into a line feed.
    return for_xml(written.decode()).encode().replace(b"\r", b"&#13;")
