"""Keeps the input of a form whose session or CSRF token has run out."""

from flask import Response, render_template, request

from fondsgraph.server.forms.parts import TOP_KEY
from fondsgraph.server.workbench.sessions import signed_in_account


def keep_refused_input(response: Response) -> Response:
    """Put the input into the page that refuses it, to be sent again.

    The button that was pressed is left out, so sending it again only shows the form. Input from
    another site is not kept.
    """
    if (
        response.status_code in (400, 401)
        and response.mimetype == "text/html"
        and request.origin in (None, request.host_url.rstrip("/"))
        and TOP_KEY in request.form
    ):
        kept = [
            (name, value)
            for name, value in request.form.items()
            if name.startswith(TOP_KEY) or name == "revision"
        ]
        signed_in = signed_in_account() is not None
        response.set_data(render_template("forms/rescue.html", kept=kept, signed_in=signed_in))
    return response
