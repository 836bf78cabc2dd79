"""The import of the real corpus: its time beside Virtuoso's bulk load, its memory, and its size."""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from subprocess import check_output

from benchmarks import virtuoso
from benchmarks.bench import Bench, imported
from benchmarks.measurements import FONDSGRAPH, Cost, ratio_row, row, run

RELEASE = "93e349d"

_MEMORY_MB = 1500
# The store that RELEASE makes of the reference corpus, as `--measure-release` finds it.
_RELEASED_BYTES = {"tenth": 266_405_826}
_RELEASED_TRIPLES = {"tenth": 1_720_108 / 63_624}


def first(bench: Bench) -> None:
    """Into a new store, beside Virtuoso and beside a tenth of the files."""
    tenth, ours, theirs = bench.tenth.cost, bench.whole.cost, virtuoso.loaded(bench).cost
    ratio_row(
        "`import`, and Virtuoso's bulk load", ours, theirs, ours.seconds / theirs.seconds, 2.5
    )
    memory = f"{ours.megabytes:,.0f} MB"
    row("its memory", memory, target=f"{_MEMORY_MB:,} MB", met=ours.megabytes < _MEMORY_MB)
    ratio_row("`import`, and that of a tenth", ours, tenth, ours.seconds / tenth.seconds, 11)
    row("`dump`", bench.dump.cost)


def again(bench: Bench) -> None:
    """The same files into the same store."""
    whole = bench.whole
    cost = imported(bench.corpus, whole.path)
    ratio = cost.seconds / whole.cost.seconds
    ratio_row("the same `import` again, and the first", cost, whole.cost, ratio, 1 / 20)


def size(bench: Bench) -> None:
    """The store on disk, beside what the last release makes of the same files."""
    for part, store in (("tenth", bench.tenth.path), ("whole", bench.whole.path)):
        job, ours = f"the store of the {part} on disk, and {RELEASE}'s", _bytes_in(store)
        theirs, how = None if bench.finding_aids else _RELEASED_BYTES.get(part), " (stated)"
        if part in bench.release_parts:
            theirs, how = _bytes_in(_released_store(bench, part)), ""
        if theirs:
            ratio_row(job, _shown(ours), _shown(theirs) + how, ours / theirs, 0.5)
        else:
            row(job, _shown(ours), f"not known: give `--measure-release {part}`")


def triples(bench: Bench) -> None:
    """The triples of the public graph for each unit, beside those of the last release."""
    for part, store in (("tenth", bench.tenth.path), ("whole", bench.whole.path)):
        job, ours = f"triples a unit in the {part}, and {RELEASE}'s", _per_unit(FONDSGRAPH, store)
        theirs, how = None if bench.finding_aids else _RELEASED_TRIPLES.get(part), " (stated)"
        if part in bench.release_parts:
            theirs, how = _per_unit(_released_program(bench), _released_store(bench, part)), ""
        if theirs:
            ratio_row(job, f"{ours:.2f}", f"{theirs:.2f}{how}", ours / theirs, 1)
        else:
            row(job, f"{ours:.2f}", f"not known: give `--measure-release {part}`")


def _per_unit(program: Sequence[str | Path], store: Path) -> float:
    def count(pattern: str) -> int:
        query = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
        return int(check_output([*program, "query", "--store", store, query]).split()[-1])

    return count("?s ?p ?o") / count("?unit a rico:RecordResource")


def _released_program(bench: Bench) -> tuple[str | Path, ...]:
    python = bench.made("release", _install_release).path / "venv/bin/python"
    # Isolated, so that it does not import the code in the working folder.
    return python, "-I", "-m", "fondsgraph"


def _released_store(bench: Bench, part: str) -> Path:
    corpus = bench.corpus if part == "whole" else bench.tenth_of_corpus
    command = (*_released_program(bench), "import", corpus, "--store")
    return bench.made(f"release-{part}", lambda store: run(*command, store)).path


def _install_release(folder: Path) -> Cost:
    archive = folder.with_suffix(".tar")
    run("git", "-C", Path(__file__).parents[1], "archive", "-o", archive, RELEASE)
    shutil.unpack_archive(archive, folder, filter="data")
    run(sys.executable, "-m", "venv", folder / "venv")
    return run(folder / "venv/bin/pip", "install", "-c", folder / "constraints.txt", folder)


def _bytes_in(folder: Path) -> int:
    """Files that are linked to each other count once."""
    found = (file.stat() for file in folder.rglob("*") if file.is_file())
    return sum({each.st_ino: each.st_size for each in found}.values())


def _shown(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"
