"""Our own labels for the terms that we borrow from RiC-O, SKOS and Dublin Core."""

from flask_babel import lazy_gettext

from fondsgraph.ontology.vocabulary import term

_LABELS = {
    "rico:Agent": lazy_gettext("person or body"),
    "rico:CorporateBody": lazy_gettext("corporate body"),
    "rico:Family": lazy_gettext("family"),
    "rico:Language": lazy_gettext("language"),
    "rico:Person": lazy_gettext("person"),
    "rico:Place": lazy_gettext("place"),
    "skos:Concept": lazy_gettext("term"),
    "skos:ConceptScheme": lazy_gettext("list of terms"),
    "dcterms:created": lazy_gettext("created"),
    "owl:sameAs": lazy_gettext("the same as"),
    "rdfs:label": lazy_gettext("name"),
    "rico:agentHasOrHadLocation": lazy_gettext("place"),
    "rico:date": lazy_gettext("dates"),
    "rico:generalDescription": lazy_gettext("description"),
    "rico:hasCreator": lazy_gettext("creator"),
    "rico:hasOrHadHolder": lazy_gettext("holder"),
    "rico:hasOrHadLanguage": lazy_gettext("language"),
    "rico:hasOrHadSubject": lazy_gettext("subject"),
    "rico:identifier": lazy_gettext("identifier"),
    "rico:name": lazy_gettext("name"),
    "rico:note": lazy_gettext("note"),
    "rico:physicalCharacteristicsNote": lazy_gettext("physical characteristics"),
    "rico:quantity": lazy_gettext("quantity"),
    "rico:relationHasTarget": lazy_gettext("name"),
    "rico:scopeAndContent": lazy_gettext("scope and content"),
    "rico:textualValue": lazy_gettext("text"),
    "rico:title": lazy_gettext("title"),
    "skos:inScheme": lazy_gettext("list of terms"),
    "skos:prefLabel": lazy_gettext("name"),
}
COMMON_TERMS = {term(name): label for name, label in _LABELS.items()}
