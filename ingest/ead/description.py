"""Reads the description of one unit: its titles, notes, agents and containers."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from fondsgraph.ingest.ead import extents, groups, notes, qualifiers
from fondsgraph.ingest.ead.containers import Containers
from fondsgraph.ingest.ead.dates import Dates
from fondsgraph.ingest.ead.headings import Headings, names_in
from fondsgraph.ingest.ead.identifiers import read_identifiers
from fondsgraph.ingest.ead.languages import read_language
from fondsgraph.ingest.ead.markup import is_plain
from fondsgraph.ingest.ead.names import DISPLAY_ATTRIBUTES
from fondsgraph.ingest.ead.relations import read_relation
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.containers import STORED_IN
from fondsgraph.schemas.roles import known_role


class FieldReader:
    """Reads fields wherever they stand in a unit, as untidy files put them anywhere."""

    def __init__(self, unit: Statements, headings: Headings, containers: Containers) -> None:
        self._unit = unit
        self._headings = headings
        self._containers = containers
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
        if len(faults) > first_fault:
            faults[first_fault:] = [replace(f, subject=unit.iri) for f in faults[first_fault:]]

    def _supply_title(self, tag: Tag, last_title: str) -> None:
        unit, graph = self._unit, self._unit.document.graph
        dates = ", ".join(self._dates.texts)
        boxes = (graph.text(box, v.LABEL) or "" for box in graph.values(unit.iri, STORED_IN))
        title = dates or unit.text(v.IDENTIFIER) or last_title or ", ".join(boxes)
        unit.add_text(v.TITLE, title or ead.UNTITLED)
        if not title and not graph.values(unit.iri, ead.INTERNAL):
            unit.document.faults.append(tag.warning("ead-untitled", "unittitle"))

    def _read_children(self, parent: Tag) -> None:
        unit, first, has_own_content = self._unit, len(self._unit.stated), False
        parent.carried = True
        if parent.has_own_text():
            groups.read_stray_text(unit, parent)
        for tag in parent.children:
            if tag.name == "c":
                continue
            if tag.name == "unitid":
                self._identifiers.append(tag)
            elif tag.name in groups.NAMES:
                self._read_children(tag)
            elif tag.name in groups.OWN_CONTENT:
                tag.kept = has_own_content = True
            elif tag.name in extents.ELEMENTS:
                for to, version in unit.versions(tag):
                    self._extents.read(to, version, parent)
            elif reader := self._reader_of(tag.name):
                for to, version in unit.versions(tag):
                    reader(to, version)
            else:
                self._read_note_of(groups.as_note(tag))
        if has_own_content:
            self._read_note_of(groups.prose_of(parent))
            groups.read_column_heads(unit, parent)
        if has_own_content or not DISPLAY_ATTRIBUTES.issuperset(parent.attributes):
            groups.read_heading(unit, parent, first)

    def _read_note_of(self, tag: Tag | None) -> None:
        for to, version in self._unit.versions(tag) if tag else ():
            self._read_note(to, version)

    def _reader_of(self, name: str) -> Callable[[Statements, Tag], None] | None:
        if name in notes.PROPERTIES:
            return self._read_note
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
            case "container":
                return self._containers.read
            case "langmaterial":
                return self._read_languages
        return _PLAIN_READERS.get(name)

    def _read_note(self, to: Statements, tag: Tag) -> None:
        notes.read_note(to, tag)
        if tag.children:
            self._headings.link_in_text(to, tag)
            for digital in tag.below("dao", "daogrp"):
                for place, version in to.versions(digital):
                    _read_digital_objects(place, version)

    def _read_title(self, to: Statements, tag: Tag) -> None:
        dates = [*tag.below("unitdate")] if tag.children else []
        for date in dates:
            for place, version in to.versions(date):
                self._dates.read(place, version)
        title = line(tag).rstrip(" ,")
        predicate = v.TITLE if to.text(v.TITLE) in ("", title) else ead.OTHER_TITLE
        to.add_text(predicate, title)
        if title and tag.children:
            found = qualifiers.qualifiers_in(tag, tag.attributes)
            found.values = to.stated[-1:]
            qualifiers.state(to, found, None if is_plain(tag, without=dates) else tag)
            self._headings.link_in_text(to, tag)
            self._headings.link_in_title(to, tag)
            tag.kept = True

    def _read_agents(self, to: Statements, tag: Tag) -> None:
        names = names_in(tag)
        has_note = names[0][0] is not tag and tag.has_own_text()
        if tag.name == "repository":
            self._headings.link_holders(to, tag)
        else:
            predicate, role = _origination(tag)
            if names[0][0] is tag:
                self._headings.link(to, predicate, tag, names[0][1], role)
                return
            for place, name in _each_member(to, tag, [name for name, _ in names]):
                self._headings.link(place, predicate, name, name.name, role)
            tag.attributes.clear()
        if has_note:
            to.add_text(ead.NOTE, paragraphs(tag, without=tag.named("address")))

    def _read_access_point(self, to: Statements, tag: Tag) -> None:
        predicate = ead.GENRE if tag.name == "genreform" else ead.SUBJECT
        self._headings.link(to, predicate, tag, tag.name)

    def _read_languages(self, to: Statements, tag: Tag) -> None:
        members = [*tag.below("language", "script")]
        remarks = [tag] if tag.has_own_text() else [*tag.below("descriptivenote")]
        for place, member in _each_member(to, tag, members, lend=not remarks):
            read_language(self._headings.minter, place, member)
        first = len(to.stated)
        for remark in remarks:
            to.add_text(ead.LANGUAGE_NOTE, paragraphs(remark))
        if members and not remarks:
            tag.attributes.clear()
        qualifiers.keep_the_rest(to, tag, first)
        tag.kept = True


def _each_member(
    to: Statements, field: Tag, members: list[Tag], lend: bool = True
) -> Iterator[tuple[Statements, Tag]]:
    """Each name of a field, to be qualified by its own attributes and by those the field lends."""
    field.carried = True
    for member in members:
        if lend:
            member.attributes = field.attributes | member.attributes
        yield from to.versions(member)


def _origination(tag: Tag) -> tuple[Iri, str]:
    """The link that its label gives, and any role. ArchivesSpace labels a donor `source`."""
    label = tag.attributes.get("label", "")
    if not known_role(label):
        return v.CREATOR, ""
    if label.lower() == "source":
        tag.take("label")
        return ead.ACQUIRED_FROM, ""
    return v.CREATOR, "" if known_role(label) == known_role("creator") else label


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
    "dao": _read_digital_objects,
    "daogrp": _read_digital_objects,
}
