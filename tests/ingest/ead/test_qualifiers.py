"""A value keeps its label, its type, its markup and any other attribute, there and back."""

from collections import Counter
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from rdflib import DCTERMS, RDF, RDFS, BNode, Graph, URIRef
from rdflib.compare import isomorphic

import fondsgraph
from fondsgraph.export.ead import grammar
from tests.support.ead import (
    EAD3,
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

CASES = Path(__file__).parents[2] / "fixtures" / "ead"
QUALIFIED = FG.qualifiedValue


def texts(source, path):
    return sorted(str(value) for _, value in fondsgraph.read(source)[:path:])


def units_of(source):
    """The graph of the units, in which the order of the qualified values does not count."""
    blank = {}

    def term(each):
        is_part = isinstance(each, URIRef) and "value" in each.fragment
        return blank.setdefault(each, BNode()) if is_part else each

    graph = Graph()
    for subject, predicate, value in fondsgraph.read(source):
        if "/document/" not in subject:
            graph.add((term(subject), predicate, term(value)))
    return graph


def test_a_condition_keeps_its_heading_and_an_empty_date_gives_its_normal_form():
    case = CASES / "label-lost.xml"
    assert texts(case, RICO.conditionsOfAccess) == [
        "Closed until 2060\n\nAsk the archivist.",
        "closed: Closed until 2071-01-01.",
    ]
    assert texts(case, QUALIFIED / FG.label) == ["Closed until 2060"]
    root = exported(case)
    assert found(root, "//e:accessrestrict/*") == [
        *("Closed until 2060", "Ask the archivist.", "Closed until ."),
    ]
    assert found(root, "//e:accessrestrict/@type | //e:date/@normal") == ["closed", "2071-01-01"]


@pytest.mark.parametrize(
    "head", ["Conditions Governing Access", "ACCESS RESTRICTIONS:", "Restrictions on Access"]
)
def test_a_heading_that_only_names_the_field_stays_out_of_the_plain_text(head):
    xml = finding_aid(body=f"<accessrestrict><head>{head}</head><p>Open.</p></accessrestrict>")
    assert values(xml, RICO.conditionsOfAccess) == ["Open."]
    assert found(exported(xml), "//e:accessrestrict/e:head") == [head]


def test_a_licence_says_what_it_is_for():
    case = CASES / "rights-scope.xml"
    assert texts(case, RICO.conditionsOfUse) == [
        *("Description: CC0 1.0", "Digital objects: Alle Rechte vorbehalten"),
    ]
    assert found(exported(case), "//e:userestrict[@type='ead']") == ["CC0 1.0"]


def test_a_plain_note_is_one_triple():
    note = '<odd id="a" encodinganalog="500"><p>One<lb/>two</p><p>Three</p></odd>'
    assert len(fondsgraph.read(finding_aid(body=note))) == len(fondsgraph.read(finding_aid())) + 1


def test_the_parts_of_a_physical_description_stay_together():
    graph = fondsgraph.read(CASES / "physdesc-parts.xml")
    groups = {frozenset(map(str, graph[part : RDF.value])) for _, part in graph[:QUALIFIED:]}
    assert groups == {frozenset({"14 prints", "sepia"}), frozenset({"3 posters", "70 x 100 cm"})}
    root = exported(CASES / "physdesc-parts.xml")
    assert found(root, "//e:physdesc[e:extent='3 posters']/*") == ["3 posters", "70 x 100 cm"]


def test_a_list_keeps_its_nesting_and_its_numbers():
    case = CASES / "nested-list.xml"
    (html,) = texts(case, QUALIFIED / FG.html)
    assert etree.fromstring(html).xpath("/ol[@type='I']/li/ul/li/text()") == [
        *("Board", "Works council"),
    ]
    path = "//e:list[@numeration='upperroman']/e:item/e:list/e:item"
    assert found(exported(case), path) == ["Board", "Works council"]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("<b>Plans</b> of the quay.<br/>Two are torn.", "Plans of the quay.\nTwo are torn."),
        ("<P>One</P><P>Two &amp; three", "One\n\nTwo & three"),
        ("<ul><li>a<li>b</ul>", "a\nb"),
        ("<a href='https://x.example/'>Site</a>", "Site (https://x.example/)"),
        ('<title render="italic">Ulysses</title><lb/>1922', "Ulysses\n1922"),
        ("<i>From</i> <mill@x.example>, 1 < 2", "From <mill@x.example>, 1 < 2"),
        ("He wrote <a> letter, <b> too", "He wrote <a> letter, <b> too"),
    ],
)
def test_markup_that_came_as_text_is_read_as_markup(text, plain):
    xml = finding_aid(body=f"<scopecontent><p>{escape(text)}</p></scopecontent>")
    assert values(xml, RICO.scopeAndContent) == [plain]


def test_a_pointer_leads_to_its_unit_and_gives_its_title():
    case = CASES / "cross-reference.xml"
    assert texts(case, FG.relatedMaterialNote) == ["See also Wage books."]
    assert texts(case, DCTERMS.references / RICO.title) == ["Wage books"]
    assert found(exported(case), "//e:c[@id=//e:ptr/@target]//e:unittitle") == ["Wage books"]


def test_texts_that_differ_only_in_their_targets_stay_two():
    notes = "".join(f'<odd><p>See <ptr target="{key}"/></p></odd>' for key in "ab")
    units = titled("Maps", "", 'id="a"') + component('<unittitle id="b">Plans</unittitle>')
    xml = finding_aid(body=f"<descgrp><head>More</head>{notes}</descgrp>", components=units)
    assert values(xml, RICO.note) == ["See Maps", "See Plans"]
    through_rdf = fondsgraph.convert(xml, "turtle").data
    assert isomorphic(units_of(through_rdf), units_of(xml))
    assert len(found(exported(through_rdf), "//e:descgrp/e:odd//e:ptr/@target")) == 2


def test_the_providers_link_and_the_names_in_a_title_reach_the_graph():
    case = CASES / "source-link.xml"
    assert texts(case, RDFS.seeAlso) == ["https://provider.example/ark:/1/abc"]
    assert texts(case, FG.namedInTitle / RICO.name) == ["Ivy Nobody", "Nulltown"]
    root = exported(case)
    path = "//e:unitid[@type='external_link']/e:extptr/@x:href"
    assert found(root, path) == ["https://provider.example/ark:/1/abc"]
    assert found(root, "//e:unittitle/*") == ["Ivy Nobody", "Nulltown"]


def test_the_header_keeps_what_says_something_of_the_finding_aid(reference):
    header = HEADER.replace("<eadid", '<eadid urn="urn:x:1"').replace(
        "</titlestmt></filedesc>",
        '<titleproper type="filing">Guide, A</titleproper><sponsor>A trust</sponsor></titlestmt>'
        "<editionstmt><p>Second</p></editionstmt><publicationstmt><p>CC0</p></publicationstmt>"
        "</filedesc><profiledesc><creation>Today</creation><descrules>DACS</descrules>"
        "</profiledesc>",
    )
    root = exported(finding_aid(header=header))
    official_schema(reference).assertValid(root)
    assert found(root, "e:eadheader//*[not(*)] | e:eadheader//@urn | e:eadheader//@type") == [
        *("F1", "urn:x:1", "Guide", "Guide, A", "filing", "A trust", "Second", "CC0", "DACS"),
    ]


# What stands in the did of the top unit, and what stands after it.
FIELDS = {
    "label-of-a-note": ('<note label="Sealed until" type="x"><p>2060</p></note>', ""),
    "labels": ('<abstract label="Gist">a</abstract><physloc label="Vault" type="b">c</physloc>', ""),
    "kind-of-title": ('<unittitle type="former" label="Once">Old <emph>name</emph></unittitle>', ""),
    "date-in-a-title": ('<unittitle>B,<unitdate label="Sent" normal="1900">1900</unitdate> <title>T</title></unittitle>', ""),
    "physdesc": ('<physdesc label="Size" altrender="part">Some <extent unit="m">3</extent></physdesc>', ""),
    "unknown-attribute": ("", '<bioghist xml:lang="hun" mood="a {b} 100%"><p>x</p></bioghist>'),
    "unknown-element": ('<x:seal xmlns:x="urn:x" wax="red">Lion <x:b>rampant</x:b></x:seal>', ""),
    "unknown-inside": ("", '<odd><p>a <sealing wax="red">b</sealing></p></odd>'),
    "heading-alone": ("", "<accessrestrict><head>Closed until 2060</head><p/></accessrestrict>"),
    "stock-heading-alone": ("", "<scopecontent><head>Scope and Contents</head><p/></scopecontent>"),
    "one-text-twice": ("", "".join(f"<bioghist><head>{h}</head><p>None</p></bioghist>" for h in ("Ann", "Bo"))),
    "chronology": ("", "<bioghist><chronlist><chronitem><date>1900</date><eventgrp><event>Born</event><event>Named</event></eventgrp></chronitem></chronlist></bioghist>"),
    "table": ("", '<odd><table><tgroup cols="2"><tbody><row><entry morerows="1">a</entry><entry>b</entry></row></tbody></tgroup></table></odd>'),
    "index": ("", '<index><head>People</head><indexentry><persname role="crp">Ann</persname><ref>3</ref></indexentry></index>'),
    "nested-notes": ("", '<userestrict><userestrict type="dao"><head>Scans</head><p>None</p></userestrict></userestrict>'),
    "group": ("", '<descgrp type="legal"><head>Lawsuit</head><descgrp><head>Appeal</head><odd><p>a</p></odd></descgrp><acqinfo><p>b</p></acqinfo></descgrp>'),
    "grouped-headings": ("", '<controlaccess><head>Ships</head><subject source="own" rules="x y">Anna</subject></controlaccess>'),
    "list-headings": ("<head>Summary</head>", '<dsc type="in-depth"><head>Boxes</head><thead><row><entry>Title</entry></row></thead><c level="file" base="b"><head>Part one</head><did><unittitle>A</unittitle></did></c></dsc>'),
    "broken-list": ("", "<odd><list><p>a</p><item>b</item></list></odd>"),
    "dangling-pointer": ("", '<odd><p><ref target="nowhere">See</ref></p></odd>'),
}  # fmt: skip
IN_EAD3 = {
    "ead3-note": ('<didnote localtype="x" label="Sealed">until 2060</didnote>', '<legalstatus localtype="y"><head>Deposit</head><p>Private</p></legalstatus>'),
    "ead3-phrases": ("", '<odd><p><quote>a</quote> <foreign lang="lat">b</foreign><footnote><p>c</p></footnote> <ref href="https://x.example/">d</ref> <persname><part localtype="e">f</part><part>g</part></persname></p><list listtype="unordered"><item>h</item></list></odd>'),
    "ead3-extent": ('<physdescstructured coverage="part" physdescstructuredtype="carrier"><quantity approximate="true">3</quantity><unittype>reels</unittype><physfacet localtype="i">nitrate</physfacet></physdescstructured>', ""),
}  # fmt: skip
FILES = {
    **{name: finding_aid(*parts) for name, parts in FIELDS.items()},
    **{name: finding_aid(*parts, namespace=EAD3) for name, parts in IN_EAD3.items()},
}


def words_in(root):
    return Counter(
        word.strip(",;")
        for text in root.xpath("*[local-name()='archdesc']//text()")
        for word in text.split()
    )


@pytest.mark.parametrize("name", FILES)
def test_it_is_written_as_valid_ead_that_reads_the_same(reference, name):
    source, root = etree.fromstring(FILES[name]), exported(FILES[name])
    official_schema(reference).assertValid(root)
    assert not words_in(source) - words_in(root)
    written = etree.tostring(root)
    for value in source.xpath("*[local-name()='archdesc']//@*"):
        assert value.split()[0].encode() in written
    assert isomorphic(units_of(written), units_of(FILES[name]))
    assert not fondsgraph.convert(FILES[name], "ead").not_carried


NAMES = sorted({*grammar.MIXED, *grammar.PROSE, *grammar.SEQUENCES, "quote", "sealing"})
ATTRIBUTES = sorted({name for _, name in grammar.attribute_forms()} | {"href", "target", "wax"})
ATTRIBUTE_VALUES = st.sampled_from(["1", "two words", "bulk", "bold", "%{x=y}", "é:/ #a#b"])


def element_of(name, attributes, children):
    pairs = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items())
    return f"<{name}{pairs}>{''.join(children)}</{name}>"


MARKUP = st.recursive(
    st.sampled_from([" mill ", " weir ", ""]),
    lambda inner: st.builds(
        element_of,
        st.sampled_from(NAMES),
        st.dictionaries(st.sampled_from(ATTRIBUTES), ATTRIBUTE_VALUES, max_size=2),
        st.lists(inner, max_size=3),
    ),
    max_leaves=12,
)


@given(st.sampled_from(["accessrestrict", "index", "note", "physloc", "unittitle"]), MARKUP)
def test_any_markup_is_written_validly_with_all_its_words(reference, name, markup):
    xml = finding_aid(body=f"<{name}>{markup}</{name}>")
    root = exported(xml)
    official_schema(reference).assertValid(root)
    assert not words_in(etree.fromstring(xml)) - words_in(root)


def test_the_grammar_allows_nothing_that_the_schema_does_not(reference):
    """Each child and each attribute of each element that has text, all in one file."""
    samples = {
        "address": "<addressline/>",
        "chronlist": "<chronitem><date/><event/></chronitem>",
        "list": "<item/>",
        "table": '<tgroup cols="1"><tbody><row><entry/></row></tbody></tgroup>',
    } | dict.fromkeys(grammar.PROSE, "<p/>")
    forms = grammar.attribute_forms()

    def with_all_in_it(name, depth):
        attributes = {
            key: next(filter(form.fullmatch, ("1901", *form.pattern.split("|"))))
            for (owner, key), form in forms.items()
            if owner == name and key not in ("id", "parent")
        }
        children = grammar.MIXED.get(name) or grammar.PROSE.get(name, ())
        inner = [with_all_in_it(child, depth - 1) for child in sorted(children)] if depth else []
        return element_of(name, attributes, inner or [samples.get(name, "")])

    notes = "".join(with_all_in_it(name, 1) for name in grammar.PROSE if name != "blockquote")
    xml = finding_aid(with_all_in_it("unittitle", 2), notes + with_all_in_it("odd", 4))
    official_schema(reference).assertValid(etree.fromstring(xml))
