"""Every release must open these stores whole. They hold invented data, and never change."""

import gzip
import json
from hashlib import sha256
from pathlib import Path

import pytest
from werkzeug.test import Client

import fondsgraph
from fondsgraph.store.accounts import people
from fondsgraph.store.accounts.database import AccountsFile
from tests.support.accounts import PASSWORD
from tests.support.arhinet import fonds, listing
from tests.support.stores import by_value, dump_of, indexed_triples, titles

FIXTURES = sorted((Path(__file__).parents[1] / "fixtures/stores").iterdir())


@pytest.fixture(params=FIXTURES, ids=lambda folder: folder.name)
def fixture(request, tmp_path):
    for packed in request.param.glob("*.sqlite.gz"):
        (tmp_path / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    return request.param


def data_in(turtle):
    """Without the code lists, whose labels a release may improve."""
    return {triple for triple in by_value(turtle) if triple.startswith("<https://archive.example/")}


def test_every_revision_and_event_is_there(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    assert json.loads((fixture / "documents.json").read_text()) == {
        info.name: {
            "state": info.state,
            "originals": [
                sha256(store.original(info.name, revision=number)).hexdigest()
                for number in range(1, info.revision + 1)
            ],
            "events": [event.action for event in store.history(info.name)],
        }
        for info in store.documents(removed=True)
    }
    assert all(store.export(info.name).data for info in store.documents())
    assert [f.value for f in store.validate().findings if f.severity == "violation"] == ["x"]


def test_it_shows_what_it_showed_also_after_a_rebuild(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    public, everything = (
        data_in(gzip.decompress((fixture / f"{name}.ttl.gz").read_bytes()))
        for name in ("public", "everything")
    )
    for _ in range(2):
        assert data_in(dump_of(store, everything=True)) >= everything
        assert indexed_triples(store) >= data_in(dump_of(store)) >= public
        assert not data_in(dump_of(store)) & (everything - public)
        store.rebuild()


def test_it_takes_a_correction(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    (imported,) = store.import_(listing(fonds("Ispravljeni fond", holder=1))).imported
    assert (imported.outcome, imported.document.revision) == ("replaced", 4)
    assert "Poslije" not in titles(store)


def test_deletions_and_accounts_are_kept(fixture, tmp_path):
    client = Client(fondsgraph.create_app(tmp_path))
    statuses = [client.get(f"/id/arhinet/{holder}/1").status_code for holder in (1, 2, 3)]
    assert statuses == [200, 404, 410]
    with AccountsFile(tmp_path).reading() as db:
        assert people.authenticated(db, "steward", PASSWORD)
