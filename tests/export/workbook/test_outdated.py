"""A workbook that was downloaded before a colleague's change does not undo it unseen."""

import pytest

import fondsgraph
from tests.export.workbook.test_identities import KEY, Arhinet, Book, Hkb
from tests.support.accounts import add_account, signed_in
from tests.support.pages import page, texts
from tests.support.stores import iris_by_title
from tests.support.workbench import store_by_upload, upload


def downloads(store, kind=Arhinet):
    name = store.import_(kind.xml).imported[0].document.name
    return name, Book(store, name), Book(store, name)


def retitle(book):
    book.rows[4]["Naziv"] = "Theirs"


def add(book):
    book.rows.append(book.rows[5] | {"Naziv": "Theirs", "Signatura": "1.3", KEY: None})


def delete(book):
    del book.rows[4]


def reorder(book):
    book.rows[2:5] = book.rows[4], *book.rows[2:4]


@pytest.mark.parametrize(
    ("kind", "change", "title"),
    [
        (Arhinet, retitle, "Theirs"),
        (Hkb, retitle, "Theirs"),
        (Arhinet, add, "Theirs"),
        (Arhinet, delete, "File"),
        (Arhinet, reorder, "File"),
    ],
)
def test_an_outdated_workbook_is_held(store, kind, change, title):
    name, mine, theirs = downloads(store, kind)
    change(theirs)
    assert store.import_(theirs.xlsx()).imported[0].outcome == "replaced"
    mine.rows[1]["Naziv"] = "Mine"
    (held,) = store.import_(data := mine.csv() if kind is Arhinet else mine.xlsx()).imported
    assert held.outcome == "held"
    assert f"revision 1 of {name}, and undoes later changes to “{title}”." in held.document.held
    assert "Mine" not in iris_by_title(store)
    (replaced,) = store.import_(data, replace=name).imported
    assert any("undoes later changes" in note for note in replaced.notes)
    assert "Mine" in iris_by_title(store)


def test_a_workbook_that_has_the_later_changes_too_is_taken(store):
    _, book, _ = downloads(store)
    for change in (retitle, add, reorder):
        change(book)
        (imported,) = store.import_(book.xlsx()).imported
        assert imported.outcome == "replaced", imported.document.held


def test_a_steward_can_mend_a_workbook_and_the_preview_warns_another(tmp_path):
    store = fondsgraph.Store(tmp_path)
    name, mine, theirs = downloads(store)
    for account in ("one", "other"):
        add_account(tmp_path, account)
    app = fondsgraph.create_app(tmp_path)
    one, other = signed_in(app, "one"), signed_in(app, "other")
    for title in ("Typo", "Theirs"):
        theirs.rows[4]["Naziv"] = title
        store_by_upload(one, {"fonds.xlsx": theirs.xlsx()})
    assert "Theirs" in iris_by_title(store)
    for address in ("/workbench/upload", f"/workbench/upload?replaces={name}"):
        preview = page(other, upload(other, {"fonds.xlsx": mine.xlsx()}, address))
        assert "undoes later changes to “Theirs”" in " ".join(texts(preview, "//*[@role='status']"))
