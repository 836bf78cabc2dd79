"""Writes documents in the format that a user asks for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from fondsgraph.export.lowering import lower
from fondsgraph.export.rdf import RDF_SYNTAXES, write_rdf
from fondsgraph.export.relifting import relift
from fondsgraph.export.xml_writer import write_xml
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import FORMAT_NAMES, format_named


@dataclass(frozen=True, slots=True)
class Written:
    """A file's bytes, and a count by name of what it does not hold."""

    data: bytes
    not_carried: Counter[str]


def write(documents: Sequence[Document], target: str) -> Written:
    """The documents of one source as one file. Raises FondsgraphError if it cannot hold them."""
    lost = sum((document.not_carried for document in documents), Counter[str]())
    if target in RDF_SYNTAXES:
        graphs = [document.graph for document in documents]
        graph = graphs[0] if len(graphs) == 1 else Graph(chain.from_iterable(graphs))
        return Written(write_rdf(graph, target), lost)
    if target == "ead":
        from fondsgraph.export.ead import write_ead

        return Written(write_ead(documents, lost), lost)
    if target == "xlsx":
        from fondsgraph.export.workbook import write_workbook  # its library loads slowly

        return Written(write_workbook(documents, lost), lost)
    return Written(_write_mapped(documents, target, lost), lost)


def _write_mapped(documents: Sequence[Document], target: str, lost: Counter[str]) -> bytes:
    mapping = format_named(target).mapping if target in FORMAT_NAMES else None
    if mapping is None:
        raise FondsgraphError(f"{target!r} is no format that can be written")
    title, file = format_named(target).title, documents[0].file
    fitting = [document for document in documents if document.format == target]
    if not fitting:
        raise FondsgraphError(
            f"{file}: {format_named(documents[0].format).title} cannot be written as {title}. "
            "Convert it to its own format, to EAD or to RDF."
        )
    if len(fitting) > 1 and mapping.root.key:
        raise FondsgraphError(
            f"{file}: holds {len(fitting)} {title} documents, and one XML file holds one. "
            "Import the file, and export them one by one."
        )
    lost.update(f"{d.format} documents" for d in documents if d.format != target)
    roots = []
    for document in fitting:
        roots.append(lower(document.graph, document.iri, mapping).root)
        if document.from_rdf:
            lost += relift(document, Minter()).not_carried
    roots[0].children += [child for root in roots[1:] for child in root.children]
    return write_xml(roots[0])
