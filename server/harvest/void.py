"""Describes the public graph and the ways to get it, in DCAT and VoID."""

from urllib.parse import quote

from flask import Blueprint, Response, url_for

from fondsgraph.export.rdf import RDF_SYNTAXES, write_rdf
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, integer, literal, typed
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter, opaque_key
from fondsgraph.server.context import site
from fondsgraph.server.harvest.dumps import SUFFIX_TYPES
from fondsgraph.server.harvest.linked_data import data_response
from fondsgraph.server.negotiation import data_syntax
from fondsgraph.store.catalogue import Database, base_iri, current_state, setting
from fondsgraph.store.discovery.dumps import SUFFIXES
from fondsgraph.store.discovery.lookups import example_unit
from fondsgraph.store.discovery.statistics import Census, Statistics

DEFAULT_TITLE = "Archival catalogue"

_NAMESPACES = v.PREFIXES | {
    "void": "http://rdfs.org/ns/void#",
    "dcat": "http://www.w3.org/ns/dcat#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
}
_IANA = "https://www.iana.org/assignments/media-types/"
_SERVICES = {
    "sparql": ("sparql.endpoint", "SPARQL endpoint", "https://www.w3.org/TR/sparql11-protocol/"),
    "oai": ("harvest.oai", "OAI-PMH", "http://www.openarchives.org/OAI/2.0/"),
}


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""
    census = Census()

    @blueprint.get("/.well-known/void")
    def void() -> Response:
        chosen = data_syntax([*RDF_SYNTAXES])
        description = _Description(url_for("harvest.void", _external=True))
        with site().repository.catalogue.reading() as db:
            description.add_dataset(db)
            description.add_counts(census.statistics(db))
        description.add_access()
        return data_response(write_rdf(description.graph, chosen), chosen)


def _term(name: str) -> Iri:
    prefix, _, local = name.partition(":")
    return Iri(f"<{_NAMESPACES[prefix]}{local}>")


class _Description:
    """Each node is a fragment of the description's own address."""

    def __init__(self, address: str) -> None:
        self.graph = Graph()
        self._address = address
        self._dataset = self._node("dataset", "dcat:Dataset", "void:Dataset")
        self._catalogue = self._node("catalogue", "dcat:Catalog")
        self._say(self._catalogue, "dcat:dataset", self._dataset)
        self._say(Iri(f"<{address}>"), "rdf:type", _term("void:DatasetDescription"))
        self._say(Iri(f"<{address}>"), "foaf:primaryTopic", self._dataset)

    def _say(self, subject: Iri, predicate: str, value: Term) -> None:
        self.graph.add(subject, _term(predicate), value)

    def _node(self, name: str, *classes: str) -> Iri:
        node = Iri(f"<{self._address}#{name}>")
        for class_name in classes:
            self._say(node, "rdf:type", _term(class_name))
        return node

    def add_dataset(self, db: Database) -> None:
        """What the store's settings say, and no more."""
        dataset, minter = self._dataset, Minter(base_iri(db))
        for node in (dataset, self._catalogue):
            self._say(node, "dcterms:title", literal(setting(db, "title") or DEFAULT_TITLE))
            self._say(node, "dcterms:modified", typed(current_state(db)[2], "dateTime"))
            if name := setting(db, "publisher"):
                publisher = self._node("publisher", "foaf:Agent")
                self._say(publisher, "foaf:name", literal(name))
                self._say(node, "dcterms:publisher", publisher)
        if licence := setting(db, "licence"):
            for node in (dataset, *map(self._node, SUFFIXES)):
                self._say(node, "dcterms:license", Iri(f"<{licence}>"))
        if email := setting(db, "contact-email"):
            contact = self._node("contact", "vcard:Kind")
            self._say(contact, "vcard:hasEmail", Iri(f"<mailto:{quote(email, safe='@+')}>"))
            self._say(dataset, "dcat:contactPoint", contact)
        self._say(dataset, "void:uriSpace", literal(minter.prefix[1:]))
        for prefix in ("fg", "rico", "skos"):
            self._say(dataset, "void:vocabulary", Iri(f"<{v.PREFIXES[prefix].removesuffix('#')}>"))
        if path := example_unit(db):
            self._say(dataset, "void:exampleResource", minter.at(path))

    def add_counts(self, counts: Statistics) -> None:
        """The size of the graph, and of each class."""
        self._say(self._dataset, "void:triples", integer(counts.triples))
        self._say(self._dataset, "void:entities", integer(counts.entities))
        self._say(self._dataset, "void:distinctSubjects", integer(counts.subjects))
        self._say(self._dataset, "void:classes", integer(len(counts.classes)))
        for class_term, instances in counts.classes.items():
            # With no type of its own, a partition is not taken for the dataset by a simple query.
            partition = self._node(f"class-{opaque_key(class_term)}")
            self._say(self._dataset, "void:classPartition", partition)
            self._say(partition, "void:class", class_term)
            self._say(partition, "void:entities", integer(instances))

    def add_access(self) -> None:
        """The dumps and the services."""
        for suffix in SUFFIXES:
            syntax, _, compressed = suffix.partition(".")
            dump = Iri(f"<{url_for('harvest.dump', suffix=suffix, _external=True)}>")
            checksum = Iri(f"<{url_for('harvest.checksum', suffix=suffix, _external=True)}>")
            distribution = self._node(suffix, "dcat:Distribution")
            self._say(self._dataset, "void:dataDump", dump)
            self._say(self._dataset, "dcat:distribution", distribution)
            self._say(distribution, "dcat:accessURL", dump)
            self._say(distribution, "dcat:downloadURL", dump)
            self._say(distribution, "dcat:mediaType", Iri(f"<{_IANA}{SUFFIX_TYPES[syntax]}>"))
            self._say(distribution, "rdfs:seeAlso", checksum)
            if compressed:
                self._say(distribution, "dcat:compressFormat", Iri(f"<{_IANA}application/gzip>"))
        for name, (endpoint, title, standard) in _SERVICES.items():
            service = self._node(name, "dcat:DataService")
            address = Iri(f"<{url_for(endpoint, _external=True)}>")
            self._say(self._catalogue, "dcat:service", service)
            self._say(service, "dcterms:title", literal(title))
            self._say(service, "dcterms:conformsTo", Iri(f"<{standard}>"))
            self._say(service, "dcat:endpointURL", address)
            self._say(service, "dcat:servesDataset", self._dataset)
            if name == "sparql":
                self._say(self._dataset, "void:sparqlEndpoint", address)
