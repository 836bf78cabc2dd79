"""Reads the description of one unit: its titles, identifiers, notes, extents and containers."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal

from fondsgraph.ingest.ead.dates import Dates
from fondsgraph.ingest.ead.headings import Headings, names_in
from fondsgraph.ingest.ead.keys import preferred_first
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.model.terms import Iri, plain, typed
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.roles import known_role

UNTITLED = "[Untitled]"

_WRAPPERS = {"controlaccess", "descgrp", "did", "physdescset"}
_TEXTS = (
    ead.NOTES
    | ead.DID_NOTES
    | {"index": ead.INDEX, "legalstatus": ead.LEGAL_STATUS, "note": ead.NOTE}
)

_EXTENT = ead.PHYSICAL_NOTES["extent"]

_NUMBER = re.compile(r"[0-9][0-9 .,]*")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]{1,2}")
# Three digits after a comma may be thousands or decimals, so no length is read from them.
_LENGTH = re.compile(
    r"(?P<number>[0-9]{1,9}(?:\.[0-9]{1,6}|,[0-9]{1,2})?)\s?"
    r"(?:(?P<feet>lin(?:ear|\.)\s?f(?:ee|oo)?t)|linear[\s_]?met(?:re|er)s?|mètres? linéaires?"
    r"|lfd?\.? ?m(?:eter)?|strekkende meter|d/m|bm|t\.? ?m)\b",
    re.IGNORECASE,
)
_METRES_IN_A_FOOT = Decimal("0.3048")


class Description:
    """Reads fields wherever they stand in a unit, as untidy files put them anywhere."""

    def __init__(self, unit: Statements, headings: Headings) -> None:
        self._unit = unit
        self._headings = headings
        self._dates = Dates(unit)
        self._identifiers: list[Tag] = []

    def read(self, tag: Tag, last_title: str = "") -> None:
        """State the fields of an archdesc or a component. `last_title` serves if all else fails."""
        unit, faults = self._unit, self._unit.document.faults
        first_fault = len(faults)
        self._read_children(tag)
        for identifier in preferred_first(self._identifiers):
            for to, version in unit.versions(identifier):
                _read_identifier(to, version)
        self._dates.state_years()
        stated = map(plain, unit.document.graph.values(unit.iri, _EXTENT))
        if metres := _linear_metres(stated):
            unit.add(v.LINEAR_METRES, typed(metres, "decimal"))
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
        for tag in parent.children:
            if tag.name == "unitid":
                self._identifiers.append(tag)
            elif tag.name in _WRAPPERS:
                self._read_children(tag)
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
        if name in ead.PHYSICAL_NOTES:
            return _read_physical_note
        match name:
            case "unittitle":
                return self._read_title
            case "unitdate" | "unitdatestructured":
                return self._dates.read
            case "origination" | "repository":
                return self._read_agents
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
        predicate, role = (v.HOLDER, "") if tag.name == "repository" else _origination(tag)
        names = names_in(tag)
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


def _read_identifier(to: Statements, tag: Tag) -> None:
    text = line(tag) or tag.take("identifier")
    is_first = not to.text(v.IDENTIFIER)
    if is_first:
        to.add_text(v.IDENTIFIER, text)
    if text and (not is_first or "type" in tag.attributes):
        texts = {ead.TEXTUAL_VALUE: text, ead.KIND: tag.take("type") or tag.take("label")}
        to.add_part(ead.OTHER_IDENTIFIER, "identifier", v.term("rico:Identifier"), texts)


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
        if address := link.take("href"):
            notes = link.named("daodesc", "descriptivenote")
            notes = notes or tag.named("daodesc", "descriptivenote")
            texts = {
                ead.ADDRESS: address,
                v.TITLE: link.take("title") or line(link, without=notes),
                ead.KIND: link.take("role"),
                ead.DESCRIPTION: "\n\n".join(map(paragraphs, notes)),
            }
            link.carried = True
            to.add_part(ead.DIGITAL_OBJECT, "digital", v.term("rico:Instantiation"), texts)


def _read_physdesc(to: Statements, tag: Tag) -> None:
    """A physdesc: by its parts if it has nothing else, and otherwise as one text."""
    parts = tag.named(*ead.PHYSICAL_NOTES)
    if tag.has_own_text() or len(parts) < len(tag.children):
        to.add_text(_EXTENT, line(tag))
        return
    tag.carried = True
    for part in parts:
        _read_physical_note(to, part)


def _read_physical_note(to: Statements, tag: Tag) -> None:
    """An extent, physfacet or dimensions. A bare number gets its unit."""
    text = line(tag)
    if _NUMBER.fullmatch(text):
        text = f"{text} {tag.take('unit') or tag.take('type')}".strip()
    to.add_text(ead.PHYSICAL_NOTES[tag.name], text)


def _read_structured(to: Statements, tag: Tag) -> None:
    """EAD3's physdescstructured."""
    tag.carried = True
    for quantity in tag.named("quantity"):
        if _DECIMAL_COMMA.fullmatch(text := line(quantity)):
            fault = quantity.warning("ead-value-read-as", "quantity", text, text.replace(",", "."))
            to.document.faults.append(fault)
    amount = " ".join(line(part) for part in tag.named("quantity", "unittype")).strip()
    notes = filter(None, map(line, tag.named("descriptivenote")))
    to.add_text(_EXTENT, " ".join([amount, *(f"({note})" for note in notes)]).strip())
    for part in tag.named("physfacet", "dimensions"):
        _read_physical_note(to, part)


def _linear_metres(extents: Iterable[str]) -> str | None:
    """The shelf length, if just one of the extents starts with one. Several may overlap."""
    lengths = [match for extent in extents if (match := _LENGTH.match(extent))]
    if len(lengths) != 1:
        return None
    number = Decimal(lengths[0]["number"].replace(",", "."))
    metres = number * _METRES_IN_A_FOOT if lengths[0]["feet"] else number
    return canonical(f"{metres:f}", "decimal")


_PLAIN_READERS = {
    "container": _read_container,
    "dao": _read_digital_objects,
    "daogrp": _read_digital_objects,
    "physdesc": _read_physdesc,
    "physdescstructured": _read_structured,
}
