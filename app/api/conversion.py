"""Writes the documents of a file in another format, whole or as the public would see them."""

from collections.abc import Sequence
from dataclasses import replace

from fondsgraph.export.conversion import Written, write
from fondsgraph.export.withheld import (
    awaiting_other_files,
    awaiting_steward,
    records_among,
    with_marks,
    withheld_in,
)
from fondsgraph.model.document import Document, Mapped
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import finding_aid_formats, format_named
from fondsgraph.store.documents.intake.preparation import adopted
from fondsgraph.store.privacy.redaction import public_graph
from fondsgraph.store.privacy.withholding import Omissions


def convert_documents(documents: Sequence[Document], target: str, public: bool) -> Written:
    """The documents of a file that is in no store; if `public`, as an import would show them."""
    if not public:
        if target in (each.name for each in finding_aid_formats()):
            # A finding aid cannot name a parent outside it, so the link no longer withholds.
            documents = Mapped(documents, lambda each: with_marks(each, awaiting_other_files(each)))
        return write(documents, target)
    shown, left_out = [], 0
    for read in documents:
        minter = iris.minter_of(read.iri) or Minter()
        document = adopted(read, minter) if read.from_rdf else read
        document = with_marks(document, awaiting_steward(read) | awaiting_other_files(document))
        format_ = format_named(document.format)
        withheld = withheld_in(document.graph, [format_])
        left_out += records_among(document.graph, withheld)
        hidden = {
            minter.path_of(s): why for s, why in withheld.items() if s in document.graph.nodes
        }
        graph, _ = public_graph(document.graph, format_, minter, Omissions(hidden))
        if graph.nodes:
            shown.append(replace(document, graph=graph, faults=[]))
    if not shown:
        raise FondsgraphError(f"{documents[0].file}: nothing of it is public")
    return replace(write(shown, target), left_out=left_out)
