"""`/template/…`: an empty workbook to describe holdings in."""

from functools import cache

from flask import Response, abort

from fondsgraph.export.workbook import write_template
from fondsgraph.schemas.columns import LABEL_LANGUAGES
from fondsgraph.schemas.formats import workbook_formats
from fondsgraph.server.languages import language

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_workbook = cache(write_template)


def template(format_name: str) -> Response:
    """The workbook in the visitor's language if the format has labels in it, else in English."""
    if format_name not in workbook_formats():
        abort(404)
    lang = language() if language() in LABEL_LANGUAGES else "en"
    response = Response(_workbook(format_name, lang), mimetype=_XLSX)
    response.headers["Content-Disposition"] = f"attachment; filename={format_name}.xlsx"
    response.vary.update(("Accept-Language", "Cookie"))
    return response
