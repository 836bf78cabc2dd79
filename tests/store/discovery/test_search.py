"""Searching and narrowing, and the forms in which a word is looked for."""

import pytest

from fondsgraph.store.discovery.inflection import beginning_of, forms_of, likeliest
from fondsgraph.store.discovery.search_syntax import MOST_WORDS, parsed, wanted_words
from tests.support import ead, hkb
from tests.support.discovery import PLANS, found, labels, mill, reading, resource, unit


@pytest.mark.parametrize("order", ["relevance", "date", "-date", "code", "title"])
def test_pages_of_any_size_make_up_the_whole_list(db, order):
    whole = labels(found(db, order=order).hits)
    assert len(whole) == 6
    for size in (1, 4):
        pages = [found(db, order=order, wanted=slice(at, at + size)) for at in range(0, 6, size)]
        assert [title for page in pages for title in labels(page.hits)] == whole
        assert {page.total for page in pages} == {6}


def test_undated_units_come_last_in_both_directions(db):
    oldest, newest = (labels(found(db, order=order).hits) for order in ("date", "-date"))
    assert oldest == ["Receipts", "Ledger", "Plans", "Letters", "Top", "Accounts"]
    assert newest == ["Letters", "Receipts", "Plans", "Ledger", "Top", "Accounts"]


@pytest.mark.parametrize(
    ("first", "last", "titles"),
    [
        (1886, 1949, ["Ledger", "Plans"]),
        (1885, 1900, ["Receipts"]),
        (1931, 1950, ["Receipts"]),
        (1931, 1949, []),
        (1956, None, ["Letters"]),
        (None, 1880, ["Receipts"]),
    ],
)
def test_years_in_a_gap_between_a_units_dates_do_not_find_it(db, first, last, titles):
    assert labels(found(db, first_year=first, last_year=last).hits) == titles


def test_each_period_counts_what_choosing_it_finds(db):
    periods = found(db).periods
    assert len(periods) > 3
    for period in periods:
        assert found(db, first_year=period.first, last_year=period.last).total == period.count


def test_filters_combine_and_within_leaves_out_the_unit_itself(db):
    series = resource(db, "Accounts").id
    assert labels(found(db, within=series).hits) == ["Ledger", "Receipts"]
    assert labels(found(db, within=series, first_year=1950).hits) == ["Receipts"]
    assert labels(found(db, values={"level": ["fonds", "series"]}).hits) == ["Top", "Accounts"]


def test_an_unknown_facet_value_finds_nothing_and_is_listed_with_zero(db):
    answer = found(db, values={"level": ["shelf"]})
    assert answer.total == 0
    assert answer.facets["level"] == {"shelf": 0, "fonds": 1, "series": 1, "file": 4}


def test_a_reader_keeps_its_state_while_a_correction_is_imported(store):
    store.import_(mill())
    with reading(store) as before:
        assert found(before, "plans").total == 1
        store.import_(mill().replace(b"Plans", b"Drawings"))
        with reading(store) as after:
            assert [found(after, word).total for word in ("plans", "drawings")] == [0, 1]
        assert [found(before, word).total for word in ("plans", "drawings")] == [1, 0]


@pytest.mark.parametrize(
    ("word", "prefix"),
    [("zagrebu", "zagreb"), ("mlinovima", "mlinov"), ("sud", "sud"), ("u", None)],
)
def test_a_word_is_searched_by_its_stem(word, prefix):
    assert beginning_of(word) == prefix


def test_forms_and_corrections_come_only_from_public_words(store):
    store.import_(mill(unit(1, "Karlovac"), unit(2, "Чернігів")))
    with reading(store) as db:
        assert forms_of(db, "karlovca") == {"karlovac"}
        assert forms_of(db, "chernihiv")
        assert likeliest(db, "akrlovac") == "karlovac"
        assert likeliest(db, "dubrovnik") is None
    store.unpublish(store.documents()[0].name)
    with reading(store) as db:
        assert forms_of(db, "karlovca") == forms_of(db, "chernihiv") == set()
        assert likeliest(db, "akrlovac") is None


@pytest.mark.parametrize(
    ("typed", "texts"),
    [
        ("plans of the mill", ["plans", "mill"]),
        ("fonds a", ["fonds", "a"]),
        ("a 12", ["a", "12"]),
        ("„plans of“ mill", ["plans of", "mill"]),
        ("HR-DAZG-5/3", ["hr dazg 5 3"]),
    ],
)
def test_the_words_that_a_hit_must_have(db, typed, texts):
    assert [word.text for word in wanted_words(parsed(db, typed))] == texts


def test_a_long_search_is_cut(db):
    assert len([*wanted_words(parsed(db, "mill-race " * 100))]) == MOST_WORDS


NESTED = unit(
    1,
    "Accounts",
    "1880-1885, 1950-1955",
    unit(1, "Bundle", "", unit(1, "Sheet")),
    unit(2, "Ledger", "1901-1910", unit(1, "Page")),
)


@pytest.mark.parametrize(
    ("first", "last", "titles"),
    [
        (1884, 1890, ["Accounts", "Bundle", "Sheet"]),
        (1900, 1949, ["Ledger", "Page"]),
        (1956, None, []),
    ],
)
def test_an_undated_unit_counts_under_the_nearest_dated_one_above(store, first, last, titles):
    store.import_(mill(NESTED, unit(2, "Undated")))
    with reading(store) as db:
        assert labels(found(db, first_year=first, last_year=last).hits) == titles
        assert labels(found(db, order="date").hits)[2:5] == ["Sheet", "Ledger", "Page"]


@pytest.mark.parametrize("chosen", [(None, None), (1883, 1952), (1905, None), (None, 1903)])
def test_each_finer_period_counts_what_choosing_it_finds(store, chosen):
    store.import_(mill(NESTED, PLANS))
    with reading(store) as db:
        answer = found(db, first_year=chosen[0], last_year=chosen[1])
        assert bool(answer.finer_periods) == any(chosen)
        for period in (*answer.periods, *answer.finer_periods):
            assert found(db, first_year=period.first, last_year=period.last).total == period.count
        for period in answer.finer_periods:
            assert (chosen[0] or 0) <= period.first <= period.last <= (chosen[1] or 2000)


def test_years_come_from_another_hkb_document_only_while_it_is_public(store, tmp_path):
    upper = hkb.saved(tmp_path, "a.xml", hkb.institution(), hkb.unit("A", years=("1910", "1920")))
    store.import_(upper)
    (document,) = store.documents()
    store.import_(hkb.saved(tmp_path, "b.xml", hkb.unit("B", "A")))
    with reading(store) as db:
        assert found(db, first_year=1915, last_year=1915).total == 2
    store.unpublish(document.name)
    with reading(store) as db:
        assert found(db, first_year=1915, last_year=1915).total == 0
        assert found(db).periods == []


def test_an_internal_date_is_not_inherited(store):
    did = '<unittitle>Series</unittitle><unitdate audience="internal">1777</unitdate>'
    store.import_(mill(ead.component(did, ead.titled("File"))))
    with reading(store) as db:
        assert [found(db).total, found(db, last_year=1800).total, found(db).periods] == [3, 0, []]
