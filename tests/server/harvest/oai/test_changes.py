"""A harvester that comes back learns of every change, and of every deletion."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta

import pytest

from fondsgraph.server.harvest.oai import verbs
from fondsgraph.store.publication import publisher
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.harvesting import (
    EXAMPLES,
    ID,
    Clock,
    ask,
    client_of,
    harvest,
    headers_in,
    replies,
    texts,
)

FONDS = "arhinet/7/1"


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def client(clock, store, tmp_path, monkeypatch):
    monkeypatch.setattr(verbs, "HEADERS_A_REPLY", 2)
    return client_of(tmp_path / "store")


def response_date(client):
    return texts(ask(client, "Identify"), "o:responseDate")[0]


def correct(store, *inside):
    store.import_(listing(fonds("Fonds", *inside)), replace="arhinet/7-1")


def test_only_what_changed_comes_again(store, client):
    store.import_(listing(fonds("Fonds", *units("a", "b", "c"))))
    since = {"from": response_date(client)}
    store.rebuild()
    assert harvest(client, since) == harvest(client, since | {"metadataPrefix": "ead"}) == {}
    correct(store, *units("a", "B"))
    # The fonds includes one unit less.
    assert harvest(client, since) == {FONDS: False, f"{FONDS}/2": False, f"{FONDS}/3": True}


@pytest.mark.parametrize("change", ["unpublish", "remove"])
def test_a_deletion_lasts_and_keeps_its_sets(store, client, change):
    store.import_(listing(fonds("Secret now", *units("a"))))
    getattr(store, change)("arhinet/7-1")
    store.rebuild()
    assert harvest(client, {"set": "arhinet:7"}) == {FONDS: True, f"{FONDS}/1": True}
    assert harvest(client, {"set": "top"}) == {FONDS: True}
    for prefix in ("oai_dc", "rdf", "ead"):
        reply = ask(client, "GetRecord", {"identifier": ID + FONDS, "metadataPrefix": prefix})
        assert (headers_in(reply), texts(reply, "//o:metadata")) == ([(FONDS, True)], [])


def test_publishing_again_undoes_the_deletion(store, client):
    store.import_(listing(fonds("Fonds")))
    store.unpublish("arhinet/7-1")
    since = {"from": response_date(client)}
    store.publish("arhinet/7-1")
    assert harvest(client, since) == harvest(client, since | {"metadataPrefix": "ead"})
    assert harvest(client, since) == {FONDS: False}


def test_from_and_until_are_inclusive(store, client, clock):
    clock.step = 0
    for number, seconds in enumerate((86_399, 1, 1), 1):
        clock.time += timedelta(seconds=seconds)
        store.import_(listing(fonds("Fonds", number=number)))
    clock.step = 1
    midnight = "2040-01-02T00:00:00Z"
    for period, numbers in [
        ({"from": midnight, "until": midnight}, [2]),
        ({"from": midnight}, [2, 3]),
        ({"until": midnight}, [1, 2]),
        ({"until": "2040-01-01"}, [1]),
        ({"from": "2040-01-02", "until": "2040-01-02"}, [2, 3]),
    ]:
        assert list(harvest(client, period)) == [f"arhinet/7/{number}" for number in numbers]


def test_tokens_count_the_list_and_can_be_used_again_on_another_server(store, client, tmp_path):
    store.import_(listing(fonds("Fonds", *units(*"abcd"))))
    parts = list(replies(client, "ListIdentifiers", {"metadataPrefix": "oai_dc"}))
    assert [texts(part, "//o:resumptionToken/@*") for part in parts] == [
        ["0", "5"],
        ["2", "5"],
        ["4", "5"],
    ]
    token = {"resumptionToken": texts(parts[0], "//o:resumptionToken")[0]}
    again = ask(client_of(tmp_path / "store"), "ListIdentifiers", token)
    assert headers_in(again) == headers_in(parts[1])


def test_a_reply_ends_with_the_record_that_makes_it_large(store, client, monkeypatch):
    store.import_(listing(fonds("Fonds", *units("a", "b" * 5000, "c", "d"))), publish_anyway=True)
    monkeypatch.setattr(verbs, "BYTES_A_REPLY", 5000)
    parts = list(replies(client, "ListRecords", {"metadataPrefix": "oai_dc"}))
    assert [len(headers_in(part)) for part in parts] == [3, 2]
    assert texts(parts[0], "//@completeListSize") == ["5"]


@pytest.mark.parametrize("step", [1, 0], ids=["later", "within one second"])
def test_an_import_during_a_harvest_loses_no_record(store, client, clock, monkeypatch, step):
    def pass_a_second(_):
        clock.time += timedelta(seconds=1)

    clock.step = step
    monkeypatch.setattr("fondsgraph.server.harvest.oai.sleep", pass_a_second)
    store.import_(listing(fonds("Fonds", *units(*"abcde"))))
    parts = replies(client, "ListIdentifiers", {"metadataPrefix": "oai_dc"})
    seen = headers_in(next(parts)) + headers_in(next(parts))
    correct(store, *units(*"Abcd"))
    seen += [header for part in parts for header in headers_in(part)]
    assert dict(seen) == harvest(client)
    assert dict(seen)[f"{FONDS}/5"] is True
    assert [path for path, _ in seen].count(f"{FONDS}/1") == 2
    assert len(seen) == 8


def test_a_harvest_during_a_commit_misses_nothing(store, client, monkeypatch):
    stamped, may_commit = threading.Event(), threading.Event()
    add_state = publisher.add_state

    def pausing(*arguments):
        add_state(*arguments)
        stamped.set()
        may_commit.wait(60)

    monkeypatch.setattr(publisher, "add_state", pausing)
    with ThreadPoolExecutor(2) as pool:
        importing = pool.submit(store.import_, listing(fonds("Fonds")))
        assert stamped.wait(60)
        asking = pool.submit(ask, client, "ListIdentifiers", {"metadataPrefix": "oai_dc"})
        wait([asking], timeout=0.5)
        may_commit.set()
        importing.result()
    reply = asking.result()
    later = harvest(client, {"from": texts(reply, "o:responseDate")[0]})
    assert dict(headers_in(reply)) | later == {FONDS: False}


@pytest.mark.parametrize("items", [("a", "B"), ("a",), ("a", "b", "c")])
def test_a_finding_aid_changes_with_any_unit_below(store, client, items):
    def series(*titles):
        lower = [unit(title, level=3, number=number) for number, title in enumerate(titles, 1)]
        return unit("Series", *lower)

    store.import_(listing(fonds("Fonds", series("a", "b"))), listing(fonds("Other", number=2)))
    since = {"from": response_date(client)}
    correct(store, series(*items))
    assert FONDS not in harvest(client, since)
    assert harvest(client, since | {"metadataPrefix": "ead"}) == {FONDS: False}


def test_a_shared_fonds_changes_when_one_of_its_covers_goes(store, client):
    store.import_(EXAMPLES / "aes-council-minutes.xml", EXAMPLES / "aes-water-supply.xml")
    (shared,) = harvest(client, {"metadataPrefix": "ead"})
    since = {"from": response_date(client), "metadataPrefix": "ead"}
    store.remove("aes-water-supply.xml")
    assert harvest(client, since) == {shared: False}


def test_a_record_changes_when_its_holder_is_renamed(store, client):
    institutions = (EXAMPLES / "hkb-institutions.xml").read_bytes()
    store.import_(EXAMPLES / "hkb-collections.xml", EXAMPLES / "hkb-institutions.xml")
    records = {"metadataPrefix": "oai_dc", "set": "top"}
    name = texts(ask(client, "ListRecords", records), "//dc:publisher")[0]
    since = {"from": response_date(client)}
    store.import_(institutions.replace(name.encode(), b"Renamed"), replace="hkb-institutions.xml")
    assert "Renamed" in texts(ask(client, "ListRecords", records | since), "//dc:publisher")


def test_a_finding_aid_changes_with_its_header(store, client):
    aid = """<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>aid</eadid><filedesc>
        <titlestmt><titleproper>{}</titleproper></titlestmt></filedesc></eadheader>
        <archdesc level="fonds"><did><unittitle>Fonds</unittitle></did></archdesc></ead>"""
    (imported,) = store.import_(aid.format("Old").encode()).imported
    since = {"from": response_date(client), "metadataPrefix": "ead"}
    store.import_(aid.format("New").encode(), replace=imported.document.name)
    assert texts(ask(client, "ListRecords", since), "//ead:titleproper") == ["New"]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("hkb-collections.xml", "Snimke luke za pregled", "Renamed"),
        ("hkb-collections.xml", r"(?s)<Objekt>\s*<Identifikator>OB-2<.*?</Objekt>", ""),
        ("hkb-institutions.xml", "muzej.example/razglednice", "moved.example"),
    ],
    ids=["renamed", "removed", "location moved"],
)
def test_a_finding_aid_changes_with_a_digital_object(store, client, file, old, new):
    store.import_(EXAMPLES / "hkb-collections.xml", EXAMPLES / "hkb-institutions.xml")
    since = {"from": response_date(client), "metadataPrefix": "ead"}
    store.rebuild()
    assert harvest(client, since) == {}
    changed = re.sub(old, new, (EXAMPLES / file).read_text(encoding="utf-8"))
    store.import_(changed.encode(), replace=file, publish_anyway=True)
    assert harvest(client, since) == {"hkb/unit/ZB-1": False}
