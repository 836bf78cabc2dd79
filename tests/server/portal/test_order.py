"""Siblings by their ordinals, codes by their numbers, and names by the reader's language."""

import pytest
from lxml import etree

import fondsgraph
from tests.support import aes, ead, hkb
from tests.support.pages import client_of, page, texts
from tests.support.round_trip import essence, rows, through_oxigraph
from tests.support.source import ROOT
from tests.support.stores import assert_equals_a_rebuild

CASES = ROOT / "tests" / "fixtures" / "graph"
IN_ORDER = ["First", "Second", "Third"]
BY_POSITION = """
    SELECT ?title { ?unit rico:isDirectlyIncludedIn <http://localhost:8000/id/%s> ;
        fg:position ?position ; rico:title ?title } ORDER BY ?position
"""


def contents(client, path):
    return texts(page(client, f"/id/{path}"), "//*[@id='contents']//li//a")


def components(xml):
    return ead.found(etree.fromstring(xml), "//e:dsc/e:c/e:did/e:unittitle")


def assert_order_everywhere(folder, client, path, titles):
    assert [title for (title,) in rows(fondsgraph.Store(folder), BY_POSITION % path)] == titles
    assert contents(client, path) == titles
    assert components(client.get(f"/id/{path}?format=ead").data) == titles
    listed = [hit["title"] for hit in client.get("/search").json["results"]]
    assert [title for title in listed if title in titles] == titles


def test_the_ordinal_orders_the_units_of_a_file(tmp_path):
    client = client_of(tmp_path, CASES / "hkb-order.xml")
    assert_order_everywhere(tmp_path, client, "hkb/unit/F", IN_ORDER)
    assert components(fondsgraph.convert(CASES / "hkb-order.xml", "ead").data) == IN_ORDER


def test_the_file_comes_back_in_its_own_order(store):
    xml = (CASES / "hkb-order.xml").read_bytes()
    (imported,) = store.import_(xml).imported
    of_the_release = fondsgraph.convert(CASES.parent / "hkb-order-0.1.0.ttl", "hkb")
    assert not of_the_release.not_carried
    exported = store.export(imported.document.name).data
    for written in (through_oxigraph(xml, "hkb"), exported, of_the_release.data):
        assert essence(written) == essence(xml)


def test_the_ordinal_orders_units_across_files(tmp_path):
    late = hkb.document(hkb.unit("a", "F", ordinal=30), hkb.unit("b", "F", ordinal=4))
    top = hkb.document(hkb.institution(), hkb.unit("F"), hkb.unit("c", "F", ordinal=10))
    client = client_of(tmp_path, late, top)
    assert_order_everywhere(tmp_path, client, "hkb/unit/F", ["Naziv b", "Naziv c", "Naziv a"])
    assert components(fondsgraph.convert(late, "ead").data) == ["Naziv b", "Naziv a"]
    document = fondsgraph.Store(tmp_path).documents()[0].name
    assert contents(client, f"document/{document}") == ["Naziv b", "Naziv a"]
    assert_equals_a_rebuild(fondsgraph.Store(tmp_path), tmp_path)


def test_codes_decide_between_equal_ordinals(tmp_path):
    lower = [hkb.unit(key, "F", mark=mark) for key, mark in (("a", "R-10"), ("b", "R-9"))]
    client = client_of(tmp_path, hkb.document(hkb.institution(), hkb.unit("F"), *lower))
    assert contents(client, "hkb/unit/F") == ["Naziv b", "Naziv a"]
    assert components(client.get("/id/hkb/unit/F?format=ead").data) == ["Naziv b", "Naziv a"]


def test_holders_and_objects_follow_their_ordinals(tmp_path):
    def holding(key, ordinal):
        return hkb.tag("Ustanova", hkb.tag("Identifikator", key), hkb.tag("RedniBroj", ordinal))

    unit = hkb.unit("F").replace(holding("I", "1"), holding("I", "2") + holding("J", "1"))
    second = hkb.object_("a", "F").replace("<RedniBroj>1", "<RedniBroj>2", 1)
    xml = hkb.document(*map(hkb.institution, "IJ"), unit, second, hkb.object_("b", "F"))
    client = client_of(tmp_path, xml)
    tree = page(client, "/id/hkb/unit/F")
    assert texts(tree, "//header//div[dt='Holder']/dd") == ["Naziv J"]
    assert texts(tree, "//*[@id='mentions']//li/a") == ["Naziv b", "Naziv a"]
    written = etree.fromstring(client.get("/id/hkb/unit/F?format=ead").data)
    assert ead.found(written, "//e:repository") == ["Naziv J", "Naziv I"]
    assert ead.found(written, "//e:altformavail/e:p") == ["Naziv b", "Naziv a"]
    assert essence(through_oxigraph(xml, "hkb")) == essence(xml)


def test_cases_follow_their_numbers(tmp_path):
    def cover(number):
        root = aes.cover_with({8: "", 77: "1", 79: "1", 82: number, 83: f"Case {number}"})
        return aes.as_bytes(root)

    client = client_of(tmp_path, *map(cover, ("10", "2а", "3", "2", "2б")))
    titles = [f"Case {number}" for number in ("2", "2а", "2б", "3", "10")]
    assert_order_everywhere(tmp_path, client, "inventory/aes/00990014/1/1", titles)
    mentions = texts(page(client, "/id/agent/edrpou/00990014"), "//*[@id='mentions']//li/a")
    assert [title for title in mentions if title in titles] == titles


@pytest.mark.parametrize(
    ("language", "names"),
    [
        ("hr", "Crni Čakovec Євген Іванів Явір"),
        ("uk", "Євген Іванів Явір Čakovec Crni"),
        ("en", "Čakovec Crni Євген Іванів Явір"),
    ],
)
def test_names_follow_the_language_in_registers_and_headings(tmp_path, language, names):
    client = client_of(tmp_path, CASES / "name-order.xml")
    (top,) = client.get("/search").json["results"]
    for address in ("/browse?kind=agents&", top["iri"].removeprefix("http://localhost:8000") + "?"):
        shown = texts(page(client, f"{address}lang={language}"), "//main//a")
        assert [name for name in shown if name in names.split()] == names.split()


def test_holders_with_equal_counts_follow_the_language(tmp_path):
    names = {"A": "Cheb", "B": "Hradec"}
    entities = [hkb.institution(key).replace(f"Naziv {key}", name) for key, name in names.items()]
    client = client_of(tmp_path, hkb.document(*entities, *(hkb.unit(k, holder=k) for k in names)))
    for language, expected in (("cs", ["Hradec", "Cheb"]), ("en", ["Cheb", "Hradec"])):
        facet = client.get(f"/search?lang={language}").json["facets"]["holder"]
        assert [holder["label"] for holder in facet] == expected


def test_languages_follow_the_names_that_the_reader_sees(tmp_path):
    codes = "".join(f'<language langcode="{code}"/>' for code in ("ger", "hun"))
    client = client_of(tmp_path, ead.finding_aid(f"<langmaterial>{codes}</langmaterial>"))
    for language, names in (("en", ["German", "Hungarian"]), ("hr", ["mađarski", "njemački"])):
        assert (
            texts(page(client, f"/browse?kind=subjects&lang={language}"), "//main//li/a") == names
        )
