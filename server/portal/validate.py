"""`/validate` checks an upload and keeps nothing of it. `/template/…` gives an empty workbook."""

import io
from base64 import b64encode
from dataclasses import replace
from functools import cache
from threading import BoundedSemaphore
from zipfile import ZIP_DEFLATED, ZipFile

from flask import Response, abort, make_response, render_template, request
from werkzeug.exceptions import ServiceUnavailable

from fondsgraph.export.workbook import write_template
from fondsgraph.ingest.reader import ReadOptions
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.schemas.columns import LABEL_LANGUAGES
from fondsgraph.schemas.formats import workbook_formats
from fondsgraph.server.error_pages import naming_controls
from fondsgraph.server.findings import grouped
from fondsgraph.server.languages import language
from fondsgraph.server.negotiation import CSV, HTML, JSON, asked_by_name, wants_html
from fondsgraph.server.uploads import uploaded
from fondsgraph.shapes.batch import check_inputs
from fondsgraph.shapes.reports import Report
from fondsgraph.shapes.validator import CheckOptions

# Anyone may upload, and a check takes many times the file's size in memory.
_AT_ONCE = BoundedSemaphore(2)
_WAIT_SECONDS = 20
_CSV_NAME = "findings.csv"
_LARGEST_UNZIPPED = 4 * limits.MEBIBYTE
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_workbook = cache(write_template)


def validate() -> Response:
    """The form, or the report on what was posted: as a page, as JSON or as CSV."""
    most = limits.UPLOAD_BYTES // limits.MEBIBYTE
    if request.method != "POST":
        return make_response(render_template("portal/validate.html", most=most))
    if not _AT_ONCE.acquire(timeout=_WAIT_SECONDS):
        raise ServiceUnavailable(retry_after=_WAIT_SECONDS)
    try:
        sources, unread = uploaded()
        encoding = request.values.get("encoding") or None
        report = check_inputs(sources, ReadOptions(encoding=encoding), CheckOptions(language()))
    finally:
        _AT_ONCE.release()
    report = replace(report, errors=(*unread, *(e.translated(language()) for e in report.errors)))
    if CSV in asked_by_name(request.values.getlist("format"), (JSON, CSV, HTML)):
        response = Response(_csv(report), mimetype="text/csv")
        response.headers["Content-Disposition"] = f"attachment; filename={_CSV_NAME}"
    elif wants_html():
        page = render_template(
            "portal/validate.html",
            most=most,
            report=report,
            names=[source.name for source in sources],
            download=_download(report),
            groups=grouped(report.findings, sources, encoding),
        )
        response = make_response(page)
    else:
        response = Response(report.render("json"), mimetype="application/json")
    response.status_code = 200 if report.files else 422
    response.cache_control.no_store = True
    return response


def _csv(report: Report) -> bytes:
    """Without the byte-order mark, Excel would not read it as UTF-8."""
    return report.render("csv").encode("utf-8-sig")


def _download(report: Report) -> tuple[str, str]:
    """A file name, and an address that holds the whole CSV, since the server keeps nothing."""
    worded = cache(naming_controls)
    findings = tuple(replace(f, mend=f.mend and worded(f.mend)) for f in report.findings)
    errors = tuple(InputError(e.file, worded(e.cause), e.line) for e in report.errors)
    name, media_type, data = _CSV_NAME, "text/csv", _csv(Report(findings, errors))
    if len(data) > _LARGEST_UNZIPPED:
        packed = io.BytesIO()
        with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
            archive.writestr(name, data)
        name, media_type, data = f"{name}.zip", "application/zip", packed.getvalue()
    return name, f"data:{media_type};base64,{b64encode(data).decode()}"


def template(format_name: str) -> Response:
    """The workbook in the visitor's language if the format has labels in it, else in English."""
    if format_name not in workbook_formats():
        abort(404)
    lang = language() if language() in LABEL_LANGUAGES else "en"
    response = Response(_workbook(format_name, lang), mimetype=_XLSX)
    response.headers["Content-Disposition"] = f"attachment; filename={format_name}.xlsx"
    response.vary.update(("Accept-Language", "Cookie"))
    return response
