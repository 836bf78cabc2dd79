"""The routes /sparql and /healthz."""

import io

from flask import Blueprint, jsonify, redirect, request
from werkzeug.exceptions import UnsupportedMediaType
from werkzeug.wrappers import Response
from werkzeug.wsgi import wrap_file

from fondsgraph.model.errors import FondsgraphError, QueryError
from fondsgraph.server.sparql.cache import Representation
from fondsgraph.server.sparql.description import service_description
from fondsgraph.server.sparql.negotiation import wishes
from fondsgraph.server.sparql.parameters import read_parameters
from fondsgraph.server.sparql.service import Question, fit_to_show, service, status_of
from fondsgraph.store.sparql.errors import BusyError
from fondsgraph.store.sparql.jobs import JSON

_RETRY_SECONDS = 5
_SMALLEST_AS_FILE = 256 * 1024

blueprint = Blueprint("sparql", __name__)


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    """Answer a query. Without one, describe the service or send a browser to the query page."""
    query, formats, names_dataset = read_parameters()
    accept = request.headers.get("Accept", "")
    wanted = wishes(accept, formats)
    if query is not None:
        response = _answer(Question(query, wanted, names_dataset))
    elif request.method == "POST":
        raise QueryError("the request has no query")
    elif not formats and "text/html" in accept and request.accept_mimetypes.best == "text/html":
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


@blueprint.errorhandler(UnsupportedMediaType)
def _unsupported(error: UnsupportedMediaType) -> Response:
    return _error_response(str(error.description), 415)


def _error_response(message: str, status: int) -> Response:
    best = (request.accept_mimetypes.best or "").partition(";")[0]
    if best.endswith("json") or request.args.get("format") == "json":
        response: Response = jsonify(error=message, status=status)
    else:
        response = Response(f"{message}\n".encode(errors="replace"), mimetype="text/plain")
    response.status_code = status
    response.headers["Cache-Control"] = "no-store"
    if status == 503:
        response.headers["Retry-After"] = str(_RETRY_SECONDS)
    return response
