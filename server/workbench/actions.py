"""Publishes, unpublishes and removes documents, and links agents."""

from urllib.parse import unquote, urlsplit

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.errors import ConflictError, FondsgraphError, StoreError
from fondsgraph.server.context import site
from fondsgraph.server.workbench.access import actor
from fondsgraph.store import revisions
from fondsgraph.store.discovery import navigation
from fondsgraph.store.revisions import DocumentInfo, same_agents


def publish(name: str) -> ResponseReturnValue:
    """Publish the revision that the steward was looking at, and no later one."""
    seen = request.form.get("revision", type=int) or abort(400)
    try:
        info = site().repository.publish(name, "anyway" in request.form, actor(), seen)
    except ConflictError:
        if _info(name).revision == seen:
            flash(_("It was not published, because it has violations."), "error")
        else:
            flash(_("It was not published, because someone changed it meanwhile."), "error")
        return redirect(url_for("steward.document", name=name), 303)
    return _done(info, _("It is published."))


def unpublish(name: str) -> ResponseReturnValue:
    """Take a document out of sight."""
    return _done(site().repository.unpublish(name, actor()), _("It is unpublished."))


def remove(name: str) -> ResponseReturnValue:
    """Ask first, then remove."""
    if request.method != "POST":
        return render_template("steward/remove.html", info=_info(name))
    return _done(site().repository.remove(name, actor()), _("It is removed."))


def agents() -> ResponseReturnValue:
    """State that two agents are the same, or take that back."""
    refused = request.method == "POST" and not _link_agents()
    if request.method == "POST" and not refused:
        return redirect(url_for("steward.agents"), 303)
    with site().repository.catalogue.reading() as db:
        pairs = same_agents(db)
        public = navigation.public_resources_at(db, {path for pair in pairs for path in pair})
    page = render_template("steward/agents.html", pairs=pairs, public=public, refused=refused)
    return page, 400 if refused else 200


def warn_if_behind() -> None:
    """A change succeeds even while an outside SPARQL store is down."""
    if site().repository.index.is_behind():
        flash(_("The query service could not be updated yet. It will catch up."), "warning")


def _link_agents() -> bool:
    same = "unlink" not in request.form
    try:
        one, other = (_path_in(request.form.get(field, "")) for field in ("one", "other"))
        site().repository.link_agents(one, other, same, actor())
    except StoreError:
        raise
    except (FondsgraphError, ValueError):
        return False
    flash(_("Agents linked") if same else _("Agents unlinked"), "success")
    warn_if_behind()
    return True


def _path_in(address: str) -> str:
    """An address as copied from the browser, whatever host and parameters it has."""
    return unquote(urlsplit(address.strip()).path).split("/id/", 1)[-1]


def _info(name: str) -> DocumentInfo:
    with site().repository.catalogue.reading() as db:
        return revisions.document_info(db, revisions.find_document(db, name))


def _done(info: DocumentInfo, message: str) -> ResponseReturnValue:
    flash(message, "success")
    warn_if_behind()
    return redirect(url_for("steward.document", name=info.name), 303)
