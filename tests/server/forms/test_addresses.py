"""A link names the unit that was chosen, whatever has been saved since its page was made."""

import pytest

from fondsgraph.examples import DATA
from tests.support import hkb, nsesss
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.forms import FORMS, Desk

NAME = "arhinet/7-1"
SERIES = listing(
    fonds(
        "F",
        unit("A", unit("A1", level=4)),
        unit("B", unit("B1", level=4), unit("B2", level=4, number=2), number=2),
        unit("C", number=3),
    )
)
LINKS = ("Insert before", "Insert after", "Duplicate", "Delete")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def moved(desk, at, to):
    page = desk.edit(NAME, at, "move")
    page.values["to"] = to
    return page.press()


@pytest.mark.parametrize(
    ("source", "first", "chosen"),
    [
        (listing(fonds("F", *units("A", "B", "C"))), "0.0", "0.1"),
        (hkb.document(*map(hkb.unit, "abc"), hkb.institution()), "0", "1"),
        (nsesss.seznam(*(nsesss.decided(f"č-{key}", "zničit") for key in "abc")), "0", "1"),
        (DATA / "aes-water-supply.xml", "0", "1"),
    ],
    ids=["arhinet", "hkb", "nsesss", "aes"],
)
def test_links_follow_their_unit_or_say_that_it_is_gone(desk, source, first, chosen):
    name = desk.add(source)
    mine, too_late = desk.edit(name, chosen), desk.edit(name, first)
    copy = mine.follow("Duplicate").values
    too_late.follow("Delete").press()
    assert too_late.follow(mine.heading).heading == mine.heading
    assert mine.follow("Duplicate").values["revision"] == "2"
    for key in ("unit.Naziv-0", "unit.titleRecord-0"):
        assert mine.follow("Duplicate").values.get(key) == copy.get(key)
    for link in LINKS:
        assert f"“{mine.heading}”" in mine.follow(link).tree.text_content()
        gone = too_late.follow(link)
        assert (gone.status, gone.heading) == (410, f"“{too_late.heading}” is gone")
    assert mine.follow(too_late.heading).follow("Show the tree").status == 200


def test_an_insertion_opens_where_its_sibling_has_moved_to(desk):
    desk.add(SERIES)
    mine = desk.edit(NAME, "0.1.1")
    moved(desk, "0.1.1", "0.0")
    page = mine.follow("Insert after").fill({"Naziv-0": "New"}).press("draft")
    assert page.branches[1:5] == ["1 · A", "1 · A1", "2 · B2", "3 · New"]


def test_the_address_after_a_save_and_a_search_keep_their_unit(desk):
    desk.add(SERIES)
    below = desk.edit(NAME, "0.1").press("below")
    saved = desk.edit(NAME, "0.1").fill({"Naziv-0": "Mine"}).press("draft")
    desk.edit(NAME, "0.0", "delete").press()
    assert desk.open(saved.address).heading == "2 · Mine"
    assert desk.open(below.address).branches[1:4] == ["2 · Mine", "1 · B1", "2 · B2"]
    search = "&".join(f"{k}={v}" for k, v in saved.tree.find_class("find")[0].form_values())
    assert desk.open(f"{FORMS}/edit/{NAME}?{search}").heading == "2 · Mine"


def test_a_move_says_that_its_target_is_gone(desk):
    desk.add(SERIES)
    page = desk.edit(NAME, "0.1.0").follow("Move under")
    desk.edit(NAME, "0.0", "delete").press()
    page.values["to"] = "0.0"
    assert page.press(status=409).heading == "“1 · A” is gone"
    page.values["to"] = "0.2"
    assert page.press().branches == ["1 · F", "2 · B", "3 · C", "1 · B1"]


def test_a_level_is_not_renumbered_if_the_unit_has_left_it(desk):
    desk.add(SERIES)
    mine = desk.edit(NAME, "0.1.1")
    moved(desk, "0.1.1", "0.0")
    assert "has moved this unit" in mine.press("up", 409).notices
    assert desk.info(NAME).revision == 2


def test_a_public_record_that_a_draft_lacks_opens_no_other(desk):
    desk.add(SERIES)
    desk.edit(NAME, "0.0", "delete").press()
    for link in ("Edit in a form", "Insert after"):
        assert desk.open("/id/arhinet/7/1/1").follow(link).status == 410
