"""Finds what closes a finding aid, a unit or a note besides `audience`, and makes it internal."""

from collections.abc import Iterator
from functools import lru_cache

from fondsgraph.ingest.ead import names
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.findings import Fault
from fondsgraph.schemas import ead, marks
from fondsgraph.schemas.privacy import Reason

_NOTES = {*ead.NOTES, *ead.DID_NOTES, "daodesc", "descgrp", "descriptivenote", "footnote", "note"}
_INTERNAL_HEADS = ("internal", "internal note", "internal notes", "staff only", "internal use only")
_says_internal = lru_cache(maxsize=1024)(marks.says_internal)


def apply_marks(root: Tag, archdesc: Tag, faults: list[Fault]) -> None:
    """Make all that is closed internal, and add what the header says of that to `faults`."""
    archdesc.reasons += root.reasons
    _mark_below(root, archdesc)
    for tag, name, value in _statuses(root):
        if name == "publicationstatus":
            if marks.says_in_process(value):
                faults.append(tag.warning(marks.IN_PROCESS, name, value))
        elif reason := _closing(name, value):
            faults.append(tag.warning("withheld-whole", name, value))
            _withhold(root)
            archdesc.reasons += (reason,)
    _note_internal_parts(root)


def _statuses(root: Tag) -> Iterator[tuple[Tag, str, str]]:
    for header in root.named("eadheader"):
        yield header, "findaidstatus", header.attributes.get("findaidstatus", "")
        for tag in header.below("maintenancestatus", "publicationstatus", "localcontrol"):
            text = line(tag.copy(keep_internal=True))
            if tag.name != "localcontrol":
                yield tag, tag.name, tag.attributes.get("value") or text
            elif _type_of(tag) == "findaidstatus":  # where ArchivesSpace puts it in EAD3
                yield tag, "findaidstatus", text


def _closing(name: str, value: str) -> Reason | None:
    if name == "maintenancestatus":
        return marks.DELETED if marks.says_deleted(value) else None
    return marks.UNPUBLISHED if marks.says_internal(value) else None


def _type_of(tag: Tag) -> str:
    kind = tag.attributes.get("type", "")
    return kind and marks.words_of(kind).replace(" ", "")


def _mark_below(parent: Tag, unit: Tag) -> None:
    for tag in [*parent.children]:
        if tag.name in _NOTES and _type_of(tag) == "publicationstatus":
            parent.children.remove(tag)
            status = tag.copy(keep_internal=True)
            if not marks.says_published(line(status, without=status.named("head"))):
                unit.reasons += (marks.DRAFT,)
                _withhold(unit)
            continue
        if tag.name == "did" and tag.reasons and parent is unit:
            unit.reasons += tag.reasons
            _withhold(unit)
        elif tag.name in _NOTES:
            if _is_called_internal(tag):
                _withhold(tag)
        elif tag.name not in names.ELEMENTS and (
            marks.says_internal(tag.written) or _is_called_internal(tag)
        ):
            _withhold(tag)  # an unknown element is read as a note
        if tag.children:
            _mark_below(tag, tag if tag.name == "c" else unit)


def _is_called_internal(note: Tag) -> bool:
    """A heading must say nothing else, as it may well be "Internal Revenue Service"."""
    labels = filter(None, map(note.attributes.get, ("type", "label")))
    heads = (
        line(head.copy(keep_internal=True)) if head.children else head.text
        for head in note.named("head")
    )
    return any(map(_says_internal, labels)) or any(map(_is_internal_head, heads))


@lru_cache(maxsize=1024)
def _is_internal_head(text: str) -> bool:
    return marks.words_of(text) in _INTERNAL_HEADS


def _withhold(tag: Tag) -> None:
    tag.internal = True
    for child in tag.children:
        _withhold(child)


def _note_internal_parts(tag: Tag) -> None:
    tag.partly_internal = False
    for child in tag.children:
        if child.children:
            _note_internal_parts(child)
        if child.partly_internal or child.internal != tag.internal:
            tag.partly_internal = True
