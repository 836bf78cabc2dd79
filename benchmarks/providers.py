"""The real corpus as three providers, and the real corrections as a provider's next delivery."""

import shutil

from benchmarks import real_corrections
from benchmarks.bench import Bench
from benchmarks.measurements import FONDSGRAPH, ratio_row, row, run

_PROVIDERS = 3


def job(bench: Bench) -> None:
    """The rows of `make bench`."""
    syncs(bench)
    if folder := real_corrections.unpacked(bench):
        tally = real_corrections.measure(folder, with_ids=True, by_sync=True)
        met = not tally.held and tally.survivors - tally.kept <= 10
        row("real corrections by `sync`", tally, target="all but 10; none held", met=met)


def syncs(bench: Bench) -> None:
    """A first sync, and one with no change. Each provider gets a third of the files, in order."""
    home = bench.folder / "providers"
    shutil.rmtree(home, ignore_errors=True)
    files = sorted(file for file in bench.corpus.rglob("*") if file.is_file())
    for at, file in enumerate(files):
        copy = home / f"archive-{at * _PROVIDERS // len(files)}" / file.relative_to(bench.corpus)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    command = (*FONDSGRAPH, "--store", home / "store")
    for folder in sorted(home.glob("archive-*")):
        run(*command, "provider", "add", folder.name, folder)
    first, again = run(*command, "sync"), run(*command, "sync")
    ratio = again.seconds / first.seconds
    ratio_row("`sync` with no change, and the first", again, first, ratio, 1 / 20)
    shutil.rmtree(home)
