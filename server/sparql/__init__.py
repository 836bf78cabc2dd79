"""The SPARQL endpoint."""

from flask import Flask, Response, request

from fondsgraph.model.errors import QueryError
from fondsgraph.server.context import site
from fondsgraph.store.querying import Answer, answer


def run_for_request(query: str, media_type: str) -> Answer:
    """Answer a query within the site's guards and limits. Raises QueryError."""
    return Answer(*answer(site().repository, query))


def _endpoint() -> Response:
    query = request.values.get("query") or request.get_data(as_text=True)
    try:
        body, media_type = run_for_request(query, "application/sparql-results+json")
    except QueryError as error:
        return Response(f"{error}\n", 400, mimetype="text/plain")
    return Response(body, mimetype=media_type)


def register(app: Flask) -> None:
    """Add these routes to an application."""
    app.add_url_rule("/sparql", "sparql.endpoint", _endpoint, methods=["GET", "POST"])
