"""Describes the public graph and the ways to get it, in DCAT and VoID."""

from datetime import date
from urllib.parse import quote

import numpy as np
from flask import Blueprint, Response, render_template, url_for

from fondsgraph.export.rdf import RDF_SYNTAXES, write_rdf
from fondsgraph.model.archival_dates.spells import FAR
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, LiteralTerm, Term, integer, literal, typed
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter, opaque_key
from fondsgraph.schemas.languages import library_code
from fondsgraph.server.context import site
from fondsgraph.server.harvest.dumps import SUFFIX_TYPES
from fondsgraph.server.harvest.linked_data import data_response
from fondsgraph.server.negotiation import HTML, data_syntax
from fondsgraph.store.catalogue.database import Database, base_iri, current_state, setting
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.dumps import SUFFIXES
from fondsgraph.store.discovery.lookups import example_unit, first_times
from fondsgraph.store.discovery.statistics import Statistics, statistics
from fondsgraph.store.discovery.triples import public_triple_count

DEFAULT_TITLE = "Archival catalogue"

_NAMESPACES = v.PREFIXES | {
    "void": "http://rdfs.org/ns/void#",
    "dcat": "http://www.w3.org/ns/dcat#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
}
_LANGUAGES = "http://id.loc.gov/vocabulary/iso639-2/"
_IANA = "https://www.iana.org/assignments/media-types/"
_ON_THE_PAGE = ("title", "description", "publisher", "licence", "contact-email", "place")
_SERVICES = {
    "sparql": ("sparql.endpoint", "SPARQL endpoint", "https://www.w3.org/TR/sparql11-protocol/"),
    "oai": ("harvest.oai", "OAI-PMH", "http://www.openarchives.org/OAI/2.0/"),
}


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""

    @blueprint.get("/dataset")
    def dataset() -> Response:
        if data_syntax([*RDF_SYNTAXES, HTML]) != HTML:
            return void()
        with site().repository.catalogue.reading() as db:
            page = render_template(
                "portal/dataset.html",
                stated={name: setting(db, name) for name in _ON_THE_PAGE},
                units=int(columns(db).holdings.sum()),
                triples=public_triple_count(db),
                span=_years(db),
                changed=current_state(db)[2],
                suffixes=SUFFIXES,
            )
        return Response(page, headers={"Vary": "Accept"})

    @blueprint.get("/.well-known/void")
    def void() -> Response:
        chosen = data_syntax([*RDF_SYNTAXES])
        description = _Description(url_for("harvest.void", _external=True))
        with site().repository.catalogue.reading() as db:
            description.add_dataset(db)
            description.add_counts(statistics(db))
        description.add_access()
        return data_response(write_rdf(description.graph, chosen), chosen)


def _years(db: Database) -> tuple[int, int] | None:
    """The first and the last year that any holding states."""
    table = columns(db)
    years = np.concatenate(
        [table[end][table.holdings & table["dated"]] for end in ("start", "end")]
    )
    years = years[(years > -FAR) & (years <= date.today().year)]
    return (int(years.min()), int(years.max())) if len(years) else None


def _text(text: str, language: str | None) -> Term:
    return LiteralTerm(f"{literal(text)}@{language.lower()}") if language else literal(text)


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
        language, name = setting(db, "language"), setting(db, "publisher")
        for node in (dataset, self._catalogue):
            title = setting(db, "title")
            self._say(node, "dcterms:title", _text(title or DEFAULT_TITLE, title and language))
            self._say(node, "dcterms:modified", typed(current_state(db)[2], "dateTime"))
            if description := setting(db, "description"):
                self._say(node, "dcterms:description", _text(description, language))
            if name:
                publisher = self._node("publisher", "foaf:Agent", "foaf:Organization")
                self._say(publisher, "foaf:name", _text(name, language))
                self._say(node, "dcterms:publisher", publisher)
                self._say(dataset, "dcterms:creator", publisher)
            if email := setting(db, "contact-email"):
                contact = self._node("contact", "vcard:Kind")
                self._say(contact, "vcard:fn", literal(name or email))
                self._say(contact, "vcard:hasEmail", Iri(f"<mailto:{quote(email, safe='@+')}>"))
                self._say(node, "dcat:contactPoint", contact)
        if licence := setting(db, "licence"):
            for node in (dataset, *map(self._node, SUFFIXES)):
                self._say(node, "dcterms:license", Iri(f"<{licence}>"))
        if code := language and library_code(language):
            self._say(dataset, "dcterms:language", Iri(f"<{_LANGUAGES}{code}>"))
        if place := setting(db, "place"):
            self._say(dataset, "dcterms:spatial", Iri(f"<{place}>"))
        for predicate, time in zip(("created", "issued"), first_times(db), strict=True):
            if time:
                self._say(dataset, f"dcterms:{predicate}", typed(time, "dateTime"))
        if years := _years(db):
            period = self._node("period", "dcterms:PeriodOfTime")
            self._say(dataset, "dcterms:temporal", period)
            for predicate, year in zip(("dcat:startDate", "dcat:endDate"), years, strict=True):
                self._say(period, predicate, typed(f"{year:0{5 if year < 0 else 4}}", "gYear"))
        page = url_for("harvest.dataset", _external=True)
        self._say(dataset, "dcat:landingPage", Iri(f"<{page}>"))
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
