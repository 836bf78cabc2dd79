"""Shows search engines the way: /robots.txt, and a sitemap of every public record."""

from html import escape

import numpy as np
from flask import Blueprint, Response, abort, request, url_for

from fondsgraph.server.context import site
from fondsgraph.server.harvest.linked_data import data_response
from fondsgraph.server.negotiation import OWN_XML
from fondsgraph.server.portal.links import public_address
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.lookups import pages_with_ids

# The protocol allows 50,000. A resource stays in its part, so that most parts seldom change.
_IDS_A_PART = 10_000
_NAMESPACE = "http://www.sitemaps.org/schemas/sitemap/0.9"
# These have no end, cost much, or only repeat the pages of records.
_NOT_FOR_ROBOTS = (
    *("/search?", "/query?", "/sparql", "/oai?", "/finding-aid/", "/workbench", "/api/"),
    *("/*?format=", "/*?lang=", "/*?since="),
)


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""
    blueprint.get("/robots.txt")(robots)
    blueprint.get("/sitemap.xml")(sitemap)
    blueprint.get("/sitemap-<int:part>.xml")(sitemap)


def robots() -> Response:
    """Robots ask for it at the root of a host, so a proxy that adds a prefix must pass it on."""
    lines = [
        "User-agent: *",
        *(f"Disallow: {request.script_root}{path}" for path in _NOT_FOR_ROBOTS),
        f"Sitemap: {url_for('.sitemap', _external=True)}",
    ]
    return Response("\n".join(lines) + "\n", mimetype="text/plain")


def sitemap(part: int | None = None) -> Response:
    """One part, or the whole: that is an index of the parts if there are several."""
    with site().repository.catalogue.reading() as db:
        ids = np.flatnonzero(columns(db)["public"])
        parts = (np.flatnonzero(np.bincount(ids // _IDS_A_PART)) + 1).tolist() or [1]
        if part is not None and part not in parts:
            abort(404)
        if part is None and len(parts) > 1:
            addresses = (url_for(".sitemap", part=each, _external=True) for each in parts)
            body = "".join(f"<sitemap><loc>{escape(each)}</loc></sitemap>\n" for each in addresses)
            return _response("sitemapindex", body)
        number = part or parts[0]
        home = url_for("portal.home", _external=True)
        first = f"<url><loc>{escape(home)}</loc></url>\n" if number == parts[0] else ""
        return _response("urlset", first + _records(db, number))


def _records(db: Database, part: int) -> str:
    address = public_address(db)
    return "".join(
        f"<url><loc>{escape(address(path))}</loc><lastmod>{changed}</lastmod></url>\n"
        for path, changed in pages_with_ids(db, range((part - 1) * _IDS_A_PART, part * _IDS_A_PART))
    )


def _response(root: str, body: str) -> Response:
    xml = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="{_NAMESPACE}">\n{body}</{root}>\n'
    )
    return data_response(xml.encode(), OWN_XML)
