"""Benchmarks of whole commands on generated corpora."""

import sys
from pathlib import Path
from statistics import median

import pyoxigraph

from benchmarks import aes_corpus, aris_corpus, hkb_corpus, nsesss_corpus
from benchmarks.arhinet_corpus import fonds_xml
from benchmarks.bench import Bench, imported
from benchmarks.measurements import FONDSGRAPH, Cost, ratio_row, row, run, speedup_row
from fondsgraph import Store
from fondsgraph.shapes.library import document_files

_PYSHACL = (sys.executable, "-m", "benchmarks.pyshacl_baseline")
_ONE_FILE_MB = 2500


def validate(bench: Bench) -> None:
    """XML to report, beside pySHACL on a tenth of the corpus."""
    tenth = bench.generated(bench.units // 10)
    store = bench.made("validated", lambda store: imported(tenth, store)).path
    turtle, triples, shapes = map(store.with_suffix, (".ttl", ".nt", ".shapes.ttl"))
    run(*FONDSGRAPH, "dump", "--store", store, "-o", turtle)
    pyoxigraph.serialize(pyoxigraph.parse(path=turtle), triples)
    shapes.write_bytes(b"".join(file.read_bytes() for file in document_files("arhinet")))
    ours = median(run(*FONDSGRAPH, "validate", tenth).seconds for _ in range(3))
    theirs = run(*_PYSHACL, triples, shapes).seconds
    speedup_row("validate a tenth", f"{ours:.1f} s", f"{theirs:.0f} s", theirs / ours, target=70)
    row("validate all", run(*FONDSGRAPH, "validate", bench.generated(bench.units)))


def replace(bench: Bench) -> None:
    """Correct every unit of one fonds, in the full store and in one that holds nothing else."""
    file, alone = bench.folder / "correction.xml", bench.folder / "alone"
    units = min(bench.units, 1000)
    file.write_text(fonds_xml(1, units, seed=1), encoding="utf-8")
    imported(file, alone)
    times: dict[Path, list[float]] = {bench.generated_store: [], alone: []}
    for edition in (2, 3, 4, 5, 1):  # the last puts the corpus back as it was
        file.write_text(fonds_xml(1, units, 1, edition), encoding="utf-8")
        for store, taken in times.items():
            taken.append(imported(file, store).seconds)
            assert Store(store).original("arhinet/1-1") == file.read_bytes(), "it was not replaced"
    full, empty = map(median, times.values())
    ratio_row("replace one fonds", f"{full:.2f} s", f"{empty:.2f} s", full / empty, 2)


def _growth(job: str, large: Cost, small: Cost) -> None:
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    ratio = f"{time:.1f}× the time, {memory:.1f}× the memory"
    row(job, large, small, ratio, "13× the time", time <= 13)


def one_file(bench: Bench) -> None:
    """Import the whole generated corpus as one file."""
    file = bench.generated(bench.units, per_file=bench.units)
    cost = bench.made("one-file", lambda store: imported(file, store)).cost
    job = f"`import`, one file of {bench.units:,} units"
    row(job, cost, target=f"{_ONE_FILE_MB:,} MB", met=cost.megabytes < _ONE_FILE_MB)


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
