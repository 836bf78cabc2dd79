"""A harvester of dumps asks what has changed since the one that it has."""

import gzip
import shutil
from datetime import timedelta

import pyoxigraph
import pytest

import fondsgraph
from tests.support import agents, eac
from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import ID, Clock, client_of, triples_in
from tests.support.mirrors import TurtleMirror, dropped_by, mark_of
from tests.support.stores import by_value, dump_of

FONDS = f"{ID}arhinet/7/1"


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def client(clock, store, tmp_path):
    store.import_(listing(fonds("Fonds", *units("a", "b"))))
    return client_of(tmp_path / "store")


def correct(store, *titles):
    store.import_(listing(fonds("Fonds", *units(*titles))), replace="arhinet/7-1")


def fetch(client, address):
    data = client.get(address, buffered=True).data
    return gzip.decompress(data) if ".gz" in address else data


def changes(client, dump, suffix="ttl"):
    return fetch(client, f"/changes.{suffix}?since={mark_of(dump)}")


def status_since(client, dump):
    return client.get(f"/changes.ttl?since={mark_of(dump)}", buffered=True).status_code


def test_every_form_of_the_dump_and_of_its_changes_agrees(store, client):
    store.import_(eac.record(description="<biogHist><p>One\n# drop it</p></biogHist>"))
    old = dump_of(store)
    suffixes = ("ttl", "ttl.gz", "nt", "nt.gz")
    assert {mark_of(fetch(client, f"/dump.{suffix}")) for suffix in suffixes} == {mark_of(old)}
    correct(store, "A")
    store.import_(eac.record(), agents.held_by(8))
    new = dump_of(store)
    for suffix in suffixes:
        found = changes(client, old, suffix)
        kept = {t for t in triples_in(old) if str(t.subject) not in dropped_by(found)}
        added = triples_in(found, "application/n-triples" if "nt" in suffix else "text/turtle")
        assert (kept | added, mark_of(found)) == (triples_in(new), mark_of(new))
    for suffix in ("ru", "ru.gz"):
        mirror = pyoxigraph.Store()
        mirror.load(old, pyoxigraph.RdfFormat.TURTLE)
        mirror.update(changes(client, old, suffix).decode())
        mirror.update(changes(client, new, suffix).decode())
        assert set(map(str, mirror)) == by_value(new)


def test_only_what_changed_is_sent(store, client):
    old = dump_of(store)
    correct(store, "a", "B")
    found = changes(client, old)
    assert dropped_by(found) == {str(t.subject) for t in triples_in(found)} == {f"<{FONDS}/2>"}


def test_the_same_triples_have_the_same_mark(store, client):
    old = dump_of(store)
    store.configure("title", "Another")
    store.unpublish("arhinet/7-1")
    store.publish("arhinet/7-1")
    store.rebuild()
    assert dump_of(store) == old
    assert changes(client, old, "nt") == f"# mark {mark_of(old)}\n".encode()


def test_a_rebuild_keeps_the_history(store, client):
    mirror = TurtleMirror(client)
    correct(store, "A")
    store.rebuild()
    assert mirror.catch_up()
    assert mirror.triples == triples_in(dump_of(store))


def test_what_came_and_went_in_between_is_not_named(store, client):
    store.import_(agents.naming("ZZ-A", "Earlier, Eve"))
    earlier = store.documents()[-1].name
    store.unpublish(earlier)
    old = dump_of(store)
    store.publish(earlier)
    (later,) = store.import_(agents.naming("ZZ-B", "Later, Lou")).imported
    for name in (earlier, later.document.name):
        store.unpublish(name)
    correct(store, "a", "B")
    assert b"ZZ-" not in changes(client, old)
    assert dropped_by(changes(client, old)) == {f"<{FONDS}/2>"}


def test_the_answer_comes_from_one_state(store, client):
    old = dump_of(store)
    correct(store, "A", "b")
    between = dump_of(store)
    with client.get(f"/changes.ttl?since={mark_of(old)}") as reply:
        assert reply.is_streamed
        correct(store, "Later", "b")
        assert (mark_of(reply.data), b"Later" in reply.data) == (mark_of(between), False)


def test_a_restored_backup_knows_only_the_dumps_from_before_it(store, client, tmp_path):
    before = dump_of(store)
    store.backup(tmp_path / "backup")
    correct(store, "Lost", "b")
    lost = dump_of(store)
    shutil.rmtree(tmp_path / "store")
    (tmp_path / "backup").rename(tmp_path / "store")
    client = client_of(tmp_path / "store")
    assert status_since(client, lost) == 410
    correct(fondsgraph.Store(tmp_path / "store"), "Other", "b")  # the same number of changes
    assert (status_since(client, lost), status_since(client, before)) == (410, 200)


def test_another_base_iri_needs_the_whole_dump(store, client):
    old = dump_of(store)
    store.unpublish("arhinet/7-1")
    store.configure("base-iri", "https://b.example/")
    reply = client.get(f"/changes.nt.gz?since={mark_of(old)}")
    assert (reply.status_code, reply.text.split()[-1]) == (410, "http://localhost/dump.nt.gz")


def test_a_dump_is_known_for_a_year_after_it_was_last_current(store, client, clock):
    first = dump_of(store)
    clock.time += timedelta(days=1000)
    correct(store, "A", "b")
    second = dump_of(store)
    assert status_since(client, first) == 200
    clock.time += timedelta(days=367)
    correct(store, "A", "B")
    assert (status_since(client, first), status_since(client, second)) == (410, 200)
    assert dropped_by(changes(client, second)) == {f"<{FONDS}/2>"}


@pytest.mark.parametrize("query", ["", "since=", "since=2030-01-01", f"since={'0' * 64}"])
def test_anything_but_a_mark_is_refused(client, query):
    reply = client.get(f"/changes.ttl?{query}")
    assert (reply.status_code, "last line of your dump" in reply.text) == (400, True)
