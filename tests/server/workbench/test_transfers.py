"""The ARIS transfer and the NSESSS confirmation, in the workbench."""

import io
import zipfile

import openpyxl
import pytest
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.accounts import add_account, signed_in
from tests.support.nsesss import DESTROY, SELECT, decided, official_xsds, seznam
from tests.support.pages import parsed
from tests.support.stores import titles
from tests.support.workbench import press

TABLE = (DATA / "aris-school.csv").read_bytes()
CREATOR = "Osnovne šole Zgledna vas"


@pytest.fixture
def client(tmp_path):
    add_account(tmp_path)
    return signed_in(fondsgraph.create_app(tmp_path))


def start(client, table=TABLE, earlier=None, **fields):
    files = {"table": (io.BytesIO(table), "šola.csv")}
    files |= {"earlier": (io.BytesIO(earlier), "transfer.zip")} if earlier else {}
    return client.post("/workbench/aris/", data=files | fields)


def plan_on(client, address, status=200):
    return parsed(client.get(address), status).findtext(".//textarea").lstrip("\n")


def downloaded(client, address):
    return press(client, address, "Download the tables as a zip").data


def test_the_browser_gives_what_the_command_does(client, tmp_path):
    address = start(client, creator=CREATOR).location
    assert "Naslovi prej in potem" in client.get(address).text
    assert plan_on(client, address).startswith("# Načrt prenosa")
    folder = tmp_path.with_name(f"{tmp_path.name}-transfer")
    fondsgraph.transfer_aris(TABLE, folder, creator_genitive=CREATOR, lang="sl")
    with zipfile.ZipFile(io.BytesIO(downloaded(client, address))) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if name != "review.html"}
    assert len(files) > 4
    assert files == {name: (folder / name).read_bytes() for name in files}
    press(
        client, press(client, address, "Import into this catalogue…").location, "Confirm and store"
    )
    assert any(CREATOR in title for title in titles(fondsgraph.Store(tmp_path)))


def test_a_plan_and_the_signatures_last_until_the_next_transfer(client):
    address = start(client, papers="en").location
    plan = plan_on(client, address).replace('\ntitle = ""', '\ntitle = "Šola <b>"', 1)
    address = press(client, address, "Apply the plan", fields={"plan": f"{plan}["}).location
    assert "plan.toml" in client.get(address).text
    assert "/tmp" not in client.get(address).text
    assert plan_on(client, address, 400) == f"{plan}["
    address = client.post(address, data={"plan": plan}).location
    header, first, *rows = TABLE.splitlines(keepends=True)
    later = start(
        client, b"".join([header, first, *rows[:-1]]), downloaded(client, address), papers="en"
    )
    text = client.get(later.location).text
    assert "Šola &lt;b&gt;" in text
    assert "New since the last run (0)" in text
    assert "first transfer" not in text


def test_what_cannot_be_transferred_is_named(client):
    assert "not the zip of one transfer" in start(client, earlier=b"PK no zip").text
    assert "šola.csv: is no ARIS table" in client.get(start(client, b"a;b\n1;2\n").location).text
    page = client.get(start(client, TABLE.replace(b"serija", b"polica")).location).text
    assert "Not every row can be transferred" in page
    assert "polica" in page


def test_a_list_of_decisions_is_confirmed(client, tmp_path, reference):
    store = fondsgraph.Store(tmp_path)
    decisions = seznam(decided("=1", SELECT), decided("2", DESTROY), decided("003", SELECT))
    name = store.import_(decisions).imported[0].document.name
    (address,) = parsed(client.get(f"/workbench/document/{name}")).xpath(
        "//a[contains(., 'Confirm the')]/@href"
    )
    book, filled = (
        openpyxl.load_workbook(io.BytesIO(client.get(f"{address}?table=1").data)),
        io.BytesIO(),
    )
    assert [(c.value, c.data_type) for c in book.active["B"][1:]] == [("=1", "s"), ("003", "s")]
    book.active["C3"] = "DA-9"
    book.save(filled)
    page = parsed(client.post(address, data={"table": (io.BytesIO(filled.getvalue()), "t.xlsx")}))
    assert page.xpath("//main//li/text()") == ["=1 (ERMS)"]
    reply = etree.fromstring(press(client, address, "Download the confirmation", page).data)
    official_xsds(reference)[4].assertValid(reply)
    assert [child.text for child in reply[0]] == ["003", "DA-9"]
    press(
        client,
        press(client, address, "Import into this catalogue…", page).location,
        "Confirm and store",
    )
    assert len(store.documents()) == 2
    assert client.post(address, data={"table": (io.BytesIO(b"a\n1"), "t.csv")}).status_code == 400
