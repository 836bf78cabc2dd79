"""The next free number, a taken one, and the levels of a moved unit."""

import pytest
from lxml import etree

from fondsgraph.examples import DATA
from fondsgraph.server.forms import routes
from tests.support import hkb
from tests.support.accounts import add_account, signed_in
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.forms import FORMS, Desk
from tests.support.pages import texts

NAME = "arhinet/7-1"
METADATA = "ArchivalPreserv-0.MetadataArchivalPreserv-0"
CASE = f"{METADATA}.numberFolderMetadataArchivalPreserv-0"
TITLE = f"{METADATA}.titleFolderMetadataArchivalPreserv-0"


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def test_a_case_is_offered_the_next_free_number_and_only_one_steward_gets_it(desk):
    cover = (DATA / "aes-council-minutes.xml").read_bytes()
    number = etree.fromstring(cover).xpath("//@numberFolderMetadataArchivalPreserv")[0]
    stated = 'numberFolderMetadataArchivalPreserv="{}"'.format
    desk.add(cover.replace(stated(number).encode(), stated("40а").encode()), private=True)
    desk.add(cover, new=True)
    mine, theirs = (desk.open(f"{FORMS}/new/aes") for _ in range(2))
    assert mine[CASE] == theirs[CASE] == "41"
    theirs.fill({TITLE: "Їхня"}).press("draft")
    refused = mine.fill({TITLE: "Моя"}).press("draft", 409)
    assert "“41” is taken" in refused.notices
    assert (refused[CASE], refused[TITLE], len(desk.store.documents())) == ("42", "Моя", 3)
    saved = refused.press("draft")
    assert "is taken" in saved.fill({CASE: f" {number} "}).press("draft", 409).notices


def test_a_fonds_is_offered_the_next_number_of_its_holder_in_the_whole_store(desk):
    desk.add(listing(fonds("Drugi", number=5)))
    desk.add(listing(fonds("Prvi")))
    new, added = desk.open(f"{FORMS}/new/arhinet"), desk.edit(NAME).follow("+Add: Fonds")
    for page in (new, added, desk.edit(NAME).follow("Duplicate")):
        assert (page["ImateljId-0"], page["Signatura-0"]) == ("7", "6")
    new.fill({"Naziv-0": "Novi"}).press("draft")
    refused = added.fill({"Naziv-0": "Dodani"}).press("draft", 409)
    assert "“6” is taken by “arhinet/7-6”. The next free number is 7." in refused.notices
    refused.fill({"Signatura-0": "05"}).press("draft", 409)
    refused.fill({"Signatura-0": "1"}).press("draft", 409)
    desk.edit(NAME).fill({"Signatura-0": "5"}).press("draft", 409)
    assert desk.info(NAME).revision == 1
    refused.fill({"ImateljId-0": "70", "Signatura-0": "5"}).press("draft")


def test_a_number_that_is_taken_during_the_save_is_refused(desk, monkeypatch):
    desk.add(listing(fonds("Prvi")))
    page, save = desk.edit(NAME).follow("+Add: Fonds"), routes.save

    def overtaken(*arguments):
        desk.add(listing(fonds("Brži", number=2)))
        return save(*arguments)

    monkeypatch.setattr(routes, "save", overtaken)
    assert page.fill({"Naziv-0": "Sporiji"}).press("draft", 409)["Signatura-0"] == "3"
    assert desk.info(NAME).revision == 1


def test_a_refusal_names_no_document_of_another_holder(desk):
    name = desk.add(hkb.document(hkb.institution(), hkb.unit("a")))
    add_account(desk.folder, "other", holders=["hkb/institution/J"])
    desk.client = signed_in(desk.app, "other")
    page = desk.open(f"{FORMS}/new/hkb").fill({"Identifikator-0": "a"}).press("draft", 409)
    assert "“a” is taken." in page.notices
    assert name not in page.notices


def test_two_lower_units_do_not_get_one_number(desk):
    desk.add(listing(fonds("F", *units("A", "B"))))
    mine, theirs = (desk.edit(NAME).press("below") for _ in range(2))
    inserted = desk.edit(NAME, "0.1").follow("Insert after")
    theirs.fill({"Naziv-0": "Theirs"}).press("draft")
    mine.fill({"Naziv-0": "Mine"}).press("draft", 409).press("draft")
    desk.edit(NAME, "0.0").follow("Insert before").fill({"Naziv-0": "First"}).press("draft")
    assert inserted.fill({"Naziv-0": "After B"}).press("draft").branches[1:] == [
        *("1 · First", "2 · A", "3 · B", "4 · After B", "5 · Theirs", "6 · Mine")
    ]


def test_an_hkb_identifier_is_taken_within_its_kind(desk):
    desk.add(hkb.document(hkb.institution(), hkb.room("L")))
    name = desk.add(hkb.document(hkb.unit("a"), hkb.unit("b")))
    desk.edit(name, "0").fill({"Identifikator-0": "b"}).press("draft", 409)
    page = desk.open(f"{FORMS}/edit/{name}?add=ElektronickaLokacija")
    page.fill({"Identifikator-0": "L"}).press("draft", 409).fill({"Identifikator-0": "a"}).press(
        "draft"
    )


def levels(desk):
    found = etree.fromstring(desk.xml(NAME)).iterfind(".//{*}RegistraturnaJedinica")
    return {each.get("Naziv"): int(each.get("RazinaId")) for each in found}


def test_a_moved_unit_keeps_its_level_where_it_can(desk):
    series = unit(
        "A", unit("Sub", unit("Case", level=5), level=3), unit("File", level=4, number=2), level=2
    )
    desk.add(listing(fonds("F", series, unit("B", level=2, number=2))))
    before = levels(desk)
    page = desk.edit(NAME, "0.0.1").follow("Move under")
    page.values["to"] = "0.1"
    assert "Levels" not in page.press().notices
    assert levels(desk) == before

    page = desk.edit(NAME, "0.0").follow("Move under")
    changes = ["1 · A: series (2) → subseries (3)", "1 · Sub: subseries (3) → file (4)"]
    assert (
        texts(page.tree, "//label[input/@value='0.1']//*[contains(@class, 'levels')]/*") == changes
    )
    page.values["to"] = "0.1"
    assert ", ".join(changes) in page.press().notices
    assert levels(desk) == before | {"A": 3, "Sub": 4}


def test_a_unit_that_is_moved_to_the_top_is_a_fonds_with_a_free_number(desk):
    desk.add(listing(fonds("Drugi", number=2)))
    desk.add(listing(fonds("F", unit("A", unit("File", level=4), level=2))))
    page = desk.edit(NAME, "0.0").follow("Move under")
    page.values["to"] = ""
    page = page.press()
    assert (page["ImateljId-0"], page["Signatura-0"]) == ("7", "3")
    assert levels(desk) == {"F": 0, "A": 0, "File": 4}
