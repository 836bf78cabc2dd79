"""What queries find: the common pattern, the resources, and each documented relation."""

import re
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.vocabulary import term
from tests.support.hkb import (
    description,
    document,
    institution,
    object_,
    project,
    room,
    service,
    tag,
    unit,
)
from tests.support.round_trip import EXAMPLES, rows

PAGE = Path(__file__).parents[3] / "docs" / "formats" / "hkb.md"
SECTION = PAGE.read_text(encoding="utf-8").split("## Relations")[1].split("\n## ")[0]
PATHS = {
    f"{start} > {end}": path.replace("\\|", "|")
    for start, end, path in re.findall(r"^\| (.+?) \| (.+?) \| `(.+)` \|$", SECTION, re.MULTILINE)
}
RELATED = {
    "unit > unit above": "U2>U1",
    "unit > description": "U1>D1 U2>D1 U2>D2",
    "unit > object": "U1>O1 U1>O2 U2>O3",
    "unit > location of its objects": "U1>L2",
    "unit > its web address": "U1>https://u1.example/",
    "unit > title of a related unit": "U1>Druga",
    "unit > holder": "U1>I1",
    "unit > author": "U1>A1 U1>A2 U2>A1",
    "unit > service": "U1>S1 U2>S1",
    "unit, description, service > project": "U1>P1 D1>P2 S1>P1",
    "description, object, service > location": "D1>L1 O2>L2 S1>L1",
    "object > object above": "O2>O1",
    "object > object it was made from": "O3>O1",
    "object > collection it may join": "O3>U1",
    "institution > institution above": "I2>I1",
    "institution > related institution": "I1>I2 I2>I1",
    "institution > project": "I1>P1",
    "institution > service": "I2>S1",
    "institution > location": "I1>L1 I2>L1 I2>L2",
    "location > location above": "L2>L1",
    "project > project above": "P2>P1",
}


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    top = unit(
        "U1", holder="I1", project="P1", services=["S1"], authors=[("A1", "Isto"), ("A2", "Isto")]
    )
    related = tag("Veze", tag("NazivJedinice", "Druga"), tag("VrstaVeze", "potječe od"))
    web = tag("Lokacija", tag("Naziv", "stranica"), tag("Link", "https://u1.example/"))
    top = top.replace("<Ustanova>", f"{related}<Ustanova>").replace("</Zapis>", f"</Zapis>{web}")
    store = fondsgraph.Store(tmp_path_factory.mktemp("linked"))
    store.import_(
        document(
            unit("U2", "U1", descriptions=["D1"], responsible=["A1"]),
            description("D1", "U1", at="L1", project="P2"),
            object_("O2", parent="O1", at="L2"),
            institution("I2", "I1", services=["S1"]),
            room("L2", "L1", keeper="I2"),
            service("S1", units=["U2"], projects=["P1"], at=["L1"]),
            project("P2", "P1"),
        )
    )
    store.import_(
        document(
            top,
            description("D2", "U2"),
            object_("O1", "U1"),
            object_("O3", "U2", source="O1", joins=["U1"]),
            institution("I1", ties=["I2"], projects=["P1"]),
            room("L1", keeper="I1", users=["I2"]),
            project("P1"),
        )
    )
    assert store.validate().findings == ()
    return store


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    store = fondsgraph.Store(tmp_path_factory.mktemp("examples"))
    store.import_(*(EXAMPLES / "data").glob("hkb-*.xml"))
    return store


@pytest.mark.thorough(after=5)
@pytest.mark.parametrize("relation", sorted(RELATED | PATHS))
def test_a_documented_path_finds_its_relation_from_both_ends(relation, linked):
    for pattern in (f"?a {PATHS[relation]} ?b", f"?b ^({PATHS[relation]}) ?a"):
        query = f"""SELECT ?from ?to ?b
            {{ {pattern} . ?a rico:identifier ?from OPTIONAL {{ ?b rico:identifier ?to }} }}"""
        found = {f"{start}>{end or text}" for start, end, text in rows(linked, query)}
        assert found == set(RELATED[relation].split())


def test_our_properties_between_entities_declare_their_inverses():
    inverse_of = term("owl:inverseOf")
    for path in PATHS.values():
        for name in re.findall(r"fg:\w+", path) if "/" not in path else ():
            inverse = ontology().value(term(name), inverse_of)
            assert ontology().value(inverse, inverse_of) == term(name)


def test_authors_are_one_by_identifier_and_never_by_name(linked):
    query = """SELECT ?id (COUNT(?unit) AS ?units) {
        ?unit rico:hasCreator [ a rico:Agent ; rico:name "Isto" ; rico:identifier ?id ]
    } GROUP BY ?id ORDER BY ?id"""
    assert rows(linked, query) == [("A1", "2"), ("A2", "1")]


def test_a_steward_can_say_that_an_author_is_an_institution(store):
    store.import_(document(unit("U", authors=[("A", "Muzej")]), institution()))
    ((author, holder),) = rows(
        store, "SELECT ?a ?h { ?u rico:hasCreator ?a ; rico:hasOrHadHolder ?h }"
    )
    query = "SELECT ?u { ?u rico:hasCreator/owl:sameAs ?h ; rico:hasOrHadHolder ?h }"
    assert rows(store, query) == []
    store.same_agent(author, holder)
    assert len(rows(store, query)) == 1


def test_units_answer_the_common_pattern(examples):
    query = """SELECT ?id ?level ?from ?to ?parent ?top ?holder {
        ?unit a rico:RecordResource ; rico:title ?title ; rico:identifier ?id ; fg:level ?l ;
            fg:startYear ?from ; fg:endYear ?to ; fg:topUnit/rico:identifier ?top .
        OPTIONAL { ?unit rico:isDirectlyIncludedIn/rico:identifier ?parent }
        OPTIONAL { ?unit rico:hasOrHadHolder [ a rico:Agent ; rico:identifier ?holder ] }
        BIND (STRAFTER(STR(?l), "level/") AS ?level) } ORDER BY ?id"""
    assert rows(examples, query) == [
        ("F-7", "fonds", "1870", "1945", None, "F-7", "GMP-A"),
        ("ZB-1", "collection", "1895", "1941", None, "ZB-1", "GMP"),
        ("ZB-1.1", "series", "1901", "1938", "ZB-1", "ZB-1", None),
    ]


@pytest.mark.parametrize(
    ("link", "kind", "labels"),
    [
        ("rico:hasOrHadSubject", "skos:Concept", {"luke", "turizam", "Život u gradu"}),
        ("rico:isAssociatedWithPlace", "rico:Place", {"Primjerovo", "Kvarner", "Hrvatska"}),
        ("fg:placeOfMaking", "rico:Place", {"Primjerovo"}),
        ("rico:hasOrHadLanguage", "rico:Language", {"hrvatski", "talijanski"}),
    ],
)
def test_subjects_places_and_languages_are_concepts(examples, link, kind, labels):
    query = f"""SELECT ?label {{ ?unit rico:identifier "ZB-1" ; {link} ?concept .
        ?concept a {kind} ; skos:prefLabel ?label ; skos:inScheme/a skos:ConceptScheme }}"""
    assert {label for (label,) in rows(examples, query)} == labels


ANSWERS = {
    "hkb-not-yet-digital.rq": [
        ("Lučka uprava Primjerovo", "Arhiv Gradskog muzeja Primjerovo", "none"),
        ("Zbirka razglednica Primjerova", "Gradski muzej Primjerovo", "part"),
    ],
    "hkb-project-results.rq": [
        ("Gradski muzej Primjerovo", "Baština Primjerova", "nositelj", "1"),
        ("Gradski muzej Primjerovo", "Digitalizacija razglednica", "izvršitelj", "1"),
    ],
    "hkb-where-to-use.rq": [
        ("Lučka uprava Primjerovo", "Arhivska čitaonica", "uz najavu", "Čitaonica na prvom katu"),
        (
            "Zbirka razglednica Primjerova",
            "Arhivska čitaonica",
            "uz najavu",
            "Čitaonica na prvom katu",
        ),
        ("Zbirka razglednica Primjerova", "Razglednice na mreži", "slobodno", "Mrežna galerija"),
    ],
}


@pytest.mark.parametrize("name", ANSWERS)
def test_the_example_queries(examples, name):
    assert (
        rows(examples, (EXAMPLES / "queries" / name).read_text(encoding="utf-8")) == ANSWERS[name]
    )
