"""What a change projects, what it leaves alone, and how it dates the result."""

import random
import sqlite3
from contextlib import closing, suppress

import pytest

from fondsgraph import FondsgraphError
from fondsgraph.store.publication.publisher import Publisher
from tests.support import hkb
from tests.support.agents import ID, held_by, holder, naming, values
from tests.support.eac import AGENT, record
from tests.support.harvesting import Clock
from tests.support.stores import assert_equals_a_rebuild

ONE, TWO, THREE = map(holder, (1, 2, 3))
MUSEUM = "hkb/institution/I"
AUTHORITY = AGENT.removeprefix(ID)
NUMBERED = "agent/ead-local/ZZ-A/P1"


def citing(agency, name):
    return naming(agency, f'<persname source="viaf" authfilenumber="12">{name}</persname>')


def name_of(result):
    (imported,) = result.imported
    return imported.document.name


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "store"


@pytest.fixture
def projected(monkeypatch):
    """Gives the documents that were projected since its last call, once for each time."""
    names, replace = [], Publisher._replace

    def noting(self, document, *rest):
        query = "SELECT name FROM documents WHERE id = ?"
        names.extend(name for (name,) in self._db.execute(query, (document,)))
        replace(self, document, *rest)

    def take():
        taken, names[:] = sorted(names), []
        return taken

    monkeypatch.setattr(Publisher, "_replace", noting)
    return take


def select(folder, query):
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as db:
        return db.execute(query).fetchall()


def datestamps(folder):
    return dict(select(folder, "SELECT path, changed FROM resources"))


def test_documents_that_match_each_other_are_projected_once(store, folder, projected):
    store.import_(naming("ZZ-A", '<persname authfilenumber="P1">A. Miller</persname>'), record())
    names = sorted(each.name for each in store.documents())
    assert projected() == names
    assert "A. Miller" in values(store, AUTHORITY, "rico:name")
    assert_equals_a_rebuild(store, folder)
    assert projected() == names


def test_a_record_that_comes_or_goes_projects_only_those_that_cite_it(store, folder, projected):
    cited = naming("ZZ-A", '<persname authfilenumber="P1">A. Miller</persname>')
    aid = name_of(store.import_(cited))
    store.import_(naming("ZZ-B", "Novak, Karl"))
    projected()
    authority = name_of(store.import_(record()))
    assert projected() == sorted([aid, authority])
    store.remove(authority)
    assert projected() == [aid]
    assert values(store, NUMBERED, "rdfs:label") == ["A. Miller"]
    assert_equals_a_rebuild(store, folder)


def test_a_merger_projects_only_the_documents_of_the_agent_that_gives_way(store, projected):
    store.import_(*map(held_by, (1, 2, 3)))
    projected()
    store.agents.merge(TWO, ONE)
    assert projected() == ["arhinet/2-1"]
    store.agents.part(TWO, ONE)
    assert projected() == ["arhinet/2-1"]


def test_what_changes_no_document_projects_none(store, projected):
    store.import_(*map(held_by, (1, 2)))
    projected()
    store.import_(held_by(1))
    store.import_(held_by(3), private=True)
    store.agents.describe(ONE, name="Town archive")
    store.agents.merge(THREE, ONE)
    store.publish("arhinet/2-1")
    assert projected() == []
    assert values(store, ONE, "rdfs:label") == ["Town archive"]


def test_a_link_comes_and_goes_in_one_projection_of_each_end(store, folder, projected):
    store.import_(*map(held_by, (1, 2, 3)))
    store.same_agent(ID + ONE, ID + TWO)
    projected()
    store.unpublish("arhinet/2-1")
    assert (projected(), values(store, ONE, "owl:sameAs")) == (["arhinet/1-1"], [])
    store.publish("arhinet/2-1")
    assert projected() == ["arhinet/1-1", "arhinet/2-1"]
    assert values(store, ONE, "owl:sameAs") == [ID + TWO]
    assert_equals_a_rebuild(store, folder)


def test_a_record_takes_in_a_later_document_in_one_projection(store, folder, projected):
    museum = name_of(store.import_(hkb.document(hkb.institution("I"))))
    aid = name_of(store.import_(naming("ZZ-A", "<corpname>Town Museum</corpname>")))
    projected()
    store.agents.merge("Town Museum", MUSEUM)
    assert projected() == sorted([aid, museum])
    assert "Town Museum" in values(store, MUSEUM, "skos:altLabel")
    assert_equals_a_rebuild(store, folder)
    projected()
    store.unpublish(aid)
    assert projected() == [museum]
    assert "Town Museum" not in values(store, MUSEUM, "skos:altLabel")


def test_documents_that_link_to_each_other_are_projected_once(store, folder, projected):
    top = hkb.document(hkb.institution("I"), hkb.unit("U"))
    store.import_(top, hkb.document(hkb.unit("V", parent="U")))
    assert projected() == sorted(each.name for each in store.documents())
    assert values(store, "hkb/unit/U", "rico:directlyIncludes") == [f"{ID}hkb/unit/V"]
    assert_equals_a_rebuild(store, folder)


def test_a_shared_resource_is_the_union_of_what_public_documents_say(store, folder):
    first = name_of(store.import_(citing("ZZ-A", "Miller, Ann")))
    second = name_of(store.import_(citing("ZZ-B", "Ann Miller")))
    store.import_(citing("ZZ-C", "Miller, Ann Secret"), private=True)
    (agent,) = store.agents.find("Miller")
    assert sorted(values(store, agent.path, "rico:name")) == ["Ann Miller", "Miller, Ann"]
    store.unpublish(first)
    assert values(store, agent.path, "rico:name") == ["Ann Miller"]
    assert_equals_a_rebuild(store, folder)
    store.remove(second)
    assert values(store, agent.path, "rico:name") == []


def test_only_what_a_harvester_would_find_changed_gets_a_new_datestamp(store, folder, monkeypatch):
    Clock(monkeypatch)
    store.import_(*map(held_by, (1, 2)))
    before = datestamps(folder)
    store.rebuild()
    assert datestamps(folder) == before
    store.agents.describe(ONE, name="Town archive")
    (fonds,) = select(folder, f"SELECT path FROM resources WHERE is_unit AND holder = '{ONE}'")
    newer = {path for path, time in datestamps(folder).items() if time > before[path]}
    assert newer == {ONE, *fonds}


def test_the_answers_are_made_again_by_a_rebuild(store, folder):
    cited = naming("ZZ-A", '<persname authfilenumber="P1">A. Miller</persname>')
    store.import_(cited, record(), held_by(1), held_by(2))
    store.agents.merge(TWO, ONE)
    query = "SELECT path, published FROM agents WHERE path != published ORDER BY path"
    assert select(folder, query) == [(TWO, ONE), (NUMBERED, AUTHORITY)]
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as db, db:
        db.execute("DELETE FROM agents")
    assert_equals_a_rebuild(store, folder)
    assert select(folder, query) == [(TWO, ONE), (NUMBERED, AUTHORITY)]


def random_aid(key, chance):
    agency = chance.choice([' mainagencycode="ZZ-A"', ' mainagencycode="A"', ""])
    archive = chance.choice(["Hall Archive", "Hall Archive", "Hall Town Archive"])
    creator = chance.choice([">Miller, Anna", ">Miller, Anna Maria", ' authfilenumber="P1">Miller'])
    return (
        f"<ead><eadheader><eadid{agency}>{key}</eadid></eadheader><archdesc level='fonds'><did>"
        f"<unittitle>Fonds {key}</unittitle><repository>{archive}</repository>"
        f"<origination><persname{creator}</persname></origination></did></archdesc></ead>"
    ).encode()


@pytest.mark.thorough(after=2)
@pytest.mark.parametrize("seed", range(12))
def test_any_history_projects_once_a_change_and_equals_a_rebuild(store, folder, projected, seed):
    chance = random.Random(seed)
    store.import_(hkb.document(hkb.institution("I")), record())
    aids = {key: name_of(store.import_(random_aid(key, chance))) for key in "ABC"}
    projected()
    for _ in range(14):
        key = chance.choice("ABC")
        agents = [each.path for agent in store.agents.find() for each in (agent, *agent.merged)]
        with suppress(FondsgraphError):
            match chance.randrange(3):
                case 0:
                    store.import_(random_aid(key, chance), replace=aids[key])
                case 1:
                    decide = [store.agents.merge] * 2 + [store.agents.part, store.same_agent]
                    chance.choice(decide)(*chance.choices(agents, k=2))
                case 2:
                    change = chance.choice([store.publish, store.unpublish, store.remove])
                    change(chance.choice(store.documents()).name)
        names = projected()
        assert len(names) == len(set(names))
    assert_equals_a_rebuild(store, folder)
