"""HKB as a tree, and what deleting or renaming an entity does to those that refer to it."""

import pytest
from lxml import etree

from tests.support import hkb
from tests.support.accounts import add_account, signed_in
from tests.support.forms import FORMS, Desk
from tests.support.pages import texts
from tests.support.stores import dump_of

PARENT = "HijerarhijskiOdnos-0.IdViseJedinice-0"
ORDINAL = "HijerarhijskiOdnos-0.RedniBroj-0"
ENTITIES = {
    "S2": hkb.unit("S2", "Z", ordinal=2),
    "I": hkb.institution(services=["U"]),
    "tajna1": hkb.unit("tajna1", "Z", status="u izradi"),
    "Z": hkb.unit("Z", project="P"),
    "tajna2": hkb.unit("tajna2", "tajna1"),
    "tajna3": hkb.object_("tajna3", "tajna2", at="tajna4"),
    "tajna4": hkb.site("tajna4"),
    "tajna5": hkb.object_("tajna5", "tajna1", parent="O"),
    "O": hkb.object_("O", "S2", "tajna1"),
    "P": hkb.project("P"),
    "U": hkb.service("U", units=["tajna1", "S2"]),
    "tajna6": hkb.site("tajna6"),
    "M": hkb.object_("M", "S2", at="tajna6", access="master"),
    "K": hkb.object_("K", "S2", at="tajna6"),
}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture
def form(desk):
    """Opens the form of an entity of one published document."""
    name = desk.add(hkb.document(*ENTITIES.values()))

    def opened(key):
        keys = [entity[0].text for entity in etree.fromstring(desk.xml(name))]
        return desk.edit(name, keys.index(key))

    opened.name = name
    return opened


def outline(page):
    links = page.tree.xpath("//*[@class='branches']//li/a")
    return [
        "-" * (len(a.xpath("ancestor::ul")) - 1)
        + texts(a, "*[@class='name']")[0].split()[-1]
        + "*" * len(a.find_class("withheld"))
        for a in links
    ]


def dangling(desk):
    return [f for f in desk.store.validate().findings if f.rule.startswith("hkb.unknown-")]


def test_the_tree_follows_the_parents_and_marks_what_is_withheld(form):
    page = form("tajna2")
    assert outline(page) == [
        *("I", "Z", "-tajna1*", "--tajna2*", "---tajna3*", "-S2", "tajna4*", "P", "U", "tajna6*")
    ]
    assert texts(page.tree, "//*[contains(@class, 'trail')]") == [
        "Z · Naziv Z › tajna1 · Naziv tajna1 ›"
    ]
    assert outline(form("Z").press("up"))[:4] == ["Z", "-tajna1*", "-S2", "I"]


def test_a_cycle_is_shown_too(desk):
    name = desk.add(hkb.document(hkb.unit("a", "b"), hkb.unit("b", "a"), hkb.unit("c", "c")))
    assert [line.rstrip("*") for line in outline(desk.edit(name, "1"))] == ["a", "-b", "c"]


def test_an_entity_is_added_below_inserted_and_moved(form):
    page = form("Z").follow("Add below: Unit")
    assert (page[PARENT], page[ORDINAL]) == ("Z", "3")
    page = page.fill({"Identifikator-0": "S3", "Naziv-0": "S3"}).press("below")
    assert (page[PARENT], page[ORDINAL]) == ("S3", "1")
    assert form("S2").follow("Add below: Object")["JedinicaGradje-0.RedniBroj-0"] == "2"
    assert form("K").follow("Insert after")["JedinicaGradje-0.Identifikator-0"] == "S2"
    page = form("S3").follow("Move under")
    assert page.tree.xpath("//input[@name='to']/@value") == ["", "0", "2", "4"]
    page.values["to"] = "0"
    page = page.press()
    assert (page[PARENT], page[ORDINAL]) == ("S2", "1")
    assert form("Z").follow("Move under").tree.xpath("//input[@name='to']") == []


def test_a_parent_goes_with_all_below_it_and_the_rest_lose_their_references(desk, form):
    question = form("tajna1").follow("Delete")
    assert "go with it: 3" in question.notices
    assert texts(question.tree, "//*[contains(@class, 'notice')]//a") == [
        "O · Naziv O",
        "U · Naziv U",
    ]
    question.press().press("publish")
    assert b"tajna1" not in desk.xml(form.name)
    assert not dangling(desk)


@pytest.mark.parametrize("key", [key for key in ENTITIES if key not in ("I", "M")])
@pytest.mark.thorough(after=2)
def test_no_deletion_opens_anything_or_leaves_a_reference(desk, form, key):
    form(key).follow("Delete").press()
    desk.store.publish(form.name)
    assert b"tajna" not in dump_of(desk.store)
    assert not dangling(desk)


def test_a_master_is_not_deleted_if_that_would_open_its_location(form):
    assert "would become public: tajna6." in form("M").follow("Delete").notices
    form("K").follow("Delete").press()
    form("M").follow("Delete").press()


def test_the_only_holder_of_a_collection_is_not_deleted(desk, form):
    question = form("I").follow("Delete")
    assert "cannot be deleted" in question.notices
    assert question.follow("Naziv Z").heading == "Z · Naziv Z"
    address = f"{FORMS}/delete/{form.name}?at=1&revision=1"
    assert desk.client.post(address).status_code == 409
    assert desk.info(form.name).revision == 1


def test_a_deletion_stops_if_a_child_was_added_meanwhile(form):
    question = form("tajna2").follow("Delete")
    form("tajna2").follow("Add below: Unit").fill({"Identifikator-0": "new"}).press("draft")
    question.press(status=409)


def test_references_follow_a_new_identifier(desk, form):
    mine = form("tajna1").follow("Add below: Unit").fill({"Identifikator-0": "tajna7"})
    form("tajna1").fill({"Identifikator-0": "tajna9"}).press("publish")
    assert b"tajna" not in dump_of(desk.store)
    assert mine.press("draft")[PARENT] == "tajna9"
    assert not dangling(desk)
    assert "refer to it" in form("tajna9").fill({"Identifikator-0": ""}).press("draft", 409).notices


def test_a_new_unit_does_not_name_a_parent_that_was_deleted_meanwhile(desk, form):
    mine = form("tajna2").follow("Add below: Unit").fill({"Identifikator-0": "new"})
    form("tajna2").follow("Delete").press()
    refused = mine.press("draft", 409)
    assert "deleted “tajna2”" in refused.notices
    assert (refused["Identifikator-0"], refused[PARENT]) == ("new", "")


def test_an_author_is_followed_too(desk):
    described = hkb.unit("a", authors=[("A1", "Ivan")], responsible=["A1"])
    name = desk.add(hkb.document(described, hkb.institution()))
    other = desk.add(hkb.document(hkb.unit("b", responsible=["A1"])))
    assert other in desk.edit(name, "0").follow("Delete").notices
    another = {"Autor-0.Identifikator-0": "A2", "Autor-0.Naziv-0": "Ana"}
    desk.edit(name, "0").fill(another).press("draft", 409)
    desk.edit(name, "0").fill({"Autor-0.Identifikator-0": "A2"}).press("draft")
    assert b"A1" not in desk.xml(name) + desk.xml(other)


@pytest.fixture
def apart(desk):
    """One document with an institution and a withheld collection, and one with what is theirs."""
    upper = desk.add(hkb.document(hkb.institution(), hkb.unit("tajna1", status="u izradi")))
    return upper, desk.add(hkb.document(hkb.unit("Z"), hkb.unit("tajna2", "tajna1")))


def test_other_documents_follow_a_new_identifier(desk, apart):
    upper, lower = apart
    page = desk.edit(upper, "0").fill({"OznakaUstanove-0": "J"}).press("publish")
    assert f"Published with the new identifier too: {lower}." in page.notices
    for key in ("tajna3", "tajna4"):
        desk.edit(upper, "1").fill({"Identifikator-0": key}).press("draft")
    assert (desk.info(lower).state, desk.edit(lower, "1")[PARENT]) == ("draft", "tajna4")
    assert desk.edit(lower, "0")["Ustanova-0.Identifikator-0"] == "J"
    assert not dangling(desk)
    for name in (lower, upper):
        desk.store.publish(name)
        assert b"tajna" not in dump_of(desk.store)
        assert b"Naziv Z" in dump_of(desk.store)
    assert outline(desk.edit(lower, "1")) == ["Z", "tajna2*"]


def test_a_bound_steward_keeps_the_documents_of_a_renamed_institution(desk, apart):
    upper, lower = apart
    add_account(desk.folder, "bound", holders=["hkb/institution/I"])
    desk.client = signed_in(desk.app, "bound")
    desk.edit(upper, "0").fill({"OznakaUstanove-0": "J"}).press("publish")
    assert desk.edit(lower, "0")["Ustanova-0.Identifikator-0"] == "J"


def test_a_document_that_restates_an_institution_follows_too(desk):
    first, second = (desk.add(hkb.document(hkb.unit(key), hkb.institution())) for key in "ab")
    desk.edit(first, "1").fill({"OznakaUstanove-0": "J"}).press("publish")
    assert b">I<" not in desk.xml(first) + desk.xml(second)
    assert not dangling(desk)


def test_what_another_document_refers_to_is_not_deleted(desk, apart):
    upper, lower = apart
    assert lower in desk.edit(upper, "1").follow("Delete").notices
    desk.edit(lower, "1").follow("Delete").press()
    assert "in its published revision" in desk.edit(upper, "1").follow("Delete").notices
    desk.store.publish(lower)
    desk.edit(upper, "1").follow("Delete").press()
    assert not dangling(desk)


def test_a_bound_steward_leaves_no_other_holders_reference_dangling(desk):
    own = desk.add(hkb.document(hkb.institution(), hkb.project("P")))
    other = desk.add(hkb.document(hkb.institution("J"), hkb.unit("b", holder="J", project="P")))
    add_account(desk.folder, "bound", holders=["hkb/institution/I"])
    desk.client = signed_in(desk.app, "bound")
    renamed = desk.edit(own, "1").fill({"Identifikator-0": "Q"}).press("draft", 409)
    for page in (renamed, desk.edit(own, "1").follow("Delete")):
        assert "another institution" in page.notices
        assert other not in page.notices and "Naziv b" not in page.notices
