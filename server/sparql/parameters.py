"""Reads a request of the SPARQL 1.1 protocol (section 2.1)."""

from typing import NamedTuple
from urllib.parse import parse_qs

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge, UnsupportedMediaType

from fondsgraph.model import limits
from fondsgraph.model.errors import QueryError
from fondsgraph.store.sparql.guard import READ_ONLY, too_long

# A character is up to four bytes, each escaped as three, and other parameters need room too.
QUERY_REQUEST_BYTES = 12 * limits.QUERY_CHARACTERS + 65_536

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"


class Parameters(NamedTuple):
    """What a request asks for."""

    query: str | None
    formats: list[str]
    names_dataset: bool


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
        "default-graph-uri" in given or "named-graph-uri" in given,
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
