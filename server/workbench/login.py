"""Signing in and out."""

import re
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Flask, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_limiter import Limiter
from flask_limiter.util import get_remote_address

from fondsgraph.server.workbench import sessions
from fondsgraph.server.workbench.sessions import hooks_only_for
from fondsgraph.store.accounts.database import digest_of
from fondsgraph.store.accounts.people import folded, has_accounts

_FAILURES_AN_ACCOUNT = "10 per 15 minutes"
_FAILURES_AN_ADDRESS = "30 per 15 minutes"
_PATH_ON_THIS_SITE = re.compile(r"/(?![/\\])[^\\\x00-\x1f\x7f]*")

blueprint = Blueprint("login", __name__)


def throttle(app: Flask, *endpoints: str) -> None:
    """Limit how often wrong passwords may be posted to these routes, which answer them with 403."""
    with hooks_only_for(app, *{endpoint.partition(".")[0] for endpoint in endpoints}):
        limiter = Limiter(get_remote_address, app=app, storage_uri="memory://")
    for endpoint in endpoints:
        view: Callable[..., Any] = app.view_functions[endpoint]
        for rate, key in (
            (_FAILURES_AN_ACCOUNT, _account_tried),
            (_FAILURES_AN_ADDRESS, get_remote_address),
        ):
            view = limiter.shared_limit(
                rate, "password", key_func=key, methods=["POST"], deduct_when=_was_refused
            )(view)
        app.view_functions[endpoint] = view


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    with sessions.accounts_file().reading() as db:
        if not has_accounts(db):
            return render_template("workbench/read_only.html")
    sessions.prepare_session()
    if request.method != "POST":
        if sessions.signed_in_account():
            return redirect(_destination())
        return render_template("workbench/sign_in.html")
    if sessions.sign_in(request.form.get("name", ""), request.form.get("password", "")):
        return redirect(_destination(), 303)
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


def _account_tried() -> str:
    account = sessions.signed_in_account()
    name = account.name if account and request.blueprint != "login" else None
    return digest_of(folded(name or request.form.get("name", "")))


def _was_refused(response: Response) -> bool:
    return response.status_code == 403
