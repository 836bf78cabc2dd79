"""One provider's file never replaces, merges with or closes another's, nor the store's own."""

import pytest

from tests.support import agents, eac, hkb, nsesss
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


@pytest.mark.thorough(after=3)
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


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("format_name", ["ead", "hkb"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_mark_closes_no_double_of_another_provider(folder, store, format_name, order):
    north, south = folder("north", format_name).added(), folder("south", format_name).added()
    north.put(1, marked())
    south.put(1, fonds(1))
    for each in [north, south][::order]:
        each.sync((1, 0, 0))
    assert titles(store).count("Harbour minutes") == 1


def translation():
    return WRITERS["ead"].write([fonds(1).unmarked(lambda title: f"{title} de")], False, "ger")


@pytest.mark.parametrize("name", ["north", "south"])
def test_a_mark_closes_a_translation_only_within_its_provider(folder, store, tmp_path, name):
    north, _ = folder("north").added(), folder("south").added()
    (tmp_path / name / "german.xml").write_bytes(translation())
    store.sync(name)
    north.put(1, marked())
    (came,) = north.sync((1, 0, 0)).came
    is_apart = name == "south"
    assert ("Harbour minutes de" in titles(store)) == is_apart
    assert any("so it stays as it is" in str(note) for note in came.notes) == is_apart
    store.unpublish(came.document)
    assert titles(store) == []


def test_giving_a_document_away_opens_no_translation_of_it(folder, store):
    north = folder("north")
    north.put(1, marked())
    store.import_(north.path, translation())
    before = dump_of(store)
    assert b"Harbour minutes" not in before
    north.added().sync((0, 0, 0))
    assert dump_of(store) == before


def test_an_authority_record_neither_takes_over_nor_closes_anothers_agent(folder, store):
    north, south = folder("north").added(), folder("south").added()
    heading = '<persname authfilenumber="P1">Miller, Ann</persname>'
    north.file("aid").write_bytes(agents.naming("ZZ-A", heading))
    north.file("agent").write_bytes(eac.record())
    north.sync((2, 0, 0))
    before = [public_form(store, each.name) for each in store.documents()]
    assert any(b"agent/eac/ZZ-A/P1" in form and b"Of ZZ-A" in form for form in before)
    draft = "<publicationStatus>inProcess</publicationStatus>"
    for record in (eac.record(), eac.record(eac.name("Other, Name")), eac.record(control=draft)):
        south.file("agent").write_bytes(record)
        south.sync(publish_anyway=True)
        assert [public_form(store, each.name) for each in store.documents()[:2]] == before


def test_a_decision_does_not_change_the_entity_of_another_provider(folder, store):
    north, south = folder("north").added(), folder("south").added()
    for each, decision, year in ((north, nsesss.SELECT, 2020), (south, nsesss.DESTROY, 2021)):
        created = f"{year}-01-01T00:00:00Z"
        listed = nsesss.seznam(nsesss.decided("E1", decision), ID=each.name, datumVytvoreni=created)
        each.file(1).write_bytes(listed)
        each.sync((1, 0, 0))
    ((destroyed,),) = rows(store, "SELECT ?entity { ?entity a fg:ToBeDestroyed }")
    assert destroyed.endswith("E1@2")


def test_a_unit_that_one_drops_and_another_adds_gets_no_iri_of_the_first(north, folder):
    before, south, taker = north.iris, folder("south").added(), fonds(4, size=3)
    north.put(1, fonds(1, size=3))
    north.sync((0, 1, 0))
    taker.children.append(fonds(1).children[3])
    south.put(4, taker)
    south.sync((1, 0, 0))
    assert south.iris["Harbour plans"] != before["Harbour plans"]


@pytest.mark.thorough(after=1)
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


def test_a_file_held_before_a_document_that_went_is_stored_once(north, store):
    data = north.file(1).read_bytes()
    north.drop(1)
    north.sync((0, 0, 1))
    for _ in range(2):
        (held,) = store.import_(data).imported
        assert (held.outcome, held.document.revision) == ("held", 1)
    store.providers.remove("north", keep_documents=True)
    assert store.import_(data).imported[0].document.state == "published"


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
