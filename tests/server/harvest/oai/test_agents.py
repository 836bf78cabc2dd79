"""Agents and their authority records reach a mirror, and so do their corrections."""

from pathlib import Path

import pytest

from tests.support import agents, eac
from tests.support.harvesting import EXAMPLES, Clock, ask, client_of, harvest, headers_in, texts
from tests.support.mirrors import Harvester, OaiMirror

BIOGRAPHY = Path(__file__).parents[3] / "fixtures/harvest/biography"
RECORDS = {"metadataPrefix": "eac"}


@pytest.fixture
def client(store, tmp_path, monkeypatch):
    Clock(monkeypatch)
    return client_of(tmp_path / "store")


@pytest.mark.parametrize("prefix", ["rdf", "eac"])
def test_a_mirror_loses_a_biography_that_is_corrected_or_unpublished(store, client, prefix):
    mirror = OaiMirror(Harvester(client), prefix)

    def shown():
        mirror.catch_up()
        return [word for word in ("fraud", "a miller", "Nobody") if word in str(mirror.records)]

    (imported,) = store.import_(BIOGRAPHY / "v1.xml").imported
    assert shown() == ["fraud", "Nobody"]
    store.import_(BIOGRAPHY / "v2.xml")
    assert shown() == ["a miller", "Nobody"]
    store.unpublish(imported.document.name)
    assert shown() == []


def test_only_authority_records_come_as_such_and_only_their_public_part(store, client):
    lives = '<biogHist audience="internal"><p>Secret</p></biogHist><biogHist><p>Open</p></biogHist>'
    store.import_(EXAMPLES / "arhinet-waterworks.xml", eac.record_2(description=lives))
    reply = ask(client, "ListRecords", RECORDS)
    assert headers_in(reply) == [("eac/ZZ-A/P1", False)]
    assert texts(reply, "//eac:p") == ["Open"]


def test_a_record_that_cannot_be_valid_is_a_deletion(store, client):
    store.import_(eac.record())
    store.import_(eac.record(kind="robot"), eac.record(number="P2"), publish_anyway=True)
    expected = {"eac/ZZ-A/P1": True, "eac/ZZ-A/P2": False}
    assert dict(headers_in(ask(client, "ListRecords", RECORDS))) == expected
    assert harvest(client, RECORDS) == expected


def test_an_agent_or_a_term_that_was_never_public_leaves_no_trace(store, client):
    hidden = b'<controlaccess audience="internal"><subject>Secret</subject></controlaccess>'
    aid = agents.naming(
        "ZZ-A", '<persname audience="internal" authfilenumber="Secret">S</persname>'
    )
    store.import_(aid.replace(b"</archdesc>", hidden + b"</archdesc>"))
    store.import_(eac.record(number="Secret"), agents.naming("Secret", "S"), private=True)
    for info in store.documents():
        store.remove(info.name)
    listed = harvest(client, {"metadataPrefix": "rdf"})
    assert listed["ead/ZZ-A/F1"] is True
    assert "SECRET" not in str([listed, texts(ask(client, "ListSets"), "//*")]).upper()
    assert harvest(client, RECORDS) == {}
