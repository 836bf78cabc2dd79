import tomllib
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.api.aris import transfer_aris
from tests.support.aris_tables import (
    FILE,
    ITEM,
    SUBSERIES,
    first_words,
    row,
    titles,
    transfer,
    written_units,
)

ROWS = [row("Dopisi"), row("Pisma", box=2), row("Zapisnik seje", box=3), row("Zapisniki", box=4)]


def series(title, *lines):
    return "\n".join(["[[fonds.0001.series]]", f'title = "{title}"', *lines, ""])


def test_the_draft_asks_for_what_the_data_lacks(tmp_path):
    transfer(tmp_path, row('Tovarna "A\\B" – spisi'), row("Program ZSMS"), creator="šole")
    draft = tomllib.loads((tmp_path / "out/plan.toml").read_text(encoding="utf-8"))
    assert draft["genitives"] == {'Tovarna "A\\B"': ""}
    assert draft["abbreviations"]["ZSMS"] == {"nominative": "", "genitive": ""}
    assert draft["fonds"]["0001"]["creator_genitive"] == "šole"
    assert [s["title"] for s in draft["fonds"]["0001"]["series"]] == [
        'Tovarna "A\\B" – spisi',
        "Program ZSMS",
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_an_edited_plan_is_used_and_never_overwritten(tmp_path, encoding):
    transfer(tmp_path, row("Turist Koper – dela"))
    file = tmp_path / "out/plan.toml"
    text = file.read_text(encoding="utf-8").replace('Koper" = ""', 'Koper" = "družbe Turist Koper"')
    file.write_bytes(edited := text.replace("\n", "\r\n").encode(encoding))
    transfer(tmp_path, row("Turist Koper – dela"), row("Spisi"))
    assert titles(tmp_path)["001"].startswith("Dela družbe Turist Koper od")
    done = transfer(tmp_path, row("Spisi"), plan="")
    assert "is edited, and was not used" in done.remarks[0]
    assert file.read_bytes() == edited


def test_an_untouched_draft_grows_and_keeps_the_decisions(tmp_path):
    plan = series(
        "Seje",
        'titles = ["zapisnik*"]',
        'level = "dokument"',
        'file = "Zbor"',
        "school_years = true",
    )
    transfer(tmp_path, *ROWS, plan=plan, creator="šole")
    done = transfer(tmp_path, *ROWS, row("Kronike"))
    assert (done.new, done.changed, done.gone) == (("SI_PAK/0001/004",), (), ())
    assert "Kronike" in (tmp_path / "out/plan.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        (
            series("Zapisniki", 'from_series = ["Zapisnik seje", "zapisniki"]'),
            {"001": "Zapisniki", "002": "Dopisi", "003": "Pisma"},
        ),
        (
            series("Vse", "boxes = [1, '2-4']", 'level = "serija"'),
            {"001": "Vse"},
        ),
        (
            series("Dopisi", "rows = [2, 3]")
            + series("Seje", "titles = ['Zapis*']", "boxes = [4]"),
            {
                "001": "Dopisi",
                "001/001": "Pisma",
                "002": "Seje",
                "002/001": "Zapisniki",
                "003": "Zapisnik",
            },
        ),
        (
            series("Vse", "titles = ['*i']", f'level = "{FILE}"', 'subseries = "Del"')
            + series("Vse", "titles = ['*']", 'level = "serija"'),
            {
                "001": "Vse",
                "001/001": "Del",
                "001/001/00001": "Dopisi",
                "001/001/00002": "Zapisniki",
            },
        ),
    ],
)
def test_the_plan_says_which_rows_go_where(tmp_path, plan, expected):
    done = transfer(tmp_path, *ROWS, plan=plan)
    assert (first_words(tmp_path), done.remarks) == (expected, ())


def test_lower_rows_follow_a_parent_that_the_plan_moves(tmp_path):
    rows = [
        ("Računi", FILE),
        ("Seje", FILE),
        ("Vabilo", ITEM),
        ("Kadri", SUBSERIES),
        ("Prošnje", FILE),
    ]
    plan = series("Drugo", "titles = ['Seje', 'Kadri']")
    transfer(tmp_path, *(row(title, level, "Uprava") for title, level in rows), plan=plan)
    assert first_words(tmp_path) == {
        "001": "Drugo",
        "001/00001": "Seje",
        "001/00001_00001": "Vabilo",
        "001/001": "Kadri",
        "001/001/00001": "Prošnje",
        "002": "Uprava",
        "002/00001": "Računi",
    }


def test_the_archives_code_and_its_own_words_for_levels(tmp_path):
    plan = f'archive = "SI_ZAL"\n[levels]\nmapa = "{FILE}"'
    transfer(tmp_path, row("Računi", "Mapa", "Uprava"), plan=plan)
    assert list(written_units(tmp_path)) == ["SI_ZAL/0001/001", "SI_ZAL/0001/001/00001"]


def test_decisions_without_effect_are_named(tmp_path):
    plan = series("Seje", "titles = ['Seja*']") + '[fonds.0001.titles]\nX = "Y"\n[fonds.7]'
    assert transfer(tmp_path, *ROWS, plan=plan).remarks == (
        "fonds 0001: the plan's series “Seje” takes no row",
        "fonds 0001: the plan's title for “X” fits no unit",
        "the plan has a fonds 0007, and the table has none",
    )


def test_one_creator_for_several_fonds_is_remarked_on(tmp_path):
    rows = [row("Spisi", fonds=number) for number in (1, 2, 3)]
    done = transfer(tmp_path, *rows, plan='[fonds.3]\ncreator_genitive = "šole"', creator="občine")
    assert [c[1].split()[1] for c in written_units(tmp_path).values()] == [
        "občine",
        "občine",
        "šole",
    ]
    assert "2 fonds have the same creator" in done.remarks[0]


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ("archive = SI", "not valid TOML.*line 1"),
        ('archiv = "SI_PAK"', "archiv is unknown"),
        ('archive = "../x"', "archive must be a code"),
        ('[fonds.1]\nschool_years = "da"', "fonds.1.school_years must be true or false"),
        ("[fonds.1]\n[fonds.0001]", "only once"),
        (series(""), r"series\[1\].title is missing"),
        (series("A", 'titles = "B"'), "titles must be a list"),
        (series("A", 'level = "mapa"'), "level must be one of"),
        ('[fonds.1.titles]\nDopisi = "=1+1"', "starts with ="),
    ],
)
def test_a_mistake_in_the_plan_is_named(tmp_path, plan, cause):
    with pytest.raises(fondsgraph.InputError, match=f"decisions.toml: .*{cause}"):
        transfer(tmp_path, *ROWS, plan=plan)
    assert not (tmp_path / "out").exists()


def test_the_manuals_plan_settles_the_example(tmp_path):
    root = Path(__file__).parents[3]
    manual = (root / "docs/formats/aris.md").read_text(encoding="utf-8")
    plan = tmp_path / "plan.toml"
    plan.write_text(manual.split("```toml")[1].split("```")[0], encoding="utf-8")
    done = transfer_aris(root / "examples/data/aris-school.csv", tmp_path / "out", plan=plan)
    assert (done.to_review, done.remarks) == ((), ())
    assert titles(tmp_path)["001/00002"].endswith("Zgledna vas v šolskem letu 1966/1967")
