"""A steward's own terms for the open lists, and the check for variant spellings across a store."""

import json
from collections.abc import Collection, Mapping
from dataclasses import astuple

from fondsgraph.ingest.text.open_lists import (
    Complaints,
    TermList,
    doubtful_terms,
    open_lists,
    term_faults,
    terms_in,
)
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.findings import Finding
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.iris import Minter, identifier_in
from fondsgraph.ontology.turtle import subjects_in
from fondsgraph.shapes.findings import Explainer
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, base_iri, put_setting, setting

_Terms = Mapping[str, Collection[str]]
"""Terms by the name of their list."""

_UNSAVED = 2**62  # a document that has no id yet comes after all others


def term_list(db: Database, name: str) -> TermList:
    """The steward's terms for an open list. There may be none."""
    terms, closed = json.loads(setting(db, f"terms/{name}") or "[[], false]")
    return TermList(tuple(terms), closed)


def put_term_list(db: Database, name: str, own: TermList) -> None:
    """Replace the steward's terms for a list. Raises FondsgraphError if there is no such list."""
    put_setting(db, f"terms/{checked_name(name)}", json.dumps(astuple(own)) if own.terms else None)


def checked_name(name: str) -> str:
    """Return `name`, or raise FondsgraphError if no open list has that name."""
    if name not in open_lists():
        raise FondsgraphError(f"there is no list {name!r}. There are: {', '.join(open_lists())}")
    return name


def findings_of_stored(
    db: Database, documents: Collection[int], lang: str
) -> dict[int, list[Finding]]:
    """The findings on the terms in the latest revisions of these documents."""
    terms = f"{Minter(base_iri(db)).prefix}term/"
    latest: dict[int, int] = {}
    used: dict[int, dict[str, set[str]]] = {}
    for document in sorted(documents):
        if names := open_lists(revisions.format_of(db, document)):
            latest[document], used[document] = revisions.find_revision(db, document), {}
            for iri in subjects_in(revisions.turtle_as_read(db, latest[document])):
                if (name := iri.removeprefix(terms).partition("/")[0]) in names:
                    used[document].setdefault(name, set()).add(identifier_in(iri))
    complaints = _complaints(db, used)
    return {
        document: _explained(revisions.reread(db, latest[document]), complaints, lang)
        for document, by_list in used.items()
        if any(term in complaints[name] for name, terms in by_list.items() for term in terms)
    }


def findings_of_unsaved(
    db: Database, document: Document, name: str | None, lang: str
) -> list[Finding]:
    """The findings on the terms of an unsaved document, or of a new revision of `name`."""
    number = revisions.find_document(db, name) if name else _UNSAVED
    return _explained(document, _complaints(db, {number: terms_in(document)}), lang)


def _explained(document: Document, complaints: Complaints, lang: str) -> list[Finding]:
    explainer = Explainer(document, Graph(), lang)
    return [*map(explainer.explain_fault, term_faults(document, complaints))]


def _complaints(db: Database, used: Mapping[int, _Terms]) -> Complaints:
    """The doubtful terms of each list.

    Of two spellings, the one in more documents is trusted. In a tie, the earlier document wins.
    """
    found = {}
    for name in {name for by_list in used.values() for name in by_list}:
        users: dict[str, list[int]] = {}
        for document, by_list in used.items():
            for term in by_list.get(name, ()):
                users.setdefault(term, []).append(document)
        terms = set(users)
        query = "SELECT path, document FROM shared_parts WHERE path > ? AND path < ?"
        for path, document in db.execute(query, (f"term/{name}/", f"term/{name}0")):
            if document not in used:
                users.setdefault(identifier_in(Iri(f"<{path}>")), []).append(document)
        ranks = {term: (-len(numbers), min(numbers)) for term, numbers in users.items()}
        own, kind = term_list(db, name), open_lists()[name]
        doubtful = doubtful_terms(kind, terms, sorted(users, key=lambda t: (ranks[t], t)), own)
        # Spellings of equal rank come from one document, whose own check has reported them.
        found[name] = {
            term: complaint
            for term, complaint in doubtful.items()
            if (likely := complaint.details["likely"]) in own.terms
            or ranks.get(likely) != ranks[term]
        }
    return found
