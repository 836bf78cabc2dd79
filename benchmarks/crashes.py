"""Kills changes at random and checks the store: `python -m benchmarks.crashes [RUNS [UNITS]]`."""

import io
import random
import shutil
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pyoxigraph

import fondsgraph
from benchmarks.arhinet_corpus import fonds_xml
from fondsgraph.store.repository import Repository
from fondsgraph.store.sparql.queries import answer

SECRET = "zatvorenica"
_COMMAND = [sys.executable, "-m", "fondsgraph"]
# Loading Python and the libraries touches no store, so the clock starts when that is done.
_ANNOUNCING = [
    *(sys.executable, "-c"),
    "import fondsgraph.api.store, fondsgraph.cli; print(flush=True); fondsgraph.cli.main()",
]
_WITHHELD = f"""<ead><eadheader><eadid>crash</eadid></eadheader><archdesc level="fonds">
<did><unittitle>Open</unittitle></did><dsc><c audience="internal">
<did><unittitle>{SECRET}</unittitle></did></c></dsc></archdesc></ead>"""


@dataclass(frozen=True, slots=True)
class State:
    """All that a store holds and shows."""

    documents: tuple[tuple[str, str, int], ...]
    everything: bytes
    public: bytes


def _triples(turtle: bytes) -> set[pyoxigraph.Quad]:
    return set(pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE))


def checked_state(folder: Path) -> State:
    """The state of a store. Fails if it shows what is withheld, or if its index lags."""
    store, everything, public = fondsgraph.Store(folder), io.BytesIO(), io.BytesIO()
    store.dump(everything, everything=True)
    store.dump(public)
    indexed, _ = answer(Repository(folder).index, "CONSTRUCT WHERE { ?s ?p ?o }")
    assert _triples(indexed) == _triples(public.getvalue()), "the index is not the public graph"
    assert SECRET.encode() in everything.getvalue(), "withheld data is lost"
    assert SECRET.encode() not in public.getvalue(), "withheld data is public"
    documents = tuple((info.name, info.state, info.revision) for info in store.documents())
    return State(documents, everything.getvalue(), public.getvalue())


class Scene:
    """A store with published, private and withheld data, and changes to make to copies of it."""

    def __init__(self, scratch: Path, units: int) -> None:
        self.base, self.work, incoming = scratch / "base", scratch / "work", scratch / "incoming"
        store = fondsgraph.Store(self.base)
        store.import_(
            *(fonds_xml(holder, units, 1).encode() for holder in (1, 2)), _WITHHELD.encode()
        )
        store.import_(fonds_xml(3, units, 1).encode(), private=True)
        store.import_(fonds_xml(9, 1, 1).replace("Ogledni", SECRET).encode(), private=True)
        incoming.mkdir()
        for holder in (1, 4, 5, 6):
            (incoming / f"{holder}.xml").write_text(fonds_xml(holder, units, 2), encoding="utf-8")
        self.changes = {
            "import": ["import", str(incoming)],
            "publish": ["publish", "arhinet/3-1"],
            "unpublish": ["unpublish", "arhinet/2-1"],
            "rebuild": ["rebuild"],
        }
        self.old = checked_state(self.base)
        self._seconds: dict[str, float] = {}
        self.new: dict[str, State] = {}
        for name in self.changes:
            self._seconds[name] = self._run(name, kill_after=None)[0]
            self.new[name] = checked_state(self.work)

    def reset(self) -> Path:
        """A fresh copy of the store."""
        shutil.rmtree(self.work, ignore_errors=True)
        return shutil.copytree(self.base, self.work)

    def _run(self, change: str, kill_after: float | None) -> tuple[float, bool]:
        """How long the change ran, and whether it was acknowledged."""
        command = [*_ANNOUNCING, *self.changes[change], "--store", str(self.reset())]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            process.stdout.readline()
            start = time.perf_counter()
            try:
                assert process.wait(kill_after) == 0
            except subprocess.TimeoutExpired:
                workers = psutil.Process(process.pid).children(recursive=True)
                process.kill()
                process.wait()
                assert not _still_running(workers), "a worker outlived its command"
            return time.perf_counter() - start, bool(process.stdout.read())

    def kill(self, change: str, share: float) -> str:
        """Kill a change after this share of its usual time. Tells which state the store kept."""
        _, acknowledged = self._run(change, self._seconds[change] * share)
        state, new = checked_state(self.work), self.new[change]
        assert state in (self.old, new), "the store is neither wholly old nor wholly new"
        assert state == new or not acknowledged, "an acknowledged change is lost"
        command = [*_COMMAND, *self.changes[change], "--store", str(self.work)]
        subprocess.run(command, check=True, capture_output=True)
        assert checked_state(self.work) == new, "the change cannot be made again"
        assert len(list((self.work / "index").iterdir())) <= 2, "old snapshots are left"
        return "same" if new == self.old else "new" if state == new else "old"


def _still_running(processes: list[psutil.Process]) -> list[psutil.Process]:
    _, alive = psutil.wait_procs(processes, timeout=20)
    return [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]


def main(runs: int = 200, units: int = 300) -> None:
    """Print how many runs of each change left which state."""
    rng = random.Random(1)
    outcomes: Counter[tuple[str, str]] = Counter()
    with TemporaryDirectory() as scratch:
        scene = Scene(Path(scratch), units)
        for run in range(runs):
            change = list(scene.changes)[run % len(scene.changes)]
            outcomes[change, scene.kill(change, rng.random())] += 1
    for (change, kept), number in sorted(outcomes.items()):
        print(f"{change}: {number} runs left the {kept} state")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
