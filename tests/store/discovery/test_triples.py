"""Dumps, deltas and statistics, each against what a parser reads."""

import hashlib
import zlib
from collections import Counter

import pyoxigraph
import pytest

from fondsgraph.examples import DATA
from fondsgraph.store.catalogue.database import base_iri, current_state
from fondsgraph.store.discovery.dumps import full_dump, public_dump, written_as
from fondsgraph.store.discovery.statistics import statistics
from fondsgraph.store.discovery.triples import (
    delta_since,
    forget_deltas,
    public_triple_count,
    public_turtle,
)
from tests.support.discovery import ACCOUNTS, PLANS, mill, reading, unit

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
# Text that a count of lines or punctuation could take for Turtle.
MISLEADING = unit(4, "x ; a rico:Person , &lt;y&gt; .\n\n&lt;z&gt; a rico:Place .")


def parsed(chunks):
    return {*pyoxigraph.parse(b"".join(chunks), pyoxigraph.RdfFormat.TURTLE)}


@pytest.mark.parametrize("suffix", ["ttl", "nt"])
def test_a_compressed_dump_is_one_gzip_member_with_the_plain_dump(db, suffix):
    reader = zlib.decompressobj(wbits=31)
    plain = reader.decompress(b"".join(public_dump(db, f"{suffix}.gz")))
    assert (reader.eof, reader.unused_data) == (True, b"")
    assert plain == b"".join(public_dump(db, suffix))
    assert len(parsed([plain])) == public_triple_count(db)


def test_an_open_dump_keeps_its_content_when_a_newer_one_is_written(store):
    catalogue = store._repository.catalogue
    store.import_(mill())
    old = full_dump(catalogue, "ttl")
    store.import_(mill(ACCOUNTS, PLANS))
    for dump, has_letters in ((old, True), (full_dump(catalogue, "ttl"), False)):
        with dump.file:
            data = dump.file.read()
        assert (dump.size, dump.sha256) == (len(data), hashlib.sha256(data).hexdigest())
        assert (b"Letters" in data) == has_letters


def test_a_delta_turns_any_earlier_state_into_the_present_one(store, monkeypatch):
    monkeypatch.setattr(store._repository.index, "trim_log", lambda db: None)
    states = {}
    for change in (
        lambda: store.import_(mill()),
        lambda: store.import_(mill(ACCOUNTS, PLANS.replace("1930", "1931"))),
        lambda: store.unpublish(store.documents()[0].name),
        lambda: store.publish(store.documents()[0].name),
    ):
        change()
        with reading(store) as db:
            present = states[current_state(db)[1]] = parsed(public_dump(db))
            for token, earlier in states.items():
                delta = delta_since(db, token)
                kept = {each for each in earlier if str(each.subject) not in delta.stale}
                assert kept | parsed(written_as(public_turtle(db, delta.since), "ttl")) == present
    assert len(states) == 4


def test_there_is_no_delta_from_an_unknown_or_forgotten_state(store):
    store.import_(mill())
    with reading(store) as db:
        old = current_state(db)[1]
    store.import_(mill(ACCOUNTS, PLANS))
    with store._repository.catalogue.writing() as db:
        number, token, _ = current_state(db)
        assert delta_since(db, old).stale
        forget_deltas(db, number)
        assert [delta_since(db, each) for each in (old, "1-unknown", None)] == [None] * 3
        assert delta_since(db, token).stale == set()


def test_the_statistics_equal_a_parsers_count_before_and_after_an_import(store):
    for source in (mill(ACCOUNTS, MISLEADING), DATA, mill(ACCOUNTS, PLANS)):
        assert store.import_(source).imported
        with reading(store) as db:
            counted, triples, base = statistics(db), parsed(public_dump(db)), base_iri(db)
        subjects = {each.subject.value for each in triples}
        assert (counted.triples, counted.subjects) == (len(triples), len(subjects))
        assert counted.entities == sum(each.startswith(f"{base}id/") for each in subjects)
        assert counted.classes == Counter(
            str(each.object) for each in triples if each.predicate.value == TYPE
        )
