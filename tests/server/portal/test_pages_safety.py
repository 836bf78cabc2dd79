"""Users' text stays text, and failures give nothing away."""

from urllib.parse import urlencode

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.model.errors import ConflictError, NotFoundError, StoreError
from tests.support.arhinet import fonds, listing
from tests.support.pages import (
    HTML,
    MARKUP,
    SCRIPT_LINK,
    assert_inert,
    client_of,
    every_page,
    page,
    parsed,
    texts,
)

# What must keep its value for the records to be read and published at all.
_KEPT = {"Status", "codeAccess", "audience"}
_PLANTED = [
    "arhinet-waterworks",
    "hkb-collections",
    "hkb-institutions",
    "aes-water-supply",
    "nsesss-confirmation",
    "ead-ferry-company",
]


def planted(name, text):
    """An example with a text in every field."""
    root = etree.parse(DATA / f"{name}.xml").getroot()
    for element in root.iter(etree.Element):
        if (element.text or "").strip() and etree.QName(element).localname not in _KEPT:
            element.text = f"{text}{element.text}"
        for attribute in set(element.attrib) - _KEPT:
            element.set(attribute, f"{text}{element.get(attribute)}")
    return etree.tostring(root)


@pytest.mark.parametrize("text", [MARKUP, SCRIPT_LINK], ids=["markup", "link"])
@pytest.mark.thorough
def test_any_field_stays_inert_on_every_page(tmp_path, text):
    files = [planted(name, text) for name in _PLANTED]
    store = fondsgraph.Store(tmp_path)
    for setting, value in {"title": text, "publisher": text, "licence": SCRIPT_LINK}.items():
        store.configure(setting, value)
    client = client_of(tmp_path, *files)
    pages = every_page(client, "/")
    formats = {
        text.removeprefix("Source format: ")
        for tree in pages.values()
        for text in texts(tree, "//aside//p[starts-with(., 'Source format: ')]")
    }
    assert formats == {"ARHiNET", "HKB", "AES", "NSESSS", "EAD"}
    asked = [
        page(
            client, f"/search?{urlencode({'q': text, 'holder': text, 'level': text, text: text})}"
        ),
        page(client, "/search?q=alert"),
        page(
            client, "/query?query=SELECT DISTINCT ?o { ?s ?p ?o FILTER CONTAINS(STR(?o), 'alert') }"
        ),
        page(client, f"/query?query=SELECT (<{SCRIPT_LINK}> AS ?link) {{}}"),
        page(client, f"/query?{urlencode({'query': '</textarea>' + text})}", 400),
        parsed(client.post(f"/validate?{urlencode({'name': text})}", data=files[0], headers=HTML)),
    ]
    for tree in [*pages.values(), *asked]:
        assert_inert(tree)
    assert any(text in heading for tree in pages.values() for heading in texts(tree, "//h1"))
    assert all(text in tree.find(".//main").text_content() for tree in (*asked[1:3], *asked[4:]))


def test_a_web_address_is_a_link(tmp_path):
    client = client_of(
        tmp_path, listing(fonds("F", "<Napomena>https://archive.example/f</Napomena>"))
    )
    assert page(client, "/id/arhinet/7/1").xpath("//dd//a[@href='https://archive.example/f']")


@pytest.mark.parametrize("address", ["/", "/search", "/nowhere", "/static/site.css"])
def test_security_headers(tmp_path, address):
    headers = client_of(tmp_path).get(address, headers=HTML).headers
    policy = dict(rule.split(maxsplit=1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    assert headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize("accept", ["text/html", "*/*", "text/turtle"])
def test_a_withheld_record_answers_as_an_unknown_one(store, tmp_path, accept):
    store.import_(listing(fonds("Secret")))
    store.unpublish(store.documents()[0].name)
    client = client_of(tmp_path / "store")
    withheld, unknown = (client.get(f"/id/arhinet/7/{n}", headers={"Accept": accept}) for n in "12")
    assert withheld.status_code == 404
    assert (withheld.text, withheld.headers) == (unknown.text, unknown.headers)


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [("text/html", "text/html"), ("*/*", "application/json"), ("text/turtle", "text/plain")],
)
@pytest.mark.parametrize(
    ("error", "status", "shown"),
    [
        (ZeroDivisionError("a secret"), 500, False),
        (StoreError("a secret"), 500, False),
        (NotFoundError("a secret"), 404, False),
        (ConflictError("a secret"), 409, True),
    ],
)
def test_failures_are_answered_without_a_traceback(
    tmp_path, error, status, shown, accept, media_type
):
    def fail():
        raise error

    client = client_of(tmp_path)
    client.application.view_functions["portal.home"] = fail
    response = client.get("/", headers={"Accept": accept})
    assert (response.status_code, response.mimetype) == (status, media_type)
    assert ("a secret" in response.text) == shown
    assert "Traceback" not in response.text


def test_a_store_that_has_gone_still_gets_an_error_page(tmp_path):
    client = client_of(tmp_path)
    (tmp_path / "catalogue.sqlite").unlink()
    tree = page(client, "/", 500)
    assert texts(tree, "//h1") == ["Something went wrong"]
    assert str(tmp_path) not in tree.text_content()


def test_a_wrong_method_is_told_the_right_ones(tmp_path):
    response = client_of(tmp_path).delete("/search")
    assert response.status_code == 405
    assert "GET" in response.allow
