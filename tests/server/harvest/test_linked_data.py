import re

import pytest
import rdflib
from lxml import etree

import fondsgraph
from fondsgraph.export.ead.finding_aid import ead_element
from fondsgraph.ontology.files import ontology_files, read_turtle
from fondsgraph.ontology.rico import AXIOMS_FILE
from fondsgraph.ontology.vocabulary import HOME, PARENT
from fondsgraph.shapes.library import all_files
from fondsgraph.store.catalogue.compression import graph_of
from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import EXAMPLES, ID, client_of, texts, triples_in
from tests.support.stores import dump_of, iris_by_title

FONDS = "/id/arhinet/90001/1"
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
SYNTAXES = {
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "jsonld": "application/ld+json",
    "rdfxml": "application/rdf+xml",
}


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    store = fondsgraph.Store(folder)
    store.import_(
        EXAMPLES, listing(fonds("A", holder=1), fonds("A namesake", holder=1)), publish_anyway=True
    )
    return store, client_of(folder)


@pytest.fixture
def client(examples):
    return examples[1]


def path_of(iri):
    return str(iri).replace(ID, "/id/")


def test_every_minted_subject_answers_with_all_that_is_said_of_it(examples):
    store, client = examples
    public = {t for t in triples_in(dump_of(store)) if "/RiC/vocabularies/" not in t.subject.value}
    # RiC-O's own axioms are served by its publisher.
    public -= triples_in(AXIOMS_FILE.read_bytes())
    served = set()
    # What we say of other people's properties is part of the ontology.
    minted = (t.subject.value for t in public if t.subject.value.startswith((ID, HOME)))
    for iri in {subject.partition("#")[0] for subject in minted}:
        response = client.get(path_of(iri).replace(HOME, "/"))
        assert response.status_code == 200, iri
        served |= triples_in(response.data)
    assert served == public


def test_a_unit_leads_to_its_children(client):
    triples = triples_in(client.get(f"{FONDS}/1").data)
    assert {path_of(t.subject.value) for t in triples if str(t.predicate) == PARENT} == {
        f"{FONDS}/1",
        f"{FONDS}/1/1",
        f"{FONDS}/1/2",
    }


@pytest.mark.parametrize("path", [FONDS, "/ontology", "/codes/level", "/codes/level/fonds"])
def test_each_syntax_comes_by_accept_and_by_parameter(client, path):
    size = len(triples_in(client.get(path).data))
    for name, media_type in SYNTAXES.items():
        response = client.get(path, headers={"Accept": media_type})
        assert response.mimetype == media_type
        assert "Accept" in response.vary
        assert len(triples_in(response.data, media_type)) == size > 0
        named = client.get(f"{path}?format={name}", headers={"Accept": BROWSER})
        assert named.mimetype == media_type
        unchanged = {"Accept": media_type, "If-None-Match": response.headers["ETag"]}
        assert client.get(path, headers=unchanged).status_code == 304


@pytest.mark.parametrize(
    "path", [FONDS, "/ontology", "/shapes", "/codes/level", "/codes/level/fonds"]
)
def test_a_browser_gets_a_page(client, path):
    response = client.get(path, headers={"Accept": BROWSER})
    assert (response.status_code, response.mimetype) == (200, "text/html")
    assert "Accept" in response.vary


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        ("*/*", "text/turtle"),
        ("", "text/turtle"),
        ("text/html;q=0.2, application/rdf+xml;q=0.7", "application/rdf+xml"),
        ("text/turtle;q=0, */*", "application/n-triples"),
        ("application/n-triples; charset=utf-8", "application/n-triples"),
        ('application/ld+json;profile="http://www.w3.org/ns/json-ld#expanded"', SYNTAXES["jsonld"]),
        ("application/json", "application/ld+json"),
    ],
)
def test_accept_is_weighed(client, accept, media_type):
    assert client.get(FONDS, headers={"Accept": accept}).mimetype == media_type


def test_what_is_not_offered_is_refused_with_what_is(client):
    assert client.get(FONDS, headers={"Accept": "image/png"}).status_code == 406
    refused = client.get("/id/agent/arhinet-holder/90001?format=ead")
    assert (refused.status_code, "jsonld" in refused.text) == (406, True)
    for unknown in ("/codes/none", "/codes/level/none", "/codes/..", "/id/%00"):
        assert client.get(unknown).status_code == 404


@pytest.mark.parametrize(
    ("path", "files"), [("/ontology", ontology_files), ("/shapes/input", all_files)]
)
def test_the_ontology_and_the_shapes_are_whole(client, path, files):
    assert len(rdflib.Graph().parse(data=client.get(path).data)) == len(read_turtle(files()))


def test_withheld_answers_as_unknown_and_removed_as_gone(store, tmp_path):
    client = client_of(tmp_path / "store")
    store.import_(listing(fonds("Withdrawn", number=1)), listing(fonds("Removed", number=2)))
    store.import_(listing(fonds("Never public", number=3)), private=True)
    store.unpublish("arhinet/7-1")
    store.remove("arhinet/7-2")

    def answer(number, accept, query):
        response = client.get(f"/id/arhinet/7/{number}{query}", headers={"Accept": accept})
        return response.status_code, sorted(response.headers), response.data

    for accept in ("*/*", BROWSER, "image/png"):
        for query in ("", "?format=xml", "?format=ead", "?format=none"):
            unknown = answer(9, accept, query)
            assert unknown[0] == 404
            assert answer(1, accept, query) == answer(3, accept, query) == unknown
            assert answer(2, accept, query)[0] == 410
    store.remove("arhinet/7-3")
    assert answer(3, "*/*", "")[0] == 404


def test_a_unit_that_a_correction_drops_is_gone(store, tmp_path):
    store.import_(listing(fonds("Fonds", *units("a", "b"))))
    store.import_(listing(fonds("Fonds", *units("a"))), replace="arhinet/7-1")
    assert client_of(tmp_path / "store").get("/id/arhinet/7/1/2").status_code == 410


def test_xml_is_offered_only_where_nothing_is_withheld(examples):
    store, client = examples
    offered = set()
    for document in store.documents():
        response = client.get(f"/id/document/{document.name}?format=xml")
        if document.withheld or document.format in ("aris", "ead"):
            assert response.status_code in (404, 406)
        else:
            assert response.data == store.export(document.name).data
            offered.add(document.format)
    assert {"arhinet", "nsesss"} <= offered
    assert client.get(f"{FONDS}/1/1?format=xml").data == store.export("arhinet/90001-1").data


def test_ead_holds_the_public_hierarchy_from_the_unit_down(examples):
    store, client = examples

    def titles(path):
        return texts(etree.fromstring(client.get(f"{path}?format=ead").data), "//ead:unittitle")

    assert titles(f"{FONDS}/1") == [
        "Upravljanje",
        "Zapisnici radničkog savjeta",
        "Statuti i pravilnici",
    ]
    collection = iris_by_title(store)["Zbirka razglednica Primjerova"]
    assert titles(path_of(collection)) == ["Zbirka razglednica Primjerova", "Luka i brodovi"]
    shared_fonds = titles(path_of(iris_by_title(store)["Прикладненська міська рада"]))
    for cover in ("aes-council-minutes.xml", "aes-water-supply.xml"):
        text = (EXAMPLES / cover).read_text(encoding="utf-8")
        assert re.search('titleFolderMetadataArchivalPreserv="(.*?)"', text)[1] in shared_fonds


def test_ead_lacks_nothing_that_the_whole_public_graph_would_give(examples):
    store, client = examples
    public = graph_of(dump_of(store))
    for (unit,) in store.query("SELECT ?unit { ?unit a rico:RecordResource }"):
        served = etree.fromstring(client.get(f"{path_of(unit)}?format=ead").data)
        expected = ead_element(public, f"<{unit}>")
        assert etree.tostring(served).decode() == etree.tostring(expected).decode()
