"""Shows how far a long command has come: as a bar on a terminal, and as lines in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING

from fondsgraph.cli.output import remark

if TYPE_CHECKING:
    from fondsgraph.model.parallel import Progress

QUIET_SECONDS, SECONDS_BETWEEN_LINES = 10.0, 30.0


def showing_progress(activity: str) -> AbstractContextManager["Progress"]:
    """Gives the function that the work reports to. Short work shows nothing."""
    return _as_bar(activity) if sys.stderr.isatty() else _as_lines(activity)


@contextmanager
def _as_bar(activity: str) -> Iterator["Progress"]:
    from tqdm import tqdm

    layout, latest = "{desc} {bar} {elapsed}", ("starting", 0, 0)

    def advance(stage: str, done: int, total: int) -> None:
        nonlocal latest
        latest = stage, done, total

    def draw() -> None:
        stage, done, total = latest
        bar.desc, bar.total = _words(activity, stage, done, total), total or None
        # tqdm draws nothing while the count is below the last one that it drew.
        bar.n = bar.last_print_n = done
        bar.update(0)

    bar = tqdm(bar_format=layout, delay=1, miniters=0, leave=False)
    with bar, _repeating(draw, 1, 0.25):
        yield advance


@contextmanager
def _as_lines(activity: str) -> Iterator["Progress"]:
    began, latest = time.monotonic(), ("starting", 0, 0)

    def write() -> None:
        elapsed = timedelta(seconds=round(time.monotonic() - began))
        remark(f"{elapsed} {_words(activity, *latest)}")

    def advance(stage: str, done: int, total: int) -> None:
        nonlocal latest
        is_new, latest = stage != latest[0], (stage, done, total)
        if is_new and time.monotonic() - began > QUIET_SECONDS:
            write()

    with _repeating(write, QUIET_SECONDS, SECONDS_BETWEEN_LINES):
        yield advance


def _words(activity: str, stage: str, done: int, total: int) -> str:
    return f"{activity}: {stage}, {done:,} of {total:,}" if total else f"{activity}: {stage}"


@contextmanager
def _repeating(show: Callable[[], object], first: float, then: float) -> Iterator[None]:
    """Shows from a thread, since one large file or one stage may report nothing for minutes."""
    ended = threading.Event()

    def repeat() -> None:
        seconds = first
        while not ended.wait(seconds):
            show()
            seconds = then

    thread = threading.Thread(target=repeat, name="progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
