"""Answers a form that is sent twice, by a double click or a reload, as it was the first time.

A browser shows only the second answer. Each page gives its forms a random key, so two requests
with the same key and the same values are one act. The answers are kept in this process.
"""

import secrets
import threading
import time
from copy import deepcopy
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

from cachetools import LRUCache
from flask import Flask, Response, after_this_request, current_app, flash, g, request, session
from flask_babel import gettext as _
from flask_wtf.csrf import generate_csrf
from markupsafe import Markup
from werkzeug.utils import redirect
from werkzeug.wrappers import Response as AnyResponse

PAGE_KEY = "page_key"

_EXTENSION = "fondsgraph.repeats"
_SECONDS = 60
_REMEMBERED = 4096
_SIGNED_IN_AS, _MESSAGES = "_user_id", "_flashes"  # the session keys of Flask-Login and Flask


@dataclass(slots=True)
class _Act:
    """The first request with some values, and its answer once it has succeeded."""

    sender: str | None
    ended: threading.Event = field(default_factory=threading.Event)
    time: float = 0
    answer: tuple[bytes, int, list[tuple[str, str]]] | None = None
    session: dict[str, Any] = field(default_factory=dict)


_lock = threading.Lock()


def set_up_repeats(app: Flask) -> None:
    """Give templates `form_keys()`, which every form that changes something must hold."""
    app.extensions[_EXTENSION] = LRUCache(_REMEMBERED)
    app.jinja_env.globals.update(form_keys=_form_keys)
    app.teardown_request(_end)


def keep_page() -> None:
    """Say that the page which answers this request reports a success, as a redirect does."""
    g.keeps_page = True


def earlier_answer() -> AnyResponse | None:
    """The answer to the same request, if that has succeeded. Waits for one that is under way."""
    if request.method != "POST" or PAGE_KEY not in request.form:
        return None
    acts: LRUCache[bytes, _Act] = current_app.extensions[_EXTENSION]
    digest, act = _digest(), _Act(session.get(_SIGNED_IN_AS))
    while True:
        with _lock:
            first = acts.get(digest)
            if first is None or first.ended.is_set():
                if first and (response := _repeated(first)):
                    return response
                acts[digest] = g.act = act
                after_this_request(_remember)
                return None
        first.ended.wait()


def _form_keys() -> Markup:
    hidden = Markup('<input type="hidden" name="{}" value="{}">')
    token = generate_csrf()  # type: ignore[no-untyped-call]
    return hidden.format("csrf_token", token) + hidden.format(PAGE_KEY, secrets.token_hex(16))


def _digest() -> bytes:
    sent: list[object] = [request.full_path, *request.form.items(multi=True)]
    for name, file in request.files.items(multi=True):
        sent.append((name, file.filename, sha256(file.read()).digest()))
        file.seek(0)
    return sha256(ascii(sent).encode()).digest()


def _remember(response: Response) -> Response:
    act: _Act = g.act
    if response.status_code == 303 or "keeps_page" in g:
        act.answer = response.get_data(), response.status_code, [*response.headers]
        act.session, act.time = deepcopy(dict(session)), time.monotonic()
    return response


def _end(_error: BaseException | None) -> None:
    if act := g.pop("act", None):
        act.ended.set()


def _repeated(first: _Act) -> AnyResponse | None:
    # The first request may have begun a new session, whose cookie may or may not have arrived.
    sender, successor = session.get(_SIGNED_IN_AS), first.session.get(_SIGNED_IN_AS)
    if first.answer is None or sender not in (first.sender, successor):
        return None
    if time.monotonic() - first.time > _SECONDS:
        if first.answer[1] == 303:
            return None
        # The page may hold a secret, which is not shown again.
        flash(_("This form was sent already, and is not sent again."), "info")
        return redirect(request.url, 303)
    if sender != successor:
        session.clear()
        session.update(deepcopy(first.session))
    elif _MESSAGES in first.session:
        session[_MESSAGES] = [*first.session[_MESSAGES]]
    return Response(*first.answer)
