"""Serves the dumps of everything and of each document, and their checksums."""

from base64 import b64encode
from datetime import datetime, timedelta

from flask import Blueprint, Response, abort, request
from werkzeug.exceptions import HTTPException
from werkzeug.wsgi import wrap_file

from fondsgraph.model.terms import ResourcePath
from fondsgraph.server.context import site
from fondsgraph.server.negotiation import MEDIA_TYPES
from fondsgraph.server.portal.links import abort_as_not_public
from fondsgraph.store.discovery.dumps import SUFFIXES, Dump, document_dump, full_dump
from fondsgraph.store.discovery.resources import find_resource

_SUFFIX = f"<any({', '.join(map(repr, SUFFIXES))}):suffix>"
SUFFIX_TYPES = {"ttl": MEDIA_TYPES["turtle"], "nt": MEDIA_TYPES["ntriples"]}
_BLOCK_BYTES = 256 * 1024


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""
    for stem in ("/dump", "/dump/<path:name>"):
        blueprint.get(f"{stem}.{_SUFFIX}")(dump)
        blueprint.get(f"{stem}.{_SUFFIX}.sha256")(checksum)


def dump(suffix: str, name: str | None = None) -> Response:
    """A dump, or the range of it that is asked for."""
    settled = datetime.fromisoformat(site().repository.catalogue.settled_time())
    found = _opened(suffix, name)
    response = Response(
        wrap_file(request.environ, found.file, _BLOCK_BYTES),
        mimetype=SUFFIX_TYPES.get(suffix, "application/gzip"),
        direct_passthrough=True,
    )
    response.content_length = found.size
    response.headers.set("Content-Disposition", "attachment", filename=_file_name(suffix, name))
    response.headers["Repr-Digest"] = f"sha-256=:{b64encode(bytes.fromhex(found.sha256)).decode()}:"
    response.accept_ranges = "bytes"
    response.set_etag(found.sha256)
    response.last_modified = changed = datetime.fromisoformat(found.changed)
    # Several ranges, or another unit, are ignored, as RFC 9110 allows: the whole file goes out.
    wanted = request.range
    ranged = wanted is not None and wanted.units == "bytes" and len(wanted.ranges) == 1
    try:
        # Werkzeug would send a range without a look at these, and two versions would be spliced.
        if _is_stale(found.sha256, changed):
            abort(412)
        response.make_conditional(request, accept_ranges=ranged, complete_length=found.size)
    except HTTPException:
        found.file.close()
        raise
    # Another change may yet come within this second, and must then count as later.
    response.last_modified = min(changed, settled - timedelta(seconds=1))
    return response


def _is_stale(tag: str, changed: datetime) -> bool:
    """RFC 9110, 13.2.2: a date counts only where there is no If-Match."""
    if "If-Match" in request.headers:
        return not request.if_match.contains(tag)
    return bool(request.if_unmodified_since and changed > request.if_unmodified_since)


def checksum(suffix: str, name: str | None = None) -> Response:
    """The SHA-256 of a dump, in the form that `sha256sum --check` reads."""
    found = _opened(suffix, name)
    found.file.close()
    return Response(f"{found.sha256}  {_file_name(suffix, name)}\n", mimetype="text/plain")


def _opened(suffix: str, name: str | None) -> Dump:
    catalogue = site().repository.catalogue
    if name is None:
        return full_dump(catalogue, suffix)
    with catalogue.reading() as db:
        document = find_resource(db, ResourcePath(f"document/{name}"))
        if document is None or document.status != "public" or document.document is None:
            abort_as_not_public(document)
        return document_dump(db, document.document, suffix)


def _file_name(suffix: str, name: str | None) -> str:
    return f"{name.rpartition('/')[2] if name else 'dump'}.{suffix}"
