"""Exports a stored revision, either whole for a steward or as the public sees it."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fondsgraph.export.conversion import WORKBOOK, Written, write
from fondsgraph.export.delivery import Delivery
from fondsgraph.export.rdf import RDF_SYNTAXES
from fondsgraph.export.withheld import (
    fields_among,
    records_among,
    with_marks,
)
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.terms import Iri, ResourcePath, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import finding_aid_formats, format_named
from fondsgraph.schemas.marks import DRAFT, IN_PROCESS, KEPT_PRIVATE, RESTRICTED_IN_STORE
from fondsgraph.schemas.privacy import BELOW_WITHHELD, COPY_OF_WITHHELD, WITHHELD_FIELD
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import relayed, revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.catalogue.revisions import Renaming
from fondsgraph.store.documents.delivery import deliver
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import counterparts, restrictions
from fondsgraph.store.privacy.redaction import public_graph
from fondsgraph.store.privacy.restrictions import Restriction
from fondsgraph.store.privacy.withholding import LinkedRecords, nested_omissions
from fondsgraph.store.publication.additions import with_entered
from fondsgraph.store.publication.document_items import revision_with_xml


def export_revision(db: Database, revision: int, to: str | None = None) -> Written:
    """Write a revision from its triples, by default in its own format.

    Withheld records and fields are marked, or left out if the target format has no such mark. A
    private document is still exported whole in its own XML, since being private is not a mark in
    the file.
    """
    format_, target = _format_and_target(db, revision, to)
    # Only RDF shows IRIs. The other formats refer to records by their own identifiers.
    is_rdf = target in RDF_SYNTAXES
    is_own_xml = target == format_.name and not format_.finding_aid_writer
    is_private = is_own_xml and bool(revisions.revision_row(db, revision)["private"])
    whole = revisions.load_document(db, revision, not is_rdf)
    document = _restricted(db, revision, whole, target, is_private)
    is_whole = is_own_xml and document is whole and not document.not_carried
    if is_whole and (xml := relayed.xml_of(db, revision)):
        return Written(xml, Counter(), is_private=is_private)
    if is_rdf and not format_.mapping:
        # A mapped format is written back from its agent references, so its aliases are not applied.
        document.graph = Agents(db).applied_to(document.graph, Minter(base_iri(db)))
    elif format_.linked and target in (format_.name, WORKBOOK):
        _add_present_identifiers(db, revision, document, revisions.renaming_of(db, revision))
    _add_entered(db, document, target, revisions.renaming_of(db, revision))
    if target == WORKBOOK:
        document.headings = _headings(db, revision)
        document.downloaded = revisions.revision_row(db, revision)["number"]
    marks = _identity_marks(db, revision) if target == WORKBOOK else None
    return replace(write([document], target, marks), is_private=is_private)


def export_public(
    db: Database,
    stored: int,
    to: str | None,
    number: int | None = None,
    delivery: Delivery | None = None,
) -> Written:
    """What the public sees of a document. Raises FondsgraphError if that is nothing."""
    info = revisions.document_info(db, stored)
    if info.public == "none":
        raise FondsgraphError(f"nothing of {info.name} is public")
    if number not in (None, info.public_revision):
        raise FondsgraphError(f"revision {number} of {info.name} is not the public one")
    revision = revisions.find_revision(db, stored, info.public_revision)
    format_, target = _format_and_target(db, revision, to)
    is_whole = target == format_.name and revision_with_xml(db, stored, target)
    if is_whole and (xml := relayed.xml_of(db, revision)):
        return Written(xml, Counter())
    minter = Minter(base_iri(db))
    if format_.linked:
        found = LinkedRecords(db, format_.name).omissions()[stored]
        assert found
        omissions = found[1]
    else:
        omissions = nested_omissions(db, stored, revision)
    document = revisions.load_document(db, revision, as_read=True)
    left_out = records_among(document.graph, [*map(minter.at, omissions.hidden)])
    whole = document.graph
    document.graph, omitted = public_graph(whole, format_, minter, omissions)
    if delivery:
        fields = fields_among(whole, [*map(minter.at, omissions.hidden)], omitted)
        written = deliver(db, stored, target, delivery)
        return replace(written, left_out=left_out, fields_left_out=fields)
    if not document.graph.nodes:
        raise FondsgraphError(f"nothing of {info.name} is public")
    if target in RDF_SYNTAXES:
        rename = partial(revisions.renamed, renaming=omissions.renaming, minter=minter)
        document.graph = document.graph.renamed(rename)
        if not format_.mapping:
            document.graph = Agents(db).applied_to(document.graph, minter)
    elif format_.linked and target in (format_.name, WORKBOOK):
        _add_present_identifiers(db, revision, document, omissions.renaming, omissions.cut)
    _add_entered(db, document, target, omissions.renaming)
    return replace(write([document], target), left_out=left_out)


def _add_entered(db: Database, document: Document, target: str, renaming: Renaming) -> None:
    """A format's own XML and its workbook say only what the file said, as they are read again."""
    is_rdf = target in RDF_SYNTAXES
    if is_rdf or any(target == each.name for each in finding_aid_formats()):
        minter = Minter(base_iri(db))
        document.graph = with_entered(db, document.graph, minter, {} if is_rdf else renaming)


def _format_and_target(db: Database, revision: int, to: str | None) -> tuple[Format, str]:
    format_ = format_named(revisions.revision_row(db, revision)["format"])
    return format_, to or (format_ if format_.has_own_xml else finding_aid_formats()[0]).name


def _restricted(
    db: Database, revision: int, document: Document, target: str, is_private: bool
) -> Document:
    """The document with a mark added to each record that only the store withholds."""
    row, minter = revisions.revision_row(db, revision), Minter(base_iri(db))
    records, graph = register.record_list(db, revision), document.graph
    read_as = {} if target in RDF_SYNTAXES else {now: was for was, now in records.renaming.items()}

    def subject(path: ResourcePath) -> Iri:
        return minter.at(read_as.get(path, path))

    reasons = dict.fromkeys(map(subject, _below_withheld(db, revision)), BELOW_WITHHELD.code)
    inherited = [
        Restriction(each.path, each.field, each.source, False, each.revision, COPY_OF_WITHHELD.code)
        for each in counterparts.inherited(db, records.paths)
    ]
    imposed = [e for e in restrictions.on(db, records.paths) if e.stated or not is_private]
    for each in [*inherited, *reversed(imposed)]:
        is_own = each.stated and each.source == row["document"]
        if is_own and each.revision <= revision:
            continue
        if not each.field:
            # A workbook may be imported here again, so use a mark that `publish` can overrule.
            is_plain = target == WORKBOOK and not is_own
            reasons[subject(each.path)] = RESTRICTED_IN_STORE if is_plain else each.reason
        elif target not in (*RDF_SYNTAXES, WORKBOOK):
            values = graph.nodes.get(subject(each.path), {}).pop(Iri(each.field), ())
            document.not_carried += Counter({WITHHELD_FIELD.phrase: len(values)})
    if not revisions.document_info(db, row["document"]).public_revision:
        rules = {finding.rule for finding in revisions.stored_findings(db, revision)}
        tops = graph.subjects(v.DESCRIBED_IN, document.iri)
        for rule, reason in ((IN_PROCESS, DRAFT.code), (KEPT_PRIVATE, RESTRICTED_IN_STORE)):
            reasons = dict.fromkeys(tops if rule in rules else (), reason) | reasons
    return with_marks(document, reasons)


def _below_withheld(db: Database, revision: int) -> list[ResourcePath]:
    """The records whose parent is withheld, and is in another document."""
    own = dependencies_of(db, revision).renamed(revisions.renaming_of(db, revision))
    query = "SELECT 1 FROM sealed WHERE format = ? AND path = ?"
    format_ = revisions.revision_row(db, revision)["format"]
    sealed = {path for path in own.targets if db.execute(query, (format_, path)).fetchone()}
    return [lower for lower, upper in own.parents if upper in sealed]


def _headings(db: Database, revision: int) -> str | None:
    """The column headings of the document's last table import. XML revisions are skipped."""
    row = revisions.revision_row(db, revision)
    for earlier in revisions.revisions_of(db, row["document"]):
        if earlier.number <= row["number"] and not earlier.file.lower().endswith(".xml"):
            with suppress(InputError, IndexError):
                found = revisions.find_revision(db, row["document"], earlier.number)
                return revisions.reread(db, found).headings
    return None


def _add_present_identifiers(
    db: Database,
    revision: int,
    document: Document,
    renaming: Renaming,
    cut: Collection[ResourcePath] = (),
) -> None:
    """Add the current identifier of each linked record in another document.

    That record may have been renumbered, and its old identifier given to a different record.
    """
    minter = Minter(base_iri(db))
    for path in dependencies_of(db, revision).targets:
        row = register.find(db, renaming.get(path, path))
        if row and row["key"] and path not in cut and minter.at(path) not in document.graph.nodes:
            as_read = minter.at(row["key"].removeprefix(f"{document.format} "))
            document.graph.add(minter.at(path), v.IDENTIFIER, literal(iris.identifier_in(as_read)))


def _identity_marks(db: Database, revision: int) -> dict[Iri, str]:
    """The signed register path of each record, for a workbook, by the record's IRI as read."""
    minter, marks = Minter(base_iri(db)), register.IdentityMarks(db)
    records = register.record_list(db, revision)
    return {
        minter.at(entry.path): marks.mark(path)
        for entry, path in zip(records.entries, records.paths, strict=True)
    }
