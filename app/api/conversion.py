"""Writes the documents of a file in another format, whole or as the public would see them."""

from collections.abc import Sequence
from dataclasses import replace

from fondsgraph.export.conversion import Written, write
from fondsgraph.export.delivery import Delivery
from fondsgraph.export.withheld import (
    awaiting_other_files,
    awaiting_steward,
    fields_among,
    records_among,
    with_marks,
    withheld_in,
)
from fondsgraph.model.document import Document, Mapped
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.notes import some_of
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import finding_aid_formats, format_named, reason_phrase
from fondsgraph.store.documents.intake.preparation import adopted
from fondsgraph.store.privacy.redaction import public_graph
from fondsgraph.store.privacy.withholding import Omissions

_ONLY_PUBLIC = "If it may be published, take that mark out of the file."


def convert_documents(
    documents: Sequence[Document], target: str, public: bool, delivery: Delivery | None = None
) -> Written:
    """The documents of a file that is in no store; if `public`, as an import would show them."""
    if not (public or delivery):
        if target in (each.name for each in finding_aid_formats()):
            # A finding aid cannot name a parent outside it, so the link no longer withholds.
            documents = Mapped(documents, lambda each: with_marks(each, awaiting_other_files(each)))
        return write(documents, target)
    shown, left_out, fields = [], 0, 0
    reasons: list[str] = []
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
        reasons += [*hidden.values()][:1]
        graph, omitted = public_graph(document.graph, format_, minter, Omissions(hidden))
        fields += fields_among(document.graph, withheld, omitted) if delivery else 0
        if graph.nodes:
            shown.append(replace(document, graph=graph, faults=[]))
    if not shown:
        cause = f" ({some_of(map(reason_phrase, reasons))}). {_ONLY_PUBLIC}" if delivery else ""
        raise FondsgraphError(f"{documents[0].file}: nothing of it is public{cause}")
    return replace(write(shown, target, None, delivery), left_out=left_out, fields_left_out=fields)
