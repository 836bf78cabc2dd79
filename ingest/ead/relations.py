"""Reads EAD3's relations: the agents, places, works and records that a unit has to do with."""

from fondsgraph.ingest.ead.headings import Headings
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead

_RELATED = v.term("rico:isRelatedTo")
_ASSOCIATED_NAME = "asn"
_ELEMENTS = {"cpfrelation": "name", "functionrelation": "function"}


def read_relation(headings: Headings, to: Statements, tag: Tag) -> None:
    """One that names nothing, as it has only coordinates or foreign XML, is not carried."""
    entries = [entry for entry in tag.named("relationentry") if line(entry)]
    if not entries:
        return
    kind, address = tag.take("relationtype"), tag.take("href")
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
