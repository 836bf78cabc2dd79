"""Looks at what a store makes public."""

import io
import sqlite3
from contextlib import closing

import pyoxigraph

from fondsgraph.store.agents import directory_tables
from fondsgraph.store.discovery.sparql.queries import answer
from tests.support.round_trip import rows


def dump_of(store, everything=False):
    out = io.BytesIO()
    store.dump(out, everything=everything)
    return out.getvalue()


def titles(store):
    return sorted(title for (title,) in rows(store, "SELECT ?t { ?unit rico:title ?t }"))


def iris_by_title(store):
    return dict(rows(store, "SELECT ?t ?unit { ?unit rico:title ?t }"))


def indexed_triples(store):
    return by_value(answer(store._repository.index, "CONSTRUCT WHERE { ?s ?p ?o }").body)


def by_value(turtle):
    plain_store = pyoxigraph.Store()
    plain_store.load(turtle, pyoxigraph.RdfFormat.TURTLE)
    return set(map(str, plain_store))


def derived_rows(folder):
    """What pages, search and harvesters read, without the ids that depend on history."""
    queries = [
        "SELECT * FROM resources",
        "SELECT path, term, col, words.offset FROM words LEFT JOIN resources ON id = doc",
        "SELECT target, path, predicate FROM mentions LEFT JOIN resources ON id = resource",
        "SELECT path, triples, turtle FROM shared",
        "SELECT * FROM vocabulary",
        "SELECT * FROM column_blocks ORDER BY number",
        "SELECT * FROM sort_keys ORDER BY language, block",
        "SELECT * FROM census ORDER BY name",
    ]
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as db:
        db.execute("CREATE VIRTUAL TABLE temp.words USING fts5vocab (main, search, instance)")
        return [db.execute(query).fetchall() for query in queries]


def directory_rows(folder):
    """What stewards' lists of agents read, withheld ones too."""
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as db:
        return [db.execute(f"SELECT * FROM {each}").fetchall() for each in directory_tables.TABLES]


def assert_equals_a_rebuild(store, folder):
    dump, tables = dump_of(store), derived_rows(folder) + directory_rows(folder)
    assert indexed_triples(store) == by_value(dump)
    store.rebuild()
    assert dump_of(store) == dump
    for rebuilt, table in zip(derived_rows(folder) + directory_rows(folder), tables, strict=True):
        assert set(rebuilt) ^ set(table) == set()
