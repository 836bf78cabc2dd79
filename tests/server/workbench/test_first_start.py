"""An archivist's first five minutes, in a real browser against the real command."""

from urllib.parse import urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.accounts import PASSWORD, add_account, sign_in_page
from tests.support.browser import check_page, visiting
from tests.support.processes import COMMAND, announcing, serving
from tests.support.stores import iris_by_title

ROWS = [
    {
        "Level number": "fonds (0)",
        "Number": "1",
        "Title": "Ferry company",
        "Holder's number": "90417",
    },
    *({"Level number": "file (4)", "Number": str(n), "Title": f"Log book {n}"} for n in (1, 2, 3)),
]


def headings(sheet):
    return [cell.value.removesuffix(" *") for cell in sheet[1]]


def fill_in(download, file):
    download.save_as(file)
    book = openpyxl.load_workbook(file)
    sheet, names = book.active, headings(book.active)
    assert "Example" in sheet.cell(2, names.index("Title") + 1).value
    for row in ROWS:
        sheet.append([row.get(name) for name in names])
    book.save(file)
    return names


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def test_from_an_empty_folder_to_a_published_fonds_and_one_more_file(chromium, tmp_path):
    with (
        announcing([*COMMAND, "serve", "--port", 0], cwd=tmp_path) as server,
        visiting(chromium, server.address) as page,
    ):
        server.stdout.readline()
        steps = []
        page.on("load", lambda _: steps.append(urlsplit(page.url).path))
        page.on("download", lambda download: steps.append(download.suggested_filename))
        page.goto(server.stdout.readline().strip())
        check_page(page, "first-account")
        page.get_by_label("Account name").fill("chief")
        for field in ("#password", "#again"):
            page.fill(field, PASSWORD)
        press(page, "Make the account")
        check_page(page, "first-settings")
        page.get_by_label("Name of the archive").fill("Harbour archive")
        page.get_by_label("Licence").fill("https://creativecommons.org/publicdomain/zero/1.0/")
        press(page, "Save")
        check_page(page, "first-upload")
        with page.expect_download() as started:
            page.get_by_role("link", name="ARHiNET (XLSX)").click()
        names = fill_in(started.value, tmp_path / "ferry.xlsx")
        page.set_input_files("input[type=file]", tmp_path / "ferry.xlsx")
        press(page, "Show the preview")
        press(page, "Confirm and store")
        check_page(page, "first-published")
        press(page, "See the public page", "link")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Ferry company")
        assert len(steps) <= 8, steps

        (store,) = (fondsgraph.Store(file.parent) for file in tmp_path.rglob("catalogue.sqlite"))
        (info,), links = store.documents(), iris_by_title(store)
        assert (info.state, info.units, info.violations) == ("published", 4, 0)
        steps.clear()
        press(page, "Log book 2", "link")
        press(page, "Insert before", "link")
        check_page(page, "first-insert")
        page.get_by_role("textbox", name="Title").fill("Loose leaves")
        press(page, "Save and publish")
        assert len(steps) <= 3, steps

        page.goto(links["Ferry company"])
        expect(page.get_by_role("link", name="Loose leaves")).to_be_visible()
        for title, link in links.items():
            page.goto(link)
            expect(page.get_by_role("heading", level=1)).to_contain_text(title)
        (tmp_path / "back.xlsx").write_bytes(store.export(info.name, "xlsx").data)
        sheet = openpyxl.load_workbook(tmp_path / "back.xlsx").active
        assert headings(sheet) == [*names, "Downloaded revision", "Permanent key"]
        assert sheet.cell(2, names.index("Level number") + 1).value == "fonds (0)"


@pytest.mark.thorough
def test_the_pages_of_transfers_and_of_rights(chromium, tmp_path):
    store = fondsgraph.Store(tmp_path)
    name = store.import_(DATA / "nsesss-decisions.xml").imported[0].document.name
    add_account(tmp_path, "chief", "administrator")
    add_account(tmp_path, holders=["agent/arhinet-holder/1"])
    with serving(tmp_path) as server, visiting(chromium, server.address) as page:
        sign_in_page(page, "chief")
        page.goto("workbench/aris/")
        check_page(page, "aris-start")
        page.get_by_label("The table from ARIS").set_input_files(DATA / "aris-school.csv")
        press(page, "Show the review")
        page.get_by_text("Edit the plan").click()
        press(page, "Apply the plan")
        check_page(page, "aris-review")
        page.goto(f"workbench/confirm/{name}")
        check_page(page, "nsesss-confirm")
        page.get_by_label("The table of identifiers").set_input_files(
            DATA.parent / "tables/nsesss-identifiers.csv"
        )
        press(page, "Write the confirmation")
        expect(page.get_by_text("Entities confirmed: 2.")).to_be_visible()
        page.goto("admin/accounts/steward")
        check_page(page, "account-holders")
