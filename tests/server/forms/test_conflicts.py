"""Two people at one document, and input that outlives its session."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import hkb
from tests.support.accounts import PASSWORD, signed_in, try_password
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.forms import FORMS, Desk, Page
from tests.support.pages import texts

NAME = "arhinet/7-1"


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    desk.add(listing(fonds("F", *units("A", "B"), unit("C", unit("C1", level=2), number=3))))
    return desk


def test_edits_to_different_units_both_go_through(desk):
    mine = desk.edit(NAME, "0.1")
    desk.edit(NAME, "0.0").follow("Delete").press()
    desk.edit(NAME, "0").fill({"Naziv-0": "Theirs", "Signatura-0": "5"}).press("draft")
    page = mine.fill({"Naziv-0": "Mine"}).press("draft")
    assert page.branches == ["5 · Theirs", "2 · Mine", "3 · C"]
    assert "Those changes are kept" in page.notices


def test_edits_to_one_unit_are_shown_before_either_is_lost(desk):
    mine = desk.edit(NAME, "0.0")
    desk.edit(NAME, "0.0").fill({"Naziv-0": "Theirs", "GodinaOd-0": "1900"}).press("draft")
    page = mine.fill({"Naziv-0": "Mine", "Napomena-0": "my note"}).press("draft", 409)
    assert desk.info(NAME).revision == 2
    assert [page[f"{n}-0"] for n in ("Naziv", "GodinaOd", "Napomena")] == [
        "Mine",
        "1900",
        "my note",
    ]
    assert page.conflicts == [["Title", "Mine", "Theirs", "A"]]
    assert texts(page.tree, "//*[@class='theirs']/strong") == ["Theirs"]
    page.press("draft")
    assert b'Naziv="Mine" GodinaOd="1900"' in desk.xml(NAME)


def test_an_unchanged_old_form_does_not_undo_a_later_edit(desk):
    mine = desk.edit(NAME, "0.0")
    desk.edit(NAME, "0.0").fill({"Naziv-0": "Theirs"}).press("draft")
    assert mine.press("draft")["Naziv-0"] == "Theirs"
    assert desk.info(NAME).revision == 2


def test_adding_a_row_does_not_hide_a_conflict(desk):
    mine = desk.edit(NAME, "0.0")
    desk.edit(NAME, "0.0").fill({"Naziv-0": "Theirs"}).press("draft")
    mine.fill({"Naziv-0": "Mine"}).press("unit.Medij").press("draft", 409)


def test_input_for_a_deleted_unit_can_become_a_new_one(desk):
    mine = desk.edit(NAME, "0.2.0")
    desk.edit(NAME, "0.2").follow("Delete").press()
    page = mine.fill({"Naziv-0": "Mine"}).press("draft", 409)
    assert "deleted" in page.notices
    assert page.press("draft").branches == ["1 · F", "1 · A", "2 · B", "3 · Mine"]


def test_a_unit_that_was_changed_below_is_not_deleted(desk):
    question = desk.edit(NAME, "0.2").follow("Delete")
    desk.edit(NAME, "0.2.0").fill({"Naziv-0": "Theirs"}).press("draft")
    question.press(status=409)
    assert b"Theirs" in desk.xml(NAME)


def test_a_delete_that_is_sent_twice_takes_one_unit(desk):
    question = desk.edit(NAME, "0.0").follow("Delete")
    question.press()
    assert "Deleted" in question.press().notices
    assert desk.edit(NAME).branches == ["1 · F", "2 · B", "3 · C"]


def test_two_moves_cannot_make_a_ring(desk):
    first, second = (desk.edit(NAME, at).follow("Move under") for at in ("0.0", "0.1"))
    first.values["to"], second.values["to"] = "0.1", "0.0"
    first.press()
    second.press(status=409)


def test_a_new_unit_that_is_sent_twice_is_added_once(desk):
    page = desk.edit(NAME).press("below").fill({"Naziv-0": "D"})
    page.press("draft")
    assert page.press("draft").branches == ["1 · F", "1 · A", "2 · B", "3 · C", "4 · D"]


def test_a_removed_document_does_not_come_back(desk):
    page = desk.edit(NAME).fill({"Naziv-0": "Mine"})
    desk.store.remove(NAME)
    assert page.press("publish", 409)["Naziv-0"] == "Mine"
    assert desk.store.documents() == []


def test_no_save_is_lost_among_simultaneous_ones(desk):
    clients = [signed_in(desk.app) for _ in range(3)]
    pages = [Page(c, c.get(f"{FORMS}/edit/{NAME}?at=0.{n}")) for n, c in enumerate(clients)]

    def save(page):
        sent = page.values | {"unit.Naziv-0": f"{page['Naziv-0']} saved", "action": "draft"}
        statuses = (page.client.post(page.address, data=sent).status_code for _ in pages)
        return next(status for status in statuses if status != 409)

    with ThreadPoolExecutor() as pool:
        assert [*pool.map(save, pages)] == [303] * 3
    assert desk.edit(NAME).branches[1:] == ["1 · A saved", "2 · B saved", "3 · C saved"]


def test_input_outlives_its_session(desk):
    page = desk.edit(NAME, "0.1").fill({"Sadrzaj-0": "two\nlines"})
    del desk.client.environ_base["HTTP_X_CSRFTOKEN"]
    desk.client.delete_cookie("fondsgraph_session")
    page = page.press("draft", 401)
    try_password(desk.client, "steward", PASSWORD)
    page = page.press(status=400).press()
    assert (page["Sadrzaj-0"], desk.info(NAME).revision) == ("two\nlines", 1)
    page.press("draft")
    assert b"two\nlines" in desk.xml(NAME)


def test_input_from_another_site_is_not_offered_again(desk):
    sent = desk.edit(NAME).values | {"unit.Naziv-0": "planted"}
    headers = {"Origin": "https://other.example", "Accept": "text/html"}
    response = desk.app.test_client().post(f"{FORMS}/edit/{NAME}", data=sent, headers=headers)
    assert response.status_code == 401
    assert "planted" not in response.text


@pytest.mark.parametrize(
    ("document", "at", "field", "inner"),
    [
        (listing(fonds("F")), "0", "Stvaratelj", ".StvarateljId-0"),
        (hkb.document(hkb.institution(), hkb.unit("A")), "1", "Predmet", ""),
    ],
    ids=["arhinet", "hkb"],
)
def test_each_steward_adds_a_value(tmp_path, document, at, field, inner):
    desk = Desk(tmp_path)
    name, number = desk.add(document), int(not inner)
    pages = [desk.edit(name, at).press(f"unit.{field}") for _ in range(3)]
    for page, text in zip(pages, ("71", "72", "73"), strict=True):
        saved = page.fill({f"{field}-{number}{inner}": text}).press("draft")
    assert [saved[f"{field}-{number + n}{inner}"] for n in range(3)] == ["71", "72", "73"]


def creators(*periods):
    tags = (f'<Stvaratelj StvarateljId="{n}" Razdoblje="{text}"/>' for n, text in periods)
    return listing(fonds("F", *tags))


def test_an_edit_follows_its_block_through_an_upload(tmp_path):
    desk = Desk(tmp_path)
    desk.add(creators((1, "a"), (2, "b")))
    mine = desk.edit(NAME).fill({"Stvaratelj-1.NapomenaOStvaratelju-0": "mine"})
    desk.add(creators((3, "c"), (4, "d"), (2, "theirs")))
    saved = mine.press("draft")
    fields = ("StvarateljId", "Razdoblje", "NapomenaOStvaratelju")
    assert [saved[f"Stvaratelj-2.{name}-0"] for name in fields] == ["2", "theirs", "mine"]
    assert "Stvaratelj-3" not in str(saved.values)


@pytest.mark.parametrize("removes_first", [True, False])
def test_a_block_that_one_edits_and_one_removes_stays_as_a_conflict(tmp_path, removes_first):
    desk = Desk(tmp_path)
    desk.add(creators((1, "a"), (2, "b")))
    editing = desk.edit(NAME).fill({"Stvaratelj-1.Razdoblje-0": "typed"})
    removing = desk.edit(NAME).press("unit.Stvaratelj-1")
    first, second = (removing, editing) if removes_first else (editing, removing)
    first.press("draft")
    page = second.press("draft", 409)
    ((_, *sides, before),) = page.conflicts
    edited, removed = sides if removes_first else sides[::-1]
    assert (edited, removed) == (before.replace(": b", ": typed"), "(nothing)")
    assert page.press("draft")["Stvaratelj-1.Razdoblje-0"] == "typed"
