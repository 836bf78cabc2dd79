"""The query page knows what the served store holds."""

import html
import re

import lxml.html
import pytest

from fondsgraph.examples import DATA
from fondsgraph.model.translations import TRANSLATED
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


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("SELECT ?u ?titel { ?u rico:title ?title }", ["?titel", "?title"]),
        ("SELECT $Title { ?u rico:title ?title }", ["?Title", "?title"]),
        ("SELECT (COUNT(?unit) AS ?n) { ?u rico:title ?t }", ["?unit"]),
        ("SELECT ?x (COUNT(*) AS ?n) { ?u rico:title ?t } GROUP BY ?x", ["?x"]),
        ("SELECT ?t { { SELECT ?u { ?u rico:title ?t } } }", ["?t"]),
        ("SELECT ?x { { SELECT ?x { ?u rico:title ?t } } }", ["?x"]),
        ("SELECT ?t { ?u a rico:RecordSet MINUS { ?u rico:title ?t } }", ["?t"]),
        ("SELECT ?g ?x { GRAPH ?g { ?u rico:title ?t } }", ["?x"]),
        ("CONSTRUCT { ?u rico:title ?x ; rico:title [] } { ?u rico:title ?t }", ["?x"]),
        ("DESCRIBE ?x { ?u rico:title ?t }", ["?x"]),
        ("SELECT ?k (MIN(?t) AS ?m) { ?u rico:title ?t } GROUP BY (STR(?u) AS ?k)", []),
        ("SELECT ?v ?b ?t { BIND(1 AS ?b) OPTIONAL { ?u rico:title ?t } } VALUES ?v { 1 }", []),
        ("SELECT ?n { ?u rico:title ?t LATERAL { SELECT ?t (STR(?t) AS ?n) {} } }", []),
        ("CONSTRUCT WHERE { ?u rico:title ?t }", []),
    ],
)
def test_a_variable_that_is_bound_nowhere_is_named(client, query, named):
    warnings = texts(page(client, f"/query?query={query}"), "//*[contains(@class, 'warning')]")
    assert re.findall(r"\?\w+", " ".join(warnings)) == named


@pytest.mark.parametrize(
    ("query", "croatian", "english"),
    [
        ("SELECT * { ?s x:y ?o }", "redak 1, stupac 15: prefiks x: nije", "the prefix x: is not"),
        ("SELECT * { ?s ?p }", "neočekivano: }", "unexpected }"),
        ("SELECT ?s FROM fg: { ?s ?p ?o } GROUP BY ?p", "?s je odabrana", "?s is selected but"),
        ("ASK { FILTER REGEX('a', '(100%25') }", "„(100%” nije valjan", "a ( is not closed"),
        ("CLEAR ALL", "samo za čitanje", "read-only"),
        ("ASK FROM <urn:g> {}", "nema grafa <urn:g>", "there is no graph"),
        ("ASK { ?s fg:matchesWords ?o }", "piše se", "a word search is written"),
    ],
)
def test_an_error_is_in_the_readers_language_only_on_the_page(client, query, croatian, english):
    headers = {"Accept-Language": "hr"}
    shown = client.get(f"/query?query={query}", headers=headers)
    assert shown.status_code == 400
    assert croatian in html.unescape(shown.text)
    assert english not in html.unescape(shown.text)
    assert english in client.get(f"/sparql?query={query}", headers=headers).text


@pytest.mark.parametrize("lang", TRANSLATED)
def test_the_examples_are_in_the_readers_language(client, lang):
    def shown(lang):
        text = client.get("/query?example=held-in-a-year", headers={"Accept-Language": lang}).text
        tree = lxml.html.fromstring(text)
        return texts(tree, "//aside//a"), tree.findtext(".//textarea").strip().partition("\n")

    (questions, (comment, _, code)), (english, (_, _, english_code)) = shown(lang), shown("en")
    assert len(questions) == len(english)
    assert set(questions).isdisjoint(english)
    assert code == english_code
    assert comment.removeprefix("# ") in questions
    assert re.search(r"\d{4}", comment)[0] == re.search(r"\d{4}", code)[0]
