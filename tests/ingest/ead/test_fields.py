"""What the fields of a finding aid become."""

import pytest
from rdflib import DCTERMS, RDF, RDFS, SKOS

import fondsgraph
from fondsgraph.schemas import ead
from tests.support.ead import EAD3, FG, HEADER, RICO, finding_aid, values
from tests.support.round_trip import EXAMPLES, findings_of

MIXED = {
    "<head>Scope</head><p>One\n   two.</p>\n<p/><p>Three.</p>": "One two.\n\nThree.",
    "<p>un<emph>believ</emph>able, <title>The Times</title>.</p>": "unbelievable, The Times.",
    "<p>One <lb/> two</p>": "One\ntwo",
    "<p>Kinds:<list><item>a</item><item><p>b</p></item></list>End</p>": "Kinds:\n\na\nb\n\nEnd",
    "<list><defitem><label>A</label><item>first</item></defitem></list>": "A: first",
    "<chronlist><chronitem><date>1901</date><eventgrp><event>a</event><event>b</event></eventgrp>"
    "</chronitem><chronitem><datesingle standarddate='1902'/><event>c</event></chronitem>"
    "</chronlist>": "1901: a; b\n1902: c",
    "<table><tgroup cols='2'><colspec/><tbody><row><entry>a</entry><entry>b</entry></row>"
    "<row><entry>c</entry><entry>d</entry></row></tbody></tgroup></table>": "a | b\nc | d",
    "<p>See <extref xlink:href='https://x.example/'>it</extref>.</p>": "See it (https://x.example/).",
    "<p>Claim<note><p>source</p></note>.</p>": "Claim [source].",
    "<p>a</p><scopecontent><head>Part</head><p>b</p></scopecontent>": "a\n\nPart\n\nb",
    "<bibref>One</bibref><bibref>Two</bibref>": "One\nTwo",
    "No paragraphs.\n\nBut blank lines.": "No paragraphs.\n\nBut blank lines.",
    "<p><![CDATA[a < b]]><!-- not this --> c\u030c</p>": "a < b č",
}


@pytest.mark.parametrize(("content", "text"), MIXED.items())
def test_mixed_content_reads_as_clean_text(content, text):
    xml = finding_aid(body=f"<scopecontent>{content}</scopecontent>")
    assert values(xml, RICO.scopeAndContent) == [text]


def test_every_note_is_carried_from_inside_a_group():
    notes = "".join(f"<{name}><p>On {name}</p></{name}>" for name in ead.NOTES)
    graph = fondsgraph.read(finding_aid(body=f"<descgrp><descgrp>{notes}</descgrp></descgrp>"))
    stated = {(predicate.n3(), str(value)) for _, predicate, value in graph}
    assert {(predicate, f"On {name}") for name, predicate in ead.NOTES.items()} <= stated


def structured(content):
    return f"<unitdatestructured>{content}</unitdatestructured>"


YEARS = {
    '<unitdate normal="1901/1950">early 20th century</unitdate>': (1901, 1950),
    '<unitdate normal="19010531/19500601"/>': (1901, 1950),
    '<unitdate normal=" 1901-05 ">May</unitdate>': (1901, 1901),
    '<unitdate normal="-0044/0950">old</unitdate>': (-44, 950),
    '<unitdate normal="1950/9999">since 1950</unitdate>': (1950, None),
    '<unitdate normal="0000/0000">undated</unitdate>': (None, None),
    "<unitdate>ca. 1920-1931, 1905</unitdate>": (1905, 1931),
    "<unitdate>1950s</unitdate>": (1950, 1959),
    "<unitdate>1950’s</unitdate>": (1950, 1959),
    "<unitdate>1920s-30s</unitdate>": (1920, 1939),
    "<unitdate>1985 - 00s</unitdate>": (1985, 2009),
    "<unitdate>1920s-1940s</unitdate>": (1920, 1949),
    "<unitdate>[195-?]</unitdate>": (1950, 1959),
    "<unitdate>1914-18</unitdate>": (1914, 1918),
    "<unitdate>1901-05-31</unitdate>": (1901, 1901),
    "<unitdate>31.12.2015.</unitdate>": (2015, 2015),
    "<unitdate>1950-</unitdate>": (1950, None),
    '<unitdate>1920</unitdate><unitdate type="bulk">1900-1990</unitdate>': (1920, 1920),
    "<unitdate>1960</unitdate><unitdate>1920</unitdate>": (1920, 1960),
    "<unittitle>Papers, <unitdate>1930-1940</unitdate></unittitle>": (1930, 1940),
    structured("<daterange><fromdate>1927</fromdate><todate>1969</todate></daterange>"): (
        1927,
        1969,
    ),
    structured("<daterange><fromdate>1927</fromdate></daterange>"): (1927, None),
    structured(
        '<dateset><datesingle standarddate="1890-01-02"/><daterange>'
        '<fromdate notbefore="1900-01-01T00:00:00">a</fromdate>'
        '<todate notafter="1999-12-31T23:59:59">b</todate></daterange></dateset>'
    ): (1890, 1999),
}


@pytest.mark.parametrize(("did", "years"), YEARS.items())
def test_years_come_from_the_normal_form_or_else_from_the_text(did, years):
    xml = finding_aid(did)
    stated = values(xml, FG.startYear), values(xml, FG.endYear)
    assert stated == tuple([] if year is None else [str(year)] for year in years)
    assert not fondsgraph.validate(xml).findings


@pytest.mark.parametrize(
    ("did", "extents", "metres"),
    [
        ("<physdesc>3 boxes</physdesc>", ["3 boxes"], []),
        ("<physdesc>In <extent>3</extent> boxes</physdesc>", ["In 3 boxes"], []),
        ('<physdesc><extent unit="lfm">0,3</extent></physdesc>', ["0,3 lfm"], ["0.3"]),
        ("<physdesc>10 Linear Feet</physdesc>", ["10 Linear Feet"], ["3.048"]),
        ("<physdesc>1,250 linear feet</physdesc>", ["1,250 linear feet"], []),
        ("<physdesc>1 lfm</physdesc><physdesc>2 lfm</physdesc>", ["1 lfm", "2 lfm"], []),
        (
            "<physdescset><physdescstructured><quantity> 2 </quantity>"
            "<unittype>linear metres</unittype></physdescstructured></physdescset>",
            ["2 linear metres"],
            ["2"],
        ),
    ],
)
def test_extents(did, extents, metres):
    assert values(finding_aid(did), RICO.recordResourceExtent) == extents
    assert values(finding_aid(did), FG.linearMetres) == metres


def test_one_title_and_one_identifier_lead():
    xml = finding_aid('<unittitle>Other</unittitle><unitid type="old">X</unitid><unitid>A</unitid>')
    assert values(xml, DCTERMS.alternative) == ["Other"]
    assert values(xml, RICO.identifier) == ["A"]
    assert values(xml, RICO.hasOrHadIdentifier / (RICO.textualValue | RICO.type)) == ["X", "old"]


def test_a_link_is_no_part_of_an_identifier_or_a_name():
    xml = finding_aid(
        '<unitid type="former">B</unitid><unitid type="call number">A<extptr href="a"/></unitid>'
        '<origination>Office <extref href="b">homepage</extref></origination>'
    )
    assert values(xml, RICO.identifier | RICO.hasCreator / RICO.name) == ["A", "Office"]
    assert values(xml, RICO.note) == ["homepage (b)"]
    assert not fondsgraph.convert(xml, "turtle").not_carried


def test_containers_languages_and_digital_objects():
    xml = finding_aid(
        '<container type="box">1</container><container localtype="folder">2</container>'
        '<langmaterial>Mostly <language langcode="HRV">Croatian</language>.</langmaterial>'
        '<dao href="a.jpg"/><daoset><dao href="b.jpg" linktitle="B"/></daoset>',
        '<daogrp><daodesc><p>Scans</p></daodesc><daoloc xlink:href="c.jpg"/></daogrp>'
        '<bioghist><dao xlink:href="d.jpg"/></bioghist>',
    )
    assert values(xml, FG.storedIn / RDFS.label) == ["box 1", "folder 2"]
    assert values(xml, RICO.hasOrHadLanguage / SKOS.notation) == ["hrv"]
    assert values(xml, FG.languageNote) == ["Mostly Croatian."]
    objects = RICO.hasOrHadDigitalInstantiation
    assert values(xml, objects / FG.webAddress) == ["a.jpg", "b.jpg", "c.jpg", "d.jpg"]
    assert values(xml, objects / (RICO.title | RICO.generalDescription)) == ["B", "Scans"]


def test_creators_donors_and_access_points():
    xml = finding_aid(
        "<origination><persname><part>A</part><part>Person</part></persname></origination>"
        "<origination>An office</origination>"
        '<origination label="source"><famname>Family B</famname></origination>',
        "<controlaccess><controlaccess><geogname>Town</geogname></controlaccess>"
        "<subject><part>Ships</part><part>History</part></subject>"
        "<genreform>Maps</genreform></controlaccess>",
        namespace=EAD3,
    )
    assert values(xml, RICO.hasCreator / RICO.name) == ["A, Person", "An office"]
    assert values(xml, FG.acquiredFrom / RDF.type) == [str(RICO.Agent), str(RICO.Family)]
    subjects = RICO.hasOrHadSubject / (RICO.name | SKOS.prefLabel)
    assert values(xml, subjects) == ["Ships -- History", "Town"]
    assert values(xml, RICO.hasOrHadType / SKOS.prefLabel) == ["Maps"]


@pytest.mark.parametrize(
    ("attributes", "other_archive", "shared"),
    [
        ("", "ZZ-A", True),
        ("", "ZZ-B", False),
        ('source="viaf" authfilenumber="7"', "ZZ-B", True),
        ('authfilenumber="https://names.example/7"', "ZZ-B", True),
        ('source="local" authfilenumber="7"', "ZZ-A", True),
        ('source="local" authfilenumber="7"', "ZZ-B", False),
    ],
)
def test_agents_are_shared_by_number_and_within_a_holder_by_name(attributes, other_archive, shared):
    did = f"<origination><persname {attributes}>Person A</persname></origination>"
    other = finding_aid(did, header=HEADER.replace("F1", "F2").replace("ZZ-A", other_archive))
    assert (values(finding_aid(did), RICO.hasCreator) == values(other, RICO.hasCreator)) is shared


def test_what_is_not_carried_is_counted_by_element():
    xml = finding_aid(
        '<origination><persname role="author" encodinganalog="100">A</persname></origination>'
        '<dao entityref="scan"/><unitdatestructured>1901</unitdatestructured>',
        "<scopecontent><head>Scope</head><p>a</p></scopecontent>"
        "<relations><relation/></relations><relations/><dsc><p>On the list</p></dsc>",
    )
    assert values(xml, RICO.note) == ["1901", "On the list"]
    assert fondsgraph.convert(xml, "turtle").not_carried == {"dao/@entityref": 1}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("data/ead-*.xml")), ids=lambda p: p.name)
def test_the_examples_have_no_findings(example):
    assert findings_of(example) == []
