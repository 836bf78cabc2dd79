"""Every route takes the same names for a syntax."""

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.pages import HTML, client_of

FONDS = "/id/arhinet/90001/1"
GRAPH_QUERY = "/sparql?query=CONSTRUCT{}{}"
RDF_ADDRESSES = [FONDS, "/codes/level", "/ontology", "/.well-known/void", "/sparql", GRAPH_QUERY]
NAMES = {
    "text/turtle": "turtle ttl TTL n3 text/n3 application/x-turtle",
    "application/n-triples": "ntriples n-triples nt text/plain",
    "application/rdf+xml": "rdfxml rdf+xml rdf application/xml text/xml",
    "application/ld+json": "jsonld json-ld json application/json",
}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    fondsgraph.Store(folder).import_(DATA)
    return client_of(folder)


def named(client, address, name):
    return client.get(f"{address}{'&' if '?' in address else '?'}format={name}", headers=HTML)


@pytest.mark.parametrize("address", RDF_ADDRESSES)
def test_each_name_of_an_rdf_syntax_works_wherever_it_is_offered(client, address):
    for media_type, names in NAMES.items():
        for name in (media_type, *names.split()):
            reply = named(client, address, name)
            is_plain = (address, name) == (FONDS, "json")
            expected = "application/json" if is_plain else media_type
            assert (reply.status_code, reply.mimetype) == (200, expected), name


@pytest.mark.parametrize("address", [*RDF_ADDRESSES, "/dataset", "/changes", "/sparql?query=ASK{}"])
def test_an_unknown_name_is_refused_with_the_known_ones(client, address):
    reply = named(client, address, "bogus")
    assert reply.status_code == 406 and "json" in reply.text
    assert named(client, address, "auto").status_code == 200


def test_a_report_is_refused_in_an_unknown_format(client):
    assert client.post("/validate?format=bogus", data=b"<x/>").status_code == 406


def test_sparqlwrappers_format_for_the_other_kind_of_query_is_passed_over(client):
    reply = client.get(f"{GRAPH_QUERY}&format=csv&output=csv", headers={"Accept": "*/*"})
    assert (reply.status_code, reply.mimetype) == (200, "text/turtle")


def test_xml_is_rdf_except_for_a_resource_whose_document_it_means(client):
    for address in RDF_ADDRESSES[1:]:
        assert named(client, address, "xml").mimetype == "application/rdf+xml"
    assert b"<ARHiNET" in named(client, FONDS, "xml").data
    assert named(client, "/id/agent/arhinet-holder/90001", "XML").status_code == 406


@pytest.mark.parametrize(("address", "status"), [("/search", 200), ("/nothing", 404)])
def test_pages_and_their_errors_take_the_same_names(client, address, status):
    for name in ("json", "JSON", "application/json"):
        reply = named(client, address, name)
        assert (reply.status_code, reply.mimetype) == (status, "application/json")
    for name in ("html", "HTML", "text/html"):
        reply = client.get(f"{address}?format={name}")
        assert (reply.status_code, reply.mimetype) == (status, "text/html")


@pytest.mark.parametrize("name", ["csv", "CSV", "text/csv"])
def test_csv_has_the_same_names_for_a_report_and_a_result(client, name):
    assert client.post(f"/validate?format={name}", data=b"<x/>").mimetype == "text/csv"
    assert named(client, "/sparql?query=ASK{}", name).mimetype == "text/csv"


@pytest.mark.parametrize(
    ("accept", "of_resource", "of_query", "of_error"),
    [
        ("*/*", "text/turtle", "text/turtle", "application/json"),
        (HTML["Accept"], "text/html", "application/rdf+xml", "text/html"),
        ("application/ld+json, text/turtle", "text/turtle", "text/turtle", "text/plain"),
        ("text/plain, */*;q=0.1", "application/n-triples", "application/n-triples", "text/plain"),
        (
            "application/json, text/plain, */*",
            "application/ld+json",
            "application/ld+json",
            "application/json",
        ),
    ],
)
def test_what_each_kind_of_route_makes_of_a_header(client, accept, of_resource, of_query, of_error):
    answers = [client.get(a, headers={"Accept": accept}) for a in (FONDS, GRAPH_QUERY, "/nothing")]
    assert [answer.mimetype for answer in answers] == [of_resource, of_query, of_error]
