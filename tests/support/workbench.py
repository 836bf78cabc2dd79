"""Works the steward's pages with a test client, as a browser would."""

import io
from urllib.parse import urljoin

from lxml import html

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.accounts.log import LogFilter, entries
from fondsgraph.store.catalogue.database import Catalogue
from tests.support.identity import CASES
from tests.support.pages import parsed

WATERWORKS = (DATA / "arhinet-waterworks.xml").read_bytes()
CORRECTED = (
    WATERWORKS.replace(b"Statuti i pravilnici", b"Statuti i poslovnici")
    .replace(b'Kolicina="0.8"', b'Kolicina="0.9"')
    .replace(b'Signatura="3" Naziv="Zavr', b'Signatura="4" Naziv="Novi zavr')
)
FAULTY = WATERWORKS.replace(b'Kolicina="0.8"', b'Kolicina="0,8"')
RESTRICTED = (DATA / "aes-restricted.xml").read_bytes()
FIRST_HALF, SECOND_HALF = (
    (CASES / f"half-a-fonds/in/dio{number}.xml").read_bytes() for number in (1, 2)
)
NAME = "arhinet/90001-1"


def upload(client, files, address="/workbench/upload"):
    """Upload files, given by name. Gives the address of their preview."""
    form = {"file": [(io.BytesIO(data), name) for name, data in files.items()]}
    response = client.post(address, data=form)
    assert response.status_code == 303, response.text
    return response.location


def press(client, address, label, tree=None, fields=None):
    """Press the button with this text on the page at an address, or on `tree`, a copy of it."""
    tree = parsed(client.get(address)) if tree is None else tree
    (button,) = tree.xpath("//main//button[normalize-space() = $label]", label=label)
    (form,) = button.xpath("ancestor::form")
    data = dict(form.form_values()) | (fields or {})
    if button.get("name"):
        data[button.get("name")] = button.get("value", "")
    return client.post(urljoin(address, form.get("action", "")), data=data)


def go_ahead(client, asked):
    """Confirm on the page that names the effects of a change."""
    assert asked.status_code == 409
    return press(client, asked.request.path, "Yes, go ahead", html.fromstring(asked.text))


def store_by_upload(client, files):
    assert press(client, upload(client, files), "Confirm and store").status_code == 303


def info_of(folder, name=NAME):
    return next(i for i in fondsgraph.Store(folder).documents(removed=True) if i.name == name)


def logged(folder, kind):
    """The log's entries of one kind, oldest first."""
    with AccountsFile(folder).reading() as db, Catalogue(folder).reading() as catalogue:
        return entries(db, catalogue, LogFilter(kind=kind), slice(0, None))[0][::-1]
