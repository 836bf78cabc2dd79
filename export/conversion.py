"""Writes documents in the format that a user asks for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fondsgraph.export.rdf import RDF_SYNTAXES, from_turtle
from fondsgraph.export.trees import trees_of
from fondsgraph.export.turtle import HEADER, resource_blocks
from fondsgraph.export.xml_writer import write_merged_xml
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.iris import Minter, minter_of
from fondsgraph.schemas.formats import all_formats, finding_aid_formats, format_named, format_names
from fondsgraph.schemas.profile import with_profile

WORKBOOK = "xlsx"


@dataclass(frozen=True, slots=True)
class Written:
    """A file's bytes, and a count by name of what it does not hold."""

    data: bytes
    not_carried: Counter[str]


def targets() -> list[str]:
    """All that `write` can write."""
    formats = (each.name for each in all_formats() if each.has_own_xml or each.finding_aid_writer)
    return [*RDF_SYNTAXES, *formats, WORKBOOK]


def write(
    documents: Sequence[Document], target: str, marks: Mapping[Iri, str] | None = None
) -> Written:
    """The documents of one source as one file. Raises FondsgraphError if it cannot hold them.

    A workbook carries the `marks` by which a store knows its records.
    """
    lost: Counter[str] = Counter()
    formats: Counter[str] = Counter()
    # A table's documents are lifted one at a time, so nothing here may keep them all.
    for document in documents:
        lost += document.not_carried
        formats[document.format] += 1
    if target in RDF_SYNTAXES:
        return Written(from_turtle(_turtle_of(documents), target), lost)
    if target in format_names() and (writer := format_named(target).finding_aid_writer):
        if all(format_named(name).xml_writer for name in formats):
            raise FondsgraphError(
                f"{documents[0].file}: describes no archival units, so it makes no finding aid. "
                "Convert it to its own format or to RDF."
            )
        return Written(writer.write.load()(list(documents), lost), lost)
    if target == WORKBOOK:
        from fondsgraph.export.workbook import write_workbook  # its library loads slowly

        return Written(write_workbook(documents, lost, marks or {}), lost)
    _check_target(target, formats, documents[0].file)
    lost.update({f"{name} documents": n for name, n in formats.items() if name != target})
    if own_writer := format_named(target).xml_writer:
        only = next(document for document in documents if document.format == target)
        return Written(own_writer.load()(only, lost), lost)
    return Written(write_merged_xml(t.root for t in trees_of(documents, target, lost)), lost)


def _turtle_of(documents: Sequence[Document]) -> bytes:
    """What several documents say alike, as of a shared creator, is written once."""
    bodies: dict[bytes, None] = {HEADER.encode(): None}
    for document in documents:
        graph = with_profile(document.graph, minter_of(document.iri) or Minter())
        blocks = map(str.encode, resource_blocks(graph).values())
        bodies.update(dict.fromkeys(blocks))
    return b"".join(bodies)


def _check_target(target: str, formats: Counter[str], file: str) -> None:
    if target not in format_names() or not format_named(target).has_own_xml:
        raise FondsgraphError(f"{target!r} is no format that can be written")
    title, mapping = format_named(target).title, format_named(target).mapping
    if target not in formats:
        others = ", ".join(f"to {format_.title}" for format_ in finding_aid_formats())
        raise FondsgraphError(
            f"{file}: {format_named(next(iter(formats))).title} cannot be written as {title}. "
            f"Convert it to its own format, {others} or to RDF."
        )
    if formats[target] > 1 and (mapping is None or mapping.root.key):
        raise FondsgraphError(
            f"{file}: holds {formats[target]} {title} documents, and one XML file holds one. "
            "Import the file, and export them one by one."
        )
