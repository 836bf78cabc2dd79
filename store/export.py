"""Writes a stored revision for a steward."""

from contextlib import suppress

from fondsgraph.export.conversion import WORKBOOK, Written, write
from fondsgraph.export.rdf import RDF_SYNTAXES
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import finding_aid_formats, format_named
from fondsgraph.schemas.privacy import BELOW_WITHHELD
from fondsgraph.store import register, revisions
from fondsgraph.store.aliases import Aliases
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.publication.withholding import dependencies_of
from fondsgraph.store.revisions import Renaming


def export_revision(db: Database, revision: int, to: str | None = None) -> Written:
    """The revision from its triples, withheld data included; by default in its own format."""
    format_ = format_named(revisions.revision_row(db, revision)["format"])
    finding_aids = [each.name for each in finding_aid_formats()]
    target = to or (format_.name if format_.has_own_xml else finding_aids[0])
    # Only RDF shows IRIs. The other formats refer to records by their own identifiers.
    document = revisions.load_document(db, revision, as_read=target not in RDF_SYNTAXES)
    renaming = revisions.renaming_of(db, revision)
    if target in RDF_SYNTAXES and not format_.mapping:
        # A mapped format is written back from its references, so those stay as its file has them.
        document.graph = Aliases(db).applied_to(document.graph, Minter(base_iri(db)))
    elif target in finding_aids:
        _mark_units_below_withheld_ones(db, document, renaming)
    elif format_.linked and target not in RDF_SYNTAXES:
        _add_present_identifiers(db, revision, document, renaming)
    if target == WORKBOOK:
        document.headings = _headings(db, revision)
    return write([document], target, _identity_marks(db, revision) if target == WORKBOOK else None)


def _headings(db: Database, revision: int) -> str | None:
    """Those of the last table that the document came as. A form saves XML in between."""
    row = revisions.revision_row(db, revision)
    for earlier in revisions.revisions_of(db, row["document"]):
        if earlier.number <= row["number"] and not earlier.file.lower().endswith(".xml"):
            with suppress(InputError, IndexError):
                found = revisions.find_revision(db, row["document"], earlier.number)
                return revisions.reread(db, found).headings
    return None


def _add_present_identifiers(
    db: Database, revision: int, document: Document, renaming: Renaming
) -> None:
    """A record elsewhere may have been renumbered, and its old identifier be another's by now."""
    minter = Minter(base_iri(db))
    for path in dependencies_of(db, revision).targets:
        row = register.find(db, renaming.get(path, path))
        if row and row["key"] and minter.at(path) not in document.graph.nodes:
            as_read = minter.at(row["key"].removeprefix(f"{document.format} "))
            document.graph.add(minter.at(path), v.IDENTIFIER, literal(iris.identifier_in(as_read)))


def _identity_marks(db: Database, revision: int) -> dict[Iri, str]:
    """The mark of each record, by its IRI as read."""
    minter, marks = Minter(base_iri(db)), register.IdentityMarks(db)
    records = register.record_list(db, revision)
    return {
        minter.at(entry.path): marks.mark(path)
        for entry, path in zip(records.entries, records.paths, strict=True)
    }


def _mark_units_below_withheld_ones(db: Database, document: Document, renaming: Renaming) -> None:
    """A parent in another document does not come along, so its say must be marked here."""
    minter, graph = Minter(base_iri(db)), document.graph
    for parent, units in graph.inverse(v.PARENT).items():
        query = "SELECT 1 FROM sealed WHERE format = ? AND path = ?"
        path = minter.path_of(Iri(parent))
        if (
            parent not in graph.nodes
            and db.execute(query, (document.format, renaming.get(path, path))).fetchone()
        ):
            for unit in units:
                graph.add(unit, v.WITHHELD, literal(BELOW_WITHHELD.code))
