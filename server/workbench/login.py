"""Signing in and out, and the one-time link that makes a store's first administrator."""

import re
import secrets
import time
from dataclasses import dataclass

from flask import (
    Blueprint,
    Flask,
    abort,
    current_app,
    flash,
    g,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.server.error_pages import words_of
from fondsgraph.server.workbench import sessions
from fondsgraph.server.workbench.throttle import remember_browser
from fondsgraph.store.accounts.database import digest_of
from fondsgraph.store.accounts.people import AccountError, add_account, has_accounts

_PATH_ON_THIS_SITE = re.compile(r"/(?![/\\])[^\\\x00-\x1f\x7f]*")
_INVITATION = "fondsgraph.invitation"
_INVITATION_SECONDS = 24 * 60 * 60

blueprint = Blueprint("login", __name__)


@dataclass(frozen=True, slots=True)
class _Invitation:
    digest: str
    ends: float


def invite_administrator(app: Flask) -> str | None:
    """The path of the one-time link, if the store has no account. Only this process knows it."""
    with app.app_context(), sessions.accounts_file().reading() as db:
        if has_accounts(db):
            return None
    key = secrets.token_urlsafe(24)
    app.extensions[_INVITATION] = _Invitation(digest_of(key), time.time() + _INVITATION_SECONDS)
    return f"setup?key={key}"


@blueprint.route("/setup", methods=["GET", "POST"])
def setup() -> ResponseReturnValue:
    invitation = _invitation()
    if not invitation or invitation.digest != digest_of(request.args.get("key", "")):
        return redirect(url_for(".sign_in"), 303)
    sessions.prepare_session()
    if request.method != "POST":
        return render_template("workbench/setup.html", errors={})
    name, password = request.form.get("name", ""), request.form.get("password", "")
    if password != request.form.get("again"):
        errors = {"again": _("The two passwords differ.")}
        return render_template("workbench/setup.html", errors=errors), 400
    try:
        with sessions.accounts_file().writing() as db:
            if has_accounts(db):
                abort(409)
            add_account(db, name, "administrator", password, name.strip())
    except AccountError as error:
        # The first write has made the store's own secret, which must sign the form from now on.
        sessions.prepare_session()
        session.modified = True
        g.pop("csrf_token", None)
        errors = {error.field: words_of(error)}
        return render_template("workbench/setup.html", errors=errors), 400
    current_app.extensions.pop(_INVITATION, None)
    sessions.prepare_session()
    sessions.sign_in(name, password)
    return remember_browser(redirect(url_for("admin.settings", first=1), 303))


def _invitation() -> _Invitation | None:
    invitation: _Invitation | None = current_app.extensions.get(_INVITATION)
    with sessions.accounts_file().reading() as db:
        if has_accounts(db):  # it must not come back if they are all removed
            current_app.extensions.pop(_INVITATION, None)
            return None
    return invitation if invitation and time.time() < invitation.ends else None


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    is_invited = _invitation() is not None
    with sessions.accounts_file().reading() as db:
        if not has_accounts(db):
            return render_template("workbench/read_only.html", is_invited=is_invited)
    sessions.prepare_session()
    if request.method != "POST":
        if sessions.signed_in_account():
            return redirect(_destination())
        return render_template("workbench/sign_in.html")
    if sessions.sign_in(request.form.get("name", ""), request.form.get("password", "")):
        return remember_browser(redirect(_destination(), 303))
    return render_template("workbench/sign_in.html", refused=True), 403


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    sessions.sign_out()
    flash(_("You are signed out."), "success")
    return redirect(url_for(".sign_in"), 303)


def _destination() -> str:
    path = request.args.get("next", "")
    if _PATH_ON_THIS_SITE.fullmatch(path):
        return request.script_root + path
    return url_for("workbench.workbench")
