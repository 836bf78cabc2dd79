"""The SPARQL endpoint."""

from flask import Flask

from fondsgraph.model.errors import StoreError
from fondsgraph.server import context
from fondsgraph.server.sparql.protocol import blueprint
from fondsgraph.server.sparql.service import (
    EXTENSION,
    QueryService,
    Question,
    fit_to_show,
    service,
)
from fondsgraph.sparql.jobs import JSON, TURTLE, Answer


def register(app: Flask) -> None:
    """Add these routes to an application."""
    app.extensions[EXTENSION] = QueryService(app.extensions[context.EXTENSION])
    app.register_blueprint(blueprint)


def run_for_request(query: str, media_type: str) -> Answer:
    """Answer a query as /sparql would. Raises QueryError or StoreError, both fit to show.

    A result that cannot be written in the media type comes as SPARQL JSON or as Turtle.
    """
    try:
        result = service().result(Question(query, (media_type, JSON, TURTLE)), service().state())
    except StoreError as error:
        raise fit_to_show(error) from None
    return Answer(result.body, result.media_type)
