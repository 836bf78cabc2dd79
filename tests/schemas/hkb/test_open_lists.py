"""Near misses in the open lists, and a steward's own terms."""

import pytest

import fondsgraph
from tests.support.hkb import document, institution, project, saved, service, unit
from tests.support.processes import run


def about(key, subject):
    return unit(key).replace(f"predmet {key}", subject)


def said(report):
    return [(f.rule, f.line, f.value) for f in report.findings if f.rule.startswith("term-")]


@pytest.mark.parametrize("slip", ["Skolstvo", "školstvo.", "školstov", "školsvo"])
def test_a_near_miss_of_a_term_that_is_used_more(slip):
    units = (about("A", slip), about("B", "školstvo"), about("C", "školstvo"))
    assert said(fondsgraph.validate(document(*units))) == [("term-near-miss", 2, slip)]


@pytest.mark.parametrize(
    "pair", [("rat", "rad"), ("popis 1910", "popis 1911"), ("I. dio", "II. dio")]
)
def test_short_words_and_numbers_are_no_slips(pair):
    assert said(fondsgraph.validate(document(about("A", pair[0]), about("B", pair[1])))) == []


@pytest.mark.parametrize(
    ("entity", "right", "slip"),
    [
        (service("S").replace("hrvatski", "@"), "Talijanski", "talijnski"),
        (service("S").replace("website", "@"), "čitaonica", "citaonica"),
        (project("P").replace("u tijeku", "@"), "dovršen", "dovrsen"),
        (
            unit("U").replace("<Zapis>", "<DigitalnaVrsta>@</DigitalnaVrsta><Zapis>"),
            "pokretne slike",
            "pokretne silke",
        ),
    ],
    ids=["F.4", "F.3", "G.7", "A.39"],
)
def test_the_models_own_values_and_the_languages_are_known(entity, right, slip):
    assert said(fondsgraph.validate(document(entity.replace("@", right)))) == []
    found = fondsgraph.validate(document(entity.replace("@", slip)))
    assert said(found) == [("term-near-miss", 2, slip)]


def test_a_near_miss_across_documents(store):
    store.import_(document(institution(), about("A", "školstvo")))
    store.import_(document(about("B", "skolstvo")))
    assert said(store.validate()) == [("term-near-miss", 2, "skolstvo")]


def test_a_status_that_hides_a_record_says_so_everywhere(tmp_path):
    file = saved(tmp_path, "a.xml", institution(), unit("A"), unit("B", status="objavljeno"))
    assert said(fondsgraph.validate(file)) == [("term-withholds", 4, "objavljeno")]
    for command in (("import", file), ("list",)):
        output = run(*command, "--store", tmp_path / "s").stdout
        assert "published in part, 1 record withheld" in output
    (info,) = fondsgraph.Store(tmp_path / "s").documents()
    assert (info.state, info.public, info.withheld_records) == ("published", "part", 1)


def test_a_stewards_own_list(store):
    store.import_(document(institution(), about("A", "skolstvo"), about("B", "ribarstvo")))
    assert said(store.validate()) == []
    store.load_terms("hkb-subject", "školstvo\nobrt\n".encode())
    assert said(store.validate()) == [("term-near-miss", 3, "skolstvo")]
    store.load_terms("hkb-subject", "školstvo\nobrt\n".encode(), closed=True)
    store.rebuild()
    assert [rule for rule, _, _ in said(store.validate())] == ["term-closed-near", "term-closed"]
    store.load_terms("hkb-subject", None)
    assert said(store.validate()) == []


def test_a_closed_list_keeps_a_new_file_a_draft(store):
    store.load_terms("hkb-subject", b"obrt", closed=True)
    (imported,) = store.import_(document(institution(), about("A", "ribarstvo"))).imported
    assert imported.document.state == "draft"


def test_the_command(tmp_path):
    (tmp_path / "t.txt").write_text('obrt\n"rad, ženski"\n', encoding="utf-8")
    store = ("--store", tmp_path / "s")
    run("terms", "hkb-subject", tmp_path / "t.txt", *store)
    assert run("terms", "hkb-subject", *store).stdout.splitlines() == ["obrt", "rad, ženski"]
    assert "hkb-subject" in run("terms", "subject", *store, expect=2).stderr
