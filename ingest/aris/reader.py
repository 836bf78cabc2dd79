"""States each fonds of an ARIS table as triples. An ordinary input is read with no plan."""

from collections.abc import Iterator, Sequence

from fondsgraph.ingest.aris.description import describe
from fondsgraph.ingest.aris.plan import Plan
from fondsgraph.ingest.aris.rows import CLOSED, OPENED, TITLE
from fondsgraph.ingest.aris.signatures import Register, own_number
from fondsgraph.ingest.aris.table import read_rows
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, integer, literal, typed
from fondsgraph.ontology import code_lists, iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.aris import FORMAT, UNIT
from fondsgraph.schemas.marks import HIDDEN, add_internal_note

_COLUMNS = {None: None, v.TITLE: TITLE, v.START_YEAR: OPENED, v.END_YEAR: CLOSED}

_ARIS_TITLE = v.term("fg:arisTitle")
_ARIS_ROWS = v.term("fg:arisRows")
_TECHNICAL_UNITS = v.term("fg:technicalUnits")
_QUANTITY = v.term("fg:arisQuantity")
_CONTENT = v.term("rico:scopeAndContent")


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


def document_iri(minter: Minter, archive: str, number: str) -> Iri:
    """The document that holds one fonds."""
    return minter.document(FORMAT.name, f"{archive}-{number}")


def nodes_of(fonds: Unit, minter: Minter) -> Iterator[tuple[Iri, Node, Unit | None]]:
    """Each subject of a fonds' document with what is said of it, and its unit if it is one."""
    archive, _, number = fonds.signature.partition("/")
    document, top = document_iri(minter, archive, number), minter.mint(FORMAT.name, archive, number)
    holder = minter.agent("sjas", archive)
    code = literal(archive)
    yield document, {v.TYPE: [FORMAT.document_type]}, None
    yield holder, {v.TYPE: [v.AGENT], v.IDENTIFIER: [code], v.LABEL: [code]}, None
    yield top, _node(fonds, top) | {v.DESCRIBED_IN: [document], v.HOLDER: [holder]}, fonds
    yield from _nodes_below(fonds, top, top)


def _add_fonds(fonds: Unit, minter: Minter, graph: Graph, origin: RecordedOrigin) -> None:
    for subject, node, unit in nodes_of(fonds, minter):
        graph.nodes[subject] = node
        if unit:
            if note := _internal_note(unit):
                add_internal_note(graph, subject, note)
            row = unit.rows[0] if unit.rows else unit.first_row
            for predicate, column in _COLUMNS.items():
                origin.places[subject, predicate] = row.place(column)


def _internal_note(unit: Unit) -> str:
    """What hidden cells say of a unit, and hidden rows that were merged into one that is shown."""
    texts = [text for row in unit.rows for text in row.hidden_cells]
    for row in () if unit.is_hidden else unit.rows:
        if row.is_hidden:
            years = "–".join(str(year) for year in (row.start, row.end) if year)
            said = (row.title, years, ", ".join(row.boxes), str(row.quantity or ""), row.content)
            texts.append("; ".join(filter(None, said)))
    return "\n".join(dict.fromkeys(texts))


def _nodes_below(parent: Unit, parent_iri: Iri, top: Iri) -> Iterator[tuple[Iri, Node, Unit]]:
    for position, unit in enumerate(parent.children.values(), 1):
        iri = iris.child(parent_iri, own_number(unit.signature))
        place: Node = {v.PARENT: [parent_iri], v.POSITION: [integer(position)]}
        yield iri, _node(unit, top) | place, unit
        yield from _nodes_below(unit, iri, top)


def _node(unit: Unit, top: Iri) -> Node:
    node: Node = {
        v.TYPE: [UNIT, v.RECORD_RESOURCE],
        v.IDENTIFIER: [literal(unit.signature)],
        v.TITLE: [literal(unit.title)],
        v.LEVEL: [code_lists.level(unit.level.code)],
        v.START_YEAR: [integer(unit.start)] if unit.start else [],
        v.END_YEAR: [integer(unit.end)] if unit.end else [],
        _CONTENT: [literal(content) for content in unit.contents],
        _TECHNICAL_UNITS: [literal(unit.boxes)] if unit.boxes else [],
        _QUANTITY: [typed(unit.quantity_text, "decimal")] if unit.quantity_text else [],
        _ARIS_TITLE: list(dict.fromkeys(literal(row.title) for row in unit.telling_rows)),
        _ARIS_ROWS: [integer(len(unit.telling_rows))],
        v.TOP_UNIT: [top],
        v.WITHHELD: [literal(HIDDEN.code)] if unit.is_hidden else [],
    }
    return {predicate: values for predicate, values in node.items() if values}
