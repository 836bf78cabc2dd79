"""The administrator's pages: all accounts, all tokens, and the log."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.server.context import site
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.labels import refusal
from fondsgraph.server.workbench.sessions import accounts_file
from fondsgraph.store.accounts import people
from fondsgraph.store.accounts.log import KINDS, LogFilter, entries
from fondsgraph.store.accounts.people import ROLES, AccountError, Role
from fondsgraph.store.accounts.tokens import all_tokens, revoke_token
from fondsgraph.store.catalogue import Database

_ENTRIES_A_PAGE = 100

blueprint = Blueprint("admin", __name__, url_prefix="/admin")


@blueprint.route("/accounts", methods=["GET", "POST"])
def accounts() -> ResponseReturnValue:
    errors = {}
    if request.method == "POST":
        name, password = request.form.get("name", ""), request.form.get("password", "")
        try:
            with accounts_file().writing() as db:
                people.add_account(db, name, _role(), password, actor())
        except AccountError as error:
            errors["password" if error.reason == "password" else "name"] = refusal(error)
        else:
            return _done(_("The account is made."))
    with accounts_file().reading() as db:
        listed, tokens = people.all_accounts(db), all_tokens(db)
    page = render_template("steward/accounts.html", accounts=listed, tokens=tokens, errors=errors)
    return page, 400 if errors else 200


@blueprint.route("/accounts/<name>", methods=["GET", "POST"])
def account(name: str) -> ResponseReturnValue:
    problem = None
    if request.method == "POST":
        try:
            with accounts_file().writing() as db:
                message = _change(db, people.find_account(db, name))
                people.require_an_administrator(db)
        except AccountError as error:
            problem = refusal(error)
        else:
            return _done(message)
    with accounts_file().reading() as db:
        found = people.find_account(db, name)
    page = render_template("steward/account.html", account=found, problem=problem)
    return page, 400 if problem else 200


@blueprint.post("/tokens/<int:number>/revoke")
def revoke(number: int) -> ResponseReturnValue:
    with accounts_file().writing() as db:
        revoke_token(db, number, None, actor())
    return _done(_("Token revoked"))


@blueprint.get("/log")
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
        "steward/log.html", entries=found, total=total, wanted=wanted, paging=paging
    )


def _change(db: Database, account: people.Account) -> str:
    match request.form.get("change"):
        case "role":
            people.set_role(db, account, _role(), actor())
        case "password":
            people.set_password(db, account, request.form.get("password", ""), actor())
        case "remove":
            people.remove_account(db, account, actor())
            return str(_("Account removed"))
        case _:
            abort(400)
    return str(_("The account is changed."))


def _role() -> Role:
    return next((role for role in ROLES if role == request.form.get("role")), None) or abort(400)


def _done(message: str) -> ResponseReturnValue:
    flash(message, "success")
    return redirect(url_for(".accounts"), 303)
