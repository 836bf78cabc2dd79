"""An upload, an old revision or a held document waits until the steward has seen what it does."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from werkzeug.exceptions import BadRequest

from fondsgraph.model import limits
from fondsgraph.model.errors import ConflictError, FondsgraphError, ForbiddenError, StoreError
from fondsgraph.model.terms import ResourcePath
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.findings import FindingGroup, grouped
from fondsgraph.server.languages import language
from fondsgraph.server.portal.links import Paging, whole_number
from fondsgraph.server.uploads import uploaded
from fondsgraph.server.workbench import differences
from fondsgraph.server.workbench.access import actor, note_opening
from fondsgraph.server.workbench.confirmation import note_named
from fondsgraph.server.workbench.documents import warn_if_behind
from fondsgraph.server.workbench.selections import is_selected, selections_of, totals_of
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import info_if_stored
from fondsgraph.store.documents.intake.results import Imported, ImportOptions, Publishing
from fondsgraph.store.documents.uploads import PendingUpload, PendingUploads
from fondsgraph.store.preview import (
    Foreseen,
    import_as_previewed,
    original_as_upload,
    preview_import,
)

_DOCUMENTS_A_PAGE = 10
_RECORDS_OF_EACH = 5
_RECORDS_A_PAGE = 50
_WAYS = ("replaces", "new")


@dataclass(frozen=True, slots=True)
class _Card:
    """All that a preview shows of one document. `number` counts within the upload, from 1.

    `rival` names a stored document that a new one could be meant to correct.
    """

    number: int
    foreseen: Foreseen
    groups: list[FindingGroup]
    difference: differences.Difference
    rival: str | None


def upload() -> ResponseReturnValue:
    """Take files, and lead on to their preview."""
    replaces = request.args.get("replaces") or None
    if request.method != "POST":
        return _upload_form(replaces)
    try:
        sources, errors = uploaded()
    except BadRequest as error:
        return _upload_form(replaces, [str(error.description)]), 400
    if replaces and len(sources) > 1:
        return _upload_form(replaces, [_("Only one file can take the place of a document.")]), 400
    encoding = request.form.get("encoding") or None
    pending = PendingUpload(account=actor(), sources=sources, errors=errors, encoding=encoding)
    return to_preview(pending, replaces)


def _upload_form(
    replaces: str | None, problems: Sequence[str] = (), encoding: str | None = None
) -> str:
    return render_template(
        "workbench/upload.html",
        most=limits.UPLOAD_BYTES // limits.MEBIBYTE,
        replaces=replaces,
        problems=problems,
        encoding=encoding,
        ways=_ways_to_publish(),
    )


def _ways_to_publish() -> dict[Publishing, str]:
    return {
        "if-valid": _("Publish what has no violations"),
        "draft": _("Keep as a draft"),
        "private": _("Keep private"),
    }


def _publishing() -> Publishing:
    """A misspelt choice is refused, as ignoring it would publish what was not meant."""
    given = request.values.get("publishing") or "if-valid"
    return next((way for way in _ways_to_publish() if way == given), None) or abort(400)


def restore(name: str) -> ResponseReturnValue:
    """Treat an old revision's original as an upload that corrects its document."""
    number = request.form.get("revision", type=int) or abort(400)
    with site().repository.catalogue.reading() as db:
        document = revisions.find_document(db, name)
        revision = revisions.find_revision(db, document, number)
        note_opening(revisions.document_info(db, document), "preview", number)
        pending = original_as_upload(db, revision, actor())
    return to_preview(replace(pending, restores=number), name)


def settle(name: str) -> ResponseReturnValue:
    """Treat a held document as an upload that `replaces` the other one, or that is `new`."""
    way = request.form.get("way")
    return _settling(name, way) if way in _WAYS else abort(400)


def preview(key: str) -> ResponseReturnValue:
    """Show what the upload would change. A POST stores it, or discards it."""
    pending = waiting_upload(key)
    options = options_for(pending)
    if request.method != "POST":
        try:
            return _page(pending, options, overtaken=False)
        except ForbiddenError as error:
            values = {"problem": words_of(error), "options": options}
            return render_template("workbench/refused.html", **values), 403
        except FondsgraphError as error:
            if isinstance(error, StoreError) or not _is_correction(pending, options):
                raise
            return _upload_form(options.replaces, [words_of(error)], pending.encoding), 400
    if "discard" in request.form:
        pending_uploads().drop(key)
        flash(_("Nothing was changed."), "info")
        return redirect(url_for("workbench.workbench"), 303)
    seen = request.form.get("fingerprint", "")
    try:
        imported = import_as_previewed(site().repository, pending.sources, options, seen).imported
    except ConflictError:
        return _page(pending, options, overtaken=True), 409
    pending_uploads().drop(key)
    return _after_storing(imported)


def _is_correction(pending: PendingUpload, options: ImportOptions) -> bool:
    """Whether the steward has uploaded a file for a document of their choice."""
    return bool(options.replaces) and not pending.restores and not pending.settles


def options_for(pending: PendingUpload) -> ImportOptions:
    """How an upload is to be imported, by the steward's choices so far."""
    same: dict[int, dict[ResourcePath, ResourcePath]] = {}
    for pair in pending.pairs:
        same.setdefault(pair.part, {})[pair.read] = pair.was
    return ImportOptions(
        publishing=_publishing(),
        encoding=pending.encoding,
        lang=language(),
        replaces=request.args.get("replaces") or None,
        new=request.args.get("new") == "true",
        restores=pending.restores,
        same=same,
        actor=actor(),
    )


def _after_storing(imported: Sequence[Imported]) -> ResponseReturnValue:
    outcomes = Counter(each.outcome for each in imported)
    changed = outcomes["added"] + outcomes["replaced"]
    if changed or not outcomes["held"]:
        flash(_("Documents stored: %(count)s.", count=changed), "success")
    if outcomes["held"]:
        flash(_("Documents held until you decide: %(count)s.", count=outcomes["held"]), "warning")
    warn_if_behind()
    for way in _WAYS:
        if name := request.form.get(way):
            return _settling(name, way)
    if len(imported) == 1:
        return redirect(url_for("workbench.document", name=imported[0].document.name), 303)
    return redirect(url_for("workbench.workbench", state="held" if outcomes["held"] else None), 303)


def _settling(name: str, way: str) -> ResponseReturnValue:
    with site().repository.catalogue.reading() as db:
        document = site().repository.rights(db).find_document(name)
        info, hold = revisions.document_info(db, document), revisions.hold_of(db, document)
        if hold is None:
            flash(_("This document is no longer held."), "info")
            return redirect(url_for("workbench.document", name=info.name), 303)
        note_opening(info, "preview")
        pending = original_as_upload(db, revisions.find_revision(db, document), actor())
    # A file that replaces its own held document is a new one.
    return to_preview(
        replace(pending, settles=info.name), info.name if way == "new" else hold.other
    )


def waiting_upload(key: str) -> PendingUpload:
    """An upload of the account at hand. Ends with 410 if it is gone."""
    gone = _("This upload no longer waits: it was stored or discarded, or lay too long.")
    return pending_uploads().get(key, actor()) or abort(410, gone)


def pending_uploads() -> PendingUploads:
    """The uploads that wait in the store."""
    return PendingUploads(site().repository.catalogue)


def to_preview(pending: PendingUpload, replaces: str | None = None) -> ResponseReturnValue:
    """Keep an upload, and lead on to its preview."""
    publishing = None if _publishing() == "if-valid" else _publishing()
    key = pending_uploads().put(pending)
    address = url_for("workbench.preview", key=key, replaces=replaces, publishing=publishing)
    return redirect(address, 303)


def _page(pending: PendingUpload, options: ImportOptions, overtaken: bool) -> str:
    """Pages through the documents or, where there is one or one is picked, through its records."""
    picked = whole_number("document", 1, 10**9)
    paging = Paging.asked(_DOCUMENTS_A_PAGE)
    span = slice(picked - 1, picked) if picked else paging.rows
    wanted = (lambda _stored, _info: True) if picked else is_selected
    found = preview_import(site().repository, pending.sources, options, span, wanted)
    errors = [*pending.errors, *found.errors]
    if errors and not found.stored and _is_correction(pending, options):
        raise errors[0]
    note_named(found.effects)
    alone = bool(picked) or len(found.stored) == 1
    changes = Paging.asked(_RECORDS_A_PAGE, "changes")
    records = changes.rows if alone else slice(_RECORDS_OF_EACH)
    with site().repository.catalogue.reading() as db:
        cards = [
            _card(db, at + 1, foreseen, pending, records)
            for at, foreseen in zip(found.listed[span], found.shown, strict=True)
        ]
    return render_template(
        "workbench/preview.html",
        preview=found,
        outcomes=Counter(each.outcome for each in found.stored),
        errors=errors,
        totals=totals_of(found),
        selections=selections_of(found),
        ways=_ways_to_publish(),
        is_correction=_is_correction(pending, options),
        cards=cards,
        options=options,
        settles=pending.settles,
        is_single=len(pending.sources) == 1 == len(found.stored),
        overtaken=overtaken,
        picked=picked,
        paging=paging,
        changes=changes if alone else None,
    )


def _card(
    db: Database, number: int, foreseen: Foreseen, pending: PendingUpload, records: slice
) -> _Card:
    stored, info = foreseen.stored, foreseen.info
    others = (info_if_stored(db, str(note.values.get("other"))) for note in stored.notes)
    rivals = (other.name for other in others if other and other.format == info.format)
    return _Card(
        number,
        foreseen,
        grouped(stored.findings, pending.sources, pending.encoding),
        differences.difference(db, info.name, foreseen.comparison, records, "preview"),
        next(rivals, None),
    )
