"""The directory of agents is kept by each change, and never read from the documents again."""

import fondsgraph
from fondsgraph.store.agents import directory_tables
from tests.support.agents import held_by, holder
from tests.support.stores import assert_equals_a_rebuild


def test_agents_are_listed_without_reading_a_document(store, tmp_path, monkeypatch):
    store.import_(*map(held_by, (1, 2)))
    monkeypatch.delattr("fondsgraph.store.catalogue.revisions.content")
    opened_anew = fondsgraph.Store(tmp_path / "store")
    assert [agent.path for agent in opened_anew.agents.find()] == [holder(1), holder(2)]


def test_the_directory_follows_each_kind_of_change(store, tmp_path):
    one, two = (each.document.name for each in store.import_(*map(held_by, (1, 2))).imported)

    def listed():
        found = [(agent.name, agent.public, agent.documents) for agent in store.agents.find()]
        assert_equals_a_rebuild(store, tmp_path / "store")
        return found

    store.agents.describe(holder(2), name="Abbey")
    store.unpublish(one)
    assert listed() == [("Abbey", True, (two,)), ("ARHiNET holder 1", False, (one,))]
    merger = store.agents.merge(holder(1), holder(2))
    assert listed() == [("Abbey", True, (two, one))]
    store.agents.undo(merger.number)
    store.remove(one)
    assert listed() == [("Abbey", True, (two,))]
    store.remove(two)
    assert listed() == [("Abbey", False, ())]


def test_all_are_sorted_anew_when_the_collation_changes(store, monkeypatch):
    store.import_(*map(held_by, (1, 2)))
    monkeypatch.setattr(directory_tables, "collation_version", lambda: "another")
    monkeypatch.setattr(
        directory_tables,
        "collation_keys",
        lambda names, _: {name: bytes([9 - int(name[-1])]) for name in names},
    )
    store.import_(held_by(3))
    assert [agent.path for agent in store.agents.find()] == [*map(holder, (3, 2, 1))]
