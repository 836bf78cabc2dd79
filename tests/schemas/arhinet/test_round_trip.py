import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from fondsgraph.ontology.code_lists import code_list
from fondsgraph.schemas.arhinet import FORMAT
from tests.support.arhinet import NAMESPACE, NUMBERS, fonds, generated, listing, unit
from tests.support.round_trip import EXAMPLES, OWN_XSDS, essence, rows, through_oxigraph, xsd

WATERWORKS = (EXAMPLES / "data" / "arhinet-waterworks.xml").read_bytes()
XS = "{http://www.w3.org/2001/XMLSchema}"


@given(st.integers(0, 10**6), st.booleans())
def test_generated_files_come_back_whole(seed, everything):
    xml = etree.tostring(generated(seed, everything))
    back = through_oxigraph(xml, "arhinet")
    assert essence(back, NUMBERS) == essence(xml, NUMBERS)
    xsd(OWN_XSDS / "arhinet/arhinet.xsd").assertValid(etree.fromstring(back))


def test_the_official_xsd_accepts_what_is_written(reference):
    official = xsd(reference / "official/arhinet/ARHiNET.xsd")
    sample = (reference / "samples/arhinet/arhixml-sample.xml").read_bytes()
    for xml in [sample, WATERWORKS, *(etree.tostring(generated(n, n < 3)) for n in range(12))]:
        back = through_oxigraph(xml, "arhinet")
        official.assertValid(etree.fromstring(back))
        assert essence(back, NUMBERS) == essence(xml, NUMBERS)


def test_the_mapping_and_the_generator_have_every_name_of_the_official_xsd(reference):
    schema = etree.parse(str(reference / "official/arhinet/ARHiNET.xsd"))
    official = {node.get("name") for node in schema.iter(f"{XS}element", f"{XS}attribute")}
    fields = [field for group in FORMAT.mapping.groups for field in group.fields]
    mapped = {name for field in fields for name in (field.element, field.attribute) if name}
    used = {n for e in generated(1, True).iter() for n in (etree.QName(e).localname, *e.attrib)}
    assert mapped | {"ARHiNET"} == official == used


def test_the_code_lists_are_the_official_ones(reference):
    names = ["mark-type", "role", "material", "medium", "measure", "container"]
    schema = etree.parse(str(reference / "official/arhinet/ARHiNET.NT.xsd"))
    for name, official in zip(names, schema.iter(f"{XS}simpleType"), strict=True):
        ours = code_list(f"arhinet-{name}")
        assert {code: ours.label(concept, "hr") for code, concept in ours.concepts.items()} == {
            entry.get("value"): "".join(entry.itertext())
            for entry in official.iter(f"{XS}enumeration")
        }


@pytest.mark.parametrize("syntax", ["turtle", "ntriples", "jsonld", "rdfxml"])
def test_every_rdf_syntax_is_an_input_too(syntax):
    xml = etree.tostring(generated(5, everything=True))
    back = fondsgraph.convert(fondsgraph.convert(xml, syntax).data, "arhinet")
    assert essence(back.data, NUMBERS) == essence(xml, NUMBERS)
    assert not back.not_carried


def test_a_title_edited_in_the_turtle_comes_out_edited():
    turtle = fondsgraph.convert(WATERWORKS, "turtle").data.replace(b'"Vodotoranj"', b'"Toranj"')
    expected = WATERWORKS.replace(b'"Vodotoranj"', b'"Toranj"')
    assert (
        essence(fondsgraph.convert(turtle, "arhinet").data)
        == essence(expected)
        != essence(WATERWORKS)
    )


def test_a_value_dropped_in_the_graph_goes_in_spite_of_its_recorded_order():
    media = [f'<Medij VrstaMedijaId="{code}"/>' for code in (3, 1, 3, 2)]
    graph = fondsgraph.read(listing(fonds("A", *media)))
    medium = rdflib.URIRef("https://w3id.org/fondsgraph/ontology#medium")
    graph.remove(
        (None, medium, rdflib.URIRef("https://w3id.org/fondsgraph/codes/arhinet-medium/1"))
    )
    back = etree.fromstring(fondsgraph.convert(graph, "arhinet").data)
    assert back.xpath("//@VrstaMedijaId") == ["3", "3", "2"]


@pytest.mark.parametrize(
    "xml",
    [
        f'<ARHiNET xmlns="{NAMESPACE}"/>'.encode(),
        f'<ARHiNET xmlns="{NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{NAMESPACE} ARHiNET.xsd"/>'.encode(),
        listing(fonds("A", '<Gradja KomPodvrstaId="999"/>', GodinaOd="1992.")),
    ],
    ids=["empty", "schema-location", "bad-values"],
)
def test_convert_does_not_judge(xml):
    assert essence(through_oxigraph(xml, "arhinet")) == essence(xml)


def test_convert_names_what_it_cannot_carry():
    assert fondsgraph.convert(listing(fonds("A", "<Boja/>", Kat="2")), "turtle").not_carried == {
        "Boja": 1,
        "RegistraturnaJedinica/@Kat": 1,
    }
    turtle = fondsgraph.convert(listing(fonds("A")), "turtle").data
    turtle = turtle.replace(b'"A"', b'"A", "B" ; <http://archive.example/shelf> 4')
    assert fondsgraph.convert(turtle, "arhinet").not_carried == {
        "a second Naziv": 1,
        "http://archive.example/shelf": 1,
    }


def test_one_format_is_not_written_as_another():
    with pytest.raises(fondsgraph.FondsgraphError, match="ARHiNET cannot be written as NSESSS"):
        fondsgraph.convert(WATERWORKS, "nsesss")


def test_the_common_pattern_and_the_shortcuts(store):
    metres = [
        f'<KolicinaArhivskihJedinica MjernaJedinicaId="{u}" Kolicina="0.25"/>' for u in (1, 1, 3)
    ]
    store.import_(listing(fonds("A", unit("B", *metres, number=4, GodinaOd=1950, GodinaDo=1960))))
    assert rows(
        store,
        """SELECT ?code ?from ?to ?metres ?above ?holder ?level {
            ?unit a rico:RecordResource ; rico:title "B" ; rico:identifier ?code ;
                fg:startYear ?from ; fg:endYear ?to ; fg:linearMetres ?metres ;
                rico:isDirectlyIncludedIn/rico:title ?above ; fg:level/skos:notation ?level ;
                fg:topUnit/rico:hasOrHadHolder/rico:identifier ?holder }""",
    ) == [("1.4", "1950", "1960", "0.5", "A", "7", "subfonds")]
