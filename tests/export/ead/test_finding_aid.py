"""EAD 2002 from every format, checked against the official schema."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from fondsgraph.export.ead import fields
from fondsgraph.export.ead.finding_aid import ead_element
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import integer, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.schemas import ead
from tests.support import aes, hkb
from tests.support.ead import (
    EAD3,
    HEADER,
    RICO,
    exported,
    finding_aid,
    found,
    official_schema,
    public_text,
)
from tests.support.round_trip import EXAMPLES, xsd

DATA = EXAMPLES / "data"
ALL_EXAMPLES = sorted({*DATA.glob("*.xml"), *DATA.glob("*.csv")} - {*DATA.glob("eac-*")})
UNITS = "//e:archdesc[not(@otherlevel='list')] | //e:c"


def unit(name):
    return f"<http://localhost:8000/id/ead/A/{name}>"


def hierarchy(*pairs):
    """Units that are titled by their names, from (name, parent) pairs."""
    graph = Graph()
    for name, parent in pairs:
        graph.add(unit(name), v.TYPE, v.RECORD_RESOURCE)
        graph.add(unit(name), v.TITLE, literal(name))
        if parent:
            graph.add(unit(name), v.PARENT, unit(parent))
    return graph


def as_rdf(graph):
    document = f"<http://localhost:8000/id/document/ead/A> {v.TYPE} {ead.FORMAT.document_type} .\n"
    return (document + "".join(f"{s} {p} {o} .\n" for s, p, o in graph)).encode()


@pytest.mark.parametrize("example", ALL_EXAMPLES, ids=lambda path: path.name)
def test_every_example_gives_valid_ead_with_all_its_units(reference, example):
    root, graph = exported(example), fondsgraph.read(example)
    official_schema(reference).assertValid(root)
    units = graph.subjects(None, RICO.RecordResource)
    written = found(root, f"({UNITS})/e:did/e:unittitle[1]")
    assert sorted(written) == sorted(str(graph.value(unit, RICO.title)) for unit in units)


def test_the_examples_are_valid_themselves(reference):
    official_schema(reference).assertValid(etree.parse(DATA / "ead-ferry-company.xml"))
    ead3 = xsd(reference / "official" / "ead3" / "ead3.xsd")
    ead3.assertValid(etree.parse(DATA / "ead-choral-society.xml"))


def test_the_ead_example_reads_the_same_after_an_export():
    example = DATA / "ead-ferry-company.xml"
    written = fondsgraph.convert(example, "ead").data
    assert fondsgraph.convert(written, "ead").data == written
    titles = [set(fondsgraph.read(source)[: RICO.title :]) for source in (example, written)]
    assert titles[0] == titles[1]


def test_arhinet_keeps_its_descriptive_fields():
    root = exported(DATA / "arhinet-waterworks.xml")
    minutes = "//e:c[e:did/e:unitid='1.1.1']"
    assert found(root, f"{minutes}/@level") == ["subseries"]
    assert found(root, f"{minutes}//e:unitdate/@normal") == ["1952/1990"]
    assert found(root, f"{minutes}//e:unitid") == ["1.1.1", "RS-1"]
    assert found(root, f"{minutes}//e:extent") == ["0.8 linear metre", "12 book"]
    assert found(root, f"{minutes}/e:odd/e:p") == ["Nema zapisnika za 1971. i 1972."]
    assert found(root, "//e:repository/*/@authfilenumber") == ["90001"]


def test_hkb_keeps_its_access_points_and_dates_only_the_records():
    root = exported(DATA / "hkb-collections.xml")
    collection = "//e:c[e:did/e:unitid='ZB-1']"
    assert found(root, f"{collection}/e:did/e:unitdate") == ["1895–1941"]
    assert found(root, f"{collection}/e:controlaccess/e:subject[.='luke']") == ["luke"]
    assert found(root, f"{collection}/e:did//e:language") == ["hrvatski", "talijanski"]
    assert found(root, "//e:c[@audience]/e:did/e:unitid") == ["ZB-1.2", "ZB-1.2.1"]


def test_a_restricted_cover_is_internal_as_a_whole_and_private_fields_are_left_out():
    assert public_text(exported(DATA / "aes-restricted.xml")).strip() == ""
    written = fondsgraph.convert(DATA / "aes-water-supply.xml", "ead")
    graph = fondsgraph.read(DATA / "aes-water-supply.xml")
    logins = [str(value) for _, predicate, value in graph if predicate.endswith("userLogin")]
    assert logins
    assert not any(login.encode() in written.data for login in logins)
    assert written.not_carried["loginAccessHistory"] == len(logins)


def test_a_name_that_only_a_withheld_unit_gives_stays_out_of_a_public_one():
    source = hkb.document(
        hkb.unit("closed", status="nacrt", responsible=["A"], authors=[("A", "Zanzibar")]),
        hkb.unit("open", responsible=["A"]),
    )
    root = exported(source)
    assert "Zanzibar" in found(root, "//e:origination")
    assert "Zanzibar" not in public_text(root)


def test_a_unit_whose_withheld_parent_is_in_another_file_is_marked(store, tmp_path):
    lower = hkb.saved(tmp_path, "lower.xml", hkb.unit("lower", "closed"))
    upper = hkb.saved(tmp_path, "upper.xml", hkb.unit("closed", status="nacrt"))
    store.import_(upper, lower, publish_anyway=True)
    assert "Naziv lower" not in public_text(exported(lower))
    root = etree.fromstring(store.export("lower.xml", "ead").data)
    assert found(root, "//e:unittitle") == ["Naziv lower"]
    assert public_text(root).strip() == ""


def test_an_hkb_object_gives_its_address_only_if_that_is_public():
    both = b"".join(
        fondsgraph.convert(DATA / f"hkb-{name}.xml", "ntriples").data
        for name in ("collections", "institutions")
    )
    root = exported(both)
    assert found(root, "//e:dao/@x:title") == ["Snimke luke za pregled"]
    assert found(root, "//e:altformavail") == ["Snimke luke u punoj razlučivosti"]


@pytest.mark.parametrize(
    ("pairs", "titles", "lost"),
    [
        ([], [], {}),
        ([("a", None), ("b", None), ("c", "a")], ["a", "c", "b"], {}),
        ([("a", "elsewhere")], ["a"], {"link to a parent in another file": 1}),
        (
            [("c", "b"), ("a", "b"), ("b", "a")],
            ["b", "a", "c"],
            {"link to a further parent, or in a cycle": 1},
        ),
        (
            [("a", None), ("b", "a"), ("c", "a"), ("c", "b")],
            ["a", "b", "c"],
            {"link to a further parent, or in a cycle": 1},
        ),
    ],
    ids=["empty", "several-tops", "parent-elsewhere", "cycle", "two-parents"],
)
def test_each_unit_is_written_once(reference, pairs, titles, lost):
    source = as_rdf(hierarchy(*pairs))
    root = exported(source)
    official_schema(reference).assertValid(root)
    assert sorted(found(root, f"({UNITS})/e:did/e:unittitle")) == sorted(titles)
    assert fondsgraph.convert(source, "ead").not_carried == lost


def test_a_chain_deeper_than_the_stack_is_written():
    graph = hierarchy(("0", None), *((str(n + 1), str(n)) for n in range(1500)))
    assert len(found(ead_element(graph, unit("0")), "//e:unittitle")) == 1501


def test_a_lower_unit_takes_the_holder_and_the_withholding_from_above():
    graph = hierarchy(("a", None), ("b", "a"), ("c", "b"))
    graph.add(unit("a"), v.HOLDER, "<urn:holder>")
    graph.add("<urn:holder>", v.NAME, literal("Archive"))
    root = ead_element(graph, unit("b"))
    assert found(root, "//e:unittitle | //e:repository | //@audience") == ["b", "Archive", "c"]
    graph.add(unit("a"), v.WITHHELD, literal("closed"))
    assert found(ead_element(graph, unit("b")), "/e:ead/@audience") == ["internal"]


def test_a_control_character_is_replaced_and_counted():
    graph = hierarchy(("a", None))
    graph.add(unit("a"), ead.NOTE, literal("x\x07y"))
    written = fondsgraph.convert(as_rdf(graph), "ead")
    assert "x\ufffdy" in written.data.decode()
    assert written.not_carried == {"text with a control character": 1}


WRITTEN = sorted(predicate for predicate in ontology().nodes if fields.writer_of(predicate))
IN_PARTS = [
    *(v.IDENTIFIER, v.NAME, v.NOTATION, v.TITLE, ead.ADDRESS, ead.DESCRIPTION, ead.KIND),
    *(ead.NORMAL_DATE, ead.REGISTER, ead.TEXTUAL_VALUE),
]
ODD_TEXT = (
    st.text() | st.text(" \n:/?#[]@%<>1a-", max_size=8) | st.text(":/@1a#").map("h://".__add__)
)
ODD_VALUE = ODD_TEXT.map(literal) | st.integers(-20000, 20000).map(integer)


@given(
    st.fixed_dictionaries(dict.fromkeys(IN_PARTS, ODD_VALUE)),
    st.fixed_dictionaries({}, optional=dict.fromkeys((v.START_YEAR, v.END_YEAR), ODD_VALUE)),
    ODD_VALUE,
)
def test_any_value_in_any_field_gives_valid_ead(reference, part, years, text):
    graph = hierarchy(("a", None), ("b", "a"))
    graph.nodes[unit("a#part")] = {predicate: [value] for predicate, value in part.items()}
    graph.nodes[unit("a")] |= {predicate: [text, unit("a#part")] for predicate in WRITTEN}
    graph.nodes[unit("b")] |= {predicate: [year] for predicate, year in years.items()}
    graph.nodes[unit("b")] |= {v.TITLE: [text], ead.OTHER_LEVEL: [text]}
    official_schema(reference).assertValid(ead_element(graph, unit("a")))


def test_each_of_our_own_properties_that_is_written_is_in_the_ontology():
    own = {predicate for predicate in WRITTEN if predicate.startswith(f"<{v.HOME}")}
    assert len(own) > 50
    assert all(ontology().values(predicate, v.TYPE) for predicate in own)


def test_the_crosswalk_writes_a_property_as_the_element_that_it_is_read_from():
    read = ead.NOTES | ead.DID_NOTES | {f"physdesc/{n}": p for n, p in ead.PHYSICAL_NOTES.items()}
    assert {ontology().text(p, v.term("fg:eadElement")): p for p in read.values()} == read


def test_a_cover_says_when_its_restriction_was_lifted():
    root = exported(aes.as_bytes(aes.cover_with({16: "2020-01-02"})))
    assert found(root, "//e:accessrestrict[starts-with(e:head, 'date of the')]/e:p") == [
        "2020-01-02"
    ]


@pytest.mark.parametrize("internal", [None, "eadheader", "profiledesc", "langusage", "language"])
@pytest.mark.parametrize(("given", "code"), [("HRV", "hrv"), ("hrv, eng", "hrv_eng")])
def test_the_language_of_the_description_is_valid_and_as_public_as_it_was(
    reference, internal, given, code
):
    usage = f'<langusage>In <language langcode="{given}">Croatian</language></langusage>'
    header = HEADER.replace("</eadheader>", f"<profiledesc>{usage}</profiledesc></eadheader>")
    root = exported(
        finding_aid(header=header.replace(f"<{internal}", f'<{internal} audience="internal"'))
    )
    official_schema(reference).assertValid(root)
    for written in (root, exported(etree.tostring(root))):
        assert found(written, "e:eadheader/e:profiledesc/e:langusage/*/@langcode") == [code]
        assert ("hrv" in public_text(written)) == (internal is None)


def test_the_language_of_an_ead3_description_is_written(reference):
    declared = '<languagedeclaration><language langcode="ces"/></languagedeclaration>'
    control = f"<control><recordid>F1</recordid>{declared}</control>"
    root = exported(finding_aid(header=control, namespace=EAD3))
    official_schema(reference).assertValid(root)
    assert found(root, "//e:langusage/e:language/@langcode") == ["ces"]
