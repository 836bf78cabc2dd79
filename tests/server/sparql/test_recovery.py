"""A real server whose index cannot be built for a while."""

import resource
import shutil

import pytest
import requests

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.sparql.columnar.loader import ColumnLoader
from fondsgraph.store.discovery.sparql.draft import Draft
from fondsgraph.store.repository import Repository
from tests.support.back_ends import eventually
from tests.support.processes import serving

TITLED = {"query": "ASK { ?unit rico:title 'Vodotoranj' }"}


@pytest.fixture
def folder(tmp_path):
    fondsgraph.Store(tmp_path / "store").import_(DATA / "arhinet-waterworks.xml")
    return tmp_path / "store"


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux limits another process")
@pytest.mark.parametrize("most_bytes", [40_000, 300_000])
def test_after_a_full_disk_it_builds_the_index_unasked(folder, most_bytes):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    with serving(folder) as server:
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (most_bytes, usual[1]))
        shutil.rmtree(folder / "index")
        with fondsgraph.Store(folder)._repository.catalogue.writing() as db:
            db.execute("UPDATE states SET token = token || '0'")
        for address in ("sparql", "healthz"):
            assert requests.get(server.address + address, TITLED).status_code == 503
        assert "Vodotoranj" in requests.get(f"{server.address}search?q=vodotoranj").text
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, usual)
        eventually(lambda: any(folder.glob("index/*-*/manifest.json")))
        assert requests.get(f"{server.address}sparql", TITLED).json()["boolean"]
        assert requests.get(f"{server.address}healthz").status_code == 200


def test_what_a_change_withheld_is_not_served_after_its_build_failed(folder, monkeypatch):
    def fail(draft):
        raise OSError("no room")

    store, index = fondsgraph.Store(folder), Repository(folder).index
    with monkeypatch.context() as patch:
        patch.setattr(Draft, "finish", fail)
        with pytest.raises(fondsgraph.StoreError, match="the change is stored"):
            store.unpublish("arhinet/90001-1")
    another_writer = Repository(folder).catalogue.lock
    with another_writer, pytest.raises(fondsgraph.QueryError, match="being built"):
        index.source(seconds=0)
    assert not store.query(TITLED["query"]).askAnswer


def test_a_file_that_a_failed_build_left_open_does_not_stop_the_next(folder, monkeypatch):
    def fail(loader, stale):
        raise OSError("no room")

    store, left_open = fondsgraph.Store(folder), []
    with monkeypatch.context() as patch:
        patch.setattr(ColumnLoader, "finish", fail)
        patch.setattr(ColumnLoader, "close", lambda loader: left_open.append(loader))
        with pytest.raises(fondsgraph.StoreError, match="no room"):
            store.rebuild()
    assert left_open
    assert store.query(TITLED["query"]).askAnswer
