"""An entry of an authority record keeps its other attributes, and a history its markup."""

import pytest
from lxml import etree

import fondsgraph
from tests.support.eac import found, name, official_schema, record, record_2, written
from tests.support.ead import FG
from tests.support.pages import client_of, page, texts
from tests.support.stores import dump_of

OUTLINE = (
    '<biogHist><p>The <span style="font-style: italic">Anna</span><span>bel</span> sank.</p>'
    '<outline localType="offices"><level><item>Clerk</item><level><item>Acting</item></level>'
    '</level></outline><citation xlink:type="simple" xlink:href="https://x.example/">Life</citation>'
    "</biogHist>"
)


def stated(xml, predicate):
    return sorted(str(value) for _, value in fondsgraph.read(xml)[:predicate:])


def test_any_attribute_stays_with_its_entry_and_is_written(reference):
    xml = record(
        name("Miller, Ann", 'transliteration="ISO 9"'),
        '<place><placeRole vocabularySource="roles">exile</placeRole>'
        '<placeEntry accuracy="roughly" altitude="12">Nulltown</placeEntry></place>'
        "<occupation><term>Spy</term><proof>disputed</proof></occupation>",
    )
    assert stated(xml, FG.qualifier) == [
        *("accuracy=roughly", "altitude=12", "placeRole.vocabularySource=roles"),
        *("proof=disputed", "transliteration=ISO 9"),
    ]
    root = written(xml)
    official_schema(reference).assertValid(root)
    assert found(root, "//e:placeEntry/@accuracy | //e:descriptiveNote/e:p") == [
        *("roughly", "placeRole.vocabularySource: roles", "placeEntry.altitude: 12"),
        "proof: disputed",
    ]
    assert found(root, "//e:localControl[@localType='nameEntry.transliteration']/*") == ["ISO 9"]


def test_a_history_keeps_its_outline_its_emphasis_and_its_citations(reference, tmp_path):
    xml = record(description=OUTLINE)
    root = written(xml)
    official_schema(reference).assertValid(root)
    assert found(root, "//e:outline[@localType='offices']/e:level/e:level/e:item") == ["Acting"]
    assert found(root, "//e:biogHist/e:p") == ["The Annabel sank."]
    assert found(root, "//e:citation/@x:href") == ["https://x.example/"]
    assert stated(etree.tostring(root), FG.html) == stated(xml, FG.html)
    shown = page(client_of(tmp_path, xml), "/id/eac/ZZ-A/P1")
    assert texts(shown, "//dd//ul/li/ul/li | //dd//em[1]") == ["Anna", "Acting"]


def test_a_nested_list_of_version_2_is_written_as_an_outline(reference):
    listed = "<list><head>Offices</head><item>Clerk<list><item>Acting</item></list></item></list>"
    root = written(record_2(description=f"<biogHist><head>Life</head>{listed}</biogHist>"))
    official_schema(reference).assertValid(root)
    assert found(root, "//e:biogHist/e:p | //e:level/e:item") == [
        *("Life", "Offices", "Clerk", "Acting"),
    ]


@pytest.mark.parametrize(
    "description",
    [
        '<biogHist><p><span>Open</span> <span audience="internal">zanzibar</span></p></biogHist>',
        '<occupation><term>Spy</term><proof audience="internal">zanzibar</proof></occupation>',
        "<occupation><term>Spy</term><staffNote>zanzibar</staffNote></occupation>",
        '<occupation><term>Spy</term><remark type="internal">zanzibar</remark></occupation>',
        '<remark audience="internal" wax="zanzibar">zanzibar</remark>',
    ],
)
def test_what_is_internal_reaches_no_qualifier_and_no_markup(store, description):
    xml = record_2(description=description)
    store.import_(xml)
    assert b"Miller" in dump_of(store)
    assert b"zanzibar" not in dump_of(store) + etree.tostring(written(xml))
