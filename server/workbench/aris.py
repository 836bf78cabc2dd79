"""The transfer from ARIS to scopeArchiv.

A review waits in the store while its plan is worked on. Between transfers, the state travels in the
zip that a steward keeps.
"""

import io
import json
import secrets
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, Response, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from markupsafe import Markup

from fondsgraph.export.aris.folder import (
    DESCRIPTION,
    KEPT,
    ORIGINS,
    PLAN,
    REGISTER,
    STRUCTURE,
    TransferFolder,
    read_origins,
)
from fondsgraph.export.aris.plan import with_present_signatures
from fondsgraph.export.aris.review import Review, review_html
from fondsgraph.ingest.aris.plan import plan_text
from fondsgraph.model import limits
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, InputError, StoreError
from fondsgraph.schemas.aris import FORMAT
from fondsgraph.server.context import site
from fondsgraph.server.findings import grouped
from fondsgraph.server.uploads import file_in
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.imports import to_preview
from fondsgraph.server.workbench.refusals import keep_refused
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.catalogue.revisions import file_name
from fondsgraph.store.documents.uploads import PendingUpload, PendingUploads
from fondsgraph.transfers.aris import Transfer, TransferOptions, run_transfer

blueprint = Blueprint("aris", __name__, url_prefix="/workbench/aris")

KEPT_DAYS = 90

_SETTINGS = "settings.json"
_TRIED = "tried.json"


@dataclass(slots=True)
class _Work:
    """A review in progress.

    Its `files` are those of a transfer's folder, and the register of the plans that were tried.
    `page` is the key of the page from which the plan was last changed.
    """

    table: Source
    files: dict[str, bytes]
    encoding: str | None
    lang: str
    creator: str
    structure_name: str = STRUCTURE
    page: str = ""

    @property
    def plan(self) -> str:
        return self.files.get(PLAN, b"").decode()

    def take_plan(self, text: str) -> None:
        """The creator from the first page stands until the plan says anything else about one."""
        before, after = (
            [line for line in plan.splitlines() if line.startswith("creator_genitive")]
            for plan in (self.plan, text)
        )
        if before != after:
            self.creator = ""
        self.files[PLAN] = text.encode()


@blueprint.route("/", methods=["GET", "POST"])
def start() -> ResponseReturnValue:
    """Take the table, a structure table, and the zip of the last transfer."""
    if request.method != "POST":
        return _start_page()
    table = file_in("table") or abort(400, _("No file came with the request."))
    try:
        files = _kept_in(earlier) if (earlier := file_in("earlier")) else {}
    except InputError as error:
        return _start_page(problem=error), 400
    lang = "en" if request.form.get("papers") == "en" else FORMAT.language
    encoding, creator = request.form.get("encoding") or None, request.form.get("creator", "")
    work = _Work(table, files, encoding, lang, creator)
    if structure := file_in("structure"):
        work.files[STRUCTURE], work.structure_name = structure.data, structure.name
    with suppress(FondsgraphError), _run(work):  # the review names what is wrong
        pass
    return redirect(url_for(".review", key=_save(work)), 303)


@blueprint.route("/<key>", methods=["GET", "POST"])
def review(key: str) -> ResponseReturnValue:
    """Show the review. Each of its buttons first applies the plan as it is typed."""
    work, typed = _saved(key), request.form.get("plan")
    typed = typed and typed.replace("\r\n", "\n").lstrip("\n")
    if work is None:
        return _start_page(is_gone=True, typed=typed), 410
    if request.method != "POST":
        return _page(work)
    if "discard" in request.form:
        _reviews().drop(key)
        return redirect(url_for(".start"), 303)
    if typed is not None and typed != work.plan:
        if work.page not in (request.form.get("seen", work.page), request.form.get("page")):
            return _page(work, typed)
        work.page = request.form.get("page", "")
        work.take_plan(typed)
    work.table = file_in("table") or work.table
    return _applied(work, key)


@blueprint.after_request
def _keep_refused_plan(response: Response) -> Response:
    return keep_refused(response, ("plan", "seen", "page")) if "plan" in request.form else response


def _applied(work: _Work, key: str) -> ResponseReturnValue:
    _save(work, key)  # whatever becomes of the run
    afresh = "renumber" in request.form
    try:
        with _run(work, afresh) as (folder, done, _review):
            if afresh and done.written:
                origins = read_origins(Source(ORIGINS, work.files[ORIGINS]))
                work.take_plan(with_present_signatures(work.plan, origins))
                work.page = secrets.token_hex(8)  # the signatures on other pages are void
            _save(work, key)
            if done.written and ("download" in request.form or "import" in request.form):
                return _handed_on(folder)
    except StoreError:
        raise
    except FondsgraphError:
        pass  # the review names it
    return redirect(url_for(".review", key=key), 303)


def _start_page(**values: object) -> str:
    waiting = _reviews().of_account(actor())
    return render_template("workbench/aris/start.html", waiting=waiting, days=KEPT_DAYS, **values)


def _page(work: _Work, overtaken: str | None = None) -> tuple[str, int]:
    """`overtaken` is a plan that was typed while another page changed the saved one."""
    values: dict[str, object]
    try:
        with _run(work) as (_folder, done, found):
            status, values = (
                200,
                {
                    "done": done,
                    "groups": grouped(done.findings),
                    "review": found,
                    "sections": found and Markup("".join(review_html(found, is_page=False))),
                },
            )
    except FondsgraphError as error:
        # Its file is in a scratch folder, which is no concern of the user's.
        if isinstance(error, InputError):
            error.file = file_name(error.file)
        status, values = 400, {"problem": error}
    page = render_template(
        "workbench/aris/review.html",
        work=work,
        overtaken=overtaken,
        page=secrets.token_hex(8),
        **values,
    )
    return page, status if overtaken is None else 409


def _reviews() -> PendingUploads:
    return PendingUploads(site().repository.catalogue, "reviews", KEPT_DAYS * 24 * 60 * 60)


def _save(work: _Work, key: str | None = None) -> str:
    settings = json.dumps([work.lang, work.creator, work.structure_name, work.page]).encode()
    sources = [
        work.table,
        Source(_SETTINGS, settings),
        *map(Source, work.files, work.files.values()),
    ]
    upload = PendingUpload(account=actor(), sources=sources, errors=[], encoding=work.encoding)
    return _reviews().put(upload, key)


def _saved(key: str) -> _Work | None:
    if (upload := _reviews().get(key, actor())) is None:
        return None
    table, settings, *files = upload.sources
    by_name = {each.name: each.data for each in files}
    return _Work(table, by_name, upload.encoding, *json.loads(settings.data))


def _kept_in(earlier: Source) -> dict[str, bytes]:
    """The plan and the signatures in the zip of a transfer, or of the folder that it was."""
    try:
        with zipfile.ZipFile(io.BytesIO(earlier.data)) as archive:
            members = [m for m in archive.infolist() if file_name(m.filename) in KEPT]
            names = [file_name(member.filename) for member in members]
            if REGISTER not in names or len(names) > len({*names}):
                raise InputError(earlier.name, _("This is not the zip of one transfer."))
            if sum(member.file_size for member in members) > limits.UPLOAD_BYTES:
                abort(413)
            files = dict(zip(names, map(archive.read, members), strict=True))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(earlier.name, _("This is not the zip of one transfer.")) from error
    if PLAN in files:
        files[PLAN] = plan_text(Source(PLAN, files[PLAN])).replace("\r\n", "\n").lstrip().encode()
    return files


@contextmanager
def _run(work: _Work, afresh: bool = False) -> Iterator[tuple[Path, Transfer, Review | None]]:
    """All plans that are tried count as one run, and a unit keeps its signature through them."""
    tried = None if afresh else work.files.get(_TRIED)
    structure = work.files.get(STRUCTURE)
    with site().repository.catalogue.reading() as db:
        options = TransferOptions(
            structure=Source(work.structure_name, structure) if structure else None,
            tried=Source(_TRIED, tried) if tried else None,
            creator_genitive=work.creator,
            encoding=work.encoding,
            lang=work.lang,
            base_iri=base_iri(db),
        )
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in (PLAN, REGISTER, ORIGINS):
            if name in work.files and (name != PLAN or work.plan.strip()):
                (folder / name).write_bytes(work.files[name])
        done, found = run_transfer(work.table, TransferFolder(folder), options)
        if done.written:
            work.take_plan((folder / PLAN).read_bytes().decode())
            work.files[_TRIED] = (folder / REGISTER).read_bytes()
            work.files[ORIGINS] = (folder / ORIGINS).read_bytes()
        yield folder, done, found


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
