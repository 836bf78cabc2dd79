"""Keeps what was typed into a form whose session has ended."""

from collections.abc import Iterable

from flask import Response, render_template, request

from fondsgraph.server.workbench.sessions import signed_in_account


def keep_refused(response: Response, names: Iterable[str]) -> Response:
    """Put these fields into the page that refuses them, to be sent again.

    Input from another site is not kept.
    """
    if (
        response.status_code in (400, 401)
        and response.mimetype == "text/html"
        and request.origin in (None, request.host_url.rstrip("/"))
    ):
        kept = [(name, request.form[name]) for name in names if name in request.form]
        signed_in = signed_in_account() is not None
        response.set_data(render_template("forms/expired.html", kept=kept, signed_in=signed_in))
    return response
