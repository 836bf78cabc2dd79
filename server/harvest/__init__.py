"""Dumps, their description, OAI-PMH, and the data behind each IRI."""

from flask import Blueprint, Flask

from fondsgraph.server.harvest import dumps, linked_data, oai, sitemap, void


def register(app: Flask) -> None:
    """Add these routes to an application."""
    blueprint = Blueprint("harvest", __name__)
    for part in (linked_data, dumps, void, oai, sitemap):
        part.add_routes(blueprint)
    app.register_blueprint(blueprint)
