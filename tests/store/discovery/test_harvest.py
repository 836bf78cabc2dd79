"""The list that harvesters page through: its sets, datestamps and deletions."""

import pytest

from fondsgraph.store.catalogue.items import HIERARCHIES, UNITS
from fondsgraph.store.discovery.harvest import (
    Bookmark,
    Selection,
    all_sets,
    count_after,
    find_listed,
    listed_after,
)
from fondsgraph.store.discovery.recent import recent_changes
from tests.support.arhinet import fonds, listing, unit
from tests.support.discovery import ACCOUNTS, PLANS, mill, reading
from tests.support.harvesting import Clock

START = Bookmark("")


@pytest.fixture(autouse=True)
def ticking_clock(monkeypatch):
    """Each change gets a datestamp of its own."""
    Clock(monkeypatch)


def harvest(store, after=START, kind=UNITS, set_spec=None, until=None):
    with reading(store) as db:
        return listed_after(db, Selection(kind, set_spec, until), after, 100)


def test_a_bookmark_resumes_within_one_datestamp(db):
    everything = Selection(UNITS, None, None)
    whole = listed_after(db, everything, START, 100)
    assert (len(whole), len({item.datestamp for item in whole})) == (6, 1)
    for done, item in enumerate(whole, 1):
        assert listed_after(db, everything, item.bookmark, 2) == whole[done : done + 2]
        assert count_after(db, everything, item.bookmark) == 6 - done
        assert find_listed(db, item.identifier, UNITS) == item


def test_each_set_lists_the_items_that_name_it(db):
    whole = listed_after(db, Selection(UNITS, None, None), START, 100)
    assert [spec[:9] for spec in all_sets(db)] == ["ead", "ead:ZZ-A", "ead:ZZ-A:", "top"]
    for spec in all_sets(db):
        members = listed_after(db, Selection(UNITS, spec, None), START, 100)
        assert members == [item for item in whole if spec in item.sets] != []


def test_a_correction_dates_only_what_it_changes_and_the_hierarchy(store):
    store.import_(mill())
    first, (whole,) = harvest(store), harvest(store, kind=HIERARCHIES)
    letters = first[-1]
    store.import_(mill(ACCOUNTS, PLANS.replace("1930", "1931")))

    top, changed, deleted = harvest(store, letters.bookmark)
    assert top.resource.label == "Top"  # its list of children is shorter
    assert (changed.resource.label, changed.deleted) == ("Plans", False)
    assert (deleted.identifier, deleted.deleted) == (letters.identifier, True)
    unchanged = harvest(store, until=letters.datestamp)
    assert [item.bookmark for item in unchanged] == [item.bookmark for item in first[1:4]]
    assert [item.datestamp for item in harvest(store, whole.bookmark, HIERARCHIES)] == [
        changed.datestamp
    ]
    with reading(store) as db:
        (change,) = recent_changes(db, slice(0, 10))
    assert (change.top.label, change.changed, change.gone) == ("Top", 2, 1)


def test_a_rebuild_changes_no_datestamp(store):
    store.import_(mill())
    before = harvest(store)
    store.rebuild()
    assert harvest(store) == before != []


def test_units_that_were_never_public_are_not_listed_as_deleted(store):
    store.import_(mill(), private=True)
    store.remove(store.documents()[0].name)
    assert harvest(store) == harvest(store, kind=HIERARCHIES) == []


def test_a_set_is_counted(store):
    series = [unit(f"Serija {number}", number=number) for number in range(1, 31)]
    store.import_(listing(fonds("Fond", *series)), listing(fonds("Drugi", holder=8)))

    def size(spec):
        with reading(store) as db:
            selection = Selection(UNITS, spec, None)
            return count_after(db, selection, START)

    assert (size(None), size("arhinet:7"), size("arhinet:8")) == (32, 31, 1)
