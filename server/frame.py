"""What every page shares: the layout's values, security headers, languages and error pages."""

import mimetypes

from flask import Flask, Response

from fondsgraph.model.errors import StoreError
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import set_up_error_pages
from fondsgraph.server.languages import set_up_languages
from fondsgraph.store.catalogue import setting

_SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_SHOWN_SETTINGS = ("title", "publisher", "licence")


def set_up_frame(app: Flask) -> None:
    """Give an application all that base.html relies on."""
    # Windows takes these from its registry, and with nosniff a wrong one blocks the file.
    mimetypes.add_type("text/css", ".css")
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("image/svg+xml", ".svg")
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(site_settings=_site_settings)
    app.jinja_env.tests["web_address"] = is_web_address
    set_up_languages(app)
    set_up_error_pages(app)
    app.after_request(_add_security_headers)


def is_web_address(text: str) -> bool:
    """Whether a user's text may be the target of a link. A `javascript:` address may not."""
    return text.lower().startswith(("http://", "https://")) and len(text.split()) == 1


def _site_settings() -> dict[str, str | None]:
    try:
        with site().repository.catalogue.reading() as db:
            return {name: setting(db, name) for name in _SHOWN_SETTINGS}
    except StoreError:
        # The page that reports a failing store needs a frame too.
        return dict.fromkeys(_SHOWN_SETTINGS)


def _add_security_headers(response: Response) -> Response:
    for name, value in _SECURITY_HEADERS.items():
        response.headers.setdefault(name, value)
    return response
