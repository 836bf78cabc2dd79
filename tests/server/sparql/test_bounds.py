"""A real server process, held to its limits."""

import http.client
import socket
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from urllib.parse import urlsplit

import psutil
import pytest
import requests

import fondsgraph
from benchmarks.concurrency import query_during_imports
from fondsgraph.model import limits
from fondsgraph.sparql.workers import QUEUE_PLACES, WORKERS
from tests.support.back_ends import ENDLESS, eventually
from tests.support.processes import serving


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    fondsgraph.Store(folder).rebuild()  # publishes the code lists
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with serving(folder, "--query-timeout", 200) as process:
        yield process


def ask(server, query):
    return requests.post(f"{server.address}sparql", {"query": query}, timeout=300)


def workers_of(server):
    return psutil.Process(server.pid).children(recursive=True)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def cpu_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def is_idle(server):
    processes = [psutil.Process(server.pid), *workers_of(server)]
    before = cpu_seconds(processes)
    time.sleep(0.5)
    return cpu_seconds(processes) - before < 0.05


@pytest.mark.thorough
def test_a_cross_product_is_stopped_and_the_cpu_goes_idle(folder):
    with serving(folder, "--query-timeout", 1) as server:
        reply = ask(server, ENDLESS)
        assert (reply.status_code, reply.text) == (
            504,
            "the query was stopped at its time limit of 1 s\n",
        )
        assert any(is_idle(server) for _ in range(20))
        # On a busy machine, a new worker's first query can itself take over a second.
        replies = (ask(server, "ASK { ?s ?p ?o }") for _ in range(20))
        assert next(each for each in replies if each.status_code != 504).json()["boolean"]


@pytest.mark.parametrize("limit", [128, 256])
@pytest.mark.thorough
def test_a_query_is_stopped_at_its_memory_limit(folder, limit):
    with serving(folder, "--query-memory", limit, "--query-timeout", 200) as server:
        reply = ask(server, "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")
        assert reply.status_code == 422
        assert f"memory limit of {limit} MiB" in reply.text
        assert ask(server, "ASK { ?s ?p ?o }").headers["SPARQL-Engine"] == "duckdb"


def test_a_worker_that_is_killed_is_replaced(server):
    ask(server, "ASK { ?before ?p ?o }")
    for worker in workers_of(server):
        worker.kill()
        eventually(lambda worker=worker: has_ended(worker) and worker.num_threads() == 1)
    assert ask(server, "ASK { ?after ?p ?o }").json()["boolean"]


@pytest.mark.parametrize("ending", ["terminate", "kill"])
@pytest.mark.thorough
def test_overload_gets_503_and_busy_workers_die_with_the_server(folder, ending):
    clients = WORKERS + QUEUE_PLACES + 1 if ending == "kill" else 1
    with ThreadPoolExecutor(clients) as pool, serving(folder, "--query-timeout", 200) as server:
        replies = [pool.submit(ask, server, ENDLESS) for _ in range(clients)]
        if clients > 1:
            refused = next(as_completed(replies)).result()
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
            assert sum(reply.done() for reply in replies) == 1
            assert requests.get(f"{server.address}healthz").json() == {"status": "busy"}
        eventually(lambda: cpu_seconds(workers_of(server)) > 0.5 * min(clients, WORKERS))
        workers = workers_of(server)
        getattr(server, ending)()
        eventually(lambda: all(map(has_ended, workers)))


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <{0}> {{ ?s ?p ?o }}",
        "sErViCe SILENT<{0}>{{}}",
        "SERVICESILENT<{0}>{{}}",
        "SERVICE#\n<{0}>{{}}",
        "# \rSERVICE <{0}> {{}}",
        r"\u0053ERVICE <{0}> {{}}",
        "?s ?p ?o.SERVICE<{0}>{{}}",
        "OPTIONAL{{?s ?p 1SERVICE<{0}>{{}}}}",
        "OPTIONAL{{?s ?p trueSERVICE<{0}>{{}}}}",
        "SERVICE:x{{}}",
        "OPTIONAL{{?s ?p :a.b.SERVICE<{0}>{{}}}}",
        "FILTER(1<2)SERVICE:x#>\n{{}}",
        "BIND('''a'b''' AS ?x) SERVICE <{0}> {{}} FILTER('a')",
        r"BIND(:a\# AS ?x) SERVICE <{0}> {{}}",
        "VALUES ?e {{ <{0}> }} FILTER NOT EXISTS {{ SERVICE ?e {{}} }}",
    ],
)
def test_service_never_reaches_the_tests_own_listener(server, pattern):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        prologue = f"PREFIX : <{address}> PREFIX SERVICE: <{address}>"
        assert (
            ask(server, f"{prologue} SELECT * {{ {pattern.format(address)} }}").status_code == 400
        )
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize(("extra", "status"), [(0, 200), (1, 413)])
def test_both_sides_of_the_query_length_limit(server, method, extra, status):
    query = {"query": "ASK {} #".ljust(limits.QUERY_CHARACTERS + extra, "𝒜")}
    place = "params" if method == "GET" else "data"
    reply = requests.request(method, f"{server.address}sparql", **{place: query})
    assert reply.status_code == status


@pytest.mark.parametrize(("extra", "status"), [(0, 405), (1, 413)])
def test_the_server_takes_a_body_up_to_the_upload_limit(server, extra, status):
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc)
    size = limits.UPLOAD_BYTES + extra
    connection.request("PUT", "/healthz", b"" if extra else bytes(size), {"Content-Length": size})
    assert connection.getresponse().status == status
    connection.close()


@pytest.mark.thorough
def test_sixteen_clients_see_whole_states_during_imports(store, tmp_path):
    with serving(tmp_path / "store") as server:
        endpoint = f"{server.address}sparql"
        tally = query_during_imports(store, endpoint, 20, lambda so_far: so_far.imports == 6)
    assert set(tally.outcomes) == {"edition 1", "edition 2"}
