"""A cover starts from the last one, and keeps its own history."""

import io
import re
from base64 import b64decode

import pytest
from lxml import etree

from fondsgraph.examples import DATA
from tests.support.accounts import add_account, signed_in
from tests.support.forms import FORMS, Desk, Page
from tests.support.stores import dump_of
from tests.support.workbench import press, upload

COVER = DATA / "aes-council-minutes.xml"
TITLE = "ArchivalPreserv-0.MetadataArchivalPreserv-0.titleFolderMetadataArchivalPreserv-0"
TYPED = {
    "titleFolderMetadataArchivalPreserv": "Листування",
    "dateFolderMetadataArchivalPreserv": "2021",
    "nameFileRecord": "001.xml",
    "titleRecord": "Лист",
    "pageRecord": "1-3",
    "codeAccess": "0",
    "linkFileLocateHistoryArchivalPreserv": "vault/13",
    "linkFileReservLocateHistoryArchivalPreserv": "backup/13",
    "validResultUIOVerificHistoryArchivalPreserv": "1",
    "validResultSignUIOVerificHistoryArchivalPreserv": "1",
}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def test_a_second_cover_needs_eleven_fields(desk):
    desk.add(COVER)
    page = desk.open(f"{FORMS}/new/aes")
    assert page.tree.xpath("//form//input[@type='text']/@name")[0] == f"unit.{TITLE}"
    sent = page.values | {"action": "publish"}
    for field, text in TYPED.items():
        (name,) = (name for name in sent if name.endswith(f".{field}-0"))
        assert sent[name] == "", name
        sent[name] = text
    (upload,) = page.tree.xpath("//input[@type='file']/@name")
    sent[upload] = (io.BytesIO(b"\x30\x82 invented"), "справа.xml.p7s")
    assert len(TYPED) + 1 <= 12
    saved = Page(desk.client, desk.client.post(page.address, data=sent, follow_redirects=True))
    assert "Saved and published" in saved.notices
    old, new = desk.store.documents()
    assert (new.violations, new.warnings) == (0, old.warnings)
    first, second = (etree.fromstring(desk.xml(info.name)) for info in (old, new))
    one, other = (cover.find(".//MetadataArchivalPreserv").attrib for cover in (first, second))
    assert int(other["numberFolderMetadataArchivalPreserv"]) == 1 + int(
        one["numberFolderMetadataArchivalPreserv"]
    )
    assert other["fileRecordMetadataArchivalPreserv"] == "справа.xml"
    assert (
        b64decode(second.xpath("//@fileSignOffPersDepartmentAgentAuthor")[0])
        == b"\x30\x82 invented"
    )
    assert second.xpath("//@loginAccessHistory") == ["steward"]
    assert second.xpath("//@stateCodeAgentAuthor") == first.xpath("//@stateCodeAgentAuthor")


def test_no_cover_of_another_institution_is_carried_over(desk):
    desk.add(COVER)
    add_account(desk.folder, "other", holders=["agent/edrpou/1"])
    address = f"{FORMS}/new/aes"
    assert "Прикладн" in desk.client.get(address).text
    assert "Прикладн" not in desk.client.get(f"{address}?blank=1").text
    assert "Прикладн" not in signed_in(desk.app, "other").get(address).text


def test_a_change_adds_the_history_rows(desk):
    name = desk.add(DATA / "aes-water-supply.xml")

    def change(at, values, order):
        page = desk.edit(name, at).fill(values)
        page.values["order-number"] = order
        page.press("publish")
        return etree.fromstring(desk.xml(name))

    def grounds(cover):
        return [[*each.attrib.values()][1:] for each in cover.iter("GroundsAgentAuthor")]

    change("", {TITLE: "Звіти"}, "7")
    cover = change("0", {"pageRecord-0": "1-20"}, "")
    assert grounds(cover) == [["7", "titleFolderMetadataArchivalPreserv, pageRecord"]]
    cover = change("1", {"titleRecord-0": "Акт"}, "8")
    assert grounds(cover)[1:] == [["8", "titleRecord"]]
    assert [*map(bool, cover.xpath("//@fileSignOffPersDepartmentAgentAuthor"))] == [True, False]
    assert cover.xpath("//@loginAccessHistory") == ["clerk-02", *["steward"] * 3]
    assert (desk.info(name).state, desk.info(name).violations) == ("published", 0)
    assert b'"steward"' not in dump_of(desk.store)


def test_the_history_rows_of_another_save_are_no_conflict(desk):
    name = desk.add(DATA / "aes-water-supply.xml")
    mine = desk.edit(name).fill({TITLE: "Звіти"})
    desk.edit(name, "0").fill({"pageRecord-0": "1-20"}).press("draft")
    mine.press("draft")
    mine.press("draft")
    assert desk.info(name).revision == 3
    assert len(etree.fromstring(desk.xml(name)).findall("AccessHistory")) == 3


def test_two_stewards_change_one_author_and_both_orders_stay(desk):
    name = desk.add(DATA / "aes-water-supply.xml")
    pages = desk.edit(name), desk.edit(name)
    fields = [key for key in pages[0].values if re.search(r"\.name\w*AgentAuthor-0$", key)][:2]
    for page, field, text in zip(pages, fields, ("Перша", "Друга"), strict=True):
        page.values |= {field: text, "order-number": text[0]}
        saved = page.press("draft")
    assert [saved.values[field] for field in fields] == ["Перша", "Друга"]
    orders = etree.fromstring(desk.xml(name)).xpath("//@numberRecordGroundsAgentAuthor")
    assert orders == ["П", "Д"]


def test_an_order_that_is_given_for_a_first_draft_is_kept(desk):
    files = {"cover.xml": (DATA / "aes-water-supply.xml").read_bytes()}
    press(
        desk.client,
        upload(desk.client, files, "/workbench/upload?publishing=draft"),
        "Confirm and store",
    )
    name = desk.store.documents()[0].name
    page = desk.edit(name).fill({TITLE: "Звіти"})
    page.values["order-number"] = "7"
    page.press("draft")
    assert b'numberRecordGroundsAgentAuthor="7"' in desk.xml(name)
