"""Reads an ARIS table as an input like any other: one document a fonds, built with no plan."""

from collections.abc import Sequence

from fondsgraph.ingest.aris.description import describe
from fondsgraph.ingest.aris.plan import Plan
from fondsgraph.ingest.aris.rows import CLOSED, OPENED, TITLE, read_rows
from fondsgraph.ingest.aris.signatures import Register
from fondsgraph.ingest.aris.triples import document_iri, nodes_of
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.graph import Graph
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.aris import FORMAT

_COLUMNS = {None: None, v.TITLE: TITLE, v.START_YEAR: OPENED, v.END_YEAR: CLOSED}


def read_aris_documents(sheets: Sequence[Sheet], file: str, minter: Minter) -> list[Document]:
    """A document for each fonds, or none if no sheet has the ARIS header. Raises InputError."""
    plan = Plan()
    table = read_rows(sheets, file, plan.levels)
    if table is None:
        return []
    built = describe(table, plan, Register()).fonds
    documents = []
    for number in sorted(table.rows) or ["none"]:
        iri = document_iri(minter, plan.archive, number)
        graph, origin = Graph([(iri, v.TYPE, FORMAT.document_type)]), RecordedOrigin()
        if number in built:
            _add_fonds(built[number], minter, graph, origin)
        faults = table.faults.get(number, [])
        documents.append(
            Document(
                format=FORMAT.name, file=file, iri=iri, graph=graph, origin=origin, faults=faults
            )
        )
    documents[0].faults += table.faults.get("", [])
    documents[0].not_carried = table.not_carried
    return documents


def _add_fonds(fonds: Unit, minter: Minter, graph: Graph, origin: RecordedOrigin) -> None:
    for subject, node, unit in nodes_of(fonds, minter):
        graph.nodes[subject] = node
        if unit:
            row = unit.rows[0] if unit.rows else unit.first_row
            for predicate, column in _COLUMNS.items():
                origin.places[subject, predicate] = row.place(column)
