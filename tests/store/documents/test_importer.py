import pytest

import fondsgraph
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.round_trip import rows
from tests.support.stores import by_value, dump_of, iris_by_title, titles

SERIES = units("Zapisnici", "Ugovori", "Računi", "Nacrti", "Dopisi")


@pytest.fixture
def put(store, tmp_path):
    """Imports a file of this name with these fonds."""

    def put(name, *tops, **options):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(listing(*tops))
        (imported,) = store.import_(tmp_path / name, **options).imported
        return imported

    return put


def test_the_sample_is_112_units_in_7_fonds(store, reference):
    (imported,) = store.import_(reference / "samples/arhinet/arhixml-sample.xml").imported
    assert [f.rule for f in imported.findings] == ["arhinet.repeated-number"] * 6
    assert imported.document.state == "published"
    count = "SELECT (COUNT(?u) AS ?n) (COUNT(DISTINCT ?top) AS ?m) { ?u fg:topUnit ?top }"
    assert rows(store, count) == [("112", "7")]


def test_the_same_file_twice_changes_nothing(store, put, tmp_path):
    put("a.xml", fonds("A"))
    before = store.history(), dump_of(store), sorted((tmp_path / "store/index").iterdir())
    assert put("a.xml", fonds("A")).outcome == put("copy.xml", fonds("A")).outcome == "unchanged"
    assert (store.history(), dump_of(store), sorted((tmp_path / "store/index").iterdir())) == before


def test_a_correction_leaves_no_stale_triple(store, put, tmp_path):
    put("a.xml", fonds("A", '<Stvaratelj StvarateljId="5"/>', *units("B", "C")))
    assert put("other-name.xml", fonds("A", *units("B"))).outcome == "replaced"
    fresh = fondsgraph.Store(tmp_path / "fresh")
    fresh.import_(tmp_path / "other-name.xml")
    everything = "SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o"
    assert rows(store, everything) == rows(fresh, everything)
    assert dump_of(store) == dump_of(fresh)


def test_old_revisions_stay_whole(store, put):
    put("a.xml", fonds("A", *units("B")))
    put("a.xml", fonds("A"))
    first = listing(fonds("A", *units("B")))
    assert store.original("a.xml", revision=1) == first
    assert b'Naziv="B"' in store.export("arhinet/7-1", revision=1).data
    assert b'Naziv="B"' not in store.export("arhinet/7-1").data
    with pytest.raises(fondsgraph.NotFoundError, match="no revision 3: the latest is 2"):
        store.export("a.xml", revision=3)


@pytest.mark.parametrize(
    ("name", "corrected"),
    [
        ("a.xml", fonds("Sasvim drugi naslov", *SERIES)),
        ("v2.xml", fonds("Općina Sinj", *SERIES)),
        ("a.xml", fonds("Opcina Sinj", *SERIES, number=8)),
    ],
    ids=["new-title-in-place", "mended-title-in-a-copy", "mended-number-in-place"],
)
def test_corrections_of_the_fonds_itself_are_known(store, put, name, corrected):
    put("a.xml", fonds("Opcina Sinj", *SERIES))
    imported = put(name, corrected)
    assert imported.outcome == "replaced"
    assert "“Opcina Sinj”" in imported.notes[0]
    assert len(titles(store)) == 6


@pytest.mark.parametrize("name", ["b.xml", "elsewhere/a.xml", "a.xml"])
def test_a_different_fonds_with_the_same_numbers_is_kept_beside(store, put, name):
    put("a.xml", fonds("Općina Sinj", *SERIES))
    before = iris_by_title(store)
    imported = put(name, fonds("Tvornica vagona", *units("Patenti")))
    assert imported.outcome == "added"
    assert "both are kept" in imported.notes[0]
    put(name, fonds("Tvornica vagona", *units("Licencije")))
    assert iris_by_title(store) == before | {
        "Tvornica vagona": "http://localhost:8000/id/arhinet/7/1@2",
        "Licencije": "http://localhost:8000/id/arhinet/7/1@2/1@2",
    }


@pytest.mark.parametrize(
    "other",
    [fonds("Bolnica", *units("Kartoni")), fonds("Osnovna škola", *units("Kartoni"), holder=8)],
    ids=["same-numbers", "same-title"],
)
def test_a_fonds_saved_over_the_file_of_another_does_not_replace_it(store, put, other):
    put("export.xml", fonds("Osnovna škola", *units("Imenici")))
    assert put("export.xml", other).outcome == "added"
    assert {"Imenici", "Kartoni"} < set(titles(store))


def test_the_steward_can_say_what_a_file_replaces(store, put):
    put("a.xml", fonds("Općina Sinj", *SERIES))
    assert put("b.xml", fonds("Tvornica"), replace="arhinet/7-1").outcome == "replaced"
    assert titles(store) == ["Tvornica"]


def test_a_file_that_corrects_one_fonds_of_several_leaves_the_others(store, put):
    put("all.xml", fonds("A", *units("kept", "old")), fonds("B", number=2), fonds("C", number=3))
    put("one.xml", fonds("A", *units("kept", "new")))
    assert titles(store) == ["A", "B", "C", "kept", "new"]


def test_a_new_sibling_changes_no_other_iri_even_among_namesakes(store, put):
    put("a.xml", fonds("A", unit("B", unit("b", level=2)), unit("C"), unit("D", number=2)))
    before = iris_by_title(store)
    put(
        "a.xml",
        fonds("A", unit("N"), unit("B", unit("b", level=2)), unit("C"), unit("D", number=2)),
    )
    after = iris_by_title(store)
    assert after.pop("N") not in before.values()
    assert after == before
    put("a.xml", fonds("A", unit("C"), unit("D", number=2)))
    assert iris_by_title(store)["C"] == before["C"]


def test_violations_make_a_draft_and_the_last_good_revision_stays_public(store, put):
    put("a.xml", fonds("A", *units("good")))
    info = put("a.xml", fonds("A", unit("bad", GodinaOd="x"))).document
    assert (info.state, info.revision, info.public_revision) == ("draft", 2, 1)
    assert titles(store) == ["A", "good"]
    assert b'"bad"' in dump_of(store, everything=True)
    with pytest.raises(fondsgraph.ConflictError, match="1 violation"):
        store.publish("a.xml")
    put("a.xml", fonds("A", unit("bad", GodinaOd="x")), publish_anyway=True)
    assert titles(store) == ["A", "bad"]


def test_mending_a_drafts_identifiers_replaces_the_draft(store, put):
    put("a.xml", fonds("A", number="1."))
    put("a.xml", fonds("A", number="1"))
    assert [(info.state, info.revision) for info in store.documents()] == [("published", 2)]


def test_a_private_document_stays_so_through_corrections(store, put):
    put("a.xml", fonds("A"), private=True)
    assert put("a.xml", fonds("A", *units("B"))).document.state == "private"
    assert titles(store) == []
    store.publish("a.xml")
    assert titles(store) == ["A", "B"]


def test_a_removed_document_keeps_its_history_and_can_come_back(store, put):
    put("a.xml", fonds("A"))
    store.remove("a.xml")
    assert (store.documents(), titles(store)) == ([], [])
    assert b'"A"' not in dump_of(store, everything=True)
    put("a.xml", fonds("A"))
    actions = [event.action for event in store.history("arhinet/7-1")]
    assert actions == ["import", "publish", "remove", "import", "publish"]


def test_an_agent_stays_while_any_document_names_it(store, put):
    agents = "SELECT ?agent { ?agent a rico:Agent }"
    put("a.xml", fonds("A"))
    put("b.xml", fonds("B", number=2))
    store.unpublish("a.xml")
    assert len(rows(store, agents)) == 1
    store.unpublish("b.xml")
    assert rows(store, agents) == []


def test_one_bad_file_does_not_stop_the_others(store, tmp_path):
    result = store.import_(tmp_path / "missing.xml", b"<ARHiNET", listing(fonds("A")))
    assert (len(result.errors), titles(store)) == (2, ["A"])


def test_a_dump_imports_into_another_store_under_its_base(store, put, tmp_path):
    put("a.xml", fonds("A", *SERIES))
    put("b.xml", fonds("B", *units("b"), number=2))
    other = fondsgraph.Store(tmp_path / "other")
    other.configure("base-iri", "https://archive.example/graph")
    result = other.import_(dump_of(store))
    assert [(each.outcome, each.not_carried) for each in result.imported] == [("added", {})] * 2
    moved = dump_of(store).replace(b"http://localhost:8000/", b"https://archive.example/graph/")
    assert by_value(dump_of(other)) == by_value(moved)
