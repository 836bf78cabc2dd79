"""An entity's present state, and what follows if it is to be destroyed."""

from itertools import permutations

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import ead, harvesting
from tests.support.nsesss import DESTROY, SELECT, SUBMIT, decided, seznam, transferred
from tests.support.pages import client_of, page, texts
from tests.support.round_trip import EXAMPLES, rows
from tests.support.stores import assert_equals_a_rebuild

STATE = """
    SELECT ?code ?decision ?identifier (EXISTS { ?entity a fg:ToBeDestroyed } AS ?destroyed) {
        ?entity a fg:NsesssEntity ; rico:identifier ?code .
        OPTIONAL { ?entity fg:presentDecision/skos:notation ?decision }
        OPTIONAL { ?entity fg:digitalArchiveIdentifier ?identifier }
    } ORDER BY ?code
"""
ENTITY = "/id/entity/nsesss/00000019/ERMS/"


def listed(name, time, *entries):
    return seznam(*entries, ID=name, datumVytvoreni=time)


# The second is the earliest in UTC, and the third is half a second after the first.
LISTS = [
    listed("one", "2024-01-01T10:00:00Z", decided("A", DESTROY), transferred("C", "old")),
    listed("two", "2024-01-01T11:00:00+02:00", decided("A", SUBMIT), decided("B", SELECT)),
    listed(
        "three",
        "2024-01-01T10:00:00.5Z",
        *(decided("A", SELECT), decided("B", DESTROY), transferred("C", "new")),
    ),
]


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("order", [*permutations(range(3))][::2])
def test_the_latest_list_counts_in_any_order_of_import(store, tmp_path, order):
    for number in order:
        store.import_(LISTS[number])
    assert rows(store, STATE) == [
        ("A", SELECT, None, "false"),
        ("B", DESTROY, None, "true"),
        ("C", None, "new", "false"),
    ]
    store.remove("nsesss/900000010-three")
    assert rows(store, STATE) == [
        ("A", DESTROY, None, "true"),
        ("B", SELECT, None, "false"),
        ("C", None, "old", "false"),
    ]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_a_private_list_has_no_say(store):
    store.import_(LISTS[1])
    store.import_(listed("later", "2025-01-01T00:00:00Z", decided("B", DESTROY)), private=True)
    assert not rows(store, "SELECT * { ?entity a fg:ToBeDestroyed }")


def test_the_state_agrees_with_the_history(store):
    store.import_(*DATA.glob("nsesss-*"), *LISTS)
    from_entries = rows(store, (EXAMPLES / "queries" / "nsesss-present-state.rq").read_text())
    stated = rows(store, STATE.replace("?code", "?entity", 1).replace("BY ?code", "BY ?entity"))
    assert len(stated) > 5
    assert [tuple(cell or "" for cell in row[:3]) for row in stated] == from_entries


def test_what_is_to_be_destroyed_says_so_and_is_in_no_total(tmp_path):
    client = client_of(
        tmp_path, listed("x", "2024-01-01T00:00:00Z", decided("A", SELECT), decided("B", DESTROY))
    )
    assert texts(page(client, "/"), "//dl[@class='figures']/div")[0] == "Units of description 1"
    assert texts(page(client, "/browse?kind=records"), "//ul[@class='tree']//a") == ["ERMS A"]
    assert "units held: 1" in texts(page(client, "/browse?kind=holders"), "//main//a")
    assert client.get("/search").json["total"] == 1

    found = client.get("/search?q=ERMS").json["results"]
    assert {hit["title"]: hit["class"] for hit in found} == {
        "ERMS A": "NsesssEntity",
        "ERMS B": "ToBeDestroyed",
    }
    for name, is_said in (("A", False), ("B", True)):
        record = (
            f"/oai?verb=GetRecord&identifier=http://localhost:8000{ENTITY}{name}&metadataPrefix="
        )
        dublin_core = etree.fromstring(client.get(f"{record}oai_dc").data)
        shown = [
            texts(page(client, f"{ENTITY}{name}"), "//*[contains(@class, 'notice')]"),
            texts(page(client, f"/search?q=ERMS+{name}"), "//*[@class='meta']"),
            harvesting.texts(dublin_core, "//dc:type"),
        ]
        assert ["to be destroyed" in " ".join(each) for each in shown] == [is_said] * 3
        appraisal = ead.found(
            etree.fromstring(client.get(f"{record}ead").data), "//e:appraisal/e:p"
        )
        assert appraisal == ["destroy" if is_said else "select for the archive"]


def test_a_list_with_a_state_is_written_back_whole():
    turtle = fondsgraph.convert(LISTS[2], "turtle").data
    assert b"fg:ToBeDestroyed" in turtle
    assert not fondsgraph.convert(turtle, "nsesss").not_carried
