"""The indexes of holders, people and bodies, subjects and places. The names are invented."""

import pytest

from fondsgraph.store.discovery import sorting
from tests.support import ead
from tests.support.pages import MARKUP, assert_inert, client_of, page, texts

NAMES = ("Čapek", "Cibulka", "Chalupa", "„Džamonja“", "Dvořák", "Ábel", "Їжак", "3M", "Ωμέγα")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    def headed(name):
        headings = f"<persname>{name}</persname><subject>Mills</subject><geogname>Cheb</geogname>"
        return ead.titled("File", f"<controlaccess>{headings}</controlaccess>")

    source = ead.finding_aid(components="".join(map(headed, (*NAMES, "Čapek"))))
    return client_of(tmp_path_factory.mktemp("store"), source)


def listed(client, **parameters):
    answer = client.get("/browse", query_string={"format": "json", **parameters}).json
    assert answer["total"] == len(answer["results"])
    return {entry["title"]: entry["units"] for entry in answer["results"]}


def test_the_home_page_leads_to_each_index(client):
    kinds = ("fonds", "holders", "agents", "subjects", "places")
    links = page(client, "/").xpath("//nav[contains(@class, 'indexes')]/a/@href")
    assert links == [f"/browse?kind={kind}" for kind in kinds]


def test_each_entry_counts_its_units(client):
    assert listed(client, kind="holders") == {"Archive": 11}
    assert listed(client, kind="fonds") == {"Top": 10}
    assert listed(client, kind="subjects") == {"Mills": 10}
    assert listed(client, kind="places") == {"Cheb": 10}
    assert listed(client, kind="agents", q="capek OR dvor") == {"Čapek": 2, "Dvořák": 1}
    assert "linked units: 2" in texts(
        page(client, "/browse?kind=agents&q=capek"), "//main//li//span"
    )


@pytest.mark.parametrize(
    ("language", "letters", "under_c"),
    [
        ("en", "A C D І #", ["Čapek", "Chalupa", "Cibulka"]),
        ("cs", "A C Č D Ch І #", ["Cibulka"]),
        ("hr", "A C Č D Dž І #", ["Chalupa", "Cibulka"]),
        ("uk", "Ї A C D #", ["Čapek", "Chalupa", "Cibulka"]),
    ],
)
def test_the_letters_are_those_of_the_readers_alphabet(client, language, letters, under_c):
    tree = page(client, f"/browse?kind=agents&lang={language}")
    assert texts(tree, "//nav[@class='letters']/a")[1:] == letters.split()
    links = tree.xpath("//nav[@class='letters']/a/@href")[1:]
    by_letter = [texts(page(client, f"/browse{link}"), "//main//li/a") for link in links]
    assert sorted(name for names in by_letter for name in names) == sorted((*NAMES, "Archive"))
    assert [*listed(client, kind="agents", letter="c", lang=language)] == under_c


def test_the_letters_need_no_stored_sort_keys(client, monkeypatch):
    monkeypatch.setattr(sorting, "_beginnings", lambda _language: lambda _db: None)
    assert [*listed(client, kind="agents", letter="#")] == ["3M", "Ωμέγα"]
    assert listed(client, kind="records") == {}


def test_what_is_typed_stays_text_and_a_crawler_gets_the_page(client):
    assert_inert(page(client, f"/browse?kind=agents&q={MARKUP}&letter={MARKUP}"))
    assert client.get("/browse", headers={"Accept": "*/*"}).mimetype == "text/html"
    assert client.get("/browse", headers={"Accept": "application/json"}).json["total"] == 1
