"""Builds the Flask application for a store, with what all of its pages share."""

import mimetypes
from pathlib import Path

from flask import Flask, Response, g
from flask_cors import CORS

from fondsgraph.model import limits
from fondsgraph.model.errors import StoreError
from fondsgraph.model.text import is_web_address
from fondsgraph.schemas.formats import all_formats, finding_aid_formats, workbook_formats
from fondsgraph.server import forms, harvest, portal, sparql, workbench
from fondsgraph.server.context import EXTENSION, ServerOptions, Site, site
from fondsgraph.server.error_pages import set_up_error_pages
from fondsgraph.server.languages import set_up_languages
from fondsgraph.server.proxy import behind_proxy
from fondsgraph.server.sparql.protocol import QUERY_REQUEST_BYTES
from fondsgraph.store.catalogue.database import setting
from fondsgraph.store.catalogue.revisions import without_folder
from fondsgraph.store.repository import Repository

_PUBLIC_DATA = (
    r"/(sparql|search|id|dumps?|oai|ontology|codes|shapes|\.well-known/void"
    r"|changes|context|dataset|openapi|schemas)([/.]|$)"
)
_SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_SHOWN_SETTINGS = ("title", "description", "publisher", "licence")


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
        expose_headers=[
            "Content-Range",
            "ETag",
            "Link",
            "Repr-Digest",
            "Retry-After",
            "SPARQL-Engine",
        ],
        max_age=86_400,
        send_wildcard=True,
    )
    _set_up_pages(app)
    for part in (sparql, harvest, portal, workbench, forms):
        part.register(app)
    return app


def _set_up_pages(app: Flask) -> None:
    """Give an application all that base.html relies on."""
    # Windows takes these from its registry, and with nosniff a wrong one blocks the file.
    mimetypes.add_type("text/css", ".css")
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("image/svg+xml", ".svg")
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(
        site_settings=_site_settings,
        all_formats=all_formats,
        finding_aid_formats=finding_aid_formats,
        workbook_formats=workbook_formats,
    )
    app.jinja_env.filters["without_folder"] = without_folder
    app.jinja_env.tests["web_address"] = is_web_address
    set_up_languages(app)
    set_up_error_pages(app)
    app.after_request(_add_security_headers)
    app.after_request(_require_revalidation)


def _require_revalidation(response: Response) -> Response:
    """Otherwise a browser keeps a 410 or a 301 for ever, and a proxy may keep a closed record."""
    response.headers.setdefault("Cache-Control", "no-cache")
    return response


def _site_settings() -> dict[str, str | None]:
    try:
        with site().repository.catalogue.reading() as db:
            return {name: setting(db, name) for name in _SHOWN_SETTINGS}
    except StoreError:
        # The page that reports a failing store needs its layout too.
        return dict.fromkeys(_SHOWN_SETTINGS)


def _add_security_headers(response: Response) -> Response:
    for name, value in _SECURITY_HEADERS.items():
        # Only the page of a record names any, and `configure` has checked their form.
        images = "".join(f" https://{host} http://{host}" for host in g.get("image_hosts", ()))
        response.headers.setdefault(
            name, value.replace("img-src 'self'", f"img-src 'self'{images}")
        )
    return response
