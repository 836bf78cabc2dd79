import pytest
from lxml import etree

from tests.support.forms import FORMS, Desk
from tests.support.nsesss import DESTROY, SELECT, decided, seznam


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def add_list(desk, size=3):
    return desk.add(seznam(*(decided(f"E{n}", DESTROY) for n in range(size))))


def typed(page, cells):
    for name, text in cells.items():
        assert page.tree.xpath("//*[@name=$name]", name=f"unit:row-{name}"), name
        page.values[f"unit:row-{name}"] = text
    return page


def entries(desk, name):
    return [[child.text for child in entry] for entry in etree.fromstring(desk.xml(name))]


def test_one_save_changes_adds_and_deletes_entries(desk):
    name = add_list(desk)
    assert "Nothing was changed" in desk.edit(name).press("draft").notices
    cells = {"0-2": SELECT, "1:delete": "on", "2-2": "", "2-3": "DA", "2-4": "77"}
    typed(desk.edit(name), cells | {"3-1": "N<1>", "3-2": DESTROY}).press("publish")
    assert entries(desk, name) == [["E0", SELECT], ["E2", "77"], ["N<1>", DESTROY]]
    assert desk.info(name).revision == 2


def test_a_refused_grid_keeps_what_was_typed(desk):
    name = add_list(desk)
    refused = typed(desk.edit(name), {"0:delete": "on", "3-1": "N"}).press("publish", 422)
    assert "A new row" in refused.notices
    assert "control character" in typed(refused, {"3-1": "N\x01"}).press("draft", 422).notices
    typed(refused, {"3-1": "N", "3-2": SELECT}).press("publish")
    assert [entry[0] for entry in entries(desk, name)] == ["E1", "E2", "N"]


def test_rows_follow_their_entries_through_another_save(desk):
    name = add_list(desk)
    mine, rival = (typed(desk.edit(name), {f"{n}-2": SELECT}) for n in (2, 1))
    typed(desk.edit(name), {"0:delete": "on", "1-1": "E1a"}).press("draft")
    mine.press("draft")
    rival.press("draft")
    assert entries(desk, name) == [["E1a", SELECT], ["E2", SELECT]]


def test_a_later_page_leaves_the_other_entries_alone(desk):
    name = add_list(desk, 103)
    page = typed(desk.open(f"{FORMS}/edit/{name}?page=2"), {"0-2": SELECT}).press("draft")
    assert page.values["unit:row-0-1"] == "E100"
    assert [n for n, entry in enumerate(entries(desk, name)) if SELECT in entry] == [100]


def test_a_cell_that_both_change_is_shown_with_both_values(desk):
    name = add_list(desk)
    mine = typed(desk.edit(name), {"1-1": "Mine", "3-1": "M", "3-2": SELECT})
    typed(desk.edit(name), {"1-1": "Theirs", "3-0": "DMS", "3-1": "T", "3-2": SELECT}).press(
        "draft"
    )
    refused = mine.press("draft", 409)
    assert refused.conflicts == [["Row 2 / Entity's identifier", "Mine", "Theirs", "E1"]]
    assert refused.values["unit:row-3-1"] == "T"
    refused.press("draft")
    assert [entry[0] for entry in entries(desk, name)] == ["E0", "Mine", "E2", "T", "M"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_row_that_one_edits_and_one_deletes_stays_as_a_conflict(desk, order):
    name = add_list(desk)
    first, second = [typed(desk.edit(name), c) for c in ({"1-2": SELECT}, {"1:delete": "on"})][
        ::order
    ]
    first.press("draft")
    refused = second.press("draft", 409)
    assert "The row is deleted." in refused.conflicts[0]
    refused.press("draft")
    assert ["E1", SELECT] in entries(desk, name)


def test_a_faulty_row_is_marked_where_it_stands(desk):
    def marks(page):
        rows = page.tree.xpath("//tr[@class='faulty']/th/input/@name")
        return rows, page.tree.xpath("//table//*[@aria-invalid]/@name")

    name = add_list(desk)
    page = typed(desk.edit(name), {"0:delete": "on", "2-0": "", "5-1": "N"})
    refused = page.press("publish", 422)
    assert marks(refused) == (["unit:row-2", "unit:row-5"], ["unit:row-2-0"])
    assert marks(refused.press("draft")) == (["unit:row-1", "unit:row-2"], ["unit:row-1-0"])
    unwritable = typed(desk.edit(name), {"0-1": "E\x01"}).press("draft", 422)
    assert marks(unwritable) == (["unit:row-0"], ["unit:row-0-1"])
