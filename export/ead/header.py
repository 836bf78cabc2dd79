"""Writes the header that a finding aid came with, or else one that names its top unit."""

from collections.abc import Iterator

from fondsgraph.export.ead.elements import (
    XmlElement,
    element,
    mark_internal,
    name_of,
    set_attributes,
    with_lines,
    with_paragraphs,
    wrapped,
)
from fondsgraph.export.ead.qualifiers import QualifierWriter
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.ead.markup import ELEMENT

_NO_DOCUMENT = Iri("")
_PROPERTIES = ead.HEADER_FIELDS | ead.HEADER_NOTES


def header_of(graph: Graph, subject: Iri, title: str) -> XmlElement:
    """The eadheader for a unit or a document. `title` serves if it has none of its own."""
    document = graph.value(subject, v.DESCRIBED_IN) or _NO_DOCUMENT
    if ead.FORMAT.document_type not in graph.values(document, v.TYPE):
        document = _NO_DOCUMENT
    sources = [document, *graph.values(document, ead.INTERNAL)]
    # The eadid cannot be marked itself, so an internal one makes the whole header internal.
    source = next((each for each in sources if graph.values(each, v.IDENTIFIER)), document)
    fields = {name: [*_fields(graph, sources, name)] for name in _PROPERTIES}
    authors, sponsors, rules = (fields[name] for name in ("author", "sponsor", "descrules"))
    titles = fields["titleproper"] or [element("titleproper", title)]
    # The schema allows one of each of these, so any further one is a note.
    notes = [*fields["note"], *map(_as_note, (*authors[1:], *sponsors[1:], *rules[1:]))]
    filedesc = wrapped(
        "filedesc",
        wrapped("titlestmt", *titles, *fields["subtitle"], *authors[:1], *sponsors[:1]),
        *_unless_empty("editionstmt", fields["edition"]),
        *_unless_empty("publicationstmt", [*fields["publisher"], *fields["rightsdeclaration"]]),
        *_unless_empty("notestmt", notes),
    )
    profile = _unless_empty("profiledesc", [*_language(graph, sources), *rules[:1]])
    header = wrapped("eadheader", _eadid(graph, subject, source), filedesc, *profile)
    if source != document:
        mark_internal(header)
    return header


def _eadid(graph: Graph, subject: Iri, source: Term) -> XmlElement:
    attributes = {
        "countrycode": graph.text(source, ead.COUNTRY_CODE) or "",
        "mainagencycode": graph.text(source, ead.AGENCY_CODE) or "",
        "url": graph.text(source, ead.ADDRESS) or "",
    }
    minter = next(filter(None, map(iris.minter_of, graph.nodes)), iris.Minter())
    key = graph.value(source, v.IDENTIFIER) or literal(minter.path_in(subject))
    eadid = element("eadid", plain(key), attributes)
    return QualifierWriter(graph, source, []).qualified(eadid, (v.IDENTIFIER, key))[0]


def _fields(graph: Graph, sources: list[Term], name: str) -> Iterator[XmlElement]:
    for source in sources:
        qualifiers = QualifierWriter(graph, source, [])
        for value in graph.values(source, _PROPERTIES[name]):
            for field in qualifiers.qualified(
                _field(name, plain(value)), (_PROPERTIES[name], value)
            ):
                if source != sources[0]:
                    mark_internal(field)
                yield field


def _field(name: str, text: str) -> XmlElement:
    if name == "note":
        return with_paragraphs(name, text)
    if name != "rightsdeclaration":
        return with_lines(name, text)
    made = with_lines("p", text)
    set_attributes(made, {ELEMENT: name})
    return made


def _as_note(field: XmlElement) -> XmlElement:
    note = element("note", "", {"label": name_of(field), "audience": field.get("audience", "")})
    note.append(paragraph := wrapped("p", *field))
    paragraph.text = field.text
    return note


def _language(graph: Graph, sources: list[Term]) -> list[XmlElement]:
    for source in sources:
        if code := graph.text(source, ead.DESCRIPTION_LANGUAGE):
            audience = "" if source == sources[0] else "internal"
            language = element("language", code, {"langcode": code, "audience": audience})
            return [wrapped("langusage", language)]
    return []


def _unless_empty(name: str, children: list[XmlElement]) -> list[XmlElement]:
    return [wrapped(name, *children)] if children else []
