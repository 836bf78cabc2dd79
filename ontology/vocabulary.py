"""Namespaces, and the terms that code outside the mappings needs by name."""

from fondsgraph.model.terms import XSD, Iri

HOME = "https://w3id.org/fondsgraph/"
CODES = f"{HOME}codes/"
SHAPES = f"{HOME}shapes#"

# Stored Turtle is written against these prefixes: add to them, but never change or drop one.
PREFIXES = {
    "fg": f"{HOME}ontology#",
    "rico": "https://www.ica.org/standards/RiC/ontology#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "dcterms": "http://purl.org/dc/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": XSD,
    "geo": "http://www.opengis.net/ont/geosparql#",
}
_ALL_PREFIXES = PREFIXES | {"sh": "http://www.w3.org/ns/shacl#", "fgs": SHAPES}


def term(name: str) -> Iri:
    """The term for a prefixed name such as `rico:title`."""
    prefix, _, local = name.partition(":")
    return Iri(f"<{_ALL_PREFIXES[prefix]}{local}>")


TYPE = term("rdf:type")
VALUE = term("rdf:value")
LABEL = term("rdfs:label")
SEE_ALSO = term("rdfs:seeAlso")
SAME_AS = term("owl:sameAs")
SOURCE = term("dcterms:source")

BROADER = term("skos:broader")
CONCEPT = term("skos:Concept")
CONCEPT_SCHEME = term("skos:ConceptScheme")
IN_SCHEME = term("skos:inScheme")
NOTATION = term("skos:notation")
PREF_LABEL = term("skos:prefLabel")
ALT_LABEL = term("skos:altLabel")
EXACT_MATCH = term("skos:exactMatch")

RECORD_RESOURCE = term("rico:RecordResource")
AGENT = term("rico:Agent")
TITLE = term("rico:title")
NAME = term("rico:name")
IDENTIFIER = term("rico:identifier")
PARENT = term("rico:isDirectlyIncludedIn")
HOLDER = term("rico:hasOrHadHolder")
CREATOR = term("rico:hasCreator")
SUBJECT = term("rico:hasOrHadSubject")
PLACE = term("rico:Place")
ASSOCIATED_PLACE = term("rico:isAssociatedWithPlace")
RELATION_TARGET = term("rico:relationHasTarget")

COMPONENT_ID = term("fg:componentId")
DESCRIBED_IN = term("fg:describedIn")
PREFERRED_NAME = term("fg:preferredName")
AGENT_ROLE = term("fg:agentRole")
ROLE = term("fg:role")
ROLE_TEXT = term("fg:roleText")
NAMED_IN_TEXT = term("fg:namedInText")
NAMED_IN_TITLE = term("fg:namedInTitle")
POSITION = term("fg:position")
SOURCE_NUMBER = term("fg:sourceNumber")
SOURCE_POSITION = term("fg:sourcePosition")
REFERENCE_CODE = term("fg:referenceCode")
TO_BE_DESTROYED = term("fg:ToBeDestroyed")
START_YEAR = term("fg:startYear")
YEAR_SPELL = term("fg:yearSpell")
DATE_SPELL = term("fg:dateSpell")
END_YEAR = term("fg:endYear")
LEVEL = term("fg:level")
TOP_UNIT = term("fg:topUnit")
LINEAR_METRES = term("fg:linearMetres")
WEB_ADDRESS = term("fg:webAddress")
AT_PROVIDER = term("fg:atProvider")
LABELLED_ELSEWHERE = term("fg:labelledElsewhere")
PUBLISHED_BY_SERVER = term("fg:publishedByServer")
WITHHELD = term("fg:withheld")
XML_NAMESPACE = term("fg:xmlNamespace")
VALUE_ORDER = term("fg:valueOrder")
ORDERED_VALUE = term("fg:OrderedValue")
ORDERED_PROPERTY = term("fg:orderedProperty")
