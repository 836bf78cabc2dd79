"""audience="internal" keeps a planted word from the public, wherever it stands."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from tests.support.ead import (
    EAD2002,
    HEADER,
    component,
    exported,
    finding_aid,
    in_language,
    official_schema,
    public_text,
    titled,
)
from tests.support.harvesting import client_of
from tests.support.round_trip import EXAMPLES, rows
from tests.support.stores import derived_rows, dump_of, titles

WORD = "zanzibar"
IN = 'audience="internal"'
SECRET_UNIT = component(
    f"<unitid>{WORD}</unitid><origination><persname>{WORD}</persname></origination>",
    f"<controlaccess><subject>{WORD}</subject></controlaccess>{titled(WORD)}",
)


def marked(xml, name, attribute=IN):
    return xml.replace(f"<{name}".encode(), f"<{name} {attribute} ".encode(), 1)


PLANTED = {
    "dsc": marked(finding_aid(components=SECRET_UNIT), "dsc"),
    "component": marked(finding_aid(components=SECRET_UNIT), "c "),
    "wrong-case": marked(finding_aid(components=SECRET_UNIT), "c ", 'AUDIENCE=" Internal"'),
    "misspelt": marked(finding_aid(components=SECRET_UNIT), "c ", 'audiance="intern"'),
    "external-below-internal": finding_aid(
        components=titled("Closed", titled(WORD, "", 'audience="external"'), IN)
    ),
    "did": finding_aid(components=f"<c><did {IN}><unitid>{WORD}</unitid></did></c>"),
    "unitid": finding_aid(components=component(f"<unitid {IN}>{WORD}</unitid>")),
    "unittitle": finding_aid(components=component(f"<unittitle {IN}>{WORD}</unittitle>")),
    "in-unitid": finding_aid(components=component(f"<unitid>1 <emph {IN}>{WORD}</emph></unitid>")),
    "in-title": finding_aid(components=titled(f"File on <persname {IN}>{WORD}</persname>")),
    "unitdate": finding_aid(components=component(f"<unitdate {IN}>{WORD} 1901</unitdate>")),
    "container": finding_aid(components=component(f"<container {IN}>{WORD}</container>")),
    "label-of-a-public-box": finding_aid(
        f'<container>1</container><container {IN} label="{WORD}">1</container>'
    ),
    "box-of-a-public-folder": finding_aid(
        '<container type="folder" parent="b">1</container>',
        components=component(f'<container id="b" type="box">{WORD}</container>', "", IN),
    ),
    "in-a-box-number": finding_aid(
        f'<container type="box">1 <emph {IN}>{WORD}</emph></container><container>2</container>'
    ),
    "coordinates": finding_aid(
        body="<controlaccess><geogname><part>Open</part>"
        f"<geographiccoordinates {IN}>{WORD}</geographiccoordinates></geogname></controlaccess>"
    ),
    "script": finding_aid(f'<langmaterial><language {IN} scriptcode="{WORD}"/></langmaterial>'),
    "former-code": finding_aid(f'<unitid {IN} label="former">{WORD}</unitid><unitid>1</unitid>'),
    "name-of-the-holder": finding_aid(
        '<unitid repositorycode="ZZ-A">1</unitid>',
        header=HEADER.replace(
            "</filedesc>",
            f"<publicationstmt><publisher {IN}>{WORD}</publisher></publicationstmt></filedesc>",
        ),
    ).replace(b"<repository>Archive</repository>", b""),
    "component-id": finding_aid(components=titled("Closed", "", f'id="{WORD}" {IN}')),
    "dao": finding_aid(f'<dao {IN} href="https://x.example/{WORD}"/>'),
    "daoloc": finding_aid(f'<daogrp><daoloc href="a"/><daoloc {IN} href="{WORD}"/></daogrp>'),
    "extent": finding_aid(f"<physdesc><extent {IN}>{WORD}</extent></physdesc>"),
    "language": finding_aid(f'<langmaterial><language {IN} langcode="{WORD}"/></langmaterial>'),
    "note": finding_aid(body=f"<acqinfo {IN}><p>{WORD}</p></acqinfo>"),
    "group": finding_aid(body=f"<descgrp {IN}><odd><p>{WORD}</p></odd></descgrp>"),
    "paragraph": finding_aid(body=f"<odd><p>Open</p><p {IN}>{WORD}</p></odd>"),
    "link": finding_aid(body=f'<odd><p>See <extref {IN} href="{WORD}"/></p></odd>'),
    "heading": finding_aid(
        body=f"<accessrestrict><head {IN}>{WORD}</head><p>Ask</p></accessrestrict>"
    ),
    "label": finding_aid(f'<physloc {IN} label="{WORD}" type="{WORD}" wax="{WORD}">1</physloc>'),
    "heading-of-a-group": finding_aid(
        body=f"<descgrp><head {IN}>{WORD}</head><odd><p>Open</p></odd></descgrp>"
    ),
    "attribute-of-a-group": finding_aid(
        body=f'<controlaccess {IN} wax="{WORD}"><head>{WORD}</head><name>a</name></controlaccess>'
    ),
    "column-heading": finding_aid(
        components=f"<thead><row><entry>Box</entry><entry {IN}>{WORD}</entry></row></thead>"
        + titled("Open")
    ),
    "heading-of-a-unit": finding_aid(
        components=f"<c><head {IN}>{WORD}</head><did><unitid>1</unitid></did></c>"
    ),
    "prose-in-a-group": finding_aid(components=f"<p>Open</p><p {IN}>{WORD}</p>"),
    "item": finding_aid(body=f"<odd><list><item>Open</item><item {IN}>{WORD}</item></list></odd>"),
    "expansion": finding_aid(
        body=f'<odd><p><abbr expan="{WORD}"><emph {IN}>{WORD}</emph></abbr> ill</p></odd>'
    ),
    "part-of-an-extent": finding_aid(
        f"<physdesc><extent>1 box</extent><physfacet {IN}>{WORD}</physfacet></physdesc>"
    ),
    "link-to-the-provider": finding_aid(
        f'<unitid>1<extptr {IN} href="https://x.example/{WORD}"/></unitid>'
    ),
    "target-of-a-pointer": finding_aid(
        body=f'<odd><p>See <ptr target="w" title="{WORD}"/></p></odd>',
        components=titled("Closed", titled(WORD, "", 'id="w"'), IN),
    ),
    "unknown-element": finding_aid(body=f"<staffNote>{WORD}</staffNote>"),
    "escaped-markup": finding_aid(body=f"<odd><p>Open &lt;emph {IN}>{WORD}&lt;/emph></p></odd>"),
    "note-in-the-header": finding_aid(
        header=HEADER.replace(
            "</filedesc>", f"<notestmt {IN}><note><p>{WORD}</p></note></notestmt></filedesc>"
        )
    ),
    "subject": finding_aid(body=f"<controlaccess><subject {IN}>{WORD}</subject></controlaccess>"),
    "creator": finding_aid(
        f"<origination><name>Open</name><persname {IN}>{WORD}</persname></origination>"
    ),
    "part-of-a-name": finding_aid(
        f'<origination><persname normal="{WORD}" identifier="{WORD}"><part {IN}>{WORD}</part>'
        "</persname></origination>"
    ),
    "name-with-a-public-number": finding_aid(
        '<origination><persname source="x" authfilenumber="1">Open</persname></origination>',
        components=titled(
            "Closed",
            f'<controlaccess><persname source="x" authfilenumber="1">{WORD}</persname>'
            "</controlaccess>",
            IN,
        ),
    ),
    "repository-code": finding_aid(
        f'<unitid {IN} repositorycode="{WORD}">{WORD}</unitid>', header="<eadheader/>"
    ),
    "header": marked(
        finding_aid(header=HEADER.replace("F1", WORD).replace("Guide", WORD).replace("ZZ-A", WORD)),
        "eadheader",
    ),
}
WHOLLY = {name: marked(finding_aid(components=SECRET_UNIT), name) for name in ("ead", "archdesc")}

WHOLLY["wrapped-fonds"] = finding_aid(components=titled(WORD, "", f'level="fonds" {IN}')).replace(
    b"<unittitle>Top</unittitle>", b""
)


@pytest.mark.parametrize("name", [*PLANTED, *WHOLLY])
@pytest.mark.thorough(after=6)
def test_the_public_never_sees_it_and_stewards_keep_it(store, tmp_path, name):
    store.import_((PLANTED | WHOLLY)[name])
    (document,) = store.documents()
    public = [dump_of(store), rows(store, "SELECT * { ?s ?p ?o }"), document.name]
    public += derived_rows(tmp_path / "store")
    assert WORD not in str(public).lower()
    assert ("Top" in titles(store)) is (name in PLANTED)
    assert WORD.encode() in dump_of(store, everything=True)


@pytest.mark.parametrize("name", [*PLANTED, *WHOLLY])
def test_it_stays_marked_in_ead(reference, name):
    root = exported((PLANTED | WHOLLY)[name])
    official_schema(reference).assertValid(root)
    assert WORD.encode() in etree.tostring(root)
    assert WORD not in public_text(root)


def test_a_pointer_does_not_give_away_the_id_of_a_withheld_unit(store):
    units = titled("Closed", "", f'id="{WORD}" {IN}')
    note = f'<odd><p>See <ref target="{WORD}" href="#{WORD}">there</ref></p></odd>'
    store.import_(finding_aid(body=note, components=units))
    assert WORD.encode() not in dump_of(store)


@pytest.mark.parametrize(
    "repeated",
    [
        f"<acqinfo><head>Von {WORD}</head><p><emph>{WORD}</emph></p></acqinfo>",
        f"<descgrp><head>Mehr</head><acqinfo><p>{WORD}</p></acqinfo></descgrp>",
        f'<accessrestrict type="x"><head>Gesperrt</head><p>{WORD}</p></accessrestrict>',
        f"<custodhist><head>{WORD}</head><p>Ein Geschenk</p></custodhist>",
    ],
)
def test_a_note_that_another_version_withholds_takes_its_qualifiers_along(store, repeated):
    def version(language, note):
        body = f"{note}<bioghist><head>Fire</head><p>It burnt.</p></bioghist>"
        units = component("<unitid>1</unitid><unittitle>Deeds</unittitle>")
        return finding_aid(body=body, components=units, header=in_language(language))

    store.import_(version("ger", repeated))
    assert WORD.encode() in dump_of(store)
    store.import_(version("eng", f"<acqinfo {IN}><head>Donor</head><p>{WORD}</p></acqinfo>"))
    assert WORD.encode() not in dump_of(store)
    assert rows(store, "SELECT ?label { [] fg:label ?label }") == [("Fire",), ("Fire",)]


def test_it_stays_withheld_when_the_file_goes_through_rdf(store):
    store.import_(fondsgraph.convert(PLANTED["paragraph"], "turtle").data)
    assert rows(store, "SELECT ?note { [] rico:note ?note }") == [("Open",)]


def test_the_text_round_an_internal_name_is_public(store):
    store.import_(finding_aid(components=titled(f"File on <name {IN}>{WORD}</name> and others")))
    assert titles(store) == ["File on and others", "Top"]


def test_internal_dates_give_no_years(store):
    store.import_(finding_aid(f"<unitdate>1950</unitdate><unitdate {IN}>1901</unitdate>"))
    assert rows(store, "SELECT ?year { [] fg:startYear ?year }") == [("1950",)]


def test_the_served_ead_of_the_example_holds_nothing_internal(store, tmp_path):
    store.import_(EXAMPLES / "data" / "ead-ferry-company.xml")
    text = client_of(tmp_path / "store").get("/id/ead/ZZ-EXA/F12?format=ead").text
    assert "Board minutes" in text
    assert not any(word in text for word in ("Strongroom", "Deckhand", "internal"))


@given(st.sampled_from(sorted(EXAMPLES.glob("data/ead-*.xml"))), st.data())
def test_any_element_of_an_example_can_be_internal(tmp_path_factory, example, data):
    root = etree.parse(example).getroot()
    chosen = data.draw(st.sampled_from(list(root.iter(etree.Element))))
    chosen.set("audience", "internal")
    for element in chosen.iter(etree.Element):
        element.text = f"{WORD} {element.text or ''}"
        for name in set(element.attrib) - {"audience"}:
            element.set(name, WORD)
    store = fondsgraph.Store(tmp_path_factory.mktemp("store"))
    assert not store.import_(etree.tostring(root)).errors
    assert WORD.encode() not in dump_of(store)
    written = exported(etree.tostring(root))
    assert written.tag == f"{{{EAD2002}}}ead"
    assert WORD not in public_text(written)
