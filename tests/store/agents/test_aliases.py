"""An agent is one resource for all the finding aids that name it, and no more than those."""

import gzip
import random
import sqlite3
from contextlib import closing
from itertools import permutations

import pytest
from rdflib import OWL, RDF, SKOS, URIRef
from werkzeug.test import Client

import fondsgraph
from tests.support.ead import FG, RICO, finding_aid
from tests.support.graph import CASES, case, labels, public_graph
from tests.support.round_trip import EXAMPLES, rows
from tests.support.stores import assert_equals_a_rebuild, by_value, dump_of

HOLDERS = """SELECT ?title ?name { ?unit rico:title ?title ; rico:hasOrHadHolder/rico:name ?name }
    ORDER BY ?title"""


def aid(key, code="", holder="Lakeside Archive", body="", did=""):
    agency = f' mainagencycode="{code}"' if code else ""
    repository = f"<repository>{holder}</repository>" if holder else ""
    return (
        f"<ead><eadheader><eadid{agency}>{key}</eadid></eadheader><archdesc level='fonds'><did>"
        f"<unittitle>Fonds {key}</unittitle>{repository}{did}</did>{body}</archdesc></ead>"
    ).encode()


def about(*headings):
    return f"<controlaccess>{''.join(headings)}</controlaccess>"


MILLER = about("<persname>Miller, M.</persname><geogname>Millbrook</geogname>")


def test_two_names_under_one_code_are_two_holders(store):
    store.import_(case("one-code-a"), case("one-code-b"))
    assert rows(store, HOLDERS) == [
        ("Letters of a miller", "Manuscripts Room, Northern Library"),
        ("Scores of a band", "Sound Room, Northern Library"),
    ]


def test_one_name_under_one_code_is_one_holder(store):
    store.import_(
        case("one-holder-a"), case("one-holder-b"), aid("C", "xx-la", "LAKESIDE archive.")
    )
    assert labels(public_graph(store), RICO.hasOrHadHolder) == ["Lakeside Archive"]


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("codes", [*permutations(["XX-LA", "LA", ""])][::2])
def test_a_holder_without_its_code_or_country_is_the_same_with_its_headings(store, tmp_path, codes):
    for code in codes:
        store.import_(aid(f"A{code}", code, body=MILLER))
    graph = public_graph(store)
    assert labels(graph, RICO.hasOrHadHolder) == ["Lakeside Archive"]
    assert labels(graph, RICO.hasOrHadSubject) == ["Millbrook", "Miller, M."]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_code_alone_finds_its_holder_while_that_has_one_name(store):
    coded = aid("A", "XX-LA", "", did='<unitid repositorycode="XX-LA">1</unitid>')
    store.import_(coded, aid("B", "XX-LA"))
    assert labels(public_graph(store), RICO.hasOrHadHolder) == ["Lakeside Archive"]
    store.import_(aid("C", "XX-LA", "Map Room"))
    assert labels(public_graph(store), RICO.hasOrHadHolder) == [
        "Lakeside Archive",
        "Map Room",
        "XX-LA",
    ]


def test_across_holders_nothing_is_merged_on_a_name(store, tmp_path):
    store.import_(*(aid(f"A{code}", code, body=MILLER) for code in ("SE-RA", "NO-RA", "RA", "")))
    graph = public_graph(store)
    assert len(labels(graph, RICO.hasOrHadHolder)) == 4
    assert len(labels(graph, RICO.hasOrHadSubject)) == 8
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_an_agent_that_joins_another_still_answers_and_can_come_back(store, tmp_path):
    store.import_(aid("A", body=MILLER))
    before, client = dump_of(store), Client(fondsgraph.create_app(tmp_path / "store"))
    agents = {*public_graph(store).subjects(RDF.type, RICO.Agent)}
    (coded,) = store.import_(aid("B", "XX-LA")).imported
    assert [client.get(str(agent)).status_code for agent in agents] == [301, 301]
    assert {client.get(str(a), follow_redirects=True).status_code for a in agents} == {200}
    assert agents & {*public_graph(store).objects(None, OWL.sameAs)}
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.unpublish(coded.document.name)
    assert by_value(dump_of(store)) == by_value(before)


def test_a_subdivision_is_a_subject_and_no_part_of_a_name(store):
    store.import_(case("subdivision-a"), case("subdivision-b"))
    graph = public_graph(store)
    (college,) = graph.objects(None, RICO.hasCreator)
    assert [*map(str, graph.objects(college, RICO.name))] == ["Hill College"]
    subjects = ["Hill College", "Hill College -- Students", "Oar, Olive"]
    assert labels(graph, RICO.hasOrHadSubject) == subjects
    assert URIRef("https://authority.example/p/5") in graph.objects(None, OWL.sameAs)
    assert str(graph.value(college, OWL.sameAs)) == "http://id.loc.gov/authorities/names/n000001"


@pytest.mark.parametrize(
    ("cited", "address"),
    [
        ('source="VIAF" authfilenumber="12"', "http://viaf.org/viaf/12"),
        ('authfilenumber="https://viaf.org/viaf/12/"', "http://viaf.org/viaf/12"),
        (
            'source="lcnaf" authfilenumber="n 79021164"',
            "http://id.loc.gov/authorities/names/n79021164",
        ),
        ('authfilenumber="(DE-588)11854023X"', "https://d-nb.info/gnd/11854023X"),
        ('authfilenumber="https://www.wikidata.org/wiki/Q1"', "http://www.wikidata.org/entity/Q1"),
        ('authfilenumber="https://names.example/a&gt;b"', "https://names.example/a%3Eb"),
        ('source="viaf" authfilenumber="unknown"', None),
        ('source="local" authfilenumber="12"', None),
    ],
)
def test_an_outside_authority_is_an_iri(cited, address):
    graph = fondsgraph.read(
        aid("A", body=about(f"<name {cited}>N</name><subject {cited}>S</subject>"))
    )
    for predicate in (OWL.sameAs, SKOS.exactMatch):
        assert [*map(str, graph.objects(None, predicate))] == [address] * bool(address)


def test_a_numbered_name_in_running_text_is_linked(store):
    store.import_(case("inline-name"), case("subdivision-b"))
    query = """SELECT ?title { ?unit rico:title ?title ; rico:hasOrHadSubject ?agent .
        ?agent owl:sameAs <https://authority.example/p/5> } ORDER BY ?title"""
    assert rows(store, query) == [("Letters to Olive Oar",), ("Rowing club",)]


@pytest.mark.parametrize(
    "body",
    [
        '<odd><p>By <persname authfilenumber="n1">Planted</persname></p></odd>',
        about('<persname role="dnr">Planted</persname>'),
    ],
)
def test_a_name_goes_at_once_with_the_field_that_a_private_file_marks(store, body):
    store.import_(finding_aid(body=body))
    assert b"Planted" in dump_of(store)
    marked = body.replace(">", ' audience="internal">', 1)
    (held,) = store.import_(finding_aid(body=marked), private=True).imported
    assert b"Planted" not in dump_of(store)
    store.publish(held.document.name)
    assert b"Planted" not in dump_of(store)


def test_one_number_for_two_agents_gives_two_and_a_warning(store):
    (imported,) = store.import_(case("one-number-two-agents")).imported
    assert labels(public_graph(store), RICO.hasOrHadSubject) == ["Osoba A", "Tvrtka B"]
    (finding,) = imported.findings
    assert (finding.severity, finding.line, finding.value) == ("warning", 3, "12")
    assert "Osoba A" in finding.message


def test_nor_are_they_one_across_files_or_under_unlike_names(store):
    one = '<{0} source="local" authfilenumber="12">{1}</{0}>'.format
    variants = (one("persname", name) for name in ("Oar, Olive", "Olive Oar", "Rudder, Rob"))
    store.import_(aid("A", "XX-LA", body=about(*variants)))
    store.import_(aid("B", "XX-LA", body=about(one("corpname", "Oar and Sons"))))
    subjects = ["Oar and Sons", "Oar, Olive", "Rudder, Rob"]
    assert labels(public_graph(store), RICO.hasOrHadSubject) == subjects


def test_an_upgraded_store_has_it_all_and_every_iri_answers(tmp_path):
    """The catalogue is what release 9f6cf80 made of these files."""
    files = set(CASES.iterdir()) - {*map(case, ("name-order", "restriction-above", "inherited"))}
    packed = CASES.parent / "graph-in-version-1.sqlite.gz"
    (tmp_path / "catalogue.sqlite").write_bytes(gzip.decompress(packed.read_bytes()))
    with closing(sqlite3.connect(tmp_path / "catalogue.sqlite")) as db:
        published = [path for (path,) in db.execute("SELECT path FROM resources")]
    upgraded, fresh = fondsgraph.Store(tmp_path), fondsgraph.Store(tmp_path / "fresh")
    fresh.import_(*sorted(files))
    one, other = public_graph(upgraded), public_graph(fresh)
    for predicate in (RICO.hasOrHadHolder, RICO.hasCreator, RICO.hasOrHadSubject, FG.acquiredFrom):
        assert labels(one, predicate) == labels(other, predicate) != []
    assert labels(one, RICO.hasOrHadLanguage) == ["German"]
    client = Client(fondsgraph.create_app(tmp_path))
    statuses = {client.get(f"/id/{path}", follow_redirects=True).status_code for path in published}
    assert statuses == {200}
    assert client.get("/id/agent/ead-repository/XX-NL").status_code == 200
    assert_equals_a_rebuild(upgraded, tmp_path)
    history = upgraded.history()
    upgraded.import_(*sorted(files))
    assert upgraded.history() == history


@pytest.mark.parametrize(("number", "is_found"), [("ZZLA_NP_0012", True), ("agent_123", False)])
def test_another_agencys_record_is_found_only_by_a_number_that_says_whose_it_is(
    store, number, is_found
):
    record = (
        (EXAMPLES / "data/eac-ferry-company.xml").read_bytes().replace(b"C-41", number.encode())
    )
    store.import_(
        record, aid("A", "XX-LA", body=about(f'<name authfilenumber="{number}">N</name>'))
    )
    assert (labels(public_graph(store), RICO.hasOrHadSubject) != ["N"]) is is_found


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("seed", range(3))
def test_who_is_who_depends_on_what_is_public_and_not_on_how_it_came_about(store, tmp_path, seed):
    rng, public = random.Random(seed), {}
    for step in range(10):
        if public and rng.random() < 0.3:
            rng.choice([store.unpublish, store.remove])(name := rng.choice(sorted(public)))
            del public[name]
            continue
        code, holder = (
            rng.choice(["XX-LA", "YY-LA", "LA", ""]),
            rng.choice(["Hall", "Hall", "Loft", ""]),
        )
        did = f'<unitid repositorycode="{code}">{step}</unitid>'
        xml = aid(f"A{step}", code, holder, rng.choice([MILLER, ""]), did)
        public[store.import_(xml).imported[0].document.name] = xml
    assert_equals_a_rebuild(store, tmp_path / "store")
    fresh = fondsgraph.Store(tmp_path / "fresh")
    fresh.import_(*reversed(public.values()))
    links = (
        "SELECT * { ?unit rico:hasOrHadHolder|rico:hasOrHadSubject ?agent } ORDER BY ?unit ?agent"
    )
    assert [*store.query(links).bindings] == [*fresh.query(links).bindings] != []
