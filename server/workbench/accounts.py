"""The pages of one's own account, and the administrator's: all accounts, tokens and the log."""

from flask import Blueprint, abort, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.workbench.access import actor, current_account
from fondsgraph.server.workbench.repeats import keep_page
from fondsgraph.server.workbench.sessions import accounts_file, sign_in
from fondsgraph.server.workbench.settings import settings
from fondsgraph.store.accounts import people
from fondsgraph.store.accounts.holder_names import holders_named, known_holders, names_in_bindings
from fondsgraph.store.accounts.log import KINDS, LogFilter, entries
from fondsgraph.store.accounts.people import ROLES, AccountError, Role
from fondsgraph.store.accounts.tokens import add_token, all_tokens, revoke_token
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.catalogue.database import Database

_ENTRIES_A_PAGE = 100
_NOT_OWN = N_("“%(holder)s” is not one of your holders.")

own = Blueprint("account", __name__, url_prefix="/account")
admin = Blueprint("admin", __name__, url_prefix="/admin")
admin.add_url_rule("/settings", view_func=settings, methods=["GET", "POST"])


@own.route("/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    if request.method != "POST":
        return _password_page({})
    with accounts_file().reading() as db:
        if not people.authenticated(db, actor(), request.form.get("current", "")):
            return _password_page({"current": _("This is not your present password.")}), 403
    new = request.form.get("password", "")
    if new != request.form.get("again"):
        return _password_page({"again": _("The two passwords differ.")}), 400
    try:
        with accounts_file().writing() as db:
            people.set_password(db, people.find_account(db, actor()), new, actor())
    except AccountError as error:
        return _password_page({"password": words_of(error)}), 400
    sign_in(actor(), new)
    flash(_("Your password is changed. Your other sessions and your tokens are ended."), "success")
    return redirect(url_for(".password"), 303)


@own.route("/tokens", methods=["GET", "POST"])
def tokens() -> ResponseReturnValue:
    made, errors = None, {}
    if request.method == "POST":
        try:
            with accounts_file().writing() as db:
                label = request.form.get("label", "")
                made = add_token(db, current_account(), label, actor(), chosen_holders())
            keep_page()
        except AccountError as error:
            errors[error.field] = words_of(error)
    with accounts_file().reading() as db:
        issued = all_tokens(db, current_account())
    page = render_template("workbench/tokens.html", tokens=issued, made=made, errors=errors)
    return page, 400 if errors else 200


@own.post("/tokens/<int:number>/revoke", endpoint="revoke")
def revoke_own(number: int) -> ResponseReturnValue:
    with accounts_file().writing() as db:
        revoke_token(db, number, current_account(), actor())
    flash(_("Token revoked"), "success")
    return redirect(url_for(".tokens"), 303)


def _password_page(errors: dict[str, str]) -> str:
    return render_template("workbench/password.html", errors=errors)


@admin.route("/accounts", methods=["GET", "POST"])
def accounts() -> ResponseReturnValue:
    errors = {}
    if request.method == "POST":
        name, password = request.form.get("name", ""), request.form.get("password", "")
        try:
            with accounts_file().writing() as db:
                added = people.add_account(db, name, _role(), password, actor())
                people.set_holders(db, added, chosen_holders(), actor())
        except AccountError as error:
            errors[error.field] = words_of(error)
        else:
            return _done(_("The account is made."))
    with accounts_file().reading() as db:
        listed, issued = people.all_accounts(db), all_tokens(db)
    page = render_template("workbench/accounts.html", accounts=listed, tokens=issued, errors=errors)
    return page, 400 if errors else 200


@admin.route("/accounts/<name>", methods=["GET", "POST"])
def account(name: str) -> ResponseReturnValue:
    problem = None
    if request.method == "POST":
        try:
            with accounts_file().writing() as db:
                message = _change(db, people.find_account(db, name))
                people.require_an_administrator(db)
        except AccountError as error:
            problem = words_of(error)
        else:
            return _done(message)
    with accounts_file().reading() as db:
        found = people.find_account(db, name)
    page = render_template("workbench/account.html", account=found, problem=problem)
    return page, 400 if problem else 200


@admin.post("/tokens/<int:number>/revoke")
def revoke(number: int) -> ResponseReturnValue:
    with accounts_file().writing() as db:
        revoke_token(db, number, None, actor())
    return _done(_("Token revoked"))


@admin.get("/log")
def log() -> str:
    wanted = LogFilter(
        kind=next((kind for kind in KINDS if kind == request.args.get("kind")), None),
        actor=request.args.get("actor", "").strip(),
        document=request.args.get("document", "").strip(),
    )
    paging = Paging.asked(_ENTRIES_A_PAGE)
    with accounts_file().reading() as db, site().repository.catalogue.reading() as catalogue:
        found, total = entries(db, catalogue, wanted, paging.rows)
    return render_template(
        "workbench/log.html", entries=found, total=total, wanted=wanted, paging=paging
    )


def _change(db: Database, account: people.Account) -> str:
    match request.form.get("change"):
        case "role":
            people.set_role(db, account, _role(), actor())
        case "password":
            people.set_password(db, account, request.form.get("password", ""), actor())
        case "holders":
            people.set_holders(db, account, chosen_holders(account.holders), actor())
        case "remove":
            people.remove_account(db, account, actor())
            return str(_("Account removed"))
        case _:
            abort(400)
    return str(_("The account is changed."))


def chosen_holders(present: Holders | None = None) -> Holders:
    """Those that the form has ticked, and those that it names, one on a line."""
    values = request.form.getlist("holder")
    named = [line.strip() for value in values for line in value.splitlines() if line.strip()]
    repository, own_holders = site().repository, current_account().holders
    if own_holders is not None:  # a name, or a suggestion, could tell of another's holders
        if other := next((text for text in named if text not in own_holders), None):
            raise AccountError("holders", Note(_NOT_OWN, {"holder": other}))
        return frozenset(map(ResourcePath, named))
    given, new = ((), named) if "new-holders" in request.form else (named, ())
    with repository.catalogue.reading() as db:
        return holders_named(db, repository.directory(db), given, new, present or ())


@own.app_template_global()
def holder_names() -> dict[ResourcePath, str]:
    """The name of each holder that a document has, as far as the account may know it."""
    if "holder_names" not in g:
        with site().repository.catalogue.reading() as db:
            g.holder_names = names_in_bindings(db, site().repository.directory(db))
    names: dict[ResourcePath, str] = g.holder_names
    own_holders = current_account().holders
    return names if own_holders is None else {p: names[p] for p in own_holders if p in names}


@own.app_template_global()
def holder_choices() -> dict[ResourcePath, str]:
    """The holders that the account at hand can hand on, each with its name."""
    if own_holders := current_account().holders:
        return {path: holder_names().get(path, path) for path in sorted(own_holders)}
    with site().repository.catalogue.reading() as db:
        return known_holders(db, site().repository.directory(db))


def _role() -> Role:
    return next((role for role in ROLES if role == request.form.get("role")), None) or abort(400)


def _done(message: str) -> ResponseReturnValue:
    flash(message, "success")
    return redirect(url_for(".accounts"), 303)
