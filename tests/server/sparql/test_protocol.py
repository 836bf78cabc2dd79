import gzip
import io
import sys
from urllib.parse import urlencode

import pytest
import rdflib
from rdflib.query import Result

import fondsgraph
from fondsgraph.model import limits
from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app
from fondsgraph.server.sparql import run_for_request
from fondsgraph.sparql import jobs
from fondsgraph.sparql.workers import Workers
from tests.support.arhinet import fonds, listing

TITLE = "Đakovo, <&> Особа"
SELECT = "SELECT ?t { ?unit rico:title ?t }"
CONSTRUCT = "CONSTRUCT WHERE { ?unit rico:title ?t }"
FORM = "application/x-www-form-urlencoded"
DIRECT = "application/sparql-query"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    fondsgraph.Store(folder).import_(listing(fonds(TITLE)))
    return folder


@pytest.fixture(scope="module")
def client(folder):
    return create_app(folder, ServerOptions()).test_client()


def get(client, query, headers=None, **parameters):
    return client.get("/sparql", query_string={"query": query, **parameters}, headers=headers)


@pytest.mark.parametrize("charset", [None, "UTF-8", "windows-1250"])
def test_both_kinds_of_post_take_a_charset(client, charset):
    query = "ASK { ?unit rico:title ?t FILTER STRSTARTS(?t, 'Đak') }"
    suffix, encoding = f"; charset={charset}" if charset else "", charset or "utf-8"
    form = urlencode({"query": query, "timeout": "5", "default-graph-uri": ""}, encoding=encoding)
    for body, content_type in ((form, FORM), (query.encode(encoding), DIRECT)):
        assert client.post("/sparql", data=body, content_type=content_type + suffix).json["boolean"]


@pytest.mark.parametrize("media_type", jobs.SOLUTION_TYPES)
def test_each_result_format_reads_back(client, media_type):
    reply = get(client, SELECT, {"Accept": media_type})
    assert reply.mimetype == media_type
    (row,) = Result.parse(io.BytesIO(reply.data), content_type=media_type)
    assert str(row[0]) == TITLE
    assert b"true" in get(client, "ASK {}", {"Accept": media_type}).data


@pytest.mark.parametrize("media_type", jobs.GRAPH_TYPES)
def test_each_graph_format_reads_back(client, media_type):
    reply = get(client, r"CONSTRUCT { <a:a> rico:title 'Đ\r\n' } {}", {"Accept": media_type})
    assert reply.mimetype == media_type
    graph = rdflib.Graph().parse(data=reply.data, format=media_type)
    assert [*map(str, graph.objects())] == ["Đ\r\n"]


def test_xml_results_keep_a_carriage_return(client):
    (row,) = Result.parse(io.BytesIO(get(client, r"SELECT ('a\rb' AS ?x) {}", format="xml").data))
    assert str(row[0]) == "a\rb"


@pytest.mark.parametrize(
    ("query", "accept", "format_", "expected"),
    [
        (SELECT, "", "", jobs.JSON),
        (SELECT, "*/*", "", jobs.JSON),
        (SELECT, "*/*, text/csv", "", jobs.CSV),
        (SELECT, "text/*", "", jobs.CSV),
        (SELECT, f"text/csv;q=0.2, {jobs.XML};q=0.8, text/turtle", "", jobs.XML),
        (SELECT, f"*/*, {jobs.JSON};q=0", "", jobs.XML),
        (SELECT, "Application/JSON; charset=utf-8", "", jobs.JSON),
        (SELECT, jobs.JSON, "tsv", jobs.TSV),
        (SELECT, "*/*", "application/sparql-results xml", jobs.XML),
        (SELECT, "text/csv", "auto", jobs.CSV),
        (CONSTRUCT, "*/*", "", jobs.TURTLE),
        (CONSTRUCT, "*/*", "json", jobs.JSON_LD),
        (CONSTRUCT, f"{jobs.JSON}, text/turtle", "", jobs.TURTLE),
        (CONSTRUCT, jobs.JSON, "", jobs.JSON_LD),
        (CONSTRUCT, "text/plain", "", jobs.N_TRIPLES),
    ],
)
def test_negotiation(client, query, accept, format_, expected):
    reply = get(client, query, {"Accept": accept}, format=format_)
    assert (reply.status_code, reply.mimetype) == (200, expected)
    assert {"Accept", "Accept-Encoding"} <= set(reply.vary)


@pytest.mark.parametrize(
    ("request_", "status", "cause"),
    [
        ({"data": {"query": "SELECT * {\n?s ?p }"}}, 400, "line 2, column 7"),
        ({"data": {"query": SELECT}, "headers": {"Accept": "image/png"}}, 406, "text/csv"),
        ({"data": {"query": SELECT}, "headers": {"Accept": "text/turtle"}}, 406, "text/csv"),
        ({"data": {"query": [SELECT, SELECT]}}, 400, "one query"),
        ({"data": {"other": "1"}}, 400, "no query"),
        ({"data": {"update": "CLEAR ALL"}}, 400, "read-only"),
        ({"data": {"query": "CLEAR ALL"}}, 400, "read-only"),
        ({"data": "CLEAR ALL", "content_type": "application/sparql-update"}, 400, "read-only"),
        ({"data": SELECT, "content_type": "text/plain"}, 415, DIRECT),
        ({"data": SELECT, "content_type": f"{DIRECT}; charset=none"}, 415, "charset none"),
        ({"data": b"ASK {} #\xff", "content_type": DIRECT}, 400, "not valid utf-8"),
        ({"data": "query=ASK{}%23%ff", "content_type": FORM}, 400, "not valid utf-8"),
        ({"data": " " * 2_000_000, "content_type": DIRECT}, 413, "100,000 characters"),
    ],
)
def test_errors_are_plain_text(client, request_, status, cause):
    reply = client.post("/sparql", **request_)
    assert (reply.status_code, reply.mimetype) == (status, "text/plain")
    assert cause in reply.text
    assert reply.headers["Access-Control-Allow-Origin"] == "*"


def test_errors_are_json_for_those_who_ask(client):
    assert "syntax error" in get(client, "ASK", {"Accept": jobs.JSON}).json["error"]


@pytest.mark.parametrize("name", ["default-graph-uri", "named-graph-uri"])
def test_a_parameter_may_name_the_public_graph_and_no_other(client, name):
    query = "ASK { ?s ?p ?o }" if name.startswith("default") else "ASK { GRAPH ?g { ?s ?p ?o } }"
    void = rdflib.Graph().parse(data=client.get("/.well-known/void").data, format="turtle")
    for graph in ("http://localhost:8000/", next(void.objects(None, rdflib.FOAF.primaryTopic))):
        assert get(client, query, **{name: graph}).json["boolean"]
    reply = get(client, query, **{name: "http://e/graph"})
    assert (reply.status_code, "no graph <http://e/graph>" in reply.text) == (400, True)


def test_without_a_query_it_describes_itself_or_sends_a_browser_on(client):
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    for media_type in jobs.GRAPH_TYPES:
        reply = client.get("/sparql", headers={"Accept": media_type})
        graph = rdflib.Graph().parse(data=reply.data, format=media_type)
        assert [*map(str, graph.objects(None, sd.endpoint))] == ["http://localhost/sparql"]
        assert len([*graph.objects(None, sd.resultFormat)]) == 8
    browser = {"Accept": "text/html,application/xml;q=0.9,*/*;q=0.8"}
    assert client.get("/sparql", headers=browser).location == "/query"


@pytest.mark.parametrize(
    "path",
    ["/sparql", "/search", "/id/x", "/dump.ttl.gz", "/oai", "/ontology", "/.well-known/void"],
)
def test_public_data_has_cors_without_credentials(client, path):
    preflight = {
        "Origin": "https://portal.example",
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type",
    }
    reply = client.options(path, headers=preflight)
    assert reply.status_code == 200
    assert reply.headers["Access-Control-Allow-Origin"] == "*"
    assert reply.headers["Access-Control-Allow-Headers"] == "content-type"
    assert "POST" in reply.headers["Access-Control-Allow-Methods"]
    assert "Access-Control-Allow-Credentials" not in reply.headers


@pytest.mark.parametrize("path", ["/", "/validate", "/steward/", "/identity"])
def test_other_routes_have_no_cors(client, path):
    reply = client.get(path, headers={"Origin": "https://portal.example"})
    assert "Access-Control-Allow-Origin" not in reply.headers


def test_gzip_only_where_it_is_accepted(client):
    query = "SELECT * { ?s ?p ?o . ?unit rico:title|rico:identifier ?t }"
    plain = get(client, query, {"Accept-Encoding": "gzip;q=0"})
    packed = get(client, query, {"Accept-Encoding": "br, gzip"})
    assert (plain.content_encoding, packed.content_encoding) == (None, "gzip")
    assert gzip.decompress(packed.data) == plain.data
    assert plain.content_length == len(plain.data) > 300_000


def test_results_are_cached_and_tagged_for_each_state(store, tmp_path, monkeypatch):
    runs, real = [], Workers.run
    monkeypatch.setattr(Workers, "run", lambda self, job: runs.append(job) or real(self, job))
    store.import_(listing(fonds("old")))
    client = create_app(tmp_path / "store", ServerOptions()).test_client()
    known = {"If-None-Match": get(client, SELECT).headers["ETag"]}
    assert "old" in get(client, SELECT).text
    assert get(client, SELECT, known).status_code == 304
    assert len(runs) == 1
    assert get(client, SELECT, known, format="csv").status_code == 200
    assert "old" in get(client, SELECT, {"Cache-Control": "no-cache"}).text
    assert len(runs) == 3
    store.import_(listing(fonds("new")))
    assert "new" in get(client, SELECT, known).text


def test_a_volatile_query_is_never_cached(client):
    first, second = (get(client, "SELECT (STRUUID() AS ?x) {}") for _ in range(2))
    assert first.data != second.data
    assert "ETag" not in first.headers


def test_the_cache_is_bounded_in_bytes(folder, monkeypatch):
    runs, real = [], Workers.run
    monkeypatch.setattr(Workers, "run", lambda self, job: runs.append(job) or real(self, job))
    monkeypatch.setattr(sys.modules["fondsgraph.server.sparql.service"], "CACHE_BYTES", 10_000)
    client = create_app(folder, ServerOptions()).test_client()

    def is_run(letter, size=1900):
        runs.clear()
        assert get(client, f"SELECT ('{letter * size}' AS ?x) {{}}", format="csv").text
        return bool(runs)

    assert "".join(filter(is_run, "abacadaeab")) == "abcdeb"
    assert is_run("f", 5000) and is_run("f", 5000) and not is_run("a")


def test_pages_can_run_a_query_in_process(client):
    with client.application.test_request_context():
        assert run_for_request(SELECT, jobs.CSV).body.decode() == f't\r\n"{TITLE}"\r\n'
        assert run_for_request(CONSTRUCT, jobs.CSV).media_type == jobs.TURTLE
        with pytest.raises(fondsgraph.QueryError, match="at most"):
            run_for_request(" " * (limits.QUERY_CHARACTERS + 1), jobs.JSON)


def test_health_fails_without_naming_a_file(store, tmp_path):
    client = create_app(tmp_path / "store", ServerOptions()).test_client()
    (tmp_path / "store").rename(tmp_path / "away")
    for reply in (client.get("/healthz"), get(client, SELECT)):
        assert reply.status_code == 503
        assert str(tmp_path) not in reply.text
    (tmp_path / "away").rename(tmp_path / "store")
    assert client.get("/healthz").json == {"status": "ok"}


def test_a_header_names_the_engine_also_from_the_cache(client):
    for _ in range(2):
        reply = get(client, SELECT, {"Origin": "http://portal.example"})
        assert reply.headers["SPARQL-Engine"] == "duckdb"
        assert "SPARQL-Engine" in reply.headers["Access-Control-Expose-Headers"]
