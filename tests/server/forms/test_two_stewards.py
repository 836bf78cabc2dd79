"""Two stewards type, add, remove and save in a random order, each on a page that grows stale.

Each typed value is a word of its own, so it can be followed. It must stay on the record that it
was typed for, until a steward removes it from a page or sees it in a conflict.
"""

import csv
import io
import random
import re
from itertools import count

import pytest

from fondsgraph.examples import DATA
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.controls import fields_in, read_part
from fondsgraph.server.forms.documents import open_revision
from fondsgraph.server.forms.hierarchy import parent_of
from fondsgraph.server.forms.units import position_text
from tests.support import hkb
from tests.support.accounts import add_account, signed_in
from tests.support.agents import held_by, holder
from tests.support.arhinet import fonds, listing, unit
from tests.support.forms import FORMS, Desk, Page
from tests.support.nsesss import seznam, transferred
from tests.support.pages import texts

CREATOR = '<Stvaratelj StvarateljId="1" Razdoblje="1900"/><Oznaka Naziv="a"/>'
DOCUMENTS = {
    "arhinet": listing(fonds("F", *(unit(t, CREATOR, number=n) for n, t in enumerate("ABC", 1)))),
    "hkb": hkb.document(
        hkb.institution(),
        hkb.unit("F"),
        *(hkb.unit(key, "F", ordinal=n, authors=[("1", "a")]) for n, key in enumerate("ABC", 1)),
    ),
    "aes": DATA / "aes-water-supply.xml",
    "nsesss": seznam(*(transferred(name, "1") for name in "ABC")),
}
NAMING = (*hints.TITLES, *hints.MARKS, *hints.CODES, "fg:recordFileName")
REPEATED = re.compile(r"unit\.(Stvaratelj|Predmet|Autor|AgentAuthor)\b")
AGENTS = "/workbench/agents"
SEEDS = range(3)


def words_in(*strings):
    return set(re.findall(r"w[0-9]+w", " ".join(strings)))


class Ledger:
    """What the store must hold and what it may hold, each as pairs of a record and a word."""

    def __init__(self, seed):
        self.rng, self._numbers = random.Random(seed), count()
        self.owed, self.allowed = set(), set()

    def word(self):
        return f"w{next(self._numbers)}w"

    def saved(self, seen, sent):
        self.owed = self.owed - (seen - sent) | (sent - seen)
        self.allowed |= sent

    def shown(self, page):
        """Note the conflicts on a page, and give their words."""
        words = words_in(*(text for row in page.conflicts for text in row[1:3]))
        self.owed = {pair for pair in self.owed if pair[1] not in words}
        return words

    def check(self, stored):
        assert self.owed <= stored <= self.allowed


class Steward:
    """One who opens a page, changes it, and saves it some turns later."""

    def __init__(self, desk, name, ledger):
        add_account(desk.folder, name)
        self.desk, self.client = desk, signed_in(desk.app, name)
        self.ledger, self.rng, self.page = ledger, ledger.rng, None

    def get(self, address):
        return Page(self.client, self.client.get(address, follow_redirects=True))

    def turn(self):
        if self.page:
            self.finish()
        if not self.page:
            self.open()
            self.seen = self.pairs()
        for _ in range(self.rng.randint(1, 3)):
            self.change()

    def finish(self):
        sent, self.page = self.pairs(), self.save()
        if self.page.status == 200:
            self.ledger.saved(self.seen, sent)
            self.page = None
            return
        assert self.page.status == 409, self.page.notices
        typed, shown = sent - self.seen, self.ledger.shown(self.page)
        assert {word for _, word in typed - self.pairs()} <= shown
        self.seen = (self.seen | self.pairs()) - typed


class FormSteward(Steward):
    """Works on the forms of units, and with the buttons that rearrange them."""

    def tree(self):
        with self.desk.app.test_request_context():
            return open_revision(self.desk.name).content.tree

    def units(self):
        """The position and the unit of each title. Nobody changes a title."""
        found = ((at, each) for at, each in self.tree().walk() if each.part.values)
        return {each.part.first(*hints.TITLES) or "top": (at, each) for at, each in found}

    def stored(self):
        return {
            (title, word)
            for title, (_, each) in self.units().items()
            for word in words_in(*(text for _, text in each.part.texts()))
        }

    def open(self):
        units = self.units()
        # Mostly the same unit, so that the two meet.
        self.title = self.rng.choice([*units, *[self.desk.favourite] * 2 * len(units)])
        self.title = self.title if self.title in units else next(iter(units))
        at, chosen = units[self.title]
        self.group = chosen.part.group
        self.page = self.get(f"{FORMS}/edit/{self.desk.name}?at={position_text(at)}")

    def pairs(self):
        sent = (text for name, text in self.page.values.items() if name.startswith("unit."))
        return {(self.title, word) for word in words_in(*sent)}

    def controls(self, page):
        for key, mapped, part in fields_in(read_part(page.values, self.group, whole=False)):
            if getattr(mapped.type, "kind", None) == "text" and "History" not in mapped.name[-13:]:
                yield from ((f"{key}-{n}", mapped) for n in range(len(part.values[mapped])))

    def change(self):
        way = self.rng.choice(["type"] * 4 + ["more", "fewer"])
        before = set(self.page.values)
        buttons = self.page.tree.xpath("//button[@name=$way]/@value", way=way)
        if buttons := [key for key in buttons if not re.search("Preserv|Author-0$", key)]:
            self.page = self.page.press(self.pick(buttons))
        names = [name for name, mapped in self.controls(self.page) if mapped.term not in NAMING]
        fresh = [name for name in names if name not in before]
        for name in fresh or [self.pick(names)]:
            self.page.values[name] = self.ledger.word()

    def pick(self, names):
        """Mostly one in the same repeated field, where the two get in each other's way."""
        repeated = [*filter(REPEATED.match, names)][:8]
        return self.rng.choice(repeated if repeated and self.rng.random() < 0.8 else names)

    def save(self):
        if "order-number" in self.page.values:
            self.order = self.page.values["order-number"] = self.ledger.word()
        return self.page.press("draft", None)

    def finish(self):
        units, revision = self.units(), self.desk.info(self.desk.name).revision
        way = self.rng.choice([None] * 6 + ["Duplicate", "Insert after", "Delete", "Move under"])
        if way and self.page.tree.xpath("//main//a[contains(., $way)]", way=way):
            self.rearrange(way, units)
        elif self.title not in units:
            typed = self.pairs() - self.seen
            self.page = self.page.press("draft", 409)
            assert "deleted" in self.page.notices
            assert typed <= self.pairs()
            self.page = None
        else:
            self.order = None
            super().finish()
            if self.order and self.desk.info(self.desk.name).revision > revision:
                self.ledger.saved(set(), {(next(iter(units)), self.order)})

    def rearrange(self, way, before):
        """Follow a link of the stale page, and leave what was typed there."""
        page, self.page = self.page.follow(way), None
        if self.title not in before:
            assert (page if page.status != 200 else page.press(status=409)).status in (409, 410)
            assert self.units().keys() == before.keys()
        elif way == "Delete":
            parents = self.parents()
            if page.values and self.title not in parents.values() and len(before) > 2:
                gone = {self.title} if page.press(status=None).status == 200 else set()
                assert before.keys() - self.units().keys() == gone
                self.ledger.owed = {pair for pair in self.ledger.owed if pair[0] not in gone}
        elif way == "Move under":
            self.move(page)
        else:
            self.insert(page, way)

    def move(self, page):
        if targets := page.tree.xpath("//input[@name='to']"):
            target, before = self.rng.choice(targets), self.parents()
            page.values["to"] = target.get("value")
            if page.press(status=None).status == 200:
                chosen = "".join(target.xpath("../span/text()")).strip()
                after = self.parents()
                assert before | {self.title: after[self.title]} == after
                assert chosen.endswith(after[self.title] or "Top of the document")

    def parents(self):
        tree, titles = self.tree(), {at: title for title, (at, _) in self.units().items()}
        return {title: titles.get(parent_of(tree, at)) for at, title in titles.items() if at}

    def insert(self, page, way):
        title = self.ledger.word().replace("w", "N")
        naming = {m: name for name, m in reversed([*self.controls(page)]) if m.term in NAMING}
        top = min(name.count(".") for m, name in naming.items() if m.term in hints.TITLES)
        page.values |= {name: title for name in naming.values() if name.count(".") == top}
        page.values |= {
            name: "1" for name, m in self.controls(page) if m.path == "." and not page.values[name]
        }
        copied = {(title, word) for word in words_in(*page.values.values())}
        if way == "Duplicate":
            assert f"{self.title}”" in " ".join(texts(page.tree, "//form/p"))
            assert {word for _, word in copied} <= {w for t, w in self.stored() if t == self.title}
        page.press("draft")
        self.ledger.saved(set(), copied)
        units = self.units()
        *parent, index = units[self.title][0]
        assert units[title][0] == (*parent, index + 1)


class GridSteward(FormSteward):
    """A row is known by its entity's identifier, in its second cell."""

    def open(self):
        self.page = self.get(f"{FORMS}/edit/{self.desk.name}")

    def rows(self):
        keys = (name for name in self.page.values if re.fullmatch("unit:row-[0-9]+", name))
        return {key: self.page.values[f"{key}-1"] for key in keys}

    def pairs(self):
        return {
            (title, word)
            for key, title in self.rows().items()
            if f"{key}:delete" not in self.page.values
            for word in words_in(*(self.page.values[f"{key}-{n}"] for n in (0, 3, 4)))
        }

    def change(self):
        rows, values = self.rows(), self.page.values
        key, way = self.rng.choice([key for key in rows if rows[key]][:3]), self.rng.random()
        if way < 0.15 and values[key] and len(self.units()) > 3:
            values[f"{key}:delete"] = "on"
        elif way < 0.3:
            key = next(key for key in rows if not rows[key])
            values[f"{key}-0"], values[f"{key}-1"] = "ERMS", self.ledger.word().replace("w", "N")
            values[f"{key}-4"] = self.ledger.word()
        values[f"{key}-{self.rng.choice((3, 4))}"] = self.ledger.word()

    finish = Steward.finish


class AgentSteward(Steward):
    def stored(self):
        agents = self.desk.store.agents.find()
        return {(each.path, word) for each in agents for word in words_in(repr(each.entered))}

    def open(self):
        self.path = holder(self.rng.choice((1, 1, 1, 2)))
        self.page = self.get(f"{AGENTS}/at/{self.path}")

    def pairs(self):
        return {(self.path, word) for word in words_in(*self.page.values.values())}

    def change(self):
        name = self.rng.choice(["name", "history", "other_names", "other_names"])
        self.page.values[name] = self.changed(name, self.page.values[name])

    def changed(self, name, text):
        lines = text.splitlines() if name == "other_names" else []
        if lines and self.rng.random() < 0.5:
            del lines[self.rng.randrange(len(lines))]
        lines.insert(self.rng.randint(0, len(lines)), self.ledger.word())
        return "\n".join(lines)

    def save(self):
        return self.page.press(status=None)


class TableSteward(AgentSteward):
    """Downloads the table, and sends it back. The other one uses the agents' pages."""

    COLUMNS = {"name": 4, "other_names": 5, "history": 9}  # noqa: RUF012

    def open(self):
        text = self.client.get(f"{AGENTS}/download?to=csv").data.decode("utf-8-sig")
        self.page = [*csv.reader(io.StringIO(text))]

    def pairs(self):
        rows = self.page[1:]
        return {(row[0].partition("/id/")[2], w) for row in rows for w in words_in(*row[4:])}

    def change(self):
        row, name = self.page[self.rng.choice((1, 1, 2))], self.rng.choice([*self.COLUMNS])
        row[self.COLUMNS[name]] = self.changed(name, row[self.COLUMNS[name]])

    def finish(self):
        csv.writer(out := io.StringIO()).writerows(self.page)
        sent = {"file": (io.BytesIO(out.getvalue().encode()), "agents.csv")}
        page = Page(self.client, self.client.post(f"{AGENTS}/table", data=sent))
        self.ledger.saved(self.seen, self.pairs())
        if page.status != 303:
            chosen = set()
            for row in page.tree.xpath("//*[@class='conflicts']/tbody/tr"):
                radio = self.rng.choice(row.xpath(".//input"))
                page.values[radio.get("name")] = radio.get("value")
                chosen |= words_in(radio.getparent().xpath("string(*[@class='value'])"))
            self.ledger.shown(page)
            page.press()
            assert chosen <= {word for _, word in self.stored()}
        self.page = None


def interleave(desk, kinds, seed, turns):
    ledger = Ledger(seed)
    stewards = [kind(desk, f"steward-{n}", ledger) for n, kind in enumerate(kinds)]
    for turn in range(turns):
        # They mostly take turns, and at times one saves several times in a row.
        steward = stewards[(turn + (ledger.rng.random() < 0.25)) % 2]
        steward.turn()
        ledger.check(steward.stored())
    assert ledger.allowed


@pytest.mark.thorough(after=len(DOCUMENTS))
@pytest.mark.parametrize(("seed", "kind"), [(seed, kind) for seed in SEEDS for kind in DOCUMENTS])
def test_in_the_form_of_a_unit(tmp_path, kind, seed):
    desk = Desk(tmp_path)
    desk.name = desk.add(DOCUMENTS[kind])
    probe = FormSteward(desk, "probe", Ledger(seed))
    desk.favourite = [*probe.units()][0 if kind == "aes" else -2]
    interleave(desk, [FormSteward] * 2, seed, 14)


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("seed", SEEDS)
def test_in_the_grid(tmp_path, seed):
    desk = Desk(tmp_path)
    desk.name = desk.add(DOCUMENTS["nsesss"])
    interleave(desk, [GridSteward] * 2, seed, 14)


@pytest.mark.thorough(after=2)
@pytest.mark.parametrize("other", [AgentSteward, TableSteward])
@pytest.mark.parametrize("seed", SEEDS)
def test_on_an_agents_page_and_in_the_table(tmp_path, other, seed):
    desk = Desk(tmp_path)
    desk.store.import_(held_by(1), held_by(2))
    interleave(desk, [AgentSteward, other], seed, 20)
