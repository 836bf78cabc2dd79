"""The agents' pages, with a test client and in Chromium."""

import io

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.accounts import add_account, sign_in_page, signed_in
from tests.support.agents import held_by, holder, holders, naming
from tests.support.browser import check_page, visiting
from tests.support.pages import MARKUP, assert_inert, page, parsed, texts
from tests.support.processes import serving
from tests.support.workbench import logged, press

ONE = holder(1)
AGENTS = "/workbench/agents"
FORM, STORE = f"{AGENTS}/at/{ONE}", "Store the description"


@pytest.fixture
def store(tmp_path):
    store = fondsgraph.Store(tmp_path)
    store.import_(held_by(1), naming("ZZ-A", "Miller, Ann"), naming("YY-B", "Ann Miller"))
    add_account(tmp_path)
    return store


@pytest.fixture
def client(store, tmp_path):
    return signed_in(fondsgraph.create_app(tmp_path))


def test_a_refused_form_keeps_what_was_typed(client, store):
    tree = parsed(press(client, FORM, STORE, fields={"name": "Archive", "end": "soon"}), 400)
    assert tree.xpath("//input[@name='name']/@value") == ["Archive"]
    assert tree.xpath("//*[@aria-invalid]/@name") == ["end"]
    assert store.agents.history() == []


def test_an_old_form_does_not_overwrite_a_change_unseen(client, store):
    old = page(client, FORM)
    store.agents.describe(ONE, name="Theirs", other_names=["t"], end="1950")
    again = parsed(press(client, FORM, STORE, old, {"name": "Mine", "other_names": "m"}), 409)
    assert texts(again, "//*[@class='conflicts']//tr/*") == [
        *("Field", "Your value", "The other person's value", "Before"),
        *("Name", "Mine", "Theirs", "(nothing)"),
    ]
    assert holders(store)["Fonds 1"][1] == "Theirs"
    press(client, FORM, STORE, again)
    assert holders(store)["Fonds 1"][1] == "Mine"
    entered = store.agents.find("Mine")[0].entered
    assert (entered.other_names, entered.end) == (("t", "m"), "1950")


def test_a_change_is_logged_under_its_account(client, store, tmp_path):
    press(client, FORM, STORE, fields={"name": "Archive"})
    entry = logged(tmp_path, "changes")[-1]
    assert (entry.action, entry.detail) == ("describe-agents", ONE)
    assert entry.actor == store.agents.history()[0].actor is not None


def test_opening_a_withheld_agent_is_logged(client, store, tmp_path):
    store.unpublish("arhinet/1-1")
    assert "stays withheld" in client.get(FORM).text
    assert [entry.document for entry in logged(tmp_path, "openings")] == ["arhinet/1-1"]


def test_typed_markup_stays_text_on_every_page(client, store):
    press(client, FORM, STORE, fields=dict.fromkeys(("name", "other_names", "history"), MARKUP))
    store.agents.describe("Ann Miller", name=MARKUP)
    for address in (FORM, f"/id/{ONE}", *(f"{AGENTS}/{v}" for v in ("list", "twins", "history"))):
        tree = page(client, address)
        assert_inert(tree)
        assert MARKUP in tree.text_content()


def test_a_refused_merger_says_why(client):
    press(client, FORM, "Merge it into this one", fields={"one": "nobody"})
    assert "The store knows no agent “nobody”." in texts(page(client, FORM), "//*[@role='alert']")
    assert client.get(f"{AGENTS}/at/agent/none").status_code == 404


def test_the_list_is_in_the_order_of_the_readers_language(client, store):
    store.import_(naming("XX-C", "Čakovec", "Crni"))
    names = {
        lang: texts(page(client, f"{AGENTS}/list?q=XX-C/+C&lang={lang}"), "//tbody//a")[:2]
        for lang in ("hr", "en")
    }
    assert names == {"hr": ["Crni", "Čakovec"], "en": ["Čakovec", "Crni"]}


def test_a_faulty_table_names_its_cells(client):
    file = (io.BytesIO(f"Agent,End\n{ONE},soon\n".encode()), "a.csv")
    tree = parsed(client.post(f"{AGENTS}/table?lang=hr", data={"file": file}), 400)
    assert texts(tree, "//*[@role='alert']//li")[0].startswith("B2: „soon” nije datum.")


@pytest.mark.thorough
def test_a_stewards_round_in_a_browser(store, tmp_path, chromium):
    store.import_(DATA / "eac-ferry-company.xml", DATA / "ead-ferry-company.xml")

    def follow(name, role="link"):
        with browser.expect_navigation():
            browser.get_by_role("main").get_by_role(role, name=name).first.press("Enter")

    with (
        serving(tmp_path, "--path-prefix", "/archive") as server,
        visiting(chromium, server.address) as browser,
    ):
        sign_in_page(browser)
        browser.goto(f"id/{ONE}")
        follow("Name and describe this agent")
        browser.fill("#name", "Town Archive")
        browser.fill("#links", "https://www.wikidata.org/wiki/Q42")
        follow(STORE, "button")
        assert browser.inner_text("h1") == "Town Archive"
        follow("Likely twins")
        check_page(browser, "agent-twins")
        follow("Merge, and keep this one", "button")
        follow("Agents")
        check_page(browser, "agent-list")
        follow("Miller")
        check_page(browser, "agent")
        follow("Part it from this one", "button")
        follow("Many at once")
        with browser.expect_download() as download:
            browser.get_by_role("link", name="CSV").click()
        filled = (
            download.value.path().read_bytes().replace(b"1-1,Town Archive", b"1-1,City Archive")
        )
        browser.set_input_files(
            "#file", {"name": "a.csv", "mimeType": "text/csv", "buffer": filled}
        )
        check_page(browser, "agent-table")
        follow("Store the table", "button")
        assert holders(store)["Fonds 1"][1] == "City Archive"
        follow("Undo change 4", "button")
        check_page(browser, "agent-history")
        browser.goto("id/agent/eac/ZZ-EXA/C-41")
        check_page(browser, "agent-public")
        browser.goto("id/eac/ZZ-EXA/C-41")
        check_page(browser, "authority-record")
    assert [c.action for c in store.agents.history()] == [
        "describe",
        "merge",
        "part",
        "describe",
        "undo",
    ]
    assert holders(store)["Fonds 1"][1] == "Town Archive"
