"""The structure table of step 1, alone and with the rows from ARIS."""

import pytest

import fondsgraph
from tests.support.aris_tables import (
    FILE,
    HEADER,
    ITEM,
    SUBSERIES,
    delimited,
    first_words,
    review_section,
    row,
    titles,
    transfer,
    written_units,
)
from tests.support.workbooks import ods, placed, xlsx

COLUMNS = [
    "številka fonda", "naziv fonda", "obdobje", "skrbnik fonda", "signatura popisne enote",
    "naziv popisne enote", "tehnične enote", "nivo popisa", "komentar",
]  # fmt: skip
UNITS = [
    ("SI_PAK/0001/002", "Kronike Osnovne šole", "1", "serija"),
    ("SI_PAK/0001/005/001", "Zbor", "2", SUBSERIES),
    ("SI_PAK/0001/005", "Zapisniki", "1-3", "serija"),
    ("SI_PAK/0001/005/00007", "Seje", "3", FILE),
]


def structure(units=UNITS):
    first = ["0001", "Šola", "1938-2004", "Skrbnik"]
    return [
        COLUMNS,
        *([*(first if not n else [""] * 4), *u, "opomba"] for n, u in enumerate(units)),
    ]


@pytest.mark.parametrize("save", [delimited, lambda rows: xlsx(A=rows), lambda rows: ods(A=rows)])
def test_alone_it_is_the_description_with_its_own_signatures(tmp_path, save):
    done = fondsgraph.transfer_aris(save(structure()), tmp_path / "out")
    assert first_words(tmp_path) == {
        "002": "Kronike",
        "005": "Zapisniki",
        "005/001": "Zbor",
        "005/00007": "Seje",
    }
    assert written_units(tmp_path)["SI_PAK/0001/005"][2:4] == ["b. d.", "1, 2, 3"]
    assert done.not_carried == {"column skrbnik fonda": 1, "column komentar": 4}
    described = fondsgraph.convert(save(structure()), "turtle").data.decode()
    assert all(text in described for text in ("SI_PAK/0001/005/00007", "1938", "2004", "Šola"))
    assert "opomba" not in described


@pytest.mark.parametrize("start", ["SI_PAK KP/0001/", "0001/", ""])
def test_its_signatures_may_be_short_and_its_periods_the_units_own(tmp_path, start):
    rows = structure([(s.replace("SI_PAK/0001/", start), *rest) for s, *rest in UNITS])
    rows[2][2], rows[4][2] = "1950", "1960 – 1965"
    fondsgraph.transfer_aris(delimited(rows), tmp_path / "out")
    assert written_units(tmp_path)["SI_PAK/0001/005"][2] == "1950-1965"


def test_rows_go_into_it_by_their_titles_and_boxes_in_later_runs_too(tmp_path):
    rows = [
        row("Kronike", box=1),
        row("Vabila", FILE, box=2),
        row("Sklep", ITEM, box=3),
        row("Poročila", box=3),
        row("Razno", box=1),
        row("Računi", FILE, "Zapisniki", box=9),
    ]
    expected = {
        "002": "Kronike",
        "005": "Zapisniki",
        "005/001": "Zbor",
        "005/001/00001": "Vabila",
        "005/00008": "Poročila",
        "005/00007": "Seje",
        "005/00007_00001": "Sklep",
        "005/00009": "Računi",
        "006": "Razno",
    }
    for given in (delimited(structure()), None):
        done = transfer(tmp_path, *rows, structure=given)
        assert first_words(tmp_path) == expected
        assert [remark[-3:] for remark in done.remarks] == [": 6"]
    assert review_section(tmp_path, "Titles before")[1][2] == "struktura!2, 2"
    both = xlsx(ARIS=[HEADER, *rows], Struktura=structure())
    fondsgraph.transfer_aris(both, tmp_path / "b/out")
    assert titles(tmp_path / "b") == titles(tmp_path)


def test_the_plan_comes_before_it(tmp_path):
    plan = '[[fonds.1.series]]\ntitle = "Organi"\nfrom_series = ["Zapisniki"]\n'
    plan += '[[fonds.1.series]]\ntitle = "Pošta"\ntitles = ["Pisma"]'
    rows = row("Vabila", FILE, box=2), row("Pisma", FILE, box=2)
    transfer(tmp_path, *rows, plan=plan, structure=delimited(structure()))
    found = first_words(tmp_path)
    assert [found[n] for n in ("005", "005/001/00001", "006/00001")] == [
        "Organi",
        "Vabila",
        "Pisma",
    ]


def test_it_takes_no_signature_that_was_given_before(tmp_path):
    transfer(tmp_path, row("Akti", box=8), row("Dopisi", box=9))
    done = transfer(tmp_path, row("Dopisi", box=9), structure=delimited(structure()))
    assert first_words(tmp_path)["002"] == "Dopisi"
    assert any("not what row 2 of the structure table says" in remark for remark in done.remarks)


@pytest.mark.parametrize(
    ("signature", "level"),
    [
        ("prva", "serija"),
        ("002", "serija"),
        ("009/00001", FILE),
        ("008", FILE),
        ("002/009", "serija"),
    ],
)
def test_a_signature_that_does_not_fit_is_named(signature, level):
    source = delimited(structure([*UNITS, (signature, "Akti", "", level)]))
    assert placed(source) == [("aris-signature", None, 6, "E")]


def test_another_table_is_no_structure(tmp_path):
    with pytest.raises(fondsgraph.InputError, match="is no structure table"):
        transfer(tmp_path, row("Akti"), structure=delimited([HEADER, row("Akti")]))
