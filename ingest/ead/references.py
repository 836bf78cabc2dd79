"""Finds the unit that each pointer within a finding aid leads to."""

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag
from fondsgraph.schemas.cross_references import TARGET


def aim_pointers(archdesc: Tag, pointers: list[Tag]) -> None:
    """Give each pointer its `target`: the unit that has the id, or has an element with it."""
    pointers = [each for each in pointers if _key(each) and "/" not in _key(each)]
    if not pointers:
        return
    units: dict[str, Tag] = {}
    pending = [(archdesc, archdesc)]
    for tag, unit in pending:
        if "id" in tag.attributes:
            units.setdefault(tag.attributes["id"], unit)
        if tag.children:
            pending += [(child, child if child.name == "c" else unit) for child in tag.children]
    for pointer in pointers:
        attributes, key = pointer.attributes, _key(pointer)
        if target := units.get(key):
            # The link says all that these did, and they could give a withheld target away.
            pointer.target = target
            attributes.pop("target", None)
            if attributes.get("href", "").removeprefix("#") == key:
                del attributes["href"]
            if pointer.name == "ptr" or (target.internal and not pointer.internal):
                attributes.pop("title", None)


def _key(pointer: Tag) -> str:
    return pointer.attributes.get("target") or pointer.attributes.get("href", "").removeprefix("#")


def state_references(top: Statements) -> None:
    """Link each reference to its unit, once all units have their IRIs."""
    for reference, target in top.references:
        top.document.graph.add(reference, TARGET, target.iri or top.iri)
