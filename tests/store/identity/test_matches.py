"""Which unit is which, and whose file is whose. All finding aids here are invented."""

import hashlib

import pytest

from benchmarks import corrections, real_corrections
from benchmarks import finding_aid_files as files
from benchmarks.finding_aids import Unit
from tests.support import ead
from tests.support.identity import CASES, Desk
from tests.support.stores import iris_by_title

TITLES = ["Minutes", "Accounts", "Letters", "Plans", "Posters", "Reviews", "Scripts", "Payroll"]


def fonds(titles=TITLES, place="Alpha"):
    children = [
        Unit(title, 1, n, (1900 + 3 * n, 1902 + 3 * n), text=f"The {title} of {place}.", sheets=n)
        for n, title in enumerate(titles, 1)
    ]
    return Unit("Puppet theatre", years=(1900, 1999), children=children)


def put(store, folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    (imported,) = store.import_(folder / name).imported
    return imported


@pytest.mark.parametrize(("case", "suffix"), [("swapped-years", "csv"), ("swapped-notes", "xml")])
def test_two_units_that_swap_a_field_keep_their_iris(tmp_path, case, suffix):
    desk = Desk(tmp_path, case)
    desk.run(f"import v1.{suffix}")
    before = desk.iris
    assert "0 added, 2 changed, 0 moved, 0 gone" in desk.run(f"import v2.{suffix}")
    assert desk.iris == before


@pytest.mark.parametrize("name", [name for name in corrections.FORMATS if name != "nsesss"])
def test_swapped_facts_move_no_iri_in_any_format(store, tmp_path, name):
    def iris():  # an ARIS title goes on with the years
        return {title.split()[0]: iri for title, iri in iris_by_title(store).items()}

    format_, top = corrections.FORMATS[name], fonds()
    put(store, tmp_path, f"a{format_.suffix}", format_.write(top))
    before = iris()
    one, other = top.children[2:4]
    for fact in ("years", "text", "sheets"):
        ours, theirs = getattr(one, fact), getattr(other, fact)
        setattr(one, fact, theirs)
        setattr(other, fact, ours)
    assert put(store, tmp_path, f"b{format_.suffix}", format_.write(top)).outcome == "replaced"
    assert iris() == before


@pytest.mark.parametrize("name", ["arhinet", "ead-bare", "hkb"])
def test_namesakes_keep_their_iris_when_their_years_are_corrected(store, tmp_path, name):
    write, top = corrections.FORMATS[name].write, fonds(["Plans", "Minutes", "Minutes", "Maps"])
    put(store, tmp_path, "a.xml", write(top))
    top.children[1].years, top.children[2].years = (1950, 1951), (1960, 1961)
    units = put(store, tmp_path, "b.xml", write(top)).units
    assert units == {"added": 0, "changed": 2, "moved": 0, "gone": 0}


def keyed(titles_by_key):
    components = (ead.titled(title, attributes=f'id="{key}"') for key, title in titles_by_key)
    return ead.finding_aid(components="".join(components)).decode()


def hashed(text):
    return "k" + hashlib.sha256(text.encode()).hexdigest()[:32]


@pytest.mark.parametrize("key", [hashed, lambda title: f"ref{TITLES.index(title)}"])
def test_a_lasting_key_outweighs_a_new_title_and_place(store, tmp_path, key):
    put(store, tmp_path, "a.xml", keyed((key(title), title) for title in TITLES))
    before = iris_by_title(store)
    kept = [(key(title), title) for title in TITLES[1:]]
    put(store, tmp_path, "b.xml", keyed([*kept, (key("Minutes"), "Board papers")]))
    before["Board papers"] = before.pop("Minutes")
    assert iris_by_title(store) == before


@pytest.mark.parametrize("at", [0, 6, 7])
@pytest.mark.parametrize("key", ["ref{}".format, lambda n: f"d1e{17 * n}", "c01-{:03}".format])
def test_keys_that_are_dealt_afresh_move_no_iri(store, tmp_path, key, at):
    put(store, tmp_path, "a.xml", keyed((key(n), title) for n, title in enumerate(TITLES)))
    before = iris_by_title(store)
    titles = [*TITLES[:at], "Tickets", *TITLES[at:]]
    put(store, tmp_path, "b.xml", keyed((key(n), title) for n, title in enumerate(titles)))
    after = iris_by_title(store)
    assert after.pop("Tickets") not in before.values()
    assert after == before


def test_keys_that_were_copied_from_another_file_replace_nothing(store, tmp_path):
    put(store, tmp_path, "a.xml", keyed((hashed(title), title) for title in TITLES))
    other = keyed((hashed(title), f"Parish {n}") for n, title in enumerate(TITLES))
    assert put(store, tmp_path, "b.xml", other).outcome == "held"


@pytest.mark.parametrize("together", [True, False])
def test_another_publishers_file_leaves_a_fonds_alone(tmp_path, together):
    desk = Desk(tmp_path, "two-publishers")
    for some in ["North.xml South.xml"] if together else ["North.xml", "South.xml"]:
        desk.run(f"import {some}")
    assert desk.states == ["published"] * 2
    assert desk.shows("Parish of Alpha")
    assert desk.shows("Parish of Beta")


@pytest.mark.parametrize("names", [("East Sussex", "West Sussex"), ("Aldmere", "Fenby")])
@pytest.mark.parametrize("second", ["a.xml", "b.xml"])
@pytest.mark.parametrize("name", ["ead-unitids", "hkb"])
def test_another_holders_units_replace_none_with_the_same_plan(
    store, tmp_path, name, second, names
):
    def write(holder):
        text = corrections.FORMATS[name].write(fonds(place=holder))
        if name == "ead-unitids":
            return text.replace("Exampleton Town", holder)
        start = text.index("<Naziv>") + len("<Naziv>")
        return text[:start] + holder + text[text.index("</Naziv>") :]

    put(store, tmp_path, "a.xml", write(names[0]))
    assert put(store, tmp_path, second, write(names[1])).outcome in ("added", "held")
    assert store.query(f'ASK {{ ?unit ?says "The Plans of {names[0]}." }}').askAnswer


def test_a_publisher_that_is_renamed_still_corrects_its_file(store, tmp_path):
    text = (CASES / "two-publishers/North.xml").read_text("utf-8")
    put(store, tmp_path, "a.xml", text)
    renamed = text.replace("North County Archives", "Northshire Record Office")
    assert put(store, tmp_path, "a.xml", renamed).outcome == "replaced"


def test_files_that_share_a_key_and_a_title_are_held_for_just_that(tmp_path):
    desk = Desk(tmp_path, "one-key")
    said = desk.run("import parishes.xml towns.xml", code=1)
    assert said.count("the same identifiers and title, but the two have no lower unit") == 2
    assert "same records" not in said


@pytest.mark.parametrize(
    ("titles", "reason"),
    [
        ([*TITLES[:-1], "Tickets"], "the same records as it does, but the two differ in “Payroll”"),
        (["Minutes"], "the same identifiers, but only one of them has “Accounts”"),
    ],
)
def test_the_reason_for_holding_two_files_names_what_differs(store, tmp_path, titles, reason):
    for name, top in (("a.xml", fonds()), ("b.xml", fonds(titles))):
        (tmp_path / name).write_text(files.arhinet(top), encoding="utf-8")
    result = store.import_(tmp_path / "a.xml", tmp_path / "b.xml")
    assert [reason in each.document.held for each in result.imported] == [True, True]


def test_the_benchmark_counts_a_unit_that_only_its_key_tells(tmp_path):
    editions = {"before": TITLES, "after": ["Board papers", *TITLES[1:]]}
    for edition, titles in editions.items():
        (tmp_path / edition).mkdir()
        (tmp_path / edition / "a.xml").write_text(
            keyed(zip(map(hashed, TITLES), titles, strict=True))
        )
    tallies = [real_corrections.measure(tmp_path, with_ids) for with_ids in (True, False)]
    assert [(each.survivors, each.kept) for each in tallies] == [(8, 8), (8, 7)]


@pytest.mark.parametrize(("name", "outcome"), [("a.xml", "replaced"), ("b.xml", "held")])
def test_a_full_list_replaces_the_stub_of_an_unprocessed_fonds(store, tmp_path, name, outcome):
    def aid(titles):
        note = "<scopecontent><p>Papers of the puppet theatre.</p></scopecontent>"
        return ead.finding_aid(body=note, components="".join(map(ead.titled, titles))).decode()

    put(store, tmp_path, "a.xml", aid(["Unprocessed box 1", "Unprocessed box 2"]))
    assert put(store, tmp_path, name, aid(TITLES)).outcome == outcome


def test_a_retitled_tape_is_known_in_another_box(store, tmp_path):
    def aid(box, titles):
        did = (
            '<unittitle>{}</unittitle><unitdate normal="1999">1999</unitdate>'
            '<container type="box">{}</container><container type="tape">{}</container>'
        )
        tapes = (ead.component(did.format(title, box, n)) for n, title in enumerate(titles))
        return ead.finding_aid(components="".join(tapes)).decode()

    put(store, tmp_path, "a.xml", aid(1, ["Radio show"] * 3))
    units = put(store, tmp_path, "b.xml", aid(2, ["May", "June", "July"])).units
    assert units == {"added": 0, "changed": 3, "moved": 0, "gone": 0}


def test_the_holders_code_outweighs_a_wholly_new_name(store, tmp_path):
    text = ead.finding_aid(components=ead.titled("Minutes")).decode()
    put(store, tmp_path, "a.xml", text)
    renamed = text.replace(">Archive<", ">Record Office of the North<")
    assert put(store, tmp_path, "b.xml", renamed).outcome == "replaced"
