"""Uploading privately, finding one's way in a large preview, and a wrong corrected file."""

import io
from urllib.parse import urlencode

import pytest
from lxml import html

from tests.support.accounts import add_token
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.forms import Desk
from tests.support.pages import texts
from tests.support.stores import titles
from tests.support.workbench import FAULTY, NAME, RESTRICTED, WATERWORKS, press, upload


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def sent(desk, address, files, **fields):
    form = {"file": [(io.BytesIO(data), name) for name, data in files.items()], **fields}
    return desk.client.post(address, data=form, follow_redirects=True)


def test_an_upload_is_private_from_the_start(desk):
    offered = desk.open("/workbench/upload").tree.xpath("//select[@name='publishing']/*/@value")
    assert offered == ["if-valid", "draft", "private"]
    files = {"a.xml": WATERWORKS}
    assert sent(desk, "/workbench/upload", files, publishing="privat").status_code == 400
    preview = sent(desk, "/workbench/upload", files, publishing="private").request.full_path
    press(desk.client, preview, "Confirm and store")
    assert (desk.info(NAME).state, titles(desk.store)) == ("private", [])
    assert "publish" not in {event.action for event in desk.store.history(NAME)}


def test_a_preview_can_make_even_an_unchanged_file_private(desk):
    desk.add(WATERWORKS)
    address = upload(desk.client, {"a.xml": WATERWORKS})
    (query,) = desk.open(address).tree.xpath("//a[. = 'Keep private']/@href")
    press(desk.client, address + query, "Confirm and store")
    assert (desk.info(NAME).state, titles(desk.store)) == ("private", [])


def test_a_preview_of_many_files_has_totals_and_a_filter(desk):
    desk.add(listing(fonds("Općina Čađavica", *units("A", "B"))))
    files = {f"{n}.xml": listing(fonds(f"Škola {n}", number=n)) for n in range(10, 22)}
    files |= {"ispravak.xml": listing(fonds("Općina Čađavica", unit("A"))), "loš.xml": FAULTY}
    address = upload(desk.client, files)
    figures = desk.open(address).tree.find_class("totals")[0]
    totals = dict(zip(texts(figures, "*/dt"), texts(figures, "*/dd"), strict=True))
    assert (totals["Documents"], totals["Records gone"], totals["Violations"]) == ("14", "1", "1")

    def shown(**query):
        page = desk.open(f"{address}?{urlencode(query)}")
        return texts(page.tree, "//*[contains(@class, 'foreseen')]/h2")

    assert shown(only="gone") == shown(q="opcina cadjavica") == ["Općina Čađavica"]
    assert shown(only="violations") == shown(q="los") != []
    assert shown(q="skola", page=2) == ["Škola 20", "Škola 21"]
    assert shown(q="skola", document=13) == ["Općina Čađavica"]
    press(desk.client, f"{address}?only=gone", "Confirm and store")
    assert len(desk.store.documents()) == 14


def test_the_filter_of_the_documents_ignores_accents(desk):
    desk.add(listing(fonds("Općina Đakovo")))
    desk.add(listing(fonds("Opcina Vukovar", number=2)))
    for words, found in {"opcina": 2, "OPĆINA": 2, "djakovo": 1, "opc\u0301ina dakovo": 1}.items():
        assert len(desk.open(f"/workbench/?q={words}").tree.xpath("//tbody/tr")) == found


@pytest.mark.parametrize(
    "files",
    [
        {"a.xml": RESTRICTED},
        {"a.pdf": b"%PDF-1.7"},
        {"a.zip": b"PK\3\4"},
        {},
        {"a.xml": FAULTY, "b.xml": FAULTY},
    ],
    ids=["other format", "unreadable", "broken zip", "none", "two"],
)
def test_a_wrong_corrected_file_returns_to_its_form(desk, files):
    desk.add(WATERWORKS)
    choices = {"publishing": "draft", "encoding": "CP852"}
    answer = sent(desk, f"/workbench/upload?replaces={NAME}", files, **choices)
    page = html.fromstring(answer.text)
    assert (answer.status_code, texts(page, "//h1")) == (400, ["Upload a corrected file"])
    assert page.xpath("//*[@role='alert']")
    (form,) = page.xpath("//main//form")
    assert form.action == f"/workbench/upload?replaces={NAME}"
    assert choices.items() < dict(form.form_values()).items()
    assert desk.info(NAME).revision == 1


def test_a_script_can_upload_privately(desk):
    headers = {"Authorization": f"Bearer {add_token(desk.folder)}"}
    address = "/api/import?name=a.xml&publishing=private"
    answer = desk.app.test_client().post(address, data=WATERWORKS, headers=headers)
    assert (answer.json["imported"][0]["state"], titles(desk.store)) == ("private", [])
