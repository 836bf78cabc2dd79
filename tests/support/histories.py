"""Random histories of a store, beside a model of what must be true after each step.

A long run: `python -m tests.support.histories FIRST_SEED LAST_SEED`.
"""

import random
import sys
import traceback
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import fondsgraph
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import integer_of, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import parse_triples
from fondsgraph.store.publication.publisher import vocabularies_turtle
from tests.support.holdings import WRITERS, Unit
from tests.support.stores import assert_equals_a_rebuild, dump_of

STEPS = 8
_SYLLABLES = ["ba", "ce", "di", "fo", "gu", "ka", "le", "mi", "no", "pu", "ra", "se", "ti", "vo"]
_USUAL_TITLES = ["Zapisnici", "Dopisi", "Nacrti"]
_LISTED_IN, _ENTITY = v.term("fg:listedIn"), v.term("fg:entityIdentifier")


def records_in(turtle):
    # Parsing the vocabularies of each dump would take most of a history's time.
    graph = Graph(parse_triples(turtle.replace(vocabularies_turtle(), b"")))
    links = (v.DESCRIBED_IN, v.PARENT, _LISTED_IN)
    return graph, {
        iri
        for iri, node in graph.nodes.items()
        if "/id/inventory/" not in iri and any(link in node for link in links)
    }


class History:
    """A steward's folder of files and their store.

    `names` has the unit that each IRI was first seen to name. The `marked` units are those that an
    imported file withheld, and the `private` ones those that the steward did. `copied` has the unit
    that each IRI of a lasting copy or translation repeats.
    """

    def __init__(self, format_name, seed, folder, with_copies=True):
        self.format, self.writer = format_name, WRITERS[format_name]
        self.rng, self.folder = random.Random(seed), folder
        (folder / "in").mkdir()
        self.store = fondsgraph.Store(folder / "store")
        self.serials, self.file_numbers, self.top_numbers = count(1), count(1), count(1)
        self.files, self.units, self.log, self.tally = {}, {}, [], Counter()
        self.ever_below = defaultdict(set)
        self.names, self.by_description, self.in_document = {}, {}, {}
        self.marked, self.private, self.ever_withheld = set(), set(), set()
        self.strays, self.stored, self.reported, self.unsaved = set(), set(), 0, None
        # Copies draw their own numbers, so that a seed gives the same steps with and without them.
        self.copying = with_copies and random.Random(f"copies {seed}")
        self.written_as = {}
        self.copied, self.copies, self.came_anew = {}, set(), set()

    def run(self):
        self.add_fonds()
        steps = [self.add_fonds, self.insert, self.delete, self.retitle, self.renumber, self.move]
        steps += [self.split, self.merge, self.rename, self.convert, self.edit_much]
        steps += [self.restrict, self.restrict, self.lift] if self.writer.marks else []
        steps += [self.drop_most, self.import_again, self.copy_as_finding_aid, self.store.rebuild]
        steps += [self.unpublish, self.publish, self.remove, self.import_privately]
        for _ in range(STEPS):
            if self.copying and self.copying.random() < 0.15:
                self.keep_a_copy()
            step = self.rng.choice(steps)
            self.log.append(step.__name__)
            step()
            self.check()
        self.check_a_second_import()

    # What the steward does to the files.

    def word(self):
        return "".join(self.rng.choices(_SYLLABLES, k=5)).capitalize()

    def new_unit(self, depth):
        """Its title tells it from others, or its year does, or both."""
        serial, kind = next(self.serials), self.rng.randrange(3)
        is_usual = kind == 0 and depth and self.format != "aris"
        title = self.rng.choice(_USUAL_TITLES) if is_usual else self.word()
        unit = self.units[serial] = Unit(serial, title, 1950 if kind == 1 else 1500 + serial)
        if depth < self.writer.depth:
            for _ in range(self.rng.randint(0, 2) if depth else self.rng.randint(2, 4)):
                unit.children.append(self.new_unit(depth + 1))
        self.number(unit)
        return unit

    def number(self, parent):
        for number, child in enumerate(parent.children, 1):
            child.number = number
        self.ever_below[parent].update(parent.children)

    def places(self, file=None):
        """Each unit, with its file, its parent and its depth."""
        found = [(n, None, top, 0) for n, tops in self.files.items() for top in tops]
        for name, _, unit, depth in found:
            found += [(name, unit, child, depth + 1) for child in unit.children]
        return [place for place in found if file in (None, place[0])]

    def pick(self, fits):
        places = [place for place in self.places() if fits(*place)]
        return self.rng.choice(places) if places else (None,) * 4

    def new_file(self, tops):
        name = f"{next(self.file_numbers)}.{self.writer.suffix}"
        self.files[name] = tops
        return name

    def forget_file(self, name):
        """An old file may be left lying in the folder."""
        if self.rng.random() < 0.5:
            (self.folder / "in" / name).unlink()
        return self.files.pop(name)

    def add_fonds(self):
        tops = [self.new_unit(0) for _ in range(self.rng.randint(1, 1 + self.writer.many_tops))]
        for top in tops:
            top.number = next(self.top_numbers)
        self.save(self.new_file(tops), private=self.rng.random() < 0.25)

    def insert(self):
        name, _, parent, depth = self.pick(lambda f, p, u, depth: depth < self.writer.depth)
        unit = self.new_unit(depth + 1)
        # In place of a namesake, nothing could tell it from a correction of that one's year.
        if unit.title in {child.title for child in self.ever_below[parent] - {*parent.children}}:
            unit.title = self.word()
        # Nor could anything tell it from a retitling of a unit that the same file drops.
        if self.unsaved is not None:
            unit.year = 1500 + unit.serial
            # The same number, title and parent is the same unit, so no sibling may have had them.
            had = {self.written_as.get(child.serial) for child in parent.children}
            if unit.title in had - {child.title for child in parent.children}:
                unit.title = f"Novo{unit.serial}x"
        parent.children.insert(self.rng.randint(0, len(parent.children)), unit)
        self.number(parent)
        self.save(name)

    def delete(self):
        name, parent, unit, _ = self.pick(lambda f, parent, u, d: parent and parent.children[1:])
        if name:
            parent.children.remove(unit)
            self.number(parent)
            self.save(name)

    def drop_most(self):
        name, _, top, _ = self.pick(lambda f, parent, u, d: not parent)
        top.children = top.children[-1:]
        self.save(name)

    def edit_much(self):
        """Several changes come in one file, which makes its verdict harder."""
        edits = [self.delete, self.retitle, self.renumber, self.restrict, self.insert]
        self.unsaved = set()
        for edit in sorted(self.rng.sample(edits, 3), key=edits.index):
            edit()
        names, self.unsaved = sorted(self.unsaved), None
        self.save(*names)

    def retitle(self):
        name, _, unit, _ = self.pick(lambda *_: True)
        unit.title = self.rng.choice([self.word(), f"{unit.title} {self.word().lower()}"])
        self.save(name)

    def renumber(self):
        name, parent, unit, _ = self.pick(lambda *_: True)
        if parent:
            self.rng.shuffle(parent.children)
            self.number(parent)
        else:
            unit.number = next(self.top_numbers)
        self.save(name)

    def move(self):
        name, parent, unit, depth = self.pick(
            lambda f, parent, u, d: parent and parent.children[1:]
        )
        to, _, target, _ = self.pick(lambda f, p, u, d: name and d == depth - 1 and u is not parent)
        if to:
            # One that was withheld for its place alone is marked, as it is meant to stay so.
            unit.restricted |= unit.serial in self.marked and depth < self.writer.marks
            if unit.serial in self.marked and not unit.restricted:
                return
            parent.children.remove(unit)
            target.children.append(unit)
            self.number(parent)
            self.number(target)
            self.save(*{name: None, to: None})

    def split(self):
        name, _, _, _ = self.pick(lambda file, *_: len(self.files[file]) > 1)
        if name:
            first, *rest = self.forget_file(name)
            self.save(self.new_file([first]), self.new_file(rest))
        elif self.format == "ead":
            name, top, series, _ = self.pick(lambda f, top, u, d: d == 1 and top.children[1:])
            if name:
                series.restricted |= top.restricted
                top.children.remove(series)
                series.number = next(self.top_numbers)
                self.save(name, self.new_file([series]))

    def merge(self):
        if self.writer.many_tops and len(self.files) > 1:
            names = self.rng.sample(sorted(self.files), 2)
            self.save(self.new_file([top for name in names for top in self.forget_file(name)]))

    def rename(self):
        name = self.rng.choice(sorted(self.files))
        self.save(self.new_file(self.forget_file(name)), padding=b"\n" * next(self.file_numbers))

    def convert(self):
        name = self.rng.choice(sorted(self.files))
        to = "xlsx" if self.format in ("arhinet", "hkb") and self.rng.random() < 0.3 else "turtle"
        file = self.folder / f"{next(self.file_numbers)}.{to}"
        file.write_bytes(fondsgraph.convert(self.written(name), to).data)
        self.import_({file: self.files[name]})

    def restrict(self):
        name, _, unit, _ = self.pick(lambda f, p, u, depth: depth < self.writer.marks)
        if name:
            unit.restricted = True
            if self.rng.random() < 0.3:
                unit.title = self.word()
            self.save(name)

    def lift(self):
        name, _, unit, _ = self.pick(lambda f, p, unit, d: unit.restricted)
        if name:
            unit.restricted = False
            self.marked -= {each.serial for each in unit.walk()}
            self.save(name)

    def import_privately(self):
        self.save(self.rng.choice(sorted(self.files)), private=True)

    def written(self, name, faulty=False):
        for _, _, unit, _ in self.places(name):
            self.by_description[unit.title, unit.year] = unit.serial
            self.written_as[unit.serial] = unit.title
            self.by_description.setdefault((unit.title, None), unit.serial)
        return self.writer.write(self.files[name], faulty)

    def save(self, *names, private=False, padding=b""):
        if self.unsaved is not None:
            self.unsaved.update(names)
            return
        paths = [self.folder / "in" / name for name in self.rng.sample(names, len(names))]
        for path in paths:
            path.write_bytes(self.written(path.name, self.rng.random() < 0.12) + padding)
        for some in [paths] if self.rng.random() < 0.5 else [[path] for path in paths]:
            self.import_({path: self.files[path.name] for path in some}, private)
            self.check_privacy()

    # What the steward does to the store.

    def import_(self, files, private=False):
        before = self.public()
        self.marked |= {u.serial for tops in files.values() for t in tops for u in t.withheld()}
        result = self.store.import_(*files, private=private)
        assert not result.errors
        for imported in result.imported:
            self.take_note(imported, private, before)
        for imported in result.imported:
            if imported.outcome == "held" and len(result.imported) == 1:
                self.settle(imported, files, private)

    def settle(self, held, files, private):
        self.check_privacy()
        choice, before = self.rng.random(), self.public()
        other = held.notes[1].partition("--replace ")[2].split()[0]
        if choice < 0.75:
            options = {"replace": other} if choice < 0.6 else {"new": True}
            self.log.append(f"  settled by {options}")
            (imported,) = self.store.import_(*files, **options).imported
            assert imported.outcome != "held"
            self.take_note(imported, private, before)

    def take_note(self, imported, private, public_before):
        info = imported.document
        self.log.append(
            f"  {Path(imported.file).name}: {imported.outcome} {info.name} {info.state}"
        )
        self.log += [f"      {note}" for note in imported.notes]
        self.tally[imported.outcome] += 1
        self.reported += imported.units["gone"]
        if imported.outcome == "unchanged" and imported.notes:
            return
        found = self.read(info.name)
        serials = set(found.values())
        if private:
            shown = (
                {self.names[iri] for iri in public_before} if imported.outcome == "held" else set()
            )
            self.private |= serials - shown
        if imported.outcome in ("added", "replaced"):
            # A unit that came in anew has left a stray copy, which the store takes for another.
            self.strays |= {i for i, s in self.names.items() if s in serials and i not in found}
            self.strays -= found.keys()
            self.came_anew |= {self.names[iri] for iri in self.strays}
        for iri, serial in found.items():
            assert self.names.setdefault(iri, serial) == serial, f"{iri} names another unit"
        self.in_document[info.name] = found
        self.ever_withheld |= self.marked | self.private
        if info.state == "published" and not (self.ever_withheld or imported.notes):
            assert imported.outcome == "unchanged" or found.keys() <= self.public()

    def read(self, name):
        """Which unit each IRI of a stored document describes."""
        graph, records = records_in(self.store.export(name, "turtle").data)
        found = {}
        for iri in records:
            year = graph.value(iri, v.START_YEAR) or graph.value(iri, v.term("fg:sheetRange"))
            title = graph.text(iri, v.term("fg:arisTitle")) or graph.text(iri, v.TITLE)
            if entity := graph.text(iri, _ENTITY):
                found[iri] = int(entity[1:])
            elif title is None:
                found[iri] = int(graph.text(iri, v.term("fg:appraisalIdentifier"))[1:])
            else:
                year = (
                    None
                    if self.format == "aris"
                    else integer_of(year) or int(plain(year).split("-")[-1])
                )
                found[iri] = self.by_description[title, year]
        return found

    def import_again(self):
        """Any file of the folder, an old one too, or all of them."""
        files = sorted((self.folder / "in").iterdir())
        before = self.public()
        result = self.store.import_(self.rng.choice([*files, self.folder / "in"]))
        for imported in result.imported:
            self.take_note(imported, False, before)

    def some_document(self):
        documents = [info for info in self.store.documents() if info.format == self.format]
        documents = [info for info in documents if info.name not in self.copies]
        return self.rng.choice(documents) if documents else None

    def copy_as_finding_aid(self):
        """What is private stays so in another format."""
        info = self.some_document()
        if info and info.state == "private" and self.format not in ("ead", "nsesss"):
            withheld = self.private - {self.names[iri] for iri in self.public()}
            titles = {self.units[serial].title for serial in withheld} - set(_USUAL_TITLES)
            (copy,) = self.store.import_(self.store.export(info.name, "ead").data).imported
            public = dump_of(self.store).decode()
            assert [title for title in titles if f'"{title}"' in public] == []
            self.store.remove(copy.document.name)

    def keep_a_copy(self):
        """An open translation, or an open copy as a finding aid, which is never corrected."""
        name = self.copying.choice(sorted(self.files))
        tops = self.files[name]
        serials = {unit.serial for top in tops for unit in top.walk()}
        stored = {self.names[iri] for iri in self.all_stored()}
        if self.format == "nsesss" or serials & {*self.copied.values()} or serials - stored:
            return
        if self.format == "ead":
            tops = [tops[0].unmarked(lambda title: title[::-1])]
            data = self.writer.write(tops, False, "ger")
        else:
            data = fondsgraph.convert(
                self.writer.write([*map(Unit.unmarked, tops)], False), "ead"
            ).data
        (copy,) = self.store.import_(data, publish_anyway=True).imported
        self.log.append(f"  a copy of {name}: {copy.outcome} {copy.document.name} {copy.notes}")
        self.copies.add(copy.document.name)
        self.tally["copies"] += 1
        units = [unit for top in tops for unit in top.walk()]
        graph, records = records_in(self.store.export(copy.document.name, "turtle").data)
        for iri in records:
            title, year = graph.text(iri, v.TITLE) or "", graph.value(iri, v.START_YEAR)
            namesakes = [unit for unit in units if title.startswith(unit.title)]
            dated = [unit for unit in namesakes if year and unit.year == integer_of(year)]
            found = dated or namesakes
            self.copied[iri] = found[0].serial if len(found) == 1 else None

    def unpublish(self):
        if info := self.some_document():
            self.log.append(f"  {info.name}")
            self.store.unpublish(info.name)
            found = self.in_document[info.name]
            self.private |= {s for iri, s in found.items() if self.is_current(iri)}

    def is_current(self, iri):
        return iri not in self.strays and "/id/held/" not in iri

    def publish(self):
        info = self.some_document()
        if info and info.state != "held":
            self.log.append(f"  {info.name}")
            with suppress(fondsgraph.ConflictError):
                self.store.publish(info.name, anyway=self.rng.random() < 0.5)
                opened = set(self.in_document[info.name].values())
                self.private -= opened
                self.marked -= opened & {self.names[iri] for iri in self.public()} - self.marks_in(
                    info
                )

    def marks_in(self, info):
        graph, records = records_in(self.store.export(info.name, "turtle").data)
        return {self.names[iri] for iri in records if graph.values(iri, v.WITHHELD)}

    def remove(self):
        if info := self.some_document():
            self.log.append(f"  {info.name}")
            self.store.remove(info.name)
            self.stored &= self.all_stored()

    # What must hold.

    def public(self):
        return records_in(dump_of(self.store))[1] - self.copied.keys()

    def all_stored(self):
        stored = records_in(dump_of(self.store, everything=True))[1] - self.copied.keys()
        return {iri for iri in stored if "/held/" not in iri}

    def check_privacy(self):
        self.ever_withheld |= self.marked | self.private
        withheld = self.marked | self.private
        public = records_in(dump_of(self.store))[1]
        # A unit that the store took for a new one has left its copy with the old one.
        copies = {i for i in public if self.copied.get(i) in withheld - self.came_anew}
        assert not copies, f"a leak through a copy: {copies}"
        self.tally["closed in a copy"] += len(withheld.intersection(self.copied.values()))
        public -= self.copied.keys()
        assert [i for i in public - self.strays if self.names[i] in withheld] == [], "a leak"
        return public

    def check(self):
        public, stored = self.check_privacy(), self.all_stored()
        self.reported -= len(self.stored - stored)
        assert self.reported >= 0, f"gone unreported: {self.stored - stored}"
        self.stored = stored
        if hidden := sorted(stored - public):
            iri = self.rng.choice(hidden)
            assert self.store.why(iri)[iri[1:-1]], f"no reason why {iri} is not public"
        assert_equals_a_rebuild(self.store, self.folder / "store")

    def check_a_second_import(self):
        self.log.append("the folder, twice")
        self.store.import_(self.folder / "in")
        before = self.store.history(), dump_of(self.store)
        self.store.import_(self.folder / "in")
        assert (self.store.history(), dump_of(self.store)) == before, "a second import changed it"


def run_history(format_name, seed, folder, with_copies=True):
    """Fails with the steps that led there."""
    history = History(format_name, seed, folder, with_copies)
    try:
        history.run()
    except Exception as error:
        error.add_note("\n".join([f"{format_name}, seed {seed}:", *history.log]))
        raise
    return history.tally


def run_seeds(run):
    """Call `run(format_name, seed, folder)` for the seeds on the command line, and exit."""
    total = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        with TemporaryDirectory() as scratch:
            try:
                total += run([*WRITERS][seed % len(WRITERS)], seed, Path(scratch))
                total["histories passed"] += 1
            except Exception:
                traceback.print_exc(limit=-2, file=sys.stdout)
                total["histories failed"] += 1
    print(dict(total))
    sys.exit(total["histories failed"] > 0)


if __name__ == "__main__":
    run_seeds(run_history)
