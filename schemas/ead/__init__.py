"""EAD, a guest format: the terms that its reader and its writer share."""

import re

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.descriptor import (
    CodedHolders,
    FindingAidWriter,
    Format,
    Harvesting,
    Hook,
    IdentityRules,
    IriPatterns,
    PageHints,
    Provenance,
    XmlReader,
    XmlRoot,
)
from fondsgraph.schemas.ead.agents import (
    agency_of_holder,
    agent_keys,
    holder_of_agency,
    is_local_number,
)
from fondsgraph.schemas.privacy import Reason

UNTITLED = "[Untitled]"
NAMESPACE = "urn:isbn:1-931666-22-9"
EAD3_NAMESPACE = "http://ead3.archivists.org/schema/"
XLINK = "http://www.w3.org/1999/xlink"
# Harvesters also save the parts of an OAI-PMH reply on their own.
WRAPPERS = ("OAI-PMH", "ListRecords", "GetRecord", "record", "metadata", "mets", "eadgrp")

# The elements that hold nothing but text, in the order of ISAD(G).
NOTES = {
    "bioghist": term("fg:creatorHistory"),
    "custodhist": term("fg:custodialHistory"),
    "acqinfo": term("fg:acquisitionNote"),
    "scopecontent": term("rico:scopeAndContent"),
    "appraisal": term("fg:appraisalNote"),
    "accruals": term("rico:accruals"),
    "arrangement": term("rico:recordResourceStructure"),
    "fileplan": term("fg:filePlanNote"),
    "accessrestrict": term("rico:conditionsOfAccess"),
    "userestrict": term("rico:conditionsOfUse"),
    "phystech": term("fg:technicalRequirements"),
    "otherfindaid": term("fg:otherFindingAids"),
    "originalsloc": term("fg:originalsNote"),
    "altformavail": term("fg:copiesNote"),
    "relatedmaterial": term("fg:relatedMaterialNote"),
    "separatedmaterial": term("fg:separatedMaterialNote"),
    "bibliography": term("fg:bibliographyNote"),
    "prefercite": term("dcterms:bibliographicCitation"),
    "odd": term("rico:note"),
    "processinfo": term("fg:processingNote"),
}
DID_NOTES = {
    "abstract": term("dcterms:abstract"),
    "materialspec": term("fg:materialDetails"),
    "physloc": term("fg:shelfLocation"),
}
PHYSICAL_NOTES = {
    "extent": term("rico:recordResourceExtent"),
    "physfacet": term("fg:physicalFacet"),
    "dimensions": term("fg:physicalDimensions"),
}
# The elements that name something, with the class of what they name.
HEADING_CLASSES = {
    "persname": term("rico:Person"),
    "famname": term("rico:Family"),
    "corpname": term("rico:CorporateBody"),
    "name": term("rico:Agent"),
    "geogname": term("rico:Place"),
    "genreform": term("rico:DocumentaryFormType"),
    "occupation": term("rico:OccupationType"),
    "function": term("rico:ActivityType"),
    "title": term("fg:WorkTitle"),
    "subject": term("skos:Concept"),
}
AGENT_ELEMENTS = ("persname", "famname", "corpname", "name")
HEADER_FIELDS = {
    "titleproper": term("dcterms:title"),
    "subtitle": term("dcterms:alternative"),
    "author": term("dcterms:creator"),
    "sponsor": term("dcterms:contributor"),
    "edition": term("fg:findingAidEdition"),
    "publisher": term("dcterms:publisher"),
}
HEADER_NOTES = {
    "rightsdeclaration": term("dcterms:rights"),
    "note": term("rico:note"),
    "descrules": term("dcterms:conformsTo"),
}
# EAD's levels, each with ours.
LEVELS = {
    "fonds": "fonds",
    "subfonds": "subfonds",
    "collection": "collection",
    "recordgrp": "record-group",
    "series": "series",
    "subseries": "subseries",
    "file": "file",
    "item": "item",
    "otherlevel": "other",
    "subgrp": "other",
    "class": "other",
}

ACQUIRED_FROM = term("fg:acquiredFrom")
ADDRESS = term("fg:webAddress")
AGENCY_CODE = term("fg:agencyCode")
BARCODE = term("fg:barcode")
CALENDAR = term("fg:dateCalendar")
CONTAINER_NUMBER = term("fg:containerNumber")
COUNTRY_CODE = term("fg:agencyCountry")
DATE = term("rico:isAssociatedWithDate")
DATE_OF = term("fg:dateOf")
DATE_QUALIFIER = term("rico:dateQualifier")
DESCRIPTION = term("rico:generalDescription")
DESCRIPTION_LANGUAGE = term("fg:descriptionLanguage")
DIGITAL_OBJECT = term("rico:hasOrHadDigitalInstantiation")
ERA = term("fg:dateEra")
EXPRESSED_DATE = term("rico:expressedDate")
GENRE = term("rico:hasOrHadType")
INDEX = term("fg:indexNote")
INTERNAL = term("fg:internalDescription")
KIND = term("rico:type")
LANGUAGE = term("rico:hasOrHadLanguage")
LANGUAGE_NOTE = term("fg:languageNote")
LEGAL_STATUS = term("fg:legalStatusNote")
NORMAL_DATE = term("rico:normalizedDateValue")
NOTE = NOTES["odd"]
OTHER_IDENTIFIER = term("rico:hasOrHadIdentifier")
OTHER_LEVEL = term("fg:otherLevel")
OTHER_TITLE = term("dcterms:alternative")
POSTAL_ADDRESS = term("fg:addressText")
REGISTER = term("dcterms:source")
SCRIPT = term("fg:writtenIn")
SUBJECT = term("rico:hasOrHadSubject")
TEXTUAL_VALUE = term("rico:textualValue")

CREATION = "creation"
"""The `datechar` of a date that has no `fg:dateOf`."""
INCLUSIVE = "inclusive"
"""The `type` of a date of creation that has no `rico:type`."""

_DAY = "(?:0[1-9]|[12][0-9]|3[01])"
_MONTH = "(?:0[1-9]|1[0-2])"
_ISO_DATE = f"-?[012][0-9]{{3}}(?:{_MONTH}{_DAY}|-{_MONTH}(?:-{_DAY})?)?"
# What EAD 2002 allows in a `normal` attribute.
NORMAL_FORM = re.compile(f"{_ISO_DATE}(?:/{_ISO_DATE})?")

MARKED_INTERNAL = Reason(
    "internal",
    "marked as internal",
    N_("Records and fields that are marked as internal"),
    formerly="marked as internal",
)


def _provenance(graph: Graph, top: Iri, document: Iri) -> Provenance:
    """An internal header counts too: marking it so must not make another finding aid of it."""

    def stated(subject: Iri, predicate: Iri) -> str:
        sources = (subject, *graph.links(subject, INTERNAL))
        return next(filter(None, (graph.text(source, predicate) for source in sources)), "")

    holder = next(iter(graph.links(top, v.HOLDER)), top)
    code = stated(document, AGENCY_CODE) or stated(holder, AGENCY_CODE)
    return Provenance(
        holder=code.upper(),
        holder_name="" if holder == top else label_of(graph, holder) or "",
        publisher=stated(document, HEADER_FIELDS["publisher"]),
        language=stated(document, DESCRIPTION_LANGUAGE),
        key=stated(document, v.IDENTIFIER)
        or stated(top, v.SOURCE_NUMBER)
        or stated(top, v.IDENTIFIER),
    )


FORMAT = Format(
    name="ead",
    title="EAD",
    language="en",
    document_class="fg:EadDocument",
    rank=6,
    identity=IdentityRules(provenance=_provenance, unique_keys=False),
    guest=True,
    agent_keys=agent_keys,
    is_local_number=is_local_number,
    states_agency=True,
    coded_holders=CodedHolders(agency_of_holder, holder_of_agency),
    xml_reader=XmlReader(
        root=XmlRoot(
            "ead",
            (NAMESPACE, EAD3_NAMESPACE),
            ("eadheader", "control", "archdesc"),
            wrappers=WRAPPERS,
        ),
        read=Hook("fondsgraph.ingest.ead.hierarchy:read_ead"),
        mend=Hook("fondsgraph.ingest.ead.mends:mend_ead"),
        read_wrapped=Hook("fondsgraph.ingest.ead.wrappers:read_wrapped"),
    ),
    finding_aid_writer=FindingAidWriter(
        write=Hook("fondsgraph.export.ead.finding_aid:write_ead"),
        element=Hook("fondsgraph.export.ead.finding_aid:ead_element"),
        namespace=NAMESPACE,
        schema="http://www.loc.gov/ead/ead.xsd",
    ),
    harvesting=Harvesting(schemas=("ead3.xsd", "ead.xsd", "apeead.xsd")),
    page_hints=PageHints(
        untitled=UNTITLED,
        unshown=("fg:sourceNumber", "fg:roleText"),
        technical=("rico:hasOrHadIdentifier", "fg:componentId"),
        labelled=("fg:physicalDimensions",),
        copies=("rico:hasOrHadDigitalInstantiation",),
    ),
    reasons=(MARKED_INTERNAL,),
    iri_patterns=IriPatterns(
        holders=("ead/", "agent/ead/", "agent/ead-repository/"), unsearched=("container/",)
    ),
)
