"""The SPARQL 1.1 service description."""

from flask import Response, request, url_for
from pyoxigraph import NamedNode, RdfFormat
from werkzeug.urls import iri_to_uri

from fondsgraph.export.rdf import RDF_SYNTAXES, from_turtle
from fondsgraph.model.errors import QueryError
from fondsgraph.store.sparql.errors import NotAcceptableError
from fondsgraph.store.sparql.jobs import GRAPH_TYPES

_DESCRIPTION = """@prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
@prefix formats: <http://www.w3.org/ns/formats/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .

{endpoint} a sd:Service ;
    sd:endpoint {endpoint} ;
    sd:supportedLanguage sd:SPARQL11Query ;
    sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML,
        formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV,
        formats:Turtle, formats:N-Triples, formats:RDF_XML, formats:JSON-LD ;
    sd:defaultDataset [ a sd:Dataset ; sd:defaultGraph [ a sd:Graph ] ] ;
    rdfs:seeAlso {void} .
"""


def service_description(wishes: tuple[str, ...]) -> Response:
    """The description, in the first of the media types that is an RDF syntax."""
    media_type = next((wish for wish in wishes if wish in GRAPH_TYPES), None)
    if media_type is None:
        raise NotAcceptableError(
            f"give a query, or ask for the service description as {', '.join(GRAPH_TYPES)}"
        )
    try:
        endpoint = NamedNode(url_for("sparql.endpoint", _external=True))
        void = NamedNode(iri_to_uri(f"{request.url_root}.well-known/void"))
    except ValueError as error:
        raise QueryError("the Host header names no host") from error
    wanted = RdfFormat.from_media_type(media_type)
    syntax = next(name for name, each in RDF_SYNTAXES.items() if each == wanted)
    turtle = _DESCRIPTION.format(endpoint=endpoint, void=void).encode()
    return Response(from_turtle(turtle, syntax), mimetype=media_type)
