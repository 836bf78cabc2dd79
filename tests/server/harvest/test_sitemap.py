from urllib.robotparser import RobotFileParser

import pytest
from lxml import etree

from fondsgraph.examples import DATA
from fondsgraph.server.harvest import sitemap
from tests.support.pages import HTML, client_of


def addresses_in(client, address):
    root = etree.fromstring(client.get(address).data)
    found = root.xpath("//*[local-name() = 'loc']/text()")
    if etree.QName(root).localname == "urlset":
        return found
    return [each for part in found for each in addresses_in(client, part)]


@pytest.mark.parametrize("size", [10_000, 20])
def test_robots_are_led_to_every_public_record_once(tmp_path, monkeypatch, size):
    monkeypatch.setattr(sitemap, "_IDS_A_PART", size)
    client, robots = client_of(tmp_path, DATA, path_prefix="/arhiv"), RobotFileParser()
    robots.parse(client.get("/robots.txt").text.splitlines())
    listed = addresses_in(client, *robots.site_maps())
    hits = client.get("/search?per_page=1000").json["results"]
    assert len(listed) == len(set(listed))
    assert {hit["iri"].replace(":8000", "/arhiv") for hit in hits} < set(listed)
    assert all(robots.can_fetch("any", address) for address in listed)
    assert {client.get(address, headers=HTML).status_code for address in listed[::9]} == {200}
    assert not robots.can_fetch("any", "http://localhost/arhiv/sparql?query=x")
    assert client.get("/sitemap-99.xml").status_code == 404


def test_an_empty_store_has_its_home_page(tmp_path):
    assert addresses_in(client_of(tmp_path), "/sitemap.xml") == ["http://localhost/"]
