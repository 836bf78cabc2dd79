"""/openapi.json describes every route for programs, and their answers keep to it."""

import re

import pytest
from jsonschema import Draft202012Validator
from lxml import etree
from openapi_spec_validator import validate

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.workbench.api import PARAMETERS
from fondsgraph.store.discovery.facets import FACETS
from tests.support.accounts import add_account, add_token
from tests.support.arhinet import fonds, listing, units
from tests.support.pages import client_of, page, texts

PAGES = {"/", "/query", "/api", "/finding-aid/{path}", "/validate"}
VALUES = {"path": "arhinet/90001/1", "name": "arhinet/90001-1", "code": "0", "part": 1}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    client = client_of(folder, DATA)
    fondsgraph.Store(folder).agents.describe("ARHiNET holder 90001", isil="HR-1")
    return client


@pytest.fixture(scope="module")
def api(client):
    return client.get("/openapi.json").json


def assert_keeps_to(api, operation, response):
    described = operation["responses"][str(response.status_code)]
    if "content" in described and (schema := described["content"][response.mimetype].get("schema")):
        schemas = api["components"]["schemas"]
        closed = {name: each | {"additionalProperties": False} for name, each in schemas.items()}
        Draft202012Validator(schema | {"components": {"schemas": closed}}).validate(response.json)


def test_it_is_valid_openapi(api):
    validate(api)


def test_it_has_each_route_that_is_no_page_and_no_other(client, api):
    routes = {
        (re.sub(r"<(?:[^>]*:)?(\w+)>", r"{\1}", rule.rule), method.lower())
        for rule in client.application.url_map.iter_rules()
        for method in rule.methods & {"GET", "POST"}
        if not rule.rule.startswith(
            ("/workbench", "/account", "/admin", "/sign-", "/setup", "/static")
        )
    }
    described = {(path, method) for path, methods in api["paths"].items() for method in methods}
    assert described == routes - {(path, "get") for path in PAGES}


def test_it_has_the_parameters_that_the_code_has(api):
    def names(path, method):
        return {parameter["name"] for parameter in api["paths"][path][method]["parameters"]}

    assert names("/api/import", "post") == {*PARAMETERS}
    assert names("/search", "get") >= {*FACETS}


def test_each_route_answers_as_described_with_each_value_that_it_lists(client, api):
    mark = client.get("/dump.nt", buffered=True).text.split()[-1]
    for path, methods in api["paths"].items():
        if operation := methods.get("get"):
            listed = {
                (p["name"], p["in"]): p["schema"].get("items", p["schema"]).get("enum")
                for p in operation["parameters"]
            }
            values = {
                name: (enum or [VALUES[name]])[0]
                for (name, place), enum in listed.items()
                if place == "path"
            }
            queries = [
                {name: v}
                for (name, place), enum in listed.items()
                if place == "query"
                for v in enum or ()
            ]
            for query in queries if path == "/oai" else [{}, *queries]:
                sent = query | ({"since": mark} if ("since", "query") in listed else {})
                response = client.get(path.format(**values), query_string=sent, buffered=True)
                assert response.status_code == 200, (path, query)
                if not query and path != "/sparql":
                    assert_keeps_to(api, operation, response)


def test_records_hits_reports_and_errors_have_the_described_keys(client, api):
    paths = api["paths"]
    hits = (
        client.get("/search?q=a&per_page=1000").json["results"]
        + client.get("/search?per_page=1000").json["results"]
    )
    for path in (*(hit["iri"].partition("/id/")[2] for hit in hits), "agent/edrpou/00990014", "no"):
        assert_keeps_to(api, paths["/id/{path}"]["get"], client.get(f"/id/{path}?format=json"))
    assert_keeps_to(api, paths["/search"]["get"], client.get("/search?sort=size"))
    assert_keeps_to(api, paths["/validate"]["post"], client.post("/validate", data=b"<a/>"))
    assert_keeps_to(api, paths["/api/import"]["post"], client.post("/api/import"))


def test_an_import_has_the_described_keys(tmp_path, api):
    client, operation = client_of(tmp_path), api["paths"]["/api/import"]["post"]
    add_account(tmp_path)
    headers = {"Authorization": f"Bearer {add_token(tmp_path)}"}
    whole, top = listing(fonds("F", *units("a", "b", "c"))), listing(fonds("F"))
    for data, status in ((whole, 200), (top, 422)):
        response = client.post("/api/import?name=f.xml", data=data, headers=headers)
        assert response.status_code == status
        assert_keeps_to(api, operation, response)
    (unread,) = client.post("/api/import?name=f.xml", data=b"<a", headers=headers).json["errors"]
    assert sorted(unread) == sorted(api["components"]["schemas"]["Unread"]["properties"])


def test_the_page_lists_every_route_and_its_xsds_validate_the_examples(client, api):
    tree = page(client, "/api")
    assert len(texts(tree, "//summary/code")) == sum(map(len, api["paths"].values()))
    addresses = {a.text: a.get("href") for a in tree.xpath("//a[contains(@href, '.xsd')]")}
    for name, file in (("hkb", "hkb-collections"), ("aes", "aes-water-supply")):
        schema = etree.XMLSchema(etree.fromstring(client.get(addresses[f"{name}.xsd"]).data))
        schema.assertValid(etree.parse(DATA / f"{file}.xml"))
    assert client.get("/schemas/other.xsd").status_code == 404
