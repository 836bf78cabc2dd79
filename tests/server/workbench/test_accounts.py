from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest
from lxml import html

import fondsgraph
from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app
from tests.support.accounts import PASSWORD, add_account, csrf_token, signed_in, try_password
from tests.support.pages import HTML, parsed, texts
from tests.support.processes import serving
from tests.support.workbench import WATERWORKS, logged, press

COOKIE = "fondsgraph_session"


@pytest.fixture
def app(tmp_path):
    add_account(tmp_path)
    return create_app(tmp_path, ServerOptions())


@pytest.fixture
def admin(app, tmp_path):
    add_account(tmp_path, "chief", "administrator")
    return signed_in(app, "chief")


def is_signed_in(client):
    return client.get("/account/tokens", headers=HTML).status_code == 200


def test_with_no_account_it_is_read_only_until_one_is_made(tmp_path):
    app = create_app(tmp_path, ServerOptions())
    client, files = app.test_client(), set(tmp_path.iterdir())
    response = client.get("/workbench/", headers=HTML, follow_redirects=True)
    assert texts(parsed(response), "//h1") == ["This server is read-only"]
    assert client.post("/sign-in", data={"name": "admin", "password": "admin"}).status_code == 400
    assert client.post("/workbench/upload", data=WATERWORKS).status_code == 401
    assert client.post("/api/import?name=a.xml", data=WATERWORKS).status_code == 401
    assert (client.get_cookie(COOKIE), set(tmp_path.iterdir())) == (None, files)

    other_worker = create_app(tmp_path, ServerOptions()).test_client()
    add_account(tmp_path)
    other_worker.set_cookie(COOKIE, signed_in(app).get_cookie(COOKIE).value)
    assert is_signed_in(other_worker)


def test_a_wrong_name_and_a_wrong_password_read_the_same(app):
    client = app.test_client()
    pages = [parsed(try_password(client, name, "wrong"), 403) for name in ("steward", "nobody")]
    assert texts(pages[0], "//main") == texts(pages[1], "//main")
    assert not is_signed_in(client)


def test_signing_out_makes_a_copy_of_the_cookie_useless(app):
    client, copy = signed_in(app), app.test_client()
    copy.set_cookie(COOKIE, client.get_cookie(COOKIE).value)
    assert client.get("/sign-out").status_code == 405
    assert is_signed_in(copy)
    client.post("/sign-out")
    assert not is_signed_in(client) and not is_signed_in(copy)


def test_signing_in_leads_back_but_never_to_another_site(app):
    client = signed_in(app)
    back = app.test_client().get("/workbench/?q=a%20b", headers=HTML).location
    assert client.get(back).location == "/workbench/?q=a%20b"
    for target in ("//x.example", "/\\x.example", "https://x.example", "/\t/x.example", "x:y"):
        assert client.get("/sign-in", query_string={"next": target}).location == "/workbench/"


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_cookie_fits_the_scheme_and_the_prefix(tmp_path, scheme):
    add_account(tmp_path)
    client = create_app(tmp_path, ServerOptions(path_prefix="/archive")).test_client()
    address = f"{scheme}://localhost/archive/sign-in"
    client.environ_base["HTTP_REFERER"] = address
    response = try_password(client, "steward", PASSWORD, f"{address}?next=/account/tokens")
    assert response.location == "/archive/account/tokens"
    cookie = client.get_cookie(COOKIE, path="/archive")
    assert (cookie.http_only, cookie.same_site, cookie.secure) == (True, "Lax", scheme == "https")


def guesser(app):
    """A browser of its own. It tries a password from an address, and gives the status."""
    client = app.test_client()

    def status(name, password, address):
        client.post("/sign-out", data={"csrf_token": csrf_token(client)})
        form = {"name": name, "password": password, "csrf_token": csrf_token(client)}
        return client.post("/sign-in", data=form, environ_base={"REMOTE_ADDR": address}).status_code

    return status


def test_guessing_is_throttled_where_it_comes_from(app, tmp_path):
    add_account(tmp_path, "other")
    stranger = guesser(app)
    assert {stranger("Steward ", "wrong", f"2001:db8::{n}") for n in range(10)} == {403}
    assert stranger("steward", PASSWORD, "2001:db8::ffff") == 429
    assert guesser(app)("steward", PASSWORD, "192.0.2.2") == 303
    assert {stranger(f"name{n}", "wrong", "2001:db8::1") for n in range(20)} == {403}
    assert stranger("other", PASSWORD, "2001:db8::1") == 429


def test_a_browser_that_has_signed_in_before_is_not_locked_out_at_a_shared_address(app, tmp_path):
    add_account(tmp_path, "other")
    owner, colleague = guesser(app), guesser(app)
    assert (
        owner("steward", PASSWORD, "192.0.2.1") == colleague("other", PASSWORD, "192.0.2.1") == 303
    )
    assert [colleague("steward", "wrong", "192.0.2.1") for _ in range(11)] == [403] * 10 + [429]
    assert owner("steward", PASSWORD, "192.0.2.1") == 303
    assert [owner("steward", "wrong", "192.0.2.1") for _ in range(11)] == [403] * 10 + [429]


def test_public_data_knows_of_no_session_and_signed_in_pages_are_not_cached(app, tmp_path):
    fondsgraph.Store(tmp_path).import_(WATERWORKS)
    client = signed_in(app)
    for address in (
        "/sparql?query=ASK{}",
        "/dump.ttl",
        "/id/arhinet/90001/1",
        "/oai?verb=Identify",
    ):
        with client.get(address, headers={"Accept": "*/*"}) as response:
            assert response.status_code == 200
            assert "Set-Cookie" not in response.headers and "Cookie" not in response.vary
    for address in ("/", "/id/arhinet/90001/1", "/account/password"):
        assert client.get(address).headers["Cache-Control"] == "no-store"
    assert "Set-Cookie" not in app.test_client().get("/", headers=HTML).headers


def test_changing_ones_password_ends_the_other_sessions(app):
    client, other = signed_in(app), signed_in(app)

    def change(current, new, again):
        fields = {"current": current, "password": new, "again": again}
        return press(client, "/account/password", "Set the password", fields=fields).status_code

    new = "a better password"
    assert [change("wrong", new, new), change(PASSWORD, new, "x"), change(PASSWORD, "x", "x")] == [
        403,
        400,
        400,
    ]
    assert is_signed_in(other)
    assert change(PASSWORD, new, new) == 303
    assert is_signed_in(client) and not is_signed_in(other)
    assert try_password(other, "steward", new).status_code == 303


def test_an_administrator_manages_accounts_and_the_log_shows_it(app, admin, tmp_path):
    fields = {"name": "Особа-А", "password": "short", "role": "steward"}
    refused = parsed(press(admin, "/admin/accounts", "Make the account", fields=fields), 400)
    assert refused.xpath("//input[@aria-invalid]/@name") == ["password"]
    assert refused.xpath("//main//input[@type!='hidden']/@value") == ["Особа-А"]
    press(admin, "/admin/accounts", "Make the account", fields=fields | {"password": PASSWORD})
    page = "/admin/accounts/Особа-А"
    for label, changed in (
        ("Change the role", {"role": "administrator"}),
        ("Set the password", {"password": PASSWORD}),
        ("Remove", {}),
    ):
        client = signed_in(app, "особа-а")
        assert press(admin, page, label, fields=changed).status_code == 303
        assert not is_signed_in(client)
    done = [e.action for e in logged(tmp_path, "accounts") if e.actor == "chief" and e.detail]
    assert done == ["add-steward", "make-administrator", "set-password", "remove-account"]
    shown = texts(parsed(admin.get("/admin/log?actor=chief")), "//tbody/tr/td[3]")
    assert (shown[0], len(shown)) == ("Account removed: Особа-А", 5)


def test_the_last_administrator_stays(admin, tmp_path):
    page = "/admin/accounts/chief"
    for label in ("Change the role", "Remove"):
        refused = parsed(press(admin, page, label, fields={"role": "steward"}), 400)
        assert "last administrator" in texts(refused, "//*[@role='alert']")[0]
    add_account(tmp_path, "deputy", "administrator")
    assert press(admin, page, "Remove").status_code == 303
    assert not is_signed_in(admin)


def test_passwords_sent_at_once_to_two_servers_share_one_limit(tmp_path):
    add_account(tmp_path)

    def prepared(address):
        opener = build_opener(HTTPCookieProcessor(), ProxyHandler({}))
        with opener.open(f"{address}sign-in") as response:
            token = html.parse(response).xpath("//input[@name='csrf_token']/@value")[0]
        form = urlencode({"name": "steward", "password": "wrong", "csrf_token": token})
        return partial(opener.open, f"{address}sign-in", form.encode())

    def status(send):
        with pytest.raises(HTTPError) as refusal:
            send()
        with refusal.value:
            return refusal.value.code

    with serving(tmp_path) as one, serving(tmp_path) as other, ThreadPoolExecutor(25) as pool:
        guesses = [prepared((one, other)[number % 2].address) for number in range(25)]
        assert Counter(pool.map(status, guesses)) == {403: 10, 429: 15}
