"""A unit's page shows the conditions of the units above it."""

from tests.support import aes, ead, hkb
from tests.support.pages import MARKUP, assert_inert, client_of, page, texts
from tests.support.source import ROOT

CARD = "//*[@id='conditions']"


def page_of(client, title):
    hits = client.get("/search").json["results"]
    address = next(hit["iri"] for hit in hits if hit["title"].startswith(title))
    return page(client, address.removeprefix("http://localhost:8000"))


def test_a_file_shows_the_restriction_of_its_series(tmp_path):
    client = client_of(tmp_path, ROOT / "tests/fixtures/graph/restriction-above.xml")
    tree = page_of(client, "Applications")
    assert texts(tree, f"{CARD}//dd") == ["Closed until 2070."]
    (source,) = tree.xpath(f"{CARD}/h3/a/@href")
    assert texts(page(client, source), "//h1") == ["Welfare"]
    assert not page_of(client, "Welfare").xpath(CARD)


def test_each_level_is_named_the_nearest_first_and_nothing_internal_shows(tmp_path):
    escaped = MARKUP.replace("<", "&lt;")
    series = ead.titled(
        "Series",
        '<accessrestrict audience="internal"><p>Secret</p></accessrestrict>'
        f"<accessrestrict><p>{escaped}</p></accessrestrict>{ead.titled('File')}",
    )
    notes = "<userestrict><p>No copies.</p></userestrict><odd><p>Other</p></odd>"
    tree = page_of(client_of(tmp_path, ead.finding_aid(body=notes, components=series)), "File")
    assert texts(tree, f"{CARD}/h3") == ["Series", "Top"]
    assert texts(tree, f"{CARD}//dt") == ["conditions of access", "conditions of use"]
    access, use = texts(tree, f"{CARD}//dd")
    assert (access.startswith("<script>alert(1)</script>"), use) == (True, "No copies.")
    assert_inert(tree)


def test_an_hkb_unit_shows_those_of_a_unit_in_another_file(tmp_path):
    stated = "<PravniStatus>privatno</PravniStatus><Dostupnost>Uz dopuštenje</Dostupnost>"
    top = hkb.document(hkb.institution(), hkb.unit("F").replace("<Predmet>", f"{stated}<Predmet>"))
    tree = page_of(client_of(tmp_path, hkb.document(hkb.unit("a", "F")), top), "Naziv a")
    assert texts(tree, f"{CARD}//dd") == ["Uz dopuštenje", "privatno"]


def test_a_record_shows_the_restriction_of_its_case_together_with_its_lifting(tmp_path):
    cover = aes.as_bytes(aes.cover_with({8: "ДСК", 16: "2020-01-02", 88: "Record"}))
    shown = texts(page_of(client_of(tmp_path, cover), "Record"), f"{CARD}//dd")
    assert {"ДСК", "2020-01-02"} <= set(shown)
