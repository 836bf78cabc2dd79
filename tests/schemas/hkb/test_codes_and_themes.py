"""`Oznaka` as the reference code, and `VisaTema` as a broader term."""

from lxml import etree

import fondsgraph
from tests.support import ead, harvesting, hkb
from tests.support.pages import client_of, page, texts
from tests.support.round_trip import essence, rows, through_oxigraph
from tests.support.stores import assert_equals_a_rebuild, dump_of

MARKED = hkb.document(hkb.institution(), hkb.unit("F", mark="HR-77"), hkb.unit("a", "F", mark=" "))
BROADER = "SELECT ?upper { ?theme skos:broader/skos:prefLabel ?upper } ORDER BY ?upper"


def test_the_mark_is_the_reference_code_and_the_identifier_stays(tmp_path):
    client, store = client_of(tmp_path, MARKED), fondsgraph.Store(tmp_path)
    codes = """SELECT ?identifier (COALESCE(?own, ?identifier) AS ?code) {
        ?unit a rico:RecordResource ; rico:identifier ?identifier
        OPTIONAL { ?unit fg:referenceCode ?own } } ORDER BY ?identifier"""
    assert rows(store, codes) == [("F", "HR-77"), ("a", "a")]

    tree = page(client, "/id/hkb/unit/F")
    assert texts(tree, "//header//div[dt='Reference code']/dd") == ["HR-77"]
    assert texts(tree, "//dl[@class='facts']/div[dt='identifier']/dd") == ["F"]
    assert texts(tree, "//dd").count("HR-77") == 1
    for typed in ("HR-77", "F"):
        assert "HR-77" in texts(page(client, f"/search?q={typed}"), "//*[@class='meta']/span")

    iri = f"{harvesting.ID}hkb/unit/F"
    reply = client.get(f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={iri}")
    assert harvesting.texts(etree.fromstring(reply.data), "//dc:identifier") == [iri, "HR-77", "F"]
    assert essence(through_oxigraph(MARKED, "hkb")) == essence(MARKED)


def test_ead_gives_the_mark_first(reference):
    root = ead.exported(MARKED)
    ead.official_schema(reference).assertValid(root)
    assert ead.found(root, "//e:unitid[not(@type)]") == ["HR-77", "a"]
    assert ead.found(root, "//e:archdesc/e:did/e:unitid") == ["HR-77", "F"]


def test_a_broader_theme_goes_with_the_unit_that_states_it(store, tmp_path):
    def units(status):
        closed = hkb.unit("tajna", status=status), hkb.unit("ispod", "tajna")
        return hkb.saved(tmp_path, "units.xml", hkb.institution(), hkb.unit("a"), *closed)

    store.import_(units("objavljen"))
    store.import_(hkb.saved(tmp_path, "other.xml", hkb.unit("b")))
    assert rows(store, BROADER) == [("nad a",), ("nad b",), ("nad ispod",), ("nad tajna",)]
    assert_equals_a_rebuild(store, tmp_path / "store")

    store.import_(units("nacrt"))
    assert rows(store, BROADER) == [("nad a",), ("nad b",)]
    assert b"tajna" not in dump_of(store)
    assert b"ispod" not in dump_of(store)
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_theme_is_not_above_itself(store):
    store.import_(hkb.document(hkb.institution(), hkb.unit("a").replace("nad a", "tema")))
    assert rows(store, "SELECT ?theme { ?entry fg:broaderTheme ?theme }")
    assert not rows(store, BROADER)
