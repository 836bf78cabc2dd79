"""Which of a provider's documents a file is."""

import os
import zipfile
from contextlib import nullcontext

import pytest

from fondsgraph.model.document import Source
from fondsgraph.store.providers import registry, sync
from fondsgraph.store.providers.sources import Delivery, Item
from tests.support.holdings import WRITERS
from tests.support.providers import fonds
from tests.support.stores import assert_equals_a_rebuild, dump_of, titles


def in_formats(*names):
    return pytest.mark.parametrize("north", names or WRITERS, indirect=True)


def names(store):
    return {each.name for each in store.documents()}


@pytest.mark.thorough(after=1)
@in_formats()
def test_a_document_stays_itself_whatever_its_provider_does(north, store, tmp_path):
    first, documents = north.iris, names(store)
    north.put(1, fonds(1, size=1))
    north.sync((0, 1, 0))
    assert north.iris.items() <= first.items()

    north.drop(1)
    north.put("sub/renamed", fonds(1, "Papers of a miller", size=2))
    north.sync((0, 1, 0))
    assert {*north.iris.values()} <= {*first.values()}

    north.put("sub/renamed", fonds(1))
    north.sync((0, 1, 0))
    assert north.iris == first

    north.drop("sub/renamed")
    (went,) = north.sync((0, 0, 1)).went
    assert went.item == north.file("sub/renamed").relative_to(north.path).as_posix()
    assert not any("Mill" in title for title in north.iris)

    north.put("back", fonds(1))
    north.sync((1, 0, 0))
    assert (north.iris, names(store)) == (first, documents)
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_files_that_are_renamed_or_zipped_are_not_even_read(north, store):
    history = store.history()
    with zipfile.ZipFile(north.path / "week-2.zip", "w") as packed:
        for number in (1, 2, 3):
            packed.write(north.file(number), f"{number % 3}.xml")
    north.drop(1, 2, 3)
    report = north.sync((0, 0, 0))
    assert (report.unchanged, report.imported.imported, store.history()) == (3, (), history)


@pytest.mark.thorough(after=1)
@in_formats("ead", "arhinet", "hkb")
def test_the_key_counts_and_not_the_name_of_the_file(north):
    before = north.iris
    north.put(1, fonds(2, size=5))
    north.put(2, fonds(1, size=5))
    north.put(3, fonds(4))
    north.sync((1, 2, 1))
    assert {t: i for t, i in before.items() if "Theatre" not in t}.items() <= north.iris.items()
    assert not {north.iris["Brewery fonds"]} & {*before.values()}


@pytest.mark.thorough(after=1)
@in_formats("ead", "arhinet", "hkb", "aris")
def test_a_changed_key_in_the_same_file_keeps_the_iris(north):
    before, renumbered = north.iris, fonds(1)
    renumbered.number = 9
    north.put(1, renumbered)
    north.sync((0, 1, 0))
    assert north.iris == before


def test_different_fonds_with_one_key_stay_two(north):
    other = fonds(4)
    other.number = 1
    north.put("a", other)
    north.sync((1, 0, 0))
    before = north.iris
    other.children.pop()
    north.put(1, other)
    north.put("a", fonds(1, size=5))
    north.sync((0, 2, 0))
    assert all(north.iris[title] == iri for title, iri in before.items() if title in north.iris)


@pytest.mark.thorough(after=1)
@in_formats("ead", "arhinet", "aes")
def test_a_new_version_beside_the_old_file_is_taken_once(north, store):
    before = north.iris
    north.put("1-new", fonds(1, size=5))
    report = north.sync((0, 1, 0))
    assert [each.item for each in report.passed_over] == ["1.xml"]
    assert before.items() < north.iris.items()
    assert [each.item for each in north.sync((0, 0, 0)).passed_over] == ["1.xml"]
    north.drop(1)
    assert not north.sync((0, 0, 0)).passed_over


def test_of_two_new_versions_the_one_that_withholds_is_taken(folder, store):
    south, marked = folder("south").added(), fonds(1)
    marked.children[0].restricted = True
    south.put("a", marked)
    south.put("b", fonds(1))
    os.utime(south.file("a"), (1, 1))
    assert south.sync((1, 0, 0)).needs_steward
    south.sync((0, 0, 0))
    south.drop("a")
    south.sync((0, 1, 0))
    assert "Harbour minutes" not in titles(store)
    south.put("b", fonds(1, size=5))
    south.sync((0, 1, 0))
    assert "Harbour minutes" in titles(store)


def test_files_without_keys_go_by_content_and_then_by_name(folder):
    south = folder("south").added()

    def put(stem, top):
        south.put(stem, top)
        text = south.file(stem).read_text()
        assert f">F{top.number}<" in text
        south.file(stem).write_text(text.replace(f">F{top.number}<", "><"))

    put("a", fonds(1))
    put("b", fonds(2))
    south.sync((2, 0, 0), publish_anyway=True)
    before = south.iris
    put("b", fonds(1, size=5))
    put("a", fonds(2, size=5))
    south.sync((0, 2, 0), publish_anyway=True)
    assert before.items() < south.iris.items()
    put("a", fonds(2, "Retitled", size=1))
    south.sync((0, 1, 0), publish_anyway=True)
    assert south.iris["Retitled"] == before["School fonds"]


@pytest.mark.thorough(after=1)
@in_formats("arhinet", "hkb", "aris")
def test_files_that_are_merged_and_split_keep_their_units(north, store, tmp_path):
    before = north.iris
    north.drop(1, 2, 3)
    north.put("all", fonds(1), fonds(2), fonds(3))
    assert north.sync().error is None
    assert north.iris == before
    north.put("all", fonds(2))
    north.put("a", fonds(1))
    north.put("z", fonds(3))
    assert north.sync().error is None
    assert north.iris == before
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_units_keep_their_iris_when_two_finding_aids_are_merged_and_split(north):
    before, both = north.iris, fonds(1)
    both.children += fonds(2).children
    for at, unit in enumerate(both.children, 1):
        unit.number = at
    north.put(1, both)
    north.drop(2)
    north.sync((0, 1, 1))
    assert north.iris == {title: iri for title, iri in before.items() if title != "School fonds"}
    north.put(1, fonds(1))
    north.put(2, fonds(2))
    north.sync((1, 1, 0))
    assert north.iris == before


@pytest.mark.thorough(after=1)
@in_formats("arhinet", "hkb")
def test_a_fonds_in_two_files_stays_when_one_of_them_goes(north):
    before = north.iris
    north.put("extra", fonds(1), fonds(4), fonds(5))
    north.sync((1, 0, 0))
    north.drop("extra")
    north.sync((0, 0, 1))
    assert north.iris == before


@in_formats("aris")
def test_a_document_that_its_file_no_longer_has_goes(north):
    north.put(1, fonds(1), fonds(4), fonds(5))
    north.sync()
    before = north.iris
    north.put(1, fonds(5), fonds(1))
    north.sync()
    assert north.iris == {title: iri for title, iri in before.items() if "Brewery" not in title}


class Server:
    """Stands for a harvest, whose items have identifiers."""

    def __init__(self, store, monkeypatch):
        self.store, self.id = store, store.providers.add("oai", "http://provider.example/oai").id
        monkeypatch.setattr(sync, "harvested", lambda *_, **__: nullcontext(self.delivery))

    def sync(self, items, state="", format_name="ead", **more):
        def item(name, top):
            data = WRITERS[format_name].write([top], False)
            return Item(name, Source(name, data if isinstance(data, bytes) else data.encode()))

        self.delivery = Delivery(
            items=[item(*each) for each in items.items()],
            are_identifiers=True,
            before_commit=lambda db, _: registry.put_state(db, self.id, state),
            **more,
        )
        (report,) = self.store.sync("oai")
        return len(report.came), len(report.changed), len(report.went)


def test_an_identifier_says_which_document_an_item_is(store, monkeypatch):
    server = Server(store, monkeypatch)
    assert server.sync({"a": fonds(1), "b": fonds(1), "c": fonds(3)}) == (3, 0, 0)
    assert titles(store).count("Harbour fonds") == 2
    assert server.sync({"a": fonds(2)}) == (0, 1, 0)
    before = dump_of(store)
    assert server.sync({"new": fonds(3)}, deleted={"c"}) == (0, 0, 0)
    assert dump_of(store) == before
    assert server.sync({"new": fonds(3)}, format_name="arhinet") == (1, 0, 1)
    assert server.sync({}, deleted={"a", "b", "new"}) == (0, 0, 3)
    assert titles(store) == []


def test_a_stop_delays_no_stated_deletion_and_does_not_move_the_harvest_on(store, monkeypatch):
    server = Server(store, monkeypatch)
    server.sync({str(number): fonds(number) for number in range(1, 5)}, "monday")
    assert server.sync({"5": fonds(5)}, "tuesday", deleted={"1"}, listed={"5"}) == (0, 0, 1)
    assert (len(store.documents()), store.providers.find("oai").state) == (3, "monday")
