"""Benchmarks of whole commands, each beside its baseline."""

import shutil
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median

import pyoxigraph

from benchmarks import aes_corpus, aris_corpus, hkb_corpus, nsesss_corpus
from benchmarks.arhinet_corpus import fonds_xml, write_corpus
from benchmarks.measurements import FONDSGRAPH, Cost, row, run, speedup_row
from fondsgraph import Store, examples
from fondsgraph.shapes.library import document_files

_BASELINE = (sys.executable, "-m", "benchmarks.baselines")
_MEMORY_MB = 1500


@dataclass
class Bench:
    """A corpus and the stores made of it, in a scratch folder. Each is made when first needed."""

    folder: Path
    units: int

    def corpus(self, units: int, per_file: int = 1000) -> Path:
        """Generated ARHiNET files."""
        path = self.folder / f"corpus-{units}-{per_file}"
        if not path.exists():
            write_corpus(path, units, per_file)
        return path

    @property
    def store(self) -> Path:
        """Our store of the corpus and the examples."""
        _ = self.import_cost
        return self.folder / "store"

    @cached_property
    def import_cost(self) -> Cost:
        """What making that store took."""
        sources = (self.corpus(self.units), examples.DATA)
        return run(*FONDSGRAPH, "import", *sources, "--store", self.folder / "store")

    @property
    def tenfold_store(self) -> Path:
        """Our store of ten times the corpus."""
        _ = self.tenfold_cost
        return self.folder / "tenfold"

    @cached_property
    def tenfold_cost(self) -> Cost:
        """What making that store took."""
        corpus = self.corpus(self.units * 10)
        return run(*FONDSGRAPH, "import", corpus, "--store", self.folder / "tenfold")

    def triples_of(self, store: Path) -> Path:
        """The public graph of a store, as an N-Triples file."""
        turtle, triples = store.with_suffix(".ttl"), store.with_suffix(".nt")
        run(*FONDSGRAPH, "dump", "--store", store, "-o", turtle)
        pyoxigraph.serialize(pyoxigraph.parse(path=turtle), triples)
        return triples

    @cached_property
    def triples(self) -> Path:
        """The triples of our store."""
        return self.triples_of(self.store)

    @property
    def bare_store(self) -> Path:
        """The same triples in a bare Oxigraph store."""
        _ = self.bare_load_cost
        return self.folder / "bare"

    @cached_property
    def bare_load_cost(self) -> Cost:
        """What making that store took."""
        return run(*_BASELINE, "load", self.triples, self.folder / "bare")


def validate(bench: Bench) -> None:
    """XML to report, beside pySHACL on a tenth of the corpus."""
    tenth, store, shapes = (
        bench.corpus(bench.units // 10),
        bench.folder / "tenth",
        bench.folder / "shapes.ttl",
    )
    run(*FONDSGRAPH, "import", tenth, "--store", store)
    shapes.write_bytes(b"".join(file.read_bytes() for file in document_files("arhinet")))
    ours = median(run(*FONDSGRAPH, "validate", tenth).seconds for _ in range(3))
    theirs = run(*_BASELINE, "validate", bench.triples_of(store), shapes).seconds
    speedup_row("validate a tenth", f"{ours:.1f} s", f"{theirs:.0f} s", theirs / ours, target=70)
    row("validate all", run(*FONDSGRAPH, "validate", bench.corpus(bench.units)))


def import_(bench: Bench) -> None:
    """The whole import, beside a bare bulk load: the middle one of three pairs, by their ratio."""
    pairs = [(bench.import_cost, bench.bare_load_cost)]
    sources, again = (bench.corpus(bench.units), examples.DATA), bench.folder / "again"
    for _ in range(2):
        importing = run(*FONDSGRAPH, "import", *sources, "--store", again)
        shutil.rmtree(again)
        pairs.append((importing, run(*_BASELINE, "load", bench.triples, again)))
        shutil.rmtree(again)
    ratios = sorted((ours.seconds / theirs.seconds, n) for n, (ours, theirs) in enumerate(pairs))
    (least, _), (ratio, middle), (most, _) = ratios
    met = ratio <= 2 and all(ours.megabytes < _MEMORY_MB for ours, _ in pairs)
    spread = f"{ratio:.2f}× its time ({least:.2f} to {most:.2f})"
    row("import", *pairs[middle], spread, "2× its time, 1.5 GB", met)


def replace(bench: Bench) -> None:
    """Correct every unit of one fonds, in the full store and in one that holds nothing else."""
    file, alone = bench.folder / "correction.xml", bench.folder / "alone"
    units = min(bench.units, 1000)
    file.write_text(fonds_xml(1, units, seed=1), encoding="utf-8")
    run(*FONDSGRAPH, "import", file, "--store", alone)
    times: dict[Path, list[float]] = {bench.store: [], alone: []}
    _ = bench.triples
    for edition in (2, 3, 4, 5, 1):  # the last puts the corpus back as it was
        file.write_text(fonds_xml(1, units, 1, edition), encoding="utf-8")
        for store, taken in times.items():
            taken.append(run(*FONDSGRAPH, "import", file, "--store", store).seconds)
            assert Store(store).original("arhinet/1-1") == file.read_bytes(), "it was not replaced"
    full, empty = map(median, times.values())
    row(
        "replace one fonds",
        f"{full:.2f} s",
        f"{empty:.2f} s",
        f"{full / empty:.2f}× its time",
        "2× its time",
        full <= 2 * empty,
    )


def dump(bench: Bench) -> None:
    """All as Turtle just after a change, beside pyoxigraph's own dump."""
    out = bench.folder / "dump.ttl"
    theirs = run(*_BASELINE, "dump", bench.bare_store, out).seconds
    for change in ("unpublish", "publish"):
        run(*FONDSGRAPH, change, "arhinet/2-1", "--store", bench.store)
    out.unlink()
    ours = run(*FONDSGRAPH, "dump", "--store", bench.store, "-o", out).seconds
    speedup_row("dump after a change", f"{ours:.2f} s", f"{theirs:.1f} s", theirs / ours, target=10)


def _growth(job: str, large: Cost, small: Cost, memory_too: bool = False) -> None:
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    ratio = f"{time:.1f}× the time, {memory:.1f}× the memory"
    target = "13× the time" + ", 2× the memory" * memory_too
    row(job, large, small, ratio, target, time <= 13 and (memory <= 2 or not memory_too))


def scale(bench: Bench) -> None:
    """Import ten times the corpus."""
    usual, tenfold = bench.import_cost, bench.tenfold_cost
    _growth("import ten times as much", tenfold, usual, memory_too=True)


def one_file(bench: Bench) -> None:
    """Import the same number of units as one file."""
    file = bench.corpus(bench.units, per_file=bench.units)
    row("import as one file", run(*FONDSGRAPH, "import", file, "--store", bench.folder / "one"))


def formats(bench: Bench) -> None:
    """The other formats at ten times their usual size, beside the usual."""
    records = bench.units * 100 // 147
    for name, corpus in {"HKB": hkb_corpus, "AES": aes_corpus, "NSESSS": nsesss_corpus}.items():
        costs = []
        for size in (records, records // 10):
            corpus.write_corpus(folder := bench.folder / f"{name}-{size}", size)
            costs.append(run(*FONDSGRAPH, "validate", folder))
        _growth(f"validate {records:,} {name} records", costs[0], costs[1])
    costs = []
    for size in (bench.units, bench.units // 10):
        aris_corpus.write_table(table := bench.folder / f"aris-{size}.csv", size, fonds=300)
        costs.append(run(*FONDSGRAPH, "aris", table, "-o", table.with_suffix("")))
    _growth(f"transfer {bench.units:,} ARIS rows", costs[0], costs[1])
