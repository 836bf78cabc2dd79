"""What is typed into the ARIS review stays on its unit, and is never lost."""

import io
import os
import re
import time
import zipfile

import pytest
from lxml import html
from playwright.sync_api import expect

import fondsgraph
from tests.support.accounts import PASSWORD, add_account, sign_in_page, signed_in, try_password
from tests.support.aris_plans import ROWS, check_random_edits, plan_of, units_in
from tests.support.aris_tables import delimited, row, table
from tests.support.browser import check_page, visiting
from tests.support.pages import parsed
from tests.support.processes import serving
from tests.support.workbench import press

APPLY, DOWNLOAD, AFRESH = "Apply the plan", "Download the tables as a zip", "Number afresh"
TITLED = plan_of([], {"SI_PAK/0001/002": "Moj naslov"})


@pytest.fixture
def client(tmp_path):
    add_account(tmp_path)
    return signed_in(fondsgraph.create_app(tmp_path))


def start(client, data=None, creator="", **files):
    files = {"table": data or table(*ROWS)} | files
    form = {name: (io.BytesIO(data), f"{name}.csv") for name, data in files.items()}
    return client.post(
        "/workbench/aris/", data=form | {"papers": "en", "creator": creator}
    ).location


def plan_in(page):
    return page.findtext(".//textarea").lstrip("\n")


def titles_in(response, folder="tables"):
    with zipfile.ZipFile(io.BytesIO(response.data)) as archive:
        texts = [
            archive.read(n).decode("utf-16") for n in archive.namelist() if n.startswith(folder)
        ]
    return dict(line.split("\t")[:2] for text in texts for line in text.splitlines()[1:])


@pytest.mark.parametrize("seed", range(30, 33))
def test_each_title_stays_on_its_unit_in_any_order_of_edits(client, seed):
    address = start(client)
    shown = [client.get(address).text]

    def apply(plan, afresh):
        page = html.fromstring(shown[-1])
        assert press(client, address, AFRESH if afresh else APPLY, page, {"plan": plan}).location
        shown.append(client.get(address).text)
        return shown[-1], plan_in(html.fromstring(shown[-1]))

    assert check_random_edits(seed, shown[0], apply, steps=10)


def test_a_title_stays_when_earlier_series_of_the_papers_fonds_are_joined(client, reference):
    address = start(client, (reference / "samples/aris/fonds-0920.csv").read_bytes())
    page = parsed(client.get(address))
    (rows,) = (unit[1] for unit in units_in(page) if unit[0] == "SI_PAK/0920/009")
    plan = plan_in(page).replace("0920.titles]", '0920.titles]\n"SI_PAK/0920/009" = "Moj"')
    press(client, address, APPLY, fields={"plan": plan})
    plan = plan.replace('from_series = ["Dopisi"]', 'from_series = ["Dopisi", "Dokumentacija"]')
    for button, signature in ((APPLY, "SI_PAK/0920/009"), (AFRESH, "SI_PAK/0920/008")):
        press(client, address, button, fields={"plan": plan})
        page = parsed(client.get(address))
        assert [unit[:2] for unit in units_in(page) if unit[3] == "Moj"] == [(signature, rows)]
        assert titles_in(press(client, address, DOWNLOAD))[signature] == "Moj"
        assert f'"{signature}" = "Moj"' in plan_in(page)
        assert ("left gaps" in page.text_content()) == (button == APPLY)


def test_a_download_has_the_edits_that_were_not_applied(client):
    address = start(client)
    page = parsed(client.get(address))
    for plan, title in ((TITLED, "Moj naslov"), (TITLED.replace("Moj", "Nov"), "Nov naslov")):
        found = titles_in(press(client, address, DOWNLOAD, page, {"plan": plan}))
        assert found["SI_PAK/0001/002"] == title
    assert press(client, address, DOWNLOAD, page, {"plan": "[napaka"}).location == address
    assert plan_in(parsed(client.get(address), 400)) == "[napaka"


def test_a_plan_that_is_sent_after_the_session_has_ended_is_kept(client):
    address = start(client)
    page, browser = parsed(client.get(address)), client.application.test_client()
    browser.environ_base["HTTP_ACCEPT"] = "text/html"
    page = parsed(press(browser, address, APPLY, page, {"plan": TITLED}), 401)
    try_password(browser, "steward", PASSWORD)
    page = parsed(press(browser, address, "Continue", page), 400)
    assert press(browser, address, "Continue", page).location == address
    assert plan_in(parsed(browser.get(address))) == TITLED


def test_a_review_waits_for_its_own_steward_in_a_later_session(client, tmp_path):
    address = start(client)
    press(client, address, APPLY, fields={"plan": TITLED})
    (file,) = (tmp_path / "reviews").iterdir()
    os.utime(file, (0, time.time() - 30 * 24 * 60 * 60))
    add_account(tmp_path, "other")
    app = fondsgraph.create_app(tmp_path)
    later, other = signed_in(app), signed_in(app, "other")
    assert address not in other.get("/workbench/aris/").text
    assert other.get(address).status_code == 410
    assert parsed(later.get("/workbench/aris/")).xpath("//tbody//a/@href") == [address]
    page = parsed(later.get(address))
    assert plan_in(page) == TITLED
    press(later, "/workbench/aris/", "Discard: table.csv")
    assert plan_in(parsed(press(later, address, APPLY, page), 410)) == TITLED


def test_two_pages_of_one_review_do_not_overwrite_each_other(client):
    address = start(client)
    stale, mine = parsed(client.get(address)), TITLED.replace("002", "001")
    press(client, address, APPLY, fields={"plan": TITLED})
    page = parsed(press(client, address, APPLY, stale, {"plan": mine}), 409)
    assert [area.text.strip() for area in page.iter("textarea")] == [mine, TITLED]
    press(client, address, APPLY, page)
    assert plan_in(parsed(client.get(address))) == mine


def test_a_later_transfer_is_one_run_however_many_plans_are_tried(client):
    earlier = press(client, start(client), DOWNLOAD, fields={"plan": TITLED}).data
    address = start(client, table(row("Akti"), *ROWS), earlier=earlier)
    for plan in (plan_of([{"title": "Dopisi", "from_series": ["Uprava"]}], {}), TITLED):
        press(client, address, APPLY, fields={"plan": plan})
    assert "changes/since-run-1. New or changed rows: 1." in client.get(address).text
    assert [*titles_in(press(client, address, DOWNLOAD), "changes")] == ["SI_PAK/0001/007"]


def test_a_corrected_table_keeps_the_plan_and_is_the_same_transfer(client):
    address = start(client)
    corrected = io.BytesIO(table(row("Akti"), *ROWS)), "b.csv"
    press(client, address, APPLY, fields={"plan": TITLED, "table": corrected})
    page = parsed(client.get(address))
    assert [unit[2] for unit in units_in(page) if unit[3] == "Moj naslov"] == ["Kronike"]
    assert all(words in page.text_content() for words in ("Akti", "first transfer"))


def test_a_mistake_in_the_plan_is_named_in_the_readers_language(client):
    address = start(client)
    press(client, address, APPLY, fields={"plan": "archive = 1"})
    page = client.get(address, headers={"Accept-Language": "hr"})
    assert "plan.toml: archive mora biti tekst u navodnicima" in page.text


def test_the_creator_from_the_first_page_outlasts_an_earlier_plan(client):
    earlier = press(client, start(client), DOWNLOAD, fields={"plan": TITLED}).data
    address = start(client, creator="šole", earlier=earlier)
    found = titles_in(press(client, address, DOWNLOAD, fields={"plan": f"{TITLED}\n# opomba"}))
    assert found["SI_PAK/0001/001"].startswith("Dopisi šole")


def test_a_structure_table_stays_in_the_zip(client):
    header = ["Signatura popisne enote", "Naziv popisne enote", "Tehnične enote", "Nivo popisa"]
    structure = delimited([header, ["SI_PAK/0001/020", "Vse", "1-9", "serija"]])
    earlier = press(client, start(client, structure=structure), DOWNLOAD).data
    found = titles_in(press(client, start(client, earlier=earlier), DOWNLOAD))
    assert {signature[:15] for signature in found} == {"SI_PAK/0001/020"}


@pytest.mark.thorough
def test_a_plan_outlives_its_session_in_a_browser(chromium, tmp_path):
    add_account(tmp_path)
    upload = {"name": "šola.csv", "mimeType": "text/csv", "buffer": table(*ROWS)}
    joined = plan_of([{"title": "Dopisi", "from_series": ["Uprava"]}], {"SI_PAK/0001/004": "Moj"})
    with serving(tmp_path) as server, visiting(chromium, server.address) as page:
        sign_in_page(page, "steward")
        page.goto("workbench/aris/")
        page.get_by_label("The table from ARIS").set_input_files(upload)
        page.get_by_role("button", name="Show the review").click()
        page.get_by_text("Edit the plan").click()
        page.get_by_label("Edit the plan").fill(joined)
        page.context.clear_cookies()
        page.get_by_role("button", name=APPLY).click()
        check_page(page, "aris-signed-out")
        sign_in_page(page.context.new_page(), "steward")
        for _ in range(2):
            with page.expect_navigation():
                page.get_by_role("button", name="Continue").click()
        expect(page.get_by_label("Edit the plan")).to_have_value(joined)
        check_page(page, "aris-gaps")
        page.get_by_label("Edit the plan").fill(joined.replace("Moj", "Nov"))
        with page.expect_download() as download:
            page.get_by_role("button", name=DOWNLOAD).click()
        page.get_by_role("button", name=AFRESH).click()
        expect(page.get_by_label("Edit the plan")).to_have_value(re.compile('/003" = "Nov"'))
        page.goto("workbench/aris/")
        check_page(page, "aris-waiting")
        page.get_by_label("The table from ARIS").set_input_files(
            upload | {"buffer": table(*ROWS, row("Akti"))}
        )
        page.get_by_label("The zip of the last transfer").set_input_files(download.value.path())
        page.get_by_role("button", name="Show the review").click()
        expect(page.get_by_text("New or changed rows: 1.")).to_be_visible()
        check_page(page, "aris-later")
