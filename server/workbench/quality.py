"""The quality overview: the findings of the whole store, by rule and by document."""

from flask import current_app, render_template, request

from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.workbench.access import note_opening
from fondsgraph.store.catalogue import Database
from fondsgraph.store.quality import Quality, quality_of

_KEPT = "fondsgraph.quality"
_DOCUMENTS_A_PAGE = 50


def quality() -> str:
    """All rules that are broken, or the documents that break one."""
    with site().repository.catalogue.reading() as db:
        found = _kept_quality(db)
    rule = request.args.get("rule")
    rules = [each for each in found.rules if rule in (None, each.example.rule)]
    # An example may quote a value.
    for info in {each.example_from.name: each.example_from for each in rules}.values():
        note_opening(info, "findings")
    return render_template(
        "steward/quality.html",
        quality=found,
        rule=rule,
        rules=rules,
        documents=[d for d in found.documents if any(rule in (None, r) for _, r in d.counts)],
        paging=Paging.asked(_DOCUMENTS_A_PAGE),
    )


def _kept_quality(db: Database) -> Quality:
    """It is worked out again only after a change, as every change is an event."""
    latest = db.execute("SELECT max(id) FROM events").fetchone()[0]
    kept: dict[str, tuple[int, Quality]] = current_app.extensions.setdefault(_KEPT, {})
    entry = kept.get(language())
    if entry is None or entry[0] != latest:
        entry = kept[language()] = latest, quality_of(db, language())
    return entry[1]
