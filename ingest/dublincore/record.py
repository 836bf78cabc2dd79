"""Reads a record in simple or qualified Dublin Core as one unit."""

import re
from unicodedata import normalize

from fondsgraph.ingest.xml.editor import XmlEditor
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model.archival_dates import Kind, Spell, read_dates
from fondsgraph.model.archival_dates.kinds import foremost, kind_of
from fondsgraph.model.archival_dates.reader import UNREAD
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, Term, literal
from fondsgraph.model.text import is_web_address
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import ead
from fondsgraph.schemas.authorities import name_key
from fondsgraph.schemas.dublincore import ELEMENT_NAMESPACES, FORMAT, PUBLISHER
from fondsgraph.schemas.languages import LANGUAGES
from fondsgraph.schemas.values import OpenList
from fondsgraph.schemas.years import year_statements

# The names of the elements are in lower case here.
_TEXTS = {
    "alternative": ead.OTHER_TITLE,
    "description": ead.NOTES["scopecontent"],
    "abstract": ead.DID_NOTES["abstract"],
    "tableofcontents": ead.NOTES["scopecontent"],
    "format": ead.PHYSICAL_NOTES["extent"],
    "extent": ead.PHYSICAL_NOTES["extent"],
    "medium": ead.PHYSICAL_NOTES["physfacet"],
    "publisher": PUBLISHER,
    "provenance": ead.NOTES["custodhist"],
    "accessrights": ead.NOTES["accessrestrict"],
    "rights": ead.NOTES["userestrict"],
    "license": ead.NOTES["userestrict"],
    "bibliographiccitation": ead.NOTES["prefercite"],
    "source": v.SOURCE,
    "relation": ead.NOTES["relatedmaterial"],
    "ispartof": v.term("dcterms:isPartOf"),
    "coverage": v.term("dcterms:coverage"),
    "temporal": v.term("dcterms:temporal"),
}
_AGENTS = {"creator": v.CREATOR, "contributor": v.term("fg:contributor")}
# These are the lists that the terms of finding aids are in, so that one subject finds both.
_TERMS = {
    "subject": (ead.SUBJECT, OpenList(scheme="ead-subject")),
    "type": (ead.GENRE, OpenList(scheme="ead-genreform", classes=("rico:DocumentaryFormType",))),
    "language": (ead.LANGUAGE, LANGUAGES),
}
_DATES = {"date": "", "created": "", "issued": "publication", "datecopyrighted": "copyright"}
_TIME = re.compile(r"(?<=[0-9])T[0-9:.]+(?:Z|[+-][0-9:]+)?")
_BLANK_LINE = re.compile(r"\n\s*\n")
_KEY_LENGTH = 64


def read_record(xml: XmlFile, file: str, minter: Minter) -> Document:
    """A record as a document. Raises InputError if it describes nothing."""
    fields = [(element, text) for element in xml.root.children if (text := _text_of(element))]
    if not any(element.namespace in ELEMENT_NAMESPACES for element, _ in fields):
        cause = Note(N_("the record has no element of Dublin Core, so it describes nothing"))
        raise InputError(file, cause, xml.root.line)
    return _Record(xml.root, fields, file, minter).document


def mend_record(editor: XmlEditor, root: Element) -> None:
    """Dublin Core has no fault whose mend is certain."""


def _text_of(element: Element) -> str:
    def content(each: Element) -> str:
        return each.text + "".join(content(child) + child.tail for child in each.children)

    paragraphs = (" ".join(each.split()) for each in _BLANK_LINE.split(content(element)))
    return normalize("NFC", "\n\n".join(filter(None, paragraphs)))


class _Record:
    def __init__(
        self, root: Element, fields: list[tuple[Element, str]], file: str, minter: Minter
    ) -> None:
        identifiers = [text for element, text in fields if element.name.lower() == "identifier"]
        address = next(filter(is_web_address, identifiers), "")
        own = "\n".join(text for _, text in fields)
        key = address or next(iter(identifiers), "")
        if not key or len(key) > _KEY_LENGTH or iris.segment(key) != key:
            key = iris.opaque_key(key or own)
        # Records whose addresses differ only at the end are of one catalogue, and share its names.
        site = address.rstrip("/").rpartition("/")[0]
        self._scope = iris.opaque_key(site if site.count("/") > 1 else own)
        self._minter, self._graph, self._origin = minter, Graph(), RecordedOrigin()
        self._unit = unit = minter.mint(FORMAT.name, key)
        self._dated: list[tuple[Kind, Spell]] = []
        self._parts: dict[str, int] = {}
        iri, graph = minter.document(FORMAT.name, key), self._graph
        self.document = Document(
            format=FORMAT.name, file=file, iri=iri, graph=graph, origin=self._origin
        )
        self._origin.places |= {(iri, None): Place(root.line), (unit, None): Place(root.line)}
        graph.add(iri, v.TYPE, FORMAT.document_type)
        if address:
            graph.add(iri, v.WEB_ADDRESS, literal(address))
        graph.add(unit, v.TYPE, v.term("fg:DublinCoreUnit"))
        graph.add(unit, v.TYPE, v.RECORD_RESOURCE)
        graph.add(unit, v.TOP_UNIT, unit)
        graph.add(unit, v.DESCRIBED_IN, iri)
        for element, text in fields:
            if element.namespace in ELEMENT_NAMESPACES:
                self._read(element, text)
            else:
                self.document.not_carried[element.name] += 1
        for predicate, value in year_statements(*foremost(self._dated)) if self._dated else ():
            graph.add(unit, predicate, value)
        if not graph.values(unit, v.TITLE):
            graph.add(unit, v.TITLE, literal(graph.text(unit, v.IDENTIFIER) or ead.UNTITLED))
            self._warn("dublincore-untitled", root, None)

    def _read(self, element: Element, text: str) -> None:
        name, graph, line = element.name.lower(), self._graph, " ".join(text.split())
        if name == "title":
            is_first = graph.text(self._unit, v.TITLE) in (None, line)
            self._add(v.TITLE if is_first else ead.OTHER_TITLE, literal(line), element)
        elif name == "identifier":
            if is_web_address(line) or graph.values(self._unit, v.IDENTIFIER):
                part = self._part(ead.OTHER_IDENTIFIER, "identifier", "rico:Identifier", element)
                graph.add(part, ead.TEXTUAL_VALUE, literal(line))
            else:
                self._add(v.IDENTIFIER, literal(line), element)
        elif name in _DATES:
            self._read_date(element, line, _DATES[name])
        elif name in _TERMS:
            predicate, terms = _TERMS[name]
            self._add(predicate, terms.lift(line, self._minter, graph), element)
        elif name in _AGENTS:
            agent = self._minter.agent(FORMAT.name, self._scope, name_key(line))
            self._add(_AGENTS[name], self._named(agent, v.AGENT, line), element)
        elif name == "spatial":
            place = self._minter.place(FORMAT.name, self._scope, name_key(line))
            link = v.term("rico:isAssociatedWithPlace")
            self._add(link, self._named(place, v.term("rico:Place"), line), element)
        elif name in _TEXTS:
            self._add(_TEXTS[name], literal(text), element)
        else:
            self._add(ead.NOTE, literal(f"{element.name}: {text}"), element)

    def _read_date(self, element: Element, text: str, date_of: str) -> None:
        part = self._part(ead.DATE, "date", "rico:Date", element)
        self._graph.add(part, ead.EXPRESSED_DATE, literal(text))
        if date_of:
            self._graph.add(part, ead.DATE_OF, literal(date_of))
        reading = read_dates(_TIME.sub("", text))
        for spell in reading.spells:
            self._graph.add(part, v.DATE_SPELL, literal(spell.edtf))
            self._dated.append((max(reading.kind, kind_of(date_of)), spell))
        for year in (v.START_YEAR, v.END_YEAR):
            self._origin.places.setdefault((self._unit, year), Place(element.line))
        if reading.problem:
            unread = "partly-read" if reading.spells else "unread"
            problem = unread if reading.problem == UNREAD else reading.problem
            self._warn(f"date-{problem}", element, text)

    def _named(self, resource: Iri, node_class: Iri, name: str) -> Iri:
        self._graph.add(resource, v.TYPE, node_class)
        self._graph.add(resource, v.NAME, literal(name))
        return resource

    def _part(self, predicate: Iri, name: str, node_class: str, element: Element) -> Iri:
        number = self._parts[name] = self._parts.get(name, 0) + 1
        part = iris.part(self._unit, name, number)
        self._graph.add(part, v.TYPE, v.term(node_class))
        self._add(predicate, part, element)
        return part

    def _add(self, predicate: Iri, value: Term, element: Element) -> None:
        self._graph.add(self._unit, predicate, value)
        self._origin.places.setdefault((self._unit, predicate), Place(element.line))

    def _warn(self, kind: str, element: Element, value: str | None) -> None:
        place = Place(element.line)
        fault = Fault(kind, place, element.name, self._unit, value, {}, Severity.WARNING)
        self.document.faults.append(fault)
