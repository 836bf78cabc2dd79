"""Warns of free text that an earlier program garbled."""

from collections.abc import Iterator

from fondsgraph.ingest.text.mojibake import LOST, may_be_garbled, ungarbled
from fondsgraph.ingest.xml.origin import MappedOrigin
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Severity
from fondsgraph.model.tree import Element
from fondsgraph.schemas.mapping import Group
from fondsgraph.schemas.values import Code

_SHOWN_CHARACTERS = 200


def garbled_texts(xml: XmlFile, document: Document, language: str | None) -> Iterator[Fault]:
    """A warning for each garbled text. A garbled code is its shape's to report."""
    origin = document.origin
    nodes = origin.elements if isinstance(origin, MappedOrigin) else {}
    subjects = {element: subject for subject, (element, _) in nodes.items()}
    groups: set[Group] = {group for _, group in nodes.values()}
    coded = {f.name for g in groups for _, f in g.node_fields() if isinstance(f.type, Code)}
    pending: list[tuple[Element, str | None]] = [(xml.root, None)]
    for element, above in pending:
        subject = subjects.get(element, above)
        pending += [(child, subject) for child in element.children]
        own_text = element.text + "".join(child.tail for child in element.children)
        for attribute, text in ((None, own_text), *element.attributes.items()):
            name = attribute or element.name
            if may_be_garbled(text) and name not in coded and (fault := _fault_in(text, language)):
                kind, details = fault
                place = xml.place_of(element, attribute)
                yield Fault(kind, place, name, subject, text.strip(), details, Severity.WARNING)


def _fault_in(text: str, language: str | None) -> tuple[str, dict[str, str]] | None:
    if LOST in text:
        return "lost-characters", {}
    garbling = ungarbled(text, language)
    if garbling is None:
        return None
    likely = garbling.original.strip()
    shown = likely if len(likely) <= _SHOWN_CHARACTERS else f"{likely[:_SHOWN_CHARACTERS]}…"
    return "garbled", {"encoding": garbling.code_page, "likely": shown}
