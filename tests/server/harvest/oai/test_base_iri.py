"""After a change of the base IRI, harvesters learn that the old identifiers went."""

import pytest

from fondsgraph.server.harvest.oai import verbs
from fondsgraph.store.discovery.harvest import VOCABULARIES
from tests.support import hkb
from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import NAMESPACES, Clock, ask, client_of, replies, texts

A, B, C = "http://localhost:8000/", "https://b.example/", "https://b.example/id/"
TOP, KEPT, DROPPED = "id/arhinet/7/1", "id/arhinet/7/1/1", "id/arhinet/7/1/2"


@pytest.fixture
def client(store, tmp_path, monkeypatch):
    Clock(monkeypatch)
    monkeypatch.setattr(verbs, "HEADERS_A_REPLY", 2)
    store.import_(listing(fonds("Fonds", *units("a", "b"))))
    store.import_(listing(fonds("Fonds", *units("a"))), replace="arhinet/7-1")
    store.import_(listing(fonds("Secret", *units("s"), holder=8)), private=True)
    return client_of(tmp_path / "store")


def headers(reply):
    return [
        (
            *texts(header, "o:identifier"),
            header.get("status") == "deleted",
            *texts(header, "o:datestamp"),
        )
        for header in reply.xpath("//o:header", namespaces=NAMESPACES)
    ]


def listed(client, verb="ListIdentifiers", **arguments):
    """Whether each identifier is deleted, and its datestamp."""
    parts = list(replies(client, verb, {"metadataPrefix": "oai_dc"} | arguments))
    found = [header for reply in parts for header in headers(reply)]
    assert len({header[0] for header in found}) == len(found)
    assert set(texts(parts[0], "//@completeListSize")) <= {str(len(found))}
    return {identifier: (deleted, datestamp) for identifier, deleted, datestamp in found}


def deleted(client, **arguments):
    return {identifier: header[0] for identifier, header in listed(client, **arguments).items()}


def error_for(client, identifier):
    reply = ask(client, "GetRecord", {"identifier": identifier, "metadataPrefix": "oai_dc"})
    return texts(reply, "//o:error/@code")


@pytest.mark.parametrize("prefix", ["oai_dc", "rdf", "ead"])
def test_the_old_identifiers_go_as_the_new_ones_come(store, client, prefix):
    before = listed(client, metadataPrefix=prefix)
    store.configure("base-iri", B)
    after = listed(client, metadataPrefix=prefix)
    moved = after[B + TOP][1]
    assert moved > max(datestamp for _, datestamp in before.values())
    public = [TOP] if prefix == "ead" else [TOP, KEPT]
    public += ["id/agent/arhinet-holder/7", "id/document/arhinet/7-1"] * (prefix == "rdf")
    assert after == before | {base + path: (base == A, moved) for base in (A, B) for path in public}
    store.rebuild()
    assert listed(client, "ListRecords", metadataPrefix=prefix) == after
    assert deleted(client, metadataPrefix=prefix, set="top") == {A + TOP: True, B + TOP: False}
    assert listed(client, metadataPrefix=prefix, set="arhinet:7").items() == {
        item for item in after.items() if item[0] != VOCABULARIES
    }
    for identifier, header in after.items():
        reply = ask(client, "GetRecord", {"identifier": identifier, "metadataPrefix": prefix})
        assert headers(reply) == [(identifier, *header)]
        assert bool(texts(reply, "//o:metadata")) != header[0]
    offered = ask(client, "ListMetadataFormats", {"identifier": A + TOP})
    assert prefix in texts(offered, "//o:metadataPrefix")


def test_what_was_never_public_under_a_base_leaves_no_trace_there(store, client):
    store.configure("base-iri", B)
    assert error_for(client, f"{A}id/arhinet/8/1") == ["idDoesNotExist"]
    assert error_for(client, B + DROPPED) == ["idDoesNotExist"]
    store.publish("arhinet/8-1")
    assert deleted(client, set="arhinet:8").keys() == {f"{B}id/arhinet/8/1", f"{B}id/arhinet/8/1/1"}
    assert client.get(f"/{DROPPED}").status_code == 410


def test_two_moves(store, client):
    store.configure("base-iri", B)
    first = listed(client)
    store.configure("base-iri", C)
    moved = listed(client)[C + TOP][1]
    assert listed(client) == first | {
        base + path: (base == B, moved) for base in (B, C) for path in (TOP, KEPT)
    }
    assert error_for(client, B + TOP) == error_for(client, C + TOP) == []


def test_a_move_and_a_return(store, client):
    store.configure("base-iri", B)
    store.configure("base-iri", None)
    gone = dict.fromkeys([A + DROPPED, B + TOP, B + KEPT], True)
    assert deleted(client) == gone | {A + TOP: False, A + KEPT: False}
    assert deleted(client, metadataPrefix="ead") == {A + TOP: False, B + TOP: True}


def test_what_went_while_the_store_was_away_stays_deleted_until_it_is_published(store, client):
    store.configure("base-iri", B)
    store.unpublish("arhinet/7-1")
    for base in (C, A):
        store.configure("base-iri", base)
        for selection in ({"metadataPrefix": "ead"}, {"set": "top"}):
            assert deleted(client, **selection) == {A + TOP: True, B + TOP: True}
        assert "arhinet:7" in texts(ask(client, "ListSets"), "//o:setSpec")
    store.publish("arhinet/7-1")
    assert deleted(client, metadataPrefix="ead") == {A + TOP: False, B + TOP: True}


def test_a_former_top_unit_is_a_deleted_finding_aid_under_its_own_base_only(store, client):
    for parent in (None, "P"):
        entities = hkb.institution(), hkb.unit("P"), hkb.unit("U", parent)
        name = store.documents()[-1].name if parent else None
        store.import_(hkb.document(*entities), replace=name)
    unit, parent = "id/hkb/unit/U", "id/hkb/unit/P"
    for base in (B, A):
        store.configure("base-iri", base)
        assert deleted(client, metadataPrefix="ead", set="hkb") == {
            A + unit: True,
            A + parent: base != A,
            B + parent: base != B,
        }


def test_a_harvest_that_is_under_way_misses_nothing(store, client):
    parts = replies(client, "ListIdentifiers", {"metadataPrefix": "oai_dc"})
    seen = headers(next(parts))
    store.configure("base-iri", B)
    seen += [header for reply in parts for header in headers(reply)]
    assert {identifier: is_deleted for identifier, is_deleted, _ in seen} == deleted(client)


def test_naming_the_default_base_is_no_move(store, client):
    before = listed(client)
    store.configure("base-iri", A)
    assert listed(client) == before
