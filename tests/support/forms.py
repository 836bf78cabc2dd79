"""Fills in and sends the forms as a browser would, without one."""

import re

from lxml import html

import fondsgraph
from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app
from tests.support.accounts import add_account, signed_in
from tests.support.pages import texts

FORMS = "/workbench/forms"


class Desk:
    """A store with a steward signed in to it."""

    def __init__(self, folder):
        self.folder, self.store = folder, fondsgraph.Store(folder)
        add_account(folder)
        self.app = create_app(folder, ServerOptions())
        self.client = signed_in(self.app)

    def add(self, source, **options):
        """Import one document, and give its name."""
        (imported,) = self.store.import_(source, **options).imported
        return imported.document.name

    def open(self, address):
        return Page(self.client, self.client.get(address, follow_redirects=True))

    def edit(self, name, at="", route="edit"):
        return self.open(f"{FORMS}/{route}/{name}?at={at}")

    def info(self, name):
        return next(info for info in self.store.documents() if info.name == name)

    def xml(self, name):
        return self.client.get(self.edit(name).tree.xpath("//a[@download]/@href")[0]).data


class Page:
    """A page, with what its form would send. Controls are named without the leading `unit.`."""

    def __init__(self, client, response):
        self.client, self.status = client, response.status_code
        self.address = response.request.full_path
        # As a browser's parser does.
        self.tree = html.document_fromstring(re.sub("\r\n?", "\n", response.text))
        self.values = {}
        for control in self.tree.xpath("(//main//form[@method='post'])[1]//*[@name]"):
            if (value := _value_of(control)) is not None:
                self.values[control.get("name")] = value

    def __getitem__(self, name):
        return self.values[f"unit.{name}"]

    def fill(self, values):
        for name, text in values.items():
            assert self.tree.xpath("//*[@name=$name]", name=f"unit.{name}"), name
            self.values[f"unit.{name}"] = text
        return self

    def press(self, value=None, status=200):
        """Press the button with this value, or the one without any, and follow where it leads."""
        form = self.tree.xpath("//main//form[@method='post']")[0]
        sent = {name: text.replace("\n", "\r\n") for name, text in self.values.items()}
        if value:
            button = form.xpath(".//button[@value=$value][not(@disabled)]", value=value)[0]
            sent[button.get("name")] = value
        target = form.get("action") or self.address
        page = Page(self.client, self.client.post(target, data=sent, follow_redirects=True))
        assert status in (None, page.status), page.notices
        return page

    def follow(self, text):
        link = self.tree.xpath("//main//a[contains(., $text)]/@href", text=text)[0]
        return Page(self.client, self.client.get(link, follow_redirects=True))

    def findings_at(self, name):
        return " ".join(texts(self.tree, f"//*[@id='unit.{name}:findings']"))

    @property
    def heading(self):
        return texts(self.tree, "//h1")[0]

    @property
    def notices(self):
        return " ".join(texts(self.tree, "//*[contains(@class, 'notice')]"))

    @property
    def conflicts(self):
        """Each as its label, the user's value, the other's, and the one before."""
        return [texts(row, "*") for row in self.tree.xpath("//*[@class='conflicts']/tbody/tr")]

    @property
    def branches(self):
        return texts(self.tree, "//*[@class='branches']//*[@class='name']")


def _value_of(control):
    if control.tag == "textarea":
        return (control.text or "").removeprefix("\n")
    if control.tag == "select":
        return (control.xpath("option[@selected]") or control.xpath("option"))[0].get("value")
    if control.get("type") in ("checkbox", "radio"):
        return None if control.get("checked") is None else control.get("value", "on")
    if control.get("type") == "text":
        return control.get("value").replace("\n", "")
    return control.get("value") if control.tag == "input" else None
