"""Makes accounts, and signs test clients and browsers in."""

from pathlib import Path

from lxml import html

from fondsgraph.store.accounts import people, tokens
from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.catalogue.database import Catalogue

PASSWORD = "an invented password"


def add_account(folder, name="steward", role="steward", holders=()):
    Catalogue(Path(folder))
    with AccountsFile(Path(folder)).writing() as db:
        people.set_holders(db, people.add_account(db, name, role, PASSWORD, None), holders, None)
        return people.find_account(db, name)


def add_token(folder, name="steward", holders=()):
    with AccountsFile(Path(folder)).writing() as db:
        return tokens.add_token(db, people.find_account(db, name), "nightly import", None, holders)


def csrf_token(client, address="/sign-in"):
    """The token on a page. Once signed in, every page has one."""
    response = client.get(address, headers={"Accept": "text/html"}, follow_redirects=True)
    return html.document_fromstring(response.text).xpath("//input[@name='csrf_token']/@value")[0]


def try_password(client, name, password, address="/sign-in"):
    form = {"name": name, "password": password, "csrf_token": csrf_token(client, address)}
    return client.post(address, data=form)


def signed_in(app, name="steward"):
    """A new test client that asks for HTML, and sends the CSRF token with every request."""
    client = app.test_client()
    client.environ_base["HTTP_ACCEPT"] = "text/html"
    assert try_password(client, name, PASSWORD).status_code == 303
    client.environ_base["HTTP_X_CSRFTOKEN"] = csrf_token(client)
    return client


def sign_in_page(page, name="steward"):
    """Sign a Playwright page in. It ends on the workbench."""
    page.goto("sign-in")
    page.fill("#name", name)
    page.fill("#password", PASSWORD)
    page.press("#password", "Enter")
    page.wait_for_url("**/workbench/")
