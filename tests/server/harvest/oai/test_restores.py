"""What a harvester gets from a store that was restored from a backup, or upgraded."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import fondsgraph
from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import Clock, ask, client_of, harvest, texts, triples_in
from tests.support.mirrors import Harvester, OaiMirror
from tests.support.stores import dump_of

# In these versions only units were items.
FIXTURES = [Path(__file__).parents[3] / f"fixtures/stores/version-{number}" for number in (1, 5)]


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    return Clock(monkeypatch)


def test_every_item_of_a_restored_backup_comes_again(store, tmp_path):
    store.import_(listing(fonds("Fonds", *units("a", "b"))))
    store.backup(tmp_path / "backup")
    assert fondsgraph.Store(tmp_path / "backup").documents()  # a look at it is no restore
    store.import_(listing(fonds("Fonds", *units("Lost"))), replace="arhinet/7-1")
    mirror = OaiMirror(Harvester(client_of(tmp_path / "store")))
    mirror.catch_up()
    last_harvest = mirror.since

    client = client_of(tmp_path / "backup")
    mirror.harvester = Harvester(client)
    came = mirror.catch_up()
    (lost,) = mirror.records.keys() - came.keys()  # the backup never knew it
    del mirror.records[lost]
    assert mirror.triples() == triples_in(dump_of(fondsgraph.Store(tmp_path / "backup")))
    (earliest,) = texts(ask(client, "Identify"), "//o:earliestDatestamp")
    assert earliest > last_harvest
    listed = ask(client, "ListIdentifiers", {"metadataPrefix": "rdf", "until": earliest})
    assert set(texts(listed, "//o:datestamp")) == {earliest}
    assert harvest(client, {"until": last_harvest}) == mirror.catch_up() == {}


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda folder: folder.name)
def test_a_harvester_of_an_upgraded_store_gets_what_is_new_or_changed(fixture, tmp_path):
    file = tmp_path / "catalogue.sqlite"
    file.write_bytes(gzip.decompress((fixture / f"{file.name}.gz").read_bytes()))
    base = "https://archive.example/id/"
    with closing(sqlite3.connect(file)) as db:
        told = db.execute("SELECT ? || path, status FROM resources WHERE is_unit", (base,))
        deleted = {iri: status != "public" for iri, status in told}
    old = triples_in(gzip.decompress((fixture / "public.ttl.gz").read_bytes()))

    client = client_of(tmp_path)
    mirror = OaiMirror(Harvester(client))
    mirror.since = "2039-12-31T00:00:00Z"
    came = mirror.catch_up()
    unchanged = deleted.keys() - came.keys()
    kept = {triple for triple in old if triple.subject.value.partition("#")[0] in unchanged}
    assert kept | mirror.triples() == triples_in(dump_of(fondsgraph.Store(tmp_path)))
    assert harvest(client).items() >= {(iri, True) for iri in deleted if deleted[iri]}
    of_holder = {iri for iri in deleted if iri.startswith(f"{base}arhinet/90001/")}
    assert harvest(client, {"set": "arhinet:90001"}).keys() >= of_holder != set()
