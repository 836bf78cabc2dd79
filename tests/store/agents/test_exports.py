"""What stewards enter for agents, in exports, dumps and the shipped queries."""

import pytest
import rdflib
from lxml import etree
from rdflib import OWL, RDFS

import fondsgraph
from fondsgraph.examples import FOLDER
from tests.support.agents import ID, held_by, holder, naming, values
from tests.support.ead import RICO
from tests.support.processes import run
from tests.support.round_trip import rows

LINK = "http://www.wikidata.org/entity/Q1"
ANA = '<persname source="naf" authfilenumber="(lccn)n92024256">Horvat, Ana, 1920-1998</persname>'


def turtle(data):
    return rdflib.Graph().parse(data=data, format="turtle")


def repository_in(written):
    return " ".join(
        "".join(etree.fromstring(written.data).find(".//{*}repository").itertext()).split()
    )


@pytest.mark.parametrize("public", [False, True])
def test_an_export_has_the_name_of_a_holder(store, public):
    store.import_(held_by(90007))
    own = store.export("arhinet/90007-1").data
    store.agents.describe(holder(90007), name="Town archive", links=[LINK])
    assert repository_in(store.export("arhinet/90007-1", "ead", public=public)) == "Town archive"
    graph = turtle(store.export("arhinet/90007-1", "turtle", public=public).data)
    agent = rdflib.URIRef(ID + holder(90007))
    assert [*map(str, graph.objects(agent, RDFS.label))] == ["Town archive"]
    assert (agent, OWL.sameAs, rdflib.URIRef(LINK)) in graph
    assert store.export("arhinet/90007-1", public=public).data == own


def test_the_whole_dump_has_names_mergers_and_links(tmp_path):
    store = fondsgraph.Store(folder := tmp_path / "store")
    store.import_(*map(held_by, (1, 2, 3)))
    store.agents.describe(holder(1), name="Town archive", history="Old.")
    store.agents.merge(holder(2), holder(1))
    store.same_agent(ID + holder(1), ID + holder(3))
    graph = turtle(run("dump", "--all", "--store", folder).stdout)
    one, two, three = (rdflib.URIRef(ID + holder(number)) for number in (1, 2, 3))
    assert {str(label) for each in (one, two) for label in graph.objects(each, RDFS.label)} == {
        "Town archive"
    }
    assert str(graph.value(one, RICO.history)) == "Old."
    assert {(two, one), (one, three), (three, one)} <= set(graph.subject_objects(OWL.sameAs))


@pytest.mark.parametrize("to", ["ead", "turtle"])
def test_an_export_with_new_names_is_the_same_document_when_it_comes_back(store, to):
    store.import_(naming("ZZ-B", ANA))
    (name,) = (each.name for each in store.documents())
    units = rows(store, "SELECT ?u { ?u a rico:RecordResource }")
    store.agents.describe("ZZ-B", name="Town archive")
    store.agents.describe("Horvat, Ana, 1920-1998", name="Ana Horvat")
    assert not store.import_(store.export(name, to).data).errors
    assert [each.name for each in store.documents()] == [name]
    assert rows(store, "SELECT ?u { ?u a rico:RecordResource }") == units
    labels = rows(store, "SELECT ?l { ?u rico:hasOrHadHolder|rico:hasCreator [ rdfs:label ?l ] }")
    assert sorted(labels) == [("Ana Horvat",), ("Town archive",)]


def test_entered_dates_of_a_person_go_before_those_in_the_name(store):
    store.import_(naming("ZZ-B", ANA))
    ((iri,),) = rows(store, "SELECT ?a { ?a a rico:Person }")
    path = iri.removeprefix(ID)
    assert values(store, path, "owl:sameAs") == ["http://id.loc.gov/authorities/names/n92024256"]
    store.agents.describe(path, beginning="1921-05-03", end="1998-01-02")
    assert values(store, path, "rico:birthDate") == ["1921-05-03"]
    assert values(store, path, "rico:deathDate") == ["1998-01-02"]


def test_the_query_for_creators_has_no_row_for_an_outside_link(store):
    store.import_(naming("ZZ-B", ANA))
    query = (FOLDER / "queries" / "creators.rq").read_text(encoding="utf-8")
    assert [row[1:] for row in rows(store, query)] == [("Horvat, Ana, 1920-1998", "Of ZZ-B")]
