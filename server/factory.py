"""Builds the Flask application for a store."""

from pathlib import Path

from flask import Flask

from fondsgraph.model import limits
from fondsgraph.server import catalogue, forms, harvest, sparql, steward
from fondsgraph.server.context import EXTENSION, ServerOptions, Site
from fondsgraph.store.repository import Repository


def create_app(folder: Path, options: ServerOptions) -> Flask:
    """The application that serves the store in a folder."""
    app = Flask("fondsgraph.server")
    app.config["MAX_CONTENT_LENGTH"] = limits.UPLOAD_BYTES
    app.extensions[EXTENSION] = Site(Repository(folder), options)
    for part in (sparql, harvest, catalogue, steward, forms):
        part.register(app)
    return app
