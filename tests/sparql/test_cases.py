"""Queries as people write them, on a small fonds and on the examples."""

from tests.support.round_trip import rows
from tests.support.source import ROOT

CASES = ROOT / "tests/fixtures/sparql"


def answer(store, name):
    return sorted(rows(store, (CASES / f"{name}.rq").read_text(encoding="utf-8")))


def test_patterns_and_aggregates_on_a_fonds_with_an_undated_unit(store):
    store.import_(CASES / "mill.csv")
    assert answer(store, "word-boundary") == [("Zapisnici uprave",)]
    assert answer(store, "lookahead") == [("Nacrti",), ("Zapisnici uprave",)]
    assert answer(store, "xpath") == [("90001_1", "1950s", "false", "true", "true", "true", "12")]
    assert [year for _, year in answer(store, "span")] == ["1950"]
    assert answer(store, "concat") == [("1950 1950",)]


def test_a_year_compares_with_a_time(store):
    store.import_(ROOT / "examples")
    fonds = '?u fg:level/skos:notation "fonds" ; rico:title ?t ; rico:beginningDate ?d'
    years = rows(store, f"SELECT ?t ?d {{ {fonds} }}")
    later = sorted((title,) for title, date in years if date >= "1900")
    assert 0 < len(later) < len(years)
    assert answer(store, "year-against-date") == later
