"""Runs a command in a real process that starts with the product loaded, and times or kills it."""

import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from fondsgraph import cli
from fondsgraph.store.catalogue.database import FILE_NAME, connect

_POLL_SECONDS = 0.0005

# The process that forks has opened no store, so a fork inherits no lock and no thread.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["benchmarks.preloaded"])


class Timing(NamedTuple):
    """The seconds from when a command locked its store until it committed, and until it ended."""

    commit: float
    end: float


def _run(arguments: list[str], output: Path) -> None:
    with output.open("wb") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
    sys.argv = ["fondsgraph", *arguments]
    cli.main()


class Fork:
    """A command that changes a store. It is at work on that when the constructor returns."""

    def __init__(self, arguments: Sequence[str], store: Path) -> None:
        self._store, self._output, lock = store, store.with_suffix(".out"), store / "lock"
        lock.unlink(missing_ok=True)
        self._process = _CONTEXT.Process(
            target=_run, args=([*arguments, "--store", str(store)], self._output)
        )
        self._process.start()
        self._wait_until(lock.exists)
        self._start = time.perf_counter()

    def _wait_until(self, condition: Callable[[], bool]) -> None:
        while not condition() and self._process.is_alive():
            time.sleep(_POLL_SECONDS)

    @property
    def said(self) -> str:
        """What it has printed."""
        return self._output.read_text(encoding="utf-8", errors="replace")

    def wait(self) -> int | None:
        """Its exit code, once it has ended."""
        self._process.join()
        return self._process.exitcode

    def time(self) -> Timing:
        """Watch the catalogue from outside until the command ends."""
        with closing(connect(self._store / FILE_NAME)) as db:

            def version() -> int:
                return int(db.execute("PRAGMA data_version").fetchone()[0])

            before = version()
            self._wait_until(lambda: version() != before)
        commit = time.perf_counter() - self._start
        self.wait()
        return Timing(commit, time.perf_counter() - self._start)

    def kill(self, seconds: float) -> bool:
        """Send SIGKILL so long after it locked the store. Tells whether it was still running."""
        self._process.join(max(self._start + seconds - time.perf_counter(), 0))
        workers: list[psutil.Process] = []
        with suppress(psutil.NoSuchProcess):
            if self._process.is_alive():
                process = psutil.Process(self._process.pid)
                process.suspend()  # looking for its workers takes longer than a small change
                workers = process.children(recursive=True)
                process.kill()
        code = self.wait()
        _, alive = psutil.wait_procs(workers, timeout=20)
        assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive), "a worker outlived it"
        return code is not None and code < 0
