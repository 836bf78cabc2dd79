"""The query page knows what the served store holds."""

import pytest

from fondsgraph.examples import DATA
from tests.support.pages import client_of, page, texts


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("store"), DATA / "ead-ferry-company.xml")


def test_each_example_that_is_offered_finds_something(client):
    offered = page(client, "/query").xpath("//aside//@href")
    assert {"children", "ancestors", "rico-period"} <= {
        a.partition("=")[2].partition("#")[0] for a in offered
    }
    for address in offered:
        assert page(client, address.partition("#")[0]).xpath("//*[@id='answer']//td"), address
    assert texts(page(client, "/query?example=aes-inventory"), "//*[@id='answer']/h2") == [
        "0 results"
    ]


@pytest.mark.parametrize(
    ("query", "warnings"),
    [
        (
            "SELECT * { ?u rico:titel ?t }",
            [
                "rico:titel is in no triple of this catalogue, so it matches nothing. "
                "Did you mean: rico:title"
            ],
        ),
        (
            "SELECT * { ?u rico:title ?t OPTIONAL { ?u a <urn:x> } }",
            ["urn:x is in no triple of this catalogue, so it matches nothing."],
        ),
        (
            "SELECT * { ?u fg:medium ?m }",
            ["fg:medium is in the ontology, but no record here uses it."],
        ),
        (
            "SELECT * { ?u rico:isOrWasIncludedIn ?a ; a rico:Thing . ?h rico:isOrWasHolderOf ?a }",
            [],
        ),
        (
            "SELECT * { ?a rico:isSenderOf ?u }",
            ["rico:isSenderOf is in the ontology, but no record here uses it."],
        ),
        ("SELECT * { ?p rdfs:subPropertyOf* fg:container }", []),
        ("CONSTRUCT { ?u <urn:name> ?t } { ?u rico:title ?t FILTER (xsd:string(?t) != '') }", []),
        ("SELECT * { ?u fg:matchesWords 'nowhere' }", []),
    ],
)
def test_a_term_that_matches_nothing_is_named(client, query, warnings):
    assert (
        texts(page(client, f"/query?query={query}"), "//*[contains(@class, 'warning')]") == warnings
    )


def test_the_terms_to_complete_are_those_in_use(client):
    terms = {term["name"]: term for term in client.get("/query/terms").json["terms"]}
    assert terms["rico:title"] == {"name": "rico:title", "kind": "property", "label": "title"}
    assert terms["fg:EadUnit"]["kind"] == "class"
    assert "fg:medium" not in terms
