"""The page on which a steward asks why a record is not public."""

from flask import render_template, request

from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.iris import Minter
from fondsgraph.server.context import site
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.workbench.access import note_opening
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.identity import register
from fondsgraph.store.privacy.explanations import Explanation, explain

_RECORDS_A_PAGE = 25
_LONGEST_QUESTION = 3000


def why() -> str:
    """The records with an address, a code or a title, each with what keeps it out of sight."""
    wanted, paging = request.args.get("q", "").strip(), Paging.asked(_RECORDS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        try:
            # One more than the page holds tells whether there is another page.
            span = slice(paging.rows.start, paging.rows.stop + 1)
            is_asked = 0 < len(wanted) <= _LONGEST_QUESTION
            found = explain(db, site().repository.rights(db), wanted, span) if is_asked else None
        except NotFoundError:
            found = None
        shown = (found or [])[:_RECORDS_A_PAGE]
        documents = _opened_documents(db, shown)
    return render_template(
        "workbench/why.html",
        wanted=wanted,
        is_known=found is not None,
        explanations=shown,
        documents=documents,
        paging=paging,
        pages=paging.number + (len(found or ()) > _RECORDS_A_PAGE),
    )


def _opened_documents(db: Database, shown: list[Explanation]) -> dict[str, str]:
    """The document of each record that the page names, by IRI. Each revision is logged once."""
    named = [each.iri for each in shown]
    notes = [cause.note for each in shown for cause in each.causes]
    named += [str(note.values["iri"]) for note in notes if "iri" in note.values]
    minter = Minter(base_iri(db))
    paths = {iri: minter.path_of(Iri(f"<{iri}>")) for iri in named}
    is_foreign = site().repository.rights(db).is_foreign
    latest = register.latest_revisions(db, (p for p in paths.values() if not is_foreign(p)))
    rows = {each: revisions.revision_row(db, each) for each in sorted(set(latest.values()))}
    for row in rows.values():
        note_opening(revisions.document_info(db, row["document"]), "records", row["number"])
    return {iri: rows[latest[path]]["name"] for iri, path in paths.items() if path in latest}
