"""Chooses the reader's language, and translates the pages into it."""

from functools import cache
from urllib.parse import urlencode

from babel import Locale
from babel.support import Translations
from flask import Flask, Response, request
from flask_babel import Babel, Domain, get_locale

from fondsgraph.model.findings import LANGUAGES
from fondsgraph.model.translations import translations

_COOKIE = "lang"
_COOKIE_SECONDS = 365 * 24 * 60 * 60


def language() -> str:
    """The language of the current request: one of LANGUAGES."""
    return str(get_locale() or LANGUAGES[0])


def language_links() -> list[tuple[str, str, str]]:
    """Each language's code, its own name for itself, and this page's relative address in it."""
    kept = [pair for pair in request.args.items(multi=True) if pair[0] != "lang"]
    return [(code, _own_name(code), f"?{urlencode([*kept, ('lang', code)])}") for code in LANGUAGES]


def set_up_languages(app: Flask) -> None:
    """Have an application's pages translated."""
    babel = Babel(app, locale_selector=_chosen_language)  # type: ignore[no-untyped-call]
    babel.domain_instance = _PoDomain()  # type: ignore[no-untyped-call]
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.globals.update(language=language, language_links=language_links)
    app.after_request(_remember_language)


@cache
def _own_name(code: str) -> str:
    return (Locale(code).get_language_name() or code).capitalize()


def _chosen_language() -> str:
    accepted = (tag[:2].lower() for tag, quality in _by_quality() if quality)
    wishes = (request.args.get("lang"), request.cookies.get(_COOKIE), *accepted)
    return next((wish for wish in wishes if wish in LANGUAGES), LANGUAGES[0])


def _by_quality() -> list[tuple[str, float]]:
    """Werkzeug's best_match would rank `en;q=0.5` above `hr-HR`, as only it matches exactly."""
    return sorted(request.accept_languages, key=lambda pair: -pair[1])


def _remember_language(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(("Accept-Language", "Cookie"))
        response.headers["Content-Language"] = language()
        if request.args.get("lang") in LANGUAGES:
            response.set_cookie(
                _COOKIE,
                language(),
                max_age=_COOKIE_SECONDS,
                path=request.script_root or "/",
                httponly=True,
                samesite="Lax",
            )
    return response


class _PoDomain(Domain):
    """Gives Flask-Babel our .po files, where it would look for compiled ones."""

    def get_translations(self) -> Translations:
        return translations(language())
