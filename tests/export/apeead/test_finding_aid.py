"""What EAD becomes in apeEAD: valid, with its words, and without what is withheld."""

# ruff: noqa: E501
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from benchmarks.apeead import check
from fondsgraph.examples import DATA
from fondsgraph.export.apeead.finding_aid import apeead_element
from fondsgraph.export.delivery import Delivery
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.apeead import codes
from fondsgraph.schemas.isil import typed_agency
from tests.export.ead.test_finding_aid import IN_PARTS, ODD_VALUE, WRITTEN, hierarchy, unit
from tests.ingest.ead.test_qualifiers import MARKUP, words_in
from tests.support.apeead import ISIL, narrowed, valid
from tests.support.ead import FG, HEADER, RICO, component, finding_aid, found, titled
from tests.support.identity import CASES

NO_FINDING_AID = "nothing of it is public|describes no archival units|has no public units"
FIELDS = [
    *("abstract", "bioghist", "container", "controlaccess", "descgrp", "index", "langmaterial"),
    *("materialspec", "note", "origination", "physdesc", "physloc", "phystech", "repository"),
    *("unitdate", "unitid", "unittitle"),
]


def units_in(xml):
    """The title and the level of each unit, with the title of its parent."""
    graph = fondsgraph.read(xml)
    return sorted(
        tuple(str(graph.value(each, path)) for path in (RICO.title, FG.level, above))
        for each in graph.subjects(RICO.title)
        if "#" not in each
        for above in [RICO.isDirectlyIncludedIn / RICO.title]
    )


@pytest.mark.parametrize("file", sorted(DATA.glob("*.*")), ids=lambda file: file.name)
def test_each_example_is_valid_and_is_read_as_the_units_of_its_public_ead(file):
    if file.name in ("aes-restricted.xml", "eac-ferry-company.xml", "hkb-institutions.xml"):
        with pytest.raises(fondsgraph.FondsgraphError, match=NO_FINDING_AID):
            narrowed(file)
        return
    with pytest.raises(fondsgraph.FondsgraphError, match=r"has no ISIL.* --isil ISIL"):
        fondsgraph.convert(file, "apeead")
    root = narrowed(file)
    whole = fondsgraph.convert(file, "ead", public=True).data
    if b'<archdesc level="otherlevel"' in whole:  # apeEAD calls it a fonds, and names a list anew
        assert found(root, "//e:c//e:unittitle") == found(
            etree.fromstring(whole), "//e:c//e:unittitle"
        )
    else:
        assert units_in(etree.tostring(root)) == units_in(whole) != []
        assert len({each[1] for each in units_in(whole)}) > 1


@pytest.mark.thorough
def test_each_case_and_sample_is_valid_or_is_refused_with_a_reason(reference):
    written = 0
    for folder in (CASES, reference / "cases", reference / "samples"):
        for file in (f for f in sorted(folder.rglob("*")) if f.suffix in (".xml", ".csv", ".xlsx")):
            try:
                narrowed(file)
                written += 1
            except fondsgraph.InputError:
                continue
            except fondsgraph.FondsgraphError as error:
                assert re.search(NO_FINDING_AID, str(error)), file
    assert written > 50


def test_the_samples_keep_their_units_and_words(reference):
    losses = check([reference / "samples" / "ead"], reference)
    assert [losses.seen[what] for what in ("files", "drafts", "internal")] == [10, 1, 1]
    assert losses.total("files") == losses.total("units") == 0
    assert losses.total("words") < losses.seen["words"] / 1000


def test_the_codes_are_those_of_the_schema(reference):
    schema = etree.parse(reference / "official/ape/apeEAD.xsd")

    def listed(name):
        return set(schema.xpath("//*[@name=$name]//@value", name=name))

    assert (listed("countrycode"), listed("scriptcode")) == (codes.COUNTRIES, codes.SCRIPTS)
    assert listed("langcode") >= codes.LANGUAGES


@given(st.sampled_from(FIELDS), MARKUP)
def test_any_markup_is_valid_and_keeps_the_words_of_its_ead(reference, name, markup):
    xml = finding_aid(components=component("", f"<{name}>{markup}</{name}>"))
    whole = etree.fromstring(fondsgraph.convert(xml, "ead", public=True).data)
    said = " ".join(found(narrowed(xml), "//e:c//text() | //e:c//@*"))
    for word in {"mill", "weir"} & {*words_in(whole)}:
        assert word in said


@given(st.fixed_dictionaries(dict.fromkeys(IN_PARTS, ODD_VALUE)), ODD_VALUE)
def test_any_value_in_any_field_is_valid(reference, part, text):
    graph = hierarchy(("a", None), ("b", "a"))
    graph.nodes[unit("a#part")] = {predicate: [value] for predicate, value in part.items()}
    graph.nodes[unit("a")] |= {predicate: [text, unit("a#part")] for predicate in WRITTEN}
    graph.nodes[unit("b")] |= {v.TITLE: [text], ead.OTHER_LEVEL: [text], v.START_YEAR: [text]}
    root = apeead_element(graph, unit("a"), delivery=Delivery(typed_agency(ISIL)))
    assert len(valid(etree.tostring(root)).findall(".//{*}c")) == 1


@pytest.mark.parametrize(
    ("did", "path", "texts"),
    [
        ('<unitid type="cote">A 1</unitid>', "*/e:unitid[@type='call number']", ["A 1"]),
        ('<unitid type="old">9</unitid>', "*/e:unitid/@type", ["former call number"]),
        ("<unitdate>12 May 1901</unitdate>", "*/e:unitdate/@normal", ["1901-05-12"]),
        ('<unitdate type="bulk">1901-1905</unitdate>', "*/e:unitdate", ["bulk 1901-1905"]),
        ('<unitdate datechar="digitized">2019</unitdate>', "e:odd/*|*/e:unitdate", ["Date: digitized", "2019"]),
        ('<unitdate datechar="accumulation">1918</unitdate>', "*/e:unitdate", ["1918 (accumulation)"]),
        ("<abstract>Maps</abstract>", "e:scopecontent/*", ["Abstract", "Maps"]),
        ('<container type="box">5</container>', "*/e:container[@type='box']", ["5"]),
        ('<origination><persname role="pht">Ana</persname></origination>', "*/e:origination/@label", ["photographer"]),
        ('<origination label="source"><persname>Ana</persname></origination>', "e:acqinfo/e:p|*/e:origination", ["Ana"]),
        ('<langmaterial><language langcode="de" scriptcode="latf"/></langmaterial>', "*/*/e:language/@*", ["ger", "Latf"]),
        ('<langmaterial><language langcode="cnr"/></langmaterial>', "*/*/e:language/@*", []),
        ("<langmaterial><language>hrvatski</language></langmaterial>", "*/*/*/@langcode", ["hrv"]),
        ('<physdesc label="Size"><dimensions>4 cm</dimensions></physdesc>', "*/e:physdesc", ["Size: 4 cm"]),
        ('<dao xlink:href="https://a.example/1.JPG"/>', "*/e:dao/@x:role", ["IMAGE"]),
        ('<dao xlink:href="https://a.example/1" xlink:role="audio-service"/>', "*/e:dao/@x:role", ["SOUND"]),
        ('<dao xlink:href="https://a.example/1.html"/>', "*/e:dao/@x:role", ["UNSPECIFIED"]),
        ('<dao xlink:href="https://a.example/1" xlink:role="image-thumbnail"/>', "*/e:dao/@x:title", ["thumbnail"]),
        ('<unittitle>A <extref xlink:href="https://a.example/">map</extref></unittitle>', "*/e:unittitle|*/e:note//@x:href", ["A map", "https://a.example/"]),
    ],
)  # fmt: skip
def test_a_field_takes_the_form_that_the_portal_reads(did, path, texts):
    assert found(narrowed(finding_aid(components=component(did))).find(".//{*}c"), path) == texts


@pytest.mark.parametrize(
    ("note", "path", "texts"),
    [
        ("<bioghist><chronlist><chronitem><date>1901</date><event>Born</event></chronitem></chronlist></bioghist>", "e:bioghist/e:list/e:item", ["1901: Born"]),
        ("<odd><p>Before<list><item>One</item></list>after</p></odd>", "e:odd/*", ["Before", "One", "after"]),
        ("<phystech><list><item>One</item><item>Two</item></list></phystech>", "e:phystech/e:p", ["One", "Two"]),
        ('<odd><list><item><extref xlink:href="https://a.example/">A</extref></item></list></odd>', "e:odd/e:p/e:extref/@x:href", ["https://a.example/"]),
        ("<descgrp><head>Use</head><userestrict><head>Copies</head><p>No</p></userestrict></descgrp>", "e:userestrict/*", ["Use: Copies", "No"]),
        ("<index><indexentry><persname>Ana</persname><ref>Box 1</ref></indexentry></index>", "e:odd/e:head|e:odd//e:item", ["Index", "Ana: Box 1"]),
        ('<controlaccess><controlaccess><head>People</head><persname role="witness">Ana</persname></controlaccess></controlaccess>', "e:controlaccess/*", ["People", "Ana", "witness: Ana"]),
        ('<odd><p>See <ptr target="x"/>.</p></odd>', "e:odd/e:p", ["See Maps."]),
    ],
)  # fmt: skip
def test_what_has_no_element_goes_into_the_nearest(note, path, texts):
    root = narrowed(finding_aid(body=note, components=titled("Maps", attributes='id="x"')))
    assert found(root[1], path) == texts


def test_the_header_identifies_the_finding_aid_and_its_other_words_become_notes():
    header = HEADER.replace("</titlestmt>", "<sponsor>The Mill Trust</sponsor></titlestmt>")
    root = narrowed(finding_aid(header=header))
    assert dict(root[0][0].attrib) == {
        "countrycode": "NL",
        "mainagencycode": ISIL,
        "identifier": f"{ISIL}_F1",
    }
    assert found(root, "//e:processinfo/*") == ["Sponsor of the finding aid", "The Mill Trust"]


def test_two_files_of_one_shared_fonds_do_not_replace_each_other_in_the_portal():
    files = DATA / "aes-council-minutes.xml", DATA / "aes-water-supply.xml"
    assert len({narrowed(file)[0][0].get("identifier") for file in files}) == 2


def test_what_is_withheld_is_left_out_and_counted():
    closed = titled("Secret one", titled("Secret two"), 'audience="internal" id="s"')
    noted = '<odd audience="internal"><p>Secret</p></odd><odd><p>See <ptr target="s"/></p></odd>'
    written = fondsgraph.convert(
        finding_aid(components=closed + titled("Open", noted)), "apeead", isil=ISIL
    )
    assert b"Secret" not in written.data
    assert found(valid(written.data), "//e:c//e:unittitle") == ["Open"]
    assert (written.withheld, written.left_out, written.fields_left_out) == (0, 2, 1)


def test_a_very_deep_hierarchy_is_written():
    graph = hierarchy(("0", None), *((str(n), str(n - 1)) for n in range(1, 1500)))
    root = apeead_element(graph, unit("0"), delivery=Delivery(typed_agency(ISIL)))
    assert len(root.findall(".//{*}c")) == 1499
