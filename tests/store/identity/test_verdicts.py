"""The rows of the verdict table, and the rules on restrictions, beyond the cases."""

import pytest

import fondsgraph
from tests.support import ead, hkb, nsesss
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.identity import Desk
from tests.support.stores import dump_of, iris_by_title, titles

PLAN = units("Imenici", "Matične knjige", "Zapisnici", "Spomenica")
OWN = [unit(f"Predmet {name}", number=n, GodinaOd=1900 + n) for n, name in enumerate("abcd", 1)]


@pytest.fixture
def put(store, tmp_path):
    """Saves files, given by name, and imports them together. Gives the outcomes."""

    def put(files, **options):
        for name, data in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(data)
        result = store.import_(*(tmp_path / name for name in files), **options)
        assert not result.errors
        return [each.outcome for each in result.imported]

    return put


def schools(key):
    return {f"{n}/export.xml": listing(fonds(f"Škola {n}", *PLAN, **key(n))) for n in range(1, 7)}


@pytest.mark.parametrize(
    "key",
    [lambda n: {"holder": n}, lambda n: {"number": n}, lambda n: {}],
    ids=["own-holder", "own-number", "one-key"],
)
def test_schools_with_one_plan_need_no_flag(store, put, key):
    assert put(schools(key)) == ["added"] * 6
    assert len(titles(store)) == 6 * 5
    assert put(schools(key)) == ["unchanged"] * 6


def test_a_private_school_does_not_hide_the_others(store, put):
    first, *others = schools(lambda n: {"holder": n}).items()
    put(dict([first]), private=True)
    for other in others:
        put(dict([other]))
    assert len(titles(store)) == 5 * 5


def test_one_of_the_schools_takes_a_new_title(store, put):
    put(schools(lambda n: {"holder": n}))
    assert put({"3/export.xml": listing(fonds("Gimnazija", *PLAN, holder=3))}) == ["replaced"]


def test_another_holder_makes_another_fonds(store, put):
    put({"a.xml": listing(fonds("A", *OWN))})
    assert put({"a.xml": listing(fonds("A", *OWN, holder=8))}) == ["added"]


def test_a_copy_under_another_number_and_file_name_is_held(store, put):
    put({"a.xml": listing(fonds("A", *OWN))})
    assert put({"b.xml": listing(fonds("A", *OWN, number=2))}) == ["held"]


@pytest.mark.parametrize(
    "copy",
    [
        fonds("Sasvim drugo", *OWN, number=2),
        fonds("Tajni", *OWN, holder=8),
        fonds("Veći fond", *PLAN, unit("Dio", *OWN, number=9), number=2),
    ],
    ids=["other-key-and-title", "other-holder", "within-another"],
)
def test_what_resembles_a_private_fonds_is_not_public(store, put, copy):
    put({"a.xml": listing(fonds("Tajni", *OWN))}, private=True)
    put({"b.xml": listing(copy)}, publish_anyway=True)
    assert b"Predmet a" not in dump_of(store)
    assert "resembles" in str(store.why("b.xml"))
    store.publish("b.xml", anyway=True)
    assert b"Predmet a" in dump_of(store)


def test_a_unit_keeps_its_iri_when_it_moves_to_another_file(store, put):
    put({"a.xml": listing(fonds("A", *OWN)), "b.xml": listing(fonds("B", *PLAN, number=2))})
    before = iris_by_title(store)
    files = {
        "b.xml": listing(fonds("B", *PLAN, OWN[3].replace('"4"', '"5"'), number=2)),
        "a.xml": listing(fonds("A", *OWN[:3])),
    }
    assert put(files) == ["replaced"] * 2
    assert iris_by_title(store) == before


def test_a_unit_that_returns_has_its_iri_and_a_new_one_has_not(store, put):
    put({"a.xml": listing(fonds("A", *OWN))})
    before = iris_by_title(store)
    put({"a.xml": listing(fonds("A", *OWN[:3]))})
    put({"a.xml": listing(fonds("A", *OWN[:3], unit("Novo", number=4)))})
    assert iris_by_title(store)["Novo"] not in before.values()
    put({"a.xml": listing(fonds("A", *OWN)) + b"\n"})
    assert iris_by_title(store) == before


def test_a_list_id_that_is_used_again_replaces_no_decision(store, put):
    put({"export.xml": nsesss.seznam(nsesss.decided("A-1", nsesss.DESTROY))})
    assert put({"export.xml": nsesss.seznam(nsesss.decided("B-7", nsesss.DESTROY))}) == ["held"]


def test_a_held_finding_aid_withholds_the_field_that_it_marks(store, put):
    def aid(audience, *names):
        note = f"<scopecontent {audience}><p>a secret</p></scopecontent>"
        return ead.finding_aid(body=note, components="".join(map(ead.titled, names)))

    put({"a.xml": aid("", "one", "two", "three")})
    assert put({"b.xml": aid('audience="internal"', "four")}) == ["held"]
    assert b"secret" not in dump_of(store)
    assert "one" in titles(store)


def test_a_draft_that_restricts_an_object_hides_its_location(store, put):
    def holdings(access):
        return hkb.document(
            hkb.unit("U"), hkb.object_("O", "U", at="L", access=access), hkb.site("L")
        )

    put({"a.xml": holdings("korisnička kopija")})
    assert b"files.example" in dump_of(store)
    put({"a.xml": holdings("ograničeno").replace(b"<Opis>Opis</Opis>", b"")})
    assert store.documents()[0].state == "draft"
    assert b"files.example" not in dump_of(store)


@pytest.mark.parametrize("action", ["unpublish", "remove"])
@pytest.mark.parametrize("which", ["a.xml", "b.xml"])
def test_an_institution_that_two_files_restate_stays_with_the_other(store, put, action, which):
    for name in "ab":
        put({f"{name}.xml": hkb.document(hkb.institution(), hkb.unit(name))})
    getattr(store, action)(which)
    assert len(titles(store)) == 1
    assert b"Naziv I" in dump_of(store)


def test_a_reference_follows_a_renumbered_unit(store, put):
    def collection(key):
        own = hkb.unit(key, years=("1900", "1910")).replace(f"predmet {key}", "x")
        return hkb.document(own.replace(f"Naziv {key}", "Zbirka").replace(f"nad {key}", "x"))

    put({"a.xml": collection("Z1"), "b.xml": hkb.document(hkb.unit("old", "Z1"))})
    assert put({"a.xml": collection("Z2")}) == ["replaced"]
    put({"c.xml": hkb.document(hkb.unit("new", "Z2"))})
    below = "SELECT ?unit { ?unit rico:isDirectlyIncludedIn/rico:title 'Zbirka' }"
    assert len(store.query(below)) == 2
    assert b"<IdViseJedinice>Z2<" in store.export("c.xml").data


def test_one_held_fonds_of_a_table_can_be_settled(store, put, tmp_path):
    def table(*series):
        rows = ["ImateljId,RazinaId,Signatura,Naziv", "7,0,1,A"]
        rows += [f",2,{n},{title}" for n, title in enumerate(series, 1)]
        return "\n".join([*rows, "7,0,2,B"]).encode()

    put({"a.csv": table("one", "two", "three")})
    assert put({"a.csv": table("four")}) == ["held", "replaced"]
    assert put({"a.csv": table("four")}, replace="arhinet/7-1") == ["replaced"]
    assert titles(store) == ["A", "B", "four"]
    assert [info.state for info in store.documents()] == ["published"] * 2


def test_a_dry_run_tells_and_stores_nothing(tmp_path):
    desk = Desk(tmp_path, "inserted-sibling")
    desk.run("import a1.xml")
    before = desk.store.history(), dump_of(desk.store, everything=True)
    said = desk.run("import a2.xml --dry-run")
    assert (desk.store.history(), dump_of(desk.store, everything=True)) == before
    assert said == desk.run("import a2.xml") + "This was a dry run: nothing was stored.\n"


def test_a_held_document_cannot_be_published(store, put):
    put({"a.xml": listing(fonds("A", *OWN))})
    put({"b.xml": listing(fonds("A"))})
    with pytest.raises(fondsgraph.FondsgraphError, match=r"is held.*--replace arhinet/7-1"):
        store.publish("b.xml", anyway=True)


def test_why_answers_for_a_title_an_iri_and_a_document(store, put):
    put({"a.xml": listing(fonds("A", *OWN))})
    iri = iris_by_title(store)["Predmet d"]
    assert store.why("predmet D") == store.why(iri) == {iri: []}
    assert store.why("a.xml") == {}
    put({"a.xml": listing(fonds("A", *OWN[:3]))})
    assert "no longer has it" in store.why(iri)[iri][0]
    store.unpublish("a.xml")
    assert [causes[0][:25] for causes in store.why("a.xml").values()] == [
        "A steward keeps it privat"
    ] * 4
    with pytest.raises(fondsgraph.NotFoundError, match="no record or document"):
        store.why("nothing")


def test_a_unit_that_moves_into_a_private_fonds_is_withdrawn_from_a_draft(store, put):
    put({"a.xml": listing(fonds("A", *OWN))})
    put({"b.xml": listing(fonds("B", *PLAN, number=2))}, private=True)
    put(
        {
            "a.xml": listing(fonds("A", *OWN[:3], GodinaOd="x")),
            "b.xml": listing(fonds("B", *PLAN, OWN[3].replace('"4"', '"5"'), number=2)),
        }
    )
    assert titles(store) == ["A", "Predmet a", "Predmet b", "Predmet c"]


def test_what_is_saved_over_a_private_file_with_its_title_is_not_public(store, put):
    put({"a.xml": listing(fonds("Tajni", *OWN))}, private=True)
    put({"a.xml": listing(fonds("Tajni", *PLAN, number=2))})
    assert titles(store) == []


def test_lifting_a_mark_does_not_open_what_resembles_a_private_finding_aid(store, put):
    def aid(identifier, title, audience=""):
        components = "".join(map(ead.titled, ["one", "two", "three"]))
        data = ead.finding_aid(components=components, header=ead.HEADER.replace("F1", identifier))
        data = data.replace(b">Top<", f">{title}<".encode())
        return data.replace(b"<archdesc", b"<archdesc " + audience.encode())

    put({"a.xml": aid("A", "Ferry")}, private=True)
    assert put({"a.xml": aid("B", "Mill", 'audience="internal"')}) == ["added"]
    assert put({"a.xml": aid("B", "Mill")}) == ["replaced"]
    assert titles(store) == []
