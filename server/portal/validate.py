"""`/validate`: checks an upload against the rules, and keeps nothing of it."""

from dataclasses import replace
from threading import BoundedSemaphore

from flask import Response, make_response, render_template, request
from werkzeug.exceptions import ServiceUnavailable

from fondsgraph.ingest.reader import ReadOptions
from fondsgraph.model import limits
from fondsgraph.server.error_pages import wants_html
from fondsgraph.server.findings import grouped
from fondsgraph.server.languages import language
from fondsgraph.server.uploads import uploaded
from fondsgraph.shapes.batch import check_inputs
from fondsgraph.shapes.validator import CheckOptions

# Anyone may upload, and a check takes many times the file's size in memory.
_AT_ONCE = BoundedSemaphore(2)
_WAIT_SECONDS = 20


def validate() -> Response:
    """The form, or the report on what was posted: as a page, as JSON or as CSV."""
    most = limits.UPLOAD_BYTES // limits.MEBIBYTE
    if request.method != "POST":
        return make_response(render_template("catalogue/validate.html", most=most))
    if not _AT_ONCE.acquire(timeout=_WAIT_SECONDS):
        raise ServiceUnavailable(retry_after=_WAIT_SECONDS)
    try:
        sources, unread = uploaded()
        encoding = request.values.get("encoding") or None
        report = check_inputs(sources, ReadOptions(encoding=encoding), CheckOptions(language()))
    finally:
        _AT_ONCE.release()
    report = replace(report, errors=(*unread, *report.errors))
    if request.values.get("format") == "csv":
        # Without the byte-order mark, Excel would not read it as UTF-8.
        response = Response(f"\ufeff{report.render('csv')}", mimetype="text/csv")
        response.headers["Content-Disposition"] = "attachment; filename=findings.csv"
    elif wants_html():
        page = render_template(
            "catalogue/validate.html",
            most=most,
            report=report,
            names=[source.name for source in sources],
            groups=grouped(report.findings, sources, encoding),
        )
        response = make_response(page)
    else:
        response = Response(report.render("json"), mimetype="application/json")
    response.status_code = 200 if report.files else 422
    response.cache_control.no_store = True
    return response
