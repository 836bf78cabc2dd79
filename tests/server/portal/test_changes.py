from lxml import etree

from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import Clock
from tests.support.pages import client_of, page, texts

ATOM = {"a": "http://www.w3.org/2005/Atom"}


def test_the_page_the_json_and_the_feed_say_what_changed_or_went(store, tmp_path, monkeypatch):
    Clock(monkeypatch)
    client = client_of(tmp_path / "store")
    store.import_(listing(fonds("First", *units("a", "b", "c"))))
    store.import_(listing(fonds("Second", number=2)), listing(fonds("Third \x7f", number=3)))
    tag = client.get("/changes.atom").headers["ETag"]
    assert client.get("/changes.atom", headers={"If-None-Match": tag}).status_code == 304
    store.unpublish("arhinet/7-2")
    store.import_(listing(fonds("First", *units("a", "b"))))
    listed = client.get("/changes").json["changes"]
    assert [(c["title"], c["is_public"], c["changed"], c["gone"]) for c in listed] == [
        ("First", True, 1, 1),
        (None, False, 0, 0),
        ("Third \x7f", True, 1, 0),
    ]
    assert texts(page(client, "/changes"), "//main//li/*[1]")[:2] == ["First", "arhinet/7/2"]
    feed = etree.fromstring(client.get("/changes.atom", headers={"If-None-Match": tag}).data)
    assert feed.xpath("a:entry/a:id/text()", namespaces=ATOM) == [c["iri"] for c in listed]
    assert feed.xpath("a:entry/a:updated/text()", namespaces=ATOM) == [c["time"] for c in listed]
    assert len(feed.xpath("a:id | a:title | a:updated | a:author/a:name", namespaces=ATOM)) == 4
