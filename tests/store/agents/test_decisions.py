"""Describing, merging and parting agents, and what the public sees of it."""

import random
from contextlib import suppress

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import hkb
from tests.support.agents import ID, held_by, holder, holders, naming, values
from tests.support.arhinet import fonds, listing
from tests.support.eac import AGENT, record
from tests.support.pages import client_of
from tests.support.stores import assert_equals_a_rebuild, derived_rows, dump_of

ONE, TWO, THREE = map(holder, (1, 2, 3))
MUSEUM = "hkb/institution/I"
MUSEUMS = hkb.document(hkb.institution("I"), hkb.unit("U", authors=[("A", "The museum")]))


@pytest.fixture
def store(store):
    store.import_(*map(held_by, (1, 2, 3)))
    return store


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "store"


def test_a_description_is_stated_in_ric_o(store, folder):
    store.agents.describe(
        "ARHiNET holder 1",
        name="Town  archive",
        other_names=["Old archive"],
        kind="corporateBody",
        beginning="3. 4. 1901.",
        end="1968",
        history="Founded.\r\nClosed.",
        links=["https://www.wikidata.org/wiki/Q42", "https://www.geonames.org/3186886/zagreb.html"],
    )
    assert holders(store)["Fonds 1"] == (ONE, "Town archive")
    assert values(store, ONE, "rico:name") == ["Old archive", "Town archive"]
    assert values(store, ONE, "a")[-1].endswith("#CorporateBody")
    assert values(store, ONE, "rico:beginningDate|rico:endDate") == ["1901-04-03", "1968"]
    assert values(store, ONE, "rico:history") == ["Founded.\nClosed."]
    assert values(store, ONE, "owl:sameAs") == ["http://www.wikidata.org/entity/Q42"]
    assert values(store, ONE, "rico:isAgentAssociatedWithPlace") == [
        "https://sws.geonames.org/3186886/"
    ]
    assert_equals_a_rebuild(store, folder)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"kind": "robot"}, "kind: “robot” is no kind"),
        ({"beginning": "01/02/1901"}, "beginning: “01/02/1901” is no date"),
        ({"end": "3056"}, "end: “3056” is no date"),
        ({"beginning": "1950", "end": "1900"}, "before the beginning"),
        ({"links": ["javascript:alert(1)"]}, "not the address of an entry"),
        ({"links": ["https://www.wikidata.org/wiki/Zagreb"]}, "not the address of an entry"),
        ({"links": [ID + TWO]}, "merge them"),
        ({"name": "a\x00b"}, "control character"),
        ({"name": "a\udcffb"}, "control character"),
    ],
)
def test_a_bad_field_is_refused(store, fields, cause):
    with pytest.raises(fondsgraph.FondsgraphError, match=cause):
        store.agents.describe(ONE, **fields)
    assert store.agents.history() == []


def test_a_stewards_name_goes_before_the_authorised_one_until_it_is_cleared(store):
    store.import_(record())
    store.agents.describe(AGENT, name="Annie")
    assert values(store, AGENT.removeprefix(ID), "rdfs:label") == ["Annie"]
    store.agents.describe(AGENT, name="")
    assert values(store, AGENT.removeprefix(ID), "rdfs:label") == ["Miller, Ann"]


def test_all_of_it_outlasts_an_import_a_rebuild_a_backup_and_a_move(store, tmp_path):
    store.agents.describe(ONE, name="Town archive")
    store.agents.merge(TWO, ONE)
    for number in (1, 2):
        store.remove(f"arhinet/{number}-1")
        store.import_(listing(fonds(f"Fonds {number}", holder=number, GodinaOd=1900)))
    store.rebuild()
    store.configure("base-iri", "https://archive.example/")
    store.backup(tmp_path / "copy")
    copy = fondsgraph.Store(tmp_path / "copy")
    assert holders(copy)["Fonds 1"] == holders(copy)["Fonds 2"] == (ONE, "Town archive")
    assert [change.action for change in copy.agents.history(TWO)] == ["describe", "merge"]
    assert b"localhost" not in dump_of(copy)


def test_a_merged_iri_leads_to_the_kept_one_until_they_are_parted(store, folder):
    before, client = dump_of(store), client_of(folder)
    store.agents.merge(TWO, ONE)
    store.agents.merge(ONE, THREE)
    assert {path for path, _ in holders(store).values()} == {THREE}
    assert values(store, THREE, "owl:sameAs") == [ID + ONE, ID + TWO]
    assert client.get(f"/id/{TWO}").location == f"/id/{THREE}"
    store.agents.part(ONE, THREE)
    assert client.get(f"/id/{TWO}").location == f"/id/{ONE}"
    store.agents.part(ONE, TWO)
    assert client.get(f"/id/{TWO}").status_code == 200
    assert dump_of(store) == before


def test_a_merged_iri_still_answers_when_no_file_has_it_any_more(store, folder):
    store.import_(naming("ZZ-A", "Miler, Ann"), naming("ZZ-B", "Miller, Ann"))
    old, kept = (store.agents.find(name)[0].path for name in ("Miler", "Miller"))
    store.agents.merge(old, kept)
    assert values(store, kept, "rdfs:label") == ["Miller, Ann"]
    store.import_(naming("ZZ-A", "Somebody else"))
    assert client_of(folder).get(f"/id/{old}").location == f"/id/{kept}"


def test_the_kept_agent_gives_the_name_within_one_document(store):
    store.import_(naming("ZZ-A", "Miler, Ann", "Miller, Ann"))
    store.agents.merge("Miler, Ann", "Miller, Ann")
    assert values(store, store.agents.find("Miler")[0].path, "rdfs:label") == ["Miller, Ann"]


def test_each_change_is_undone_and_an_undoing_too(store):
    dumps = [dump_of(store)]
    for change in (
        lambda: store.agents.describe(ONE, name="First"),
        lambda: store.agents.describe(ONE, name="Second"),
        lambda: store.agents.merge(TWO, ONE),
        lambda: store.agents.part(TWO, ONE),
    ):
        change()
        dumps.append(dump_of(store))
    with pytest.raises(fondsgraph.ConflictError, match="later change"):
        store.agents.undo(1)
    for number in (4, 3, 2, 1):
        last = store.agents.undo(number)
        assert dump_of(store) == dumps[number - 1]
    with pytest.raises(fondsgraph.ConflictError, match="undone already"):
        store.agents.undo(1)
    store.agents.undo(last.number)
    assert dump_of(store) == dumps[1]


def test_an_institution_is_named_and_takes_in_other_agents(store, folder):
    store.import_(MUSEUMS, record(description="<biogHist><p>Old.</p></biogHist>"))
    as_it_came = store.export(store.documents()[3].name).data
    store.agents.describe(MUSEUM, name="Town museum", history="New.")
    for agent in (ONE, "agent/hkb-author/A"):
        store.agents.merge(agent, MUSEUM)
    store.agents.merge(MUSEUM, AGENT)
    assert holders(store)["Fonds 1"] == (MUSEUM, "Town museum")
    assert values(store, "hkb/unit/U", "rico:hasCreator") == [ID + MUSEUM]
    assert values(store, MUSEUM, "rico:name") == ["Town museum"]
    assert values(store, MUSEUM, "skos:altLabel") == ["Miller, Ann", "Naziv I", "The museum"]
    assert values(store, MUSEUM, "rico:history") == ["Old.\n\nNew."]
    assert values(store, MUSEUM, "fg:authorityRecord/rico:identifier") == ["P1"]
    assert client_of(folder).get(f"/id/{ONE}").location == f"/id/{MUSEUM}"
    assert store.export(store.documents()[3].name).data == as_it_came
    assert_equals_a_rebuild(store, folder)


def test_naming_the_agent_of_shared_units_equals_a_rebuild(store, folder):
    store.import_(DATA / "nsesss-decisions.xml", DATA / "aes-water-supply.xml")
    for number, agent in enumerate(store.agents.find()):
        store.agents.describe(agent.iri, name=f"Name {number}")
    assert_equals_a_rebuild(store, folder)


def test_two_institutions_are_not_merged(store):
    store.import_(hkb.document(hkb.institution("I"), hkb.institution("J")))
    store.agents.merge(ONE, "hkb/institution/J")
    with pytest.raises(fondsgraph.FondsgraphError, match="Link them"):
        store.agents.merge(ONE, MUSEUM)


@pytest.mark.parametrize("kept", ["the withheld one", "the public one"])
def test_a_merger_shows_nothing_of_a_withheld_agent(store, folder, kept):
    store.agents.describe(TWO, name="Secret", links=["https://secret.example/1"])
    store.agents.merge(*[(ONE, TWO), (TWO, ONE)][kept == "the public one"])
    store.same_agent(ID + THREE, ID + ONE)
    store.unpublish("arhinet/2-1")
    public = dump_of(store).decode().lower()
    assert "secret" not in public and TWO not in public
    assert holders(store)["Fonds 1"] == (ONE, "ARHiNET holder 1")
    assert values(store, THREE, "owl:sameAs") == [ID + ONE]
    assert client_of(folder).get(f"/id/{TWO}").status_code == 404
    store.publish("arhinet/2-1")
    assert holders(store)["Fonds 1"][1] == "Secret"


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("seed", range(2))
def test_any_series_of_changes_equals_a_rebuild_and_keeps_secrets(store, folder, seed):
    chance = random.Random(seed)
    cited = naming("ZZ-A", '<persname authfilenumber="P1">A. Miller</persname>')
    store.import_(hkb.document(hkb.institution("I")), record(), cited)
    paths = [*map(holder, (1, 2, 3)), MUSEUM, AGENT.removeprefix(ID), "agent/ead-local/ZZ-A/P1"]
    documents = dict(zip(paths, (info.name for info in store.documents()), strict=True))
    for at, path in enumerate(paths):
        store.agents.describe(path, other_names=[f"zqword{at}"])
    for _ in range(16):
        one, other = chance.sample(paths, 2)
        with suppress(fondsgraph.FondsgraphError):
            match chance.randrange(9):
                case 0 | 1 | 2:
                    store.agents.merge(one, other)
                case 3:
                    store.agents.part(one, other)
                case 4:
                    store.agents.undo(store.agents.history()[-1].number)
                case 5:
                    store.same_agent(ID + one, ID + other)
                case _:
                    chance.choice([store.publish, store.unpublish])(documents[one])
        public = f"{dump_of(store).decode()} {derived_rows(folder)[1:]}"
        states = {info.name: info.state for info in store.documents()}
        for at, path in enumerate(paths):
            if states[documents[path]] != "published":
                assert f"zqword{at}" not in public and path not in public
    assert_equals_a_rebuild(store, folder)
