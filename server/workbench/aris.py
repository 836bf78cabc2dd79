"""The transfer from ARIS to scopeArchiv. Its state travels in the zip that a steward keeps."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from markupsafe import Markup

from fondsgraph.export.aris.folder import DESCRIPTION, PLAN, REGISTER, TransferFolder
from fondsgraph.export.aris.review import Review, review_html
from fondsgraph.model import limits
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.schemas.aris import FORMAT
from fondsgraph.server.context import site
from fondsgraph.server.findings import grouped
from fondsgraph.server.uploads import file_in
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.imports import pending_uploads, to_preview, waiting_upload
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.catalogue.revisions import file_name
from fondsgraph.store.documents.uploads import PendingUpload
from fondsgraph.transfers.aris import Transfer, TransferOptions, run_transfer

blueprint = Blueprint("aris", __name__, url_prefix="/workbench/aris")

_KEPT = (PLAN, REGISTER)


@blueprint.route("/", methods=["GET", "POST"])
def start() -> ResponseReturnValue:
    """Take the table, and the zip of the last transfer."""
    if request.method != "POST":
        return render_template("workbench/aris/start.html")
    table = file_in("table") or abort(400, _("No file came with the request."))
    try:
        kept = _kept_in(earlier) if (earlier := file_in("earlier")) else []
    except InputError as error:
        return render_template("workbench/aris/start.html", problem=str(error)), 400
    encoding = request.form.get("encoding") or None
    pending = PendingUpload(account=actor(), sources=[table, *kept], errors=[], encoding=encoding)
    return _to_review(pending, request.form.get("creator"), request.form.get("papers"))


@blueprint.route("/<key>", methods=["GET", "POST"])
def review(key: str) -> ResponseReturnValue:
    """Each run starts from the signatures of the last transfer, so trying a plan leaves no gaps."""
    pending = waiting_upload(key)
    if "plan" in request.form:
        plan = Source(PLAN, request.form["plan"].replace("\r\n", "\n").encode())
        table, *kept = pending.sources
        sources = [table, plan, *(each for each in kept if each.name != PLAN)]
        address = _to_review(replace(pending, sources=sources), None, request.args.get("papers"))
        pending_uploads().drop(key)
        return address
    try:
        with _run(pending) as (folder, done, found):
            if done.written and request.method == "POST":
                return _handed_on(folder)
            plan_text = (folder / PLAN).read_text("utf-8-sig") if done.written else None
    except FondsgraphError as error:
        problem = error  # its file is in a scratch folder, which is no concern of the user's
        if isinstance(error, InputError):
            problem = InputError(file_name(error.file), error.cause, error.line)
        return _page(pending, problem=str(problem)), 400
    return _page(
        pending,
        plan_text,
        done=done,
        groups=grouped(done.findings, pending.sources[:1], pending.encoding),
        review=found,
        sections=found and Markup("".join(review_html(found, is_page=False))),
    )


def _to_review(
    pending: PendingUpload, creator: str | None, lang: str | None
) -> ResponseReturnValue:
    key = pending_uploads().put(pending)
    return redirect(url_for(".review", key=key, creator=creator or None, papers=lang), 303)


def _page(pending: PendingUpload, plan: str | None = None, **values: object) -> str:
    given = next((each.data for each in pending.sources[1:] if each.name == PLAN), b"")
    text = given.decode(errors="replace") if plan is None else plan
    return render_template(
        "workbench/aris/review.html", file=pending.sources[0].name, plan=text, **values
    )


def _kept_in(earlier: Source) -> list[Source]:
    """The plan and the signatures in the zip of a transfer, or of the folder that it was."""
    try:
        with zipfile.ZipFile(io.BytesIO(earlier.data)) as archive:
            members = [m for m in archive.infolist() if file_name(m.filename) in _KEPT]
            names = [file_name(member.filename) for member in members]
            if names.count(REGISTER) != 1 or names.count(PLAN) > 1:
                raise InputError(earlier.name, _("This is not the zip of one transfer."))
            if sum(member.file_size for member in members) > limits.UPLOAD_BYTES:
                abort(413)
            return [*map(Source, names, map(archive.read, members))]
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(earlier.name, _("This is not the zip of one transfer.")) from error


@contextmanager
def _run(pending: PendingUpload) -> Iterator[tuple[Path, Transfer, Review | None]]:
    with site().repository.catalogue.reading() as db:
        options = TransferOptions(
            creator_genitive=request.args.get("creator", ""),
            encoding=pending.encoding,
            lang="en" if request.args.get("papers") == "en" else FORMAT.language,
            base_iri=base_iri(db),
        )
    table, *kept = pending.sources
    with TemporaryDirectory() as scratch:
        for each in (each for each in kept if each.name in _KEPT):
            Path(scratch, each.name).write_bytes(each.data)
        yield Path(scratch), *run_transfer(table, TransferFolder(Path(scratch)), options)


def _handed_on(folder: Path) -> ResponseReturnValue:
    """The description goes to the preview of an import, or else all of it to the steward."""
    if "import" in request.form:
        description = Source(DESCRIPTION, (folder / DESCRIPTION).read_bytes())
        return to_preview(PendingUpload(account=actor(), sources=[description], errors=[]))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            archive.write(file, file.relative_to(folder))
    packed.seek(0)
    return send_file(packed, as_attachment=True, download_name="transfer.zip")
