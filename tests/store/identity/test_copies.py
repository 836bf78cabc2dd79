"""A restriction that comes after a copy in another format was published."""

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.accounts import add_account, signed_in
from tests.support.arhinet import fonds, listing, units
from tests.support.identity import Desk

SAID = "looks like a copy of it in another format"


def notes_on(store, name):
    return [str(note) for note in store._repository.public_copies(name)]


@pytest.mark.parametrize(
    "file",
    ["arhinet-waterworks.xml", "aris-school.csv", "hkb-collections.xml", "aes-council-minutes.xml"],
)
def test_a_copy_is_named_while_it_shows_what_is_private(store, file):
    name = store.import_(DATA / file).imported[0].document.name
    store.publish(name)
    copies = [each.document.name for each in store.import_(store.export(name, "ead").data).imported]
    assert notes_on(store, name) == []
    store.unpublish(name)
    assert {note.split()[0] for note in notes_on(store, name)} & set(copies)
    for copy in copies:
        store.unpublish(copy)
    assert notes_on(store, name) == []


def test_a_namesake_with_other_units_is_no_copy(store):
    store.import_(listing(fonds("Mlin", *units("Nacrti", "Računi", "Zapisnici"))))
    store.import_(
        store.export("arhinet/7-1", "ead")
        .data.replace(b"Nacrti", b"Pisma")
        .replace("Računi".encode(), b"Slike")
    )
    store.unpublish("arhinet/7-1")
    assert notes_on(store, "arhinet/7-1") == []


def test_the_command_the_workbench_and_an_import_all_say_so(tmp_path):
    desk = Desk(tmp_path)
    store = desk.store
    store.import_(listing(fonds("Mlin", *units("Nacrti", "Računi"))))
    store.import_(store.export("arhinet/7-1", "ead").data)
    assert SAID in desk.run("unpublish arhinet/7-1")
    add_account(desk.store_folder)
    client = signed_in(fondsgraph.create_app(desk.store_folder))
    assert SAID in client.get("/workbench/document/arhinet/7-1").text
    corrected = listing(fonds("Mlin", *units("Nacrti", "Računi", "Pisma")))
    assert SAID in " ".join(map(str, store.import_(corrected).imported[0].notes))
