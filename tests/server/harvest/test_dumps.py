import gzip
import hashlib
import os
import zlib
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor

import pytest

from fondsgraph.store.discovery.dumps import SUFFIXES
from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import EXAMPLES, ID, Clock, client_of, triples_in
from tests.support.stores import by_value, dump_of, indexed_triples

DOCUMENT = "arhinet/90001-1"


@pytest.fixture
def client(store, tmp_path):
    store.import_(EXAMPLES / "arhinet-waterworks.xml")
    return client_of(tmp_path / "store")


def fetch(client, path, headers=None):
    return client.get(path, headers=headers, buffered=True)


def kept_files(tmp_path):
    return sorted((tmp_path / "store" / "dumps").glob("*/*"))


def test_all_four_dumps_hold_the_public_graph_and_survive_a_rebuild(store, client):
    store.import_(EXAMPLES)
    dumps = {suffix: fetch(client, f"/dump.{suffix}").data for suffix in SUFFIXES}
    assert dumps["ttl"] == dump_of(store)
    assert by_value(dumps["ttl"]) == indexed_triples(store)
    assert triples_in(dumps["nt"], "application/n-triples") == triples_in(dumps["ttl"])
    for syntax in ("ttl", "nt"):
        assert gzip.decompress(dumps[f"{syntax}.gz"]) == dumps[syntax]
        first_member = zlib.decompressobj(zlib.MAX_WBITS | 16)
        assert first_member.decompress(dumps[f"{syntax}.gz"]) == dumps[syntax]
    store.rebuild()
    assert {suffix: fetch(client, f"/dump.{suffix}").data for suffix in SUFFIXES} == dumps


def test_an_empty_store_has_dumps(store, tmp_path):
    client = client_of(tmp_path / "store")
    assert gzip.decompress(fetch(client, "/dump.ttl.gz").data) == dump_of(store)
    assert fetch(client, "/dump.nt").status_code == 200


@pytest.mark.parametrize("stem", ["/dump", f"/dump/{DOCUMENT}"])
def test_checksums_conditions_and_ranges(client, stem):
    for suffix in SUFFIXES:
        path = f"{stem}.{suffix}"
        whole = fetch(client, path)
        digest, etag = hashlib.sha256(whole.data), whole.headers["ETag"]
        line = f"{digest.hexdigest()}  {path.rpartition('/')[2]}\n"
        assert fetch(client, f"{path}.sha256").text == line
        assert whole.headers["Repr-Digest"] == f"sha-256=:{b64encode(digest.digest()).decode()}:"
        assert "Content-Encoding" not in whole.headers
        assert client.head(path, buffered=True).content_length == len(whole.data)
        assert fetch(client, path, {"If-None-Match": etag}).status_code == 304
        part = fetch(client, path, {"Range": "bytes=100-299", "If-Range": etag})
        assert (part.status_code, part.data) == (206, whole.data[100:300])
        assert fetch(client, path, {"Range": "bytes=-9"}).data == whole.data[-9:]
        assert fetch(client, path, {"Range": "bytes=99999999-"}).status_code == 416
        assert fetch(client, path, {"Range": "bytes=0-9", "If-Range": '"old"'}).data == whole.data


@pytest.mark.parametrize("stem", ["/dump", "/dump/arhinet/7-1"])
def test_a_resumed_dump_is_not_spliced_with_a_later_one(store, client, monkeypatch, stem):
    Clock(monkeypatch)
    store.import_(listing(fonds("First", *units("a"))))
    had = fetch(client, f"{stem}.ttl").headers
    conditions = [{"If-Match": had["ETag"]}, {"If-Unmodified-Since": had["Last-Modified"]}]

    def statuses():
        asked = (each | {"Range": "bytes=10-19"} for each in (*conditions, {"If-Match": "*"}))
        return [fetch(client, f"{stem}.ttl", headers).status_code for headers in asked]

    assert statuses() == [206, 206, 206]
    store.import_(listing(fonds("First", *units("a", "b"))))
    assert statuses() == [412, 412, 206]


def test_several_ranges_or_an_unknown_unit_give_the_whole_dump(client):
    whole = fetch(client, "/dump.ttl").data
    for ranges in ("bytes=0-9,20-29", "lines=1-2"):
        assert fetch(client, "/dump.ttl", {"Range": ranges}).data == whole


def test_a_change_within_the_same_second_counts_as_a_modification(store, client, monkeypatch):
    clock = Clock(monkeypatch)
    clock.step = 0
    store.import_(listing(fonds("First")))
    since = {"If-Modified-Since": fetch(client, "/dump.ttl").headers["Last-Modified"]}
    store.import_(listing(fonds("Second", number=2)))
    clock.step = 1
    again = fetch(client, "/dump.ttl", since)
    assert b"Second" in again.data
    since = {"If-Modified-Since": again.headers["Last-Modified"]}
    assert fetch(client, "/dump.ttl", since).status_code == 304


def test_the_dump_of_a_document_holds_it_alone_and_ignores_other_changes(store, client):
    before = fetch(client, f"/dump/{DOCUMENT}.ttl")
    assert triples_in(before.data) == triples_in(store.export(DOCUMENT, "turtle").data)
    store.import_(listing(fonds("Another", *units("a"))))
    etag = {"If-None-Match": before.headers["ETag"]}
    assert fetch(client, f"/dump/{DOCUMENT}.ttl", etag).status_code == 304
    assert f"<{ID}arhinet/7/1/1>" in fetch(client, "/dump/arhinet/7-1.nt").text


def test_a_withdrawn_document_is_unknown_and_a_removed_one_gone(store, client):
    unknown = fetch(client, "/dump/arhinet/0-0.ttl")
    store.unpublish(DOCUMENT)
    withdrawn = fetch(client, f"/dump/{DOCUMENT}.ttl")
    assert (withdrawn.status_code, withdrawn.data) == (404, unknown.data)
    store.publish(DOCUMENT)
    store.remove(DOCUMENT)
    assert fetch(client, f"/dump/{DOCUMENT}.ttl").status_code == 410
    assert fetch(client, f"/dump/{DOCUMENT}.ttl.sha256").status_code == 410


def test_stale_files_go_with_the_next_dump(store, client, tmp_path):
    for suffix in SUFFIXES:
        fetch(client, f"/dump.{suffix}")
    store.unpublish(DOCUMENT)
    assert b"vodovod" not in fetch(client, "/dump.ttl").data
    assert [file.parent.name for file in kept_files(tmp_path)] == ["ttl", "ttl"]


@pytest.mark.parametrize("which", [0, 1], ids=["dump", "seal"])
def test_a_damaged_file_is_written_again(client, tmp_path, which):
    good = fetch(client, "/dump.ttl")
    for damage in (lambda data: data[:-5], lambda data: b"\xff" + data[1:]):
        file = kept_files(tmp_path)[which]
        later = file.stat().st_mtime + 5
        file.write_bytes(damage(file.read_bytes()))
        os.utime(file, (later, later))
        again = fetch(client, "/dump.ttl")
        assert (again.data, again.headers["ETag"]) == (good.data, good.headers["ETag"])


def test_a_failed_write_leaves_nothing_and_the_next_request_works(client, tmp_path, monkeypatch):
    def filling_the_disk(db, suffix):
        yield b"half"
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("fondsgraph.store.discovery.dumps.public_dump", filling_the_disk)
        assert fetch(client, "/dump.ttl").status_code == 500
    assert kept_files(tmp_path) == []
    assert b"vodovod" in fetch(client, "/dump.ttl").data


def test_clients_get_whole_states_while_imports_go_on(store, client):
    states = {dump_of(store)}

    def download(suffix):
        own = client.application.test_client()
        bodies = [fetch(own, f"/dump.{suffix}").data for _ in range(15)]
        return {gzip.decompress(body) if suffix == "ttl.gz" else body for body in bodies}

    with ThreadPoolExecutor(6) as pool:
        downloads = pool.map(download, ["ttl", "ttl.gz"] * 3)
        for number in range(4):
            store.import_(listing(fonds(f"Fonds {number}", number=number)))
            states.add(dump_of(store))
        assert set().union(*downloads) <= states
