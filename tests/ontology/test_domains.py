"""The domains and ranges of our properties, against the data and against RiC-O."""

import gzip

import pyoxigraph
import pytest
from lxml import etree

import fondsgraph
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import datatype_of, is_iri
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists
from fondsgraph.ontology.files import ontology, parse_triples
from fondsgraph.ontology.properties import lineage
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.ontology.vocabulary import term
from fondsgraph.store.catalogue.compression import graph_of
from tests.support import aes, arhinet, hkb_fields
from tests.support.round_trip import EXAMPLES

DOMAIN, RANGE = term("rdfs:domain"), term("rdfs:range")
# Every resource is a rico:Thing, whether or not it says so.
ANYTHING = {term("rdfs:Resource"), term("rico:Thing")}
PROPERTIES = [
    subject
    for subject, node in ontology().nodes.items()
    if any(kind.endswith("Property>") for kind in node.get(v.TYPE, ()))
]


@pytest.fixture(scope="module")
def schema(reference):
    rico = gzip.decompress((reference / "official/RiC-O_1-1.rdf.gz").read_bytes())
    return Graph([*parse_triples(rico, pyoxigraph.RdfFormat.RDF_XML), *ontology()])


@pytest.fixture(scope="module")
def data():
    sources = [
        *(EXAMPLES / "data").iterdir(),
        etree.tostring(arhinet.generated(1, everything=True)),
        aes.as_bytes(aes.cover()),
        hkb_fields.every_field(),
    ]
    turtle = b"".join(fondsgraph.convert(source, "turtle").data for source in sources)
    return Graph([*graph_of(turtle), *all_code_lists()])


def with_those_above(schema, classes):
    found = [*classes]
    for lower in found:
        found += [up for up in schema.values(lower, term("rdfs:subClassOf")) if up not in found]
    return {*found, *ANYTHING}


def members(schema, node_class):
    """The classes of a union, or the class itself."""
    cell, found = schema.value(node_class, term("owl:unionOf")), set()
    while cell and cell != term("rdf:nil"):
        found.add(schema.value(cell, term("rdf:first")))
        cell = schema.value(cell, term("rdf:rest"))
    return found or {node_class}


def test_every_property_has_one_named_domain_and_range():
    assert len(PROPERTIES) > 250
    for predicate in PROPERTIES:
        for end in (DOMAIN, RANGE):
            assert len(ontology().links(predicate, end)) == 1, (predicate, end)


def test_the_ontology_has_a_version_and_no_blank_nodes():
    assert ontology().text(f"<{v.HOME}ontology>", term("owl:versionInfo"))
    assert not [part for triple in ontology() for part in triple if part.startswith("_:")]


def test_the_data_bears_out_each_domain_and_range(schema, data):
    def fits(value, wanted):
        if not is_iri(value):
            stated = term(f"xsd:{datatype_of(value) or 'string'}")
            return wanted in (stated, term("rdfs:Literal"), term("rdfs:Resource"))
        classes = data.values(value, v.TYPE)
        if term("fg:InternalDescription") in classes:  # it stands in for its owner
            classes = [*classes, *data.values(iris.whole(value), v.TYPE)]
        return not classes or wanted in with_those_above(schema, classes)

    ours = set(PROPERTIES)
    checked = {
        (prefixed_name(predicate), prefixed_name(end), fits(node, ontology().value(predicate, end)))
        for subject, predicate, value in data
        if predicate in ours
        for end, node in ((DOMAIN, subject), (RANGE, value))
    }
    assert len(checked) > 450
    assert {each for each in checked if not each[2]} == set()


def test_a_property_is_no_wider_than_any_above_it(schema):
    wider, compared = set(), 0
    for lower in ontology().nodes:
        for upper in lineage(lower)[1:]:
            for end in (DOMAIN, RANGE):
                if bound := schema.value(upper, end):
                    compared += 1
                    own = schema.value(lower, end)
                    above = with_those_above(schema, [own])
                    if own.startswith(f"<{v.PREFIXES['xsd']}"):
                        above.add(term("rdfs:Literal"))
                    elif own == term("rdfs:Literal"):  # RiC-O types no text
                        above.add(term("xsd:string"))
                    if above.isdisjoint(members(schema, bound)):
                        wider.add(tuple(map(prefixed_name, (lower, upper, end))))
    assert compared > 250
    assert wider == set()


@pytest.mark.parametrize(
    "names",
    [
        "rico:accruals fg:growthNote",
        "fg:processingNote fg:processingStatement",
        "fg:physicalProperties fg:technicalRequirements fg:physicalFacet",
        "fg:legalStatusNote fg:unitLegalStatus",
        "rico:conditionsOfAccess fg:restrictionMarking fg:restrictionPeriod",
        "fg:appraisalNote fg:keepingPeriod",
        "fg:postalNumber fg:postalIndex",
    ],
)
def test_synonyms_meet_below_the_most_general_properties(names):
    common = set.intersection(*(set(lineage(term(name))) for name in names.split()))
    assert common - {term("rico:note"), term("rico:isRelatedTo")}
