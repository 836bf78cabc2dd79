"""Times whole processes and HTTP requests, and prints the rows of the result table."""

import subprocess
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from threading import Event, Thread

import psutil

FONDSGRAPH = (sys.executable, "-m", "fondsgraph")


@dataclass(frozen=True, slots=True)
class Cost:
    """Wall time, and the peak of the resident memory of a process and its children together."""

    seconds: float
    megabytes: float
    is_earlier: bool = False

    def __str__(self) -> str:
        shown = f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"
        return f"{shown} (in an earlier run)" if self.is_earlier else shown


def run(*command: str | Path) -> Cost:
    """Run a command that must succeed. Memory is sampled ten times a second."""
    ended, peaks = Event(), [0]
    start = time.perf_counter()
    process = psutil.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def sample() -> None:
        while not ended.wait(0.1):
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peaks.append(sum(member.memory_info().rss for member in family))

    Thread(target=sample, daemon=True).start()
    _, complaints = process.communicate()
    seconds = time.perf_counter() - start
    ended.set()
    assert process.returncode == 0, complaints.decode()[-2000:]
    return Cost(seconds, max(peaks) / 1e6)


def fetch(connection: HTTPConnection, path: str, headers: Mapping[str, str]) -> tuple[float, bytes]:
    """The milliseconds that a GET takes on a kept connection, and its body."""
    start = time.perf_counter()
    try:
        connection.request("GET", path, headers=dict(headers))
        reply = connection.getresponse()
    except ConnectionError:  # the server dropped a connection that had been idle
        connection.close()
        connection.request("GET", path, headers=dict(headers))
        reply = connection.getresponse()
    body = reply.read()
    assert reply.status == 200, (path, body[:500])
    return (time.perf_counter() - start) * 1000, body


def row(
    job: str,
    ours: object,
    baseline: object = "",
    ratio: str = "",
    target: str = "",
    met: bool | None = None,
) -> None:
    """Print one row of Markdown."""
    verdict = "" if met is None else "met" if met else "**missed**"
    print(f"| {job} | {ours} | {baseline} | {ratio} | {target} | {verdict} |", flush=True)


def ratio_row(job: str, ours: object, baseline: object, ratio: float, most: float) -> None:
    """Print the row of a job that may take `most` times what its baseline takes."""
    row(job, ours, baseline, f"{ratio:.3g}×", f"{most:g}×", ratio <= most)


def speedup_row(job: str, ours: str, baseline: str, ratio: float, target: int) -> None:
    """Print the row of a job that is to be `target` times faster than its baseline."""
    row(job, ours, baseline, f"{ratio:.0f}× faster", f"{target}× faster", ratio >= target)
