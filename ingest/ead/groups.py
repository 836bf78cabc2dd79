"""Reads what a unit, or a group of its fields, says itself: a heading, attributes and prose."""

from dataclasses import replace

from fondsgraph.ingest.ead import names, notes, qualifiers
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.model.terms import is_iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.qualifiers import Statement

NAMES = {"controlaccess", "descgrp", "did", "dsc", "physdescset", "relations"}
PROSE = ("address", "blockquote", "chronlist", "list", "p", "table")
OWN_CONTENT = {"head", "thead", *PROSE}

_NOTES = {notes.PROPERTIES[name] for name in notes.PROPERTIES.keys() - ead.DID_NOTES.keys()}
_IN_ORIGINATION = (v.CREATOR, v.AGENT_ROLE, ead.ACQUIRED_FROM)


def as_note(tag: Tag) -> Tag | None:
    """An element that has no reader, as a note under its own name."""
    if not (tag.children or tag.text.strip() or tag.attributes.keys() - names.DISPLAY_ATTRIBUTES):
        return None
    if any(tag.below("c")) and not line(tag.copy(keep_internal=True)):
        return None  # it only wraps components
    note = replace(tag, name="note", attributes={"label": tag.written} | tag.attributes)
    tag.kept = True
    return note


def prose_of(group: Tag) -> Tag | None:
    """Paragraphs that stand in no field make a note, under the heading of their group."""
    prose = group.named(*PROSE)
    if not any(line(each.copy(keep_internal=True)) or each.children for each in prose):
        return None
    attributes = dict(group.attributes) if group.name == "descgrp" else {}
    return _part_of(group, "odd", attributes, group.named("head", *PROSE))


def read_stray_text(unit: Statements, group: Tag) -> None:
    """Words that stand between the fields make a note too."""
    unit.document.faults.append(group.warning("ead-stray-text", group.written))
    stray = _part_of(group, "odd", {}, [])
    stray.text = " ".join([group.text, *(child.tail for child in group.children)])
    group.text_carried = True
    for to, version in unit.versions(stray):
        to.add_text(ead.NOTE, paragraphs(version))


def read_heading(unit: Statements, group: Tag, first: int) -> None:
    """State the heading and the attributes of a group, whose values begin at `stated[first]`."""
    heads = group.named("head")
    if group.name == "physdescset":  # EAD 2002 has none, so its members have taken its attributes
        group.attributes = {}
    if group.name in ("physdescset", "relations"):
        return
    members = _members(group, unit.stated[first:])
    for to, version in unit.versions(_part_of(group, group.name, group.attributes, heads)):
        label = " ".join(map(line, version.children))
        found = qualifiers.qualifiers_in(group, version.attributes, label)
        found.element = "c" if group.name == "archdesc" else group.name
        found.values = members if to is unit else []
        qualifiers.state(to, found)
        version.kept = True
    group.attributes = {"id": group.attributes["id"]} if "id" in group.attributes else {}


def read_column_heads(unit: Statements, group: Tag) -> None:
    """The headings of the columns in which the components were meant to be listed."""
    theads = group.named("thead")
    rows = [row for thead in theads for row in thead.children]
    if not rows:
        return
    for to, version in unit.versions(_part_of(group, "thead", {}, rows)):
        found = qualifiers.qualifiers_in(version, {})
        found.element = "thead"
        qualifiers.state(to, found, version)
        version.kept = True


def _members(group: Tag, stated: list[Statement]) -> list[Statement]:
    """The values that are written in the group. A creator is written in the did."""
    if group.name == "controlaccess":
        return [each for each in stated if is_iri(each[1]) and each[0] not in _IN_ORIGINATION]
    return [each for each in stated if each[0] in _NOTES] if group.name == "descgrp" else []


def _part_of(group: Tag, name: str, attributes: dict[str, str], children: list[Tag]) -> Tag:
    children = [replace(child, tail="") for child in children]
    part = Tag(name, group.written, group.line, group.internal, attributes, children=children)
    part.partly_internal = any(c.partly_internal or c.internal != part.internal for c in children)
    return part
