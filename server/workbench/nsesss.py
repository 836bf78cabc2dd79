"""The page that answers a stored list of decisions with its confirmation of transfer."""

import io

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.export.conversion import write
from fondsgraph.export.nsesss.confirmation import Heading
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, StoreError
from fondsgraph.schemas.nsesss import FORMAT
from fondsgraph.server.context import site
from fondsgraph.server.uploads import file_in
from fondsgraph.server.workbench.access import actor, note_opening
from fondsgraph.server.workbench.imports import pending_uploads, to_preview, waiting_upload
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.documents.uploads import PendingUpload
from fondsgraph.transfers.nsesss import confirmation_of, table_to_fill

blueprint = Blueprint("replies", __name__, url_prefix="/workbench/confirm")


@blueprint.app_template_global()
def can_be_confirmed(info: DocumentInfo) -> bool:
    """Whether a document is a list that may hold decisions."""
    return info.format == FORMAT.name and info.state not in ("held", "removed")


@blueprint.route("/<path:name>", methods=["GET", "POST"])
def confirm(name: str) -> ResponseReturnValue:
    """Take the table of identifiers, tell what it confirms, and then hand the list on."""
    with site().repository.catalogue.reading() as db:
        document = revisions.find_document(db, name)
        info = revisions.document_info(db, document)
        if not can_be_confirmed(info):
            abort(404)
        # The reply goes to the originator, who sent this list, whatever the store withholds.
        listed = revisions.load_document(db, revisions.find_revision(db, document), as_read=True)
        data = write([listed], listed.format).data
    note_opening(info, "download")
    decisions = Source(info.name, data)
    if key := request.form.get("key"):
        pending = waiting_upload(key)
        if "store" in request.form:
            return to_preview(pending)
        return _as_file(pending.sources[0].data, "confirmation.xml")
    try:
        if request.method != "POST":
            table = table_to_fill(decisions)
            return _as_file(table, "identifiers.xlsx") if "table" in request.args else _page(info)
        given = file_in("table") or abort(400, _("No file came with the request."))
        list_id, transfer, source = (
            request.form.get(n) or None for n in ("id", "transfer", "source")
        )
        heading, encoding = Heading(list_id, transfer, source, None), request.form.get("encoding")
        reply = confirmation_of(decisions, given, heading, encoding or None)
    except StoreError:
        raise
    except FondsgraphError as error:
        return _page(info, problem=error), 400 if request.method == "POST" else 200
    written = [Source("confirmation.xml", reply.data)]
    key = pending_uploads().put(PendingUpload(account=actor(), sources=written, errors=[]))
    return _page(info, reply=reply, key=key)


def _page(info: DocumentInfo, **values: object) -> str:
    return render_template("workbench/nsesss/confirm.html", info=info, **values)


def _as_file(data: bytes, name: str) -> ResponseReturnValue:
    kind = "application/octet-stream"
    return send_file(io.BytesIO(data), kind, as_attachment=True, download_name=name)
