"""Real servers, each on a free port of loopback. The tests use them too."""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from typing import Self

import requests

from benchmarks.measurements import FONDSGRAPH

_VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
MaxCheckpointRemap = {buffers}
[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty_buffers}
CheckpointInterval = 0
MaxQueryMem = 2G
ThreadsPerQuery = {cores}
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerRoot = .
ServerThreads = 20
MaxKeepAlives = 20
[SPARQL]
ResultSetMaxRows = {rows}
"""


def free_port() -> int:
    """A port of loopback that nothing listens on."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def virtuoso_command(folder: Path, port: int, sql_port: int, rows: int, buffers: int) -> list[str]:
    """Set up a new Virtuoso database, with a cap on rows and `buffers` pages of 8 kB."""
    settings = _VIRTUOSO_INI.format(
        port=port,
        sql_port=sql_port,
        rows=rows,
        buffers=buffers,
        dirty_buffers=buffers * 3 // 4,
        cores=os.cpu_count(),
    )
    (folder / "virtuoso.ini").write_text(settings)
    return ["virtuoso-t", "-f", "-c", "virtuoso.ini"]


@dataclass
class Daemon:
    """A program that serves HTTP on a port. It can be stopped and started again."""

    command: list[str]
    folder: Path
    port: int
    process: subprocess.Popen[bytes] = field(init=False)

    @property
    def root(self) -> str:
        """Its address, with no final slash."""
        return f"http://127.0.0.1:{self.port}"

    def start(self) -> Self:
        """Run it, and wait until it answers."""
        assert shutil.which(self.command[0]), f"{self.command[0]} is not installed"
        with (self.folder / "output.log").open("ab") as log:
            self.process = subprocess.Popen(self.command, cwd=self.folder, stdout=log, stderr=log)
        for _ in range(9000):
            assert self.process.poll() is None, (self.folder / "output.log").read_text()
            try:
                requests.get(self.root, timeout=120)
            except requests.ConnectionError:
                time.sleep(0.02)
            else:
                return self
        self.stop()
        raise AssertionError(f"{self.command[0]} did not start")

    def stop(self) -> None:
        """End it."""
        self.process.terminate()
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_: object) -> None:
        self.stop()


def serving(store: Path) -> Daemon:
    """Our server on a store."""
    port = free_port()
    command = [*FONDSGRAPH, "serve", "--store", str(store), "--port", str(port)]
    return Daemon(command, store.parent, port)


@contextmanager
def connected(daemon: Daemon) -> Iterator[HTTPConnection]:
    """Run a server, with a connection to it."""
    with daemon, closing(HTTPConnection("127.0.0.1", daemon.port)) as connection:
        yield connection
