"""Brings RDF from outside into the form that our own lifter gives."""

from fondsgraph.export.lowering import lower
from fondsgraph.ingest.lifter import lift
from fondsgraph.ingest.mapped_origin import MappedOrigin
from fondsgraph.model.document import Document
from fondsgraph.model.terms import plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named


def relift(document: Document, minter: Minter) -> Document:
    """The document as its XML would give it: with our IRIs, and derived triples made afresh.

    The result's `not_carried` counts the statements that the format has no room for.
    """
    format_ = format_named(document.format)
    assert format_.mapping is not None
    lowered = lower(document.graph, document.iri, format_.mapping)
    fresh = lift(lowered.root, format_, document.file, minter)
    assert isinstance(fresh.origin, MappedOrigin)
    subject_of = {element: subject for subject, (element, _) in fresh.origin.elements.items()}
    mapped_types = {group.types[0] for group in format_.mapping.groups if group.classes}
    fresh.not_carried += lowered.not_carried
    for old, node in document.graph.nodes.items():
        new = subject_of.get(lowered.elements[old]) if old in lowered.elements else None
        if new is None:
            if old != document.iri and mapped_types.intersection(node.get(v.TYPE, ())):
                fresh.not_carried["resources outside the hierarchy"] += 1
            continue
        if v.WITHHELD in node and new == iris.whole(new):
            fresh.graph.nodes[new].setdefault(v.WITHHELD, [*node[v.WITHHELD]])
        for predicate, values in node.items():
            ours = predicate in ontology().nodes
            if predicate not in fresh.graph.nodes[new] and not ours:
                fresh.not_carried[plain(predicate)] += len(values)
    return fresh
