import pytest

import fondsgraph
from fondsgraph.sparql.guard import checked
from fondsgraph.store.discovery.sparql.queries import explanation
from fondsgraph.store.repository import Repository
from tests.support.arhinet import fonds, listing, units
from tests.support.round_trip import rows

FOUND = ["Zapisnici iz Đakova", "Zapisnik, Đakovo"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    fondsgraph.Store(folder).import_(listing(fonds("Fond", *units(*FOUND, "Zapisnik, Pazin"))))
    return folder


@pytest.mark.parametrize(
    "pattern",
    [
        "?u fg:matchesWords {} . ?u rico:title ?t",
        "?u fg:matchesWords {} ; rico:title ?t",
        "?u rico:title ?t ; fg:matchesWords {}",
        "?u (rico:title) ?t ; fg:topUnit [ a ?class ] ; fg:matchesWords {} ;; a [] .",
        "FILTER(true) ?u fg:matchesWords 'zapis' ; fg:matchesWords {} ; rico:title ?t ;",
        "?u rico:title ?t FILTER EXISTS {{ ?u fg:matchesWords {} }}",
        "?u fg:matchesWords {} LATERAL {{ ?u rico:title ?t }}",
    ],
)
def test_it_finds_what_the_search_page_finds(folder, pattern):
    query = f"SELECT DISTINCT ?t {{ {pattern.format(repr('djakovo ZAPISNI'))} }} ORDER BY ?t"
    assert [title for (title,) in rows(fondsgraph.Store(folder), query)] == FOUND
    assert explanation(Repository(folder).index, query).startswith("duckdb")


@pytest.mark.parametrize("words", ["", "nowhere", '" OR *'])
def test_words_that_find_nothing_give_no_row(folder, words):
    assert rows(fondsgraph.Store(folder), f"SELECT * {{ ?u fg:matchesWords '{words}' }}") == []


@pytest.mark.parametrize(
    "pattern",
    [
        "?u fg:matchesWords ?words",
        "?u fg:matchesWords 'a', 'b'",
        "?u fg:matchesWords 'a'@hr",
        "<a:a> fg:matchesWords 'a'",
        "?u ?p [ a ?class ; fg:matchesWords 'a' ]",
        "?u fg:topUnit/fg:matchesWords 'a'",
    ],
)
def test_any_other_use_as_a_verb_is_an_error(folder, pattern):
    with pytest.raises(fondsgraph.QueryError, match=r"word search is written .*line 1, column"):
        fondsgraph.Store(folder).query(f"SELECT * {{ {pattern} }}")


def test_the_property_itself_can_be_looked_up(folder):
    store = fondsgraph.Store(folder)
    assert rows(store, "SELECT ?l { fg:matchesWords rdfs:label ?l }") == [("matches words",)]
    assert len(store.query("DESCRIBE fg:matchesWords"))


def test_it_finds_nothing_withdrawn_and_mixes_no_states(store, tmp_path):
    store.import_(listing(fonds("Tajna")))
    query, index = "SELECT * { ?u fg:matchesWords 'tajna' }", Repository(tmp_path / "store").index
    assert len(rows(store, query)) == 1
    before = index.source()
    store.unpublish("arhinet/7-1")
    assert rows(store, query) == []
    assert index.with_hits(checked(query), before) is None
