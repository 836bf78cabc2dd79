import io
import os
import zipfile

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.accounts import add_account, signed_in
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.pages import parsed, texts
from tests.support.stores import dump_of
from tests.support.workbench import (
    CORRECTED,
    FAULTY,
    NAME,
    RESTRICTED,
    WATERWORKS,
    go_ahead,
    info_of,
    logged,
    press,
    store_by_upload,
    upload,
)

DOCUMENT, HISTORY = f"/workbench/document/{NAME}", f"/workbench/history/{NAME}"
CONFIRM = "Confirm and store"


@pytest.fixture
def store(tmp_path):
    store = fondsgraph.Store(tmp_path)
    store.import_(WATERWORKS)
    return store


@pytest.fixture
def client(store, tmp_path):
    add_account(tmp_path)
    return signed_in(fondsgraph.create_app(tmp_path))


def page(client, address):
    return parsed(client.get(address))


def field_rows(tree):
    return [texts(row, "*") for row in tree.xpath("//table[@class='fields']/tbody/tr")]


def is_public(client):
    return client.get("/id/arhinet/90001/1").status_code == 200


def test_a_preview_names_records_and_fields_and_changes_nothing(client, store):
    before = dump_of(store, everything=True), store.history()
    tree = page(client, upload(client, {"new.xml": CORRECTED}))
    assert texts(tree, "//*[contains(@class, 'foreseen')]/p[1]/span[1]") == ["Replaces revision 1"]
    assert texts(tree, "//li[@class='renumbered']//strong") == ["Novi završni računi"]
    assert ["Statuti i pravilnici", "Statuti i poslovnici"] in [r[1:] for r in field_rows(tree)]
    assert ["0.8", "0.9"] in [row[1:] for row in field_rows(tree) if "›" in row[0]]
    assert "pravilnici" in texts(tree, "//del") and "poslovnici" in texts(tree, "//ins")
    assert "http" not in texts(tree, "//main")[0]
    assert (dump_of(store, everything=True), store.history()) == before


def test_moves_and_new_numbers_are_shown_as_such_before_and_after(client, store):
    a, b, c, d, e = units(*"ABCDE")
    store.import_(listing(fonds("F", a, b, c, d, e, unit("G", number=6))))
    new = listing(
        fonds("F", e, unit("A", d), unit("B", number=3), unit("C", number=4), unit("N", number=9))
    )
    address = upload(client, {"new.xml": new})
    preview = page(client, address)
    counted = store.import_(new).imported[0].units
    assert counted == {"added": 1, "changed": 2, "moved": 2, "gone": 1}
    for tree in (preview, page(client, "/workbench/difference/arhinet/7-1")):
        assert texts(tree, "//*[@class='units']") == [
            "Records added: 1. Changed: 2. Moved: 2. Gone: 1."
        ]
        assert texts(tree, "//*[@class='how']") == [
            "It has another place in the order.",
            "Moved from “F” (1) to “A” (1.1).",
            "Renumbered from 2 to 3.",
            "Renumbered from 3 to 4.",
        ]


def test_a_document_is_compared_with_the_records_that_it_takes_over(client, store, tmp_path):
    others = [fonds(title, *units(f"{title}1"), number=n) for n, title in enumerate("FG", 1)]
    store.import_(listing(*others, fonds("H", *units("A", "B"), number=3)), private=True)
    address = upload(client, {"h.xml": listing(fonds("H", *units("A", "B", "C"), number=3))})
    preview = page(client, address)
    assert [(e.action, e.document) for e in logged(tmp_path, "openings")] == [
        ("open-preview", "arhinet/7-1")
    ]
    press(client, address, CONFIRM)
    for tree in (preview, page(client, "/workbench/difference/arhinet/7-3")):
        assert "takes over from arhinet/7-1" in tree.text_content()
        assert texts(tree, "//*[contains(@class, 'records')]//strong") == ["C"]
    address = upload(client, {"f.xml": listing(others[0])})
    pages = [page(client, f"{address}?lang={lang}") for lang in ("en", "cs")]
    notes = [texts(tree, "//*[@class='notice warning']") for tree in pages]
    assert notes[0] and not set(notes[0]) & set(notes[1])


def test_a_correction_can_be_named_as_a_new_document(client, store):
    address = upload(client, {"new.xml": CORRECTED})
    (link,) = page(client, address).xpath("//a[contains(., 'is a new document')]/@href")
    press(client, address + link, CONFIRM)
    assert [info.revision for info in store.documents()] == [1, 1]


def test_a_preview_of_a_zip_tells_of_each_file(client, store, tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in {"a.xml": WATERWORKS, "b.xml": RESTRICTED, "c.xml": b"<a>"}.items():
            archive.writestr(name, data)
    address = upload(client, {"all.zip": packed.getvalue()})
    tree = page(client, address)
    same, restricted = texts(tree, "//*[contains(@class, 'foreseen')]")
    assert "Unchanged" in same and "No record differs" in same
    assert "New document" in restricted and "Cases with restricted access 1" in restricted
    assert "all.zip/c.xml" in texts(tree, "//*[@role='alert']")[0]
    assert (
        "Cases with restricted access 1"
        in texts(page(client, f"{address}?publishing=draft"), "//main")[0]
    )
    assert press(client, address, CONFIRM).status_code == 303
    assert len(store.documents()) == 2
    assert list((tmp_path / "uploads").iterdir()) == []
    assert client.get(address).status_code == 410


@pytest.mark.parametrize("meanwhile", ["import", "unpublish", "remove"])
def test_confirming_says_so_if_the_document_changed_meanwhile(client, store, tmp_path, meanwhile):
    address = upload(client, {"new.xml": CORRECTED})
    seen = page(client, address)
    store.import_(FAULTY) if meanwhile == "import" else getattr(store, meanwhile)(NAME)
    before = info_of(tmp_path)
    fresh = parsed(press(client, address, CONFIRM, seen), 409)
    assert "Nothing was stored" in texts(fresh, "//*[@role='alert']")[0]
    assert info_of(tmp_path) == before
    assert press(client, address, CONFIRM, fresh).status_code == 303
    assert store.original(NAME) == CORRECTED


def test_a_fonds_taken_for_another_can_be_named_as_a_correction(client, store):
    renamed = listing(fonds("Mlin", *units("A", "B"), holder=90001))
    address = upload(client, {"other.xml": renamed})
    (correcting,) = page(client, address).xpath("//a[contains(@href, 'replaces=')]/@href")
    press(client, address + correcting, CONFIRM)
    assert [(info.name, info.revision) for info in store.documents()] == [(NAME, 2)]


def test_a_change_to_another_document_does_not_get_in_the_way(client, store):
    address = upload(client, {"new.xml": CORRECTED})
    seen = page(client, f"{address}?lang=en")
    store.import_(RESTRICTED)
    assert press(client, address, CONFIRM, seen).status_code == 303


def test_an_upload_waits_only_for_its_owner_and_not_for_ever(client, tmp_path):
    add_account(tmp_path, "other")
    address = upload(client, {"new.xml": CORRECTED})
    assert signed_in(client.application, "other").get(address).status_code == 410
    (file,) = (tmp_path / "uploads").iterdir()
    os.utime(file, (0, 0))
    assert client.get(address).status_code == 410
    press(client, upload(client, {"new.xml": CORRECTED}), "Discard")
    assert (list((tmp_path / "uploads").iterdir()), info_of(tmp_path).revision) == ([], 1)


def test_a_draft_is_published_unpublished_removed_and_restored(client, store, tmp_path):
    press(client, f"{upload(client, {'new.xml': CORRECTED})}?publishing=draft", CONFIRM)
    assert (info_of(tmp_path).state, info_of(tmp_path).public_revision) == ("draft", 1)
    assert "Statuti i poslovnici" in texts(
        page(client, f"/workbench/records/{NAME}"), "//summary/strong"
    )
    press(client, DOCUMENT, "Publish")
    assert b"poslovnici" in dump_of(store)
    press(client, DOCUMENT, "Make private")
    assert not is_public(client)
    press(client, f"/workbench/remove/{NAME}", "Remove")
    assert not page(client, "/workbench/").xpath("//tbody/tr")
    assert page(client, "/workbench/?state=removed&q=ĐAKOVO").xpath("//tbody/tr")

    press(client, press(client, HISTORY, "Restore revision 1…").location, CONFIRM)
    assert (info_of(tmp_path).revision, store.original(NAME)) == (3, WATERWORKS)
    assert not is_public(client)  # only publishing opens what was unpublished
    go_ahead(client, press(client, DOCUMENT, "Publish"))
    assert is_public(client)
    done = [event.action for event in store.history(NAME) if event.actor == "steward"]
    assert done == ["import", "publish", "unpublish", "remove", "restore", "unpublish", "publish"]
    restored = field_rows(page(client, f"/workbench/difference/{NAME}"))
    assert "Statuti i pravilnici" in [row[2] for row in restored]
    assert "No record differs" in client.get(f"/workbench/difference/{NAME}?since=1").text


def test_restoring_one_document_of_a_file_leaves_the_others(client, store, tmp_path):
    both = b"".join(fondsgraph.convert(data, "turtle").data for data in (RESTRICTED, CORRECTED))
    with pytest.raises(fondsgraph.FondsgraphError, match="holds 2 documents"):
        store.import_(both, replace=NAME)
    store.import_(both)
    store.import_(FAULTY)
    press(client, press(client, HISTORY, "Restore revision 2…").location, CONFIRM)
    assert sorted(info.revision for info in store.documents()) == [1, 4]
    assert b"poslovnici" in store.export(NAME).data


def test_publishing_takes_only_the_revision_that_was_seen(client, store, tmp_path):
    store.import_(FAULTY)
    seen = page(client, DOCUMENT)
    refused = client.get(press(client, DOCUMENT, "Publish", seen).location)
    assert "because it has violations" in refused.text
    store.import_(FAULTY.replace(b"0,8", b"0,9"))
    refused = client.get(press(client, DOCUMENT, "Publish", seen, {"anyway": "on"}).location)
    assert "changed it meanwhile" in refused.text
    assert info_of(tmp_path).public_revision == 1
    go_ahead(client, press(client, DOCUMENT, "Publish", fields={"anyway": "on"}))
    assert info_of(tmp_path).public_revision == 3


def test_findings_stand_beside_their_lines_in_the_pages_language(client):
    store_by_upload(client, {"faulty.xml": FAULTY})
    pages = [page(client, f"/workbench/findings/{NAME}?lang={lang}") for lang in ("en", "hr")]
    assert [texts(tree, "//*[@class='source']//mark") for tree in pages] == [["0,8"]] * 2
    assert texts(pages[0], "//main//h2") != texts(pages[1], "//main//h2")


def test_the_quality_overview_follows_the_store(client, store):
    assert "There are no findings" in client.get("/workbench/quality").text
    store.import_(FAULTY.replace(b"0.2", b"0,2"))
    store.import_(
        FAULTY.replace(b"90001", b"90002").replace(b'GodinaOd="1975"', b'GodinaOd="2075"')
    )
    tree = page(client, "/workbench/quality")
    by_rule, _by_document = tree.xpath("//tbody")
    assert texts(by_rule, "tr[1]/td") == ["violation", "2", "3"]
    one_rule = page(client, by_rule.xpath("tr[1]//@href")[0])
    assert sorted(texts(one_rule, "(//tbody)[2]/tr/td[2]")) == ["1", "2"]
    findings = page(client, one_rule.xpath("(//tbody)[2]//@href")[0])
    assert len(findings.xpath("//section[contains(@class, 'findings')]")) == 1
    assert (
        texts(page(client, "/workbench/quality?lang=uk"), "//tbody//a")[0]
        != texts(by_rule, ".//a")[0]
    )


def test_a_long_difference_is_paged(client, store):
    unit = '<RegistraturnaJedinica RazinaId="2" Signatura="{0}" Naziv="Serija {0}"/>'
    end = b"</RegistraturnaJedinica>\n</ARHiNET>"
    longer = WATERWORKS.replace(end, "".join(map(unit.format, range(10, 130))).encode() + end)
    preview = upload(client, {"long.xml": longer})
    assert len(page(client, f"{preview}?changes=3").xpath("//li[@class='added']")) == 20
    press(client, preview, CONFIRM)
    pages = [page(client, f"/workbench/difference/{NAME}?page={n}") for n in (1, 2, 3)]
    shown = [name for tree in pages for name in texts(tree, "//li[@class='added']//strong")]
    assert shown == [f"Serija {number}" for number in range(10, 130)]


def test_a_draft_downloads_in_every_form(client, store):
    store_by_upload(client, {'../"ć".xml': FAULTY})
    downloads = {
        link.rpartition("=")[2]: client.get(link)
        for link in page(client, DOCUMENT).xpath("//*[contains(@class, 'downloads')]//@href")
    }
    assert {(r.status_code, r.mimetype) for r in downloads.values()} == {
        (200, "application/octet-stream")
    }
    assert downloads["original"].data == FAULTY
    assert "/" not in downloads["original"].headers["Content-Disposition"]
    for target, to in {"own": None, "ead": "ead", "turtle": "turtle"}.items():
        assert downloads[target].data == store.export(NAME, to).data


def test_every_look_at_what_the_public_cannot_see_is_logged(client, store, tmp_path):
    def opened(name, query=""):
        before = len(logged(tmp_path, "openings"))
        for view in ("document", "records", "findings", "history", "difference", "download"):
            address = f"/workbench/{view}/{name}{query or '?'}&to=turtle"
            assert client.get(address).status_code == 200
        entries = logged(tmp_path, "openings")[before:]
        assert {(entry.actor, entry.document) for entry in entries} <= {("steward", name)}
        return {(entry.action.removeprefix("open-"), entry.revision) for entry in entries}

    ways = ("view", "records", "findings", "history", "difference", "download")
    assert opened(NAME) == set()
    restricted = store.import_(RESTRICTED).imported[0].document.name
    assert opened(restricted) == {(way, 1) for way in ways}
    store.import_(FAULTY)
    assert opened(NAME) == {(way, 2) for way in ways}
    store.import_(CORRECTED)
    assert opened(NAME, "?revision=1") == {
        (way, 1) for way in ("records", "difference", "download")
    }
    store.unpublish(NAME)
    assert {(way, 3) for way in ways} <= opened(NAME)
    page(client, upload(client, {"a.xml": WATERWORKS}))
    assert logged(tmp_path, "openings")[-1].action == "open-preview"


def test_two_agents_are_linked_by_their_addresses(client, store):
    store.import_(DATA / "aes-water-supply.xml")
    one, other = "/id/agent/arhinet-creator/90501", "/id/agent/edrpou/00990014"
    fields = {"one": f"http://archive.example{one}?lang=hr", "other": "/id/arhinet/90001/1"}
    assert press(client, "/workbench/agents", "They are the same", fields=fields).status_code == 400
    press(client, "/workbench/agents", "They are the same", fields=fields | {"other": other})
    assert other in page(client, one).xpath("//main//@href")
    press(client, "/workbench/agents", "Unlink")
    assert other not in page(client, one).xpath("//main//@href")


def test_every_download_that_is_offered_works(client, store):
    for each in store.import_(DATA).imported:
        tree = page(client, f"/workbench/document/{each.document.name}")
        links = tree.xpath("//*[contains(@class, 'downloads')]//@href")
        assert {link: client.get(link).status_code for link in links} == dict.fromkeys(links, 200)
        assert len(links) >= 3
