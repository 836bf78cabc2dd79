"""Reads EAD3's relations: the agents, places, works and records that a unit has to do with."""

from fondsgraph.ingest.ead.headings import Headings
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.coordinates import position_text, wkt_of

_RELATED = v.term("rico:isRelatedTo")
_ASSOCIATED_NAME = "asn"
_ELEMENTS = {"cpfrelation": "name", "functionrelation": "function"}


def read_relation(headings: Headings, to: Statements, tag: Tag) -> None:
    """State what a relation names. One that only has a place says that the unit is about it."""
    entries = [entry for entry in tag.named("relationentry") if line(entry)]
    if not entries:
        for place in tag.named("geogname"):
            if tag.attributes.get("otherrelationtype") == "COORDINATES":
                _name_by_position(place)
            place.attributes = tag.attributes | place.attributes
            for where, version in to.versions(place):
                headings.link(where, ead.SUBJECT, version, version.name)
        if tag.named("geogname"):
            tag.attributes.clear()
        for record in tag.named("objectxmlwrap"):
            to.add_text(ead.NOTES["relatedmaterial"], line(record))
        return
    kind, address = tag.attributes.get("relationtype", ""), tag.attributes.get("href", "")
    role = tag.take("arcrole") or tag.take("linkrole") or tag.take("title")
    notes = "\n\n".join(filter(None, map(paragraphs, tag.named("descriptivenote"))))
    for entry in entries:
        is_classed = entry.attributes.get("type") in ead.HEADING_CLASSES
        element = entry.take("type") if is_classed else _ELEMENTS.get(kind)
        name = line(entry)
        if element is None:
            text = ": ".join(filter(None, (role, f"{name} ({address})" if address else name)))
            to.add_text(ead.NOTES["relatedmaterial"], f"{text}\n\n{notes}".strip())
            continue
        if address:
            entry.attributes.setdefault("identifier", address)
        if element in ead.AGENT_ELEMENTS:
            headings.link(to, _RELATED, entry, element, role or _ASSOCIATED_NAME)
        else:
            headings.link(to, ead.SUBJECT, entry, element)
            to.add_text(ead.NOTE, role and f"{role}: {name}")  # only agents have roles in the graph
        to.add_text(ead.NOTE, notes and f"{name}: {notes}")


def _name_by_position(place: Tag) -> None:
    """The Czech profile gives all such places one name, which is that of the field."""
    for given in place.named("geographiccoordinates")[:1]:
        if wkt := wkt_of(line(given), given.attributes.get("coordinatesystem", "")):
            place.attributes["label"] = line(place, without=[given])
            place.text, place.children, given.tail = position_text(wkt), [given], ""
