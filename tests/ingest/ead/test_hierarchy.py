"""The units of a finding aid, their IRIs, and what untidy files are warned of."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from fondsgraph.model.graph import Graph
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import parse_triples
from tests.support.ead import (
    EAD3,
    EAD2002,
    FG,
    HEADER,
    RICO,
    component,
    exported,
    finding_aid,
    found,
    official_schema,
    titled,
    values,
)
from tests.support.round_trip import EXAMPLES, findings_of
from tests.support.stores import titles

FERRY = EXAMPLES / "data" / "ead-ferry-company.xml"


def shape_in_triples(data):
    """Nested lists, one for each unit, in order."""
    graph = Graph(parse_triples(data))
    children = graph.inverse(v.PARENT)

    def below(unit):
        in_order = sorted(children.get(unit, ()), key=lambda c: int(graph.text(c, v.POSITION)))
        return [below(child) for child in in_order]

    ((top,),) = graph.inverse(v.DESCRIBED_IN).values()
    return below(top)


def shape_of(xml):
    return shape_in_triples(fondsgraph.convert(xml, "ntriples").data)


def shape_in_xml(element):
    shape = []
    for child in element.iterchildren(etree.Element):
        is_unit = re.fullmatch("c(0[1-9]|1[0-2])?", etree.QName(child).localname)
        shape += [shape_in_xml(child)] if is_unit else shape_in_xml(child)
    return shape


def iris_by_title(xml):
    return {str(title): str(unit) for unit, title in fondsgraph.read(xml)[: RICO.title :]}


@pytest.mark.thorough
def test_every_sample_is_published_with_its_hierarchy_and_written_as_valid_ead(reference, store):
    samples = sorted((reference / "samples" / "ead").glob("*.xml"))
    assert samples
    assert not store.import_(*samples).errors
    for sample in samples:
        shape = shape_in_xml(etree.parse(sample).getroot())
        triples = store.export(sample.name, "ntriples").data
        assert shape_in_triples(triples) == shape, sample.name
        assert triples.count(b"#RecordResource> .") == str(shape).count("[")
        assert store.original(sample.name) == sample.read_bytes()
        written = etree.fromstring(store.export(sample.name, "ead").data)
        official_schema(reference).assertValid(written)
        assert shape_in_xml(written) == shape
    marks = rb'<archdesc audience="internal"|<publicationstatus value="inprocess"'
    internal = [sample for sample in samples if re.search(marks, sample.read_bytes())]
    assert len(store.query("SELECT ?top { ?top fg:describedIn [] }")) == len(samples) - len(
        internal
    )


@given(st.recursive(st.just([]), lambda inner: st.lists(inner, max_size=4), max_leaves=12))
def test_units_that_nothing_tells_apart_keep_their_places(shape):
    def components(units):
        return "".join(titled("Same", components(lower), 'id="same"') for lower in units)

    assert shape_of(finding_aid(components=components(shape))) == shape


def test_twelve_numbered_levels_and_any_number_of_dsc():
    nested = ""
    for depth in range(12, 0, -1):
        nested = f"<c{depth:02}><did><unitid>{depth}</unitid></did>{nested}</c{depth:02}>"
    body = (
        f"<dsc><dsc>{nested}</dsc></dsc><dsc>{titled('A', '<dsc>' + titled('B') + '</dsc>')}</dsc>"
    )
    xml = finding_aid(body=body)
    assert str(shape_of(xml)) == "[" + "[" * 12 + "]" * 12 + ", [[]]]"
    assert not fondsgraph.validate(xml).findings


@pytest.mark.parametrize(
    "form",
    [
        lambda text: text.replace(f' xmlns="{EAD2002}"', ""),
        lambda text: text.replace(EAD2002, EAD3),
        lambda text: text.replace("<ead ", '<!DOCTYPE ead PUBLIC "-//EAD//EN" "ead.dtd"><ead '),
        lambda text: re.sub("<(/?)(?=[a-z])", r"<\1x:", text).replace("xmlns=", "xmlns:x="),
        lambda text: text.replace("xlink:href", "href").replace("\n", "\r\n"),
    ],
    ids=["no-namespace", "ead3-namespace", "doctype", "prefix", "dtd-links"],
)
def test_the_form_of_the_file_changes_nothing(form):
    changed = form(FERRY.read_text(encoding="utf-8")).encode()
    assert set(fondsgraph.read(changed)) == set(fondsgraph.read(FERRY))


@pytest.mark.parametrize(
    ("did", "title"),
    [
        ("<unittitle> </unittitle><unitid>7</unitid><unitdate>1901</unitdate>", "1901"),
        ("<unitid>7</unitid>", "7"),
        ('<container type="box">3</container>', "box 3"),
        ("<physdesc>1 map</physdesc>", "[Untitled]"),
    ],
)
def test_a_unit_with_no_title_gets_one(did, title):
    xml = finding_aid(components=component(did))
    assert values(xml, ~RICO.isDirectlyIncludedIn / RICO.title) == [title]


@pytest.mark.parametrize(
    ("attributes", "level", "name"),
    [
        ('level="recordgrp"', "record-group", []),
        ('level="subgrp"', "other", ["subgrp"]),
        ('level="otherlevel" otherlevel="bundle"', "other", ["bundle"]),
        ('level="otherlevel" otherlevel="inventory"', "inventory", []),
    ],
)
def test_levels(attributes, level, name):
    xml, lower = finding_aid(components=titled("A", "", attributes)), ~RICO.isDirectlyIncludedIn
    assert values(xml, lower / FG.level) == [f"https://w3id.org/fondsgraph/codes/level/{level}"]
    assert values(xml, lower / FG.otherLevel) == name


def test_a_new_sibling_changes_no_other_iri():
    units = (
        component("<unitid>1/a</unitid><unittitle>Numbered</unittitle>", titled("Below"))
        + titled("With an id", "", 'id="ref7"')
        + titled("Ж" * 500)
    )
    before = iris_by_title(finding_aid(components=units))
    after = iris_by_title(finding_aid(components=titled("New") + units))
    assert before.items() < after.items()
    assert before["Numbered"] == "http://localhost:8000/id/ead/ZZ-A/F1/1~2Fa"
    assert max(map(len, after.values())) < 80


def test_finding_aids_with_an_empty_eadid_stay_apart(store):
    empty = finding_aid(header=HEADER.replace("F1", ""))
    store.import_(empty)
    store.import_(empty.replace(b">Top<", b">Another fonds<"))
    assert titles(store) == ["Another fonds", "Top"]


def in_did(did):
    return finding_aid(did)


UNTIDY = {
    "wrong-case-element": (in_did("<UnitDate>1901</UnitDate>"), "ead-read-as", 2, "unitdate"),
    "misspelt-element": (in_did("<unitdat>1901</unitdat>"), "ead-read-as", 2, "unitdate"),
    "misspelt-attribute": (in_did('<unitdate norml="1901"/>'), "ead-read-as", 2, "normal"),
    "unknown-element": (in_did("<barcode>1</barcode>"), "ead-unknown-name", 2, "Remove"),
    "dotted-year": (in_did('<unitdate normal="1992."/>'), "ead-value-read-as", 2, "1992,"),
    "day-first": (in_did('<unitdate normal="31.12.2015"/>'), "ead-value-read-as", 2, "2015-12-31"),
    "dashed-range": (in_did('<unitdate normal="1901-1950"/>'), "ead-value-read-as", 2, "1901/1950"),
    "no-date": (in_did('<unitdate normal="soon">1901</unitdate>'), "ead-date", 2, "1901/1950"),
    "years-swapped": (in_did('<unitdate normal="1950/1901"/>'), "start-after-end", 2, "swap"),
    "decimal-comma": (
        in_did("<physdescstructured><quantity>0,3</quantity></physdescstructured>"),
        "ead-value-read-as",
        2,
        "0.3",
    ),
    "stray-text": (in_did("loose words"), "ead-stray-text", 2, "Move"),
    "wrong-namespace": (finding_aid(namespace="urn:x"), "wrong-namespace", 1, EAD2002),
    "no-header": (finding_aid(header=""), "required", 1, ""),
    "wrong-case-level": (
        finding_aid(components=titled("A", "", 'level="Series"')),
        "ead-value-read-as",
        3,
        "series",
    ),
    "unknown-level": (
        finding_aid(components=titled("A", "", 'level="bundle"')),
        "ead-level",
        3,
        "otherlevel",
    ),
    "did-out-of-order": (
        finding_aid(components="<c><odd><p>a</p></odd><did><unitid>1</unitid></did></c>"),
        "order",
        3,
        "did, odd",
    ),
    "untitled": (finding_aid(components=component("")), "ead-untitled", 3, "unittitle"),
    "second-archdesc": (finding_aid().replace(b"</ead>", b"<archdesc/></ead>"), "repeated", 3, ""),
    "no-level": (
        finding_aid().replace(b' level="fonds"', b""),
        "ead.top-without-level",
        2,
        "fonds",
    ),
    "no-holder": (
        finding_aid().replace(b"<repository>Archive</repository>", b""),
        "ead.top-without-holder",
        2,
        "repository",
    ),
}


@pytest.mark.parametrize(("xml", "rule", "line", "mend"), UNTIDY.values(), ids=UNTIDY)
@pytest.mark.thorough(after=1)
def test_an_untidy_file_gets_one_warning_and_is_published(store, xml, rule, line, mend):
    (finding,) = findings_of(xml)
    assert (finding.severity, finding.rule, finding.line) == ("warning", rule, line)
    assert mend in finding.mend
    store.import_(xml)
    assert "Top" in titles(store)


@pytest.mark.parametrize("lang", ["hr", "uk", "cs", "sl"])
def test_each_warning_is_translated(lang):
    for xml, *_ in UNTIDY.values():
        (english,), (other,) = (fondsgraph.validate(xml, lang=x).findings for x in ("en", lang))
        assert other.message != english.message


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (b'rico:title "A"', b'rico:title "A", "B"', "ead.one-title"),
        (b"rico:isDirectlyIncludedIn", b"rico:isRelatedTo", "ead.one-place"),
    ],
)
def test_a_finding_aid_that_was_edited_as_rdf_is_checked(old, new, rule):
    turtle = fondsgraph.convert(finding_aid(components=titled("A")), "turtle").data
    assert [finding.rule for finding in findings_of(turtle.replace(old, new))] == [rule]


def test_a_file_without_archdesc_is_refused():
    with pytest.raises(fondsgraph.InputError, match="no archdesc"):
        fondsgraph.read(f"<ead>{HEADER}</ead>".encode())


def test_a_components_id_comes_back_out_valid_and_once():
    ids = ["ref7", "ref7", "container-1", "7 b", "ref7-1"]
    box = '<container type="box">1</container><container type="folder">1</container>'
    xml = finding_aid(components="".join(component(box, "", f'id="{each}"') for each in ids))
    assert {str(each) for _, each in fondsgraph.read(xml)[: FG.componentId :]} == {*ids}
    written = exported(xml)
    assert found(written, "//e:c/@id") == ["ref7", "ref7-2", "container-1", "_7_b-1", "ref7-1"]
    assert len({*found(written, "//@id")}) == 15


@pytest.mark.parametrize(
    ("top", "lower", "fonds"),
    [
        ("fonds", "recordgrp", ["Top"]),
        ("recordgrp", "recordgrp", ["Top"]),
        ("series", "fonds", []),
        ("collection", "fonds", ["Lower"]),
    ],
)
def test_only_a_true_fonds_is_one_in_ric_o(top, lower, fonds):
    xml = finding_aid(components=titled("Lower", "", f"level='{lower}'"))
    graph = fondsgraph.read(xml.replace(b'level="fonds"', f'level="{top}"'.encode()))
    typed = (unit for unit, kind in graph[: RICO.hasRecordSetType :] if kind.endswith("#Fonds"))
    assert [str(graph.value(unit, RICO.title)) for unit in typed] == fonds


def wrapped(level="collection", code="B 12", beside=""):
    did = f"<unitid>{code}</unitid><unittitle>Mill</unittitle><unitdate>1880-1950</unitdate>"
    fonds = component(did, titled("Wages"), f'level="{level}" id="mill"')
    xml = finding_aid("<unitid>B 12</unitid>", components=fonds + beside)
    return xml.replace(b"<unittitle>Top</unittitle>", b"")


def test_an_archdesc_that_only_wraps_its_fonds_is_that_fonds():
    graph = fondsgraph.read(wrapped())
    (top,) = graph.subjects(FG.describedIn)
    paths = (RICO.title, RICO.identifier, FG.startYear, FG.componentId)
    paths += (RICO.hasOrHadHolder / RICO.name, RICO.directlyIncludes / RICO.title)
    assert [[*map(str, graph.objects(top, path))] for path in paths] == [
        *(["Mill"], ["B 12"], ["1880"], ["mill"], ["Archive"], ["Wages"])
    ]
    assert found(exported(wrapped()), "//e:unitid") == ["B 12"]


@pytest.mark.parametrize(
    "xml", [wrapped(level="series"), wrapped(code="B 12/1"), wrapped(beside=titled("Other"))]
)
def test_a_part_of_a_fonds_stays_below_it(xml):
    assert "Mill" in found(exported(xml), "//e:c/e:did/e:unittitle")
