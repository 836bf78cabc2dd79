"""The years of a search's results, their histogram, and their download as CSV."""

import csv
import io

import pytest

from fondsgraph.server.portal import search
from tests.support import ead
from tests.support.pages import client_of, hit_titles, page, texts
from tests.support.source import ROOT

FILES = ["Letters from Zebedee", "Portrait of Ann", "Letters to Zebedee"]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    source = ROOT / "tests" / "fixtures" / "graph" / "inherited.xml"
    return client_of(tmp_path_factory.mktemp("store"), source)


def rows_of(response):
    assert (response.status_code, response.mimetype) == (200, "text/csv")
    assert response.text.startswith("\ufeff")
    return [*csv.DictReader(io.StringIO(response.text[1:], newline=""))]


def test_a_search_by_years_finds_the_undated_files_and_says_why(client):
    assert hit_titles(client, "", **{"from": 1910, "to": 1920})[2:] == FILES
    assert hit_titles(client, "", **{"from": 1921}) == ["Quillfeather papers"]
    (hit,) = client.get("/search?q=portrait&from=1910&to=1920").json["results"]
    assert hit["start_year"] is None
    assert hit["order"]["dates"] == "1910–1920"
    assert hit["order"]["dates_from"] == hit["parent"]
    tree = page(client, "/search?q=portrait&from=1910&to=1920")
    assert "nearest dated unit above" in tree.text_content()
    (meta,) = texts(tree, "//ol//p[@class='meta']")
    assert "1910–1920" in meta
    assert "from a higher level" in meta


def test_each_bar_is_a_link_that_finds_what_it_counts(client):
    bars = page(client, "/search?from=1910&to=1929").xpath("//ul[contains(@class, 'histogram')]//a")
    assert len(bars) > 10
    for bar in bars:
        total = client.get(f"/search{bar.get('href')}").json["total"]
        assert texts(bar, ".//*[@class='count']") == [str(total)]
    assert {bar.xpath(".//rect/@height")[0] for bar in bars} == {"100.0%", "20.0%"}


def test_the_download_has_every_hit_of_the_search_with_what_to_order(client):
    tree = page(client, "/search?q=zebedee&level=file&sort=title&per_page=1&page=2")
    (link,) = tree.xpath("//a[contains(., 'CSV')]/@href")
    rows = rows_of(client.get(f"/search{link}"))
    assert [row["title"] for row in rows] == sorted(FILES)
    assert rows[0] | {"iri": ""} == {
        "title": "Letters from Zebedee",
        "code": "Q1",
        "container": "Box 7, folder 3",
        "dates": "1910–1920",
        "start_year": "1910",
        "end_year": "1920",
        "note": "from a higher level: dates, code, container",
        "level": "file",
        "holder": "QA Archive",
        "part_of": "Quillfeather papers > Letters",
        "online": "no",
        "iri": "",
    }
    assert len(rows_of(client.get("/search?format=ead", headers={"Accept": "text/csv"}))) == 5
    assert rows_of(client.get("/search?q=nowhere&format=csv")) == []


def test_a_long_result_comes_in_several_files(client, monkeypatch):
    monkeypatch.setattr(search, "ROWS_A_FILE", 3)
    first = client.get("/search?format=csv")
    second = client.get(first.headers["Link"].partition(">")[0][1:])
    assert [row["title"] for row in rows_of(first) + rows_of(second)] == hit_titles(client, "")
    assert "Link" not in second.headers
    (link,) = page(client, "/search?per_page=1&page=4").xpath("//a[contains(., 'CSV')]")
    assert link.text_content() == "Download results 4 to 5 as CSV"
    assert client.get(f"/search{link.get('href')}").text == second.text


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    did = '<unitid>+A1</unitid><unittitle>=SUM(1,"2")</unittitle>'
    client = client_of(tmp_path, ead.finding_aid(components=ead.component(did, ead.titled("@x"))))
    rows = rows_of(client.get("/search?format=csv"))
    assert [(row["title"], row["code"]) for row in rows[1:]] == [
        ('\'=SUM(1,"2")', "'+A1"),
        ("'@x", "'+A1"),
    ]
