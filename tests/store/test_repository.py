import json
import random
import shutil
import sqlite3
from concurrent.futures import wait
from contextlib import closing, suppress

import pytest

import fondsgraph
from fondsgraph.model.document import Source
from fondsgraph.store.discovery.sparql.draft import Draft
from fondsgraph.store.documents.intake.results import ImportOptions
from fondsgraph.store.repository import Repository
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.round_trip import EXAMPLES, rows
from tests.support.stores import assert_equals_a_rebuild, dump_of, iris_by_title, titles

AGENT = "http://localhost:8000/id/agent/arhinet-holder/"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.thorough
def test_any_series_of_changes_equals_a_rebuild(store, tmp_path, seed):
    rng = random.Random(seed)
    examples = sorted((EXAMPLES / "data").iterdir())
    store.import_(listing(fonds("F1")))
    for _ in range(25):
        lower = [
            unit(rng.choice("abc"), number=rng.randint(1, 3), GodinaOd=rng.choice([*"1234x"]))
            for _ in range(3)
        ]
        tops = [
            fonds(f"F{n}", *lower, number=n, holder=n % 2)
            for n in rng.sample(range(4), rng.randint(1, 2))
        ]
        name = rng.choice(store.documents(removed=True)).name
        with suppress(fondsgraph.ConflictError, fondsgraph.NotFoundError):
            match rng.randrange(7):
                case 0 | 1:
                    store.import_(listing(*tops), private=rng.random() < 0.2)
                case 2 | 3:
                    store.import_(*rng.sample(examples, 2))
                case _:
                    rng.choice([store.publish, store.unpublish, store.remove])(name)
    assert_equals_a_rebuild(store, tmp_path / "store")
    assert len(list((tmp_path / "store/index").iterdir())) == 1


def test_a_store_moves_to_another_base_and_leaves_text_alone(store, tmp_path):
    title = "see <http://localhost:8000/id/x>"
    store.import_(listing(fonds(title)))
    store.configure("base-iri", "https://archive.example")
    assert iris_by_title(store) == {title: "https://archive.example/id/arhinet/7/1"}
    assert store.export("arhinet/7-1", "turtle").data.count(b"localhost") == 2  # title and label
    assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize(
    ("name", "value"), [("base-iri", "x y"), ("licence", "CC BY"), ("colour", "red")]
)
def test_a_bad_setting_is_refused(store, name, value):
    with pytest.raises(fondsgraph.FondsgraphError, match=name.partition("-")[0]):
        store.configure(name, value)


def test_queries_can_follow_a_same_agent_statement_while_both_are_public(store, tmp_path):
    held = f"""SELECT ?t {{ <{AGENT}1> owl:sameAs* ?a . ?u rico:hasOrHadHolder ?a ; rico:title ?t }}
        ORDER BY ?t"""
    store.import_(listing(fonds("A", holder=1)), listing(fonds("B", holder=2)))
    assert rows(store, held) == [("A",)]
    store.same_agent(f"{AGENT}1", f"{AGENT}2")
    assert rows(store, held) == [("A",), ("B",)]
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.unpublish("arhinet/2-1")
    assert b"holder/2" not in dump_of(store)
    store.publish("arhinet/2-1")
    assert rows(store, held) == [("A",), ("B",)]
    store.same_agent(f"{AGENT}2", f"{AGENT}1", undo=True)
    assert b"sameAs" not in dump_of(store)
    with pytest.raises(fondsgraph.NotFoundError, match="holder/3 is no published agent"):
        store.same_agent(f"{AGENT}1", f"{AGENT}3")


def test_a_backup_is_a_store(store, tmp_path):
    store.import_(listing(fonds("A", *units("B"))))
    store.backup(tmp_path / "copy")
    store.remove("arhinet/7-1")
    assert titles(fondsgraph.Store(tmp_path / "copy")) == ["A", "B"]
    with pytest.raises(fondsgraph.StoreError, match="exists already"):
        store.backup(tmp_path / "copy")


def test_an_old_catalogue_put_back_is_not_served_from_the_newer_index(store, tmp_path):
    store.import_(listing(fonds("A")))
    store.backup(tmp_path / "copy")
    store.import_(listing(fonds("B", number=2)))
    shutil.copy(tmp_path / "copy/catalogue.sqlite", tmp_path / "store")
    restored = fondsgraph.Store(tmp_path / "store")
    restored.import_(listing(fonds("C", number=3)))
    assert titles(restored) == ["A", "C"]


def test_a_store_from_a_newer_version_is_refused_and_left_alone(store, tmp_path):
    file = tmp_path / "store/catalogue.sqlite"
    with closing(sqlite3.connect(file)) as db:
        db.execute("PRAGMA user_version = 99")
    before = file.read_bytes()
    with pytest.raises(fondsgraph.StoreError, match="format version 99, from a newer fondsgraph"):
        fondsgraph.Store(tmp_path / "store")
    assert file.read_bytes() == before


def test_a_file_that_is_no_catalogue_is_refused(tmp_path):
    (tmp_path / "catalogue.sqlite").write_text("no database" * 100)
    with pytest.raises(fondsgraph.StoreError, match=r"catalogue\.sqlite: file is not a database"):
        fondsgraph.Store(tmp_path)


@pytest.fixture
def every_change_is_large(monkeypatch):
    monkeypatch.setattr("fondsgraph.store.discovery.sparql.embedded_index._FEW_TRIPLES", 0)
    monkeypatch.setattr("fondsgraph.store.discovery.sparql.draft._BATCH_BYTES", 5000)


def large_fonds(title, holder):
    return listing(fonds(title, *units(*map(str, range(400))), holder=holder))


@pytest.mark.thorough
def test_large_imports_equal_a_rebuild(store, tmp_path, every_change_is_large):
    store.import_(listing(fonds("A", holder=1)), listing(fonds("B", holder=2)))
    store.same_agent(f"{AGENT}1", f"{AGENT}2")
    store.remove("arhinet/2-1")
    store.import_(large_fonds("B", 2))  # brings the link back
    assert len(rows(store, "SELECT * { ?one owl:sameAs ?other }")) == 2
    store.import_(listing(fonds("C", holder=3)))
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_the_index_takes_back_what_an_import_did_not_publish(
    store, tmp_path, every_change_is_large, monkeypatch
):
    fill, guessed = Draft.fill, []

    def after_all_guesses(draft, db):
        wait(draft._jobs)
        guessed.append(len(draft._guessed))
        fill(draft, db)

    monkeypatch.setattr(Draft, "fill", after_all_guesses)
    rivals = (listing(fonds("B", *units("One", title), holder=2)) for title in ("Two", "Three"))
    result = store.import_(large_fonds("A", 1), *rivals, large_fonds("C", 3))
    assert [each.outcome for each in result.imported] == ["added", "held", "held", "added"]
    assert guessed == [4]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_an_index_that_was_begun_goes_with_a_refused_import(store, tmp_path, every_change_is_large):
    def refuse(db, stored, effects):
        assert (tmp_path / "store/index/draft").exists()
        raise fondsgraph.ConflictError

    repository = Repository(tmp_path / "store")
    with pytest.raises(fondsgraph.ConflictError):
        repository.import_inputs(
            [Source("a.xml", large_fonds("A", 1))], ImportOptions(), review=refuse
        )
    assert not (tmp_path / "store/index/draft").exists()
    repository.import_inputs([Source("b.xml", large_fonds("B", 1))], ImportOptions())
    assert {"A", "B"} & set(titles(store)) == {"B"}


@pytest.mark.parametrize(
    "name", ["what?", "a?mode=ro&b", "it's", 'a "b" #1', "Đakovo 100%20", "*[a]"]
)
def test_a_store_works_under_any_name(tmp_path, name):
    store = fondsgraph.Store(tmp_path / name / "store")
    store.import_(listing(fonds("A")))
    store.import_(listing(fonds("B", number=2)))
    assert titles(store) == ["A", "B"]
    store.backup(tmp_path / name / "copy")
    assert titles(fondsgraph.Store(tmp_path / name / "copy")) == ["A", "B"]
    assert [each.name for each in tmp_path.iterdir()] == [name]


def test_a_large_change_leaves_no_log_beside_a_server(store, tmp_path, monkeypatch):
    monkeypatch.setattr("fondsgraph.store.catalogue.database._LOG_BYTES", 1000)
    with closing(sqlite3.connect(tmp_path / "store/catalogue.sqlite")) as server:
        server.execute("SELECT * FROM states").fetchall()
        store.import_(listing(fonds("A")))
        assert (tmp_path / "store/catalogue.sqlite-wal").stat().st_size == 0


def test_an_index_of_an_earlier_release_is_deleted(store, tmp_path):
    store.import_(listing(fonds("A")))
    (snapshot,) = (tmp_path / "store/index").iterdir()
    (snapshot / "000012.sst").write_bytes(b"old")
    sizes = {each.name: each.stat().st_size for each in snapshot.iterdir()}
    (snapshot / "manifest.json").write_text(json.dumps(sizes))
    assert titles(store) == ["A"]
    assert not [*tmp_path.rglob("*.sst")]
