"""Sets follow a unit's holder, and hold what their units need."""

from pathlib import Path

import pytest

from fondsgraph.store.catalogue.database import Catalogue
from tests.support import agents, eac, hkb
from tests.support.harvesting import EXAMPLES, ID, Clock, ask, client_of, harvest, texts
from tests.support.mirrors import Harvester, OaiMirror

MOVED = Path(__file__).parents[3] / "fixtures/harvest/moved"


@pytest.fixture
def client(store, tmp_path, monkeypatch):
    Clock(monkeypatch)
    return client_of(tmp_path / "store")


def names(client):
    reply = ask(client, "ListSets")
    return dict(zip(texts(reply, "//o:setSpec"), texts(reply, "//o:setName"), strict=True))


def now(client):
    return {"from": texts(ask(client, "Identify"), "o:responseDate")[0]}


@pytest.mark.parametrize("prefix", ["oai_dc", "rdf", "ead"])
def test_units_that_get_another_holder_leave_only_the_old_set(store, client, prefix):
    (imported,) = store.import_(MOVED / "v1.csv").imported
    units = harvest(client, {"metadataPrefix": "ead" if prefix == "ead" else "oai_dc"})
    since = now(client) | {"metadataPrefix": prefix}
    store.import_(MOVED / "v2.csv", replace=imported.document.name)
    left = harvest(client, since | {"set": "arhinet:90007"})
    assert (left.keys() >= units.keys(), all(left.values())) == (True, True)
    for selection in ({}, {"set": "arhinet"}, {"set": "arhinet:90008"}):
        assert harvest(client, since | selection).items() >= units.items()
    reply = ask(client, "GetRecord", {"identifier": ID + min(units), "metadataPrefix": prefix})
    assert texts(reply, "//o:setSpec") == ["arhinet", "arhinet:90008", "top"]

    store.import_(MOVED / "v1.csv", replace=imported.document.name)
    assert harvest(client, since | {"set": "arhinet:90007"}).items() >= units.items()


def test_a_list_of_sets_that_nothing_has_goes_when_a_new_one_comes(store, tmp_path):
    def unused():
        with Catalogue(tmp_path / "store").reading() as db:
            query = "SELECT id FROM set_lists EXCEPT SELECT sets FROM resources"
            return len(db.execute(query).fetchall())

    (imported,) = store.import_(MOVED / "v1.csv").imported
    store.import_(MOVED / "v2.csv", replace=imported.document.name)
    assert unused()
    store.import_(agents.held_by(7))
    assert not unused()


def test_a_set_follows_a_merger_and_its_undoing(store, client):
    store.import_(agents.held_by(7), agents.held_by(8))
    store.agents.describe(agents.holder(8), name="Town Archive")
    since = now(client)
    merger = store.agents.merge(agents.holder(7), agents.holder(8))
    assert harvest(client, since | {"set": "arhinet:7"}) == {"arhinet/7/1": True}
    assert harvest(client, {"set": "arhinet:8"}) == {"arhinet/7/1": False, "arhinet/8/1": False}
    assert names(client)["arhinet:8"] == "Town Archive"
    store.agents.undo(merger.number)
    assert harvest(client, {"set": "arhinet:8"}) == {"arhinet/7/1": True, "arhinet/8/1": False}


def test_a_holder_that_is_merged_into_an_authority_record_keeps_its_spec(store, client):
    store.import_(agents.held_by(7), eac.record(eac.name("Town Archive"), kind="corporateBody"))
    store.agents.merge(agents.holder(7), eac.AGENT)
    assert harvest(client, {"set": "arhinet:7"}) == {"arhinet/7/1": False}
    assert names(client)["arhinet:7"] == "Town Archive"


def test_each_holder_of_one_agency_has_a_set_below_the_agency_s(store, client):
    first = agents.naming("zz-a", "Miller, Ann").replace(b">zz-a<", b">Maps<")
    second = first.replace(b">Maps<", b">Papers<").replace(b">F1<", b">F2<").replace(b"Of ", b"")
    store.import_(first, second)
    found = names(client)
    units = harvest(client)
    (by_iri,) = {":".join(path.split("/")[:2]) for path in units}
    assert (found[by_iri], harvest(client, {"set": by_iri})) == ("Maps; Papers", units)
    own = {name: spec for spec, name in found.items() if spec.count(":") == 2}
    assert [len(harvest(client, {"set": own[name]})) for name in ("Maps", "Papers")] == [1, 1]


def test_a_withheld_name_names_no_set(store, client):
    aid = agents.naming("ZZ-A", "Miller, Ann").replace(b">ZZ-A<", b">Secret Society<")
    (imported,) = store.import_(aid).imported
    assert "Secret Society" in names(client).values()
    hidden = aid.replace(b"<repository", b'<repository audience="internal"')
    store.import_(hidden, replace=imported.document.name)
    assert "Secret" not in str(names(client))
    assert [*harvest(client, {"set": "ead:ZZ-A"}).values()] == [False]


def test_a_top_unit_that_gets_a_parent_leaves_the_set_of_top_units(store, client):
    (imported,) = store.import_(hkb.document(hkb.institution(), hkb.unit("U"))).imported
    since = now(client)
    entities = hkb.institution(), hkb.unit("P"), hkb.unit("U", "P")
    store.import_(hkb.document(*entities), replace=imported.document.name)
    assert harvest(client, since | {"set": "top"}) == {"hkb/unit/U": True, "hkb/unit/P": False}
    assert harvest(client, since)["hkb/unit/U"] is False


def test_a_term_joins_a_set_and_no_other_finding_aid_comes_again(store, client):
    def aid(agency):
        term = b"<controlaccess><subject>Mills</subject></controlaccess></archdesc>"
        return agents.naming(agency, "Miller, Ann").replace(b"</archdesc>", term)

    store.import_(aid("ZZ-A"))
    since = now(client)
    (second,) = store.import_(aid("ZZ-B")).imported
    own = since | {"set": "ead:ZZ-B", "metadataPrefix": "rdf"}
    assert harvest(client, own)["term/ead-subject/Mills"] is False
    assert harvest(client, since | {"metadataPrefix": "ead"}) == {"ead/ZZ-B/F1": False}
    store.remove(second.document.name)
    assert harvest(client, own)["term/ead-subject/Mills"] is True
    assert harvest(client, own | {"set": "ead:ZZ-A"})["term/ead-subject/Mills"] is False


def test_a_holder_s_set_has_its_units_and_what_they_link_to(store, client):
    store.import_(EXAMPLES)
    harvester = Harvester(client)
    everything = harvest(client).keys()
    for spec in ("aes:00990020", "aris:SI_PAK", "arhinet:90001", "ead:ZZ-EXA", "hkb", "nsesss"):
        mirror = OaiMirror(harvester, "rdf", spec)
        mirror.catch_up()
        units = {ID + path for path in everything if spec.partition(":")[0] in path.split("/")}
        linked = {
            triple.object.value.partition("#")[0]
            for triple in mirror.triples()
            if triple.subject.value in units and str(triple.object).startswith(f"<{ID}")
        }
        assert units
        assert (units | linked) - mirror.records.keys() == set(), spec
