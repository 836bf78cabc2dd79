"""A file that the store cannot place, from its preview to the steward's word."""

import pytest

import fondsgraph
from tests.support.accounts import add_account, signed_in
from tests.support.arhinet import fonds, listing, units
from tests.support.pages import MARKUP, assert_inert, page, texts
from tests.support.stores import iris_by_title, titles
from tests.support.workbench import FIRST_HALF, SECOND_HALF, logged, press, upload

OTHER, HELD = "arhinet/7-1", "arhinet/7-1-2"
CONFIRM, REPLACE, KEEP = "Confirm and store", f"Replace {OTHER}…", "Keep as a new document…"
REPLACED = ["Fond", "Fotografije", "Nacrti"]
BOTH = sorted([*REPLACED, "Fond", "Računi", "Uprava"])
UNRELATED = listing(fonds("Mlin", holder=8))
CHOICES = pytest.mark.parametrize(("choice", "public"), [(REPLACE, REPLACED), (KEEP, BOTH)])


@pytest.fixture
def store(tmp_path):
    store = fondsgraph.Store(tmp_path)
    store.import_(FIRST_HALF)
    return store


@pytest.fixture
def client(store, tmp_path):
    add_account(tmp_path)
    return signed_in(fondsgraph.create_app(tmp_path))


def states(store):
    return sorted(info.state for info in store.documents())


def settle(client, choice, name=HELD):
    preview = press(client, f"/workbench/document/{name}", choice).location
    assert press(client, preview, CONFIRM).status_code == 303


@CHOICES
def test_a_held_upload_offers_both_choices(client, store, choice, public):
    address, before = upload(client, {"b.xml": SECOND_HALF}), iris_by_title(store)
    tree = page(client, address)
    assert texts(tree, "//*[contains(@class, 'foreseen')]/p[1]/span[1]") == ["Held"]
    (evidence,) = texts(tree, "//*[@class='evidence']")
    assert OTHER in evidence and "--" not in texts(tree, "//main")[0]
    (chosen,) = tree.xpath("//a[. = $choice]/@href", choice=choice)
    press(client, address + chosen, CONFIRM)
    assert (titles(store), set(states(store))) == (public, {"published"})
    assert client.get(before["Uprava"]).status_code == (410 if choice == REPLACE else 200)


@CHOICES
def test_a_held_file_among_others_offers_both_choices(client, store, choice, public):
    address = upload(client, {"a.xml": UNRELATED, "b.xml": SECOND_HALF})
    preview = press(client, address, choice).location
    assert states(store) == ["held", "published", "published"]
    press(client, preview, CONFIRM)
    assert (titles(store), set(states(store))) == (sorted([*public, "Mlin"]), {"published"})


@CHOICES
def test_the_choice_is_for_one_document_of_a_file(client, store, choice, public):
    store.import_(listing(fonds("Mlin", *units("M1", "M2"), holder=8)))
    parts = (listing(fonds("Mlin", *units("N1", "N2"), holder=8)), SECOND_HALF)
    both = b"".join(fondsgraph.convert(data, "turtle").data for data in parts)
    address = upload(client, {"both.ttl": both})
    tree = page(client, address)
    first = tree.xpath("//*[contains(@class, 'foreseen')][not(contains(., $n))]", n=HELD)[0]
    first.getparent().remove(first)
    press(client, press(client, address, choice, tree).location, CONFIRM)
    assert titles(store) == sorted([*public, "Mlin", "M1", "M2"])
    assert [i.name for i in store.documents() if i.state == "held"] == ["arhinet/8-1-2"]


def test_of_two_files_held_for_each_other_one_replaces_the_other(client, store):
    files = {f"{n}.xml": listing(fonds("Mlin", *units("M1", "M2", n), holder=8)) for n in "XY"}
    address = upload(client, files)
    press(client, press(client, address, "Replace arhinet/8-1…").location, CONFIRM)
    assert states(store) == ["published", "published"]
    assert len({"X", "Y"} & set(titles(store))) == 1


def test_the_wish_for_a_draft_outlasts_the_choice(client, store):
    address = upload(client, {"a.xml": UNRELATED, "b.xml": SECOND_HALF}) + "?publishing=draft"
    press(client, press(client, address, REPLACE).location, CONFIRM)
    assert titles(store) == ["Fond", "Računi", "Uprava"]


@CHOICES
def test_a_stored_held_document_offers_both_choices(client, store, choice, public):
    stored = press(client, upload(client, {"b.xml": SECOND_HALF}), CONFIRM)
    assert "held until you decide: 1" in client.get(stored.location).text
    settle(client, choice)
    assert (titles(store), set(states(store))) == (public, {"published"})
    again = client.post(f"/workbench/settle/{HELD}", data={"way": "new"}, follow_redirects=True)
    assert "no longer held" in again.text
    assert client.get(f"/workbench/difference/{HELD}").status_code == 200


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("choice", [REPLACE, KEEP])
@pytest.mark.parametrize("alone", [True, False])
def test_what_came_in_private_stays_so_after_the_choice(client, store, choice, alone):
    parts = (UNRELATED, SECOND_HALF)
    both = b"".join(fondsgraph.convert(data, "turtle").data for data in parts)
    store.import_(SECOND_HALF if alone else both, private=True)
    settle(client, choice)
    assert "held" not in states(store) and "Nacrti" not in titles(store)


def test_a_held_document_can_be_read_and_removed_but_not_published_or_edited(
    client, store, tmp_path
):
    store.import_(SECOND_HALF)
    tree = page(client, f"/workbench/document/{HELD}")
    assert texts(tree, "//main//button") == [REPLACE, KEEP]
    for link in tree.xpath("//main//a/@href"):
        assert "/forms/" not in link and client.get(link).status_code == 200, link
    assert {entry.document for entry in logged(tmp_path, "openings")} == {HELD}
    sent = {"revision": 1, "anyway": "on"}
    refused = client.post(f"/workbench/publish/{HELD}", data=sent, follow_redirects=True)
    assert "because it is held" in refused.text and "--new" not in refused.text
    for route in ("edit", "move", "delete"):
        address = f"/workbench/forms/{route}/{HELD}?at=0&revision=1"
        assert client.get(address).status_code == client.post(address, data=sent).status_code == 409
    assert client.post(f"/workbench/settle/{HELD}", data={"way": "x"}).status_code == 400
    assert states(store) == ["held", "published"]
    press(client, f"/workbench/remove/{HELD}", "Remove")
    assert (states(store), titles(store)) == (["published"], ["Fond", "Računi", "Uprava"])


def test_the_list_says_what_is_held_and_why_in_the_readers_language(client, store):
    store.import_(SECOND_HALF)
    pages = [page(client, f"/workbench/?state=held&lang={lang}") for lang in ("en", "hr")]
    assert [texts(tree, "//tbody//*[@class='below']") for tree in pages] == [[HELD]] * 2
    (english,), (croatian,) = (texts(t, "//*[contains(@class, 'evidence')]") for t in pages)
    assert OTHER in english and OTHER in croatian and english != croatian


def test_a_title_in_the_evidence_stays_text(client, store):
    store.import_(listing(fonds(MARKUP, *units("a", "b"), holder=9)))
    address = upload(client, {"b.xml": listing(fonds(MARKUP, *units("c", "d"), holder=9))})
    pages = [page(client, address), page(client, press(client, address, CONFIRM).location)]
    for tree in (*pages, page(client, "/workbench/")):
        assert "alert(1)" in texts(tree, "//*[contains(@class, 'evidence')]")[0]
        assert_inert(tree)
