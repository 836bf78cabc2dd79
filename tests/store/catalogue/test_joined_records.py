"""An upgrade that reads a wrapper and its fonds as one unit keeps both IRIs working."""

import sqlite3
from contextlib import closing

import fondsgraph
from fondsgraph.ingest.ead import hierarchy
from tests.support.ead import finding_aid, titled
from tests.support.harvesting import client_of
from tests.support.stores import iris_by_title

WRAPPED = finding_aid(components=titled("Mill", titled("Wages"), 'level="collection" id="mill"'))
WRAPPED = WRAPPED.replace(b"<unittitle>Top</unittitle>", b"")


def test_the_iri_of_the_wrapped_fonds_leads_to_the_top_unit(tmp_path, monkeypatch):
    with monkeypatch.context() as released:
        released.setattr(hierarchy, "unwrap_fonds", lambda archdesc: None)
        store = fondsgraph.Store(tmp_path)
        store.import_(WRAPPED)
        before = iris_by_title(store)
    with closing(sqlite3.connect(tmp_path / "catalogue.sqlite")) as db:
        db.execute("PRAGMA user_version = 5")
    store = fondsgraph.Store(tmp_path)
    assert iris_by_title(store) == {"Mill": before["Guide"], "Wages": before["Wages"]}
    assert client_of(tmp_path).get(before["Mill"]).location == "/id/ead/ZZ-A/F1"
    store.import_(WRAPPED.replace(b"Wages", b"Wages paid"))
    assert iris_by_title(store)["Wages paid"] == before["Wages"]
