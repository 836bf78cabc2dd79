import json

import pytest

from fondsgraph.sparql.engine import Engine
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import COLUMN_FILE, CSV
from fondsgraph.store.discovery.sparql.queries import QueryRunner
from fondsgraph.store.repository import Repository
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.processes import run
from tests.support.round_trip import rows
from tests.support.source import ROOT
from tests.support.stores import by_value, dump_of, indexed_triples, titles

CASES = ROOT / "tests/fixtures/sparql"
TITLES = "SELECT ?t { ?unit rico:title ?t }"


@pytest.mark.thorough
def test_a_very_long_expression_does_not_end_the_caller(store):
    (row,) = store.query(f"SELECT ({'+'.join(['1'] * 5000)} AS ?sum) {{}}")
    assert row[0].value == 5000


def test_a_query_whose_snapshot_vanishes_runs_on_the_newest(store, tmp_path):
    store.import_(listing(fonds("first")))
    engine, corrections = Engine(), ["third", "second"]

    def overtaken(job):
        while corrections:
            store.import_(listing(fonds(corrections.pop())), replace="arhinet/7-1")
        return engine.run(job)

    answer, _ = QueryRunner(Repository(tmp_path / "store").index, overtaken).answer(
        checked(TITLES), [CSV]
    )
    assert answer.body == b"t\r\nthird\r\n"


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    "part", [slice(0, 64), slice(20_000, None, 1000)], ids=["header", "columns"]
)
def test_damage_that_file_sizes_do_not_show_is_repaired(store, tmp_path, part):
    store.import_(listing(fonds("Fond", *units("a", "b"))))
    for file in (tmp_path / "store" / "index").glob(f"*/{COLUMN_FILE}"):
        data = bytearray(file.read_bytes())
        data[part] = b"\xff" * len(data[part])
        file.write_bytes(data)
    query = f"{TITLES} ORDER BY ?t"
    assert rows(store, query) == [("Fond",), ("a",), ("b",)]


@pytest.mark.thorough
def test_the_command_reads_a_query_from_its_argument_or_a_file(store, tmp_path):
    store.import_(listing(fonds("=Đakovo")))
    options = ("--store", tmp_path / "store")
    assert run("query", TITLES, "--format", "csv", *options).stdout.split() == ["t", "'=Đakovo"]
    file = tmp_path / "q.rq"
    file.write_text("ASK { ?unit rico:title '=Đakovo' }", encoding="utf-16")
    assert json.loads(run("query", file, "--format", "json", *options).stdout)["boolean"]
    file.write_text("ASK {\n?unit rico:title '=Đakovo' }", encoding="cp1250")
    assert "q.rq:2: is not valid UTF-8" in run("query", file, *options, expect=2).stderr


def test_explain_names_the_engine_and_the_reason(store, tmp_path):
    store.rebuild()
    options = ("--explain", "--store", tmp_path / "store")
    assert run("query", TITLES, *options).stdout == "duckdb: all of it compiles to SQL\n"


def test_a_snapshot_from_before_the_column_index_is_made_again(store, tmp_path):
    store.import_(listing(fonds("Fond")))
    (manifest,) = (tmp_path / "store/index").glob("*/manifest.json")
    sizes = json.loads(manifest.read_text())
    manifest.write_text(json.dumps({name: sizes[name] for name in sizes.keys() - {COLUMN_FILE}}))
    manifest.with_name(COLUMN_FILE).unlink()
    assert titles(store) == ["Fond"]
    assert manifest.with_name(COLUMN_FILE).exists()


def test_an_average_can_be_multiplied_and_divided(store):
    extent = '<KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="{}"/>'
    metres = ["0.1", "0.2", "0.7"]
    boxes = [unit(each, extent.format(each), number=n) for n, each in enumerate(metres, 1)]
    store.import_(listing(fonds("Fond", *boxes)))
    assert rows(store, (CASES / "decimal-drops-rows.rq").read_text()) == [("1",)]
    assert rows(store, (CASES / "decimal-unbound.rq").read_text()) == [
        ("0.333333333333333333", "0.499999999999999999", "2.777777777777777775", "0")
    ]


def test_a_release_that_changes_the_ontology_changes_it_in_the_index(store, monkeypatch):
    with monkeypatch.context() as earlier:
        publisher = "fondsgraph.store.publication.publisher"
        earlier.setattr(f"{publisher}.vocabularies_fingerprint", lambda: "earlier")
        earlier.setattr(
            f"{publisher}.vocabularies_turtle", lambda: b'fg:level rdfs:label "old" .\n'
        )
        store.import_(listing(fonds("Fond")))
    store.import_(listing(fonds("Other", holder=8)))
    assert indexed_triples(store) == by_value(dump_of(store))
