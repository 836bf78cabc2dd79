"""Writes the result of a query in the format that was asked for."""

import io
import re
from collections.abc import Iterable

import pyoxigraph
from pyoxigraph import QueryBoolean, QueryResultsFormat, QuerySolutions, RdfFormat

from fondsgraph.model.text import for_xml
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.errors import NotAcceptableError
from fondsgraph.sparql.jobs import RDF_XML, TURTLE, XML

Result = QuerySolutions | QueryBoolean | Iterable[pyoxigraph.Triple]

# What Oxigraph writes for an IRI that does not end in an XML name. Text has no raw "<".
_NAMELESS = re.compile(rb'<oxprefix: xmlns:oxprefix="([^"]*)"')


def written(result: Result, media_type: str) -> bytes:
    """The whole result. Raises NotAcceptableError if the format cannot hold it."""
    # Written to a file object, a large result is in memory once and not twice.
    output = io.BytesIO()
    if isinstance(result, QuerySolutions | QueryBoolean):
        result.serialize(output, QueryResultsFormat.from_media_type(media_type))
    else:
        prefixes = PREFIXES if media_type in (TURTLE, RDF_XML) else None
        syntax = RdfFormat.from_media_type(media_type)
        pyoxigraph.serialize(result, output, syntax, prefixes=prefixes)
    body = output.getvalue()
    return _well_formed(body) if media_type in (XML, RDF_XML) else body


def _well_formed(xml: bytes) -> bytes:
    if nameless := _NAMELESS.search(xml):
        raise NotAcceptableError(
            f"RDF/XML cannot hold <{nameless[1].decode()}> as a property or a class, "
            "since it does not end in an XML name. Ask for Turtle"
        )
    # An XML parser would turn a raw carriage return in a literal into a line feed.
    return for_xml(xml.decode()).encode().replace(b"\r", b"&#13;")
