"""Titles above a unit, searching within one, the orders, and the facets of access points."""

import random

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import ead, hkb
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.pages import client_of, hit_titles, page, texts

SETTLEMENT = listing(
    fonds(
        "Records of the Henry Street Settlement",
        unit(
            "Finance",
            unit("Budget", level=2, GodinaOd=1950, GodinaDo=1951),
            unit("Čista Budget drafts", level=2, number=10, GodinaOd=1930, GodinaDo=1960),
            unit("Crna Budget", level=2, number=2),
        ),
        unit("Henry Street", unit("Budget of the street", level=2), number=2),
    ),
    fonds("Town Hall", unit("Budget"), holder=8),
)


@pytest.fixture(scope="module")
def settlement(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("settlement"), SETTLEMENT)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("examples"), DATA)


def test_the_titles_above_a_unit_count_but_do_not_make_it_a_hit_alone(settlement):
    hits = settlement.get("/search?q=Henry Street Budget").json["results"]
    assert [hit["code"] for hit in hits] == ["1.1.1", "1.1.2", "1.1.10", "1.2.1"]
    assert hit_titles(settlement, "finance") == ["Finance"]


def test_a_fonds_ranks_above_its_folders(settlement):
    for typed in ("Henry Street", "street henry", "streets"):
        assert hit_titles(settlement, typed)[0] == "Records of the Henry Street Settlement"


def test_searching_within_a_series_from_its_page(settlement):
    (form,) = page(settlement, "/id/arhinet/7/1/1").xpath("//*[@id='contents']//form")
    within = dict(form.form_values())["within"]
    assert len(hit_titles(settlement, "budget", within=within)) == 3
    assert len(hit_titles(settlement, "", within="http://localhost:8000/id/arhinet/7/1")) == 6
    assert settlement.get("/search?within=arhinet/7/9").status_code == 404


@pytest.mark.parametrize(
    ("asked", "codes"),
    [
        ({"sort": "date"}, ["1.1.10", "1.1.1", "1.1.2"]),
        ({"sort": "-date"}, ["1.1.10", "1.1.1", "1.1.2"]),
        ({"sort": "code"}, ["1.1.1", "1.1.2", "1.1.10"]),
        ({"sort": "title", "lang": "hr"}, ["1.1.1", "1.1.2", "1.1.10"]),
        ({"sort": "title", "lang": "en"}, ["1.1.1", "1.1.10", "1.1.2"]),
    ],
)
def test_each_order_holds_across_pages(settlement, asked, codes):
    asked |= {"q": "budget", "within": "arhinet/7/1/1", "per_page": 1}
    pages = (settlement.get("/search", query_string=asked | {"page": n}) for n in (1, 2, 3))
    assert [each.json["results"][0]["code"] for each in pages] == codes


def labels(client, facet, **asked):
    return {
        e["label"]: e["count"]
        for e in client.get("/search", query_string=asked).json["facets"][facet]
    }


def test_access_points_stand_under_their_own_facets(examples):
    found = {f: labels(examples, f, format="hkb") for f in ("subject", "theme", "place")}
    assert "turizam" in found["subject"].keys() - found["theme"].keys()
    assert {"Život u gradu", "Društvo"} <= found["theme"].keys() - found["subject"].keys()
    assert {"Primjerovo", "Kvarner"} <= found["place"].keys() - found["subject"].keys()
    assert "Exampleton" in labels(examples, "place", format="ead")


def test_the_creator_and_the_language_of_a_fonds_hold_below_it(examples):
    assert labels(examples, "creator", q="radničkog savjeta") == {"ARHiNET creator 90501": 1}
    assert "talijanski" in labels(examples, "language", q="Luka i brodovi", lang="hr")


def test_the_source_format_is_the_last_facet_and_on_no_hit(examples):
    tree = page(examples, "/search")
    assert texts(tree, "//details[contains(@class, 'filters')]/section/h2")[-1] == "Source format"
    assert "ARHiNET" not in texts(tree, "//ol//p[@class='meta']/*")


def test_online_is_what_has_an_address(tmp_path):
    def with_link(title, address):
        return ead.component(f'<unittitle>{title}</unittitle><dao xlink:href="{address}"/>')

    def offline(key):
        return (
            hkb.unit(key)
            .replace("djelomično", "nije dostupno")
            .replace("u cijelosti", "nije dostupno")
        )

    scans = with_link("Scan", "https://scans.example/1.jpg") + with_link("Disk", "C:/1.jpg")
    objects = hkb.document(
        hkb.institution(), offline("a"), offline("b"), hkb.object_("o", "a", at="s")
    )
    client = client_of(
        tmp_path, ead.finding_aid(components=scans), objects, hkb.document(hkb.site("s"))
    )
    assert sorted(hit_titles(client, "", online="yes")) == ["Naziv a", "Scan"]


def test_a_name_that_a_steward_gives_finds_the_units_of_that_agent(tmp_path):
    client = client_of(tmp_path, DATA / "arhinet-waterworks.xml")
    fondsgraph.Store(tmp_path).agents.describe("agent/arhinet-creator/90501", name="Komunalac")
    assert hit_titles(client, "komunalac") == ["Komunalac", "Ogledni vodovod Đakovo"]


def test_after_changes_a_server_answers_as_after_a_rebuild(store, tmp_path):
    rng, client = random.Random(1), client_of(tmp_path / "store")
    addresses = [f"/search?per_page=100&sort={order}" for order in ("relevance", "title", "code")]
    store.import_(DATA / "hkb-collections.xml")
    for step in range(7):
        client.get("/search?sort=title")
        number, names = rng.randrange(3), rng.sample("abcdefg", 5)
        years = {"GodinaOd": 1900 + step, "GodinaDo": 1950}
        store.import_(listing(fonds(f"F{number}", *units(*names), number=number, **years)))
        if step % 3 == 2:
            rng.choice((store.unpublish, store.remove))(f"arhinet/7-{number}")
        if step == 5:
            store.import_(DATA / "hkb-institutions.xml")
        followed = [client.get(address).json for address in addresses]
        store.rebuild()
        assert [client.get(address).json for address in addresses] == followed
