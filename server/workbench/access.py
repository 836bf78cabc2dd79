"""Who may reach which route. A blueprint that is not named here is for stewards only."""

from dataclasses import replace

from flask import Flask, Response, abort, current_app, g, redirect, request, url_for
from flask_babel import gettext as _
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized
from werkzeug.wrappers import Response as AnyResponse

from fondsgraph.server.context import site
from fondsgraph.server.negotiation import wants_html
from fondsgraph.server.workbench.repeats import earlier_answer
from fondsgraph.server.workbench.sessions import accounts_file, signed_in_account, without_hooks
from fondsgraph.store.accounts.log import Opening, record_opening
from fondsgraph.store.accounts.people import Account
from fondsgraph.store.accounts.tokens import account_with_token
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.findings.quality import is_all_public
from fondsgraph.store.repository import Repository

_PUBLIC = frozenset(("sparql", "harvest", "portal"))
"""These change nothing and know of no account, so they need no CSRF token either."""
_FOR_ADMINISTRATORS = frozenset(("admin", "providers", "syncs"))


def set_up_access(app: Flask) -> None:
    """Guard every route of an application."""
    # A form may lie open for as long as its session lasts.
    app.config["WTF_CSRF_TIME_LIMIT"] = None
    with without_hooks(app):  # the guard calls it, once it knows who is asking
        CSRFProtect(app)  # type: ignore[no-untyped-call]
    app.before_request(_guard)
    app.after_request(_forbid_caching)


def current_account() -> Account:
    """The account that a guarded route is acting for."""
    account: Account = g.account
    return account


def actor() -> str:
    """The name under which the current request's changes are recorded."""
    return current_account().name


def note_opening(info: DocumentInfo, how: Opening, revision: int | None = None) -> None:
    """Log the opening of a revision, by default the latest, unless all of it is public."""
    if not is_all_public(info, revision):
        with accounts_file().writing() as db:
            record_opening(db, how, actor(), info.name, revision or info.revision)


def _guard() -> AnyResponse | None:
    blueprint = request.blueprint
    if blueprint in _PUBLIC or (request.endpoint or "static").rpartition(".")[2] == "static":
        return None
    g.private = True
    if blueprint == "api":
        g.account = _bearer()
        _limit_to_holders()
        return None
    if answer := earlier_answer():  # first, because a new password has ended the session
        return answer
    if blueprint != "login":
        g.account = signed_in_account()
        if g.account is None:
            return _to_sign_in()
        if blueprint in _FOR_ADMINISTRATORS and g.account.role != "administrator":
            abort(403, _("This is only for administrators."))
    try:
        current_app.extensions["csrf"].protect()
    except CSRFError:
        abort(400, _("This form is out of date. Go back, load the page again and repeat."))
    if blueprint != "login":
        _limit_to_holders()
    return None


def own_repository() -> Repository:
    """The store within the rights of the account at hand, on a public page too."""
    account, repository = g.get("account") or signed_in_account(), site().repository
    holders = account.holders if account else frozenset()
    return repository if holders is None else repository.limited_to(holders)


def _limit_to_holders() -> None:
    """Any document that the address names must be the account's own, whatever the route."""
    if current_account().holders is None:
        return
    g.site = replace(site(), repository=own_repository())
    names = ((request.view_args or {}).get("name"), request.args.get("replaces"))
    with site().repository.catalogue.reading() as db:
        for name in filter(None, names):
            site().repository.rights(db).find_document(name)


def _bearer() -> Account:
    """A cookie counts for nothing here, so no other site can make a browser use these routes."""
    given = request.authorization
    token = given.token if given and given.type == "bearer" else None
    if token and (account := account_with_token(accounts_file(), token)):
        return account
    raise Unauthorized(
        "Send a valid API token in the header `Authorization: Bearer TOKEN`.",
        www_authenticate=WWWAuthenticate("bearer"),
    )


def _to_sign_in() -> AnyResponse:
    if request.method not in ("GET", "HEAD"):
        abort(401, _("You are not signed in. Sign in in another tab, then go back and repeat."))
    if not wants_html():
        abort(401)
    return redirect(url_for("login.sign_in", next=request.full_path.rstrip("?")))


def _forbid_caching(response: Response) -> Response:
    # Flask-Login leaves this behind only if the route asked who is signed in.
    visitor = g.get("_login_user")
    if "private" in g or (visitor is not None and visitor.is_authenticated):
        response.headers["Cache-Control"] = "no-store"
    return response
