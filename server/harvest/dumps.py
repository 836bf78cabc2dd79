"""Serves the dumps of everything and of each document, their checksums, and the changes since."""

import re
from base64 import b64encode
from contextlib import ExitStack
from datetime import datetime, timedelta

from flask import Blueprint, Response, abort, request, url_for
from werkzeug.exceptions import HTTPException
from werkzeug.wsgi import wrap_file

from fondsgraph.model.terms import ResourcePath
from fondsgraph.server.context import site
from fondsgraph.server.negotiation import MEDIA_TYPES
from fondsgraph.server.portal.links import abort_as_not_public
from fondsgraph.store.discovery.dump_changes import CHANGE_SUFFIXES, changes_since
from fondsgraph.store.discovery.dumps import SUFFIXES, Dump, document_dump, full_dump
from fondsgraph.store.discovery.resources import find_resource

_SUFFIX = f"<any({', '.join(map(repr, SUFFIXES))}):suffix>"
SUFFIX_TYPES = {"ttl": MEDIA_TYPES["turtle"], "nt": MEDIA_TYPES["ntriples"]}
_CHANGE_TYPES = SUFFIX_TYPES | {"ru": "application/sparql-update"}
_MARK = re.compile(r"\s*(?:# mark )?([0-9a-f]{32})\s*")
_BLOCK_BYTES = 256 * 1024


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""
    for stem in ("/dump", "/dump/<path:name>"):
        blueprint.get(f"{stem}.{_SUFFIX}")(dump)
        blueprint.get(f"{stem}.{_SUFFIX}.sha256")(checksum)
    blueprint.get(f"/changes.<any({', '.join(map(repr, CHANGE_SUFFIXES))}):suffix>")(dump_changes)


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


def dump_changes(suffix: str) -> Response:
    """What has changed since the dump whose mark is `since`, streamed from one state."""
    if not (mark := _MARK.fullmatch(request.args.get("since", ""))):
        return _refusal(400, "Give since=MARK, with the mark in the last line of your dump.")
    with ExitStack() as reading:
        changes = changes_since(
            reading.enter_context(site().repository.catalogue.reading()), mark[1]
        )
        if changes is None:
            whole = url_for(".dump", suffix=suffix.replace("ru", "ttl"), _external=True)
            return _refusal(410, f"The changes since that dump are not known. Fetch {whole}")
        media_type = _CHANGE_TYPES.get(suffix, "application/gzip")
        response = Response(changes.written_as(suffix), mimetype=media_type)
        response.call_on_close(reading.pop_all().close)
    return response


def _refusal(status: int, text: str) -> Response:
    return Response(f"{text}\n", status, mimetype="text/plain")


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
