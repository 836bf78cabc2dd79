"""One provider's file never replaces, merges with or closes another's, nor the store's own."""

import pytest

from tests.support import eac, ead, hkb
from tests.support.holdings import WRITERS
from tests.support.providers import fonds
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild, dump_of, titles


def public_form(store, name):
    return store.export(name, "turtle", public=True).data


def marked(number=1):
    top = fonds(number)
    top.children[0].restricted = True
    return top


@pytest.mark.parametrize("format_name", WRITERS)
@pytest.mark.parametrize("is_own", [False, True], ids=["provider", "own"])
def test_the_same_holder_and_key_leave_the_other_alone(
    folder, store, tmp_path, format_name, is_own
):
    north, south = folder("north", format_name), folder("south", format_name).added()
    north.put(1, fonds(1))
    store.import_(north.path) if is_own else north.added().sync()
    (theirs,) = store.documents()
    before, shown = public_form(store, theirs.name), titles(store)

    south.put(1, fonds(1))
    (came,) = south.sync((1, 0, 0), adopt=False).came
    assert theirs.name in str(came.notes[0])
    assert titles(store) == sorted(2 * shown)
    closed = marked()
    closed.restricted = True
    for top in (marked(), closed, fonds(1, "Another title", size=1)):
        south.put(1, top)
        south.sync()
        assert public_form(store, theirs.name) == before
    store.providers.remove("south", keep_documents=False)
    assert (store.documents(), titles(store)) == ([theirs], shown)
    assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize("formats", [("ead", "ead"), ("hkb", "hkb"), ("ead", "arhinet")])
@pytest.mark.parametrize("order", [1, -1])
def test_a_mark_closes_no_copy_of_another_provider(folder, store, formats, order):
    north, south = folder("north", formats[0]).added(), folder("south", formats[1]).added()
    north.put(1, marked())
    south.put(1, fonds(1))
    for each in [north, south][::order]:
        each.sync((1, 0, 0))
    assert titles(store).count("Harbour minutes") == 1


def test_a_mark_closes_the_copy_of_the_same_provider(folder, store):
    north = folder("north").added()
    north.put(1, marked())
    (north.path / "copy.xml").write_bytes(WRITERS["arhinet"].write([fonds(1)], False))
    north.sync((2, 0, 0))
    assert "Harbour minutes" not in titles(store)


def test_giving_a_document_away_opens_no_copy_of_it(folder, store):
    north = folder("north")
    north.put(1, marked())
    store.import_(north.path, WRITERS["arhinet"].write([fonds(1)], False))
    before = dump_of(store)
    assert b"Harbour minutes" not in before
    north.added().sync((0, 0, 0))
    assert dump_of(store) == before


def test_a_unit_that_one_drops_and_another_adds_gets_no_iri_of_the_first(north, folder):
    before, south, taker = north.iris, folder("south").added(), fonds(4, size=3)
    north.put(1, fonds(1, size=3))
    north.sync((0, 1, 0))
    taker.children.append(fonds(1).children[3])
    south.put(4, taker)
    south.sync((1, 0, 0))
    assert south.iris["Harbour plans"] != before["Harbour plans"]


@pytest.mark.parametrize("north", ["ead", "arhinet", "hkb", "aes"], indirect=True)
def test_a_plain_import_is_held_before_a_providers_document(north, store):
    first = north.file(1).read_bytes()
    north.put(1, fonds(1, size=5))
    (changed,) = north.sync((0, 1, 0)).changed
    before = dump_of(store)
    assert [each.outcome for each in store.import_(north.path).imported] == ["unchanged"] * 3
    for data in (first, north.writer.write([fonds(1, size=6)], False)):
        (held,) = store.import_(data if isinstance(data, bytes) else data.encode()).imported
        assert held.outcome == "held"
        assert f"--replace {changed.document}" in " ".join(held.notes)
        assert dump_of(store) == before
    (replaced,) = store.import_(first, replace=changed.document).imported
    assert (replaced.outcome, replaced.document.provider) == ("replaced", "north")


def parents(store):
    query = "SELECT ?unit ?parent { ?unit rico:isDirectlyIncludedIn ?parent }"
    return {tuple(iri.rpartition("/")[2] for iri in row) for row in rows(store, query)}


@pytest.mark.parametrize("order", [1, -1])
def test_a_reference_never_leads_to_another_provider(folder, store, tmp_path, order):
    north, south = folder("north").added(), folder("south").added()
    hkb.saved(north.path, "top.xml", hkb.unit("F"))
    hkb.saved(south.path, "lower.xml", hkb.unit("S", "F"))
    for each in [north, south][::order]:
        each.sync(publish_anyway=True)
    assert (titles(store), parents(store)) == (["Naziv F"], set())
    hkb.saved(south.path, "top.xml", hkb.unit("F"))
    south.sync((1, 0, 0))
    assert parents(store) == {("S", "F@2")}
    hkb.saved(north.path, "top.xml", hkb.unit("F", status="nacrt"))
    north.sync((0, 1, 0))
    assert parents(store) == {("S", "F@2")}
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_provider_may_refer_to_the_stores_own_records_but_not_hide_them(folder, store):
    store.import_(hkb.document(hkb.unit("F"), hkb.object_("O", "F")))
    before, south = dump_of(store), folder("south").added()
    hkb.saved(south.path, "a.xml", hkb.unit("S", "F"))
    assert not south.sync((1, 0, 0)).needs_steward
    assert parents(store) == {("S", "F")}
    hkb.saved(south.path, "a.xml", hkb.unit("S", "F", status="nacrt"))
    south.sync((0, 1, 0))
    assert dump_of(store) == before


def test_each_provider_has_its_own_institution_and_can_be_bound_to_it(folder, store):
    north, south = folder("north").added(), folder("south")
    for each, key in ((north, "A"), (south, "B")):
        hkb.saved(each.path, "a.xml", hkb.institution(), hkb.unit(key))
    north.sync((1, 0, 0))
    (theirs,) = store.documents()
    before = public_form(store, theirs.name)
    with store._reading() as db:
        holders = [row[0] for row in db.execute("SELECT holder FROM document_holders")]
    south.added(holders=holders).sync((1, 0, 0))
    hkb.saved(south.path, "a.xml", hkb.institution(status="nacrt"), hkb.unit("B"))
    south.sync((0, 1, 0))
    assert public_form(store, theirs.name) == before
