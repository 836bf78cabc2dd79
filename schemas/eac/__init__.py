"""EAC-CPF, a guest format: authority records of persons, families and corporate bodies."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import iris
from fondsgraph.schemas.descriptor import (
    Format,
    Harvesting,
    Hook,
    IdentityRules,
    IriPatterns,
    Provenance,
    RecordWriter,
    XmlReader,
    XmlRoot,
)
from fondsgraph.schemas.eac.agent import describe_agents
from fondsgraph.schemas.eac.entries import (
    FIELDS,
    KINDS,
    NAMESPACE,
    RECORD,
    VERSION_2_NAMESPACE,
    Entry,
    entry_at,
)
from fondsgraph.schemas.eac.identifiers import agency_code, agency_of
from fondsgraph.schemas.eac.keys import agent_keys
from fondsgraph.schemas.ead import INTERNAL, MARKED_INTERNAL
from fondsgraph.schemas.ead.agents import is_local_number
from fondsgraph.schemas.marks import DELETED, DRAFT

AUTHORITY_RECORD = KINDS[RECORD].node_class
ENTITY_TYPE = FIELDS["entityType"]
INTERNAL_MARK = Entry("localControl", "", {"@localType": "audience"}, [Entry("term", "internal")])


def _provenance(graph: Graph, top: Iri, _document: Iri) -> Provenance:
    """An internal control counts too: marking it so must not make another record of it."""
    record = entry_at(graph, top)
    for part in graph.links(top, INTERNAL):
        internal = entry_at(graph, part)
        record.fields |= internal.fields
        record.entries[:0] = internal.entries
    number = record.get("recordId") or iris.identifier_in(top)
    return Provenance(
        holder=agency_code(record).upper(),
        language=record.first("languageDeclaration").first("language").get("@languageCode"),
        key=f"{agency_of(record).upper()} {number}".strip(),
    )


FORMAT = Format(
    name="eac",
    title="EAC-CPF",
    language="en",
    document_class="fg:EacDocument",
    rank=7,
    guest=True,
    xml_reader=XmlReader(
        root=XmlRoot(
            RECORD,
            (NAMESPACE, VERSION_2_NAMESPACE),
            ("cpfDescription", "multipleIdentities"),
            other_names=("eac",),
        ),
        read=Hook("fondsgraph.ingest.eac.record:read_eac"),
        mend=Hook("fondsgraph.ingest.eac.mends:mend_eac"),
    ),
    xml_writer=Hook("fondsgraph.export.eac.record:write_eac"),
    record_writer=RecordWriter(
        element=Hook("fondsgraph.export.eac.record:eac_element"),
        namespace=NAMESPACE,
        schema="https://eac.staatsbibliothek-berlin.de/schema/cpf.xsd",
    ),
    harvesting=Harvesting(schemas=("eac.xsd", "cpf.xsd", "eac-cpf.xsd"), is_of_agents=True),
    reasons=(MARKED_INTERNAL,),
    written_reasons=(DELETED.code, DRAFT.code),
    derive=describe_agents,
    agent_keys=agent_keys,
    is_local_number=is_local_number,
    states_agency=True,
    identity=IdentityRules(
        provenance=_provenance,
        incidental=("fg:describesAgent", "fg:maintenanceStatus", "fg:publicationStatus"),
        telling=("fg:fullName", "fg:historyText"),
    ),
    iri_patterns=IriPatterns(unsearched=("eac/",), authority_records=("eac/",)),
)
