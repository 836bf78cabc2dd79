"""Runs one function over many inputs on all cores, in order and in bounded memory.

`Executor.map` and joblib work through all inputs however slowly the outcomes are taken, so a large
import would hold every parsed file at once. Here only a few batches run ahead.
"""

import gc
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from itertools import chain
from typing import TypeVar

from fondsgraph.model.errors import FondsgraphError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

Progress = Callable[[str, int, int], None]
"""Takes the stage of some work, the items done and their total, which is 0 if none are counted."""
READING = "reading files"

# Below this, starting workers takes longer than the work.
_PARALLEL_BYTES = 1_500_000
_BATCH_BYTES = 200_000
# Windows allows no more, and their pipes fit within 256 open files.
_MOST_WORKERS = 61
# Once it has freed a block this large, glibc keeps freed memory for the next file.
_KEPT_BYTES = 30_000_000


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Lifting makes millions of containers and no cycles, so scanning them only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def unreported(_stage: str, _done: int, _total: int) -> None:
    """The progress of work that nobody watches."""


def reporting(items: Iterable[Item], total: int, stage: str, progress: Progress) -> Iterator[Item]:
    """Yield the items, and report each once it is dealt with."""
    progress(stage, 0, total)
    for done, item in enumerate(items, 1):
        yield item
        progress(stage, done, total)


def map_in_order(
    work: Callable[[Item], Outcome],
    items: Sequence[Item],
    sizes: Sequence[int],
    workers: int = 1,
    progress: Progress = unreported,
) -> Generator[Outcome, None, None]:
    """Yield `work(item)` for each item. With several workers, all three must be picklable."""
    batches = _batches(items, sizes)
    if workers > 1 and len(batches) > 1 and sum(sizes) >= _PARALLEL_BYTES:
        outcomes = _in_processes(work, batches, min(workers, len(batches), _MOST_WORKERS))
    else:
        outcomes = (_run_batch(work, batch) for batch, _ in batches)
    yield from reporting(chain.from_iterable(outcomes), len(items), READING, progress)


def _batches(items: Sequence[Item], sizes: Sequence[int]) -> list[tuple[list[Item], int]]:
    """Each batch with its size. A small one counts as full."""
    batches: list[tuple[list[Item], int]] = []
    filled = _BATCH_BYTES
    for item, size in zip(items, sizes, strict=True):
        if filled + size > _BATCH_BYTES or not batches:
            batches.append(([], max(size, _BATCH_BYTES)))
            filled = 0
        batches[-1][0].append(item)
        filled += size
    return batches


def _run_batch(work: Callable[[Item], Outcome], batch: list[Item]) -> list[Outcome]:
    with without_cycle_collection():
        return [work(item) for item in batch]


def _in_processes(
    work: Callable[[Item], Outcome], batches: list[tuple[list[Item], int]], workers: int
) -> Iterator[list[Outcome]]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # A forked worker would inherit the store's lock and its open database.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker)
    running: deque[tuple[Future[list[Outcome]], int]] = deque()
    try:
        for batch, size in batches:
            running.append((pool.submit(_run_batch, work, batch), size))
            # While one worker has a large file, the others need as much to do.
            while len(running) > 2 * workers and (
                running[0][0].done()
                or sum(each[1] for each in running) > 2 * workers * running[0][1]
            ):
                yield running.popleft()[0].result()
        while running:
            yield running.popleft()[0].result()
    except BrokenExecutor as error:
        raise FondsgraphError("a worker process died, most likely for lack of memory") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    from multiprocessing import parent_process

    def exit_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    bytes(_KEPT_BYTES)  # made only to be freed
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
