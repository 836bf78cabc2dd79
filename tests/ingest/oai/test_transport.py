"""The bounds of a harvest, and where its requests go."""

import gzip
from itertools import count

import pytest

from fondsgraph.ingest.oai.endpoint import Endpoint, masked
from fondsgraph.ingest.oai.errors import HarvestError
from fondsgraph.model import limits
from fondsgraph.model.errors import FondsgraphError
from tests.support.oai_server import oai_server

NOON = "Thu, 10 Mar 2011 12:00:00 GMT"


@pytest.mark.parametrize(
    ("status", "headers", "seconds"),
    [
        (503, {"Retry-After": "7"}, 7),
        (429, {"Retry-After": "600"}, 600),
        (503, {"Retry-After": "Thu, 10 Mar 2011 12:01:30 GMT", "Date": NOON}, 90),
        (503, {"Retry-After": NOON}, 0),
    ],
)
def test_retry_after_is_waited_for(server, mirror, pauses, status, headers, seconds):
    busy = [(status, headers, "Busy")] * 2
    server.fail(lambda _: busy.pop() if busy else None, page=1)
    mirror.sync()
    assert (mirror.keys, pauses) == ("ABCDE", [seconds] * 2)


@pytest.mark.parametrize(
    ("wait", "waits", "said"),
    [
        ("86400", 0, "asks to wait 86,400 seconds"),
        ("9" * 400, 0, "over the limit"),
        ("0", 10, "over the limit"),
        ("600", 6, "over the limit"),
        ("soon", 0, "does not say for how long"),
        ("-1", 0, "does not say for how long"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_waiting_is_bounded(server, mirror, pauses, wait, waits, said):
    server.fail((503, {"Retry-After": wait}, ""))
    with pytest.raises(HarvestError, match=said):
        mirror.sync()
    assert len(pauses) == waits


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nX-Slow: ", b"HTTP/1.1 200 OK\r\n\r\n"])
def test_a_server_that_drips_bytes_is_given_up(server, mirror, start):
    def drip(request):
        request.wfile.write(start)
        while not server.stopping.wait(0.02):
            request.wfile.write(b"x")

    server.fail(drip, "Identify")
    with pytest.raises(HarvestError, match=r"within 0\.2 seconds, or sent its reply too slowly"):
        mirror.sync(timeout=0.2)


def test_size_counts_after_decompression(server, mirror, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEBIBYTE)
    page, packed = server.page(server.record("A")).encode(), {"Content-Encoding": "gzip"}
    server.fail((200, packed, gzip.compress(page)))
    assert len(mirror.sync().records) == 1
    server.fail((200, packed, gzip.compress(page + b" " * 2 * limits.MEBIBYTE)))
    with pytest.raises(HarvestError, match="larger than the limit of 1 MiB"):
        mirror.sync()


@pytest.mark.parametrize(
    ("limit", "most"), [("HARVEST_REQUESTS", 3), ("HARVEST_BYTES", 2000), ("HARVEST_SECONDS", -1)]
)
def test_one_sync_is_bounded_and_the_next_goes_on(server, mirror, monkeypatch, limit, most):
    with monkeypatch.context() as patched, pytest.raises(HarvestError, match="limit of one sync"):
        patched.setattr(limits, limit, most)
        mirror.sync()
    pages = len(server.asked("ListRecords"))
    mirror.sync()
    assert (mirror.keys, pages + len(server.asked("ListRecords"))) == ("ABCDE", 3)


@pytest.mark.parametrize(
    ("period", "keys", "said"),
    [(1, "A", "repeats a"), (3, "A", "repeats a"), (99, "A", "5 pages"), (99, "", "5 pages")],
)
def test_a_list_without_an_end_is_given_up(server, mirror, monkeypatch, period, keys, said):
    monkeypatch.setattr(limits, "HARVEST_IDLE_PAGES", 5)
    records, numbers = "".join(map(server.record, keys)), count()
    server.fault = lambda asked, _: (
        server.page(records, next(numbers) % period) if asked["verb"] == "ListRecords" else None
    )
    with pytest.raises(HarvestError, match=said):
        mirror.sync()
    server.fault = None
    mirror.sync()
    assert mirror.keys == "ABCDE"


def test_a_redirect_is_followed_only_on_the_same_server(server, mirror):
    server.fault = lambda _, request: (
        None if "/new" in request.path else (302, {"Location": f"/new{request.path}"}, "")
    )
    mirror.sync()
    assert mirror.keys == "ABCDE"
    server.fault = lambda _, request: (302, {"Location": request.path}, "")
    with pytest.raises(HarvestError, match="more than 5 times"):
        mirror.sync()
    with oai_server() as other:
        for target in (other.address, server.address.replace("127.0.0.1", "localhost")):
            server.fault = lambda *_, target=target: (301, {"Location": target}, "")
            with pytest.raises(HarvestError, match=f"redirects to {target}, which is not followed"):
                mirror.sync()
            assert len(server.requests) == 1
        assert not other.requests


def test_no_dtd_or_entity_is_fetched(server, mirror):
    with oai_server() as other:
        doctype = f"""?><!DOCTYPE OAI-PMH SYSTEM "{other.address}" [
            <!ENTITY % p SYSTEM "{other.address}"> <!ENTITY e SYSTEM "{other.address}">]>"""
        server.fail(server.page(server.record("A"), "&e;").replace("?>", doctype))
        with pytest.raises(HarvestError, match="uses entities"):
            mirror.sync()
        assert not other.requests


def test_secrets_are_sent_and_never_shown(server, mirror):
    address = server.address.replace("//", "//ann:p%40ss@") + "?key=s3cret"
    sent = []
    server.fault = lambda _, request: sent.append(request.headers["Authorization"])
    link = mirror.sync(address).records["oai:x:A"].address
    assert link == f"{server.address}?verb=GetRecord&metadataPrefix=oai_ead&identifier=oai%3Ax%3AA"
    assert set(sent) == {"Basic YW5uOnBAc3M="}
    assert {each["key"] for each in server.requests} == {"s3cret"}
    server.fail(server.error("badArgument", "key=s3cret, p@ss &#x9b;2J\n" + "x" * 999))
    with pytest.raises(HarvestError) as raised:
        mirror.sync(address)
    assert str(raised.value).startswith(f"{server.address}: the server refuses ListRecords")
    assert r"key=***, *** \x9b2J xx" in str(raised.value)
    assert len(str(raised.value)) < 300


@pytest.mark.parametrize(
    "address",
    [
        "ftp://h/oai",
        "http:///oai",
        "http://ann:s3/@h/oai",
        "http://ann:1/s3@h",
        "http://a:1?s3@h",
        "http://a:b@c/s3@h",
        "http://[h/",
        "h/oai",
    ],
)
def test_a_bad_address_is_refused_and_not_repeated(address):
    with pytest.raises(FondsgraphError, match="no address of an OAI-PMH server") as raised:
        Endpoint.at(address)
    assert "s3" not in str(raised.value) + masked(address)


@pytest.mark.parametrize("address", ["https://h.example/;oai", "http://h.example:81/@@oai"])
def test_an_odd_path_stays_as_it_is(address):
    assert Endpoint.at(f" {address}?verb=Identify ") == Endpoint(address)
    assert masked(f"{address}?set=a&key=b&c") == f"{address}?set=a&key=***&***"
