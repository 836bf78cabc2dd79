"""Limits wrong passwords, in such a way that a stranger's do not count against the owner."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any

from flask import Flask, Response, abort, current_app, make_response, request
from itsdangerous import BadData, URLSafeTimedSerializer
from werkzeug.wrappers import Response as AnyResponse

from fondsgraph.server.context import site
from fondsgraph.server.workbench import sessions
from fondsgraph.store.accounts.attempts import Attempts
from fondsgraph.store.accounts.database import digest_of
from fondsgraph.store.accounts.people import folded

_FAILURES_FOR_A_NAME = 10
_FAILURES_IN_ALL = 30
_SECONDS = 15 * 60
_COOKIE = "fondsgraph_browser"
_COOKIE_SECONDS = 365 * 24 * 60 * 60


def throttle(app: Flask, *endpoints: str) -> None:
    """Limit how often wrong passwords may be posted to these routes, which answer them with 403."""
    for endpoint in endpoints:
        app.view_functions[endpoint] = _throttled(app.view_functions[endpoint])


def _throttled(view: Callable[[], Any]) -> Callable[[], Response]:
    @wraps(view)
    def limited() -> Response:
        if request.method != "POST":
            return make_response(view())
        attempts, guesser = Attempts(site().repository.catalogue.folder, _SECONDS), _guesser()
        # Counted before the check, or passwords that are sent at once would all be checked.
        limits = {f"{guesser} {_name_tried()}": _FAILURES_FOR_A_NAME, guesser: _FAILURES_IN_ALL}
        counted = attempts.count(limits) or abort(429)
        response = make_response(view())
        if response.status_code != 403:
            attempts.forget(counted)
        return response

    return limited


def remember_browser(response: AnyResponse) -> AnyResponse:
    """After a sign-in, a browser has its own count, even if it shares a stranger's address."""
    response.set_cookie(
        _COOKIE,
        _signer().dumps([_name_tried(), secrets.token_hex(8)]),
        max_age=_COOKIE_SECONDS,
        path=f"{request.script_root}/sign-in",
        secure=request.is_secure,
        httponly=True,
        samesite="Strict",
    )
    return response


def _guesser() -> str:
    if request.blueprint != "login":
        return f"session {_name_tried()}"
    with suppress(BadData):
        name, browser = _signer().loads(request.cookies.get(_COOKIE, ""), _COOKIE_SECONDS)
        if name == _name_tried():
            return f"browser {browser}"
    with suppress(ValueError):
        address = ip_address(request.remote_addr or "")
        if isinstance(address, IPv6Address):  # one subscriber has a whole /64
            return str(address.ipv4_mapped or ip_network((address, 64), strict=False))
    return request.remote_addr or ""


def _signer() -> URLSafeTimedSerializer:
    sessions.prepare_session()
    return URLSafeTimedSerializer(current_app.secret_key or "", salt=_COOKIE)


def _name_tried() -> str:
    account = sessions.signed_in_account()
    name = account.name if account and request.blueprint != "login" else None
    return digest_of(folded(name or request.form.get("name", "")))
