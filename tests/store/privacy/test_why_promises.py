"""Doing all that `why` says opens a record, and doing only a part of it does not."""

import random
import re
import shutil
from copy import deepcopy

import pytest

import fondsgraph
from tests.support.holdings import WRITERS, Unit
from tests.support.stores import iris_by_title

WORDS = ("Anvil", "Barley", "Copper", "Dyke", "Ember", "Fallow", "Gravel", "Harbour")
BRING_BACK, CORRECT, PUBLISH = range(3)


class Holding:
    """One invented fonds with a random history, and the steward who follows advice on it."""

    def __init__(self, folder, format_name):
        self.folder, self.writer = folder, WRITERS[format_name]
        self.is_linked = format_name == "hkb"
        units = [Unit(n, word, 1900 + 9 * n, number=n + 1) for n, word in enumerate(WORDS)]
        self.top, first, second = units[:3]
        if self.writer.depth == 1:
            self.top.children = units[1:]
        else:
            self.top.children = [first, second]
            first.children, second.children = units[3:6], units[6:]
        self.markable = [self.top] if self.writer.marks == 1 else units[: 8 * self.writer.marks]
        self.faulty = set()
        self.names = {}

    @property
    def store(self):
        return fondsgraph.Store(self.folder / "store")

    @property
    def units(self):
        return [*self.top.walk()]

    def file_of(self, unit):
        """HKB has one file for each level, so that causes reach across documents."""
        level = 0 if unit is self.top else 1 if unit in self.top.children else 2
        return level if self.is_linked else 0

    def send(self, file, **options):
        data = self.writer.write([self.top], file in self.faulty)
        if self.is_linked:
            first, *lines, last = data.split(b"\n")
            own = (x for x, u in zip(lines, self.units, strict=True) if self.file_of(u) == file)
            data = b"\n".join([first, *own, last])
        path = self.folder / f"{file}.{self.writer.suffix}"
        path.write_bytes(data)
        (imported,) = self.store.import_(path, replace=self.names.get(file), **options).imported
        self.names[file] = imported.document.name

    def state(self, name):
        return next(each.state for each in self.store.documents(removed=True) if each.name == name)

    def live(self, rng):
        files = sorted({*map(self.file_of, self.units)})
        for file in files:
            self.send(file, publish_anyway=True)
        for _ in range(rng.randint(2, 5)):
            file, step = rng.choice(files), rng.choice("mmmfuurpo")
            name = self.names[file]
            is_removed = self.state(name) == "removed"
            if step == "u":
                self.store.unpublish(name)
            elif step == "r":
                self.store.remove(name)
            elif step == "p" and not is_removed:
                self.store.publish(name, anyway=True)
            elif step in "mfo" and not is_removed:
                own = [unit for unit in self.markable if self.file_of(unit) == file]
                for unit in rng.sample(own, min(len(own), 2)):
                    unit.restricted = step != "o"
                self.faulty |= {file} if step == "f" else set()
                self.send(file, publish_anyway=step == "m")

    def follow(self, steps):
        """Removed files come back first, corrections next, and publishing last."""
        files = {name: file for file, name in self.names.items()}
        for kind, name, title in sorted(steps):
            for unit in self.units:
                unit.restricted &= unit.title != title
            if title or kind == BRING_BACK:
                was = self.state(name)
                self.send(files[name], publish_anyway=kind == BRING_BACK or was == "published")
            elif self.state(name) != "removed":
                self.store.publish(name, anyway=True)

    def copy_to(self, folder):
        shutil.copytree(self.folder, folder)
        copy = deepcopy(self)
        copy.folder = folder
        return copy


def steps_in(sentences, title):
    """What the sentences tell a steward to do: the kind of step, the document and the record."""
    steps = set()
    for sentence in sentences:
        about = re.match("“(.*?)”: ", sentence)
        if found := re.search(r"\((\S+), revision \d+\) withholds it.*Change that", sentence):
            steps.add((CORRECT, found[1], about[1] if about else title))
        elif found := re.search(r"in (\S+), which was removed. Import that again", sentence):
            steps.add((BRING_BACK, found[1], ""))
        elif found := re.search(r"Publish (\S+?)(\.$| to overrule)", sentence):
            steps.add((PUBLISH, found[1], ""))
        else:
            assert re.search("It is below|has violations", sentence), sentence
    return steps


def is_needed(step, steps, holding):
    """An import does more than it was asked for: it brings a document back, and may publish it."""
    kind, name, _ = step
    is_imported = any(other[1] == name and other[0] != PUBLISH for other in steps - {step})
    return kind == CORRECT or not is_imported or holding.state(name) == "private"


def cases(quick, thorough):
    for name, seeds in quick.items():
        yield from ((name, seed) for seed in range(seeds))
        for seed in range(seeds, seeds * thorough):
            yield pytest.param(name, seed, marks=pytest.mark.thorough)


@pytest.mark.parametrize(
    ("format_name", "seed"), [*cases({"ead": 3, "hkb": 3, "aes": 1, "arhinet": 1}, thorough=12)]
)
def test_all_steps_open_a_record_and_fewer_do_not(format_name, seed, tmp_path):
    rng, holding = random.Random(seed), Holding(tmp_path / "before", format_name)
    holding.folder.mkdir()
    closed = []
    while not closed:
        holding.live(rng)
        closed = [unit for unit in holding.units if unit.title not in iris_by_title(holding.store)]
    title = closed[-1].title if seed % 2 else rng.choice(closed).title
    (sentences,) = holding.store.why(title).values()
    steps = steps_in(sentences, title)

    for number, left_out in enumerate([None, *sorted(steps)]):
        if left_out is None or is_needed(left_out, steps, holding):
            trial = holding.copy_to(tmp_path / str(number))
            trial.follow(steps - {left_out})
            is_public = title in iris_by_title(trial.store)
            assert is_public == (left_out is None), (sentences, left_out)
