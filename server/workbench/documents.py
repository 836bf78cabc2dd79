"""The list of documents, their quality, the pages that show one, and what is done to it."""

import io
import re
from collections import Counter

from flask import (
    Response,
    abort,
    current_app,
    flash,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.export.conversion import portal_delivery
from fondsgraph.model.errors import ConflictError, FondsgraphError, StoreError
from fondsgraph.model.findings import Finding
from fondsgraph.model.terms import ResourcePath, plain
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.order import arranged_in
from fondsgraph.schemas.formats import (
    all_formats,
    finding_aid_formats,
    format_named,
    portal_formats,
)
from fondsgraph.server.context import site
from fondsgraph.server.findings import grouped
from fondsgraph.server.languages import language
from fondsgraph.server.portal.links import Paging, whole_number
from fondsgraph.server.workbench import differences
from fondsgraph.server.workbench.access import actor, current_account, note_opening
from fondsgraph.server.workbench.confirmation import require_confirmation
from fondsgraph.server.workbench.labels import withholding
from fondsgraph.server.workbench.selections import has_words
from fondsgraph.shapes.validator import CheckOptions
from fondsgraph.store.accounts.log import Opening
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.events import latest_event
from fondsgraph.store.catalogue.revisions import DocumentInfo, revisions_of, same_agents
from fondsgraph.store.discovery import deliveries, navigation
from fondsgraph.store.documents.difference import compare, records_in
from fondsgraph.store.documents.effects import closed_among
from fondsgraph.store.documents.export import export_public, export_revision
from fondsgraph.store.findings import validation
from fondsgraph.store.findings.quality import Quality, quality_of
from fondsgraph.store.identity import register
from fondsgraph.store.privacy.redaction import withheld_if_published
from fondsgraph.store.providers.registry import all_providers

_DOCUMENTS_A_PAGE = 50
_RECORDS_A_PAGE = 50
_REVISIONS_A_PAGE = 25
_SUFFIXES = {"own": ".xml", "turtle": ".ttl", "xlsx": ".xlsx"} | {
    format_.name: f".{format_.name}.xml" for format_ in finding_aid_formats()
}
_KEPT_QUALITY = "fondsgraph.quality"


def workbench() -> str:
    """The documents, latest first, by state, provider and words of their title, name or file."""
    with site().repository.catalogue.reading() as db:
        rights, stored = (
            site().repository.rights(db),
            revisions.all_documents(db, with_removed=True),
        )
        documents = [info for info in reversed(stored) if rights.owns_all([info.name])]
        providers = [] if rights.is_bound else [each.name for each in all_providers(db)]
    documents.sort(key=lambda info: info.changed, reverse=True)
    state, matching = request.args.get("state", ""), [*filter(has_words, documents)]
    if providers and (provider := request.args.get("provider")):
        matching = [info for info in matching if info.provider == provider]
    listed = [i for i in matching if (i.state == state if state else i.state != "removed")]
    paging = Paging.asked(_DOCUMENTS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        held = (info.name for info in listed[paging.rows] if info.state == "held")
        holds = {name: revisions.hold_of(db, revisions.find_document(db, name)) for name in held}
    return render_template(
        "workbench/workbench.html",
        empty=not documents,
        counts=Counter(info.state for info in matching),
        documents=listed,
        holds=holds,
        providers=providers,
        paging=paging,
        formats=[format_ for format_ in all_formats() if format_.mapping],
    )


def document(name: str) -> str:
    """What the public sees of a document, and what can be done with it."""
    with site().repository.catalogue.reading() as db:
        number, info = _found(db, name)
        note_opening(info, "view")
        withheld, minter = info.withheld, Minter(base_iri(db))
        agencies, lacks = deliveries.isils_of(db, site().descriptions, number)
        if info.state != "published":
            withheld = withheld_if_published(db, revisions.find_revision(db, number))[1]
        return render_template(
            "workbench/document.html",
            info=info,
            hold=revisions.hold_of(db, number),
            copies=site().repository.public_copies(name),
            withheld=withheld,
            successors=[
                (other, count)
                for other, count in register.shown_elsewhere(db, number)
                if site().repository.rights(db).owns_all([other])
            ],
            severities=Counter(f.severity for f in _findings(db, number, "en")),
            tops=navigation.resources_with_ids(db, navigation.ids_at_top_of(db, number)[:5]),
            portal_formats=portal_formats(),
            agencies=agencies,
            lacks=[
                (lack.note.text(language()), lack.holder and minter.path_of(lack.holder))
                for lack in lacks
            ],
            has_mapping=format_named(info.format).mapping is not None,
            has_own_xml=format_named(info.format).has_own_xml,
        )


def findings(name: str) -> str:
    """The findings of the latest revision beside its source lines, perhaps of one rule only."""
    with site().repository.catalogue.reading() as db:
        number, info = _found(db, name)
        note_opening(info, "findings")
        revision, rule = revisions.find_revision(db, number), request.args.get("rule")
        found = [f for f in _findings(db, number, language()) if rule in (None, f.rule)]
        encoding = revisions.reading_of(db, revision)[0].encoding
        groups = grouped(found, [revisions.original(db, revision)], encoding) if found else []
    return render_template("workbench/findings.html", info=info, groups=groups)


def records(name: str) -> str:
    """All that a revision says, withheld records too."""
    paging = Paging.asked(_RECORDS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        info, shown, revision = _opened(db, name, "records")
        graph = revisions.graph_of_revision(db, revision)
        minter = Minter(base_iri(db))
        subjects = arranged_in(graph, records_in(graph, minter))
        public = withheld_if_published(db, revision)[0]
        reader = differences.RecordReader(db, graph)
        shared, listed = minter.shared_prefixes(), []
        # All of a private document is closed, so there the mark tells what would stay so.
        paths = () if info.state == "private" else map(minter.path_of, subjects[paging.rows])
        closed = {*map(minter.at, closed_among(db, paths))}
        for subject in subjects[paging.rows]:
            # What documents share is out of sight for the same causes as their own records.
            question = info.name if subject.startswith(shared) else plain(subject)
            is_withheld = subject in closed or subject not in public.nodes
            listed.append((reader.record(subject), question, is_withheld))
    return render_template(
        "workbench/records.html",
        info=info,
        revision=shown,
        records=listed,
        total=len(subjects),
        paging=paging,
    )


def history(name: str) -> str:
    """A document's revisions, each with what was done to it."""
    with site().repository.catalogue.reading() as db:
        number, info = _found(db, name)
        note_opening(info, "history")
        return render_template(
            "workbench/history.html",
            info=info,
            revisions=revisions_of(db, number),
            events=events.history(db, number),
            paging=Paging.asked(_REVISIONS_A_PAGE),
        )


def difference(name: str) -> str:
    """What changed up to a revision, since the one before it or since any other."""
    paging = Paging.asked(_RECORDS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        info, shown, revision = _opened(db, name, "difference")
        since, earlier = whole_number("since", 1, info.revision) or shown - 1, None
        if since != shown - 1:
            earlier = revisions.find_revision(db, revisions.find_document(db, name), since)
        comparison = compare(db, site().repository.rights(db), revision, earlier)
        found = differences.difference(db, info.name, comparison, paging.rows, "difference")
    return render_template(
        "workbench/difference.html",
        info=info,
        revision=shown,
        since=since,
        difference=found,
        paging=paging,
    )


def download(name: str) -> Response:
    """A revision as a file, with the withheld records that it can mark; or what is public."""
    target = request.args.get("to", "own")
    if target not in ("original", *_SUFFIXES):
        abort(400, _("A document cannot be downloaded in this form."))
    with site().repository.catalogue.reading() as db:
        info, _shown, revision = _opened(db, name, "download")
        if target == "original":
            source = revisions.original(db, revision)
            data, file = source.data, revisions.file_name(source.name)
        else:
            to, name = None if target == "own" else target, info.name
            delivery = portal_delivery(to, request.args.get("isil"), request.args.get("country"))
            if "public" in request.args or delivery:
                written = export_public(db, revisions.find_document(db, name), to, None, delivery)
                name += "-public" + "-incomplete" * bool(written.passed_over)
            elif (written := export_revision(db, revision, to)).left_out:
                name += f"-without-{written.left_out}-withheld"
            name += "-private" * written.is_private
            data, file = written.data, name + _SUFFIXES[target]
    # As anything but bytes, a browser might render an uploaded file.
    return send_file(
        io.BytesIO(data),
        "application/octet-stream",
        as_attachment=True,
        download_name=re.sub(r"[^\w. -]", "-", file) or "original",
    )


def _found(db: Database, name: str) -> tuple[int, DocumentInfo]:
    number = revisions.find_document(db, name)
    return number, revisions.document_info(db, number)


def _opened(db: Database, name: str, how: Opening) -> tuple[DocumentInfo, int, int]:
    """The document, and the number and id of the revision asked for, whose opening is logged."""
    number, info = _found(db, name)
    shown = whole_number("revision", 1, info.revision) or info.revision
    note_opening(info, how, shown)
    return info, shown, revisions.find_revision(db, number, shown)


def _findings(db: Database, document: int, lang: str) -> list[Finding]:
    return validation.findings_by_document(db, CheckOptions(lang), document).get(document, [])


def quality() -> str:
    """All rules that are broken, or the documents that break one."""
    return render_template("workbench/quality.html", **quality_shown())


def quality_shown(provider: int | None = None) -> dict[str, object]:
    """What a page needs to show the findings of all documents, or of a provider's."""
    with site().repository.catalogue.reading() as db:
        found = _kept_quality(db, provider)
    rule = request.args.get("rule")
    rules = [each for each in found.rules if rule in (None, each.example.rule)]
    # An example may quote a value.
    for info in {each.example_from.name: each.example_from for each in rules}.values():
        note_opening(info, "findings")
    return {
        "quality": found,
        "rule": rule,
        "rules": rules,
        "documents": [d for d in found.documents if any(rule in (None, r) for _, r in d.counts)],
        "paging": Paging.asked(_DOCUMENTS_A_PAGE),
    }


def _kept_quality(db: Database, provider: int | None) -> Quality:
    """It is worked out again only after a change, as every change is an event."""
    latest = latest_event(db)
    kept: dict[object, tuple[int, Quality]] = current_app.extensions.setdefault(_KEPT_QUALITY, {})
    key = language(), current_account().holders, provider
    entry = kept.get(key)
    if entry is None or entry[0] != latest:
        rights = site().repository.rights(db)
        entry = kept[key] = latest, quality_of(db, rights, language(), provider)
    return entry[1]


def publish(name: str) -> ResponseReturnValue:
    """Publish the revision that the steward was looking at, and no later one."""
    seen = request.form.get("revision", type=int) or abort(400)
    if _info(name).state == "held":
        flash(_("It was not published, because it is held."), "error")
        return redirect(url_for("workbench.document", name=name), 303)
    try:
        info = site().repository.publish(
            name, "anyway" in request.form, actor(), seen, require_confirmation
        )
    except ConflictError:
        if _info(name).revision == seen:
            flash(_("It was not published, because it has violations."), "error")
        else:
            flash(_("It was not published, because someone changed it meanwhile."), "error")
        return redirect(url_for("workbench.document", name=name), 303)
    if info.public != "all":
        return _done(info, withholding(info), "warning")
    return _done(info, _("It is published."))


def unpublish(name: str) -> ResponseReturnValue:
    """Take a document out of sight."""
    info = site().repository.unpublish(name, actor(), require_confirmation)
    return _done(info, _("It is private now."))


def remove(name: str) -> ResponseReturnValue:
    """Ask first, then remove."""
    if request.method != "POST":
        return render_template("workbench/remove.html", info=_info(name))
    return _done(site().repository.remove(name, actor(), require_confirmation), _("It is removed."))


def agents() -> ResponseReturnValue:
    """State that two agents are the same, or take that back."""
    refused = request.method == "POST" and not _link_agents()
    if request.method == "POST" and not refused:
        return redirect(url_for("workbench.agents"), 303)
    with site().repository.catalogue.reading() as db:
        pairs = same_agents(db)
        if current_account().holders is not None:
            known = site().repository.directory(db)
            pairs = [pair for pair in pairs if all(map(known.at, pair))]
        paths = {ResourcePath(path) for pair in pairs for path in pair}
        public = navigation.public_resources_at(db, paths)
    page = render_template("workbench/agents.html", pairs=pairs, public=public, refused=refused)
    return page, 400 if refused else 200


def warn_if_behind() -> None:
    """A change succeeds even while a remote SPARQL store is down."""
    if site().repository.index.is_behind():
        flash(_("The query service could not be updated yet. It will catch up."), "warning")


def _link_agents() -> bool:
    same = "unlink" not in request.form
    try:
        one, other = (request.form.get(field, "") for field in ("one", "other"))
        site().repository.link_agents(one, other, same, actor())
    except StoreError:
        raise
    except FondsgraphError:
        return False
    flash(_("Agents linked") if same else _("Agents unlinked"), "success")
    warn_if_behind()
    return True


def _info(name: str) -> DocumentInfo:
    with site().repository.catalogue.reading() as db:
        return _found(db, name)[1]


def _done(info: DocumentInfo, message: str, kind: str = "success") -> ResponseReturnValue:
    flash(message, kind)
    warn_if_behind()
    return redirect(url_for("workbench.document", name=info.name), 303)
