"""Each way in which a guess once published, replaced or re-pointed a record. All are invented."""

import pytest

from tests.support.identity import Desk
from tests.support.round_trip import rows

CASE = "/id/aes/"


@pytest.fixture
def case(tmp_path):
    desks = []
    yield lambda name: desks.append(Desk(tmp_path, name)) or desks[0]
    desks[0].assert_settled()


def test_the_halves_of_a_private_file_stay_private(case):
    desk = case("split-and-merge")
    desk.run("import --private all.xml")
    assert "stays withheld here too: “Tajni fond A”" in desk.run("import a.xml")
    desk.run("import b.xml")
    assert (desk.titles, desk.states) == ([], ["private"] * 3)
    desk.run("publish a.xml")
    assert desk.titles == ["Tajni fond A", "a"]


@pytest.mark.parametrize(("action", "status"), [("unpublish", 404), ("remove", 410)])
def test_no_older_description_comes_back(case, action, status):
    desk = case("split-and-merge")
    desk.run("import all.xml")
    before = desk.iris
    desk.run("import a.xml b.xml")
    assert desk.iris == before
    desk.run(f"{action} a.xml")
    assert desk.titles == ["Tajni fond B", "b"]
    assert desk.get(before["a"]).status_code == status


def test_a_private_fonds_stays_so_in_a_merged_file(case):
    desk = case("split-and-merge")
    desk.run("import a.xml")
    desk.run("import --private b.xml")
    desk.run("import all.xml")
    assert desk.titles == ["Tajni fond A", "a"]


def test_a_private_file_stays_so_as_a_table(case):
    desk = case("xml-then-table")
    desk.run("import --private a.xml")
    desk.run("import a.csv")
    assert desk.titles == []


def test_a_fonds_that_left_a_table_is_named(case):
    desk = case("xml-then-table")
    desk.run("import a.csv")
    desk.save("b.csv", over="a.csv")
    assert "“Tajni fond B” came from this path and is no longer in the file" in desk.run(
        "import a.csv"
    )


@pytest.mark.parametrize(
    ("first", "then"),
    [("v1/popis.xml", "v2"), ("v1/popis.xml", "v4"), ("v3/popis.xml", "v3/popis-ispravak.xml")],
)
def test_a_private_fonds_stays_so_through_corrections(case, first, then):
    desk = case("private-corrected")
    desk.run(f"import --private {first}")
    desk.run(f"import {then}")
    assert (desk.titles, desk.states) == ([], ["private"])


def test_a_private_fonds_stays_so_beside_its_correction(case):
    desk = case("private-corrected")
    desk.run("import --private v3/popis.xml")
    desk.run("import v3", code=1)
    assert desk.titles == []


def test_a_removed_private_document_comes_back_private(case):
    desk = case("removed-returns")
    desk.run("import --private in")
    desk.run("remove a.xml")
    desk.run("import in")
    assert (desk.titles, desk.states) == ([], ["private"])


def test_another_fonds_gets_neither_the_iris_nor_the_history_of_a_removed_one(case):
    desk = case("removed-returns")
    desk.run("import in")
    before = desk.iris
    desk.run("remove a.xml")
    desk.run("import b.xml")
    assert desk.titles == ["Vatrogasno društvo", "Vozila"]
    assert not set(desk.iris.values()) & set(before.values())
    assert [event.action for event in desk.store.history("b.xml")] == ["import", "publish"]
    assert {desk.get(iri).status_code for iri in before.values()} == {410}


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    "before", [[], ["in/case-12.xml"], ["in/case-12.xml", "in/case-12-corrected.xml"]]
)
def test_an_old_open_copy_in_the_folder_opens_nothing(case, before):
    desk = case("old-copy-in-folder")
    for file in before:
        desk.run(f"import {file}")
    said = desk.run("import in", code=0 if len(before) == 2 else 1)
    assert "case-12.xml" in said
    assert "case-12-corrected.xml" in said
    assert not desk.shows(CASE)
    desk.assert_settled("in")


def test_an_old_open_copy_alone_is_held(case):
    desk = case("old-copy-in-folder")
    desk.run("import in/case-12.xml")
    desk.run("import in/case-12-corrected.xml")
    assert "would lift a later restriction" in desk.run("import in/case-12.xml", code=1)
    assert not desk.shows(CASE)


def test_an_open_copy_that_is_declared_new_still_resembles_the_restricted_one(case):
    desk = case("old-copy-in-folder")
    desk.run("import in", code=1)
    assert "resembles" in desk.run("import in/case-12.xml --new")
    assert not desk.shows(CASE)


@pytest.mark.parametrize("action", ["unpublish", "remove"])
def test_a_withdrawal_is_not_undone_with_its_file(case, action):
    desk = case("withdrawal-undone")
    desk.run("import all.xml")
    desk.run("import fix.xml")
    desk.run(f"{action} fix.xml")
    assert desk.titles == ["Plakati", "Razglednice"]


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("files", ["all.xml fix.xml", "fix.xml all.xml"])
@pytest.mark.parametrize("together", [True, False])
def test_a_withdrawal_acts_in_any_order(case, files, together):
    desk = case("withdrawal-undone")
    for some in [files] if together else files.split():
        desk.run(f"import {some}")
    assert desk.titles == ["Plakati", "Razglednice"]


def test_a_withdrawal_outlasts_a_correction_of_the_older_file(case):
    desk = case("withdrawal-undone")
    desk.run("import all.xml")
    desk.run("import fix.xml")
    file = desk.folder / "all.xml"
    file.write_text(file.read_text("utf-8").replace("Plakati", "Plakati i letci"), "utf-8")
    assert "stays withheld here too: “Pisma obitelji Horvat”" in desk.run("import all.xml")
    assert desk.titles == ["Plakati i letci", "Razglednice"]


def test_a_withdrawal_acts_from_a_private_import(case):
    desk = case("withdrawal-undone")
    desk.run("import all.xml")
    desk.store.import_(desk.folder / "priv.xml", private=True)
    assert desk.titles == ["Plakati", "Razglednice"]


def test_a_restricted_and_renumbered_cover_withholds_the_open_one(case):
    desk = case("restricted-and-renumbered")
    desk.run("import case.xml")
    assert desk.shows(CASE)
    desk.save("new.xml", over="case.xml")
    desk.run("import case.xml", code=1)
    assert not desk.shows(CASE)


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [("internal-and-retitled", "2023", "2024"), ("internal-header", "v1", "v2")],
)
def test_a_finding_aid_is_known_when_it_marks_something_internal(case, name, first, then):
    desk = case(name)
    desk.run(f"import {first}")
    before = set(desk.iris.values())
    desk.run(f"import {then}")
    assert [info.revision for info in desk.store.documents()] == [2]
    assert not desk.shows("Bob")
    assert len(before - set(desk.iris.values())) == 1


@pytest.mark.parametrize("files", ["closed.xml", "closed.xml open.xml"])
def test_a_restriction_acts_from_a_draft(case, files):
    desk = case("restriction-with-violation")
    desk.run("import open.xml")
    assert desk.shows(CASE)
    desk.run(f"import {files}", code=1)
    assert not desk.shows(CASE)


def test_a_valid_open_file_does_not_outrank_a_faulty_restriction(case):
    desk = case("restriction-with-violation")
    desk.run("import open.xml closed.xml", code=1)
    assert not desk.shows(CASE)


def test_a_unit_waits_for_its_parent(case):
    desk = case("parent-comes-later")
    assert "waiting for the record that it belongs to" in desk.run("import child.xml")
    assert desk.titles == []
    assert "It waits for" in desk.run("why Dijete")
    desk.run("import parent.xml")
    assert desk.titles == []
    assert "It is below “Nacrt”" in desk.run("why C")


def test_a_steward_can_end_the_wait(case):
    desk = case("parent-comes-later")
    desk.run("import child.xml")
    desk.run("publish child.xml")
    assert desk.titles == ["Dijete"]
    desk.run("import parent.xml")
    assert desk.titles == []


def test_two_finding_aids_with_one_eadid_are_both_kept(case):
    desk = case("same-eadid")
    desk.run("import in")
    assert {"Jones family papers", "Smith family papers", "Maps", "Diaries"} < set(desk.titles)
    desk.assert_settled("in")


@pytest.mark.parametrize("together", [True, False])
def test_other_archives_and_translations_are_all_kept(case, together):
    desk, files = case("same-eadid-and-title"), "north.xml south.xml hr.xml en.xml"
    for some in [files] if together else files.split():
        desk.run(f"import {some}")
    assert desk.states == ["published"] * 4
    assert {"Harbour", "Vineyards", "Zapisnici", "Minutes"} < set(desk.titles)


def test_two_originators_may_use_one_list_id(case):
    desk = case("same-list-id")
    desk.run("import in")
    query = "SELECT ?id { ?entry fg:decision ?decision ; fg:entityIdentifier ?id } ORDER BY ?id"
    assert rows(desk.store, query) == [("A-1",), ("B-1",)]
    desk.assert_settled("in")


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("together", [True, False])
def test_a_file_name_and_one_identifier_replace_nothing(case, together):
    desk = case("same-file-name")
    said = [
        desk.run(f"import {some}")
        for some in (["muzej knjiznica"] if together else ["muzej", "knjiznica"])
    ]
    assert "the same identifiers for other records (1)" in said[-1]
    assert len(desk.titles) == len(set(desk.iris.values())) == 5
    desk.assert_settled("muzej", "knjiznica")


def test_half_a_fonds_is_held(case):
    desk = case("half-a-fonds")
    desk.run("import in/dio1.xml")
    said = desk.run("import in/dio2.xml", code=1)
    assert "lacks 2 of its 3 units" in said
    assert "--replace arhinet/7-1 " in said
    assert "--new" in said
    assert (desk.titles, desk.states) == (["Fond", "Računi", "Uprava"], ["published", "held"])
    assert "arhinet/7-1-2 is held: It has the identifiers of “Fond”" in desk.run("list")
    desk.assert_settled("in")


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("word", "states", "lower"),
    [
        ("--new", ["published"] * 2, ["Fotografije", "Nacrti", "Računi", "Uprava"]),
        ("--replace arhinet/7-1", ["published"], ["Fotografije", "Nacrti"]),
    ],
)
def test_both_ways_on_from_a_held_file(case, word, states, lower):
    desk = case("half-a-fonds")
    desk.run("import in/dio1.xml")
    desk.run("import in/dio2.xml", code=1)
    desk.run(f"import in/dio2.xml {word}")
    assert (desk.states, [title for title in desk.titles if title != "Fond"]) == (states, lower)
    desk.assert_settled("in")


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("files", ["in/dio1.xml in/dio2.xml", "in/dio2.xml in/dio1.xml"])
def test_the_order_of_two_halves_decides_nothing(case, files):
    desk = case("half-a-fonds")
    desk.run(f"import {files}", code=1)
    assert (desk.titles, desk.states) == ([], ["held", "held"])
    desk.assert_settled("in")


@pytest.mark.parametrize("draft_first", [False, True])
def test_a_mended_copy_wins_over_its_original(case, draft_first):
    desk = case("mended-copy")
    if draft_first:
        desk.run("import in", code=1)
    desk.run("validate --fix in/list.xml")
    desk.run("import in", code=1)
    assert desk.titles == ["Knjige posudbe", "Ogledna čitaonica"]
    assert desk.iris["Ogledna čitaonica"].endswith("/arhinet/90002/1")
    desk.assert_settled("in")


def descriptions(desk):
    """What each IRI names: a title, with its box or folder."""
    query = """SELECT ?unit ?title ?box { ?unit rico:title ?title
        OPTIONAL { ?unit fg:storedIn/rdfs:label ?box } }"""
    return {
        (unit, title.replace("Plnas", "Plans"), box) for unit, title, box in rows(desk.store, query)
    }


@pytest.mark.parametrize(
    ("name", "first", "then", "units"),
    [
        ("inserted-sibling", "a1.xml", "a2.xml", "1 added, 2 changed, 0 moved, 0 gone"),
        ("inserted-sibling", "e1.xml", "e2.xml", "1 added, 0 changed, 0 moved, 0 gone"),
        ("renumbered-ids", "v1.xml", "v2.xml", "2 added, 0 changed, 0 moved, 0 gone"),
        ("series-retitled", "v1.xml", "v2.xml", "0 added, 1 changed, 0 moved, 0 gone"),
        ("inserted-row", "a.csv", "b.csv", "1 added, 2 changed, 0 moved, 0 gone"),
    ],
)
def test_each_iri_keeps_its_unit(case, name, first, then, units):
    desk = case(name)
    desk.run(f"import {first}")
    before = descriptions(desk)
    if name == "inserted-row":
        desk.save(then, over=first)
        then = first
    assert f"units: {units}" in desk.run(f"import {then}")
    after = descriptions(desk)
    assert before <= after
    assert len({unit for unit, _, _ in after}) == len(after)
