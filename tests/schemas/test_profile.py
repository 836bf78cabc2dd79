"""What the graph says alike of every format, checked against RiC-O itself and our own shapes."""

import gzip
import re

import pyshacl
import pytest
import rdflib
from rdflib import OWL, RDF, RDFS, SH, SKOS, Literal, URIRef
from rdflib.collection import Collection
from werkzeug.test import Client

import fondsgraph
from tests.support import hkb
from tests.support.arhinet import fonds, listing
from tests.support.ead import FG, RICO, finding_aid, titled
from tests.support.graph import CASES, case, labels, public_graph
from tests.support.round_trip import EXAMPLES, rows
from tests.support.stores import assert_equals_a_rebuild, by_value, dump_of

GYEAR = "http://www.w3.org/2001/XMLSchema#gYear"
SET_TYPES = rdflib.Namespace("https://www.ica.org/standards/RiC/vocabularies/recordSetTypes#")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("profile")
    fondsgraph.Store(folder).import_(EXAMPLES / "data")
    return folder


@pytest.fixture(scope="module")
def graph(folder):
    return public_graph(fondsgraph.Store(folder))


def shapes_at(folder, path):
    response = Client(fondsgraph.create_app(folder)).get(f"{path}?format=turtle")
    return rdflib.Graph().parse(data=response.data, format="turtle")


def broken_shapes(graph, shapes):
    _, report, _ = pyshacl.validate(graph, shacl_graph=shapes)
    return {str(shape).partition("#")[2] for shape in report.objects(None, SH.sourceShape)}


@pytest.mark.parametrize("path", ["/shapes", "/shapes/profile"])
def test_the_dump_conforms_in_plain_pyshacl(folder, graph, path):
    assert broken_shapes(graph, shapes_at(folder, path)) == set()


def test_the_shapes_for_input_ask_for_what_is_never_public(folder, graph):
    assert "hkb.Ustanova.Zapis.Vlasnik" in broken_shapes(graph, shapes_at(folder, "/shapes/input"))


def test_the_profile_finds_what_departs_from_it(folder):
    turtle = """
        <unit> a rico:RecordResource, rico:Record, rico:RecordSet ; rico:beginningDate 1900 ;
            rico:hasCreator <agent> .
        <lower> rico:isDirectlyIncludedIn <unit> .
        <agent> a rico:Agent ; rdfs:label "One", "Two" .
        <de> a rico:Language ; skos:exactMatch <iso> .
        <ger> a rico:Language ; skos:exactMatch <iso> .
    """
    prefixes = f"PREFIX rico: <{RICO}> PREFIX rdfs: <{RDFS}> PREFIX skos: <{SKOS}>"
    wrong = rdflib.Graph().parse(data=prefixes + turtle, format="turtle")
    broken = (
        "record-or-set",
        "beginning",
        "provenance",
        "members",
        "label",
        "name",
        "language-once",
    )
    assert broken_shapes(wrong, shapes_at(folder, "/shapes/profile")) == {
        f"profile.{name}" for name in broken
    }


def outside_rico(graph, rico):
    """Each RiC-O property, or one of ours below it, that is used outside its domain or range."""
    both = rico + graph

    def fits(node, allowed):
        if isinstance(node, Literal):
            return allowed == RDFS.Literal or node.datatype == allowed
        union = rico.value(allowed, OWL.unionOf)
        wanted = set(Collection(rico, union)) if union else {allowed}
        stated = graph.objects(node, RDF.type)
        classes = {up for each in stated for up in both.transitive_objects(each, RDFS.subClassOf)}
        is_thing = RICO.Thing in wanted or not classes  # a target may come in a later file
        return allowed != RDFS.Literal and (is_thing or bool(classes & wanted))

    wrong = set()
    for predicate in set(graph.predicates()):
        assert not predicate.startswith(RICO) or (predicate, RDF.type, None) in rico, predicate
        above = graph.transitive_objects(predicate, RDFS.subPropertyOf)
        for known in (each for each in above if each.startswith(RICO)):
            for side, end in ((RDFS.domain, 0), (RDFS.range, 1)):
                allowed = rico.value(known, side)
                if not all(fits(pair[end], allowed) for pair in graph.subject_objects(predicate)):
                    wrong.add((predicate, side))
    return wrong


@pytest.mark.thorough
def test_each_rico_property_is_within_its_domain_and_range(store, reference):
    data = gzip.decompress((reference / "official/RiC-O_1-1.rdf.gz").read_bytes())
    rico = rdflib.Graph().parse(data=data, format="xml")
    samples = reference / "samples"
    store.import_(EXAMPLES / "data", CASES, samples / "ead", samples / "eac", samples / "aris")
    graph = public_graph(store)
    used = {each for each in graph.objects(None, RDF.type) if each.startswith(RICO)}
    assert used <= set(rico.subjects(RDF.type, OWL.Class))
    assert set(graph.objects(None, RICO.hasRecordSetType)) <= set(rico.subjects())
    assert outside_rico(graph, rico) == {(RICO.hasOrHadLanguage, RDFS.domain)}
    speaking = set(graph.subjects(RICO.hasOrHadLanguage))
    others = speaking - set(graph.subjects(RDF.type, RICO.RecordSet))
    assert all({RICO.Record, RICO.Agent} & {*graph.objects(s, RDF.type)} for s in others)


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("queries/rico-*.rq")), ids=lambda f: f.stem)
def test_a_query_in_standard_terms_spans_three_formats(folder, file):
    query = file.read_text(encoding="utf-8")
    assert set(re.findall(r"\b([a-z]+):[A-Za-z]", query)) <= {"rico", "set", "skos", "rdfs", "xsd"}
    units = [row[0] for row in rows(fondsgraph.Store(folder), query)]
    formats = {re.search("/(arhinet|hkb|aes|nsesss|aris|ead)/", unit)[1] for unit in units}
    assert len(formats) >= 3, formats


def test_the_endpoint_has_the_ontology(folder):
    query = (
        "ASK { ?it a owl:Ontology . fg:agentRole rdfs:subPropertyOf ?above ; rdfs:range ?range }"
    )
    assert fondsgraph.Store(folder).query(query).askAnswer


def test_only_an_item_with_nothing_below_it_is_a_record():
    item, plain = 'level="item"', titled("No level")
    xml = finding_aid(components=titled("Letter", "", item) + titled("Album", plain, item))
    graph = fondsgraph.read(xml)
    records = graph.subjects(RDF.type, RICO.Record)
    assert [str(graph.value(record, RICO.title)) for record in records] == ["Letter"]
    assert len(set(graph.subjects(RDF.type, RICO.RecordSet))) == 3
    assert list(graph.objects(None, RICO.hasRecordSetType)) == [SET_TYPES.Fonds]


def test_years_are_typed():
    turtle = fondsgraph.convert(finding_aid('<unitdate normal="0950/1020"/>'), "ntriples").data
    dates = re.findall(r'#(?:beginning|end)Date> "(.*)"\^\^<(.*)>', turtle.decode())
    assert dates == [("0950", GYEAR), ("1020", GYEAR)]


def test_a_set_does_not_include_what_is_withheld(store):
    store.import_(
        finding_aid(components=titled("Open") + titled("Shut", "", 'audience="internal"'))
    )
    assert rows(store, "SELECT (COUNT(*) AS ?n) { ?s rico:directlyIncludes ?o }") == [("1",)]


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("data/*")), ids=lambda file: file.stem)
def test_the_profile_comes_off_rdf_and_goes_on_again(file):
    turtle = fondsgraph.convert(file, "turtle").data
    again = fondsgraph.convert(turtle, "turtle")
    assert by_value(again.data) == by_value(turtle)
    assert not again.not_carried


def test_rdf_of_an_earlier_release_keeps_its_values():
    xml = (EXAMPLES / "data/arhinet-waterworks.xml").read_bytes()
    turtle = fondsgraph.convert(xml, "turtle").data
    old = turtle.replace(b"fg:physicalFacet", b"rico:physicalCharacteristicsNote")
    assert old != turtle
    assert fondsgraph.convert(old, "arhinet") == fondsgraph.convert(xml, "arhinet")


def test_a_language_is_one_resource_however_it_is_written(store, tmp_path):
    named = finding_aid("<langmaterial><language>Deutsch</language></langmaterial>")
    collections = (EXAMPLES / "data/hkb-collections.xml").read_bytes()
    store.import_(case("languages"), named, collections.replace(b"talijanski", "Njemački".encode()))
    graph = public_graph(store)
    assert labels(graph, RICO.hasOrHadLanguage) == ["Croatian", "German"]
    iso = URIRef("http://id.loc.gov/vocabulary/iso639-2/ger")
    (german,) = graph.subjects(SKOS.exactMatch, iso)
    in_german = {str(unit).split("/")[4] for unit in graph.subjects(RICO.hasOrHadLanguage, german)}
    assert in_german == {"ead", "hkb"}
    assert {*map(str, graph.objects(german, SKOS.notation))} == {"ger", "deu", "de"}
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_language_that_iso_639_lacks_stays_as_written():
    graph = fondsgraph.read(finding_aid("<langmaterial><language>nje</language></langmaterial>"))
    assert labels(graph, RICO.hasOrHadLanguage) == ["nje"]


def test_donors_are_no_creators_and_no_subjects(store):
    store.import_(case("roles"))
    graph = public_graph(store)
    assert labels(graph, FG.acquiredFrom) == ["Donor, Dan", "Giver, Gail"]
    assert (
        labels(graph, RICO.hasCreator) == labels(graph, RICO.hasOrganicProvenance) == ["Maker, Mo"]
    )
    assert labels(graph, RICO.hasOrHadSubject) == []
    query = """SELECT ?name ?role { ?unit fg:agentRole ?it .
        ?it rico:relationHasTarget/rdfs:label ?name ; fg:role/rdfs:label ?role } ORDER BY ?name"""
    assert rows(store, query) == [
        ("Donor, Dan", "donor"),
        ("Giver, Gail", "donor"),
        ("Maker, Mo", "creator"),
    ]


@pytest.mark.parametrize(
    ("role", "links"),
    [
        ("http://id.loc.gov/vocabulary/relators/pht", {RICO.hasCreator}),
        ("Donor (dnr)", {FG.acquiredFrom}),
        ("aut dnr", {RICO.hasCreator, FG.acquiredFrom}),
        ("destinataire", {RICO.hasAddressee}),
        ("Former owner.", {RICO.isRelatedTo}),
        ("lighthouse keeper", {RICO.hasOrHadSubject}),
    ],
)
def test_a_role_is_known_by_its_code_iri_or_name_and_is_kept_if_not(role, links):
    heading = f'<controlaccess><persname role="{role}">A</persname></controlaccess>'
    graph = fondsgraph.read(finding_aid(body=heading))
    (agent,) = graph.subjects(RDF.type, RICO.Person)
    others = {RICO.relationHasTarget, RICO.hasOrganicProvenance}
    assert set(graph.predicates(None, agent)) - others == links
    assert len(list(graph.objects(None, FG.role))) == len(links)


def test_only_a_creating_role_makes_a_creator_in_arhinet():
    roles = b'<Stvaratelj StvarateljId="1" UlogaId="18"/><Stvaratelj StvarateljId="2" UlogaId="3"/>'
    xml = re.sub(rb"(<RegistraturnaJedinica[^>]*?)/?>.*", rb"\1>", listing(fonds("F")), flags=re.S)
    graph = fondsgraph.read(xml + roles + b"</RegistraturnaJedinica></ARHiNET>")
    assert labels(graph, RICO.hasCreator) == ["ARHiNET creator 1"]
    assert labels(graph, RICO.hasAddressee) == ["ARHiNET creator 2"]


def test_a_donor_is_no_creator_in_hkb():
    xml = (EXAMPLES / "data/hkb-collections.xml").read_bytes()
    graph = fondsgraph.read(re.sub(rb"<Uloga>[^<]*", b"<Uloga>Darovatelj", xml))
    assert labels(graph, FG.acquiredFrom)
    assert not {*graph.subject_objects(FG.acquiredFrom)} & {*graph.subject_objects(RICO.hasCreator)}


def test_declared_inverses_have_triples(graph):
    pairs = [pair for pair in graph.subject_objects(OWL.inverseOf) if pair[0].startswith(FG)]
    assert sum((None, one, None) in graph for one, _ in pairs) > 8
    for one, other in pairs:
        assert {(o, s) for s, o in graph.subject_objects(one)} == set(graph.subject_objects(other))


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_link_from_another_file_comes_and_goes_with_that_file(store, tmp_path, order):
    files = [hkb.document(hkb.unit("UP")), hkb.document(hkb.unit("DOWN", parent="UP"))]
    names = {at: store.import_(files[at]).imported[0].document.name for at in order}
    query = "SELECT ?id { ?set rico:directlyIncludes/rico:identifier ?id }"
    assert rows(store, query) == [("DOWN",)]
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.unpublish(names[1])
    assert b"DOWN" not in dump_of(store)
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_each_unit_has_its_title_as_its_label(graph):
    units = set(graph.subjects(RDF.type, RICO.RecordResource))
    assert len(units) > 30
    for unit in units:
        (label,) = graph.objects(unit, RDFS.label)
        assert (unit, RICO.title, label) in graph


@pytest.mark.parametrize(
    ("name", "born", "died"),
    [
        ("Horvat, Ana, 1920-1998", "1920", "1998"),
        ("Horvat, Ana (Ana Marija), 1920-1998.", "1920", "1998"),
        ("Horvat, Ana (1920-)", "1920", None),
        ("Horvat, Ana, -1998", None, "1998"),
        ("Horvat, Ana, active 1920-1950", None, None),
        ("Horvat, Ana, approximately 1920-1998", None, None),
        ("Horvat, Ana, 1950-1954", None, None),
        ("Horvat, Ana, 1920", None, None),
    ],
)
def test_a_name_gives_the_dates_of_a_life(name, born, died):
    creators = f"<origination><persname>{name}</persname><corpname>{name}</corpname></origination>"
    graph = fondsgraph.read(finding_aid(creators))
    person = graph.value(None, RDF.type, RICO.Person)
    for predicate, year in ((RICO.birthDate, born), (RICO.deathDate, died)):
        found = [(who, str(date)[:4]) for who, date in graph.subject_objects(predicate)]
        assert found == [(person, year)] * bool(year)
