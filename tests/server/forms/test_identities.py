"""A form knows which unit is which, so each IRI keeps its unit whatever is typed."""

import pytest

from fondsgraph.examples import DATA
from fondsgraph.server.forms.documents import Elements, open_revision
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Catalogue
from fondsgraph.store.identity import register
from tests.support import hkb
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.forms import FORMS, Desk
from tests.support.stores import iris_by_title, rows, titles

NAME, TOP = "arhinet/7-1", "http://localhost:8000/id/arhinet/7/1"


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def iris(desk):
    """The IRI of each public unit, by its identifier."""
    query = "SELECT ?n ?unit { ?unit a rico:RecordResource ; rico:identifier ?n }"
    return dict(rows(desk.store, query))


def status_of(desk, iri):
    return desk.client.get(iri).status_code


def test_twins_that_swap_their_numbers_keep_their_iris(desk):
    desk.add(listing(fonds("F", *units("Twin", "Twin"))))
    for at, number in (("0.0", "9"), ("0.1", "1"), ("0.0", "2")):
        page = desk.edit(NAME, at).fill({"Signatura-0": number}).press("draft")
    page.press("down").press("publish")
    assert iris(desk) == {"1": TOP, "1.2": f"{TOP}/1", "1.1": f"{TOP}/2"}


def test_of_twins_with_one_number_the_deleted_one_goes(desk):
    desk.add(listing(fonds("F", unit("Twin"), unit("Twin"))))
    desk.edit(NAME, "0.0").follow("Delete").press().press("publish")
    assert (status_of(desk, f"{TOP}/1"), iris(desk)["1.1"]) == (410, f"{TOP}/1@2")


def test_a_unit_is_moved_renumbered_and_wholly_retitled(desk):
    desk.add(listing(fonds("F", unit("A", unit("A1", level=2)), unit("B", number=2))))
    before = iris_by_title(desk.store)
    page = desk.edit(NAME, "0.0").follow("Move under")
    page.values["to"] = "0.1"
    page.press().fill({"Naziv-0": "Else", "Signatura-0": "7"}).press("draft")
    desk.edit(NAME, "0").fill({"Naziv-0": "Other", "Signatura-0": "5"}).press("publish")
    before["Else"], before["Other"] = before.pop("A"), before.pop("F")
    assert iris_by_title(desk.store) == before
    assert desk.open(before["A1"]).follow("Edit in a form").heading == "1 · A1"


def test_a_unit_added_as_a_deleted_one_was_is_new(desk):
    desk.add(listing(fonds("F", *units("A", "B"))))
    for _ in range(2):
        used = iris(desk)["1.2"]
        desk.edit(NAME, "0.1").follow("Delete").press()
        desk.edit(NAME, "0").press("below").fill({"Naziv-0": "B"}).press("publish")
        assert iris(desk)["1.2"] not in (used, f"{TOP}/2")
        assert status_of(desk, used) == 410


def test_a_new_unit_under_a_number_that_another_gave_up_is_new(desk):
    desk.add(listing(fonds("F", unit("A"))))
    desk.edit(NAME, "0.0").fill({"Signatura-0": "2", "Naziv-0": "B"}).press("draft")
    page = desk.edit(NAME, "0").press("below")
    page.fill({"Signatura-0": "1", "Naziv-0": "A"}).press("publish")
    assert iris(desk)["1.2"] == f"{TOP}/1" != iris(desk)["1.1"]


@pytest.fixture
def collections(desk):
    """Two collections that differ only in their identifiers, and a series in the first."""
    twins = (hkb.unit(key).replace(f"Naziv {key}", "Twin") for key in "ab")
    twins = [twin.replace("nad b", "nad a").replace("predmet b", "predmet a") for twin in twins]
    return desk.add(hkb.document(hkb.institution(), *twins, hkb.unit("c", "a")))


def test_hkb_twins_that_swap_their_identifiers_keep_their_iris(desk, collections):
    before = iris(desk)
    for at, key in (("1", "x"), ("2", "a"), ("1", "b")):
        page = desk.edit(collections, at).fill({"Identifikator-0": key}).press("draft")
    page.press("publish")
    assert iris(desk) == {"a": before["b"], "b": before["a"], "c": before["c"]}
    assert desk.open(before["c"]).tree.xpath("//main//a[@href='/id/hkb/unit/a']")


def test_an_hkb_unit_is_moved_renumbered_and_wholly_retitled(desk, collections):
    before = iris(desk)
    typed = {"HijerarhijskiOdnos-0.IdViseJedinice-0": "b", "Identifikator-0": "z", "Naziv-0": "Z"}
    desk.edit(collections, "3").fill(typed).press("draft").press("publish")
    before["z"] = before.pop("c")
    assert iris(desk) == before


def test_an_hkb_unit_added_as_a_deleted_one_was_is_new(desk, collections):
    before, deleted = iris(desk), desk.edit(collections, "3")
    deleted.follow("Delete").press()
    page = desk.open(f"{FORMS}/edit/{collections}?add=JedinicaGradje")
    page.values = deleted.values | {"revision": page.values["revision"]}
    page.press("publish")
    assert iris(desk)["c"] not in before.values()
    assert status_of(desk, before["c"]) == 410


def test_every_record_of_a_saved_file_has_its_identity(desk):
    names = [e.document.name for e in desk.store.import_(DATA).imported]
    mapped = [name for name in names if name.split("/")[0] in ("arhinet", "hkb", "aes", "nsesss")]
    assert len({name.split("/")[0] for name in mapped}) == 4
    for name in mapped:
        with desk.app.test_request_context(), Catalogue(desk.folder).reading() as db:
            opened = open_revision(name)
            revision = revisions.find_revision(db, revisions.find_document(db, name))
            paths = {entry.path: entry.path for entry in register.record_list(db, revision).entries}
            assert Elements(opened.content).identities(opened.minter) == paths, name


def test_an_open_form_follows_its_twin(desk):
    desk.add(listing(fonds("F", *units("Twin", "Twin"))))
    mine = desk.edit(NAME, "0.1")
    desk.edit(NAME, "0.0").follow("Delete").press()
    desk.edit(NAME, "0.0").fill({"Signatura-0": "1"}).press("draft")
    mine.fill({"Naziv-0": "Mine"}).press("publish")
    assert iris_by_title(desk.store) == {"F": TOP, "Mine": f"{TOP}/2"}


def test_a_held_document_has_no_say_in_a_forms_findings(desk):
    name = desk.add(hkb.document(hkb.institution(), hkb.unit("a", project="P")))
    rivals = [hkb.document(hkb.project("P", start=f"200{n}-01-01")) for n in (1, 2)]
    assert {each.outcome for each in desk.store.import_(*rivals).imported} == {"held"}
    assert desk.edit(name, "1").findings_at("Projekt-0")


def new_fonds(desk, title, action, number="1"):
    typed = {"ImateljId-0": "7", "Naziv-0": title, "Signatura-0": number}
    return desk.open(f"{FORMS}/new/arhinet").fill(typed).press(action)


def test_a_new_document_is_told_just_what_the_store_noted(desk):
    assert new_fonds(desk, "Mlin", "draft").notices == "Saved as a draft."
    desk.add(listing(fonds("Tajni fond", number=2)), private=True)
    desk.store.remove("arhinet/7-2")
    page = new_fonds(desk, "Tajni fond", "publish", "2")
    assert "not published" in page.notices and "same identifiers" not in page.notices
    assert titles(desk.store) == []


def test_a_restriction_in_a_draft_acts_at_once(desk, collections):
    desk.edit(collections, "3").fill({"Zapis-0.Status-0": "u izradi"}).press("draft")
    assert sorted(iris(desk)) == ["a", "b"]
