"""Writes documents in the format that a user asks for."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fondsgraph.export.delivery import Delivery
from fondsgraph.export.rdf import RDF_SYNTAXES, from_turtle
from fondsgraph.export.trees import trees_of
from fondsgraph.export.withheld import (
    awaiting_steward,
    for_own_xml,
    records_among,
    with_marks,
    withheld_in,
)
from fondsgraph.export.xml_writer import write_merged_xml
from fondsgraph.model.document import Document, Mapped
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter, minter_of
from fondsgraph.ontology.turtle import HEADER, resource_blocks
from fondsgraph.schemas.formats import (
    all_formats,
    finding_aid_formats,
    format_named,
    format_names,
    portal_formats,
)
from fondsgraph.schemas.isil import typed_agency
from fondsgraph.schemas.profile import with_profile

WORKBOOK = "xlsx"


@dataclass(frozen=True, slots=True)
class Written:
    """A file's bytes, and a count by name of what it does not hold.

    `withheld` counts the withheld records that it holds, and `left_out` those that it lacks. It
    `is_private` if it is a private document in a format that cannot say so. A file for a portal
    counts its `fields_left_out` too, and says why any finding aids were `passed_over`.
    """

    data: bytes
    not_carried: Counter[str]
    withheld: int = 0
    left_out: int = 0
    is_private: bool = False
    fields_left_out: int = 0
    passed_over: tuple[str, ...] = ()


def targets() -> list[str]:
    """All that `write` can write."""
    formats = (
        each.name
        for each in (*all_formats(), *finding_aid_formats())
        if each.has_own_xml or each.finding_aid_writer
    )
    return [*RDF_SYNTAXES, *dict.fromkeys(formats), WORKBOOK]


def portal_delivery(target: str | None, isil: str | None, country: str | None) -> Delivery | None:
    """None unless the target is for a portal. Raises FondsgraphError for a bad or needless ISIL."""
    names = [each.name for each in portal_formats()]
    if target not in names and (isil or country):
        raise FondsgraphError(f"an ISIL and a country are only for {' and '.join(names)}")
    given = typed_agency(isil or "", country or "") if isil or country else None
    return Delivery(given) if target in names else None


def write(
    documents: Sequence[Document],
    target: str,
    marks: Mapping[Iri, str] | None = None,
    delivery: Delivery | None = None,
) -> Written:
    """The documents of one source as one file. Raises FondsgraphError if it cannot hold them.

    What is withheld is written with its mark, or left out if the target has no mark for it.
    A workbook carries the `marks` by which a store knows its records. A `delivery` to a portal
    must be given only what is public.
    """
    documents = Mapped(documents, lambda each: with_marks(each, awaiting_steward(each)))
    writer = next((f.finding_aid_writer for f in finding_aid_formats() if f.name == target), None)
    lost: Counter[str] = Counter()
    formats: Counter[str] = Counter()
    withheld = 0
    # A table's documents are lifted one at a time, so nothing here may keep them all.
    for document in documents:
        lost += document.not_carried
        formats[document.format] += 1
        graph = document.graph
        closed = withheld_in(graph, [format_named(document.format)])
        units = [each for each in closed if v.RECORD_RESOURCE in graph.values(each, v.TYPE)]
        withheld += records_among(graph, units if writer else closed)
    if target in RDF_SYNTAXES:
        return Written(from_turtle(_turtle_of(documents), target), lost, withheld)
    if writer:
        if all(format_named(name).xml_writer for name in formats):
            raise FondsgraphError(
                f"{documents[0].file}: describes no archival units, so it makes no finding aid. "
                "Convert it to its own format or to RDF."
            )
        if writer.for_portal:
            assert delivery
            data = writer.write.load()(list(documents), lost, delivery)
            return Written(data, +lost, passed_over=tuple(delivery.passed_over))
        return Written(writer.write.load()(list(documents), lost), lost, withheld)
    if target == WORKBOOK:
        from fondsgraph.export.workbook import write_workbook  # its library loads slowly

        return Written(write_workbook(documents, lost, marks or {}), lost, withheld)
    _check_target(target, formats, documents[0].file)
    lost.update({f"{name} documents": n for name, n in formats.items() if name != target})
    return _own_xml(documents, target, lost)


def _own_xml(documents: Sequence[Document], target: str, lost: Counter[str]) -> Written:
    format_, counts = format_named(target), Counter[str]()

    def fit_to_write() -> Iterator[Document]:
        for document in (each for each in documents if each.format == target):
            rest, withheld, left_out = for_own_xml(document, lost)
            counts.update(withheld=withheld, left_out=left_out, written=rest is not None)
            if rest:
                yield rest
        if not counts["written"]:
            whole = "xlsx or to turtle" if format_.workbook_instructions else "turtle"
            raise FondsgraphError(
                f"{documents[0].file}: all of it is withheld, and {format_.title} has no mark to "
                f"say so. Write it to {whole} to keep the mark, or take the file as it came."
            )

    if format_.xml_writer:
        data = format_.xml_writer.load()(next(fit_to_write()), lost)
    else:
        data = write_merged_xml(tree.root for tree in trees_of(fit_to_write(), target, lost))
    return Written(data, lost, counts["withheld"], counts["left_out"])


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
