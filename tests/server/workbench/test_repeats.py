"""A form that is sent twice acts once, and both answers report the success."""

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph import server
from fondsgraph.server.workbench import repeats
from tests.support.accounts import PASSWORD, add_account, signed_in
from tests.support.pages import page, parsed, texts
from tests.support.workbench import NAME, WATERWORKS, info_of, press, upload

COOKIE, TOKENS = "fondsgraph_session", "/account/tokens"


@pytest.fixture
def client(tmp_path):
    add_account(tmp_path)
    return signed_in(fondsgraph.create_app(tmp_path))


def double_click(client, address, label, fields=None):
    """Send a form twice at once. Gives the browser that got the second answer, and that answer."""
    tree, cookie = page(client, address), client.get_cookie(COOKIE).value

    def send(_):
        browser = client.application.test_client()
        browser.environ_base["HTTP_ACCEPT"] = "text/html"
        browser.set_cookie(COOKIE, cookie)
        return browser, press(browser, address, label, tree, fields)

    with ThreadPoolExecutor() as pool:
        (_, first), (browser, second) = pool.map(send, range(2))
    assert (first.status, first.location, first.data) == (
        second.status,
        second.location,
        second.data,
    )
    return browser, second


def notices(browser, answer):
    return " ".join(texts(page(browser, answer.location), "//*[contains(@class, 'notice')]"))


def test_confirm_stores_once(client, tmp_path):
    address = upload(client, {"fonds.xml": WATERWORKS})
    assert "Documents stored: 1." in notices(*double_click(client, address, "Confirm and store"))
    assert info_of(tmp_path).revision == 1


def test_save_makes_one_document(client, tmp_path):
    fields = {"unit.Naziv-0": "Fonds", "unit.ImateljId-0": "7"}
    tree = page(client, address := "/workbench/forms/new/arhinet")
    assert tree.xpath("//*[@name='unit.Naziv-0']")
    assert "Saved as a draft." in notices(*double_click(client, address, "Save as a draft", fields))
    assert len(fondsgraph.Store(tmp_path).documents()) == 1


def test_a_new_password_leaves_the_steward_signed_in(client):
    fields = {"current": PASSWORD} | dict.fromkeys(("password", "again"), "another invented one")
    answer = double_click(client, "/account/password", "Set the password", fields)
    assert "Your password is changed." in notices(*answer)


def test_a_token_is_made_once_and_not_shown_later(client, monkeypatch):
    tree, fields = page(client, TOKENS), {"label": "nightly"}
    first, again = (press(client, TOKENS, "Make a token", tree, fields) for _ in range(2))
    assert texts(parsed(first), "//code") == texts(parsed(again), "//code") != []
    monkeypatch.setattr(repeats, "_SECONDS", -1)
    later = page(client, press(client, TOKENS, "Make a token", tree, fields).location)
    assert "fgt_" not in later.text_content()
    assert len(later.xpath("//tbody/tr")) == 1
    press(client, TOKENS, "Make a token", fields=fields)
    assert len(page(client, TOKENS).xpath("//tbody/tr")) == 2


def test_no_answer_is_repeated_after_signing_out(client):
    tree, fields = page(client, TOKENS), {"label": "nightly"}
    press(client, TOKENS, "Make a token", tree, fields)
    client.post("/sign-out")
    assert press(client, TOKENS, "Make a token", tree, fields).status_code == 401


def test_another_file_from_the_same_page_is_another_upload(client):
    keys = dict(page(client, "/workbench/upload").xpath("//main//form")[0].form_values())
    places = [
        client.post("/workbench/upload", data=keys | {"file": (io.BytesIO(data), "a.xml")}).location
        for data in (WATERWORKS, WATERWORKS, WATERWORKS + b"\n")
    ]
    assert places[0] == places[1] != places[2]
    assert NAME in client.get(places[2]).text


def test_no_template_has_a_csrf_token_without_the_pages_key():
    templates = [*Path(server.__file__).parent.rglob("*.html")]
    assert templates
    assert [each.name for each in templates if "csrf_token()" in each.read_text("utf-8")] == []
