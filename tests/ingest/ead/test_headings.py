"""Roles, places, languages and the holder keep their meaning."""

import pytest
from lxml import etree
from rdflib import RDFS, SKOS, Namespace

import fondsgraph
from fondsgraph.schemas.coordinates import wkt_of
from tests.support.ead import EAD3, FG, HEADER, RICO, exported, finding_aid, found, titled, values
from tests.support.harvesting import client_of
from tests.support.pages import page, texts
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild

GEO = Namespace("http://www.opengis.net/ont/geosparql#")
POINT = "AQEAAAAAAAAAAAAtQAAAAAAAIElA"


def twice(xml, path):
    """The values at a path, which writing and reading again must not change."""
    first = values(xml, path)
    assert values(etree.tostring(exported(xml)), path) == first
    return first


def place(coordinates, attributes=""):
    given = f'<geographiccoordinates coordinatesystem="WGS84" {attributes}>{coordinates}'
    return f"<geogname><part>Nulltown</part>{given}</geographiccoordinates></geogname>"


@pytest.mark.parametrize(
    ("role", "link"),
    [("correspondent", FG.correspondent), ("ctb", FG.contributor), ("Mitwirkende", FG.contributor)],
)
@pytest.mark.parametrize("field", ["origination", "controlaccess"])
def test_a_contributor_or_a_correspondent_is_no_creator(field, role, link):
    xml = finding_aid(f'<{field}><persname role="{role}">Tom</persname></{field}>')
    assert twice(xml, RICO.hasCreator | RICO.hasOrganicProvenance) == []
    assert twice(xml, link / RICO.name) == ["Tom"]
    assert found(exported(xml), "//e:persname/@role") == [role]


@pytest.mark.parametrize("role", ["edt", "translator", "Interviewer"])
def test_an_editor_or_the_like_is_a_creator_only_in_an_origination(role):
    xml = finding_aid(
        f'<origination><persname role="{role}">Ann</persname>'
        "<persname>Eve</persname></origination>",
        f'<controlaccess><persname role="{role}">Tom</persname>'
        f'<persname role="{role}">Eve</persname></controlaccess>',
    )
    assert twice(xml, RICO.hasCreator / RICO.name) == ["Ann", "Eve"]
    assert twice(xml, FG.contributor / RICO.name) == ["Eve", "Tom"]


def test_marc_subfield_codes_are_kept_but_not_shown(tmp_path):
    headings = (
        "<subject>Camps |z Vermont |v Maps.</subject><geogname>Spain $x History</geogname>"
        "<corpname>Mill Co. |x Employees</corpname><subject>A|B, $5 a day</subject>"
    )
    xml = finding_aid(body=f"<controlaccess>{headings}</controlaccess>")
    assert "Camps |z Vermont |v Maps." in twice(xml, RICO.hasOrHadSubject / SKOS.prefLabel)
    fondsgraph.Store(tmp_path / "store").import_(xml)
    facets = client_of(tmp_path / "store").get("/search").json["facets"]
    assert {each["label"] for name in ("subject", "place") for each in facets[name]} == {
        *("Camps -- Vermont -- Maps.", "Spain -- History", "A|B, $5 a day"),
        *("Mill Co.", "Mill Co. -- Employees"),
    }


def test_each_name_of_an_origination_keeps_its_attributes():
    names = '<persname source="a">Ann</persname><persname rules="b" normal="T.">Tom</persname>'
    written = exported(finding_aid(f'<origination label="Creator">{names}</origination>'))
    assert [dict(each.attrib) for each in written.iter("{*}persname")] == [
        {"source": "a"},
        {"rules": "b", "normal": "T."},
    ]
    assert found(written, "//e:origination/@label") == ["Creator"] * 2


def test_a_place_is_associated_and_has_its_coordinates():
    xml = finding_aid(body=f"<controlaccess>{place('45.81, 15.98')}</controlaccess>")
    assert twice(xml, RICO.isAssociatedWithPlace / RICO.name) == ["Nulltown"]
    wkt = RICO.hasOrHadSubject / GEO.hasGeometry / GEO.asWKT
    assert twice(xml, wkt) == values(fondsgraph.convert(xml, "turtle").data, wkt)
    assert values(xml, wkt) == ["POINT(15.98 45.81)"]
    assert found(exported(xml), "//e:geogname") == ["Nulltown"]


def test_coordinates_in_a_store(store, tmp_path):
    closed = titled("Closed", f"<controlaccess>{place('1.5 2.5')}</controlaccess>", "audience='i'")
    places = place("45.81, 15.98") + place("3.5 4.5", 'audience="internal"')
    store.import_(finding_aid(body=f"<controlaccess>{places}</controlaccess>", components=closed))
    query = """SELECT ?place ?at { [] rico:isAssociatedWithPlace ?place .
        ?place geo:hasGeometry/geo:asWKT ?at FILTER (DATATYPE(?at) = geo:wktLiteral) }"""
    ((iri, at),) = rows(store, query)
    assert at == "POINT(15.98 45.81)"
    assert at in texts(page(client_of(tmp_path / "store"), iri), "//main")[0]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_relation_with_only_coordinates_is_a_place_of_its_own():
    kind = 'relationtype="otherrelationtype" otherrelationtype="COORDINATES"'
    body = f"<relations><relation {kind}>{place(POINT)}</relation></relations>"
    xml = finding_aid(body=body, namespace=EAD3)
    path = RICO.isAssociatedWithPlace / (RICO.name | GEO.hasGeometry / GEO.asWKT)
    assert twice(xml, path) == ["50.25000 N, 14.50000 E", "POINT(14.5 50.25)"]


def test_an_authority_record_gives_its_places_coordinates():
    graph = fondsgraph.read(
        b'<eac-cpf xmlns="urn:isbn:1-931666-33-4"><control><recordId>a</recordId></control>'
        b"<cpfDescription><identity><entityType>person</entityType><nameEntry><part>Ann</part>"
        b'</nameEntry></identity><description><place><placeEntry latitude="-33.5" longitude="18">'
        b"Nulltown</placeEntry></place></description></cpfDescription></eac-cpf>"
    )
    path = RICO.isAgentAssociatedWithPlace / GEO.hasGeometry / GEO.asWKT
    assert [str(at) for _, at in graph[:path:]] == ["POINT(18 -33.5)"]


@pytest.mark.parametrize(
    ("text", "system", "wkt"),
    [
        ("-33.5 -70.25", "", "POINT(-70.25 -33.5)"),
        ("45,5; 15,25", "WGS 84", "POINT(15.25 45.5)"),
        ("45°30'N 15°15'36\"W", "dms", "POINT(-15.26 45.5)"),
        ("E 15.25, S 45.5", "EPSG:4326", "POINT(15.25 -45.5)"),
        ("+45.5-015.25/", "ISO 6709", "POINT(-15.25 45.5)"),
        ("polygon ((1 1, 2 2, 1 2, 1 1))", "", "POLYGON((1 1, 2 2, 1 2, 1 1))"),
        (POINT, "WGS84", "POINT(14.5 50.25)"),
        (POINT[:-8], "WGS84", ""),
        ("95.5, 10.5", "", ""),
        ("45,5", "", ""),
        ("45.5, 15.25", "utm", ""),
        ("18SUJ2348306479", "", ""),
    ],
)
def test_coordinates_as_files_write_them(text, system, wkt):
    assert wkt_of(text, system) == wkt


@pytest.mark.parametrize(
    ("given", "languages", "scripts"),
    [
        (
            '<language langcode="srp">Serbian</language><language scriptcode="Latn">Latin'
            '</language><language scriptcode="Cyrl">Cyrillic</language>',
            ["Serbian"],
            ["Cyrl", "Latn"],
        ),
        ('<language langcode="lat" scriptcode="Latn">Latin</language>', ["Latin"], ["Latn"]),
        ('<language scriptcode="latn">English</language>', ["English"], ["Latn"]),
        ("<language>Latin</language><language>glagoljica</language>", ["Latin"], ["Glag"]),
        (
            '<languageset><language langcode="rus"/><script scriptcode="Cyrl"/></languageset>',
            ["Russian"],
            ["Cyrl"],
        ),
        (
            '<language langcode="LOCAL_LANG_7">čeština</language>'
            '<language langcode="LOCAL_LANG_9">němčina</language>',
            ["Czech", "German"],
            [],
        ),
    ],
)
def test_languages_and_scripts(given, languages, scripts):
    xml = finding_aid(f"<langmaterial>{given}</langmaterial>")
    assert twice(xml, RICO.hasOrHadLanguage / RDFS.label) == languages
    assert twice(xml, FG.writtenIn / SKOS.notation) == scripts


@pytest.mark.parametrize(("code", "name"), [("ZZ-A", "Streekarchief"), ("ZZ-B", "ZZ-B")])
def test_the_header_names_the_holder_only_if_the_code_is_its_own(code, name):
    publisher = "<publicationstmt><publisher>Streekarchief</publisher></publicationstmt></filedesc>"
    header = HEADER.replace("</filedesc>", publisher)
    xml = finding_aid(f'<unitid repositorycode="{code}">44</unitid>', header=header)
    xml = xml.replace(b"<repository>Archive</repository>", b"")
    assert twice(xml, RICO.hasOrHadHolder / RDFS.label) == [name]


def test_dublin_core_has_the_genre_the_places_and_the_objects(store, tmp_path):
    headings = "<genreform>ledgers</genreform><geogname>Nulltown</geogname>"
    headings += '<persname role="crp">Tom</persname>'
    objects = '<dao href="https://img.example/1.jpg"/><dao href="javascript:alert(1)"/>'
    store.import_(finding_aid(objects, f"<controlaccess>{headings}</controlaccess>"))
    reply = client_of(tmp_path / "store").get("/oai?verb=ListRecords&metadataPrefix=oai_dc")
    record = etree.fromstring(reply.data).find(".//{*}dc")
    said = {(etree.QName(each).localname, each.text) for each in record}
    assert said >= {("type", "ledgers"), ("coverage", "Nulltown"), ("contributor", "Tom")}
    assert {text for name, text in said if name == "identifier"} == {
        "http://localhost:8000/id/ead/ZZ-A/F1",
        "https://img.example/1.jpg",
    }
