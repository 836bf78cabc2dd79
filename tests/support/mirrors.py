"""Mirrors that follow a server by the rules in the manual, and random changes for them to follow.

A long run: `python -m tests.support.mirrors FIRST_SEED LAST_SEED`.
"""

import re
from collections import defaultdict
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from random import Random

import httpx2
import pytest
from lxml import etree
from oaipmh_scythe import Scythe
from oaipmh_scythe.exceptions import NoRecordsMatch, NoSetHierarchy

import fondsgraph
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.store.discovery.sparql.index import SparqlIndex
from tests.support import agents, eac
from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import NAMESPACES, Clock, client_of, texts, triples_in
from tests.support.histories import History, run_seeds
from tests.support.stores import dump_of

VOCABULARIES = "https://w3id.org/fondsgraph/ontology"
_SOME_PREFIXES = ("rdf", "rdf", "ead", "oai_dc")
_HOLDER, _PARENT = (PREFIXES["rico"] + name for name in ("hasOrHadHolder", "isDirectlyIncludedIn"))
_LABEL, _UNIT = PREFIXES["rdfs"] + "label", PREFIXES["rico"] + "RecordResource"


def mark_of(data):
    _, word, mark = data.decode().splitlines()[-1].split()
    assert word == "mark"
    return mark


def dropped_by(changes):
    lines = changes.decode().split("\n")
    return {line.removeprefix("# drop ") for line in lines if line.startswith("# drop ")}


class TurtleMirror:
    def __init__(self, client):
        self.client = client
        self.load()

    def load(self):
        dump = self.client.get("/dump.ttl", buffered=True).data
        self.triples, self.mark = triples_in(dump), mark_of(dump)

    def catch_up(self):
        """Says whether the changes were known."""
        with self.client.get("/changes.ttl", query_string={"since": self.mark}) as reply:
            changes = reply.data
        if reply.status_code == 410:
            self.load()
            return False
        dropped = dropped_by(changes)
        assert dropped <= {str(triple.subject) for triple in self.triples}, "one that it never had"
        kept = {triple for triple in self.triples if str(triple.subject) not in dropped}
        self.triples, self.mark = kept | triples_in(changes), mark_of(changes)
        return True


class Harvester(Scythe):
    """An OAI-PMH client whose requests go straight to an application."""

    def __init__(self, client):
        super().__init__("http://localhost/oai")
        self._client = httpx2.Client(transport=httpx2.WSGITransport(client.application))
        self.replies = []

    def _request(self, query):
        response = super()._request(query)
        parser = etree.XMLParser(huge_tree=True)
        self.replies.append(etree.fromstring(response.content, parser))
        return response

    def records(self, prefix, set_spec=None, since=None):
        """The time to go on from, and each identifier with its sets and metadata, if it has any."""
        self.replies.clear()
        with suppress(NoRecordsMatch, NoSetHierarchy):
            list(self.list_records(metadata_prefix=prefix, set_=set_spec, from_=since))
        found = {}
        for reply in self.replies:
            for record in reply.xpath("o:ListRecords/o:record", namespaces=NAMESPACES):
                (identifier,) = texts(record, "o:header/o:identifier")
                roots = record.xpath("o:metadata/*", namespaces=NAMESPACES)
                sets = texts(record, "o:header/o:setSpec")
                found[identifier] = (sets, etree.tostring(roots[0])) if roots else None
        return texts(self.replies[0], "o:responseDate")[0], found

    def set_names(self):
        with suppress(NoSetHierarchy):
            return {each.setSpec: each.setName for each in self.list_sets()}
        return {}


class OaiMirror:
    def __init__(self, harvester, prefix="rdf", set_spec=None):
        self.harvester, self.selection = harvester, (prefix, set_spec)
        self.records, self.since, self.deleted = {}, None, set()

    def catch_up(self):
        self.since, found = self.harvester.records(*self.selection, self.since)
        self.deleted |= {identifier for identifier, record in found.items() if not record}
        self.records = {key: record for key, record in (self.records | found).items() if record}
        return found

    def in_set(self, spec):
        return {key: record for key, record in self.records.items() if spec in record[0]}

    def triples(self):
        """Each subject must come in the one record that the manual names."""
        found = set()
        for identifier, (_, xml) in self.records.items():
            own, resources = _read_record(xml)
            if identifier == VOCABULARIES:
                assert not any("/id/" in resource for resource in resources)
            else:
                assert resources == {identifier}
            found |= own
        return found


@lru_cache(maxsize=1000)
def _read_record(xml):
    triples = triples_in(xml, "application/rdf+xml")
    return triples, {triple.subject.value.partition("#")[0] for triple in triples}


class MirroredHistory(History):
    """Adds changes to agents and holders, and checks every mirror after each step.

    To add a mirror, extend `check_mirrors`.
    """

    def __init__(self, format_name, seed, folder):
        super().__init__(format_name, seed, folder)
        self.aside, self.beside = Random(f"aside {seed}"), {}
        self.client = client_of(folder / "store")
        self.harvester = Harvester(self.client)
        self.turtle, self.late_turtle = TurtleMirror(self.client), TurtleMirror(self.client)
        self.late_oai, self.mirrors = OaiMirror(self.harvester), {}
        self.ever_public, self.may_lose_track, self.is_at_end = set(), True, False
        self.plain_import, self.store.import_ = self.store.import_, self.watched_import

    def watched_import(self, *sources, **options):
        """One step may import several files, so a record can come and go between two checks."""
        result = self.plain_import(*sources, **options)
        self.ever_public.update(re.findall(r"(?m)^<([^>#]*)>", dump_of(self.store).decode()))
        return result

    def run(self):
        for step in (self.change_holder, self.change_finding_aid, self.change_authority):
            step()
        super().run()
        self.is_at_end = True
        self.check_mirrors()
        for (prefix, spec), mirror in self.mirrors.items():
            if spec is None:
                fresh = OaiMirror(self.harvester, prefix)
                fresh.catch_up()
                assert mirror.records == fresh.records, prefix

    def check(self):
        self.check_mirrors()
        steps = [self.change_holder, self.change_finding_aid, self.change_authority]
        steps += [self.describe, self.merge_agents, self.merge_agents, self.undo, self.withdraw]
        step = self.move_base if self.aside.random() < 0.03 else self.aside.choice(steps)
        self.log.append(step.__name__)
        self.tally[step.__name__] += 1
        step()
        self.check_mirrors()

    # The model of `History` knows nothing of the documents that are kept beside its own.

    def public(self):
        return super().public() & self.names.keys()

    def all_stored(self):
        return super().all_stored() & self.names.keys()

    def check_privacy(self):
        pass

    def put_beside(self, key, data):
        (imported,) = self.store.import_(data, replace=self.beside.get(key)).imported
        self.beside[key] = imported.document.name
        self.copies.add(imported.document.name)

    def change_holder(self):
        number, holder = self.aside.choice([901, 902]), self.aside.choice([7, 8, 9])
        below = units(*(f"Spis {number} {n}" for n in range(self.aside.randint(1, 3))))
        self.put_beside(
            number, listing(fonds(f"Mlin {number}", *below, holder=holder, number=number))
        )

    def change_finding_aid(self):
        numbered = '<persname authfilenumber="P1">Miller, Ann</persname>'
        names = self.aside.sample(["Baker, Bo", "Cook, Cy", numbered], self.aside.randint(1, 2))
        aid = agents.naming(self.aside.choice(["ZZ-A", "ZZ-B"]), *names).replace(b">F1<", b">X1<")
        renamed = self.aside.choice([b">ZZ-B<", b">Town Archive<"])
        self.put_beside("aid", aid.replace(b">ZZ-B<", renamed))

    def change_authority(self):
        life = f"<biogHist><p>She was born in {self.aside.randint(1800, 1900)}.</p></biogHist>"
        place = "<place><placeEntry>Exampleton</placeEntry></place>" * self.aside.randrange(2)
        self.put_beside("authority", eac.record(description=place + life))

    def withdraw(self):
        name = self.aside.choice(sorted(self.beside.values()))
        change = self.aside.choice([self.store.unpublish, self.store.publish, self.store.remove])
        with suppress(fondsgraph.NotFoundError, fondsgraph.ConflictError):
            change(name)

    def some_agents(self, count):
        known = sorted(agent.iri for agent in self.store.agents.find())
        return self.aside.sample(known, count) if len(known) >= count else []

    def describe(self):
        for agent in self.some_agents(1):
            self.store.agents.describe(agent, name=f"Name {self.aside.randrange(1000)}")

    def merge_agents(self):
        if pair := self.some_agents(2):
            self.log.append(f"  {pair}")
            with refusal_allowed():
                self.store.agents.merge(*pair)

    def undo(self):
        if changes := self.store.agents.history():
            with refusal_allowed():
                self.store.agents.undo(self.aside.choice(changes).number)

    def move_base(self):
        self.store.configure("base-iri", "https://moved.example/")
        self.may_lose_track = True
        self.check_mirrors()
        self.store.configure("base-iri", None)
        self.may_lose_track = True

    # What must hold.

    def mirror(self, prefix, spec=None):
        if (prefix, spec) not in self.mirrors:
            self.mirrors[prefix, spec] = OaiMirror(self.harvester, prefix, spec)
        self.tally["records"] += len(self.mirrors[prefix, spec].catch_up())
        return self.mirrors[prefix, spec]

    def check_mirrors(self):
        dump = dump_of(self.store)
        triples = triples_in(dump)
        assert self.turtle.catch_up() or self.may_lose_track
        assert (self.turtle.triples ^ triples, self.turtle.mark) == (set(), mark_of(dump))
        whole = {prefix: self.mirror(prefix) for prefix in ("rdf", "oai_dc", "ead", "eac")}
        assert whole["rdf"].triples() ^ triples == set()
        if self.aside.random() < 0.25:
            self.late_turtle.catch_up()
            self.late_oai.catch_up()
            assert self.late_turtle.triples ^ triples == set()
            assert self.late_oai.records == whole["rdf"].records
        self.ever_public |= whole["rdf"].records.keys()
        assert whole["rdf"].deleted - self.ever_public == set(), "it was never public"
        names = self.harvester.set_names()
        for spec in names:
            for prefix in whole if self.is_at_end else [self.aside.choice(_SOME_PREFIXES)]:
                assert self.mirror(prefix, spec).records == whole[prefix].in_set(spec), spec
        check_sets(triples, {key: sets for key, (sets, _) in whole["rdf"].records.items()}, names)
        self.may_lose_track = False
        self.tally["checks"] += 1


@contextmanager
def refusal_allowed():
    try:
        yield
    except fondsgraph.StoreError:
        raise
    except fondsgraph.FondsgraphError:
        pass


def check_sets(triples, sets, names):
    """By the dump alone: a holder's units of one format have a set with its name, and with it."""
    values = defaultdict(list)
    for triple in triples:
        if (subject := triple.subject.value) in sets:
            values[subject, triple.predicate.value].append(triple.object.value)

    def holders(unit):
        return values[unit, _HOLDER] or [h for up in values[unit, _PARENT] for h in holders(up)]

    specs = defaultdict(set)
    for unit in (key for key in sets if _UNIT in values[key, PREFIXES["rdf"] + "type"]):
        assert ("top" in sets[unit]) == (not values[unit, _PARENT]), unit
        spec = max((each for each in sets[unit] if each != "top"), key=len)
        for holder in sets.keys() & holders(unit):
            assert set(values[holder, _LABEL]) & set(names[spec].split("; ")), (unit, spec)
            assert spec in sets[holder]
            specs[spec.partition(":")[0], holder].add(spec)
    assert all(len(each) == 1 for each in specs.values()), specs


def run_mirrored(format_name, seed, folder, monkeypatch, kind=MirroredHistory):
    """Fails with the steps that led there. No SPARQL index is built, as no mirror reads it."""
    Clock(monkeypatch)
    for method in ("expect", "begin", "catch_up"):
        monkeypatch.setattr(SparqlIndex, method, lambda *_: None)
    history = kind(format_name, seed, folder)
    try:
        history.run()
    except Exception as error:
        error.add_note("\n".join([f"{format_name}, seed {seed}:", *history.log]))
        raise
    return history.tally


if __name__ == "__main__":
    run_seeds(partial(run_mirrored, monkeypatch=pytest.MonkeyPatch()))
