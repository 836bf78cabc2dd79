"""Unmodified clients against a real server process, directly and behind nginx."""

import json
import re
import subprocess
from pathlib import Path

import pytest
import rdflib
import requests
import SPARQLWrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from werkzeug.test import Client

import fondsgraph
from benchmarks.daemons import Daemon, free_port
from fondsgraph.api.server import create_app
from tests.support.arhinet import fonds, listing, units
from tests.support.back_ends import program
from tests.support.processes import run, serving

TITLES = ["Fond", "Đakovo", "Особа А"]
TITLE = rdflib.URIRef("https://www.ica.org/standards/RiC/ontology#title")
SELECT = f"SELECT ?t WHERE {{ ?unit <{TITLE}> ?t }} ORDER BY ?t"
CONSTRUCT = f"CONSTRUCT {{ ?unit <{TITLE}> ?t }} WHERE {{ ?unit <{TITLE}> ?t }}"
FORWARDED = {
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Host": "archive.example",
    "X-Forwarded-Prefix": "/graph",
}

_NGINX = """daemon off; pid nginx.pid; events {{}}
http {{
    access_log off; client_body_temp_path .; proxy_temp_path .;
    fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
    server {{ listen 127.0.0.1:{port}; {documented} }}
}}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    fondsgraph.Store(folder).import_(listing(fonds(TITLES[0], *units(*TITLES[1:]))))
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with serving(folder, "--path-prefix", "/archive", "--trusted-proxy", "127.0.0.1") as process:
        yield process


@pytest.fixture
def endpoint(server):
    return f"{server.address}sparql"


def output_of(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def titles_in(result):
    return [row["t"]["value"] for row in result["results"]["bindings"]]


@pytest.mark.parametrize("method", ["GET", "urlencoded", "postdirectly"])
def test_sparqlwrapper(endpoint, method):
    def converted(query, format_):
        client = SPARQLWrapper.SPARQLWrapper(endpoint, returnFormat=format_)
        client.setQuery(query)
        if method != "GET":
            client.setMethod("POST")
            client.setRequestMethod(method)
        return client.queryAndConvert()

    assert titles_in(converted(SELECT, "json")) == TITLES
    assert len(converted(SELECT, "xml").getElementsByTagName("result")) == 3
    assert converted(SELECT, "csv").decode().splitlines() == ["t", *TITLES]
    assert converted("ASK { ?s ?p ?o }", "json")["boolean"]
    for format_ in ("xml", "json-ld"):
        assert sorted(map(str, converted(CONSTRUCT, format_).objects())) == TITLES
    assert len(rdflib.Graph().parse(data=converted(CONSTRUCT, "turtle"))) == 3
    with pytest.raises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed, match="line 1"):
        converted("SELECT {", "json")


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("format_", ["xml", "json"])
def test_rdflib_sparqlstore(endpoint, method, format_):
    graph = rdflib.Graph(SPARQLStore(endpoint, method=method, returnFormat=format_))
    assert [str(row.t) for row in graph.query(SELECT)] == TITLES
    assert sorted(map(str, graph.objects(None, TITLE))) == TITLES
    assert (None, TITLE, rdflib.Literal("Đakovo")) in graph
    assert len(graph.query(CONSTRUCT).graph) == 3
    assert len(graph) > 3


@pytest.mark.parametrize("hint", ["", "sparql@"], ids=["discovered", "told"])
def test_comunica(endpoint, hint):
    as_json = ("-t", "application/sparql-results+json")
    printed = output_of(program("comunica-sparql"), hint + endpoint, SELECT, *as_json)
    assert titles_in(json.loads(printed)) == TITLES


def test_curl(endpoint):
    curl = (program("curl"), "--silent", "--fail", "--compressed", endpoint)
    for how in (
        ("--get", "--data-urlencode", f"query={SELECT}"),
        ("--data-urlencode", f"query={SELECT}"),
        ("--header", "Content-Type: application/sparql-query", "--data-binary", SELECT),
    ):
        assert titles_in(json.loads(output_of(*curl, *how))) == TITLES


def test_behind_nginx_as_documented(server, tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "deploy.md").read_text(encoding="utf-8")
    documented = re.search(r"```nginx\n(.*?)```", page, re.DOTALL)[1]
    documented = documented.replace("127.0.0.1:8000", server.address.split("/")[2])
    port = free_port()
    (tmp_path / "nginx.conf").write_text(_NGINX.format(port=port, documented=documented))
    command = [program("nginx"), "-p", tmp_path, "-e", "error.log", "-c", "nginx.conf"]
    with Daemon(command, tmp_path, port) as nginx:
        root = f"{nginx.root}/archive/"
        assert titles_in(requests.post(f"{root}sparql", {"query": SELECT}).json()) == TITLES
        assert f"<{root}sparql>" in requests.get(f"{root}sparql", headers=FORWARDED).text
        assert requests.get(f"{root}healthz").json() == {"status": "ok"}
        assert f"{root}oai<" in requests.get(f"{root}oai?verb=Identify").text
        page = requests.get(f"{root}sparql", headers={"Accept": "text/html"})
        assert page.url == f"{root}query"
        links = set(re.findall(r'(?:href|src|action)="(/[^"]*)"', page.text))
        assert links
        assert [link for link in links if not link.startswith("/archive/")] == []


@pytest.mark.parametrize(
    ("trusted", "expected"),
    [
        (None, "http://localhost/sparql"),
        ("192.0.2.1", "http://localhost/sparql"),
        ("127.0.0.0/8", "https://archive.example/graph/sparql"),
    ],
)
def test_forwarded_headers_count_only_from_the_trusted_proxy(folder, trusted, expected):
    client = Client(create_app(folder, trusted_proxy=trusted))
    reply = client.get("/sparql", headers=FORWARDED, environ_base={"REMOTE_ADDR": "127.0.0.1"})
    assert f"sd:endpoint <{expected}>" in reply.text


def test_a_proxy_may_strip_the_prefix_or_keep_it(folder):
    client = Client(create_app(folder, path_prefix="archive/"))
    for path in ("/sparql", "/archive/sparql"):
        assert "<http://localhost/archive/sparql>" in client.get(path).text


@pytest.mark.parametrize("option", [{"path_prefix": "/a b"}, {"trusted_proxy": "nginx"}])
def test_bad_options_are_explained(folder, option):
    with pytest.raises(fondsgraph.FondsgraphError, match=r"path prefix|trusted proxy"):
        create_app(folder, **option)


@pytest.mark.thorough
def test_the_command_asks_an_endpoint(endpoint, tmp_path):
    def ask(query, *options, expect=0, address=endpoint):
        return run("query", query, "--endpoint", address, *options, expect=expect, cwd=tmp_path)

    titles = ask("# a <note>\nSELECT ?t { ?unit rico:title ?t } ORDER BY ?t", "--format", "csv")
    assert titles.stdout.splitlines() == ["t", *TITLES]
    assert len(rdflib.Graph().parse(data=ask(CONSTRUCT).stdout)) == len(TITLES)
    assert "answered 400: syntax error at line 2" in ask("ASK {\n?Đ }", expect=2).stderr
    assert "a query starts with" in ask("DELETE WHERE { ?s ?p ?o }", expect=2).stderr
    said = ask(SELECT, expect=2, address=f"{endpoint}/none?token=s3cret").stderr
    assert "/none?token=***: answered 40" in said
    assert list(tmp_path.iterdir()) == []
