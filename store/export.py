"""Writes a stored revision for a steward."""

from fondsgraph.export.conversion import Written, write
from fondsgraph.model.document import Document
from fondsgraph.model.terms import literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import finding_aid_formats, format_named
from fondsgraph.schemas.privacy import BELOW_WITHHELD
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import Database, base_iri


def export_revision(db: Database, revision: int, to: str | None = None) -> Written:
    """The revision from its triples, withheld data included; by default in its own format."""
    document = revisions.load_document(db, revision)
    finding_aids = [format_.name for format_ in finding_aid_formats()]
    target = to or (document.format if format_named(document.format).mapping else finding_aids[0])
    if target in finding_aids:
        _mark_units_below_withheld_ones(db, document)
    return write([document], target)


def _mark_units_below_withheld_ones(db: Database, document: Document) -> None:
    """A parent in another document does not come along, so its say must be marked here."""
    minter, graph = Minter(base_iri(db)), document.graph
    for parent, units in graph.inverse(v.PARENT).items():
        query = "SELECT 1 FROM sealed WHERE format = ? AND path = ?"
        if (
            parent not in graph.nodes
            and db.execute(query, (document.format, minter.path_of(parent))).fetchone()
        ):
            for unit in units:
                graph.add(unit, v.WITHHELD, literal(BELOW_WITHHELD.text))
