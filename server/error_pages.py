"""Answers every failure: a page for a browser, JSON or text for a program, never a traceback."""

import re

from flask import Flask, current_app, jsonify, make_response, render_template
from flask_babel import gettext as _
from werkzeug.exceptions import HTTPException, InternalServerError, default_exceptions
from werkzeug.wrappers import Response

from fondsgraph.model import limits
from fondsgraph.model.errors import (
    ConflictError,
    FondsgraphError,
    ForbiddenError,
    InputError,
    NotFoundError,
    StoreError,
)
from fondsgraph.model.notes import Note
from fondsgraph.server import negotiation
from fondsgraph.server.languages import language

_ENCODING_OPTION = re.compile(r"--encoding(?: ([a-z]+-?[0-9][\w-]*))?")


def set_up_error_pages(app: Flask) -> None:
    """Have an application answer its failures. A blueprint's own handlers come first."""
    app.register_error_handler(HTTPException, _answer)
    app.register_error_handler(FondsgraphError, _answer_our_error)
    app.jinja_env.filters.update(words_of=words_of, naming_controls=naming_controls)


def _answer_our_error(error: FondsgraphError) -> Response:
    if isinstance(error, StoreError):
        # Its message names paths on the server.
        current_app.logger.error("%s", error)
        return _answer(InternalServerError())
    status = {ForbiddenError: 403, NotFoundError: 404, ConflictError: 409}.get(type(error), 400)
    return _answer(default_exceptions[status](words_of(error)))


def words_of(error: FondsgraphError) -> str:
    """An error's message, in the reader's language if it is translated."""
    if isinstance(error, InputError):
        return naming_controls(str(error.translated(language())))
    note = error.args[0]
    return note.text(language()) if isinstance(note, Note) else str(error)


def naming_controls(text: str) -> str:
    """A message with the page's own control in place of the command line's option."""
    label = _("Encoding")
    return _ENCODING_OPTION.sub(lambda m: f"“{label}: {m[1]}”" if m[1] else f"“{label}”", text)


def _answer(error: HTTPException) -> Response:
    status = error.code or 500
    title, message = _title_and_message(status)
    # Whatever led to a 404, it reads the same, so that it cannot tell withheld from unknown.
    if status != 404 and error.description and error.description != type(error).description:
        message = str(error.description)
    response: Response
    match negotiation.page_syntax():
        case negotiation.HTML:
            page = render_template("error.html", status=status, title=title, message=message)
            response = make_response(page)
        case negotiation.JSON:
            response = jsonify(status=status, error=message)
        case _:
            response = Response(f"{message}\n", mimetype="text/plain")
    response.status_code = status
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    response.vary.add("Accept")
    return response


def _title_and_message(status: int) -> tuple[str, str]:
    most = limits.UPLOAD_BYTES // limits.MEBIBYTE
    texts = {
        400: (_("That did not work"), _("The request could not be understood.")),
        401: (_("Sign in first"), _("This is only for those who are signed in.")),
        403: (_("Not allowed"), _("You do not have the right to do this.")),
        404: (_("Not found"), _("There is nothing at this address.")),
        405: (_("That did not work"), _("This address does not take that kind of request.")),
        406: (_("That did not work"), _("This is not offered in the form that was asked for.")),
        410: (_("Removed"), _("What was at this address has been removed.")),
        412: (_("That did not work"), _("This has changed since then. Fetch all of it again.")),
        413: (
            _("Too large"),
            _("The upload is larger than the limit of %(size)s MiB. Split it.", size=most),
        ),
        429: (_("Too many requests"), _("Wait a little, then try again.")),
        500: (_("Something went wrong"), _("The server failed. Its log has the cause.")),
        503: (_("The server is busy"), _("Wait a little, then try again.")),
    }
    return texts.get(status) or texts[400 if status < 500 else 500]
