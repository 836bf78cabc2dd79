"""What a search finds: other forms of a word, the other script, phrases, codes and slips."""

import pytest

from tests.support import ead
from tests.support.pages import client_of, hit_titles, page, texts
from tests.support.source import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
LINES = (FIXTURES / "inflected-queries.tsv").read_text(encoding="utf-8").splitlines()[1:]
LABELLED = [line.split("\t") for line in LINES]


def catalogue_of(folder, *titles):
    return client_of(folder, ead.finding_aid(components="".join(map(ead.titled, titles))))


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    others = ("Чернігів", "Zagreb", "Cheb", "Щоденник Юрія", "Rada městská", "MS12 and more")
    titles = (title for _, title, _ in LABELLED)
    return catalogue_of(tmp_path_factory.mktemp("labelled"), *titles, *others)


def test_95_of_100_inflected_queries_find_their_title_and_little_else(labelled):
    found = {typed: hit_titles(labelled, typed) for _, _, typed in LABELLED}
    missed = [typed for _, title, typed in LABELLED if title not in found[typed]]
    assert len(found) == 100
    assert len(missed) <= 5, missed
    assert sum(map(len, found.values())) < 120


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("міської ради", "Міська рада"),
        ("сільська рада", "Протоколи сільської ради"),
        ("stavebních spisů", "Stavební spisy"),
        ("okresního soudu", "Okresní soud"),
        ("suda", "Sud"),
    ],
)
def test_inflected_titles(tmp_path, typed, title):
    assert hit_titles(client_of(tmp_path, FIXTURES / "values/inflected-titles.xml"), typed) == [
        title
    ]


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("miska rada", "Міська рада"),
        ("silska rada", "Протоколи сільської ради"),
        ("Kyiv", "Місто Київ"),
        ("Kyjiv", "Місто Київ"),
        ("Kyieva", "Місто Київ"),
        ("Lvovi", "Львів і околиці"),
        ("Lviv", "Львів і околиці"),
        ("Chernihiv", "Чернігів"),
        ("Černigiv", "Чернігів"),
        ("Kharkivska huberniia", "Харківська губернія"),
        ("Charkivska", "Харківська губернія"),
        ("shchodennyk Yuriia", "Щоденник Юрія"),
        ("plan na rik", "План на рік"),
        ("Загреб", "Zagreb"),
        ("Загребі", "Zagreb"),
        ("Хеб", "Cheb"),
        ("Прага", "Hlavní město Praha"),
    ],
)
def test_one_script_finds_the_other(labelled, typed, title):
    assert title in hit_titles(labelled, typed)


def test_a_preposition_need_not_be_in_a_hit_unless_it_may_be_a_name(tmp_path):
    courts = ["Sud u Osijeku", "Sud Osijek"]
    client = catalogue_of(
        tmp_path, *courts[::-1], "Обласний суд Одеса", "Fond A spisi", "Fond B spisi"
    )
    assert hit_titles(client, "sud u Osijeku") == courts
    assert hit_titles(client, '"sud u Osijeku"') == courts[:1]
    assert hit_titles(client, "В Одесі") == ["Обласний суд Одеса"]
    assert hit_titles(client, "fond A spisi") == hit_titles(client, "fond a") == ["Fond A spisi"]


def test_the_typed_script_comes_first_and_each_form_is_marked(labelled):
    assert hit_titles(labelled, "rada")[:2] == ["Městská rada", "Rada městská"]
    assert texts(page(labelled, "/search?q=Praze"), "//ol//mark") == ["Praha"]
    assert texts(page(labelled, "/search?q=Kyiv"), "//ol//mark") == ["Київ"]


@pytest.mark.parametrize("typed", ['"městská rada"', "„mestska rada“", "«Městská rada» rady"])
def test_a_phrase_is_found_in_its_order_and_form(labelled, typed):
    assert hit_titles(labelled, typed) == ["Městská rada"]
    assert hit_titles(labelled, '"městské rady"') == []
    assert len(hit_titles(labelled, '"městská rada')) == 2


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        *((code, "The wanted collection") for code in ("MS 12", "MS12", "ms-12", " M S 12 ")),
        *((code, "Cyrillic code") for code in ("Р214", "P-214", "R 214", "р-214")),
        ("MS12/3", "Part"),
    ],
)
def test_an_exact_reference_code_comes_first(tmp_path, typed, title):
    client = client_of(tmp_path, FIXTURES / "values/reference-codes.xml")
    assert hit_titles(client, typed)[0] == title


def test_the_numbers_of_a_code_stay_apart_and_a_normal_name_counts(tmp_path):
    client = client_of(tmp_path, FIXTURES / "values/reference-codes.xml")
    assert hit_titles(client, "MS123") == []
    assert "Letter" in hit_titles(client, "Primjer")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("zapsinik sjednice", "zapisnik sjednice"),
        ("Velkostatke Trebon xpozemkova", None),
        ("gozemkova kniha", "pozemková kniha"),
        ("вконавчий", "виконавчий"),
        ("qqqqqq", None),
        ("zapisnik", None),
    ],
)
def test_did_you_mean_is_offered_only_where_it_finds_something(labelled, typed, meant):
    assert labelled.get("/search", query_string={"q": typed}).json["suggestion"] == meant
    offered = page(labelled, f"/search?q={typed}").xpath("//*[@class='suggestion']/a/@href")
    assert [bool(page(labelled, f"/search{a}").xpath("//ol/li")) for a in offered] == [True] * bool(
        meant
    )
