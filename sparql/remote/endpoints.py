"""Asks any SPARQL endpoint, for `fondsgraph query --endpoint`."""

import json
import re
from contextlib import suppress
from functools import partial
from http.client import HTTPException
from urllib.error import HTTPError

from pyoxigraph import RdfFormat, parse
from requests.structures import CaseInsensitiveDict
from SPARQLWrapper import SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

from fondsgraph.model.errors import QueryError
from fondsgraph.sparql.guard import PREDECLARED
from fondsgraph.sparql.jobs import JSON, TURTLE, Answer
from fondsgraph.sparql.remote import address, virtuoso
from fondsgraph.sparql.remote.client import Row
from fondsgraph.sparql.remote.complaints import complaint_in
from fondsgraph.sparql.remote.row_caps import cap_up_to

_PROLOGUE = re.compile(
    r"(?:\s|#[^\r\n]*+|(?:BASE|PREFIX)[^<]*+<[^>]*+>)*+(?P<form>[A-Z]*)", re.IGNORECASE
)
_TURTLE_TYPES = (
    TURTLE,
    "application/turtle",
    "application/x-turtle",
    "application/n-triples",
    "text/n3",
)


def ask(url: str, query: str) -> Answer:
    """The result as SPARQL JSON or Turtle. The query may use that endpoint's own extensions.

    Raises QueryError.
    """
    if not re.match("https?://", url, re.IGNORECASE):
        raise QueryError("an endpoint has an http or https address")
    prologue = _PROLOGUE.match(query)
    assert prologue
    form = prologue["form"].upper()
    if form not in ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE"):
        raise QueryError("a query starts with SELECT, ASK, CONSTRUCT or DESCRIBE")
    answer, count = _answer(url, _declarations(query, prologue[0]) + query, form)
    if re.search(rf"(?i)LIMIT\s+{count}\b", query):
        return answer
    cap = cap_up_to(count, partial(_rows, url))
    # Virtuoso gives one triple more than it gives rows.
    if cap and count <= cap + 1:
        raise QueryError(f"the endpoint cut the result off at {cap} rows. Add a LIMIT.")
    return answer


def _rows(url: str, select: str) -> list[Row]:
    """No rows if the endpoint does not take this query of ours."""
    try:
        result = json.loads(_answer(url, select, "SELECT")[0].body)
    except QueryError:
        return []
    return list(result.get("results", {}).get("bindings", ()))


def _answer(url: str, query: str, form: str) -> tuple[Answer, int]:
    """With the number of its rows or triples."""
    wants_graph = form in ("CONSTRUCT", "DESCRIBE")
    client = SPARQLWrapper(address.without_credentials(url))
    client.setQuery(query)
    client.queryType = form  # its own guess can be misled by a comment
    client.setMethod("POST")
    client.setOnlyConneg(True)
    client.setReturnFormat("turtle" if wants_graph else "json")
    if credentials := address.credentials_in(url):
        client.setCredentials(*credentials)
    try:
        with client.query().response as response:
            body, headers = response.read(), response.headers
    except (SPARQLWrapperException, OSError, ValueError, HTTPException) as error:
        cause = address.without_secrets(_cause(error, url), url)
        raise QueryError(f"{address.masked(url)}: {cause}") from None
    virtuoso.refuse_partial(CaseInsensitiveDict(headers.items()))
    count = 0
    if wants_graph and headers.get_content_type() in _TURTLE_TYPES:
        with suppress(SyntaxError):  # it is passed on as it came
            count = sum(1 for _ in parse(body, RdfFormat.TURTLE, lenient=True))
        return Answer(body, TURTLE), count
    try:
        result = json.loads(body, strict=False)
        if "boolean" not in result:
            rows, _ = result["results"]["bindings"], result["head"]["vars"]
            count = len(rows)
            if form == "ASK":  # Virtuoso answers with one row or none
                result = {"head": {}, "boolean": bool(rows)}
    except (ValueError, KeyError, TypeError):
        raise QueryError(f"{address.masked(url)}: the reply is no SPARQL result") from None
    return Answer(json.dumps(result, ensure_ascii=False).encode(errors="replace"), JSON), count


def _declarations(query: str, prologue: str) -> str:
    """Our prefixes, which another endpoint does not know. On one line, to keep its line numbers."""
    return "".join(
        f"PREFIX {prefix}: <{iri}> "
        for prefix, iri in PREDECLARED.items()
        if re.search(rf"\b{prefix}:", query)
        and not re.search(rf"(?i:PREFIX)\s*{prefix}:", prologue)
    )


def _cause(error: Exception, url: str) -> str:
    reply = error if isinstance(error, HTTPError) else error.__context__
    if not isinstance(reply, HTTPError):
        return f"cannot be reached: {getattr(error, 'reason', error)}"
    # SPARQLWrapper has read the body of the commonest errors, and keeps it only in its message.
    kept = re.search(r"Response:\s*b(['\"])(.*)\1", str(error), re.DOTALL)
    body = kept[2].encode().decode("unicode_escape").encode("latin-1") if kept else reply.read(2000)
    said = complaint_in(body, reply.headers.get_content_type(), url)
    return f"answered {reply.code}: {said or reply.reason}"
