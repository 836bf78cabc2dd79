"""An agent's address, what was entered for it, and a steward's rights outlast a correction."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from rdflib import RDF
from werkzeug.test import Client

import fondsgraph
from fondsgraph.model.document import Source
from fondsgraph.model.errors import ForbiddenError
from fondsgraph.schemas.agents import names_agree
from fondsgraph.store.documents.intake.results import ImportOptions
from fondsgraph.store.repository import Repository
from tests.support import hkb
from tests.support.eac import AGENT, record
from tests.support.ead import RICO
from tests.support.graph import labels, public_graph
from tests.support.round_trip import EXAMPLES, rows
from tests.support.stores import assert_equals_a_rebuild, dump_of

CASES = Path(__file__).parents[2] / "fixtures/agents"
ANNA = "<persname>Miller, Anna</persname>"
RECORD = EXAMPLES / "data/eac-ferry-company.xml"


def aid(key="A", code="", holder="Exampleton Archives", creator=ANNA):
    agency = f' mainagencycode="{code}"' if code else ""
    repository = f"<repository>{holder}</repository>" if holder else ""
    units = "".join(f"<c><did><unittitle>{key} {n}</unittitle></did></c>" for n in ("One", "Two"))
    return (
        f"<ead><eadheader><eadid{agency}>{key}</eadid></eadheader><archdesc level='fonds'><did>"
        f"<unittitle>Fonds {key}</unittitle>{repository}<origination>{creator}</origination></did>"
        f"<dsc>{units}</dsc></archdesc></ead>"
    ).encode()


def numbered(name, number="17"):
    return f'<persname authfilenumber="{number}">{name}</persname>'


def linked(store, predicate=RICO.hasCreator):
    return sorted({str(each) for each in public_graph(store).objects(None, predicate)})


def correct(store, xml, number=0):
    store.import_(xml, replace=store.documents()[number].name)


@pytest.fixture
def leads_to(tmp_path):
    def follow(iri):
        answer = Client(fondsgraph.create_app(tmp_path / "store")).get(iri)
        if answer.status_code == 301:
            return f"http://localhost:8000{answer.location}"
        return iri if answer.status_code == 200 else answer.status_code

    return follow


@pytest.mark.parametrize(
    ("name", "other", "agree"),
    [
        ("Miller, Anna", "Anna Miller", True),
        ("Miller, Anna", "MILLER, A. (1900-1970)", True),
        ("Miller, Ana", "Miller, Anna Maria", True),
        ("Šimić, Ivo", "Simic, Ivo", True),
        ("Miller, Anna", "Miller, Karl", False),
        ("Miller, Anna", "A. M.", False),
        ("Miller, Anna, 1800-1870", "Miller, Anna, 1900-1970", False),
        ("Northtown Archives", "Southtown Archives", False),
    ],
)
def test_which_names_agree(name, other, agree):
    assert names_agree(name, other) == names_agree(other, name) == agree


def test_the_warning_on_a_reused_number_is_kept(store, monkeypatch):
    store.import_(CASES / "local-number/b.xml")
    (imported,) = store.import_(CASES / "local-number/a.xml").imported
    (in_croatian,) = store.validate(lang="hr").findings
    assert in_croatian.message != imported.findings[0].message
    monkeypatch.delattr("fondsgraph.store.catalogue.revisions.reread")
    assert store.validate().findings == imported.findings


@pytest.mark.parametrize("lang", ["en", "hr"])
def test_an_import_warns_of_a_reused_number_from_one_reading(store, monkeypatch, lang):
    store.import_(CASES / "local-number/b.xml")
    with monkeypatch.context() as patch:
        patch.delattr("fondsgraph.store.catalogue.revisions.reread")
        (imported,) = store.import_(CASES / "local-number/a.xml", lang=lang).imported
        assert [finding.line for finding in store.validate().findings] == [3]
    assert store.validate(lang=lang).findings == imported.findings


def test_two_people_with_one_local_number_stay_two(store, tmp_path):
    store.import_(CASES / "local-number/b.xml")
    (novak,) = linked(store)
    (imported,) = store.import_(CASES / "local-number/a.xml").imported
    assert labels(public_graph(store), RICO.hasCreator) == ["Miller, Anna", "Novak, Karl"]
    assert linked(store) == [novak, f"{novak}@2"]
    (finding,) = imported.findings
    assert (finding.severity, finding.line, finding.value) == ("warning", 3, "17")
    assert "Novak" not in finding.message
    store.import_(aid("D", "ZZ-EXA", creator=numbered("A. Miller")))
    assert linked(store) == [novak, f"{novak}@2"]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_so_do_two_of_one_family_in_one_file_and_two_hkb_authors(store):
    store.import_(aid(creator=numbered("Miller, Anna") + numbered("Miller, Karl")))
    for key, name in (("A", "Horvat, Ana"), ("B", "Babić, Ivo")):
        unit = hkb.unit(f"{key}1", holder=key, authors=[("7", name)])
        store.import_(hkb.document(hkb.institution(key), unit))
    assert len(linked(store)) == 4


def test_only_the_one_with_its_name_finds_the_record_of_a_disputed_number(store):
    store.import_(RECORD, EXAMPLES / "data/ead-ferry-company.xml")
    other = '<corpname authfilenumber="C-41">Upland Brewery</corpname>'
    store.import_(aid("B", "ZZ-EXA", creator=other))
    assert "Upland Brewery" in labels(public_graph(store), RICO.hasCreator)
    assert "http://localhost:8000/id/agent/eac/ZZ-EXA/C-41" in linked(store)


def test_numbers_that_are_dealt_afresh_do_not_swap_two_people(store, leads_to):
    store.import_(aid(creator=numbered("Miller, Anna", 1) + numbered("Novak, Karl", 2)))
    (anna,) = store.agents.find("Miller")
    correct(store, aid(creator=numbered("Novak, Karl", 1) + numbered("Miller, Anna", 2)))
    assert [agent.iri for agent in store.agents.find("Miller")] == [leads_to(anna.iri)]


def test_a_document_may_rename_the_agent_that_it_alone_numbers(store):
    store.import_(aid(creator=numbered("Miller, Anna")))
    before = linked(store)
    correct(store, aid(creator=numbered("Sister Benedicta")))
    assert linked(store) == before


def test_a_number_that_says_whose_it_is_is_one_agent(store):
    store.import_(*(CASES / "one-number").iterdir())
    cited = '<name source="AN" authfilenumber="FRAN_NP_900001">Bureau du Rien</name>'
    store.import_(aid(creator=cited))
    assert len(linked(store)) == 1


def test_leading_zeros_of_an_aes_code_do_not_count(store):
    store.import_(*(CASES / "aes-short-code").iterdir())
    assert linked(store, RICO.hasOrHadHolder) == ["http://localhost:8000/id/agent/edrpou/00990020"]
    fonds = 'SELECT ?fonds { ?fonds rico:hasRecordSetType/rdfs:label "fonds" }'
    assert len(rows(store, fonds)) == len(linked(store)) == 1


def test_a_creator_outlasts_its_renamed_holder(store, tmp_path):
    store.import_(CASES / "holder-renamed/v1.xml")
    (creator,), holders = linked(store), linked(store, RICO.hasOrHadHolder)
    store.agents.describe(creator, history="A midwife.")
    store.import_(CASES / "holder-renamed/v2.xml")
    assert (linked(store), linked(store, RICO.hasOrHadHolder)) == ([creator], holders)
    assert labels(public_graph(store), RICO.hasOrHadHolder) == ["Exampleton Town Archives"]
    assert b"A midwife." in dump_of(store)
    assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize(
    ("was", "now"),
    [
        ({"code": "ZZ-A"}, {"code": "ZZ-A", "holder": "The Hive"}),
        ({}, {"holder": "Exampleton Heritage Centre"}),
        ({}, {"code": "ZZ-A"}),
        ({"code": "A"}, {"code": "ZZ-A", "holder": "Exampleton Archive"}),
        ({"code": "ZZ-A"}, {"code": "ZZ-B"}),
        ({"holder": ""}, {}),
        ({}, {"creator": "<persname>Anna Miller, 1900-1970</persname>"}),
        ({}, {"creator": numbered("Miller, Anna", "https://viaf.org/viaf/12")}),
    ],
)
@pytest.mark.thorough(after=3)
def test_old_addresses_lead_to_where_the_agents_live_on(store, tmp_path, leads_to, was, now):
    store.import_(aid(**was))
    (creator,), holders = linked(store), linked(store, RICO.hasOrHadHolder)
    store.agents.describe(creator, history="A midwife.")
    for state in (now, was):
        correct(store, aid(**state))
        assert [leads_to(creator)] == linked(store)
        assert [*map(leads_to, holders)] == linked(store, RICO.hasOrHadHolder)[: len(holders)]
        assert b"A midwife." in dump_of(store)
        assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize("name", ["Exampleton Town Archives", "The Hive"])
def test_a_holder_may_be_renamed_file_by_file(store, tmp_path, leads_to, name):
    store.import_(aid("A", "ZZ-A"), aid("B", "ZZ-A"))
    (creator,), (holder,) = linked(store), linked(store, RICO.hasOrHadHolder)
    store.agents.describe(creator, history="A midwife.")
    for number, key in enumerate("AB"):
        correct(store, aid(key, "ZZ-A", name), number)
    assert labels(public_graph(store), RICO.hasOrHadHolder) == [name]
    assert [leads_to(creator)] == linked(store)
    assert [leads_to(holder)] == linked(store, RICO.hasOrHadHolder)
    assert b"A midwife." in dump_of(store)
    assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize("name", ["Anna M.", "Miller, Karl", "Anonymous"])
def test_what_was_entered_does_not_go_to_another_name(store, leads_to, name):
    store.import_(aid())
    (creator,) = linked(store)
    store.agents.describe(creator, history="A midwife.")
    correct(store, aid(creator=f"<persname>{name}</persname>"))
    assert leads_to(creator) == 410
    assert b"A midwife." not in dump_of(store)


def test_a_heading_that_another_file_had_given_its_holders_code_lives_on(store, tmp_path, leads_to):
    store.import_(aid("A"), aid("B", "ZZ-A", creator=""))
    (creator,) = linked(store)
    store.agents.describe(creator, history="A midwife.")
    store.import_(aid("A", holder="Exampleton Town Archives"))
    assert [leads_to(creator)] == linked(store)
    assert b"A midwife." in dump_of(store)
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_steward_can_end_a_wrong_redirect(store, leads_to):
    store.import_(aid())
    (was,) = linked(store)
    store.agents.describe(was, history="A midwife.")
    correct(store, aid(creator="<persname>Miller, Anna Maria</persname>"))
    store.agents.part(was, *linked(store))
    assert leads_to(was) == 410
    assert b"A midwife." not in dump_of(store)


def test_the_agent_of_a_removed_record_lives_on_in_the_finding_aid(store, tmp_path, leads_to):
    store.import_(RECORD, EXAMPLES / "data/ead-ferry-company.xml")
    agent = "http://localhost:8000/id/agent/eac/ZZ-EXA/C-41"
    store.remove("eac/ZZ-EXA-C-41")
    assert leads_to(agent) in linked(store)
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.import_(RECORD)
    assert leads_to(agent) == agent
    assert agent in map(str, public_graph(store).subjects(RDF.type, RICO.Agent))
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_creator_that_loses_its_number_leaves_the_authority_record(store, tmp_path):
    store.import_(aid("A", "ZZ-A", creator=numbered("Miller, Anna", "P1")))
    store.import_(record())
    assert linked(store) == [AGENT]
    correct(store, aid("A", "ZZ-A"))
    assert linked(store) != [AGENT]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_heading_is_respelt_while_its_holder_is_matched(store, tmp_path, leads_to):
    store.import_(aid("A"))
    store.import_(aid("B", "ZZ-A", creator=""))
    (was,) = linked(store)
    correct(store, aid("A", "ZZ-A", creator="<persname>Miller, Anna Maria</persname>"))
    assert [leads_to(was)] == linked(store) != [was]
    assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize("old", ["https://old.example/", "https://archive.example/before/"])
def test_an_iri_under_an_earlier_base_is_redirected(store, tmp_path, old):
    store.configure("base-iri", old)
    store.import_(aid())
    (was,) = linked(store)
    store.configure("base-iri", "https://archive.example/")
    client, (now,) = Client(fondsgraph.create_app(tmp_path / "store")), linked(store)
    answers = [
        client.get(each.path, base_url=f"https://{each.netloc}")
        for each in map(urlsplit, (was, now))
    ]
    assert (answers[0].location, answers[1].status_code) == (now, 200)


class Steward:
    """Is bound to the holder of a first file."""

    def __init__(self, store, folder, first):
        store.import_(first)
        (holder,) = linked(store, RICO.hasOrHadHolder)
        self._store = store
        self._repository = Repository(folder).limited_to(frozenset([holder.split("/id/")[1]]))

    def import_(self, file, **options):
        data = file if isinstance(file, bytes) else file.read_bytes()
        self._repository.import_inputs([Source("file.xml", data)], ImportOptions(**options))

    def owns(self):
        with self._repository.catalogue.reading() as db:
            rights = self._repository.rights(db)
            return [rights.owns_all([each.name]) for each in self._store.documents()]


def test_a_respelt_holder_keeps_its_steward(store, tmp_path):
    steward = Steward(store, tmp_path / "store", CASES / "rights/north.xml")
    store.import_(CASES / "rights/north-respelt.xml")
    steward.import_(aid("B", "ZZ-NOR", "Northtown Archive"))
    assert steward.owns() == [True, True]


@pytest.mark.parametrize("by_steward", [False, True])
def test_so_does_one_under_quite_another_name_with_its_code(store, tmp_path, by_steward):
    steward = Steward(store, tmp_path / "store", aid("A", "ZZ-A"))
    store.import_(aid("B", "ZZ-A"))
    for key, document in zip("AB", store.documents(), strict=True):
        if by_steward:
            steward.import_(aid(key, "ZZ-A", "The Hive"), replaces=document.name)
        else:
            store.import_(aid(key, "ZZ-A", "The Hive"), replace=document.name)
    assert steward.owns() == [True, True]


def test_a_renaming_gives_no_rights_over_another_holder(store, tmp_path):
    steward = Steward(store, tmp_path / "store", aid("A", "ZZ-A", "Map Room"))
    store.import_(aid("B", "ZZ-A", "Sound Room"))
    for other in (aid("A", "ZZ-A", "Sound Room"), aid("A", "ZZ-B", "Map Room")):
        with pytest.raises(ForbiddenError):
            steward.import_(other, replaces=store.documents()[0].name)
    correct(store, aid("A", "ZZ-A", "Sound Room"))
    assert steward.owns() == [False, False]


def test_a_steward_cannot_bring_a_file_under_another_agencys_code(store, tmp_path):
    steward = Steward(store, tmp_path / "store", CASES / "rights/north.xml")
    for file in (CASES / "rights/south-code.xml", RECORD):
        with pytest.raises(ForbiddenError, match="agent/ead-repository/ZZ-"):
            steward.import_(file)
    store.import_(CASES / "rights/south-real.xml")
    assert steward.owns() == [True, False]
    steward.import_(aid("B", "zz-nor", ""))


def test_one_without_a_code_loses_it_to_the_real_file(store, tmp_path):
    steward = Steward(store, tmp_path / "store", aid())
    steward.import_(CASES / "rights/south-code.xml")
    assert steward.owns() == [True, True]
    store.import_(CASES / "rights/south-real.xml")
    assert steward.owns() == [True, False]


def test_nor_keep_one_that_turns_out_to_be_another_agencys(store, tmp_path):
    steward = Steward(store, tmp_path / "store", aid("A", "ZZ-A"))
    steward.import_(aid("B", "", ""))
    (name,) = (each.name for each in store.documents() if each.title == "Fonds B")
    store.import_(aid("B", "ZZ-B", ""), replace=name)
    assert sorted(steward.owns()) == [False, True]


def test_an_upgraded_store_has_it_all(tmp_path):
    """The catalogue is what release 93e349d made of the cases, with three agents described."""
    (folder := tmp_path / "store").mkdir()
    packed = (CASES / "version-5.sqlite.gz").read_bytes()
    (folder / "catalogue.sqlite").write_bytes(gzip.decompress(packed))
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as db:
        once_public = [path for (path,) in db.execute("SELECT path FROM resources")]
    store, client = fondsgraph.Store(folder), Client(fondsgraph.create_app(folder))
    answers = {p: client.get(f"/id/{p}", follow_redirects=True).status_code for p in once_public}
    assert [path for path, status in answers.items() if status != 200] == []
    assert labels(public_graph(store), RICO.hasCreator) == [
        *("Bureau of Nothing", "Miller, Anna", "Miller, Anna", "Novak, Karl"),
        "Прикладненська міська рада",
    ]
    histories = {*map(str, public_graph(store).objects(None, RICO.history))}
    assert histories == {"A midwife.", "Founded by the council.", "It did nothing."}
    for holder, titles in [
        (
            "agent/ead/ZZ-NOR/9466492cc133",
            ["Northtown Tannery"],
        ),
        (
            "agent/edrpou/990020",
            ["Звіти про реконструкцію водогону", "Протоколи сесій міської ради"],
        ),
    ]:
        repository = Repository(folder).limited_to(frozenset([holder]))
        with repository.catalogue.reading() as db:
            owns = repository.rights(db).owns_all
            assert sorted(each.title for each in store.documents() if owns([each.name])) == titles
    assert_equals_a_rebuild(store, folder)
    corrected = (CASES / "aes-short-code/b.xml").read_bytes().replace(b'"1-22"', b'"1-21"')
    assert store.import_(corrected).imported[0].outcome == "replaced"
