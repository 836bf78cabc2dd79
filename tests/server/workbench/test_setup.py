"""The one-time link, and the settings that follow it."""

import time
from urllib.parse import urljoin

import pytest

import fondsgraph
from fondsgraph.server.workbench.login import invite_administrator
from tests.support.accounts import PASSWORD, add_account, csrf_token, signed_in
from tests.support.pages import parsed
from tests.support.processes import serving
from tests.support.workbench import WATERWORKS, press

ACCOUNT = {"name": "chief", "password": PASSWORD, "again": PASSWORD}


@pytest.fixture
def app(tmp_path):
    return fondsgraph.create_app(tmp_path)


def browser(app):
    client = app.test_client()
    client.environ_base["HTTP_ACCEPT"] = "text/html"
    return client


def can_sign_in(app):
    return "read-only" not in browser(app).get("/sign-in").text


def test_only_the_link_makes_the_administrator_and_only_once(app):
    link, client, late = "/" + invite_administrator(app), browser(app), browser(app)
    token, stale_form = csrf_token(client, link), parsed(late.get(link))
    for wrong in ("/setup", "/setup?key=", link[:-1], link + "x"):
        assert client.post(wrong, data=ACCOUNT | {"csrf_token": token}).location == "/sign-in"
    assert not can_sign_in(app)
    refused = press(client, link, "Make the account", fields=ACCOUNT | {"name": "?"})
    made = press(client, link, "Make the account", parsed(refused, 400), ACCOUNT)
    assert client.get(made.location).status_code == 200
    press(late, link, "Make the account", stale_form, ACCOUNT | {"name": "late"})
    assert parsed(client.get("/admin/accounts")).xpath("//tbody//th/a/text()") == ["chief"]
    assert invite_administrator(app) is None


def test_the_link_ends_after_a_day_and_with_any_account(app, tmp_path, monkeypatch):
    link, tomorrow = "/" + invite_administrator(app), time.time() + 25 * 3600
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: tomorrow)
        assert browser(app).get(link).status_code == 303
    assert browser(app).get(link).status_code == 200
    add_account(tmp_path)
    assert browser(app).get(link).status_code == 303


def test_settings_are_stored_all_or_none_and_end_the_warning(app, tmp_path):
    store = fondsgraph.Store(tmp_path)
    store.import_(WATERWORKS)
    add_account(tmp_path, "chief", "administrator")
    client, page = signed_in(app, "chief"), "/admin/settings"
    assert "begin with http://localhost:8000/" in client.get("/workbench/").text
    press(client, page, "Save", fields={"title": "Arhiv <b>"})
    assert b"http://localhost:8000/id/" in client.get("/dump.ttl").data
    fields = {"title": "Drugi", "base-iri": "http://localhost/"}
    assert press(client, page, "Save", fields=fields | {"licence": "CC 0"}).status_code == 400
    assert parsed(client.get("/")).findtext(".//header//span") == "Arhiv <b>"
    assert press(client, page, "Save", fields=fields).status_code == 303
    assert "begin with" not in client.get("/workbench/").text
    assert b"http://localhost/id/" in client.get("/dump.ttl").data


def test_serve_prints_the_link_and_warns_of_iris_that_point_elsewhere(tmp_path):
    with serving(tmp_path) as server:
        said = [server.stdout.readline().strip() for _ in range(3)]
    assert said[1].startswith(urljoin(server.address, "setup?key="))
    assert "begin with http://localhost:8000/, which is not this server" in said[2]
