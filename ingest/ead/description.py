"""Reads the description of one unit: its titles, notes, agents and containers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fondsgraph.ingest.ead import extents
from fondsgraph.ingest.ead.dates import Dates
from fondsgraph.ingest.ead.headings import Headings, names_in
from fondsgraph.ingest.ead.identifiers import read_identifiers
from fondsgraph.ingest.ead.relations import read_relation
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.roles import known_role

UNTITLED = "[Untitled]"

_WRAPPERS = {"controlaccess", "descgrp", "did", "physdescset", "relations"}
_PROSE = ("address", "blockquote", "chronlist", "list", "p", "table")
_TEXTS = (
    ead.NOTES
    | ead.DID_NOTES
    | {"index": ead.INDEX, "legalstatus": ead.LEGAL_STATUS, "note": ead.NOTE}
)


class FieldReader:
    """Reads fields wherever they stand in a unit, as untidy files put them anywhere."""

    def __init__(self, unit: Statements, headings: Headings) -> None:
        self._unit = unit
        self._headings = headings
        self._dates = Dates(unit)
        self._extents = extents.Extents(unit)
        self._identifiers: list[Tag] = []

    def read(self, tag: Tag, last_title: str = "") -> None:
        """State the fields of an archdesc or a component. `last_title` serves if all else fails."""
        unit, faults = self._unit, self._unit.document.faults
        first_fault = len(faults)
        self._read_children(tag)
        read_identifiers(unit, self._identifiers)
        self._dates.state_years()
        self._extents.state_length()
        if not unit.text(v.TITLE):
            self._supply_title(tag, last_title)
        faults[first_fault:] = [replace(f, subject=unit.iri) for f in faults[first_fault:]]

    def _supply_title(self, tag: Tag, last_title: str) -> None:
        unit, graph = self._unit, self._unit.document.graph
        dates = ", ".join(self._dates.texts)
        boxes = (graph.text(box, v.LABEL) or "" for box in graph.values(unit.iri, ead.CONTAINER))
        title = dates or unit.text(v.IDENTIFIER) or last_title or ", ".join(boxes)
        unit.add_text(v.TITLE, title or UNTITLED)
        if not title and not graph.values(unit.iri, ead.INTERNAL):
            unit.document.faults.append(tag.warning("ead-untitled", "unittitle"))

    def _read_children(self, parent: Tag) -> None:
        parent.carried = True
        if parent.has_own_text():
            self._unit.document.faults.append(parent.warning("ead-stray-text", parent.written))
        for tag in _fields_of_group(parent) if parent.name == "descgrp" else parent.children:
            if tag.name == "unitid":
                self._identifiers.append(tag)
            elif tag.name in _WRAPPERS:
                self._read_children(tag)
            elif tag.name in extents.ELEMENTS:
                for to, version in self._unit.versions(tag):
                    self._extents.read(to, version, parent)
            elif reader := self._reader_of(tag.name):
                for to, version in self._unit.versions(tag):
                    reader(to, version)
                    if version.children and (tag.name in _TEXTS or tag.name == "unittitle"):
                        self._headings.link_in_text(to, version)

    def _reader_of(self, name: str) -> Callable[[Statements, Tag], None] | None:
        if name in _TEXTS:
            return _read_text
        if name in ead.HEADING_CLASSES:
            return self._read_access_point
        match name:
            case "unittitle":
                return self._read_title
            case "unitdate" | "unitdatestructured":
                return self._dates.read
            case "origination" | "repository":
                return self._read_agents
            case "relation":
                return partial(read_relation, self._headings)
            case "langmaterial":
                return self._read_languages
        return _PLAIN_READERS.get(name)

    def _read_title(self, to: Statements, tag: Tag) -> None:
        for date in tag.below("unitdate"):
            self._dates.read(to, date)
        title = line(tag).rstrip(" ,")
        if title != to.text(v.TITLE):
            to.add_text(ead.OTHER_TITLE if to.text(v.TITLE) else v.TITLE, title)

    def _read_agents(self, to: Statements, tag: Tag) -> None:
        names = names_in(tag)
        if tag.name == "repository":
            self._headings.link_holders(to, tag)
        else:
            predicate, role = _origination(tag)
            for name, element in names:
                self._headings.link(to, predicate, name, element, role)
        if names[0][0] is not tag and tag.has_own_text():
            to.add_text(ead.NOTE, paragraphs(tag, without=tag.named("address")))

    def _read_access_point(self, to: Statements, tag: Tag) -> None:
        predicate = ead.GENRE if tag.name == "genreform" else ead.SUBJECT
        self._headings.link(to, predicate, tag, tag.name)

    def _read_languages(self, to: Statements, tag: Tag) -> None:
        tag.carried = True
        for language in tag.below("language"):
            self._headings.link_language(to, language)
        for note in [tag] if tag.has_own_text() else tag.below("descriptivenote"):
            to.add_text(ead.LANGUAGE_NOTE, paragraphs(note))


def _fields_of_group(descgrp: Tag) -> list[Tag]:
    """Paragraphs that stand in no field make a note, under the heading of the group."""
    if not descgrp.named(*_PROSE):
        return descgrp.children
    prose = descgrp.named("head", *_PROSE)
    note = replace(descgrp, name="odd", text="", children=prose)
    note.partly_internal = any(t.partly_internal or t.internal != note.internal for t in prose)
    return [note, *descgrp.children]


def _origination(tag: Tag) -> tuple[Iri, str]:
    """The link that its label gives, and any role. ArchivesSpace labels a donor `source`."""
    label = tag.attributes.get("label", "")
    if not known_role(label):
        return v.CREATOR, ""
    tag.take("label")
    if label.lower() == "source":
        return ead.ACQUIRED_FROM, ""
    return v.CREATOR, "" if known_role(label) == known_role("creator") else label


def _read_text(to: Statements, tag: Tag) -> None:
    # An odd needs its heading to be understood. In the other notes it repeats the field's name.
    heads = tag.named("head")
    text = paragraphs(tag, without=() if tag.name == "odd" else heads)
    if text and tag.name == "odd" and not heads and (kind := tag.take("type")):
        text = f"{kind}: {text}"
    to.add_text(_TEXTS[tag.name], text)
    for digital in tag.below("dao", "daogrp"):
        _read_digital_objects(to, digital)


def _read_container(to: Statements, tag: Tag) -> None:
    if number := line(tag):
        kind = tag.take("type") or tag.take("label")
        texts = {
            v.LABEL: f"{kind} {number}".strip(),
            ead.KIND: kind,
            ead.CONTAINER_NUMBER: number,
            ead.NOTE: tag.take("label"),
        }
        to.add_part(ead.CONTAINER, "container", v.term("fg:StorageContainer"), texts)


def _read_digital_objects(to: Statements, tag: Tag) -> None:
    for link in (
        [tag] if tag.name == "dao" else tag.below("dao", "daoloc", "extptrloc", "extrefloc")
    ):
        address, identifier = link.take("href"), link.take("identifier")
        if address or identifier:
            notes = link.named("daodesc", "descriptivenote")
            notes = notes or tag.named("daodesc", "descriptivenote")
            texts = {
                ead.ADDRESS: address,
                v.IDENTIFIER: identifier,
                v.TITLE: link.take("title") or line(link, without=notes),
                ead.KIND: link.take("role"),
                ead.DESCRIPTION: "\n\n".join(map(paragraphs, notes)),
            }
            link.carried = True
            to.add_part(ead.DIGITAL_OBJECT, "digital", v.term("rico:Instantiation"), texts)


_PLAIN_READERS = {
    "container": _read_container,
    "dao": _read_digital_objects,
    "daogrp": _read_digital_objects,
}
