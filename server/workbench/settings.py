"""The page on which an administrator names the archive, and says where and on what terms it is."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.server.context import site
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.documents import warn_if_behind
from fondsgraph.store.catalogue.database import base_iri, setting
from fondsgraph.store.catalogue.events import latest_event
from fondsgraph.store.catalogue.settings import SETTINGS, checked_setting, is_same_address

# The address of an outside store may hold a password, and makes the server send requests there.
_OFFERED = [name for name in SETTINGS if name != "sparql-store"]


def settings() -> ResponseReturnValue:
    """Nothing is stored unless every value is right."""
    repository, refused = site().repository, set()
    with repository.catalogue.reading() as db:
        values = {name: setting(db, name) or "" for name in _OFFERED}
        base, is_empty = base_iri(db), not latest_event(db)
    if request.method == "POST":
        values |= {name: request.form[name].strip() for name in _OFFERED if name in request.form}
        values["base-iri"] = values["base-iri"] or base
        refused = {name for name, value in values.items() if not _is_right(name, value)}
        if not refused:
            for name, value in values.items():
                if name != "base-iri" or checked_setting(name, value) != base:
                    repository.configure(name, value, actor())
            flash(_("The settings are saved."), "success")
            warn_if_behind()
            return redirect(
                url_for("workbench.upload" if "first" in request.args else ".settings"), 303
            )
    elif not values["base-iri"]:
        # IRIs that are published already move only if someone types another address.
        values["base-iri"] = request.url_root if is_empty else base
    page = render_template("workbench/settings.html", values=values, refused=refused)
    return page, 400 if refused else 200


def iris_elsewhere() -> str | None:
    """The base of the store's IRIs, if it is not the address at which this page was asked for."""
    with site().repository.catalogue.reading() as db:
        base = base_iri(db)
    return None if is_same_address(base, request.url_root) else base


def _is_right(name: str, value: str) -> bool:
    try:
        checked_setting(name, value)
    except FondsgraphError:
        return False
    return True
