import pytest

from tests.support.agents import held_by, holder, naming


def evidence(store):
    return [" ".join(map(str, twins.evidence)) for twins in store.agents.twins()]


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Miller, Ann", "Miller, Ann", "Both are called “Miller, Ann”."),
        ("Miller, Ann", "Ann Miller", "differ only in order"),
        ("Čakić, Đuro", "Cakic, Djuro", "differ only in order, spelling"),
        ("Millner, Hannah", "Miller, Hannah", "differ only in order, spelling"),
        ("Miller, Ann (1850-1920)", "Miller, Ann, b. 1850", "Their years agree: 1850."),
        ("Miller, Ann (1850-1920)", "Miller, Ann (1890-1960)", None),
        ("Miller, Ann", "<famname>Miller, Ann</famname>", None),
        ("School No. 1", "School No. 2", None),
        ("Miller, Ann", "Miller, Bob", None),
    ],
)
def test_names_are_evidence_unless_kinds_or_years_contradict(store, one, other, expected):
    store.import_(naming("ZZ-A", one), naming("YY-B", other))
    found = evidence(store)
    assert [expected in each for each in found] == [True] if expected else found == []


def test_one_authority_is_evidence_and_one_town_is_not(store):
    store.import_(*map(held_by, (1, 2, 3)))
    town = "https://sws.geonames.org/1/"
    store.agents.describe(holder(1), links=["https://viaf.org/viaf/7", town])
    store.agents.describe(holder(2), links=["http://www.viaf.org/viaf/7/"])
    store.agents.describe(holder(3), links=[town])
    assert evidence(store) == ["Both are linked to http://viaf.org/viaf/7."]


def test_a_decided_pair_is_not_offered_again(store):
    store.import_(*(naming(f"ZZ-{letter}", "Miller, Ann") for letter in "ABC"))
    first, second = store.agents.twins()
    store.agents.part(first.one.iri, first.other.iri)
    store.agents.merge(second.other.iri, second.one.iri)
    assert store.agents.twins() == []
