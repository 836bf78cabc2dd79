"""States the units of a fonds as triples."""

from collections.abc import Iterator

from fondsgraph.ingest.aris.signatures import own_number
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.model.graph import Node
from fondsgraph.model.terms import integer, literal, typed
from fondsgraph.ontology import code_lists, iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.aris import FORMAT, UNIT

_ARIS_TITLE = v.term("fg:arisTitle")
_ARIS_ROWS = v.term("fg:arisRows")
_TECHNICAL_UNITS = v.term("fg:technicalUnits")
_QUANTITY = v.term("fg:arisQuantity")
_CONTENT = v.term("rico:scopeAndContent")


def document_iri(minter: Minter, archive: str, number: str) -> str:
    """The document that holds one fonds."""
    return minter.document(FORMAT.name, f"{archive}-{number}")


def nodes_of(fonds: Unit, minter: Minter) -> Iterator[tuple[str, Node, Unit | None]]:
    """Each subject of a fonds' document with what is said of it, and its unit if it is one."""
    archive, _, number = fonds.signature.partition("/")
    document, top = document_iri(minter, archive, number), minter.mint(FORMAT.name, archive, number)
    holder = minter.agent("sjas", archive)
    code = literal(archive)
    yield document, {v.TYPE: [FORMAT.document_type]}, None
    yield holder, {v.TYPE: [v.AGENT], v.IDENTIFIER: [code], v.LABEL: [code]}, None
    yield top, _node(fonds, top) | {v.DESCRIBED_IN: [document], v.HOLDER: [holder]}, fonds
    yield from _nodes_below(fonds, top, top)


def _nodes_below(parent: Unit, parent_iri: str, top: str) -> Iterator[tuple[str, Node, Unit]]:
    for position, unit in enumerate(parent.children.values(), 1):
        iri = iris.child(parent_iri, own_number(unit.signature))
        yield (
            iri,
            _node(unit, top) | {v.PARENT: [parent_iri], v.POSITION: [integer(position)]},
            unit,
        )
        yield from _nodes_below(unit, iri, top)


def _node(unit: Unit, top: str) -> Node:
    node = {
        v.TYPE: [UNIT, v.RECORD_RESOURCE],
        v.IDENTIFIER: [literal(unit.signature)],
        v.TITLE: [literal(unit.title)],
        v.LEVEL: [code_lists.level(unit.level.code)],
        v.START_YEAR: [integer(unit.start)] if unit.start else [],
        v.END_YEAR: [integer(unit.end)] if unit.end else [],
        _CONTENT: [literal(content) for content in unit.contents],
        _TECHNICAL_UNITS: [literal(unit.boxes)] if unit.boxes else [],
        _QUANTITY: [typed(unit.quantity_text, "decimal")] if unit.quantity_text else [],
        _ARIS_TITLE: list(dict.fromkeys(literal(row.title) for row in unit.rows)),
        _ARIS_ROWS: [integer(len(unit.rows))],
        v.TOP_UNIT: [top],
    }
    return {predicate: values for predicate, values in node.items() if values}
