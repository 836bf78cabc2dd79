"""Writes a public document for another fondsgraph, from the public tables alone."""

from contextlib import suppress

from lxml import etree

from fondsgraph.ingest.relay import NAMESPACE, ROOT
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.ontology.iris import DEFAULT_BASE, Minter
from fondsgraph.ontology.turtle import HEADER, turtle_body
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.relayed import server_id
from fondsgraph.store.discovery.representations import document_xml, offered_formats
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.publication.document_items import shared_graph

# libxml2 refuses a text of over 10 MB unless its user asks otherwise.
_CHARACTERS_AN_ELEMENT = 1_000_000
_PUBLICATION = """
    SELECT turtle, changed FROM publications, document_items WHERE document = ? AND resource = ?
"""


def publication_element(db: Database, node: Resource, address: str) -> etree._Element:
    """The item of the document with this `node`, for a server that is reached at `address`."""
    assert node.document is not None
    packed, changed = db.execute(_PUBLICATION, (node.document, node.id)).fetchone()
    minter = Minter(base_iri(db))
    shared = turtle_body(shared_graph(db, node.document, minter))
    texts = {"turtle": HEADER + unpack(packed).decode() + shared}
    if "xml" in offered_formats(db, node):
        with suppress(FondsgraphError):  # a control character, which only the Turtle can carry
            texts["file"] = document_xml(db, node).decode()
    attributes = {"server": server_id(db), "changed": changed}
    if minter.base == DEFAULT_BASE:
        attributes["address"] = address
    root = etree.Element(f"{{{NAMESPACE}}}{ROOT}", attributes, nsmap={None: NAMESPACE})  # type: ignore[dict-item]
    for name, text in texts.items():
        for start in range(0, len(text), _CHARACTERS_AN_ELEMENT):
            piece = text[start : start + _CHARACTERS_AN_ELEMENT]
            etree.SubElement(root, f"{{{NAMESPACE}}}{name}").text = piece
    return root
