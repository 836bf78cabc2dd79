"""A finding aid's authority number finds its record, whichever comes first."""

import pytest

import fondsgraph
from tests.support.eac import AGENT, name, record, record_2
from tests.support.ead import HEADER, finding_aid
from tests.support.pages import client_of
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild, dump_of

CREATORS = "SELECT ?agent ?label { ?unit rico:hasCreator ?agent . ?agent rdfs:label ?label }"
VIAF = '<entityId localType="VIAF ID">1234567</entityId>'
NAMED_AGENCY = "<agencyName>Town Archive</agencyName>"


def citing(attributes, text="A. Miller", header=HEADER):
    origination = f"<origination><persname {attributes}>{text}</persname></origination>"
    return finding_aid(origination, header=header)


def has_record(store):
    return bool(rows(store, "SELECT ?r { ?unit rico:hasCreator/fg:authorityRecord ?r }"))


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_either_may_come_first(store, tmp_path, order):
    files = [citing('authfilenumber="P1"'), record()]
    for at in order:
        store.import_(files[at])
    assert rows(store, CREATORS) == [(AGENT, "Miller, Ann")]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_the_earlier_iri_leads_to_the_record_for_as_long_as_that_is_public(store, tmp_path):
    store.import_(citing('authfilenumber="P1"'))
    alone, client = rows(store, CREATORS), client_of(tmp_path / "store")
    store.import_(record())
    assert AGENT.endswith(client.get(alone[0][0]).location)
    store.unpublish("eac/ZZ-A-P1")
    assert rows(store, CREATORS) == alone
    assert b"Miller, Ann" not in dump_of(store)
    assert client.get(AGENT).status_code == 404


@pytest.mark.thorough(after=2)
@pytest.mark.parametrize(
    ("cited", "described"),
    [
        (citing('authfilenumber="https://viaf.org/viaf/1234567/"'), record(VIAF + name("Ann"))),
        (citing('source="viaf" authfilenumber="1234567"'), record(VIAF + name("Ann"))),
        (
            citing('source="gnd" authfilenumber="118584618"'),
            record_2(control='<otherRecordId valueURI="http://d-nb.info/gnd/118584618"/>'),
        ),
        (citing('authfilenumber="http://ark.example/1"'), record(number="https://ark.example/1")),
        (
            citing('authfilenumber="O7"'),
            record(control='<otherRecordId localType="former">O7</otherRecordId>'),
        ),
        (citing('authfilenumber="ZZAN_NP_001"'), record(number="ZZAN_NP_001", agency=NAMED_AGENCY)),
        (citing('source="Town Archive" authfilenumber="P1"'), record(agency=NAMED_AGENCY)),
        (citing('authfilenumber="P1"', "Miller, Ann"), record(agency=NAMED_AGENCY)),
        (citing('source="ours" authfilenumber="P1"', "Miller, Ann."), record()),
        (citing('authfilenumber="P1"', "Miller, Ann", HEADER.replace("ZZ-A", "A")), record()),
    ],
)
def test_a_number_is_found_however_it_is_cited(store, cited, described):
    store.import_(cited, described)
    assert has_record(store)


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("cited", "described"),
    [
        (citing('authfilenumber="P1"', "Miller, Ann", HEADER.replace("ZZ-A", "ZZ-B")), [record()]),
        (citing('authfilenumber="P1"'), [record(agency=NAMED_AGENCY)]),
        (citing("", "Miller, Ann"), [record()]),
        (
            citing('authfilenumber="P1"'),
            [record(control="<maintenanceStatus>deleted</maintenanceStatus>")],
        ),
        (
            citing('source="viaf" authfilenumber="1234567"'),
            [record(VIAF + name("Ann")), record(VIAF + name("Bob"), number="P2")],
        ),
    ],
)
def test_no_record_is_taken_on_a_guess(store, cited, described):
    store.import_(cited, *described)
    assert not has_record(store)


def test_a_relation_finds_the_other_record(store):
    relation = '<cpfRelation cpfRelationType="hierarchical-parent" xlink:href="P2.xml"/>'
    store.import_(record(relations=relation))
    store.import_(record(name("The Mill"), number="P2", kind="corporateBody"))
    query = "SELECT ?label { ?above rico:hasOrHadSubordinate ?below ; rico:name ?label }"
    assert rows(store, query) == [("The Mill",)]


def test_a_steward_parts_a_wrong_match_for_good(store, tmp_path):
    store.import_(citing('authfilenumber="P1"'), record())
    (matched,) = store.agents.find("Miller")[0].merged
    change = store.agents.part(matched.iri, AGENT)
    assert rows(store, CREATORS) == [(matched.iri, "A. Miller")]
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.agents.undo(change.number)
    assert has_record(store)


def test_a_link_to_an_agent_follows_it_to_its_record(store):
    store.import_(citing('authfilenumber="P1"'))
    archive = store.agents.find("Archive")[0].iri
    store.same_agent(archive, store.agents.find("Miller")[0].iri)
    store.import_(record())
    assert rows(store, f"SELECT ?same {{ <{archive}> owl:sameAs ?same }}") == [(AGENT,)]


@pytest.mark.parametrize("records_first", [True, False])
def test_other_institutions_finding_aids_find_their_records(reference, tmp_path, records_first):
    store, samples = fondsgraph.Store(tmp_path), reference / "samples"
    aids = [*samples.glob("ead/atom-strathclyde*"), *samples.glob("ead/fr-an*")]
    for files in [[samples / "eac"], aids][:: 1 if records_first else -1]:
        store.import_(*files)
    query = "SELECT DISTINCT ?id { ?unit rico:hasCreator/fg:authorityRecord/rico:identifier ?id }"
    assert sorted(rows(store, query)) == [("C0445",), ("FRAN_NP_051234",), ("P0395",)]
    assert store.agents.twins() == []
