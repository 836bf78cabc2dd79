"""The corpora of a run, and what is made of them in its folder. Each is made when first needed."""

import json
import os
import shutil
import tarfile
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from pathlib import Path
from time import time

import click

from benchmarks.arhinet_corpus import write_corpus
from benchmarks.measurements import FONDSGRAPH, Cost, run

_REFERENCE = "real/finding-aids.tar.xz"


@dataclass(frozen=True, slots=True)
class Made:
    """A file or a folder, and what making it took."""

    path: Path
    cost: Cost


@dataclass
class Bench:
    """`units` is the size of the generated corpus. `finding_aids` replaces the reference corpus."""

    folder: Path
    units: int
    finding_aids: Path | None
    release_parts: tuple[str, ...]

    def __post_init__(self) -> None:
        self._began = time()
        note, corpora = self.folder / "corpora.txt", f"{self.finding_aids}, {self.units} units"
        if note.exists() and note.read_text() != corpora:
            raise click.UsageError(f"{self.folder} was made with other corpora: {note.read_text()}")
        note.write_text(corpora)

    def made(self, name: str, make: Callable[[Path], Cost]) -> Made:
        """What `make` writes to a path, unless an earlier run has left it in the folder."""
        path, note = self.folder / name, self.folder / f"{name}.cost"
        if not note.exists():
            shutil.rmtree(path, ignore_errors=True)
            note.write_text(json.dumps(astuple(make(path))))
        cost = Cost(*json.loads(note.read_text()))
        return Made(path, replace(cost, is_earlier=note.stat().st_mtime < self._began))

    def generated(self, units: int, per_file: int = 1000) -> Path:
        """Generated ARHiNET files."""
        path = self.folder / f"generated-{units}-{per_file}"
        if not path.exists():
            write_corpus(path, units, per_file)
        return path

    @cached_property
    def corpus(self) -> Path:
        """The folder of real finding aids."""
        if self.finding_aids:
            return self.finding_aids
        archive = Path(os.environ.get("FONDSGRAPH_REFERENCE", ""), _REFERENCE)
        if not archive.is_file():
            raise click.UsageError(f"give --corpus, or a FONDSGRAPH_REFERENCE with {_REFERENCE}")
        with tarfile.open(archive) as packed:
            packed.extractall(self.folder / "corpus", filter="data")
        return self.folder / "corpus"

    @cached_property
    def tenth_of_corpus(self) -> Path:
        """A folder with every tenth file, in the order of their paths."""
        tenth = self.folder / "tenth-of-corpus"
        for file in sorted(file for file in self.corpus.rglob("*") if file.is_file())[9::10]:
            copy = tenth / file.relative_to(self.corpus)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, copy)
        return tenth

    @property
    def whole(self) -> Made:
        """Our store of the real corpus."""
        return self.made("whole", lambda store: imported(self.corpus, store))

    @property
    def tenth(self) -> Made:
        """Our store of a tenth of it."""
        return self.made("tenth", lambda store: imported(self.tenth_of_corpus, store))

    @property
    def dump(self) -> Made:
        """The public graph of the real corpus, as Turtle."""
        dump = (*FONDSGRAPH, "dump", "--store", self.whole.path, "-o")
        return self.made("whole.ttl", lambda file: run(*dump, file))

    @property
    def generated_store(self) -> Path:
        """Our store of the generated corpus."""
        return self.made("store", lambda store: imported(self.generated(self.units), store)).path


def imported(source: Path, store: Path) -> Cost:
    """Import a file or a folder."""
    return run(*FONDSGRAPH, "import", source, "--store", store)
