"""The pages on which an administrator adds, changes and removes providers."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.accounts import chosen_holders
from fondsgraph.server.workbench.documents import warn_if_behind
from fondsgraph.server.workbench.selections import has_words
from fondsgraph.store.accounts.people import AccountError
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.providers import management
from fondsgraph.store.providers.management import ProviderError
from fondsgraph.store.providers.registry import Provider, all_providers, find_provider
from fondsgraph.store.providers.reports import reports_of
from fondsgraph.store.providers.runs import Runs

_DOCUMENTS_A_PAGE = 50

blueprint = Blueprint("providers", __name__, url_prefix="/admin/providers")


@blueprint.route("", methods=["GET", "POST"])
def listing() -> ResponseReturnValue:
    """The providers, each with its last sync, and the form for a new one."""
    repository, errors = site().repository, {}
    if request.method == "POST":
        name = request.form.get("name", "").strip()
        try:
            added = management.add_provider(
                repository, name, *_source(), chosen_holders(), actor(), _encoding()
            )
        except (ProviderError, AccountError) as error:
            errors[error.field] = words_of(error)
        else:
            flash(_("The provider is added. A sync fetches its documents."), "success")
            if added.documents:
                _tell_given(added.documents)
            return _to_page_of(added)
    with repository.catalogue.reading() as db:
        listed = [(each, reports_of(db, each.id, 1)) for each in all_providers(db)]
    rows = [(each, last, Runs(repository, each).is_busy()) for each, last in listed]
    page = render_template("workbench/providers/list.html", rows=rows, errors=errors)
    return page, 400 if errors else 200


@blueprint.route("/<name>/settings", methods=["GET", "POST"])
def change(name: str) -> ResponseReturnValue:
    """Change where a provider's documents come from, and whose they may be."""
    (provider, runs), errors = provider_named(name), {}
    if request.method == "POST":
        runs.require_idle()
        try:
            holders = chosen_holders(provider.holders)
            management.change_provider(
                site().repository, name, *_source(), holders, actor(), _encoding()
            )
        except (ProviderError, AccountError) as error:
            errors[error.field] = words_of(error)
        else:
            runs.forget_trial()
            flash(_("The settings are saved."), "success")
            return _to_page_of(provider)
    page = render_template("workbench/providers/settings.html", provider=provider, errors=errors)
    return page, 400 if errors else 200


@blueprint.post("/<name>/remove")
def remove(name: str) -> ResponseReturnValue:
    """The form must say what becomes of the documents."""
    provider, runs = provider_named(name)
    fate = request.form.get("documents")
    if fate not in ("keep", "remove") and provider.documents:
        abort(400, _("Say what becomes of its documents."))
    runs.require_idle()
    count = len(management.remove_provider(site().repository, name, fate != "remove", actor()))
    if fate == "remove":
        flash(_("The provider is removed. Documents removed: %(count)s.", count=count), "success")
    else:
        flash(_("The provider is removed. Documents kept: %(count)s.", count=count), "success")
    warn_if_behind()
    return redirect(url_for(".listing"), 303)


@blueprint.route("/<name>/adopt", methods=["GET", "POST"])
def adopt(name: str) -> ResponseReturnValue:
    """Give a provider some of the store's own documents."""
    provider, runs = provider_named(name)
    if chosen := {*request.form.getlist("document")}:
        runs.require_idle()
        doubles = management.adopt(site().repository, name, sorted(chosen), actor())
        runs.forget_trial()
        _tell_given(len(chosen))
        if doubles:
            flash(_("Doubles of them removed: %(count)s.", count=len(doubles)), "info")
        warn_if_behind()
        return redirect(request.full_path, 303)
    with site().repository.catalogue.reading() as db:
        stored = revisions.all_documents(db)
    return render_template(
        "workbench/providers/adopt.html",
        provider=provider,
        documents=[i for i in stored if not i.provider and i.state != "held" and has_words(i)],
        paging=Paging.asked(_DOCUMENTS_A_PAGE),
    ), 400 if request.method == "POST" else 200


def provider_named(name: str) -> tuple[Provider, Runs]:
    """A provider and its syncs. Raises NotFoundError."""
    with site().repository.catalogue.reading() as db:
        provider = find_provider(db, name)
    return provider, Runs(site().repository, provider)


def _source() -> tuple[str, str, str]:
    address, prefix, set_ = (request.form.get(f, "").strip() for f in ("address", "prefix", "set"))
    return address, prefix, set_


def _encoding() -> str:
    return request.form.get("encoding", "")


def _tell_given(count: int) -> None:
    flash(_("Documents given to the provider: %(count)s.", count=count), "success")


def _to_page_of(provider: Provider) -> ResponseReturnValue:
    return redirect(url_for("syncs.overview", name=provider.name), 303)
