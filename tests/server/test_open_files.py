import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import quote, urlsplit

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.processes import COMMAND, announcing

pytestmark = pytest.mark.thorough

CLIENTS = 300


def limited(limit, folder):
    serve = [*COMMAND, "serve", "--store", str(folder), "--port", "0"]
    return ["sh", "-c", f'ulimit {limit} && exec "$@"', "sh", *serve]


def status_of(client):
    with client, client.makefile("rb") as reply:
        return int(reply.read().split()[1])


@pytest.mark.parametrize(("limit", "is_scarce"), [("-S -n 256", False), ("-n 256", True)])
def test_more_clients_than_open_files_are_all_answered(tmp_path, capfd, limit, is_scarce):
    fondsgraph.Store(tmp_path).import_(DATA)
    query = quote("SELECT * { ?s ?p ?o } LIMIT ")
    paths = ["/", "/search?q=vodovod", "/oai?verb=Identify", "/id/arhinet/90001/1"] * 3
    with announcing(limited(limit, tmp_path)) as server, ExitStack() as stack:
        address = urlsplit(server.address)
        clients = [
            stack.enter_context(socket.create_connection((address.hostname, address.port), 200))
            for _ in range(CLIENTS)
        ]
        for number, client in enumerate(clients):
            path = [*paths, f"/sparql?query={query}{number}"][number % (len(paths) + 1)]
            client.sendall(f"GET {path} HTTP/1.0\r\nHost: {address.netloc}\r\n\r\n".encode())
        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(status_of, clients)) <= {200, 303}
    log = capfd.readouterr().err
    assert "Too many open files" not in log
    assert ("The limit on open files is 256" in log) == is_scarce


def test_a_limit_that_is_too_low_is_refused(tmp_path):
    done = subprocess.run(limited("-n 64", tmp_path), capture_output=True, text=True, timeout=120)
    assert done.returncode == 2
    assert "the limit on open files is 64" in done.stderr
