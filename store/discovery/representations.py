"""Writes a public resource in each of the formats that it is offered in."""

import json
from collections.abc import Iterable

from lxml import etree

from fondsgraph.export.conversion import write
from fondsgraph.export.rdf import RDF_SYNTAXES, from_turtle
from fondsgraph.model.graph import Graph
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import HEADER
from fondsgraph.schemas.formats import finding_aid_formats, format_named, portal_formats
from fondsgraph.store.catalogue import relayed, revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.items import IS_HEADER
from fondsgraph.store.discovery.deliveries import has_isil
from fondsgraph.store.discovery.resources import (
    Descriptions,
    Resource,
    resource_of,
)
from fondsgraph.store.publication.datestamps import INSTANTIATION_OF
from fondsgraph.store.publication.document_items import revision_with_xml

_HIERARCHY = """
    WITH RECURSIVE below (path) AS (
        VALUES (?) UNION SELECT r.path FROM below JOIN resources r ON r.parent = below.path
    )
    SELECT resources.* FROM below JOIN resources USING (path) WHERE status = 'public'
"""
_ABOVE = """
    WITH RECURSIVE above (path) AS (
        VALUES (?) UNION SELECT parent FROM above JOIN resources USING (path)
    )
    SELECT resources.* FROM above JOIN resources USING (path) WHERE status = 'public'
"""
_HEADER = f"""
    SELECT * FROM resources WHERE document = ? AND status = 'public' AND {IS_HEADER}
"""
_INSTANTIATIONS = """
    SELECT resources.* FROM mentions JOIN resources ON id = resource
    WHERE predicate = ? AND target IN (SELECT value FROM json_each(?))
"""
_LINKED = """
    SELECT * FROM resources WHERE status = 'public' AND path IN (
        SELECT target FROM mentions WHERE resource IN (SELECT value FROM json_each(?)))
"""


def offered_formats(db: Database, resource: Resource) -> list[str]:
    """The RDF syntaxes; `xml` if all of its document is public; and finding aids for a unit."""
    formats = [*RDF_SYNTAXES]
    document, format_name = resource.document, resource.format
    if document and format_name and revision_with_xml(db, document, format_name):
        formats.append("xml")
    if resource.is_unit:
        lacking = () if has_isil(db, resource) else portal_formats()
        formats += [format_.name for format_ in finding_aid_formats() if format_ not in lacking]
    return formats


def write_resource(
    db: Database, descriptions: Descriptions, resource: Resource, format_name: str
) -> bytes:
    """A public resource in one of its `offered_formats`."""
    if format_name == "xml":
        return document_xml(db, resource)
    if format_name not in RDF_SYNTAXES:
        element = finding_aid(format_name, db, descriptions, resource)
        return etree.tostring(element, encoding="UTF-8", xml_declaration=True)
    turtle = HEADER + descriptions.turtle(db, resource) + _links_from_below(db, resource)
    return from_turtle(turtle.encode(), format_name)


def finding_aid(
    format_name: str, db: Database, descriptions: Descriptions, unit: Resource
) -> etree._Element:
    """The public hierarchy from a unit down, in one of the `finding_aid_formats`."""
    writer = format_named(format_name).finding_aid_writer
    assert writer is not None
    graph = public_hierarchy(db, descriptions, unit)
    element: etree._Element = writer.element.load()(graph, Minter(base_iri(db)).at(unit.path))
    return element


def public_hierarchy(db: Database, descriptions: Descriptions, unit: Resource) -> Graph:
    """A unit's ancestors and descendants in any document, their objects, and all they link to."""
    units = [
        resource_of(row)
        for query in (_HIERARCHY, _ABOVE)
        for row in db.execute(query, (unit.path,))
    ]
    paths = json.dumps([found.path for found in units])
    described = [
        *units,
        *map(resource_of, db.execute(_INSTANTIATIONS, (INSTANTIATION_OF, paths))),
        *map(resource_of, db.execute(_HEADER, (unit.document,))),
    ]
    wanted = {found.id: found for found in (*described, *linked_resources(db, described))}
    # In this order each publication is unpacked once, and siblings are as in their source.
    in_order = sorted(wanted.values(), key=lambda r: (r.document or 0, r.offset or 0, r.path))
    return descriptions.graph(db, in_order)


def linked_resources(db: Database, resources: Iterable[Resource]) -> list[Resource]:
    """The public agents, terms and other resources that these link to."""
    ids = json.dumps([resource.id for resource in resources])
    return [resource_of(row) for row in db.execute(_LINKED, (ids,))]


def _links_from_below(db: Database, resource: Resource) -> str:
    """The parent links of a resource's children, so that a client can walk down the hierarchy."""
    at = Minter(base_iri(db)).at
    query = "SELECT path FROM resources WHERE parent = ? ORDER BY position, path"
    children = db.execute(query, (resource.path,))
    return "".join(f"{at(child)} {v.PARENT} {at(resource.path)} .\n" for (child,) in children)


def document_xml(db: Database, resource: Resource) -> bytes:
    """The whole document as XML. Call this only if nothing in the document is withheld."""
    query = "SELECT public_revision FROM documents WHERE id = ?"
    (revision,) = db.execute(query, (resource.document,)).fetchone()
    if xml := relayed.xml_of(db, revision):
        return xml
    document = revisions.load_document(db, revision, as_read=True)
    return write([document], document.format).data
