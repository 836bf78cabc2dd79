"""Times imports of N and 4N small files: `python -m benchmarks.many_files [CORPUS]...`."""

import os
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

import fondsgraph
from benchmarks import finding_aid_files as files
from benchmarks.finding_aids import Archivist, Layout, Unit

_UNITS = 6
_FACTOR = 4
_TARGET = 5


def _fonds(number: int, own_title: bool = True, flat: bool = False) -> Unit:
    top = Archivist(number, Layout(flat=flat)).describe(_UNITS)
    return replace(top, title=f"Parish {number}") if own_title else top


def _restated(number: int) -> str:
    own = Unit(f"Postcards of parish {number}", depth=1, number=number)
    return files.hkb(Unit("Postcards", children=[own]))


CORPORA: dict[str, Callable[[int], str]] = {
    "distinct": lambda n: files.arhinet(_fonds(n), holder=n),
    "arhinet-one-key": lambda n: files.arhinet(_fonds(n)),
    "arhinet-one-key-and-title": lambda n: files.arhinet(_fonds(n, own_title=False)),
    "ead-one-key": lambda n: files.ead(_fonds(n)),
    "ead-one-key-and-title": lambda n: files.ead(_fonds(n, own_title=False)),
    "hkb-one-collection": _restated,
    "nsesss-one-id": lambda n: files.nsesss(_fonds(n, flat=True), originator=n),
}


class Run(NamedTuple):
    """The CPU seconds of an import, what became of the files, and how many events it noted."""

    seconds: float
    outcomes: Counter[str]
    events: int


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _import(store: fondsgraph.Store, folder: Path) -> Run:
    events, start = len(store.history()), _cpu_seconds()
    result = store.import_(folder)
    seconds = _cpu_seconds() - start
    assert not result.errors, result.errors
    outcomes = Counter(each.outcome for each in result.imported)
    return Run(seconds, Counter[str](outcomes), len(store.history()) - events)


def import_twice(corpus: str, count: int, repeats: int) -> list[Run]:
    """The mean first import into an empty store, and the mean second one."""
    with TemporaryDirectory() as scratch:
        (folder := Path(scratch, "files")).mkdir()
        for number in range(1, count + 1):
            (folder / f"{number:05}.xml").write_text(CORPORA[corpus](number), encoding="utf-8")
        stores = (fondsgraph.Store(Path(scratch, f"store-{n}")) for n in range(repeats))
        rounds = [(_import(store, folder), _import(store, folder)) for store in stores]
    return [
        runs[0]._replace(seconds=fmean(run.seconds for run in runs))
        for runs in zip(*rounds, strict=True)
    ]


def _less_one_file(corpus: str, count: int, repeats: int) -> list[Run]:
    import_twice(corpus, 1, repeats=1)  # loads the shapes
    pairs = zip(import_twice(corpus, 1, 3), import_twice(corpus, count, repeats), strict=True)
    return [run._replace(seconds=run.seconds - one.seconds) for one, run in pairs]


@click.command()
@click.argument("corpora", nargs=-1, type=click.Choice(list(CORPORA)))
@click.option("--files", "count", default=250, show_default=True, type=click.IntRange(10), help="N")
@click.option("--repeats", default=3, show_default=True, type=click.IntRange(1))
def main(corpora: tuple[str, ...], count: int, repeats: int) -> None:
    """Print the CPU time for these CORPORA, or for all, less that of an import of one file."""
    print(
        f"| files | import | {count} files | {_FACTOR * count} files | ratio | target {_TARGET}× "
        "| outcomes | events |\n" + "|---" * 8 + "|"
    )
    # A shared machine changes its speed by the second. So both sizes run at once, on one core and
    # for equally long.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    for corpus in corpora or CORPORA:
        with ProcessPoolExecutor(2) as pool:
            work = partial(_less_one_file, corpus)
            sizes = [*pool.map(work, (count, _FACTOR * count), (_FACTOR * repeats, repeats))]
        for turn, few, many in zip(("first", "second"), *sizes, strict=True):
            small, large = few.seconds, many.seconds
            verdict = "met" if large <= _TARGET * small else "**missed**"
            outcomes = ", ".join(f"{n} {outcome}" for outcome, n in sorted(many.outcomes.items()))
            print(
                f"| {corpus} | {turn} | {small:.2f} s | {large:.2f} s | {large / small:.1f}× "
                f"| {verdict} | {outcomes} | {many.events} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
