import json

import pytest

from fondsgraph import QueryError
from fondsgraph.store.repository import Repository
from fondsgraph.store.sparql.engine import Engine
from fondsgraph.store.sparql.guard import checked
from fondsgraph.store.sparql.jobs import CSV
from fondsgraph.store.sparql.queries import QueryRunner
from tests.support.arhinet import fonds, listing, units
from tests.support.processes import run
from tests.support.stores import titles

TITLES = "SELECT ?t { ?unit rico:title ?t }"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * {\n  ?s ?p\n}", "line 3, column 1: unexpected }"),
        ("PREFIX a: <a:>\nSELECT * { a:a a:b a:c ?d }", "line 2, column 24: unexpected ?d"),
        ("SELECT * { FILTER() }", "column 19: unexpected )"),
        ("SELECT * {} LIMIT", "column 18: the query ends too soon"),
        ("SELECT ?x {} GROUP BY ?y", "variable that is unbound"),
    ],
)
def test_a_syntax_error_is_placed_in_the_text_as_written(store, query, message):
    with pytest.raises(QueryError) as raised:
        store.query(query)
    assert message in str(raised.value)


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


@pytest.mark.parametrize("part", [slice(0, 64), slice(-64, None)], ids=["data", "footer"])
def test_damage_that_file_sizes_do_not_show_is_repaired(store, tmp_path, part):
    store.import_(listing(fonds("Fond", *units("a", "b"))))
    for file in (tmp_path / "store" / "index").glob("*/*.sst"):
        data = bytearray(file.read_bytes())
        data[part] = b"\xff" * 64
        file.write_bytes(data)
    assert titles(store) == ["Fond", "a", "b"]


def test_the_command_reads_a_query_from_its_argument_or_a_file(store, tmp_path):
    store.import_(listing(fonds("=Đakovo")))
    options = ("--store", tmp_path / "store")
    assert run("query", TITLES, "--format", "csv", *options).stdout.split() == ["t", "'=Đakovo"]
    file = tmp_path / "q.rq"
    file.write_text("ASK { ?unit rico:title '=Đakovo' }", encoding="utf-16")
    assert json.loads(run("query", file, "--format", "json", *options).stdout)["boolean"]
    file.write_text("ASK {\n?unit rico:title '=Đakovo' }", encoding="cp1250")
    assert "q.rq:2: is not valid UTF-8" in run("query", file, *options, expect=2).stderr
