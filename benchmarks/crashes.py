"""Kills changes and checks the store: `python -m benchmarks.crashes [RUNS [UNITS [WORKERS]]]`."""

import gzip
import io
import multiprocessing
import random
import shutil
import sqlite3
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Literal, get_args

import pyoxigraph

import fondsgraph
from benchmarks.arhinet_corpus import fonds_xml
from benchmarks.forks import Fork, Timing
from fondsgraph.store.catalogue import migration, revisions
from fondsgraph.store.catalogue.database import FILE_NAME, Catalogue, current_state
from fondsgraph.store.discovery.sparql.queries import answer
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.repository import Repository

CHANGES = (
    *("import", "held", "renumber", "publish", "unpublish", "remove", "rebuild", "migration"),
    "sync",
)
SECRET = "zatvorenica"

Outcome = Literal["old", "new", "ended"]
"""The state that a kill left. A command that had `ended` before it was not killed."""

_VERSION_1 = Path(__file__).parents[1] / "tests/fixtures/stores/version-1"
_SECRET_OF_VERSION_1 = "Obiteljska prepiska"
_WITHHELD = f"""<ead><eadheader><eadid>crash</eadid></eadheader><archdesc level="fonds">
<did><unittitle>Open</unittitle></did><dsc><c audience="internal">
<did><unittitle>{SECRET}</unittitle></did></c></dsc></archdesc></ead>"""


@dataclass(frozen=True, slots=True)
class State:
    """All that a store holds and shows. `records` is what the register says of each document."""

    documents: tuple[tuple[str, str, int], ...]
    events: tuple[str, ...]
    records: tuple[object, ...]
    everything: bytes
    public: bytes


def _triples(turtle: bytes) -> set[pyoxigraph.Quad]:
    return set(pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE))


def checked_state(folder: Path, secret: str = SECRET) -> State:
    """The state of a store. Fails if it shows what is withheld, or if its index lags."""
    store, everything, public = fondsgraph.Store(folder), io.BytesIO(), io.BytesIO()
    store.dump(everything, everything=True)
    store.dump(public)
    indexed, _ = answer(Repository(folder).index, "CONSTRUCT WHERE { ?s ?p ?o }")
    assert _triples(indexed) == _triples(public.getvalue()), "the index is not the public graph"
    assert secret.encode() in everything.getvalue(), "withheld data is lost"
    assert secret.encode() not in public.getvalue(), "withheld data is public"
    documents = tuple((i.name, i.state, i.revision) for i in store.documents(removed=True))
    records = []
    with Catalogue(folder).reading() as db:
        for name, _, _ in documents:
            revision = revisions.find_revision(db, revisions.find_document(db, name))
            paths = register.record_list(db, revision).paths
            records.append((register.shown_by(db, paths), set(restrictions.on(db, paths))))
    events = tuple(event.action for event in store.history())
    return State(documents, events, tuple(records), everything.getvalue(), public.getvalue())


def exit_code(change: str) -> int:
    """What the command of a change ends with."""
    return int(change == "held")


def _whole_catalogue(folder: Path) -> list[str]:
    with closing(sqlite3.connect(folder / FILE_NAME)) as db:
        return [*db.iterdump()]


def _published_state(folder: Path) -> str:
    with Catalogue(folder).reading() as db:
        return current_state(db)[1]


def _prepare_delivery(store: fondsgraph.Store, folder: Path, units: int) -> None:
    """A provider at whose next sync one document comes, one changes and one goes."""
    folder.mkdir()
    store.providers.add("provider", folder)
    for holder in (11, 12):
        (folder / f"{holder}.xml").write_text(fonds_xml(holder, units, 1), encoding="utf-8")
    store.sync()
    (folder / "11.xml").write_text(fonds_xml(11, units, 1, edition=2), encoding="utf-8")
    (folder / "12.xml").unlink()
    (folder / "13.xml").write_text(fonds_xml(13, units, 1), encoding="utf-8")


class Scene:
    """A store with published, private and withheld data, and changes to make to copies of it.

    The migration is made to copies of the released store of version 1.
    """

    def __init__(self, scratch: Path, units: int) -> None:
        self.base, self.work, self._outdated = scratch / "base", scratch / "work", scratch / "v1"
        store = fondsgraph.Store(self.base)
        store.import_(
            *(fonds_xml(holder, units, 1).encode() for holder in (1, 2)), _WITHHELD.encode()
        )
        store.import_(fonds_xml(3, units, 1).encode(), private=True)
        store.import_(fonds_xml(9, 1, 1).replace("Ogledni", SECRET).encode(), private=True)
        _prepare_delivery(store, scratch / "delivery", units)
        self._outdated.mkdir()
        for packed in _VERSION_1.glob("*.sqlite.gz"):
            (self._outdated / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
        imports = {
            "import": [
                fonds_xml(1, units, 1).replace("</Sadrzaj>", " Dopunjeno.</Sadrzaj>"),
                *(fonds_xml(holder, units, 1) for holder in (4, 5, 6)),
            ],
            "held": [fonds_xml(2, units, seed=2)],
            "renumber": [fonds_xml(2, units, 1, edition=2)],
        }
        for name, texts in imports.items():
            (scratch / name).mkdir()
            for number, text in enumerate(texts):
                (scratch / name / f"{number}.xml").write_text(text, encoding="utf-8")
        self.changes = {name: ["import", str(scratch / name)] for name in imports} | {
            "publish": ["publish", "arhinet/3-1"],
            "unpublish": ["unpublish", "arhinet/2-1"],
            "remove": ["remove", "arhinet/2-1"],
            "rebuild": ["rebuild"],
            "migration": ["list"],
            "sync": ["sync"],
        }
        self.old = checked_state(self.base)
        self._version_1 = _whole_catalogue(self._outdated)
        self._timings: dict[str, list[Timing]] = {name: [] for name in CHANGES}
        self.new: dict[str, State] = {}
        for name in CHANGES:
            self.time(name)
            self.new[name] = self._state(name)
        assert ("arhinet/1-1", "published", 2) in self.new["import"].documents
        assert ("arhinet/2-1", "published", 2) in self.new["renumber"].documents
        assert self.new["held"].documents[-1][1] == "held"

    def reset(self, change: str | None = None) -> Path:
        """A fresh copy of the store that a change is made to."""
        shutil.rmtree(self.work, ignore_errors=True)
        return shutil.copytree(self._outdated if change == "migration" else self.base, self.work)

    def time(self, change: str) -> None:
        """Make a change undisturbed, to learn when it commits."""
        fork = Fork(self.changes[change], self.reset(change))
        self._timings[change].append(fork.time())
        assert fork.wait() == exit_code(change), fork.said

    def _state(self, change: str) -> State:
        return checked_state(self.work, _SECRET_OF_VERSION_1 if change == "migration" else SECRET)

    def is_changed(self, change: str) -> bool:
        """Whether the copy has the change. Fails unless it has all of it or none."""
        if change == "migration":
            with Catalogue(self.work).reading() as db:  # unlike a Store, this migrates nothing
                is_changed = not migration.is_outdated(db)
            if is_changed:
                is_whole = self._state(change) == self.new[change]
            else:
                is_whole = _whole_catalogue(self.work) == self._version_1
        else:
            state = self._state(change)
            is_whole, is_changed = state in (self.old, self.new[change]), state != self.old
            if change == "rebuild":
                is_changed = _published_state(self.work) != _published_state(self.base)
        assert is_whole, "the store is neither wholly old nor wholly new"
        return is_changed

    def kill(self, change: str, moment: float) -> Outcome:
        """Kill a change, and check the store. It locks that at 0, commits at 1 and ends at 2."""
        commit, end = map(median, zip(*self._timings[change][-3:], strict=True))
        fork = Fork(self.changes[change], self.reset(change))
        is_killed = fork.kill(commit * min(moment, 1) + (end - commit) * max(moment - 1, 0))
        assert is_killed or fork.wait() == exit_code(change), fork.said
        is_changed = self.is_changed(change)
        assert is_changed or (is_killed and not fork.said), "an acknowledged change is lost"
        again = Fork(self.changes[change], self.work)
        assert again.wait() == exit_code(change), again.said
        assert self._state(change) == self.new[change], "the change cannot be made again"
        assert len(list((self.work / "index").iterdir())) == 1, "old snapshots are left"
        return "ended" if not is_killed else "new" if is_changed else "old"


def _moment(rng: random.Random) -> float:
    """Most are before the commit. Its last stretch, in which SQLite writes, gets a share too."""
    return rng.uniform(*rng.choices(((0, 1), (0.9, 1), (1, 2)), (65, 15, 20))[0])


def _kill_in_turn(units: int, runs: range) -> Counter[tuple[str, Outcome]]:
    outcomes: Counter[tuple[str, Outcome]] = Counter()
    with TemporaryDirectory() as scratch:
        scene = Scene(Path(scratch), units)
        for run in runs:
            rng, (turn, which) = random.Random(run), divmod(run, len(CHANGES))
            if turn % 10 == 0:  # the speed of a machine drifts
                scene.time(CHANGES[which])
            outcome: Outcome = "ended"
            while outcome == "ended":
                outcome = scene.kill(CHANGES[which], _moment(rng))
                outcomes[CHANGES[which], outcome] += 1
    return outcomes


def main(runs: int = 200, units: int = 100, workers: int = 1) -> None:
    """Print how many kills of each change left which state. One that came too late is repeated."""
    shares = [range(runs * n // workers, runs * (n + 1) // workers) for n in range(workers)]
    outcomes: Counter[tuple[str, Outcome]] = Counter()
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        for share in pool.map(partial(_kill_in_turn, units), shares):
            outcomes += share
    print("| change | left the old state | left the new state | too late, and repeated |")
    print("|---|---|---|---|")
    for name, changes in {**{change: [change] for change in CHANGES}, "all": CHANGES}.items():
        counts = (sum(outcomes[each, kept] for each in changes) for kept in get_args(Outcome))
        print("|", " | ".join(map(str, (name, *counts))), "|")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
