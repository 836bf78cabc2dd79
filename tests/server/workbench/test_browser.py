"""A steward's and an administrator's day in Chromium, against a real server under a path prefix."""

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.store.catalogue.database import Catalogue
from tests.support.accounts import PASSWORD, add_account, add_token, sign_in_page
from tests.support.browser import check_page, visiting
from tests.support.processes import serving
from tests.support.providers import Folder, fonds
from tests.support.workbench import (
    CORRECTED,
    FAULTY,
    FIRST_HALF,
    NAME,
    RESTRICTED,
    SECOND_HALF,
    WATERWORKS,
    info_of,
)

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbench")
    fondsgraph.Store(folder).import_(DATA)
    return folder


@pytest.fixture(scope="module")
def address(folder, chromium):
    with serving(folder, "--path-prefix", "/archive") as server:
        with visiting(chromium, server.address) as page:
            page.goto("workbench/")
            check_page(page, "read-only")
        add_account(folder)
        add_account(folder, "chief", "administrator")
        add_token(folder)
        yield server.address


def follow(page, name, role="link"):
    """Use a link or button by keyboard."""
    with page.expect_navigation():
        page.get_by_role("main").get_by_role(role, name=name).first.press("Enter")


def send(page, files):
    chosen = [{"name": n, "mimeType": "text/xml", "buffer": data} for n, data in files.items()]
    page.set_input_files("#file", chosen)
    follow(page, "Show the preview", "button")


def test_upload_preview_mend_and_restore(chromium, address, folder):
    with visiting(chromium, address) as page:
        page.goto("sign-in")
        check_page(page, "sign-in")
        sign_in_page(page)
        follow(page, "Upload files")
        check_page(page, "upload")
        send(page, {"vodovod.xml": FAULTY, "case.xml": RESTRICTED, "notes.xml": b"<notes>"})
        check_page(page, "preview-of-several")
        follow(page, "Confirm and store", "button")
        check_page(page, "workbench")
        follow(page, "Ogledni vodovod")
        check_page(page, "draft")
        follow(page, "Read the findings")
        check_page(page, "draft-findings")
        follow(page, "Quality")
        check_page(page, "quality")

        page.goto(f"workbench/document/{NAME}")
        follow(page, "Upload a corrected file")
        send(page, {"vodovod.xml": CORRECTED})
        check_page(page, "preview")
        follow(page, "Confirm and store", "button")
        follow(page, "History")
        check_page(page, "history")
        follow(page, "What changed")
        check_page(page, "difference")
        page.go_back()
        follow(page, "Restore revision 1", "button")
        follow(page, "Confirm and store", "button")
        with page.expect_download() as download:
            page.get_by_role("link", name="The file as it came").click()
        assert download.value.path().read_bytes() == WATERWORKS
        assert (info_of(folder).revision, info_of(folder).state) == (4, "published")
        follow(page, "Remove")
        check_page(page, "remove")


def test_a_held_upload_is_stored_explained_and_settled(chromium, address, folder):
    fondsgraph.Store(folder).import_(FIRST_HALF)
    with visiting(chromium, address) as page:
        sign_in_page(page)
        follow(page, "Upload files")
        send(page, {"dio2.xml": SECOND_HALF, "case.xml": RESTRICTED})
        check_page(page, "held-preview")
        follow(page, "Confirm and store", "button")
        check_page(page, "held-list")
        follow(page, "Fond")
        check_page(page, "held")
        follow(page, "Records")
        check_page(page, "held-records")
        with page.expect_navigation():
            page.get_by_role("link", name="Why is this not public? Nacrti").press("Enter")
        assert "which is held" in page.inner_text(".causes")
        check_page(page, "why")
        follow(page, "arhinet/7-1-2")
        follow(page, "Replace arhinet/7-1", "button")
        check_page(page, "held-replacing")
        follow(page, "Confirm and store", "button")
        settled = info_of(folder, "arhinet/7-1")
        assert (settled.revision, settled.state) == (2, "published")


def test_records_tokens_accounts_and_the_log(chromium, address, folder):
    partly = next(i for i in fondsgraph.Store(folder).documents() if "collections" in i.file)
    with visiting(chromium, address) as page:
        sign_in_page(page, "chief")
        page.goto(f"workbench/document/{partly.name}")
        check_page(page, "partly-withheld")
        page.get_by_role("link", name="Records", exact=True).click()
        page.locator("summary", has_text="withheld").first.press("Enter")
        check_page(page, "records")
        follow(page, "Agents")
        follow(page, "Same agents")
        check_page(page, "agents")
        follow(page, "API tokens")
        page.fill("#label", "portal")
        follow(page, "Make a token", "button")
        check_page(page, "tokens")
        follow(page, "Accounts")
        page.fill("#name", "Особа-А")
        page.fill("#password", PASSWORD)
        follow(page, "Make the account", "button")
        check_page(page, "accounts")
        follow(page, "Особа-А")
        check_page(page, "account")
        page.goto("account/password")
        check_page(page, "password")
        page.goto("admin/log?lang=uk")
        assert "Особа-А" in page.inner_text("tbody") and partly.name in page.inner_text("tbody")
        check_page(page, "log")
        with page.expect_navigation():
            page.locator("header button").press("Enter")
        page.goto("admin/log")
        assert "/archive/sign-in" in page.url


def after_sync(page):
    """The page loads itself again when the sync has ended, and only then offers another."""
    page.get_by_role("button", name="Sync now").wait_for(timeout=300_000)
    page.wait_for_load_state()
    return page.inner_text("main")


def test_a_provider_is_added_tried_synced_and_removed(chromium, address, folder, tmp_path):
    town = Folder(fondsgraph.Store(folder), tmp_path / "town")
    for number in (1, 2, 3, 4):
        town.put(f"fonds-{number}", fonds(number))
    (town.path / "waterworks.xml").write_bytes(FAULTY.replace(b"90001", b"90077"))
    with visiting(chromium, address) as page:
        sign_in_page(page, "chief")
        follow(page, "Providers")
        page.fill("#name", "town")
        page.fill("#address", str(town.path))
        follow(page, "Add the provider", "button")
        check_page(page, "provider-new")
        with Catalogue(folder).lock:
            follow(page, "Try a sync", "button")
            page.get_by_text("Waiting for another change").wait_for()
            check_page(page, "provider-progress")
        assert "What a sync would do" in after_sync(page)
        check_page(page, "provider-trial")
        follow(page, "Sync now", "button")
        assert "Came (5)" in after_sync(page)

        town.drop("fonds-1", "fonds-2", "fonds-3")
        town.put("fonds-4", fonds(4, size=5))
        follow(page, "Sync now", "button")
        assert "Stopped with a question" in after_sync(page)
        check_page(page, "provider-question")
        follow(page, "Remove them, and sync", "button")
        assert "Went (3)" in after_sync(page)
        page.goto("admin/providers/town?lang=uk")
        check_page(page, "provider")
        page.goto("admin/providers/town?lang=en")
        follow(page, "Kolicina must be a number")
        check_page(page, "provider-findings")
        for link in ("History", "Give it documents", "Providers", "town", "Documents: 2"):
            follow(page, link)
            check_page(page, f"provider-{link.split()[0].strip(':').lower()}")
        page.goto("admin/providers/town/settings")
        check_page(page, "provider-settings")
        page.get_by_label("Remove them too").check()
        follow(page, "Remove", "button")
        assert "Documents removed: 2." in page.inner_text("main")
