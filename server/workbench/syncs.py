"""A provider's page: starts a sync, and shows its progress, its report and the findings."""

from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fondsgraph.model.errors import ConflictError
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.portal.links import Paging, whole_number
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.confirmation import note_named
from fondsgraph.server.workbench.documents import quality_shown
from fondsgraph.server.workbench.providers import provider_named
from fondsgraph.store.catalogue.revisions import info_if_stored
from fondsgraph.store.providers.registry import Provider
from fondsgraph.store.providers.reports import Question, SyncReport, numbers_of, report_numbered
from fondsgraph.store.providers.runs import Runs
from fondsgraph.store.providers.sync import SyncOptions

_ENTRIES_A_PAGE = 20
_CHOICES = ("publish-anyway", "adopt", "full")

blueprint = Blueprint("syncs", __name__, url_prefix="/admin/providers")


@dataclass(frozen=True, slots=True)
class _Section:
    """One page of one list of a report. `stored` names its documents that can be linked to."""

    kind: str
    total: int
    entries: list[Any]
    stored: set[str]
    paging: Paging


@blueprint.get("/<name>")
def overview(name: str) -> str:
    """The last sync or an earlier one, and the findings by rule."""
    provider, runs = provider_named(name)
    is_busy = runs.is_busy()  # first, so that a sync that ends now is not missed
    with site().repository.catalogue.reading() as db:
        numbers = numbers_of(db, provider.id)
        asked = whole_number("sync", 1, 10**15)
        if asked and asked not in numbers:
            abort(404)
        report = report_numbered(db, asked or numbers[0]) if numbers else None
    is_earlier = asked not in (None, *numbers[:1])
    quality = quality_shown(provider.id)
    return _page(provider, runs, is_busy, report, is_earlier=is_earlier, **quality)


@blueprint.get("/<name>/trial")
def trial(name: str) -> str:
    """What the last dry run found."""
    provider, runs = provider_named(name)
    is_busy, report = runs.is_busy(), runs.trial()
    return _page(provider, runs, is_busy, report, is_trial=True)


def _page(
    provider: Provider, runs: Runs, is_busy: bool, report: SyncReport | None, **shown: object
) -> str:
    return render_template(
        "workbench/providers/provider.html",
        provider=provider,
        is_busy=is_busy,
        run=runs.current(),
        cut_off=runs.cut_off(),
        report=report,
        sections=_sections(report),
        **shown,
    )


@blueprint.get("/<name>/findings")
def findings(name: str) -> str:
    """The provider's documents that break a rule, or any."""
    provider, _runs = provider_named(name)
    shown = quality_shown(provider.id)
    return render_template("workbench/providers/findings.html", provider=provider, **shown)


@blueprint.get("/<name>/history")
def history(name: str) -> str:
    """The syncs whose reports are kept."""
    provider, _runs = provider_named(name)
    with site().repository.catalogue.reading() as db:
        kept = {number: report_numbered(db, number) for number in numbers_of(db, provider.id)}
    return render_template("workbench/providers/history.html", provider=provider, reports=kept)


@blueprint.get("/<name>/progress")
def progress(name: str) -> ResponseReturnValue:
    """The part of the page that changes during a sync. It is empty once that has ended."""
    _provider, runs = provider_named(name)
    if not runs.is_busy():
        return "", 204
    return render_template("workbench/providers/progress.html", run=runs.current())


@blueprint.post("/<name>/sync")
def sync(name: str) -> ResponseReturnValue:
    """Start a sync or a dry run. An answer holds only for the documents that its page named."""
    provider, runs = provider_named(name)
    form = request.form
    seen, answer = form.get("question"), {"yes": True, "no": False}.get(form.get("answer", ""))

    def ask(_provider: str, question: Question) -> bool | None:
        return answer if question.fingerprint == seen else None

    options = SyncOptions(
        dry_run="dry-run" in form,
        publish_anyway="publish-anyway" in form,
        adopt="adopt" in form or None,
        full="full" in form,
        actor=actor(),
    )
    try:
        runs.start(options, ask)
    except ConflictError as error:
        flash(words_of(error), "warning")
    return _to_result(provider, options)


def _to_result(provider: Provider, options: SyncOptions) -> ResponseReturnValue:
    """The boxes stay ticked, so that a sync does what its trial or its question showed."""
    ticked: dict[str, Any] = {choice: "on" for choice in _CHOICES if choice in request.form}
    endpoint = ".trial" if options.dry_run else ".overview"
    return redirect(url_for(endpoint, name=provider.name, **ticked), 303)


def _sections(report: SyncReport | None) -> list[_Section]:
    if report is None:
        return []
    effects = report.effects
    note_named(effects)
    lists: dict[str, Any] = {
        "question": report.question.documents if report.question else (),
        "opened": effects.opened,
        "published-drafts": [record for draft in effects.drafts for record in draft.records],
        "closed": effects.closed,
        "unreadable": report.unreadable,
        "went": report.went,
        "changed": report.changed,
        "came": report.came,
        "adopted": report.adopted,
        "spared": report.spared,
        "passed-over": report.passed_over,
        "drafts": report.drafts,
    }
    sections = []
    with site().repository.catalogue.reading() as db:
        for kind, entries in lists.items():
            paging = Paging.asked(_ENTRIES_A_PAGE, kind, kind)
            shown = [*entries[paging.rows]]
            names = () if kind == "unreadable" else {each.document for each in shown}
            stored = {name for name in names if info_if_stored(db, name)}
            sections += [_Section(kind, len(entries), shown, stored, paging)] if entries else []
    return sections
