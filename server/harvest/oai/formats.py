"""The metadata formats (3.4): which items each has, and how it writes them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from urllib.parse import urljoin

from flask import request
from lxml import etree

from fondsgraph.export import dublin_core
from fondsgraph.export.rdf import from_turtle
from fondsgraph.ingest import relay
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import HEADER
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.schemas.descriptor import RecordWriter
from fondsgraph.schemas.formats import all_formats, finding_aid_formats
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.items import (
    DOCUMENTS,
    HIERARCHIES,
    ISIL_HIERARCHIES,
    OWN_RECORDS,
    RESOURCES,
    UNITS,
    Kind,
)
from fondsgraph.store.discovery.relay import publication_element
from fondsgraph.store.discovery.representations import finding_aid, linked_resources
from fondsgraph.store.discovery.resources import Descriptions, Resource
from fondsgraph.store.discovery.triples import published_vocabularies


@dataclass(frozen=True, slots=True, kw_only=True)
class MetadataFormat:
    """A format for the items of one `kind`.

    If it `may_refuse`, `write` gives None for an item that it cannot make valid.
    """

    kind: Kind
    namespace: str
    schema: str
    write: Callable[[Database, Descriptions, Resource], etree._Element | None]
    may_refuse: bool = False

    def schema_address(self, base_url: str) -> str:
        """Where the schema is, for a repository at this address."""
        return urljoin(base_url, self.schema)


def _dublin_core(db: Database, descriptions: Descriptions, unit: Resource) -> etree._Element:
    at = Minter(base_iri(db)).at
    names = {at(found.path): found.label for found in linked_resources(db, [unit]) if found.label}
    return dublin_core.dublin_core_element(descriptions.graph(db, [unit]), at(unit.path), names)


def _rdf(db: Database, descriptions: Descriptions, resource: Resource) -> etree._Element:
    return _rdf_xml(descriptions.turtle(db, resource).encode())


def vocabularies_element(db: Database) -> etree._Element:
    """The ontology and the code lists, as the `rdf` format has them."""
    return _rdf_xml(published_vocabularies(db))


def _rdf_xml(turtle: bytes) -> etree._Element:
    written = from_turtle(HEADER.encode() + turtle, "rdfxml")
    return etree.fromstring(written, etree.XMLParser(huge_tree=True))


def _own_record(
    writer: RecordWriter, db: Database, descriptions: Descriptions, record: Resource
) -> etree._Element | None:
    graph, iri = descriptions.graph(db, [record]), Minter(base_iri(db)).at(record.path)
    try:
        element: etree._Element = writer.element.load()(graph, iri)
    except FondsgraphError:
        return None
    return element


FORMATS = {
    "oai_dc": MetadataFormat(
        kind=UNITS, namespace=dublin_core.NAMESPACE, schema=dublin_core.SCHEMA, write=_dublin_core
    ),
    "rdf": MetadataFormat(
        kind=RESOURCES, namespace=PREFIXES["rdf"], schema="oai/rdf.xsd", write=_rdf
    ),
    **{
        format_.name: MetadataFormat(
            kind=ISIL_HIERARCHIES if writer.for_portal else HIERARCHIES,
            namespace=writer.namespace,
            schema=writer.schema,
            write=partial(finding_aid, format_.name),
        )
        for format_ in finding_aid_formats()
        if (writer := format_.finding_aid_writer)
    },
    **{
        format_.name: MetadataFormat(
            kind=OWN_RECORDS[format_.name],
            namespace=own.namespace,
            schema=own.schema,
            write=partial(_own_record, own),
            may_refuse=True,
        )
        for format_ in all_formats()
        if (own := format_.record_writer)
    },
    "fondsgraph": MetadataFormat(
        kind=DOCUMENTS,
        namespace=relay.NAMESPACE,
        schema="oai/relay.xsd",
        write=lambda db, _, node: publication_element(db, node, request.url_root),
    ),
}
