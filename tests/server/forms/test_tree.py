"""Inserting, duplicating and renumbering."""

import pytest
from lxml import etree

from tests.support import hkb
from tests.support.arhinet import fonds, listing, unit
from tests.support.forms import Desk
from tests.support.stores import iris_by_title


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def add_files(desk, *numbers):
    files = (unit(f"Spis {n}", level=4, number=n, GodinaOd=1950 + n) for n in numbers)
    return desk.add(listing(fonds("Fond", *files)))


def files_in(desk, name):
    return [(e.get("Signatura"), e.get("Naziv")) for e in etree.fromstring(desk.xml(name))[0]]


@pytest.mark.parametrize(("link", "at"), [("Insert before", "0.1"), ("Insert after", "0.0")])
def test_an_inserted_unit_moves_up_only_those_in_its_way(desk, link, at):
    name = add_files(desk, 1, 2, 3, 7)
    before = iris_by_title(desk.store)
    page = desk.edit(name, at).follow(link)
    assert (page["Signatura-0"], page["RazinaId-0"]) == ("2", "4")
    assert "went up by one: 2" in page.fill({"Naziv-0": "Novi"}).press("publish").notices
    assert files_in(desk, name) == [
        *(("1", "Spis 1"), ("2", "Novi"), ("3", "Spis 2"), ("4", "Spis 3"), ("7", "Spis 7"))
    ]
    after = iris_by_title(desk.store)
    assert after.pop("Novi") not in before.values()
    assert after == before


def test_the_numbers_stay_on_request_and_can_be_put_in_order_in_one_step(desk):
    name = add_files(desk, 1, 2, 5)
    before = iris_by_title(desk.store)
    page = desk.edit(name, "0.0").follow("Duplicate")
    assert (page["Naziv-0"], page["GodinaOd-0"]) == ("Spis 1", "1951")
    del page.values["make-room"]
    page = page.fill({"Naziv-0": "Dvojnik"}).press("draft")
    assert [number for number, _ in files_in(desk, name)] == ["1", "2", "2", "5"]
    page.press("renumber").press("publish")
    assert files_in(desk, name) == [
        ("1", "Spis 1"),
        ("2", "Dvojnik"),
        ("3", "Spis 2"),
        ("4", "Spis 5"),
    ]
    assert before.items() < iris_by_title(desk.store).items()


def test_a_fonds_keeps_its_number(desk):
    name = add_files(desk, 1)
    page = desk.edit(name, "0")
    assert not page.tree.xpath("//button[@value='renumber']")
    assert page.follow("Insert before")["Signatura-0"] == "2"


def test_an_insertion_follows_its_sibling_through_another_change(desk):
    name = add_files(desk, 1, 2, 3)
    mine, too_late = (desk.edit(name, at).follow("Insert before") for at in ("0.2", "0.0"))
    desk.edit(name, "0.0", "delete").client.post(
        f"/workbench/forms/delete/{name}?at=0.0&revision=1"
    )
    mine.fill({"Naziv-0": "Novi"}).press("draft")
    refused = too_late.fill({"Naziv-0": "Kasni", "Signatura-0": "9"}).press("draft", 409)
    refused.press("draft")
    assert [title for _, title in files_in(desk, name)] == ["Spis 2", "Novi", "Spis 3", "Kasni"]


def test_an_hkb_unit_takes_its_siblings_parent_and_each_changed_one_gets_todays_date(desk):
    lower = (hkb.unit(f"S{n}", "Z", ordinal=n) for n in (1, 2, 4))
    name = desk.add(hkb.document(hkb.institution(), hkb.unit("Z"), *lower))
    page = desk.edit(name, "2").follow("Duplicate")
    assert page["Identifikator-0"] == ""
    today = page["Zapis-0.ZadnjaPromjena-0"]
    page.fill({"Identifikator-0": "N"}).press("publish")
    desk.edit(name, "0").fill({"Naziv-0": "Muzej", "Zapis-0.ZadnjaPromjena-0": "2020-05-06"}).press(
        "draft"
    )
    paths = ("{*}HijerarhijskiOdnos/{*}RedniBroj", "{*}Zapis/{*}ZadnjaPromjena")
    assert [tuple(map(e.findtext, paths)) for e in etree.fromstring(desk.xml(name))] == [
        *((None, "2020-05-06"), (None, "2008-01-02"), ("1", "2008-01-02")),
        *(("2", today), ("3", today), ("4", "2008-01-02")),
    ]
