import pyshacl
import pytest
import rdflib
from rdflib.namespace import DCTERMS, FOAF, RDFS, VOID

from tests.support.arhinet import fonds, listing
from tests.support.harvesting import EXAMPLES, ID, client_of

DCAT = rdflib.Namespace("http://www.w3.org/ns/dcat#")
ROOT = "https://archive.example/graph/"
DATASET = rdflib.URIRef(f"{ROOT}.well-known/void#dataset")


@pytest.fixture
def client(store, tmp_path):
    return client_of(tmp_path / "store")


def description(client):
    return rdflib.Graph().parse(data=client.get("/.well-known/void", base_url=ROOT).data)


def assert_true_counts(store, client):
    graph = description(client)
    for counted, query in {
        VOID.triples: "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
        VOID.distinctSubjects: "SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }",
        VOID.classes: "SELECT (COUNT(DISTINCT ?c) AS ?n) { ?s a ?c }",
        VOID.entities: (
            f"SELECT (COUNT(DISTINCT ?s) AS ?n) {{ ?s ?p ?o FILTER STRSTARTS(STR(?s), '{ID}') }}"
        ),
    }.items():
        assert [(graph.value(DATASET, counted),)] == list(store.query(query)), counted
    partitions = {
        (graph.value(part, VOID["class"]), graph.value(part, VOID.entities))
        for part in graph.objects(DATASET, VOID.classPartition)
    }
    assert partitions == set(store.query("SELECT ?c (COUNT(*) AS ?n) { ?s a ?c } GROUP BY ?c"))


def test_the_counts_equal_those_of_sparql_through_changes(store, client):
    store.import_(EXAMPLES)
    assert_true_counts(store, client)
    store.import_(listing(fonds(f"Looks like Turtle .\n<{ID}x> a fg:Mark .\n    a fg:Mark ;")))
    store.unpublish("arhinet-waterworks.xml")
    assert_true_counts(store, client)


def test_no_licence_or_publisher_is_invented(client):
    predicates = set(description(client).predicates())
    assert VOID.triples in predicates
    assert not predicates & {DCTERMS.license, DCTERMS.publisher, DCAT.contactPoint}


def test_it_states_the_settings(store, client):
    licence = "https://creativecommons.org/publicdomain/zero/1.0/"
    store.configure("licence", licence)
    store.configure("publisher", 'The "Example" Archive')
    store.configure("title", "Građa")
    store.configure("contact-email", "<data>@archive.example")
    graph = description(client)
    assert graph.value(DATASET, DCTERMS.license) == rdflib.URIRef(licence)
    assert str(graph.value(DATASET, DCTERMS.title)) == "Građa"
    assert str(*graph.objects(DATASET, DCTERMS.publisher / FOAF.name)) == 'The "Example" Archive'
    assert rdflib.URIRef("mailto:%3Cdata%3E@archive.example") in set(graph.objects())


def test_its_links_work_under_a_prefix(client):
    graph = description(client)
    assert str(graph.value(DATASET, VOID.sparqlEndpoint)) == f"{ROOT}sparql"
    links = set(graph.objects(None, DCAT.downloadURL | RDFS.seeAlso | VOID.dataDump))
    assert len(links) == 8
    for link in links:
        assert link.startswith(ROOT)
        assert client.get(link.removeprefix(ROOT), buffered=True).status_code == 200


def test_with_its_settings_the_dataset_passes_the_shapes_of_nde(store, client, reference):
    store.import_(EXAMPLES)
    shapes = rdflib.Graph().parse(reference / "official" / "nde-dataset-shapes.ttl")
    # The register makes these checks itself, by fetching each address.
    shapes.remove((None, rdflib.RDF.type, rdflib.SH.ConstraintComponent))
    assert not pyshacl.validate(description(client), shacl_graph=shapes)[0]
    for name, value in {
        "title": "Ogledni arhiv",
        "description": "Izmišljeni fondovi.",
        "language": "hr",
        "place": "https://places.example/1",
        "publisher": "Ogledna ustanova",
        "licence": "https://creativecommons.org/publicdomain/zero/1.0/",
        "contact-email": "arhiv@archive.example",
    }.items():
        store.configure(name, value)
    conforms, _, report = pyshacl.validate(description(client), shacl_graph=shapes)
    assert conforms, report
    assert {*rdflib.Graph().parse(data=client.get("/dataset", base_url=ROOT).data)} == {
        *description(client)
    }
    assert "Izmišljeni fondovi." in client.get("/dataset", headers={"Accept": "text/html"}).text
