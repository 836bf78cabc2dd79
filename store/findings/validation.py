"""Validates what a store holds, with the rules that span its documents."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from fondsgraph.model.findings import Finding
from fondsgraph.model.terms import Iri, plain
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.cross_document import Member, check_together
from fondsgraph.shapes.library import cross_document_files
from fondsgraph.shapes.reports import Report
from fondsgraph.shapes.validator import CheckOptions, check, in_line_order
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.findings import reused_numbers, term_lists
from fondsgraph.store.identity import register

if TYPE_CHECKING:
    from fondsgraph.shapes.own.shapes import OwnShapes


Numbered = Mapping[int, Callable[[], reused_numbers.NumberedAgents]]
"""Loads the numbered agents of each revision whose file an import has just read."""


def latest_revisions(db: Database, with_held: bool = True) -> list[tuple[int, int, str]]:
    """The id, the latest revision and the format of each document that is not removed."""
    query = "SELECT id, current_revision, format FROM documents WHERE NOT removed"
    rows = db.execute(f"{query} AND (? OR held IS NULL) ORDER BY 2", (with_held,))
    return [tuple(row) for row in rows]


def cross_document_findings(
    db: Database,
    documents: Collection[int],
    options: CheckOptions,
    numbered: Numbered | None = None,
) -> dict[int, list[Finding]]:
    """The findings that these documents get when checked together with the rest of the store.

    Each provider's documents are checked apart, since another may use the same identifiers.
    """
    groups: dict[tuple[str, int | None], set[int]] = {}
    for document in documents:
        if cross_document_files(format_name := revisions.format_of(db, document)):
            provider = revisions.provider_of(db, document)
            groups.setdefault((format_name, provider), set()).add(document)
    found: dict[int, list[Finding]] = {}
    for (format_name, provider), wanted in groups.items():
        rows = _checked_together(db, format_name, provider)
        members = [
            Member(
                revisions.turtle_as_read(db, revision, "outline"),
                partial(revisions.reread, db, revision) if document in wanted else None,
            )
            for document, revision in rows
        ]
        for index, findings in check_together(format_name, members, options).items():
            found[rows[index][0]] = findings
    for document, findings in term_lists.findings_of_stored(db, documents, options.lang).items():
        found.setdefault(document, []).extend(findings)
    latest = {revisions.find_revision(db, document): document for document in documents}
    for revision, paths in reused_numbers.set_apart(db, latest).items():
        reused = _reused_numbers(db, revision, paths, options.lang, numbered)
        found.setdefault(latest[revision], []).extend(reused)
    return found


def _checked_together(
    db: Database, format_name: str, provider: int | None
) -> list[tuple[int, int]]:
    """A provider's documents with their latest revisions, after the others that they refer to."""
    query = """SELECT id, current_revision, provider IS ? FROM documents
        WHERE format = ? AND NOT removed AND held IS NULL ORDER BY 3, 2"""
    rows = db.execute(query, (provider, format_name)).fetchall()
    referred: set[int] = set()
    if format_named(format_name).linked and not all(row[2] for row in rows):
        for revision in (row[1] for row in rows if row[2]):
            own = dependencies_of(db, revision).renamed(revisions.renaming_of(db, revision))
            referred.update(register.latest_revisions(db, own.targets).values())
    return [(row[0], row[1]) for row in rows if row[2] or row[1] in referred]


def keep_reused_numbers(db: Database, fresh: Collection[int], numbered: Numbered | None) -> None:
    """Store these revisions' English warnings on reused numbers, which never change."""
    for revision, paths in reused_numbers.set_apart(db, fresh).items():
        reused = _reused_numbers(db, revision, paths, "en", numbered)
        own = revisions.stored_findings(db, revision)
        revisions.put_findings(db, revision, merged(own, reused))


def _reused_numbers(
    db: Database, revision: int, paths: Collection[str], lang: str, numbered: Numbered | None
) -> list[Finding]:
    stored = revisions.stored_findings(db, revision) if lang == "en" else []
    if kept := [each for each in stored if each.rule == reused_numbers.RULE]:
        return kept
    if numbered and revision in numbered:
        agents = numbered[revision]()
    else:
        source = revisions.reread(db, revision)
        agents = reused_numbers.numbered_agents_in(source, Minter(base_iri(db)))
    return reused_numbers.warnings_of(agents, paths, lang)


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
        document: revision
        for document, revision, _ in latest_revisions(db)
        if only in (None, document)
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

        latest, minter = latest_revisions(db), Minter(base_iri(db))
        # A held document may be another version of one that the store has.
        accepted = {document for document, _, _ in latest_revisions(db, with_held=False)}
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
