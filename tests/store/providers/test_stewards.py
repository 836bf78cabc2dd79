"""What stewards decide about a provider's documents, and about the provider."""

import pytest

import fondsgraph
from fondsgraph.model.document import Source
from fondsgraph.store.documents.intake.results import ImportOptions
from tests.support import arhinet
from tests.support.providers import fonds
from tests.support.stores import dump_of, titles


def harbour(store):
    return next(each for each in store.documents(removed=True) if each.title == "Harbour fonds")


def shows_harbour(store):
    return any("Harbour" in title for title in titles(store))


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("north", ["ead", "hkb", "arhinet"], indirect=True)
@pytest.mark.parametrize("verb", ["unpublish", "remove"])
def test_what_a_steward_took_out_of_sight_stays_so(north, store, verb):
    getattr(store, verb)(harbour(store).name)
    north.sync((0, 0, 0), publish_anyway=True)
    north.put(1, fonds(1, size=5))
    north.sync(publish_anyway=True)
    assert not shows_harbour(store)
    north.drop(1)
    north.sync()
    north.put("back", fonds(1, size=6))
    north.sync(publish_anyway=True)
    assert not shows_harbour(store)
    if north.writer.many_tops:
        north.drop("back", 2)
        north.put("merged", fonds(2), fonds(1, size=7))
        north.sync()
        assert not shows_harbour(store)


def test_a_removed_document_is_named_with_the_way_back(north, store):
    before, name = north.iris, harbour(store).name
    store.remove(name)
    (passed,) = north.sync((0, 0, 0)).passed_over
    assert f"--replace {name}" in str(passed.notes[0])
    assert "as a correction of it" in str(store.why("Harbour fonds"))
    store.import_(north.file(1), replace=name)
    assert not north.sync((0, 0, 0)).passed_over
    assert north.iris == before


def test_why_names_the_provider_as_the_cause_of_what_went(north, store):
    north.drop(1)
    north.sync((0, 0, 1))
    assert "its provider no longer delivers" in str(store.why("Harbour fonds"))


def test_a_private_document_is_private_in_another_providers_copy_too(north, folder, store):
    store.unpublish(harbour(store).name)
    south = folder("south").added()
    south.put(1, fonds(1))
    south.sync((1, 0, 0))
    assert not shows_harbour(store)


def test_a_stewards_edit_stands_until_a_steward_replaces_it(north, store):
    name, edited = harbour(store).name, fonds(1)
    edited.children[0].restricted = True
    edited.children[1].title = "Harbour correspondence"
    store.import_(north.writer.write([edited], False), replace=name)
    before = dump_of(store)
    assert not north.sync((0, 0, 0)).needs_steward
    for size in (5, 6):
        north.put(1, fonds(1, size=size))
        (changed,) = north.sync((0, 1, 0), publish_anyway=True).changed
        assert "edited it in revision 2" in str(changed.notes[-1])
        assert north.sync((0, 0, 0), publish_anyway=True).drafts[0].notes == changed.notes[-1:]
        assert dump_of(store) == before
    store.publish(name)
    north.put(1, fonds(1, size=7))
    assert not north.sync((0, 1, 0)).needs_steward


def test_a_folder_that_was_imported_is_not_doubled(folder, store):
    north = folder("north")
    for number in (1, 2, 3):
        north.put(number, fonds(number))
    store.import_(north.path)
    before = north.iris
    north.put(1, fonds(1, size=1))
    north.drop(2)
    assert north.added().sync((0, 1, 1)).unchanged == 1
    assert north.iris.items() < before.items()


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("format_name", ["ead", "hkb", "aes"])
def test_a_first_sync_asks_before_it_doubles_the_stores_own(folder, store, format_name):
    earlier, north = folder("earlier", format_name), folder("north", format_name).added()
    for number in (1, 2):
        earlier.put(number, fonds(number))
        north.put(number, fonds(number, size=3 + number))
    store.import_(earlier.path)
    before = north.iris
    assert north.sync().question.kind == "adopt"
    assert north.iris == before
    assert len(north.sync((0, 1, 0), adopt=True).adopted) == 2
    assert before.items() < north.iris.items()
    assert [each.provider for each in store.documents()] == ["north", "north"]


def test_adopting_by_name_undoes_a_doubling(folder, store):
    north = folder("north").added()
    north.put(1, fonds(1))
    (own,) = store.import_(north.file(1).read_bytes()).imported
    before = north.iris
    (came,) = north.sync((1, 0, 0), adopt=False).came
    assert [e.name for e in store.providers.adopt("north", own.document.name)] == [came.document]
    north.sync((0, 0, 0))
    assert (north.iris, len(titles(store))) == (before, 5)


@pytest.mark.parametrize("keep", [True, False])
def test_a_provider_that_is_removed_and_added_again_has_its_iris(north, store, keep):
    before = north.iris
    assert len(store.providers.remove("north", keep_documents=keep)) == 3
    assert north.iris == (before if keep else {})
    assert not any(each.provider for each in store.documents(removed=True))
    north.added().sync((0 if keep else 3, 0, 0))
    assert north.iris == before


def test_a_bound_provider_cannot_deliver_another_holders_file(folder, store):
    south = folder("south", "arhinet").added(new_holders=["agent/arhinet-holder/7"])
    south.put(1, fonds(1))
    south.put(2, fonds(2))
    south.sync((2, 0, 0))
    south.file(2).write_bytes(arhinet.listing(arhinet.fonds("Stray", holder=8, number=2)))
    south.put(3, fonds(3))
    (refused,) = south.sync((1, 0, 0)).unreadable
    assert "2.xml: belongs to agent/arhinet-holder/8" in str(refused)
    assert "Stray" not in titles(store)
    store.providers.change("south", holders=[])
    south.sync()
    assert "Stray" in titles(store)


@pytest.mark.parametrize(
    ("name", "address", "message"),
    [
        ("NORTH", "http://provider.example/", "called NORTH already"),
        ("../x", "http://provider.example/", "name has up to"),
        ("x", "ftp://provider.example/", "neither a folder"),
        ("x", "", "neither a folder"),
        ("x", "http://[", "not the address of a server"),
        ("x", "{}", "north reads these files"),
    ],
)
def test_a_bad_provider_is_refused(folder, store, tmp_path, name, address, message):
    folder("north").added()
    with pytest.raises(fondsgraph.FondsgraphError, match=message):
        store.providers.add(name, address.format(tmp_path))
    assert len(store.providers.list()) == 1


def test_a_backup_syncs_on_as_the_store_does(north, store, tmp_path):
    store.backup(tmp_path / "backup")
    north.drop(1)
    north.store = fondsgraph.Store(tmp_path / "backup")
    north.store.rebuild()
    assert north.sync((0, 0, 1)).unchanged == 2


def test_a_plain_import_can_keep_a_version_of_the_stores_own(north, store):
    data = north.writer.write([fonds(1, size=5)], False)
    store.import_(data)
    (added,) = store.import_(data, new=True).imported
    assert (added.document.state, added.document.provider) == ("published", None)
    north.drop(1)
    north.sync((0, 0, 1))
    assert titles(store).count("Harbour fonds") == 1


def test_an_edit_in_the_workbench_outlasts_an_adoption(folder, store):
    earlier, north = folder("earlier"), folder("north").added()
    earlier.put(1, fonds(1))
    (own,) = store.import_(earlier.path).imported
    edit = Source("form", north.writer.write([fonds(1, size=3)], False))
    store._repository.import_inputs([edit], ImportOptions(replaces=own.document.name, actor="ana"))
    north.put(1, fonds(1, size=5))
    assert north.sync((0, 1, 0), adopt=True).drafts
    assert "Harbour plans" not in titles(store)
