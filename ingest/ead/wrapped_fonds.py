"""Joins an archdesc that only wraps its fonds with the component that describes that fonds."""

from fondsgraph.ingest.ead.tree import Tag, line

_TOP_LEVELS = ("collection", "fonds", "recordgrp")
# The types of archdesc in the profile of the Deutsche Digitale Bibliothek.
_WRAPPING_TYPES = ("findbuch", "tektonik")


def unwrap_fonds(archdesc: Tag) -> None:
    """Move the fields and the components of the fonds up, if the archdesc only wraps it."""
    holders = [tag for tag in (archdesc, *archdesc.named("dsc")) if tag.named("c")]
    components = [*archdesc.below("c")]
    if len(components) != 1 or not holders or not _only_wraps(archdesc, components[0]):
        return
    (holder,), (fonds,) = holders, components
    lower = fonds.named("c", "dsc", "thead")
    at = holder.children.index(fonds)
    holder.children[at : at + 1] = lower
    did, own = archdesc.named("did")[0], fonds.named("did")[0]
    said = {_content(tag): tag for tag in own.children}
    for tag in did.children:
        if same := said.get(_content(tag)):
            same.attributes = tag.attributes | same.attributes
    did.children = [*own.children, *(tag for tag in did.children if _content(tag) not in said)]
    did.text, did.attributes = did.text + own.text, did.attributes | own.attributes
    at = archdesc.children.index(did) + 1
    moved = {own, *lower}
    archdesc.children[at:at] = [tag for tag in fonds.children if tag not in moved]
    if archdesc.attributes.get("level") == "fonds":
        fonds.take("level")
    archdesc.attributes |= fonds.attributes
    archdesc.text += fonds.text
    if fonds.internal:
        archdesc.internal, archdesc.reasons = True, (*archdesc.reasons, *fonds.reasons)


def _only_wraps(archdesc: Tag, fonds: Tag) -> bool:
    if not (archdesc.named("did") and fonds.named("did")):
        return False
    if fonds.attributes.get("level", "").lower() not in _TOP_LEVELS:
        return False
    (title, code), (own_title, own_code) = (
        [_texts(unit, name) for name in ("unittitle", "unitid")] for unit in (archdesc, fonds)
    )
    if archdesc.attributes.get("type", "").lower() in _WRAPPING_TYPES:
        return title <= own_title
    return not title and bool(own_title) and (not (code and own_code) or bool(code & own_code))


def _texts(unit: Tag, name: str) -> set[str]:
    return {_content(tag)[1] for tag in unit.named("did")[0].named(name)} - {""}


def _content(tag: Tag) -> tuple[str, str, object]:
    """What makes two fields the same. One with internal words, or with none, is like no other."""
    text = line(tag.copy(keep_internal=True))
    return tag.name, text, tag if tag.partly_internal or not text else tag.internal
