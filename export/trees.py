"""The element trees that XML files and workbooks are written from."""

from collections import Counter
from collections.abc import Iterable, Iterator

from fondsgraph.export.lowering import lower
from fondsgraph.export.relifting import relift
from fondsgraph.model.document import Document
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named


def trees_of(
    documents: Iterable[Document], format_name: str, lost: Counter[str]
) -> Iterator[Element]:
    """The tree of each document of one format, one at a time. `lost` counts what finds no room."""
    mapping = format_named(format_name).mapping
    assert mapping is not None
    for document in documents:
        if document.format == format_name:
            if document.from_rdf:
                lost += relift(document, Minter()).not_carried
            yield lower(document.graph, document.iri, mapping).root
