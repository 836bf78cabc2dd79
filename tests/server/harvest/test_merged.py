"""What was merged redirects, and what only went does not."""

import pytest

from tests.support.arhinet import fonds, listing, unit
from tests.support.harvesting import client_of

FONDS = "/id/arhinet/7/1"


def series(title, number, *files):
    inside = (unit(name, level=2, number=n) for n, name in enumerate(files, 1))
    return unit(title, *inside, number=number)


@pytest.fixture
def client(store, tmp_path):
    letters, bills = series("Letters", 1, "To the mayor", "To the bank"), ("Coal", "Timber")
    store.import_(listing(fonds("Mill", letters, series("Bills", 2, *bills), series("Maps", 3))))
    merged = series("Letters", 1, "To the mayor", "To the bank", *bills)
    store.import_(listing(fonds("Mill", merged)))
    return client_of(tmp_path / "store")


def test_a_merged_series_redirects_with_the_query(store, client):
    store.rebuild()
    for query in ("", "?format=nt", "?format=application%2Fld%2Bjson&lang=hr"):
        reply = client.get(f"{FONDS}/2{query}")
        assert (reply.status_code, reply.location) == (301, f"{FONDS}/1{query}")
    assert "Letters" in client.get(f"{FONDS}/2?format=nt", follow_redirects=True).text
    assert client.get(f"{FONDS}/3").status_code == 410


def test_the_redirect_stays_under_the_servers_prefix(client):
    reply = client.get(f"{FONDS}/2", base_url="http://localhost/archive")
    assert reply.location == f"/archive{FONDS}/1"


def test_a_successor_that_is_not_public_is_not_named(store, client):
    store.unpublish("arhinet/7-1")
    reply = client.get(f"{FONDS}/2")
    assert (reply.status_code, reply.location) == (410, None)
