"""Restates a finding aid of the Czech national profile of EAD3 in the terms of ordinary EAD."""

from collections.abc import Iterator
from dataclasses import dataclass

from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.findings import Fault
from fondsgraph.schemas.ead import AGENT_ELEMENTS
from fondsgraph.schemas.roles import known_role

_NUMBER = "CZ_MVCR_FINDING_AID_ID"
_SIGNS = {_NUMBER, "CZ_MVCR_INSTITUTION_ID", "CZ_FINDING_AID_EAD_PROFILE"}
# By how the class of an entity begins: in the national register CAM, in EAC-CPF, or in an index.
_ELEMENTS = {
    "persname": ("person",),
    "famname": ("dynasty", "family", "fictive_dynasty"),
    "corpname": ("party_group", "corporatebody"),
    "geogname": ("geo",),
    "title": ("artwork",),
    "subject": ("term",),
}
# The roles that the code list does not know by their English names, each with its relator code.
_ROLES = {
    **dict.fromkeys(("AUTHOR_ACCOMP_TEXT", "AUTHOR_COMMENT", "AUTHOR_DIALOGS"), "aut"),
    **dict.fromkeys(("AUTHOR_TEXT", "AUTHOR_TOPIC", "LYRICIST", "SCRIPTWRITER"), "aut"),
    **dict.fromkeys(("CAMERAMAN", "CHOREOGRAPHER", "COOPERATION", "CREATOR_TECHNICAL"), "ctb"),
    **dict.fromkeys(("CUTTER", "DRAMATURG", "SOUND", "TRICKS_EFFECTS"), "ctb"),
    "COPYIST": "scr",
    "CREATOR_ARTWORK": "art",
    "MUSIC_INTERPRETER": "prf",
    "OWNER_AUTHORIZED": "own",
    "REDACTOR": "edt",
    "SENDER": "crp",
}


@dataclass(frozen=True, slots=True)
class _Entity:
    """What a pointer leads to. What the file does not say of it is empty."""

    element: str
    number: str
    source: str


def is_czech(root: Tag) -> bool:
    """Whether the header has a mark of the profile."""
    marks = ("otherrecordid", "agencycode", "localcontrol")
    tags = (tag for header in root.named("eadheader") for tag in header.below(*marks))
    return any(tag.attributes.get("type") in _SIGNS for tag in tags)


def restate(root: Tag, archdesc: Tag, faults: list[Fault]) -> None:
    """Change the tags, so that they say in the usual places what the profile says in its own."""
    header = root.named("eadheader")[0]
    _restate_identifier(header, archdesc)
    for did in archdesc.named("did")[:1]:
        for ours, theirs in (("repository", "agencyname"), ("unittitle", "titleproper")):
            if not did.named(ours):
                did.children += [_moved(tag, ours, did) for tag in [*header.below(theirs)][:1]]
    _restate_below(archdesc, dict(_entities(header, archdesc)), faults)


def _restate_identifier(header: Tag, archdesc: Tag) -> None:
    """Each output has a new recordid, so a finding aid goes by its number, or by its fonds."""
    numbers = [
        tag for tag in header.named("otherrecordid") if tag.attributes.get("type") == _NUMBER
    ]
    if numbers and numbers[0].text.strip():
        lasting = numbers[0]
        lasting.take("type")
    elif base := archdesc.take("base").rstrip("/"):
        # The same fonds is cited under its archive's host and under the national one.
        text, internal = base.rpartition("/")[2], archdesc.internal or header.internal
        lasting = Tag("", "base", archdesc.line, internal, {}, text)
        header.children.append(lasting)
    else:
        return
    for recordid in header.named("eadid"):
        recordid.name = "otherrecordid"
        if address := recordid.take("url"):
            lasting.attributes["url"] = address if recordid.internal <= lasting.internal else ""
    lasting.name = "eadid"


def _moved(tag: Tag, name: str, parent: Tag) -> Tag:
    """The public text of a tag as a field, which is internal if either place is."""
    text = line(tag.copy())
    line(tag)  # so that it counts as carried
    return Tag(name, tag.written, tag.line, tag.internal or parent.internal, {}, text)


def _entities(header: Tag, archdesc: Tag) -> Iterator[tuple[str, _Entity]]:
    """The entities that are not marked as internal, by their ids."""
    for source in header.below("source"):
        if source.internal == archdesc.internal and not source.partly_internal:
            for wrap in source.named("objectxmlwrap"):
                for record in wrap.children[:1]:
                    yield source.attributes.get("id", ""), _described(record)
    for index in (inner for outer in archdesc.named("index") for inner in outer.named("index")):
        for entry in index.named("indexentry"):
            if entry.internal == archdesc.internal and not entry.partly_internal:
                numbers = {ref.attributes.get("linkrole"): ref.text for ref in entry.below("ref")}
                element = _element(index.attributes.get("type", ""))
                number = numbers.get("LOCAL_IDENTIFIER", "").strip()
                yield entry.attributes.get("id", ""), _Entity(element, number, "")


def _described(record: Tag) -> _Entity:
    if "euid" in record.attributes:
        return _Entity(_element(record.attributes.get("ent", "")), record.attributes["euid"], "CAM")
    texts, pending = dict[str, str](), [record]
    for tag in pending:
        texts.setdefault(tag.written, tag.attributes.get("value") or tag.text.strip())
        pending += tag.children
    return _Entity(_element(texts.get("entityType", "")), texts.get("recordId", ""), "")


def _element(kind: str) -> str:
    return next((name for name, starts in _ELEMENTS.items() if kind.lower().startswith(starts)), "")


def _restate_below(parent: Tag, entities: dict[str, _Entity], faults: list[Fault]) -> None:
    for tag in parent.children:
        if tag.name == "c" and tag.says_external and parent.internal:
            faults.append(tag.warning("ead-external-in-internal", "audience", "external"))
        elif tag.name == "relation":
            _restate_role(tag)
        elif parent.name == "origination" and tag.attributes.get("type") == "ORIGINATOR":
            tag.take("type")
        if tag.name in ("relation", *AGENT_ELEMENTS):
            _follow_pointer(tag, entities)
        elif tag.children:
            _restate_below(tag, entities, faults)


def _restate_role(relation: Tag) -> None:
    """The title says in Czech what the code does, and may be more exact."""
    code = relation.attributes.get("linkrole", "")
    if code in _ROLES:
        relation.attributes["linkrole"] = f"{_ROLES[code]}; {relation.take('title')}"
    elif known_role(code):
        relation.take("title")
    elif "title" in relation.attributes:
        relation.attributes["linkrole"] = relation.take("title")


def _follow_pointer(tag: Tag, entities: dict[str, _Entity]) -> None:
    """Give a name or a relation the class and the number of the entity that it points to."""
    for pointer in tag.below("ptr", "ref"):
        entity = entities.get(pointer.attributes.get("target", "?"))
        if entity and pointer.internal == tag.internal:
            pointer.take("target")
            pointer.carried = True
            for name in tag.named("relationentry") if tag.name == "relation" else [tag]:
                if name is not tag and entity.element:
                    name.attributes["type"] = entity.element
                elif entity.element in AGENT_ELEMENTS:
                    name.name = entity.element
                if entity.number and "identifier" not in name.attributes:
                    name.attributes |= {"identifier": entity.number, "source": entity.source}
            return
