"""Markup and `javascript:` links stay text on every page that a steward or administrator sees."""

import re

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.workbench.labels import withheld_label
from tests.support.accounts import add_account, signed_in, try_password
from tests.support.pages import MARKUP, SCRIPT_LINK, assert_inert, parsed, texts
from tests.support.workbench import press, upload

EXAMPLES = [
    "arhinet-waterworks.xml",
    "hkb-institutions.xml",
    "aes-water-supply.xml",
    "nsesss-decisions.xml",
    "ead-choral-society.xml",
]


@pytest.fixture
def client(tmp_path):
    add_account(tmp_path, "chief", "administrator")
    return signed_in(fondsgraph.create_app(tmp_path), "chief")


def filled_with(text, example):
    """The example with this text in every attribute and element that holds any."""
    root = etree.fromstring((DATA / example).read_bytes())
    for element in root.iter(etree.Element):
        element.attrib.update({name: text for name in element.attrib if "{" not in name})
        if (element.text or "").strip():
            element.text = text
    return etree.tostring(root, encoding="UTF-8")


def inert(response, status=200):
    tree = parsed(response, status)
    assert_inert(tree)
    return tree


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.thorough(after=1)
def test_in_every_field_of_a_document(client, tmp_path, example):
    name = fondsgraph.Store(tmp_path).import_(DATA / example).imported[0].document.name
    for text in (MARKUP, SCRIPT_LINK):
        file = {f"{text}.xml".replace('"', "'"): filled_with(text, example)}
        preview = upload(client, file, f"/workbench/upload?replaces={name}")
        tree = inert(client.get(preview))
        assert text in texts(tree, "//main")[0]
        assert press(client, preview, "Confirm and store", tree).status_code == 303
        for view in ("records", "difference", "history", "document", "findings", "remove"):
            tree = inert(client.get(f"/workbench/{view}/{name}"))
            assert "alert(1)" in texts(tree, "//main")[0] or view in ("findings", "remove")
        for address in ("/workbench/", "/workbench/quality", "/admin/log"):
            inert(client.get(address))


@pytest.mark.parametrize("text", [MARKUP, SCRIPT_LINK])
def test_in_what_is_typed(client, text):
    asked = dict.fromkeys(["q", "state", "rule", "replaces", "actor", "document", "kind"], text)
    for address in ("/workbench/", "/workbench/quality", "/workbench/upload", "/admin/log"):
        inert(client.get(address, query_string=asked))
    inert(press(client, "/account/tokens", "Make a token", fields={"label": text[:60]}))
    fields = {"name": text, "one": text, "other": text}
    inert(press(client, "/admin/accounts", "Make the account", fields=fields), 400)
    inert(press(client, "/workbench/agents", "They are the same", fields=fields), 400)
    inert(try_password(client.application.test_client(), text, text), 403)
    inert(client.get(upload(client, {"a.xml": text.encode()})))
    assert text[:60] in texts(inert(client.get("/admin/log")), "//main")[0]


def test_every_example_reads_in_the_workbench_without_a_word_of_rdf(client, tmp_path):
    fondsgraph.Store(tmp_path).configure("base-iri", "http://localhost/")
    imported = fondsgraph.Store(tmp_path).import_(DATA).imported
    reasons = {reason for each in imported for reason in each.document.withheld}
    with client.application.test_request_context():
        assert len(reasons) > 3 and not reasons & set(map(withheld_label, reasons))
    for each in imported:
        for view in ("document", "records", "difference"):
            (text,) = texts(inert(client.get(f"/workbench/{view}/{each.document.name}")), "//main")
            assert not re.search(r"localhost|w3id|rico:|fg:|\^\^", text), (view, each.file)
