"""Writes a stored revision for a steward."""

from fondsgraph.export.conversion import Written, write
from fondsgraph.export.rdf import RDF_SYNTAXES
from fondsgraph.model.document import Document
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import finding_aid_formats, format_named
from fondsgraph.schemas.privacy import BELOW_WITHHELD
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.revisions import Renaming


def export_revision(db: Database, revision: int, to: str | None = None) -> Written:
    """The revision from its triples, withheld data included; by default in its own format."""
    format_ = format_named(revisions.revision_row(db, revision)["format"])
    finding_aids = [each.name for each in finding_aid_formats()]
    target = to or (format_.name if format_.mapping else finding_aids[0])
    # Only RDF shows IRIs. The other formats refer to records by their own identifiers.
    document = revisions.load_document(db, revision, as_read=target not in RDF_SYNTAXES)
    renaming = revisions.renaming_of(db, revision)
    if target in finding_aids:
        _mark_units_below_withheld_ones(db, document, renaming)
    return write([document], target)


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
                graph.add(unit, v.WITHHELD, literal(BELOW_WITHHELD.text))
