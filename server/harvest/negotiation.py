"""Chooses the format of a reply, by `?format=` or else by the Accept header."""

from collections.abc import Sequence

from flask import Response, abort, make_response, request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MIMEAccept

from fondsgraph.export.rdf import RDF_SYNTAXES

HTML = "html"
MEDIA_TYPES = {
    **{name: syntax.media_type for name, syntax in RDF_SYNTAXES.items()},
    HTML: "text/html",
    "xml": "application/xml",
    "ead": "application/xml",
}

# In the order of preference, so that a client that takes anything gets Turtle.
_NEGOTIATED = {
    **{MEDIA_TYPES[name]: name for name in (*RDF_SYNTAXES, HTML)},
    "application/xhtml+xml": HTML,
    "application/json": "jsonld",
    "application/x-turtle": "turtle",
    "application/xml": "rdfxml",
}


def chosen_format(offered: Sequence[str]) -> str:
    """The one of the offered formats that the request asks for. Ends it with 406 if none is."""
    chosen = request.args.get("format")
    if not chosen:
        # A charset or a profile makes no difference here, and would keep a type from matching.
        accepted = MIMEAccept(
            [(value.partition(";")[0], quality) for value, quality in request.accept_mimetypes]
            or [("*/*", 1)]
        )
        types = [media_type for media_type, name in _NEGOTIATED.items() if name in offered]
        chosen = _NEGOTIATED.get(accepted.best_match(types) or "")
    if chosen is None or chosen not in offered:
        abort(406, f"Ask for one of these with ?format=: {', '.join(offered)}.")
    return chosen


def data_response(body: bytes, format_name: str) -> Response:
    """Data that a client may keep, as long as it asks whether it has changed."""
    response = Response(body, mimetype=MEDIA_TYPES[format_name])
    response.vary.add("Accept")
    response.cache_control.no_cache = True
    response.add_etag()
    response.make_conditional(request)
    return response


def page_response(page: ResponseReturnValue) -> Response:
    """A page at an address that also serves data."""
    response = make_response(page)
    response.vary.add("Accept")
    return response
