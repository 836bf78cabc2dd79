"""Opens a stored revision for its forms. The latest few stay in memory, so paging is quick."""

from dataclasses import dataclass
from functools import lru_cache

from flask import abort

from fondsgraph.export.trees import lower
from fondsgraph.model.graph import Graph
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named, format_names
from fondsgraph.schemas.mapping import Mapping
from fondsgraph.server.context import site
from fondsgraph.server.forms.units import Unit, tree_of
from fondsgraph.store import revisions
from fondsgraph.store.catalogue import base_iri
from fondsgraph.store.compression import graph_of
from fondsgraph.store.revisions import DocumentInfo


@dataclass(frozen=True, slots=True, eq=False)
class Content:
    """A document as forms see it."""

    format: Format
    tree: Unit
    namespace: str
    graph: Graph


@dataclass(frozen=True, slots=True)
class Opened:
    """One revision. `unshown` names the faults of its file that its triples do not show."""

    info: DocumentInfo
    number: int
    content: Content
    unshown: list[str]


def mapping_of(format_name: str) -> Mapping:
    """The mapping of a format that has forms. Any other is not found."""
    mapping = format_named(format_name).mapping if format_name in format_names() else None
    return mapping or abort(404)


def open_revision(name: str, number: int | None = None) -> Opened:
    """A revision of a document, by default the latest. Raises NotFoundError."""
    with site().repository.catalogue.reading() as db:
        document = revisions.find_document(db, name)
        info = revisions.document_info(db, document)
        revision = revisions.find_revision(db, document, number)
        iri = Minter(base_iri(db)).at(f"document/{info.name}")
        turtle = revisions.turtle_of(db, revision)
        findings = revisions.stored_findings(db, revision)
    unshown = {finding.field for finding in findings if finding.field and finding.shape is None}
    return Opened(
        info, number or info.revision, _content(info.format, iri, turtle), sorted(unshown)
    )


@lru_cache(maxsize=4)
def _content(format_name: str, iri: str, turtle: str) -> Content:
    mapping, graph = mapping_of(format_name), graph_of(turtle)
    lowered = lower(graph, iri, mapping)
    tree = tree_of(lowered, mapping.root)
    return Content(format_named(format_name), tree, lowered.root.namespace, graph)
