"""Real outside programs, each on a free port of loopback: Virtuoso and the Oxigraph server."""

import shutil
import time

import pytest
import requests
from requests.auth import HTTPDigestAuth

from benchmarks.daemons import Daemon, free_port, virtuoso_command

VIRTUOSO_ROW_CAP = 10_000
ENDLESS = """SELECT (COUNT(*) AS ?n) {
    ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (CONCAT(STR(?c), STR(?f)) != STR(?i))
}"""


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
    program("virtuoso-t")
    command = virtuoso_command(folder, port, free_port(), VIRTUOSO_ROW_CAP, buffers=20_000)
    daemon = SparqlDaemon(command, folder, port)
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
