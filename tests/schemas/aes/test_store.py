import io
from copy import deepcopy

import pytest

import fondsgraph
from tests.support.aes import FILLED, ROWS, VALUES, as_bytes, cover, cover_with, holder, word
from tests.support.round_trip import EXAMPLES, rows

NEVER_PUBLIC = {49, 57, 58, 59, 94, 95, 114, 121}
TEXT_ROWS = {row for row, (_, f) in ROWS.items() if getattr(f.type, "kind", "") in ("text", "xml")}
TEXT_ROWS -= {row for row, text in FILLED.items() if word(row) not in text}


def dumped(store, everything=False):
    out = io.BytesIO()
    store.dump(out, everything=everything)
    return out.getvalue().decode()


def public_views(store):
    return dumped(store), str(rows(store, "SELECT * { ?s ?p ?o }"))


def rows_in(text):
    return {row for row in TEXT_ROWS if word(row) in text}


def ask(store, name):
    return rows(store, (EXAMPLES / "queries" / f"aes-{name}.rq").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    store = fondsgraph.Store(tmp_path_factory.mktemp("store"))
    store.import_(*sorted(EXAMPLES.glob("data/aes-*.xml")))
    return store


def test_an_open_cover_shows_all_but_what_is_never_public(store):
    store.import_(as_bytes(cover()))
    for view in public_views(store):
        assert rows_in(view) == TEXT_ROWS - NEVER_PUBLIC
        assert VALUES["base64"] not in view
        assert "2021-02-15T" not in view
    assert rows_in(dumped(store, everything=True)) == TEXT_ROWS


@pytest.mark.parametrize("code", ["1", "2", "", " 0", None])
def test_a_cover_that_is_not_open_leaves_no_trace(store, code):
    root = cover_with({7: code or ""})
    if code is None:
        root.remove(holder(root, 7))
    store.import_(as_bytes(root), publish_anyway=True)
    assert rows(store, "SELECT * { ?s ?p ?o FILTER CONTAINS(STR(?s), '/id/') }") == []
    assert "/id/" not in dumped(store)
    assert "word" not in store.documents()[0].name
    assert word(83) in dumped(store, everything=True)


def test_a_second_access_element_cannot_be_hidden_by_the_first(store):
    root = cover_with({7: "1"})
    root.insert(0, deepcopy(holder(cover(), 7)))
    store.import_(as_bytes(root), publish_anyway=True)
    assert not any(map(rows_in, public_views(store)))


def test_a_restricted_cover_adds_nothing_to_what_it_shares(store):
    secret = dict.fromkeys([19, 26, 61, 78, 80, 83, 88], "таємниця") | {82: "2"}
    store.import_(as_bytes(cover()))
    alone = dumped(store)
    store.import_(as_bytes(cover_with(secret | {7: "1"})))
    assert dumped(store) == alone
    assert not any("таємниця" in view for view in public_views(store))

    store.import_(as_bytes(cover_with(secret)))
    assert all("таємниця" in view for view in public_views(store))
    store.import_(as_bytes(cover_with(secret | {7: "1"})))
    assert sorted(dumped(store).split("\n")) == sorted(alone.split("\n"))


def test_a_restricted_cover_stays_withheld_through_turtle(store):
    turtle = fondsgraph.convert(as_bytes(cover_with({7: "1"})), "turtle").data
    assert b"fg:withheld" in turtle
    assert not store.import_(turtle).errors
    assert not any(map(rows_in, public_views(store)))


def test_covers_share_their_inventory_fonds_and_holder(examples):
    query = """SELECT ?fondsTitle ?inventoryTitle ?holderName (COUNT(DISTINCT ?case) AS ?cases)
        (COUNT(?record) AS ?records) {
        ?record a rico:RecordResource ; rico:isDirectlyIncludedIn ?case ; fg:topUnit ?fonds .
        ?case rico:isDirectlyIncludedIn ?inventory .
        ?inventory rico:title ?inventoryTitle ; rico:isDirectlyIncludedIn ?fonds .
        ?fonds rico:title ?fondsTitle ; rico:hasOrHadHolder/rico:name ?holderName
    } GROUP BY ?fonds ?fondsTitle ?inventory ?inventoryTitle ?holderName"""
    names = "Прикладненська міська рада", "Електронні справи постійного зберігання"
    assert rows(examples, query) == [(*names, "Архівний відділ міста Прикладне", "2", "5")]


def test_creators_places_and_languages_are_resources(examples):
    query = """SELECT DISTINCT ?code ?place ?language {
        ?case rico:hasCreator ?agent ; dcterms:language/skos:prefLabel ?language .
        ?agent a rico:Agent ; rico:identifier ?code ; rico:agentHasOrHadLocation/rico:name ?place
    }"""
    assert rows(examples, query) == [("00990014", "Прикладне", "uk")]


def test_the_example_queries_answer(examples):
    water = "ф. Р-214, оп. 3, спр. 12", "Звіти про реконструкцію водогону"
    assert ask(examples, "inventory")[1:] == [(*water, "2019", "2020", "2")]
    assert ask(examples, "failed-verifications") == [
        (*water, "2021-09-02", "Архівний відділ міста Прикладне")
    ]


def test_equal_names_and_fonds_numbers_merge_nothing(store):
    store.import_(*(as_bytes(cover_with({22: c, 64: c, 102: c})) for c in ("00990014", "00990020")))
    assert len(rows(store, "SELECT ?agent { ?agent a rico:Agent }")) == 2
    assert len(rows(store, "SELECT DISTINCT ?fonds { ?unit fg:topUnit ?fonds }")) == 2


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("2019", ["2019", "2019"]),
        ("03.01.2015 – 28.12.2016", ["2015", "2016"]),
        ("2015-01-03/2016-12-28", ["2015", "2016"]),
        ("3 січня 2015 р. – 2016 р. (є копії за 1998 р.)", ["2015", "2016"]),
        ("2015-18", ["2015", "2018"]),
        ("з 2015 р.", ["2015"]),
        ("без дати, № 123456", []),
    ],
)
def test_years_come_from_the_covering_dates(text, years):
    graph = fondsgraph.read(as_bytes(cover_with({84: text})))
    found = {p.rpartition("#")[2]: str(o) for _, p, o in graph}
    assert [found[name] for name in ("startYear", "endYear") if name in found] == years
