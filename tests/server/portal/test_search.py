import pytest
from hypothesis import given
from hypothesis import strategies as st

from fondsgraph.examples import DATA
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.pages import HTML, client_of, hit_titles, page, texts

BASE = "http://localhost:8000/id/"
TOWN = listing(
    fonds(
        "Gradsko poglavarstvo Đakovo",
        unit("Dopisi", "<Sadrzaj>Pisma o školi i mostu.</Sadrzaj>", GodinaOd=1900, GodinaDo=1919),
        unit("Računi škole u Đakovu", number=2, level=2, GodinaOd=1920, GodinaDo=1935),
        unit("Škola za učitelje i učiteljice", number=3, level=2, GodinaOd=1950),
        unit("Škola", number=4, level=4),
        unit("Міський бюджет і пам’ятки", number=5),
        unit("Straße NEAR OR Łódź", number=6),
        GodinaOd=1900,
        GodinaDo=1960,
    ),
    fonds("Mostovi", *units(*(f"Most {n}" for n in range(1, 31))), holder=8),
)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("town"), TOWN)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("examples"), DATA)


def ask(client, **parameters):
    response = client.get("/search", query_string=parameters)
    assert (response.status_code, response.mimetype) == (200, "application/json")
    return response.json


def counts(answer, facet):
    return {entry["value"]: entry["count"] for entry in answer["facets"][facet]}


@pytest.mark.parametrize("typed", ["Đakovo", "dakovo", "djakovo", "DJAKOVO", "đak", "Đakova"])
def test_case_diacritics_and_endings_do_not_matter(town, typed):
    assert set(hit_titles(town, typed)) == {"Gradsko poglavarstvo Đakovo", "Računi škole u Đakovu"}


@pytest.mark.parametrize("typed", ["МІСЬКИЙ", "міського бюджету", "пам'ятка", "памʼятки"])
def test_cyrillic_is_folded_and_inflected_too(town, typed):
    assert hit_titles(town, typed) == ["Міський бюджет і пам’ятки"]


def test_letters_that_unicode_does_not_take_apart_and_decomposed_ones(town):
    assert hit_titles(town, "po\u00adglavʹarstvo") == ["Gradsko poglavarstvo Đakovo"]
    assert hit_titles(town, "strasse lodz") == ["Straße NEAR OR Łódź"]
    assert hit_titles(town, "rac\u030cuni") == ["Računi škole u Đakovu"]


def test_the_word_as_typed_ranks_first_then_its_other_forms_then_the_description(town):
    expected = ["Škola", "Škola za učitelje i učiteljice", "Računi škole u Đakovu", "Dopisi"]
    assert hit_titles(town, "škola") == expected
    assert [hit_titles(town, "škola", per_page=1, page=n)[0] for n in (1, 2, 3, 4)] == expected


def test_every_word_must_be_there_and_numbers_are_found_whole(town):
    assert hit_titles(town, "skola racuni") == ["Računi škole u Đakovu"]
    assert hit_titles(town, "most 1.27") == ["Most 27"]
    assert hit_titles(town, "most 2") == ["Most 2"]


@pytest.mark.parametrize("typed", ['"', "*", "(", "body:skola", "-", "\x00", "%"])
def test_stray_punctuation_is_no_error(town, typed):
    assert hit_titles(town, typed) == []


def test_the_words_of_operators_are_found(town):
    assert hit_titles(town, 'NEAR( "OR') == ["Straße NEAR OR Łódź"]


@pytest.mark.thorough
@given(typed=st.text() | st.text('"*^:(){}-+ ak1\u0301\u19b0_') | st.just("most " * 5000))
def test_any_text_gets_an_answer(town, typed):
    assert ask(town, q=typed)["total"] >= 0
    assert town.get("/search", query_string={"q": typed}, headers=HTML).status_code == 200


def test_a_hit_as_json(town):
    assert ask(town, q="racuni")["results"] == [
        {
            "iri": f"{BASE}arhinet/7/1/2",
            "title": "Računi škole u Đakovu",
            "is_unit": True,
            "class": "ArhinetUnit",
            "format": "arhinet",
            "level": "series",
            "parent": f"{BASE}arhinet/7/1",
            "holder": f"{BASE}agent/arhinet-holder/7",
            "holder_name": "ARHiNET holder 7",
            "code": "1.2",
            "container": None,
            "order": {"code": "1.2", "dates": "1920–1935", "listed_after": []}
            | dict.fromkeys(("code_from", "container_from", "dates_from")),
            "excerpt": None,
            "online": False,
            "start_year": 1920,
            "end_year": 1935,
        }
    ]


def test_following_next_gives_each_hit_once(town):
    found, address = [], "/search?q=most&per_page=7"
    while address:
        answer = town.get(address).json
        found += [hit["iri"] for hit in answer["results"]]
        address = answer["next"]
    assert len(found) == len(set(found)) == answer["total"] == 32


def test_a_facet_narrows_the_others_but_not_itself(town):
    holder = f"{BASE}agent/arhinet-holder/7"
    answer = ask(town, q="most", holder=holder)
    assert answer["total"] == 1
    assert counts(answer, "level") == {"subfonds": 1}
    assert counts(answer, "holder") == {holder: 1, f"{BASE}agent/arhinet-holder/8": 31}
    assert len(hit_titles(town, "skola", level=["series", "file"])) == 3


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        ({"from": 1919, "to": 1920}, {"Dopisi", "Računi škole u Đakovu"}),
        ({"to": 1919}, {"Dopisi"}),
        ({"from": 1936}, {"Škola za učitelje i učiteljice"}),
        ({"from": 1951}, set()),
    ],
)
def test_years_find_the_units_that_touch_them(town, years, expected):
    assert set(hit_titles(town, "skola", **years)) == expected | {"Škola"}  # dated by its fonds


def test_each_facet_count_is_what_choosing_it_finds(examples):
    facets = ask(examples)["facets"]
    assert len(facets["format"]) == 6
    for facet, entries in facets.items():
        assert entries or facet == "years_within"
        for entry in entries:
            ends = {end: entry[end] for end in ("from", "to") if entry.get(end) is not None}
            assert ask(examples, **(ends or {facet: entry["value"]}))["total"] == entry["count"]


def test_a_holder_is_inherited_from_a_shared_fonds(examples):
    answer = ask(examples, format="aes")
    assert {hit["level"] for hit in answer["results"]} == {"fonds", "inventory", "file", "item"}
    assert counts(answer, "holder") == {f"{BASE}agent/edrpou/00990020": answer["total"]}


def test_a_holder_is_inherited_from_another_document(tmp_path):
    collections = (DATA / "hkb-collections.xml").read_text(encoding="utf-8")
    head, _, series = collections.split("<JedinicaGradje>")[:3]
    lower = f"{head}<JedinicaGradje>{series}</HKB>".replace(">ZB-1.1<", ">ZB-9<")
    client = client_of(tmp_path, *DATA.glob("hkb-*"), lower.encode())
    holders = {hit["iri"]: hit["holder"] for hit in ask(client, q="parobrodi")["results"]}
    assert holders[f"{BASE}hkb/unit/ZB-9"] == f"{BASE}hkb/institution/GMP"


@pytest.mark.parametrize(
    ("query", "accept", "media_type"),
    [
        ("", "*/*", "application/json"),
        ("", "application/json", "application/json"),
        ("", HTML["Accept"], "text/html"),
        ("format=arhinet&format=json", HTML["Accept"], "application/json"),
        ("format=html", "*/*", "text/html"),
    ],
)
def test_json_is_for_programs(town, query, accept, media_type):
    response = town.get(f"/search?q=dopisi&{query}", headers={"Accept": accept})
    assert response.mimetype == media_type
    assert "Dopisi" in response.text
    assert "Accept" in response.vary


@pytest.mark.parametrize("query", ["page=0", "page=x", "per_page=1001", "from=1e3", "format=marc"])
def test_a_bad_parameter_is_named(town, query):
    response = town.get(f"/search?{query}")
    assert response.status_code == 400
    assert query.partition("=")[0] in response.json["error"]


def test_the_page_shows_why_each_hit_was_found(town):
    tree = page(town, "/search?q=skola")
    assert texts(tree, "//ol//mark") == ["Škola", "Škola", "škole", "školi"]
    assert "Pisma o školi i mostu." in texts(tree, "//ol/li[last()]/p")
    assert ask(town, q="skola")["results"][-1]["excerpt"] == "Pisma o školi i mostu."


def test_a_change_shows_at_once(store, tmp_path):
    client = client_of(tmp_path / "store")
    assert ask(client)["total"] == 0
    store.import_(TOWN)
    assert counts(ask(client, q="dakovo"), "format") == {"arhinet": 2}
    store.unpublish(store.documents()[0].name)
    answer = ask(client)
    assert (answer["total"], hit_titles(client, "dakovo")) == (0, [])
    assert not any(answer["facets"].values())
