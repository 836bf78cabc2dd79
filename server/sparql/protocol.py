"""The SPARQL 1.1 protocol at /sparql, with the service description, and /healthz."""

import io
from typing import NamedTuple
from urllib.parse import parse_qs

from flask import Blueprint, jsonify, redirect, request, url_for
from pyoxigraph import NamedNode
from werkzeug.exceptions import (
    HTTPException,
    NotAcceptable,
    RequestEntityTooLarge,
    UnsupportedMediaType,
)
from werkzeug.urls import iri_to_uri
from werkzeug.wrappers import Response
from werkzeug.wsgi import wrap_file

from fondsgraph.export.rdf import RDF_SYNTAXES, from_turtle
from fondsgraph.model import limits
from fondsgraph.model.errors import FondsgraphError, QueryError
from fondsgraph.server import negotiation
from fondsgraph.server.sparql.service import (
    Question,
    Representation,
    fit_to_show,
    service,
    status_of,
)
from fondsgraph.sparql.errors import BusyError, NotAcceptableError
from fondsgraph.sparql.guard import READ_ONLY, too_long
from fondsgraph.sparql.jobs import GRAPH_TYPES, JSON, Dataset

# A character is up to four bytes, each escaped as three, and other parameters need room too.
QUERY_REQUEST_BYTES = 12 * limits.QUERY_CHARACTERS + 65_536
ENGINE_HEADER = "SPARQL-Engine"

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"
_RETRY_SECONDS = 5
_SMALLEST_AS_FILE = 256 * 1024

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

blueprint = Blueprint("sparql", __name__)


class Parameters(NamedTuple):
    """What a request asks for."""

    query: str | None
    formats: list[str]
    dataset: Dataset


def read_parameters() -> Parameters:
    """The parameters of the current request. Raises QueryError or UnsupportedMediaType."""
    charset = "utf-8"
    try:
        given = parse_qs(request.query_string.decode(), errors="strict")
        if request.method == "POST":
            charset = request.mimetype_params.get("charset", charset)
            for name, values in _posted(charset).items():
                given.setdefault(name, []).extend(values)
    except UnicodeError as error:
        raise QueryError(f"the request is not valid {charset}") from error
    except LookupError as error:
        raise UnsupportedMediaType(f"the charset {charset} is not known") from error
    if "update" in given:
        raise QueryError(READ_ONLY)
    queries = given.get("query", [])
    if len(queries) > 1:
        raise QueryError("give one query only")
    return Parameters(
        queries[0].removeprefix("\ufeff") if queries else None,
        [value for name in ("format", "output", "results") for value in given.get(name, ())][:10],
        Dataset(*(tuple(given.get(f"{kind}-graph-uri", ())) for kind in ("default", "named"))),
    )


def _posted(charset: str) -> dict[str, list[str]]:
    if request.mimetype == "application/sparql-update":
        raise QueryError(READ_ONLY)
    request.max_content_length = QUERY_REQUEST_BYTES
    try:
        body = request.get_data()
    except RequestEntityTooLarge as error:
        raise too_long() from error
    if not body:
        return {}
    if request.mimetype == _FORM:
        return parse_qs(body.decode(charset), encoding=charset, errors="strict")
    if request.mimetype == _QUERY:
        return {"query": [body.decode(charset)]}
    raise UnsupportedMediaType(f"post a query as {_FORM} or as {_QUERY}")


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    """Answer a query. Without one, describe the service or send a browser to the query page."""
    query, formats, dataset = read_parameters()
    wanted = negotiation.result_types(formats)
    if query is not None:
        response = _answer(Question(query, wanted, dataset, request.url_root))
    elif request.method == "POST":
        raise QueryError("the request has no query")
    elif not formats and request.accept_mimetypes.best == "text/html":
        response = redirect(f"{request.script_root}/query", 303)
    else:
        response = service_description(wanted)
    response.headers["Vary"] = "Accept, Accept-Encoding"
    return response


@blueprint.get("/healthz")
def health() -> Response:
    """200 if the catalogue can be read and the index answers a query, or is busy with others."""
    try:
        service().result(Question("ASK { ?s ?p ?o }", (JSON,)), service().state(), fresh=True)
        response = jsonify(status="ok")
    except BusyError:
        response = jsonify(status="busy")
    except FondsgraphError as error:
        response = jsonify(status="failing", error=str(fit_to_show(error)))
        response.status_code = 503
    response.headers["Cache-Control"] = "no-store"
    return response


def _answer(question: Question) -> Response:
    queries = service()
    state = queries.state()
    if request.method != "POST" and (known := request.if_none_match):
        tag = queries.tag(question, state)
        if known.is_weak(tag) or known.is_strong(tag):
            return _tagged(Response(status=304), tag)
    may_gzip = request.accept_encodings["gzip"] > 0
    fresh = "no-cache" in request.headers.get("Cache-Control", "").lower()
    result = queries.result(question, state, may_gzip, fresh)
    return _tagged(_response_with(result), result.tag)


def _response_with(result: Representation) -> Response:
    if len(result.body) < _SMALLEST_AS_FILE:
        response = Response(result.body, mimetype=result.media_type)
    else:
        # Waitress sends a file from where it is, but would copy bytes to a temporary file.
        file = wrap_file(request.environ, io.BytesIO(result.body), _SMALLEST_AS_FILE)
        response = Response(file, mimetype=result.media_type, direct_passthrough=True)
        response.content_length = len(result.body)
    if result.gzipped:
        response.headers["Content-Encoding"] = "gzip"
    response.headers[ENGINE_HEADER] = result.engine
    return response


def _tagged(response: Response, tag: str | None) -> Response:
    """A cache must always ask again, or it could hand out what has since been withheld."""
    response.headers["Cache-Control"] = "no-cache" if tag else "no-store"
    if tag:
        response.set_etag(tag, weak=True)
    return response


@blueprint.errorhandler(FondsgraphError)
def _failed(error: FondsgraphError) -> Response:
    return _error_response(str(fit_to_show(error)), status_of(error))


@blueprint.errorhandler(NotAcceptable)
@blueprint.errorhandler(UnsupportedMediaType)
def _refused(error: HTTPException) -> Response:
    return _error_response(str(error.description), error.code or 400)


def _error_response(message: str, status: int) -> Response:
    json_named = negotiation.named(request.args.getlist("format"), [negotiation.JSON])
    if json_named or (request.accept_mimetypes.best or "").partition(";")[0].endswith("json"):
        response: Response = jsonify(error=message, status=status)
    else:
        response = Response(f"{message}\n".encode(errors="replace"), mimetype="text/plain")
    response.status_code = status
    response.headers["Cache-Control"] = "no-store"
    if status == 503:
        response.headers["Retry-After"] = str(_RETRY_SECONDS)
    return response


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
    (syntax,) = negotiation.named([media_type], [*RDF_SYNTAXES])
    turtle = _DESCRIPTION.format(endpoint=endpoint, void=void).encode()
    return Response(from_turtle(turtle, syntax), mimetype=media_type)
