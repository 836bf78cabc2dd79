"""Virtuoso with our dump in it, set up as its guides to bulk loading and tuning advise."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from time import perf_counter
from typing import BinaryIO

import psutil

from benchmarks.bench import Bench, Made
from benchmarks.daemons import Daemon, free_port, virtuoso_command
from benchmarks.measurements import Cost, run

GRAPH = "urn:fondsgraph:bench"

_CORES = os.cpu_count() or 1
# Pages of 8 kB. The database of a million units fits in them four times.
_BUFFERS = 680_000
_BYTES_A_FILE = 20_000_000


def daemon_in(folder: Path, sql_port: int | None = None) -> Daemon:
    """A server for the database in a folder, which it makes if there is none."""
    folder.mkdir(exist_ok=True)
    port = free_port()
    command = virtuoso_command(folder, port, sql_port or free_port(), 10**6, _BUFFERS)
    return Daemon(command, folder, port)


def loaded(bench: Bench) -> Made:
    """The database of the real corpus."""
    return bench.made("virtuoso", lambda folder: _bulk_load(bench.dump.path, folder))


def _bulk_load(dump: Path, folder: Path) -> Cost:
    """One loader a core, and then a checkpoint. Cutting up the dump is not timed."""
    sql_port = free_port()

    def execute(statement: str) -> None:
        run("isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", f"EXEC={statement}")

    with daemon_in(folder, sql_port) as daemon, ThreadPoolExecutor(_CORES) as pool:
        _cut_up(dump, folder / "dump")
        execute(f"ld_dir('./dump', '*.ttl', '{GRAPH}');")
        start = perf_counter()
        list(pool.map(execute, ["rdf_loader_run();"] * _CORES))
        execute("checkpoint;")
        cost = Cost(
            perf_counter() - start, psutil.Process(daemon.process.pid).memory_info().rss / 1e6
        )
    shutil.rmtree(folder / "dump")
    return cost


def _cut_up(dump: Path, folder: Path) -> None:
    """A loader takes a file at a time, so one file would leave a core idle."""
    folder.mkdir()
    with dump.open("rb") as turtle:
        prefixes = _to_blank_line(turtle)
        while piece := turtle.read(_BYTES_A_FILE):
            rest_of_block = turtle.readline() + _to_blank_line(turtle)
            (folder / f"{turtle.tell()}.ttl").write_bytes(prefixes + piece + rest_of_block)


def _to_blank_line(file: BinaryIO) -> bytes:
    return b"".join(iter(lambda: file.readline().lstrip(b"\n"), b""))
