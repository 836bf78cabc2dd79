"""Builds the Flask application for a store."""

from pathlib import Path

from flask import Flask
from flask_cors import CORS

from fondsgraph.model import limits
from fondsgraph.server import forms, harvest, portal, sparql, workbench
from fondsgraph.server.context import EXTENSION, ServerOptions, Site
from fondsgraph.server.proxying import behind_proxy
from fondsgraph.server.sparql.parameters import QUERY_REQUEST_BYTES
from fondsgraph.store.repository import Repository

_PUBLIC_DATA = r"/(sparql|search|id|dumps?|oai|ontology|codes|shapes|\.well-known/void)([/.]|$)"


def create_app(folder: Path, options: ServerOptions) -> Flask:
    """The application that serves the store in a folder. Raises FondsgraphError."""
    app = Flask("fondsgraph.server")
    app.wsgi_app = behind_proxy(app.wsgi_app, options)  # type: ignore[assignment]
    app.config["MAX_CONTENT_LENGTH"] = limits.UPLOAD_BYTES
    app.config["MAX_FORM_MEMORY_SIZE"] = QUERY_REQUEST_BYTES
    app.extensions[EXTENSION] = Site(Repository(folder), options)
    CORS(
        app,
        resources=[_PUBLIC_DATA],
        methods=["GET", "HEAD", "POST"],
        expose_headers=["Content-Range", "ETag", "Link", "Repr-Digest", "Retry-After"],
        max_age=86_400,
        send_wildcard=True,
    )
    for part in (sparql, harvest, portal, workbench, forms):
        part.register(app)
    return app
