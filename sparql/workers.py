"""Runs jobs in worker processes, so that a query can be ended at its limits.

The pool is our own. ProcessPoolExecutor and loky cannot end one job alone. Pebble can, but has no
limit on memory, and runs the caller's main module again in each worker.
"""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import psutil

from fondsgraph.model.errors import FondsgraphError, QueryError, StoreError
from fondsgraph.model.limits import MEBIBYTE
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import available_cores
from fondsgraph.model.translations import N_
from fondsgraph.sparql.errors import BusyError, TimeLimitError, TooLargeError
from fondsgraph.sparql.jobs import Job, Outcome

# More than there are cores, so that a few slow queries do not hold up the quick ones.
WORKERS = min(max(4, available_cores()), 16)
QUEUE_PLACES = 32

_SHORTEST_PATIENCE_SECONDS = 10
_WATCH_SECONDS = 0.05
_CHECKUP_SECONDS = 0.02


@dataclass(frozen=True, slots=True)
class Bounds:
    """What one query may take. None is no limit."""

    seconds: float | None = None
    memory_mib: int | None = None


class _Worker:
    """One process, and the thread that watches it."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        # Made here, because a worker that is killed cannot remove it.
        self._spill_folder = tempfile.mkdtemp(prefix="fondsgraph-query-")
        # Not multiprocessing, which would run the program's main module again in each worker.
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "fondsgraph.sparql.engine", self._spill_folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        assert self._child.stdin and self._child.stdout
        self._jobs, self._replies = self._child.stdin, self._child.stdout
        self._started: float | None = None
        self._stopped_for: QueryError | None = None
        self._changed = threading.Condition()
        self.closed = False
        try:
            # On Windows the child is a launcher, and the worker is the child of that.
            self._process = psutil.Process(pickle.load(self._replies))
            self._bytes_at_start: int = self._process.memory_info().rss
        except (EOFError, pickle.UnpicklingError, psutil.Error) as error:
            self.close()
            raise StoreError("a process for queries could not be started") from error
        threading.Thread(target=self._watch, name="query watch", daemon=True).start()

    @property
    def usable(self) -> bool:
        return not self.closed and self._child.poll() is None

    def run(self, job: Job) -> Outcome:
        started = time.monotonic()
        reply: Outcome | FondsgraphError | None = None
        self._mark(started)
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError):  # it died: see below
                pickle.dump(job._replace(memory_mib=self._bounds.memory_mib), self._jobs)
                self._jobs.flush()
                reply = pickle.load(self._replies)
        finally:
            self._mark(None)
            # What a large query leaves allocated must not count against the next one.
            bloated = time.monotonic() - started > _CHECKUP_SECONDS and self._uses_more_than(0.5)
            if reply is None or self._stopped_for or bloated:
                self.close()
        if isinstance(reply, Outcome):
            return reply
        raise (
            reply
            or self._stopped_for
            or TooLargeError(
                Note(N_("the query ended the process that ran it: it may be too complex"))
            )
        )

    def close(self) -> None:
        with self._changed:
            self.closed = True
            self._changed.notify()
        self._child.kill()
        with suppress(OSError):  # a job that it never read cannot be flushed
            self._jobs.close()
        self._replies.close()
        self._child.wait()
        shutil.rmtree(self._spill_folder, ignore_errors=True)

    def _mark(self, started: float | None) -> None:
        with self._changed:
            self._started = started
            if started:
                self._changed.notify()

    def _uses_more_than(self, share: float) -> bool:
        """Whether it has taken more than this share of the room that it had at its start."""
        if self._bounds.memory_mib is None:
            return False
        room = self._bounds.memory_mib * MEBIBYTE - self._bytes_at_start
        try:
            return bool(self._process.memory_info().rss - self._bytes_at_start > share * room)
        except psutil.NoSuchProcess:
            return False

    def _watch(self) -> None:
        while not self._stopped_for:
            with self._changed:
                self._changed.wait_for(lambda: self._started or self.closed)
            if self.closed:
                return
            time.sleep(_WATCH_SECONDS)
            with self._changed:
                self._stopped_for = self._bound_passed()
        with suppress(psutil.NoSuchProcess):
            self._process.kill()

    def _bound_passed(self) -> QueryError | None:
        if self._started is None:
            return None
        seconds = self._bounds.seconds
        if seconds and time.monotonic() - self._started > seconds:
            return TimeLimitError(
                Note(
                    N_("the query was stopped at its time limit of %(seconds)s s"),
                    {"seconds": f"{seconds:g}"},
                )
            )
        if self._uses_more_than(1):
            return TooLargeError(
                Note(
                    N_("the query was stopped at its memory limit of %(size)s MiB"),
                    {"size": str(self._bounds.memory_mib)},
                )
            )
        return None


class Workers:
    """A pool with a queue. Processes start when they are needed. Safe to share between threads."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self._idle: list[_Worker] = []
        self._turns = threading.Semaphore(WORKERS)
        self._places = threading.Semaphore(WORKERS + QUEUE_PLACES)
        weakref.finalize(self, _close_all, self._idle)

    def run(self, job: Job) -> Outcome:
        """As `Engine.run`. Also raises TimeLimitError, TooLargeError and BusyError."""
        with self._turn():
            worker = self._idle_worker() or _Worker(self._bounds)
            try:
                return worker.run(job)
            finally:
                if not worker.closed:
                    self._idle.append(worker)

    def close(self) -> None:
        """End the processes that are idle."""
        _close_all(self._idle)

    def _idle_worker(self) -> _Worker | None:
        """Take the idle worker that ran last, because its caches are warm."""
        with suppress(IndexError):
            while not (worker := self._idle.pop()).usable:
                worker.close()
            return worker
        return None

    @contextmanager
    def _turn(self) -> Iterator[None]:
        patience = max(self._bounds.seconds or 0, _SHORTEST_PATIENCE_SECONDS)
        with _holding(self._places, 0), _holding(self._turns, patience):
            yield


@contextmanager
def _holding(semaphore: threading.Semaphore, patience: float) -> Iterator[None]:
    if not semaphore.acquire(timeout=patience):
        raise BusyError(Note(N_("too many queries at once: try again shortly")))
    try:
        yield
    finally:
        semaphore.release()


def _close_all(workers: list[_Worker]) -> None:
    while workers:
        workers.pop().close()
