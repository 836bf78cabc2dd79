import re
import sqlite3

import pytest

from fondsgraph.model.errors import StoreError
from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.catalogue import database as catalogue
from tests.support import agents
from tests.support.source import ROOT

AFTER_3_34 = re.compile(
    r"\b(RETURNING|MATERIALIZED|STRICT|DROP COLUMN|DISTINCT FROM|(RIGHT|FULL)( OUTER)? JOIN)\b|->>"
    r"|\b(unixepoch|timediff|octet_length|unhex|concat|concat_ws|string_agg|jsonb\w*)\("
)


@pytest.fixture
def unchecked():
    catalogue._check_sqlite.cache_clear()


@pytest.mark.parametrize("kind", [catalogue.Catalogue, AccountsFile])
def test_a_commit_waits_for_the_disk_itself(tmp_path, kind):
    names = ("synchronous", "fullfsync", "checkpoint_fullfsync")
    with kind(tmp_path).writing() as db:
        assert [db.execute(f"PRAGMA {name}").fetchone()[0] for name in names] == [2, 1, 1]


def test_an_old_sqlite_is_refused_by_name(tmp_path, monkeypatch, unchecked):
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.31.1")
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(StoreError, match=r"has SQLite 3\.31\.1, and a store needs 3\.34"):
        catalogue.Catalogue(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_missing_part_of_sqlite_is_refused_by_name(tmp_path, monkeypatch, unchecked):
    monkeypatch.setitem(catalogue._SQLITE_PARTS, "FTS9", "CREATE VIRTUAL TABLE u USING fts9 (a)")
    with pytest.raises(StoreError, match="without FTS9"):
        catalogue.Catalogue(tmp_path)


def test_our_sql_has_nothing_that_sqlite_3_34_lacks():
    lines = [
        f"{file.name}: {line}"
        for file in (ROOT / "store").rglob("*")
        if file.suffix in (".py", ".sql")
        for line in file.read_text(encoding="utf-8").splitlines()
        if AFTER_3_34.search(line) and not line.lstrip().startswith(("#", "--"))
    ]
    assert lines == []


@pytest.mark.parametrize("count", [0, 1, 32, 70])
def test_rows_are_inserted_in_order_and_counted(tmp_path, count):
    rows = [(number, None, number % 2 == 0) for number in range(count, 0, -1)]
    with catalogue.Catalogue(tmp_path).writing() as db:
        db.execute("CREATE TABLE t (a UNIQUE, b, c)")
        assert catalogue.insert_rows(db, "t", iter(rows)) == count
        more = [*rows, (0, "", False)]
        assert catalogue.insert_rows(db, "t", more, "ON CONFLICT (a) DO NOTHING") == 1
        assert [*map(tuple, db.execute("SELECT * FROM t ORDER BY rowid"))] == more


def test_a_first_import_leaves_every_index_in_place(store, tmp_path):
    opened, query = catalogue.Catalogue(tmp_path / "store"), "SELECT name, sql FROM sqlite_master"
    with opened.reading() as db:
        before = dict(db.execute(query).fetchall())
    store.import_(agents.held_by(7))
    with opened.reading() as db:
        assert dict(db.execute(query).fetchall()) == before
        assert [row[0] for row in db.execute("SELECT DISTINCT unlisted FROM resources")] == [None]
