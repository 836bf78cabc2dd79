"""Describes one unit in unqualified Dublin Core, as the `oai_dc` container of OAI-PMH."""

from collections.abc import Iterator, Mapping

from lxml import etree

from fondsgraph.model.archival_dates.spells import extent_of, spells_in
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, is_iri, language_of, plain
from fondsgraph.model.text import for_xml, is_web_address
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.qualifiers import labelled_texts
from fondsgraph.schemas.years import END_DATE, START_DATE, typed_dates

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"

_DC = "http://purl.org/dc/elements/1.1/"
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_CODES = (v.REFERENCE_CODE, v.IDENTIFIER)
_DATE, _DATE_OF = v.term("rico:isAssociatedWithDate"), v.term("fg:dateOf")
_EXPRESSED_DATE = v.term("rico:expressedDate")
_COPIES = [v.term(name) for each in all_formats() for name in each.page_hints.copies]
_NO_HOLDING = "To be destroyed, by the archive's latest decision. This is no archival holding."
_SOURCES = {
    "title": ("rico:title",),
    "creator": ("rico:hasCreator",),
    "subject": ("rico:hasOrHadSubject",),
    "description": ("dcterms:abstract", "rico:scopeAndContent", "rico:generalDescription"),
    "publisher": ("rico:hasOrHadHolder",),
    "contributor": ("fg:contributor", "fg:correspondent"),
    "type": ("fg:level", "fg:materialType", "rico:hasOrHadType"),
    "coverage": ("rico:isAssociatedWithPlace",),
    "format": (
        "rico:recordResourceExtent",
        "fg:physicalFacet",
        "fg:physicalDimensions",
        "fg:medium",
    ),
    "language": ("rico:hasOrHadLanguage",),
    "rights": ("rico:conditionsOfAccess", "rico:conditionsOfUse"),
}


def dublin_core_element(graph: Graph, unit: Iri, names: Mapping[Iri, str]) -> etree._Element:
    """The unit's own statements. `names` has the agents and terms that it links to, by IRI."""
    root = etree.Element(f"{{{NAMESPACE}}}dc", nsmap={"oai_dc": NAMESPACE, "dc": _DC})
    for name, text, language in dict.fromkeys(_statements(graph, unit, names)):
        if text.strip():
            element = etree.SubElement(root, f"{{{_DC}}}{name}")
            element.text = for_xml(text)
            if language:
                element.set(_XML_LANG, language)
    return root


def _statements(
    graph: Graph, unit: Iri, names: Mapping[Iri, str]
) -> Iterator[tuple[str, str, str | None]]:
    if v.TO_BE_DESTROYED in graph.values(unit, v.TYPE):
        yield "type", "to be destroyed", "en"
        yield "description", _NO_HOLDING, "en"
    labelled = labelled_texts(graph, unit)
    for name, predicates in _SOURCES.items():
        for predicate in map(v.term, predicates):
            for value in graph.values(unit, predicate):
                text = labelled.get((predicate, value), _text_of(value, graph, names))
                yield name, text, language_of(value)
    if metres := graph.text(unit, v.LINEAR_METRES):
        yield "format", f"{metres} linear metres", "en"
    yield "date", _period(graph, unit), None
    for date in graph.values(unit, _DATE):
        # As a dc:date, it would be taken for that of the records.
        if date_of := graph.text(date, _DATE_OF):
            yield "description", f"{date_of}: {graph.text(date, _EXPRESSED_DATE)}", None
    for identifier in (unit, *(code for name in _CODES for code in graph.values(unit, name))):
        yield "identifier", plain(identifier), None
    for predicate in _COPIES:
        for copy in graph.values(unit, predicate):
            if is_web_address(address := graph.text(copy, v.WEB_ADDRESS) or ""):
                yield "identifier", address, None
    for parent in graph.values(unit, v.PARENT):
        yield "relation", plain(parent), None


def _text_of(value: Term, graph: Graph, names: Mapping[Iri, str]) -> str:
    if not is_iri(value):
        return plain(value)
    return (
        names.get(value)
        or label_of(graph, value)
        or label_of(all_code_lists(), value)
        or plain(value)
    )


def _period(graph: Graph, unit: Iri) -> str:
    """A date or a range as in ISO 8601-2, where an unknown end is left empty."""
    if spells := spells_in(" ".join(map(plain, graph.values(unit, v.YEAR_SPELL)))):
        return extent_of(spells).edtf
    days = {bound: plain(day) for bound, day in typed_dates(graph, graph.nodes.get(unit, {}))}
    start = days.get(START_DATE) or graph.text(unit, v.START_YEAR) or ""
    end = days.get(END_DATE) or graph.text(unit, v.END_YEAR) or ""
    return start if start == end else f"{start}/{end}"
