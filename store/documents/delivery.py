"""Exports a document for a portal: its public finding aids, as a harvester gets them."""

from collections import Counter

from fondsgraph.export.conversion import Written
from fondsgraph.export.delivery import Delivery
from fondsgraph.export.xml_writer import xml_file
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.deliveries import tops_of
from fondsgraph.store.discovery.representations import public_hierarchy
from fondsgraph.store.discovery.resources import Descriptions


def deliver(db: Database, document: int, target: str, delivery: Delivery) -> Written:
    """A part of a fonds would replace the whole in the portal, so the whole is written."""
    writer, tops = format_named(target).finding_aid_writer, tops_of(db, document)
    assert writer is not None
    name = revisions.document_info(db, document).name
    if not tops:
        raise FondsgraphError(f"{name}: has no public units to make a finding aid of")
    graph, descriptions, at = Graph(), Descriptions(), Minter(base_iri(db)).at
    for top in tops:
        graph.nodes |= public_hierarchy(db, descriptions, top).nodes
    lost, delivery.stored = Counter[str](), at(ResourcePath(f"document/{name}"))
    root = writer.element.load()(graph, *(at(t.path) for t in tops), delivery=delivery, lost=lost)
    return Written(xml_file(root), +lost, passed_over=tuple(delivery.passed_over))
