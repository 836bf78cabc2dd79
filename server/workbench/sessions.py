"""Knows who is signed in. A request without the session cookie touches no file for it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from flask import Flask, Request, current_app, request, session
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from fondsgraph.server.context import EXTENSION
from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.accounts.people import Account
from fondsgraph.store.accounts.sessions import account_in_session, end_session, start_session

_ACCOUNTS = "fondsgraph.accounts"


@dataclass(frozen=True)
class _Visitor(UserMixin):
    """Flask-Login's user. Its id is the key of the session, not the name of the account."""

    account: Account
    id: str


class _Cookies(SecureCookieSessionInterface):
    """Fits the cookie to the scheme and the path prefix of each request."""

    has_stored_secret = False

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        if self.get_cookie_name(app) not in request.cookies:
            return self.session_class()
        self.adopt_secret(app)
        return super().open_session(app, request)

    def adopt_secret(self, app: Flask) -> None:
        """The secret comes with the first account, which may be made while the server runs."""
        file: AccountsFile = app.extensions[_ACCOUNTS]
        if not self.has_stored_secret and file.exists():
            app.secret_key = file.secret()
            self.has_stored_secret = True

    def get_cookie_path(self, app: Flask) -> str:
        return request.script_root or "/"

    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def set_up_sessions(app: Flask) -> None:
    """Let people sign in to an application. Raises StoreError if its accounts cannot be read."""
    app.extensions[_ACCOUNTS] = AccountsFile(app.extensions[EXTENSION].repository.catalogue.folder)
    app.secret_key = secrets.token_hex(32)
    app.config.update(SESSION_COOKIE_NAME="fondsgraph_session", SESSION_COOKIE_SAMESITE="Lax")
    app.config["SESSION_PROTECTION"] = None  # it ties a session to an address, which phones change
    app.session_interface = cookies = _Cookies()
    cookies.adopt_secret(app)
    with without_hooks(app):  # its one hook is for "remember me", which is not offered
        LoginManager(app).user_loader(_visitor)  # type: ignore[no-untyped-call]
    app.jinja_env.globals.update(signed_in_account=signed_in_account)


def accounts_file() -> AccountsFile:
    """The accounts of the current request's store."""
    file: AccountsFile = current_app.extensions[_ACCOUNTS]
    return file


def prepare_session() -> None:
    """Call this before anything is put into the session of someone who has no cookie yet."""
    assert isinstance(current_app.session_interface, _Cookies)
    current_app.session_interface.adopt_secret(current_app)


def signed_in_account() -> Account | None:
    """Who is signed in, if anyone is."""
    return current_user.account if isinstance(current_user, _Visitor) else None


def sign_in(name: str, password: str) -> bool:
    """Begin a fresh session, if the password is right."""
    if (started := start_session(accounts_file(), name, password)) is None:
        return False
    sign_out()
    login_user(_Visitor(*started))  # type: ignore[no-untyped-call]
    return True


def sign_out() -> None:
    """End the session, so that a copy of its cookie is of no use either."""
    if isinstance(current_user, _Visitor):
        end_session(accounts_file(), current_user.id)
    logout_user()  # type: ignore[no-untyped-call]
    session.clear()


def _visitor(key: str) -> _Visitor | None:
    account = account_in_session(accounts_file(), key)
    return None if account is None else _Visitor(account, key)


@contextmanager
def without_hooks(app: Flask) -> Iterator[None]:
    """Drop the request hooks that are added to the application within the block.

    Extensions hook into every request, which would make a cached query take half as long again.
    """
    tables: tuple[dict[str | None, list[Any]], ...] = (
        app.before_request_funcs,
        app.after_request_funcs,
        app.teardown_request_funcs,
    )
    before = [len(table[None]) for table in tables]
    yield
    for table, count in zip(tables, before, strict=True):
        del table[None][count:]
