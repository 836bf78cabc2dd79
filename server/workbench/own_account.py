"""What everyone who is signed in can do with their own account."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.server.workbench.access import actor, current_account
from fondsgraph.server.workbench.labels import refusal
from fondsgraph.server.workbench.sessions import accounts_file, sign_in
from fondsgraph.store.accounts import people
from fondsgraph.store.accounts.people import AccountError
from fondsgraph.store.accounts.tokens import add_token, all_tokens, revoke_token

blueprint = Blueprint("account", __name__, url_prefix="/account")


@blueprint.route("/password", methods=["GET", "POST"])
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
        return _password_page({"password": refusal(error)}), 400
    sign_in(actor(), new)
    flash(_("Your password is changed. Your other sessions and your tokens are ended."), "success")
    return redirect(url_for(".password"), 303)


@blueprint.route("/tokens", methods=["GET", "POST"])
def tokens() -> ResponseReturnValue:
    made, errors = None, {}
    if request.method == "POST":
        try:
            with accounts_file().writing() as db:
                made = add_token(db, current_account(), request.form.get("label", ""), actor())
        except AccountError as error:
            errors["label"] = refusal(error)
    with accounts_file().reading() as db:
        own = all_tokens(db, current_account())
    page = render_template("steward/tokens.html", tokens=own, made=made, errors=errors)
    return page, 400 if errors else 200


@blueprint.post("/tokens/<int:number>/revoke")
def revoke(number: int) -> ResponseReturnValue:
    with accounts_file().writing() as db:
        revoke_token(db, number, current_account(), actor())
    flash(_("Token revoked"), "success")
    return redirect(url_for(".tokens"), 303)


def _password_page(errors: dict[str, str]) -> str:
    return render_template("steward/password.html", errors=errors)
