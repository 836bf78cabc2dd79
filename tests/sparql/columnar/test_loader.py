from contextlib import closing

import duckdb
import pyoxigraph
import pytest

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import integer, literal, typed
from fondsgraph.ontology.turtle import HEADER, turtle_body
from fondsgraph.ontology.vocabulary import TITLE, TYPE
from fondsgraph.sparql.columnar.digests import digest_of
from fondsgraph.sparql.columnar.loader import ColumnLoader
from fondsgraph.sparql.columnar.reader import ColumnReader
from fondsgraph.sparql.guard import checked
from tests.support.stores import by_value

TEXTS = ["a, b", 'a", "b', "a .", " ;", "\\", '\\", ', "", "x\n    y\t\x01", "Đ, 𝒜", ", "]
VALUES = [
    *map(literal, TEXTS),
    *(f"{literal(text)}@hr" for text in TEXTS),
    *(f"{literal(text)}^^<e:type>" for text in TEXTS),
    *(integer(7), integer(-7), typed("07", "integer"), typed("0.30", "decimal")),
    *(typed("0.3", "decimal"), typed("0,3", "decimal"), typed("a, b", "string"), "<e:a,b>", TITLE),
]


@pytest.fixture(params=[False, True], ids=["large", "small"])
def load(request):
    def load(file, triples, stale=()):
        loader = ColumnLoader(file, is_small=request.param)
        loader.add(turtle_body(Graph(triples)).encode())
        loader.finish(stale)

    return load


def assert_holds(file, triples):
    rows = list(ColumnReader(file).result(checked("SELECT ?s ?p ?o { ?s ?p ?o }")))
    found = [str(pyoxigraph.Quad(*row)) for row in rows]
    assert sorted(found) == sorted(by_value(HEADER + turtle_body(Graph(triples))))


def test_it_reads_the_catalogues_turtle_as_a_parser_does(load, tmp_path):
    triples = [(f"<e:{number}>", TITLE, value) for number, value in enumerate(VALUES)]
    triples += [(subject, TYPE, value) for subject in ("<e:0>", TITLE) for value in VALUES]
    triples += [("<e:đ𝒜>", "<e:ж>", value) for value in ("<e:č>", "<e:𝒜>")]
    triples += [
        (f"<e:{n}>", "<e:pair>", value) for n in range(len(VALUES)) for value in VALUES[n:][:2]
    ]
    load(tmp_path / "file", triples)
    assert_holds(tmp_path / "file", triples)


def test_a_series_with_very_many_files_fits_in_the_loaders_memory(load, tmp_path):
    triples = [("<e:series>", "<e:includes>", f"<e:series/file/{n}>") for n in range(20_000)]
    load(tmp_path / "file", triples)
    assert_holds(tmp_path / "file", triples)


@pytest.mark.parametrize("unsorted_triples", [10**6, 0], ids=["appended", "sorted again"])
def test_a_change_leaves_nothing_of_a_stale_subject(load, tmp_path, monkeypatch, unsorted_triples):
    monkeypatch.setattr("fondsgraph.sparql.columnar.loader._FEW_TRIPLES", unsorted_triples)
    kept = [("<e:kept>", "<e:p>", "<e:shared>")]
    gone = [
        ("<e:withheld>", "<e:withheld-by>", "<e:withheld-too>"),
        ("<e:withheld>", "<e:p>", "<e:shared>"),
        ("<e:withheld>", "<e:p>", literal("a withheld title")),
    ]
    added = [*kept, ("<e:new>", "<e:p>", literal("another kind"))]
    load(tmp_path / "file", kept + gone)
    load(tmp_path / "file", added, stale=["<e:withheld>"])
    assert_holds(tmp_path / "file", added)
    with closing(duckdb.connect(tmp_path / "file")) as db:
        names = db.execute("SELECT text FROM nodes UNION SELECT text FROM predicates").fetchall()
        digests = db.execute("SELECT digest FROM digests").fetchall()
    assert sorted(names) == [("e:kept",), ("e:new",), ("e:p",), ("e:shared",)]
    texts = [*(name for (name,) in names), "another kind"]
    assert sorted(digests) == sorted((digest_of(text),) for text in texts)


def test_a_very_long_text_leaves_the_others_compressed(load, tmp_path, monkeypatch):
    monkeypatch.setattr("fondsgraph.sparql.columnar.loader._MANY_BYTES", 0)
    triples = [(f"<e:{n}>", TITLE, literal(f"Minutes of meeting {n}")) for n in range(3000)]
    triples += [("<e:7>", TITLE, literal("long " * 4000)), ("<e:7>", TYPE, "<e:class>")]
    load(tmp_path / "file", triples)
    assert_holds(tmp_path / "file", triples)
    query = """SELECT compression FROM pragma_storage_info('triples')
        WHERE column_name = 'string' AND segment_type = 'VARCHAR' AND row_group_id = 0"""
    with closing(duckdb.connect(tmp_path / "file")) as db:
        assert {*db.execute(query).fetchall()} == {("DICT_FSST",)}


def test_nothing_stays_of_subjects_that_are_taken_back(tmp_path):
    kept = [("<e:one>", "<e:p>", "<e:shared>"), ("<e:both>", "<e:p>", literal("kept"))]
    wrong = [("<e:both>", "<e:withheld>", "<e:shared>"), ("<e:secret>", "<e:p>", "<e:later>")]
    later = [("<e:later>", "<e:p>", integer(1))]
    loader = ColumnLoader(tmp_path / "file")
    for triples in (kept[:1], wrong, kept[1:]):
        loader.add(turtle_body(Graph(triples)).encode())
    loader.take_back([range(1, 3)])
    loader.add(turtle_body(Graph(later)).encode())
    loader.finish()
    assert_holds(tmp_path / "file", kept + later)
    with closing(duckdb.connect(tmp_path / "file")) as db:
        names = db.execute("SELECT text FROM nodes ORDER BY text").fetchall()
    assert names == [("e:both",), ("e:later",), ("e:one",), ("e:p",), ("e:shared",)]


def test_a_load_that_fails_or_is_given_up_leaves_nothing_to_the_next(load, tmp_path):
    load(tmp_path / "first", [("<e:first>", TITLE, literal("first"))])
    with closing(ColumnLoader(tmp_path / "second", is_small=True)) as loader:
        loader.add(b'<e:second> rico:title "second" .\n')
        with pytest.raises(OSError, match="no term"):
            loader.add(b"<e:second> unknown:prefix 1 .\n")
    load(tmp_path / "third", triples := [("<e:third>", TITLE, literal("third"))])
    assert_holds(tmp_path / "third", triples)
