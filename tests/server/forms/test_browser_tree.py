"""The HKB tree, moving, deleting and a large upload, in a real Chromium."""

import pytest
from playwright.sync_api import expect

import fondsgraph
from tests.support import hkb
from tests.support.accounts import add_account, sign_in_page
from tests.support.arhinet import fonds, listing, unit
from tests.support.browser import check_page, visiting
from tests.support.processes import serving

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A server, and the name of its HKB document."""
    folder = tmp_path_factory.mktemp("tree")
    entities = hkb.document(
        *(hkb.institution(), hkb.unit("Z"), hkb.unit("S1", "Z", status="u izradi")),
        *(hkb.unit("S2", "Z", ordinal=2), hkb.unit("D", "S1"), hkb.object_("O", "D")),
        hkb.service("U", units=["S1"]),
    )
    series = unit("Uprava", unit("Statuti", level=3), level=2), unit("Računi", level=2, number=2)
    imported = fondsgraph.Store(folder).import_(entities, listing(fonds("Mlin", *series))).imported
    add_account(folder, "chief", "administrator")
    add_account(folder, "keeper", holders=["hkb/institution/I", "agent/arhinet-holder/99"])
    with serving(folder) as server:
        yield server.address, imported[0].document.name


@pytest.fixture
def page(chromium, stored):
    with visiting(chromium, stored[0]) as page:
        page.set_default_timeout(90_000)
        sign_in_page(page, "chief")
        yield page


def click(page, text):
    page.locator("main").locator("a, button").filter(has_text=text).first.click()


def test_the_tree_and_what_rearranges_it(page, stored):
    form = f"workbench/forms/edit/{stored[1]}?revision=1&at="
    page.goto(f"{form}4")
    expect(page.locator(".branches .withheld")).to_have_count(3)
    check_page(page, "hkb-tree")
    page.goto(f"{form}0")
    click(page, "Delete")
    check_page(page, "delete-refused")
    page.goto(f"{form}2")
    click(page, "Delete")
    check_page(page, "delete")
    click(page, "Delete")
    page.wait_for_url("**/edit/**")
    page.goto(f"{form}4")
    expect(page.locator("h1")).to_contain_text("is gone")
    check_page(page, "gone")
    page.goto("workbench/forms/move/arhinet/7-1?at=0.0")
    expect(page.locator(".levels")).to_have_count(2)
    check_page(page, "move-levels")


def test_uploads_and_bindings(page):
    def send(files):
        chosen = [{"name": n, "mimeType": "text/xml", "buffer": data} for n, data in files.items()]
        page.locator("input[type=file]").set_input_files(chosen)
        page.get_by_label("Publication").select_option("private")
        with page.expect_navigation():
            click(page, "Show the preview")

    page.goto("workbench/upload")
    send({f"{n}.xml": listing(fonds(f"Škola {n}", number=n)) for n in (2, 3, 4)})
    page.get_by_label("Title, name or file").fill("skola 3")
    click(page, "Filter")
    expect(page.locator(".foreseen")).to_have_count(1, timeout=60_000)
    expect(page.locator(".foreseen")).to_contain_text("Private")
    check_page(page, "preview-filtered")
    page.goto("workbench/upload?replaces=arhinet/7-1")
    send({"wrong.xml": hkb.document(hkb.project("P"))})
    check_page(page, "wrong-correction")
    page.goto("admin/accounts")
    expect(page.locator("table")).to_contain_text("Naziv I")
    check_page(page, "bindings")
