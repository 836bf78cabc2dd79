"""Validates what a store holds, with the rules that span its documents."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from fondsgraph.model.findings import Fault, Finding, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, plain
from fondsgraph.ontology.iris import Minter, stem
from fondsgraph.ontology.vocabulary import IDENTIFIER
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.cross_document import Member, check_together
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.library import cross_document_files
from fondsgraph.shapes.reports import Report
from fondsgraph.shapes.validator import CheckOptions, check, in_line_order
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.findings import term_lists

if TYPE_CHECKING:
    from fondsgraph.shapes.own.shapes import OwnShapes


_REUSED = "number-of-another-agent"


def _latest(db: Database, with_held: bool = True) -> list[tuple[int, int, str]]:
    query = "SELECT id, current_revision, format FROM documents WHERE NOT removed"
    rows = db.execute(f"{query} AND (? OR held IS NULL) ORDER BY 2", (with_held,))
    return [tuple(row) for row in rows]


def cross_document_findings(
    db: Database, documents: Collection[int], options: CheckOptions
) -> dict[int, list[Finding]]:
    """The findings that these documents get when checked together with the rest of the store."""
    formats = {revisions.format_of(db, document) for document in documents}
    found: dict[int, list[Finding]] = {}
    for format_name in filter(cross_document_files, sorted(formats)):
        rows = [row for row in _latest(db, with_held=False) if row[2] == format_name]
        members = [
            Member(
                revisions.turtle_as_read(db, revision, "outline"),
                partial(revisions.reread, db, revision) if document in documents else None,
            )
            for document, revision, _ in rows
        ]
        for index, findings in check_together(format_name, members, options).items():
            found[rows[index][0]] = findings
    for document, findings in term_lists.findings_of_stored(db, documents, options.lang).items():
        found.setdefault(document, []).extend(findings)
    for document in documents:
        if reused := _reused_numbers(db, document, options.lang):
            found.setdefault(document, []).extend(reused)
    return found


def _reused_numbers(db: Database, document: int, lang: str) -> list[Finding]:
    """A warning for each agent whose local number already belongs to a different agent."""
    revision = revisions.find_revision(db, document)
    query = "SELECT stated, min(name) FROM agent_mentions WHERE revision = ? AND stated GLOB '*@*'"
    rows = db.execute(f"{query} GROUP BY stated", (revision,)).fetchall()
    is_local = format_named(revisions.format_of(db, document)).is_local_number
    names = {path: name for path, name in rows if is_local and is_local(path)}
    if not names:
        return []
    stored = [each for each in revisions.stored_findings(db, revision) if each.rule == _REUSED]
    if stored and lang == "en":
        return stored
    source, minter = revisions.reread(db, revision), Minter(base_iri(db))
    agents = {stem(minter.at(path)): name for path, name in names.items()}
    links = {Iri(o): (s, p) for s, p, o in reversed([*source.graph]) if o in agents}
    explainer = Explainer(source, Graph(), lang)
    return [
        explainer.explain_fault(
            Fault(
                _REUSED,
                source.origin.locate(subject, predicate, agent),
                "",
                subject,
                source.graph.text(agent, IDENTIFIER),
                {"name": agents[agent]},
                Severity.WARNING,
            )
        )
        for agent, (subject, predicate) in links.items()
    ]


def keep_reused_numbers(db: Database, revision: int, spanning: list[Finding]) -> None:
    """Store these English warnings. They never change, and finding them means reading the file."""
    if reused := [finding for finding in spanning if finding.rule == _REUSED]:
        revisions.put_findings(
            db, revision, merged(revisions.stored_findings(db, revision), reused)
        )


def merged(own: list[Finding], spanning: list[Finding]) -> list[Finding]:
    """A document's own findings and its cross-document ones, without repeats, in line order."""
    known = {(finding.rule, finding.line, finding.value) for finding in own}
    return in_line_order(own + [f for f in spanning if (f.rule, f.line, f.value) not in known])


def refocused(db: Database, revision: int, findings: list[Finding]) -> list[Finding]:
    """A revision's findings, with the IRIs that their records have in the store."""
    renaming = revisions.renaming_of(db, revision) if findings else {}
    minter = Minter(base_iri(db))

    def rename(iri: str) -> Iri:
        return revisions.renamed(Iri(iri), renaming, minter)

    return [
        replace(f, focus=plain(rename(f"<{f.focus}>")), term=f.term and rename(f.term))
        if renaming and f.focus
        else f
        for f in findings
    ]


def findings_by_document(
    db: Database, options: CheckOptions, only: int | None = None
) -> dict[int, list[Finding]]:
    """All findings of the latest revision of each document, or of `only` one."""
    latest = {
        document: revision for document, revision, _ in _latest(db) if only in (None, document)
    }
    spanning = cross_document_findings(db, latest, options)
    found = {}
    for document, revision in latest.items():
        own = revisions.stored_findings(db, revision)
        if options.amendments or options.engine != "native" or (own and options.lang != "en"):
            own = check(revisions.reread(db, revision), options)
        found[document] = refocused(db, revision, merged(own, spanning.get(document, [])))
    return found


def check_store(db: Database, options: CheckOptions, own: "OwnShapes | None" = None) -> Report:
    """The report on the whole store."""
    by_document = findings_by_document(db, options)
    report = Report((), files=len(by_document))
    if own:
        from fondsgraph.shapes.own import validation

        latest, minter = _latest(db), Minter(base_iri(db))
        # A held document may be another version of one that the store has.
        accepted = {document for document, _, _ in _latest(db, with_held=False)}
        members = [
            validation.Member(
                graph_of(revisions.turtle_as_read(db, revision)),
                partial(revisions.reread, db, revision),
                partial(revisions.renamed, renaming=renaming, minter=minter)
                if (renaming := revisions.renaming_of(db, revision))
                else None,
                apart=document not in accepted,
            )
            for document, revision, _ in latest
        ]
        by_own = validation.check_with_own_shapes(members, own, options, minter)
        for index, found in by_own.by_member.items():
            document = latest[index][0]
            by_document[document] = in_line_order(by_document[document] + found)
        report = replace(report, findings=tuple(by_own.in_shapes), shapes=by_own.shapes)
    findings = (finding for found in by_document.values() for finding in found)
    return replace(report, findings=(*report.findings, *findings))
