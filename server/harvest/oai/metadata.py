"""The metadata formats that a unit is disseminated in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from urllib.parse import urljoin

from lxml import etree

from fondsgraph.export import dublin_core
from fondsgraph.export.turtle import HEADER
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.schemas.formats import all_formats
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.discovery.representations import finding_aid, linked_resources, rdf_xml
from fondsgraph.store.discovery.resources import Descriptions, Resource


@dataclass(frozen=True, slots=True, kw_only=True)
class MetadataFormat:
    """With `hierarchies`, a record is a top unit together with all that is below it."""

    namespace: str
    schema: str
    write: Callable[[Database, Descriptions, Resource], etree._Element]
    records_a_reply: int = 100
    hierarchies: bool = False

    def schema_address(self, base_url: str) -> str:
        """Where the schema is, for a repository at this address."""
        return urljoin(base_url, self.schema)


def _dublin_core(db: Database, descriptions: Descriptions, unit: Resource) -> etree._Element:
    at = Minter(base_iri(db)).at
    names = {at(found.path): found.label for found in linked_resources(db, [unit]) if found.label}
    return dublin_core.dublin_core_element(descriptions.graph(db, [unit]), at(unit.path), names)


def _rdf(db: Database, descriptions: Descriptions, unit: Resource) -> etree._Element:
    written = rdf_xml(HEADER + descriptions.turtle(db, unit))
    return etree.fromstring(written, etree.XMLParser(huge_tree=True))


FORMATS = {
    "oai_dc": MetadataFormat(
        namespace=dublin_core.NAMESPACE, schema=dublin_core.SCHEMA, write=_dublin_core
    ),
    "rdf": MetadataFormat(namespace=PREFIXES["rdf"], schema="oai/rdf.xsd", write=_rdf),
} | {
    format_.name: MetadataFormat(
        namespace=writer.namespace,
        schema=writer.schema,
        write=partial(finding_aid, format_.name),
        records_a_reply=5,
        hierarchies=True,
    )
    for format_ in all_formats()
    if (writer := format_.finding_aid_writer)
}
