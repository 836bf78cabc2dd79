"""Real outside programs, each on a free port of loopback: Virtuoso and the Oxigraph server."""

import shutil
import socket
import subprocess
import time

import pytest
import requests
from requests.auth import HTTPDigestAuth

VIRTUOSO_ROW_CAP = 10_000
ENDLESS = """SELECT (COUNT(*) AS ?n) {
    ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (CONCAT(STR(?c), STR(?f)) != STR(?i))
}"""

_VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 20000
MaxDirtyBuffers = 15000
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerRoot = .
ServerThreads = 20
MaxKeepAlives = 20
[SPARQL]
ResultSetMaxRows = {rows}
"""


def program(name):
    """Where a program is. Skips the test if it is missing."""
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def eventually(condition):
    """Wait until a condition holds."""
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never came about")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Daemon:
    """A program that serves HTTP on a port. It can be stopped and started again."""

    def __init__(self, command, folder, port):
        self.command, self.folder = [*map(str, command)], folder
        self.root = f"http://127.0.0.1:{port}"

    def start(self):
        with (self.folder / "output.log").open("ab") as log:
            self.process = subprocess.Popen(self.command, cwd=self.folder, stdout=log, stderr=log)
        for _ in range(1800):
            assert self.process.poll() is None, (self.folder / "output.log").read_text()
            try:
                requests.get(self.root, timeout=120)
            except requests.ConnectionError:
                time.sleep(0.1)
            else:
                return self
        self.stop()
        raise AssertionError(f"{self.command[0]} did not start")

    def stop(self):
        self.process.terminate()
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.stop()


class SparqlDaemon(Daemon):
    """A SPARQL store. `setting` is the value for sparql-store."""

    auth = None

    def select(self, query):
        """Ask the store itself, past fondsgraph."""
        reply = requests.post(
            self.query_address, {"query": query}, headers={"Accept": "application/json"}
        )
        reply.raise_for_status()
        rows = reply.json()["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in rows]

    def update(self, update):
        requests.post(self.update_address, {"update": update}, auth=self.auth).raise_for_status()


def virtuoso(folder):
    """A new Virtuoso database, with the account that every new one has."""
    port = free_port()
    ini = _VIRTUOSO_INI.format(port=port, sql_port=free_port(), rows=VIRTUOSO_ROW_CAP)
    (folder / "virtuoso.ini").write_text(ini)
    daemon = SparqlDaemon([program("virtuoso-t"), "-f", "-c", "virtuoso.ini"], folder, port)
    daemon.query_address = f"{daemon.root}/sparql"
    daemon.update_address = f"{daemon.root}/sparql-auth"
    daemon.auth = HTTPDigestAuth("dba", "dba")
    daemon.setting = daemon.query_address.replace("//", "//dba:dba@")
    return daemon


def oxigraph_server(folder):
    """A new Oxigraph server, whose queries see all its graphs unless told otherwise."""
    port = free_port()
    options = ["--location", "data", "--bind", f"127.0.0.1:{port}", "--union-default-graph"]
    daemon = SparqlDaemon([program("oxigraph"), "serve", *options], folder, port)
    daemon.setting = daemon.query_address = f"{daemon.root}/query"
    daemon.update_address = f"{daemon.root}/update"
    return daemon
