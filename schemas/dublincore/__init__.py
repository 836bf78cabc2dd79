"""Dublin Core, a guest format: one record is one unit, as OAI-PMH servers give it."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.descriptor import (
    Format,
    Harvesting,
    Hook,
    IdentityRules,
    PageHints,
    Provenance,
    XmlReader,
    XmlRoot,
)
from fondsgraph.schemas.ead import UNTITLED

ELEMENT_NAMESPACES = ("http://purl.org/dc/elements/1.1/", "http://purl.org/dc/terms/")
PUBLISHER = v.term("dcterms:publisher")

_CONTAINERS = tuple(f"http://www.openarchives.org/OAI/2.0/oai_{n}/" for n in ("dc", "dcterms"))


def _provenance(graph: Graph, top: Iri, document: Iri) -> Provenance:
    return Provenance(
        publisher=graph.text(top, PUBLISHER) or "",
        key=graph.text(document, v.WEB_ADDRESS) or graph.text(top, v.IDENTIFIER),
    )


FORMAT = Format(
    name="dublincore",
    title="Dublin Core",
    language="en",
    document_class="fg:DublinCoreDocument",
    rank=9,
    guest=True,
    identity=IdentityRules(provenance=_provenance, unique_keys=False),
    xml_reader=XmlReader(
        root=XmlRoot(
            "dc",
            (*_CONTAINERS, *ELEMENT_NAMESPACES),
            ("title", "identifier"),
            other_names=("dcterms", "qualifieddc", "qdc"),
        ),
        read=Hook("fondsgraph.ingest.dublincore.record:read_record"),
        mend=Hook("fondsgraph.ingest.dublincore.record:mend_record"),
    ),
    harvesting=Harvesting(schemas=("dcterms.xsd", "qualifieddc.xsd", "oai_dc.xsd")),
    page_hints=PageHints(untitled=UNTITLED),
)
