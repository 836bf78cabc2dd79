"""What a change opens, or closes elsewhere, is named before it is done."""

import io
from pathlib import Path

import pytest
from lxml.html import fromstring

from tests.support.accounts import add_account, add_token, sign_in_page, signed_in
from tests.support.arhinet import fonds, listing, units
from tests.support.browser import check_page, visiting
from tests.support.ead import finding_aid, titled
from tests.support.forms import Desk
from tests.support.pages import page, texts
from tests.support.processes import run, serving
from tests.support.stores import iris_by_title, titles
from tests.support.workbench import press, upload

V1, V2 = (Path(__file__).parents[2] / f"fixtures/restore/v{number}.xml" for number in (1, 2))
CLOSED = "Inmate file of Anna Kowal"
CONFIRM, YES = "Confirm and store", "Yes, go ahead"
MILL = fonds("Mlin", *units("Računi mlina", "Nacrti mlina"))
FERRY = fonds("Skela", *units("Dnevnik skele", "Vozni red"), number=2)


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def named(tree):
    return texts(tree, "//*[@class='effects']//li/strong")


def answer(response, status):
    assert response.status_code == status
    return fromstring(response.text)


def test_restoring_names_the_record_that_would_open(desk):
    name = desk.add(V1)
    desk.add(V2)
    address = press(desk.client, f"/workbench/history/{name}", "Restore revision 1…").location
    tree = page(desk.client, address)
    assert named(tree) == [CLOSED] and CLOSED not in titles(desk.store)
    assert tree.xpath("//*[@class='effects']//input[@required][@form='decision']")
    press(desk.client, address, CONFIRM)
    assert CLOSED in titles(desk.store)


def test_a_record_that_was_deleted_is_named_when_it_comes_back(desk):
    name = desk.add(listing(MILL))
    desk.add(listing(fonds("Mlin", *units("Računi mlina"))), replace=name)
    address = press(desk.client, f"/workbench/history/{name}", "Restore revision 1…").location
    assert named(page(desk.client, address)) == ["Nacrti mlina"]


def test_an_ordinary_correction_asks_nothing(desk):
    desk.add(V1)
    assert named(page(desk.client, upload(desk.client, {"v2.xml": V2.read_bytes()}))) == []


def test_the_commands_and_both_apis_name_what_opens(desk, tmp_path):
    desk.add(V2)
    assert [each.title for each in desk.store.import_(V1, dry_run=True).effects.opened] == [CLOSED]
    said = run("import", V1, "--dry-run", "--store", tmp_path).stdout.splitlines()
    assert said[0] == "This makes public what was closed (1 record):" and CLOSED in said[1]
    response = desk.app.test_client().post(
        "/api/import?dry_run=true",
        data={"file": (io.BytesIO(V1.read_bytes()), "v1.xml")},
        headers={"Authorization": f"Bearer {add_token(tmp_path)}"},
    )
    assert [each["title"] for each in response.json["effects"]["opened"]] == [CLOSED]

    def refuse(effects):
        raise ValueError(effects.opened)

    with pytest.raises(ValueError, match=CLOSED):
        desk.store.import_(V1, review=refuse)
    assert CLOSED not in titles(desk.store)


@pytest.mark.parametrize(
    ("attribute", "text", "opened"),
    [
        ("", "Names a patient", ["Names a patient"]),
        ("", "Names two patients", ["Names two patients"]),
        ('audience="internal"', "Names two patients", []),
    ],
)
def test_a_field_that_opens_is_named(desk, attribute, text, opened):
    def with_note(attribute, text):
        note = f"<scopecontent {attribute}><p>{text}</p></scopecontent>"
        return finding_aid(components=titled("Ward book", note) + titled("Ledger"))

    name = desk.add(with_note('audience="internal"', "Names a patient"))
    effects = desk.store.import_(with_note(attribute, text), replace=name).effects
    assert [value for each in effects.opened for value in each.values] == opened


def test_a_note_that_loses_its_internal_type_is_named(desk):
    marked = finding_aid(body='<odd type="internal"><p>Names a patient</p></odd>')
    name = desk.add(marked)
    effects = desk.store.import_(marked.replace(b' type="internal"', b""), replace=name).effects
    assert [each.values for each in effects.opened] == [("Names a patient",)]


def test_publishing_a_private_document_asks_and_holds_only_for_what_it_named(desk):
    name = desk.add(listing(MILL), private=True)
    address = f"/workbench/publish/{name}"
    tree = answer(press(desk.client, f"/workbench/document/{name}", "Publish"), 409)
    assert named(tree) == ["Mlin", "Računi mlina", "Nacrti mlina"]
    assert desk.client.post(address, data={"revision": 1, "confirmed": "other"}).status_code == 409
    assert titles(desk.store) == []
    assert press(desk.client, address, YES, tree).status_code == 303
    assert len(titles(desk.store)) == 3


def test_save_and_publish_names_a_colleagues_draft(desk):
    name, mine = desk.add(listing(MILL)), desk.client
    add_account(desk.folder, "colleague")
    desk.client = signed_in(desk.app, "colleague")
    desk.edit(name, "0.0").fill({"Naziv-0": "Unfinished"}).press("draft")
    desk.client = mine
    asked = desk.edit(name, "0.1").fill({"Naziv-0": "Nacrti"}).press("publish", 409)
    assert named(asked.tree) == ["Unfinished"] and "draft by colleague" in asked.notices
    assert desk.info(name).revision == 2
    asked.press("publish")
    assert titles(desk.store) == ["Mlin", "Nacrti", "Unfinished"]


def test_ones_own_draft_and_one_that_an_upload_discards_are_not_named(desk):
    name = desk.add(listing(MILL))
    desk.edit(name, "0.0").fill({"Naziv-0": "Unfinished"}).press("draft")
    corrected = listing(MILL).replace(b"Nacrti mlina", b"Nacrti")
    assert not desk.store.import_(corrected, replace=name, dry_run=True).effects
    seen = []
    desk.store.publish(name, review=seen.append, dry_run=True)
    assert [(each.actor, len(each.records)) for each in seen[0].drafts] == [("steward", 1)]
    desk.edit(name, "0.1").fill({"Naziv-0": "Nacrti"}).press("publish")
    assert "Unfinished" in titles(desk.store)


def test_after_a_split_the_old_document_names_the_new_ones(desk):
    old = desk.add(listing(MILL, FERRY))
    new = [each.document.name for each in desk.store.import_(*map(listing, (MILL, FERRY))).imported]
    address = f"/workbench/document/{old}"
    tree = page(desk.client, address)
    assert texts(tree, "//*[@class='successors']//a") == new
    assert (
        "Superseded" in texts(tree, "//main")[0] and "sees nothing" not in texts(tree, "//main")[0]
    )
    assert len(named(answer(press(desk.client, address, "Make private"), 409))) == 6
    said = run("unpublish", old, "--dry-run", "--store", desk.folder).stdout
    assert said.startswith("This closes what other documents showed (6 records):")
    assert len(titles(desk.store)) == 6
    desk.store.remove(old)
    assert len(titles(desk.store)) == 6


def test_the_records_tab_marks_what_another_file_withholds(desk):
    name = desk.add(listing(MILL, FERRY))
    mill, _ = desk.store.import_(listing(MILL), listing(FERRY)).imported
    desk.store.unpublish(mill.document.name)
    tree = page(desk.client, f"/workbench/records/{name}")
    marked = texts(tree, "//summary[contains(., 'withheld')]/strong")
    assert marked == ["Mlin", "Računi mlina", "Nacrti mlina"]


def test_a_steward_pairs_a_gone_record_with_an_added_one(desk):
    def with_files(*names):
        return finding_aid(components="".join(map(titled, names)))

    kept = [f"Minutes {number}" for number in range(8)]
    name = desk.add(with_files("Sundry papers", *kept, "Maps"))
    before = iris_by_title(desk.store)
    files = {"a.xml": with_files(*kept[:4], "Letters of the clerk", "Seals", *kept[4:])}
    preview = upload(desk.client, files, f"/workbench/upload?replaces={name}")
    (address,) = page(desk.client, preview).xpath("//a[contains(., 'are the same')]/@href")
    tree = page(desk.client, address)
    (choice,) = tree.xpath("//datalist/option[contains(@value, 'clerk')]/@value")
    sundry, maps = tree.xpath("//input[@list]/@name")
    press(desk.client, address, "Keep these choices", tree, {sundry: choice, maps: choice})
    assert "Gone: 1. Added: 1. Paired: 1." in (said := desk.client.get(address).text)
    assert "was not paired" in said
    press(desk.client, preview, CONFIRM)
    assert iris_by_title(desk.store)["Letters of the clerk"] == before["Sundry papers"]


def test_no_answer_about_a_record_may_be_kept_without_asking_again(desk):
    name = desk.add(listing(MILL))
    address, visitor = iris_by_title(desk.store)["Mlin"], desk.app.test_client()
    for change, status in ((str, 200), (desk.store.unpublish, 404), (desk.store.remove, 410)):
        change(name)
        response = visitor.get(address, headers={"Accept": "text/html"})
        assert (response.status_code, response.headers["Cache-Control"]) == (status, "no-cache")


@pytest.mark.thorough
def test_the_questions_in_a_browser(desk, chromium):
    def numbered(title):
        files = "".join(titled(f"{title} {number}") for number in range(300))
        return finding_aid(components=files)

    restored, split, large = desk.add(V1), desk.add(listing(MILL, FERRY)), desk.add(numbered("Map"))
    desk.store.import_(V2, listing(MILL), listing(FERRY))
    school = listing(fonds("Škola", *units("Imenici"), holder=9))
    drafted = desk.add(school, private=True)
    preview = upload(
        desk.client, {"a.xml": numbered("Plan")}, f"/workbench/upload?replaces={large}"
    )
    with serving(desk.folder) as server, visiting(chromium, server.address) as tab:
        sign_in_page(tab)
        tab.goto(f"workbench/history/{restored}")
        tab.click("text=Restore revision 1")
        check_page(tab, "restore")
        tab.click(f"text={CONFIRM}")
        assert CLOSED not in titles(desk.store)
        tab.check(".effects input")
        tab.click(f"text={CONFIRM}")
        tab.wait_for_url("**/document/**")
        assert CLOSED in titles(desk.store)
        tab.goto(f"workbench/document/{split}")
        check_page(tab, "superseded")
        tab.click("text=Make private")
        check_page(tab, "confirm")
        tab.goto(preview)
        tab.click("text=Say which records are the same")
        tab.check(".pairs fieldset input[type=radio] >> nth=1")
        tab.click("text=Keep these choices")
        tab.wait_for_selector("text=Paired: 1.")
        check_page(tab, "pairs")
        tab.goto(f"workbench/forms/edit/{drafted}")
        tab.click("text=Save and publish")
        tab.click(f"text={YES}")
        tab.wait_for_url("**/document/**")
        assert "Imenici" in titles(desk.store)
        desk.store.import_(school.replace(b"Imenici", b'Spisi" GodinaOd="x'), replace=drafted)
        tab.goto(f"workbench/forms/edit/{drafted}?at=0.0")
        tab.fill("[name='unit.GodinaOd-0']", "1950")
        tab.click("text=Save and publish")
        tab.wait_for_selector(".effects >> text=Spisi")
        check_page(tab, "form-asks")
