"""The remote SPARQL store, on real Virtuoso and on the Oxigraph server."""

from collections import Counter
from decimal import Decimal

import psutil
import pytest
import rdflib
import requests
from rdflib.compare import isomorphic

import fondsgraph
from benchmarks.concurrency import query_during_imports
from fondsgraph.examples import DATA, FOLDER, example_queries
from fondsgraph.sparql.errors import RemoteStoreError
from fondsgraph.sparql.remote.client import RemoteClient
from fondsgraph.store.catalogue.database import Catalogue
from fondsgraph.store.repository import Repository
from tests.support import back_ends
from tests.support.arhinet import fonds, listing, units
from tests.support.back_ends import ENDLESS, VIRTUOSO_ROW_CAP, eventually
from tests.support.differential import remote_verdicts
from tests.support.processes import run, serving
from tests.support.round_trip import rows
from tests.support.source import ROOT
from tests.support.stores import by_value, dump_of, indexed_triples, titles

pytestmark = pytest.mark.thorough

PUBLIC = "http://localhost:8000/"
FOREIGN = "http://other.example/graph"
UNIT = "?unit a rico:RecordResource ; rico:title ?title"
ALIKE = [
    f"ASK {{ {UNIT} }}",
    "ASK { ?s rico:title 'none' }",
    "SELECT * {}",
    f"SELECT (CONCAT(?title, ' – č') AS ?a) (STR('č') AS ?b) (UCASE('đa') AS ?c) {{ {UNIT} }}",
    f"SELECT ?unit (GROUP_CONCAT(?title) AS ?a) {{ {UNIT} }} GROUP BY ?unit HAVING (COUNT(*) = 1)",
    f"SELECT * {{ {UNIT} FILTER REGEX(?title, '^[УU].*(Č|І)', 'i') }}",
    "SELECT ?s { ?s rico:title 'Gradnja vodovodne mreže' }",
    f"SELECT * {{ {UNIT} FILTER (?title = 'Gradnja vodovodne mreže' || STRENDS(?title, 'ї')) }}",
    f"SELECT * {{ {UNIT} FILTER CONTAINS(LCASE(?title), 'і') }}",
    f"SELECT * {{ {UNIT} FILTER REGEX(?title, 'č|ž') }}",
    f"SELECT * {{ {UNIT} FILTER REGEX(STR(?title), 'mreže|^У.+ї$') }}",
    f"SELECT * {{ {UNIT} BIND (CONCAT(?title, '!') AS ?t) FILTER REGEX(?t, 'MREŽE.$', 'i') }}",
    f"SELECT * {{ {UNIT} FILTER (STR(?title) IN ('Gradnja vodovodne mreže', 'x')) }}",
    f"SELECT * {{ {UNIT} FILTER (?title IN ('Gradnja vodovodne mreže', 'x')) }}",
    "SELECT ?s { ?s rico:title 'Gradnja vodovodne mreže'^^xsd:string }",
    f"SELECT * {{ {UNIT} FILTER (?title = STRDT('Gradnja vodovodne mreže', xsd:string)) }}",
    f"SELECT ?unit {{ {UNIT} }} ORDER BY ?unit OFFSET 3",
    "SELECT ?s { ?s skos:prefLabel 'fond'@hr }",
    "SELECT ?y (?y/4 AS ?z) (?y > 1950 AS ?late) (?y-1 AS ?x) { ?s fg:startYear ?y }",
    f"SELECT ?unit ?b {{ {UNIT} OPTIONAL {{ ?unit fg:endYear ?y }} BIND (BOUND(?y) AS ?b) }}",
    "SELECT ?s ?o { ?s ?p ?o FILTER (DATATYPE(?o) IN (xsd:boolean, xsd:date, xsd:dateTime)) }",
    "CONSTRUCT { ?s <a:a> [ <a:b> ?y ; <a:c> ?none ] } { ?s fg:startYear ?y } ORDER BY ?s LIMIT 5",
    "DESCRIBE ?unit { ?unit rico:hasOrHadHolder ?holder }",
    "DESCRIBE <https://w3id.org/fondsgraph/codes/level/fonds> <http://other.example/s>",
    "DESCRIBE * { ?s fg:startYear ?y } ORDER BY ?s LIMIT 2",
    "SELECT ?g ?s { GRAPH ?g { ?s ?p ?o } }",
    f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{PUBLIC}> {{ {UNIT} }} }}",
    f"SELECT * {{ {UNIT} OPTIONAL {{ GRAPH ?g {{ ?unit ?p ?o }} }} }}",
    f"SELECT * {{ {UNIT} FILTER NOT EXISTS {{ GRAPH ?g {{ ?unit ?p ?o }} }} }}",
    f"SELECT * {{ {{ {UNIT} }} UNION {{ GRAPH ?g {{ SELECT * {{ GRAPH ?h {{ ?s a ?o }} }} }} }} }}",
    f"SELECT * FROM <{PUBLIC}> {{ {UNIT} }}",
    f"SELECT * FROM NAMED <{PUBLIC}> {{ GRAPH ?g {{ {UNIT} }} }}",
    "SELECT * { <http://other.example/s> rico:title+ ?o }",
    "SELECT * { { SELECT ?o { <http://other.example/s> ?p ?o } } }",
    "SELECT ?s ?y (?y / 7e0 AS ?z) { ?s fg:startYear ?y } ORDER BY DESC(?y) ?s",
    "SELECT (SUM(?y / 7e0) AS ?z) { ?s fg:startYear ?y }",
    "SELECT * { ?s rico:title 'Vodotoranj' ; rico:isDirectlyIncludedIn+ ?a ; fg:position ?n }",
    "SELECT * { ?s rico:title 'Vodotoranj' ; rico:isDirectlyIncludedIn* ?a . ?a rico:title ?t }",
    "SELECT ?c { fg:AesDocument rdfs:subClassOf* ?c }",
    "SELECT ?c { ?c rdfs:subClassOf+ rico:RecordResource }",
    "SELECT * { ?u rico:title 'Vodotoranj' ; fg:topUnit [] ; rico:isDirectlyIncludedIn+ ?a }",
    "SELECT * { FILTER(?t != 'x') ?s rico:title 'Vodotoranj', ?t ; ^rico:directlyIncludes+ ?a ; }",
    """SELECT ?unit ?agent ?role {
        ?link rdfs:subPropertyOf* fg:agentRole . ?as rdfs:subPropertyOf* fg:role .
        ?unit ?link ?part . ?part rico:relationHasTarget/rdfs:label ?agent ; ?as ?concept .
        ?concept rdfs:label ?role }""",
    "SELECT * { ?u fg:position ?n MINUS { ?u a/rdfs:subClassOf* rico:RecordResource } }",
    "SELECT * { ?u fg:position ?n FILTER EXISTS { ?u a ?c . ?c rdfs:subClassOf+ rico:Thing } }",
    "SELECT * { { ?u fg:matchesWords 'vodovod' } UNION { ?u fg:startYear 1870 } }",
]


@pytest.fixture(scope="module", params=["virtuoso", "oxigraph_server"])
def daemon(request, tmp_path_factory):
    with getattr(back_ends, request.param)(tmp_path_factory.mktemp(request.param)) as daemon:
        title = "<https://www.ica.org/standards/RiC/ontology#title>"
        daemon.update(
            f'INSERT DATA {{ GRAPH <{FOREIGN}> {{ <http://other.example/s> {title} "theirs" }} }}'
        )
        yield daemon


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    store = fondsgraph.Store(tmp_path_factory.mktemp("embedded"))
    assert not store.import_(DATA).errors
    return store


@pytest.fixture(scope="module")
def twin(embedded, daemon, tmp_path_factory):
    folder = tmp_path_factory.mktemp("twin") / "store"
    embedded.backup(folder)
    store = fondsgraph.Store(folder)
    store.configure("sparql-store", daemon.setting)
    store.folder = folder
    return store


@pytest.fixture
def remote(store, daemon):
    store.configure("sparql-store", daemon.setting)
    return store


def comparable(term):
    """Engines differ in how many digits of a quotient they give."""
    if isinstance(term, rdflib.Literal) and isinstance(term.value, Decimal | float):
        return round(float(term.value), 9)
    return term


def assert_same_answers(one, other, query):
    expected, found = one.query(query), other.query(query)
    if expected.type == "CONSTRUCT":
        assert isomorphic(found.graph, expected.graph)
    elif expected.type == "ASK":
        assert found.askAnswer == expected.askAnswer
    else:
        assert found.vars == expected.vars
        expected_rows, found_rows = (
            [tuple(map(comparable, row)) for row in result] for result in (expected, found)
        )
        assert Counter(found_rows) == Counter(expected_rows)
        if "ORDER BY" in query:
            assert found_rows == expected_rows
    return expected


def graphs_with(daemon, title):
    return len(daemon.select(f'SELECT DISTINCT ?g {{ GRAPH ?g {{ ?s ?p "{title}" }} }}'))


@pytest.mark.parametrize("example", example_queries(), ids=lambda example: example.name)
def test_the_example_queries_give_the_same_answers(embedded, twin, example):
    assert len(assert_same_answers(embedded, twin, example.text))


@pytest.mark.parametrize("query", ALIKE)
def test_other_queries_give_the_same_answers(embedded, twin, query):
    assert_same_answers(embedded, twin, query)


def test_it_holds_the_public_graph_and_no_embedded_index_is_built(twin):
    assert indexed_triples(twin) == by_value(dump_of(twin))
    assert not (twin.folder / "index").exists()


def test_seeded_queries_over_tidy_graphs_get_the_same_answers(daemon, tmp_path):
    found = list(remote_verdicts(range(100), tmp_path, daemon, tidy=True))
    assert [each for each in found if not each[1].startswith("same")] == []
    assert sum(verdict == "same" for _, verdict, _ in found) > 60


def test_a_refused_update_shows_the_stores_own_words(daemon):
    client = RemoteClient(daemon.setting)
    client.query("ASK {}", FOREIGN, None)
    with pytest.raises(RemoteStoreError, match=r"400: .*(syntax error|expected)"):
        client.update("INSERT NOTHING")


def test_a_store_that_cannot_be_loaded_is_not_taken(store, daemon, tmp_path):
    store.import_(listing(fonds("Fond")))
    snapshots = list((tmp_path / "store/index").iterdir())
    for address in (f"{daemon.root}/none", f"{daemon.setting}#update=/none"):
        said = run("config", "sparql-store", address, "--store", tmp_path / "store", expect=2)
        assert "The setting is unchanged" in said.stderr
    assert store.settings()["sparql-store"] is None
    assert list((tmp_path / "store/index").iterdir()) == snapshots
    assert titles(store) == ["Fond"]


def test_publishing_keeps_it_in_step_and_leaves_other_graphs_alone(remote, daemon):
    remote.import_(listing(fonds("Step", *units("kept", "dropped"))))
    remote.import_(listing(fonds("Step", *units('Đ "𝒜" \\u0041 \\'))), replace="arhinet/7-1")
    remote.import_(FOLDER / "faulty" / "arhinet-decimal-comma.xml", publish_anyway=True)
    assert indexed_triples(remote) == by_value(dump_of(remote))
    assert (graphs_with(daemon, "Step"), graphs_with(daemon, "dropped")) == (2, 0)
    for document in remote.documents():
        remote.unpublish(document.name)
    assert (titles(remote), graphs_with(daemon, "Step")) == ([], 0)
    remote.rebuild()
    assert indexed_triples(remote) == by_value(dump_of(remote))
    assert graphs_with(daemon, "theirs") == 1


def test_after_an_outage_it_catches_up_by_itself(remote, daemon, tmp_path):
    remote.import_(listing(fonds("Withheld later")), listing(fonds("Stays", holder=8)))
    query = {"query": "SELECT ?t { ?unit rico:title ?t }", "format": "csv"}
    with serving(tmp_path / "store") as server:
        endpoint = f"{server.address}sparql"
        assert "Withheld later" in requests.get(endpoint, query).text
        daemon.stop()
        try:
            said = run("unpublish", "arhinet/7-1", "--store", tmp_path / "store").stderr
            assert "the SPARQL index is behind: the SPARQL store cannot be reached" in said
            remote.import_(listing(fonds("Added", holder=9)))
            for reply in (requests.get(endpoint, query), requests.get(f"{server.address}healthz")):
                assert reply.status_code == 503
                assert "127.0.0.1" not in reply.text + said
        finally:
            daemon.start()
        eventually(lambda: graphs_with(daemon, "Added") == 2)
        assert graphs_with(daemon, "Withheld later") == 0
        assert sorted(requests.get(endpoint, query).text.split()) == ["Added", "Stays", "t"]


@pytest.mark.parametrize("breaks_at", [1, 2, 3, 4, 5, 6, 9])
def test_a_change_that_is_broken_off_is_finished_later(remote, monkeypatch, breaks_at):
    remote.import_(listing(fonds("Fond", *units("one"))))
    real, sent = RemoteClient.update, []

    def failing(client, update):
        sent.append(update)
        if len(sent) > breaks_at:
            raise RemoteStoreError("cut off")
        real(client, update)

    with monkeypatch.context() as patch:
        patch.setattr(RemoteClient, "update", failing)
        remote.import_(listing(fonds("Fond", *units("two", "three"))), replace="arhinet/7-1")
    assert len(sent) > breaks_at
    for title in ("four", "five"):
        remote.import_(listing(fonds("Fond", *units(title))), replace="arhinet/7-1")
        assert titles(remote) == ["Fond", title]


def test_while_it_is_behind_the_old_state_is_not_served(remote, monkeypatch, tmp_path):
    remote.import_(listing(fonds("Withheld later")))

    def refusing(client, update):
        raise RemoteStoreError("read-only today")

    monkeypatch.setattr(RemoteClient, "update", refusing)
    monkeypatch.setattr("fondsgraph.store.discovery.sparql.index._PATIENCE_SECONDS", 0)
    remote.unpublish("arhinet/7-1")
    with pytest.raises(fondsgraph.StoreError, match="read-only today"):
        titles(remote)
    another_writer = Catalogue(tmp_path / "store").lock
    with another_writer, pytest.raises(fondsgraph.StoreError, match="brought up to date"):
        titles(remote)


def test_a_store_that_lost_its_data_is_filled_again(remote, daemon):
    remote.import_(listing(fonds("Lost")))
    graphs = [row["g"] for row in daemon.select('SELECT ?g { GRAPH ?g { ?s ?p "Lost" } }')]
    for graph in (*graphs, graphs[0][:-1] + "marks"):
        daemon.update(f"CLEAR GRAPH <{graph}>")
    assert titles(remote) == ["Lost"]


def test_a_restored_backup_brings_it_back_to_that_state(remote, tmp_path):
    remote.import_(listing(fonds("Before")))
    remote.backup(tmp_path / "backup")
    remote.import_(listing(fonds("After", holder=8)))
    assert titles(fondsgraph.Store(tmp_path / "backup")) == ["Before"]


def test_sixteen_clients_see_whole_states_during_imports(remote, tmp_path):
    with serving(tmp_path / "store") as server:
        endpoint = f"{server.address}sparql"
        tally = query_during_imports(remote, endpoint, 20, lambda so_far: so_far.imports == 3)
    assert set(tally.outcomes) == {"edition 1", "edition 2"}


@pytest.mark.parametrize("daemon", ["virtuoso"], indirect=True)
class TestVirtuoso:
    def test_its_row_cap_is_an_error(self, twin):
        product = "{ ?a skos:notation ?b . ?c skos:notation ?d }"
        for form in ("SELECT *", "CONSTRUCT { ?a <a:a> ?c }"):
            with pytest.raises(fondsgraph.QueryError, match="at most 10000 rows"):
                twin.query(f"{form} {product}")
        assert len(twin.query(f"SELECT ?b {product} LIMIT {VIRTUOSO_ROW_CAP}")) == VIRTUOSO_ROW_CAP
        fewer = f"SELECT ?b {{ SELECT ?b {product} LIMIT {VIRTUOSO_ROW_CAP - 1} }}"
        assert len(twin.query(fewer)) == VIRTUOSO_ROW_CAP - 1

    def test_pages_go_on_past_what_it_will_sort(self, embedded, twin):
        product = "{ ?a skos:notation ?b . ?c skos:notation ?d } ORDER BY ?a DESC(?c)"
        for form in ("SELECT ?a ?c", "CONSTRUCT { ?a <a:a> ?c }"):
            query = f"{form} {product} LIMIT 50 OFFSET {2 * VIRTUOSO_ROW_CAP}"
            assert len(assert_same_answers(embedded, twin, query)) == 50

    def test_a_path_inside_optional_is_refused_and_the_advice_works(self, embedded, twin):
        path = "?unit rico:isDirectlyIncludedIn+ ?above"
        with pytest.raises(fondsgraph.QueryError, match="inside OPTIONAL"):
            twin.query(f"SELECT * {{ {UNIT} OPTIONAL {{ {path} }} }}")
        absent = f"{UNIT} FILTER NOT EXISTS {{ {path} }}"
        query = f"SELECT * {{ {{ {UNIT} . {path} }} UNION {{ {absent} }} }}"
        assert any(row.above is None for row in assert_same_answers(embedded, twin, query))

    @pytest.mark.parametrize("separator", [" – ", "\\u010d"])
    def test_a_separator_that_it_garbles_is_refused(self, twin, separator):
        with pytest.raises(fondsgraph.QueryError, match="SEPARATOR"):
            twin.query(f"SELECT (GROUP_CONCAT(?title; SEPARATOR='{separator}') AS ?a) {{ {UNIT} }}")

    def test_a_regular_expression_finds_letters_beyond_ascii(self, remote):
        awkward = 'Đakovo "𝒜" \\u0041 \\'
        remote.import_(listing(fonds(awkward, *units(*(f"Đakovo {n}" for n in range(99)), "x"))))
        query = (ROOT / "tests/fixtures/sparql/virtuoso-regex.rq").read_text(encoding="utf-8")
        assert rows(remote, query) == [("100",)]
        assert indexed_triples(remote) == by_value(dump_of(remote))

    def test_the_command_asks_it_directly(self, daemon):
        def ask(query, expect=0):
            return run("query", query, "--endpoint", daemon.query_address, expect=expect)

        assert ask(f"ASK FROM <{FOREIGN}> {{ ?s rico:title 'theirs' }}").stdout == "true\n"
        assert "theirs" in ask(f"CONSTRUCT {{ ?s ?p ?o }} FROM <{FOREIGN}> {{ ?s ?p ?o }}").stdout
        iris = " ".join(f"<a:{number}>" for number in range(101))
        tables = f"VALUES ?a {{ {iris} }} VALUES ?b {{ {iris} }}"
        for form in ("SELECT ?a", "CONSTRUCT { ?a <a:a> ?b }"):
            assert "at 10000 rows" in ask(f"{form} {{ {tables} }}", expect=2).stderr

    def test_its_partial_result_is_an_error(self, twin, daemon):
        client = RemoteClient(daemon.setting)
        graph = Repository(twin.folder).index.source().graph
        client.query("ASK {}", graph, None)
        with pytest.raises(fondsgraph.QueryError, match="SPARQL store's time limit"):
            client.query(ENDLESS, graph, 1)

    def test_it_goes_idle_after_the_time_limit(self, twin, daemon):
        with serving(twin.folder, "--query-timeout", 1) as server:
            assert requests.post(f"{server.address}sparql", {"query": ENDLESS}).status_code == 504
            process = psutil.Process(daemon.process.pid)
            eventually(lambda: process.cpu_percent(0.3) < 5)

    def test_digest_credentials_may_come_from_the_environment(self, store, daemon, monkeypatch):
        monkeypatch.setenv("FONDSGRAPH_SPARQL_CREDENTIALS", "dba:mistyped")
        with pytest.raises(fondsgraph.StoreError, match="refuses the credentials") as raised:
            store.configure("sparql-store", daemon.query_address)
        assert "mistyped" not in str(raised.value)
        monkeypatch.setenv("FONDSGRAPH_SPARQL_CREDENTIALS", "dba:dba")
        store.configure("sparql-store", daemon.query_address)
        assert store.query("ASK { ?s ?p ?o }").askAnswer
