import codecs
import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fondsgraph
from fondsgraph.api.aris import transfer_aris
from fondsgraph.export.aris.tables import check_count
from fondsgraph.ingest.aris.description import describe
from fondsgraph.ingest.aris.plan import Plan
from fondsgraph.ingest.aris.signatures import Register
from fondsgraph.ingest.aris.table import read_rows
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.model.document import Source
from fondsgraph.ontology.vocabulary import PREFIXES
from tests.support.aris_tables import (
    FILE,
    ITEM,
    SUBSERIES,
    contents_of,
    first_words,
    review_section,
    row,
    table,
    titles,
    transfer,
    written_tables,
    written_units,
)


def test_the_papers_fonds(tmp_path, reference):
    creator = "Obalnega društva za zaščito živali Koper"
    sample = reference / "samples" / "aris" / "fonds-0920.csv"
    done = transfer_aris(sample, tmp_path / "out", creator_genitive=creator)
    title = f"Dopisi {creator} od leta 1970 do leta 1993"
    letters = [cells for cells in written_units(tmp_path).values() if "Dopisi " in cells[1]]
    assert letters == [["SI_PAK/0920/001", title, "1970-1993", "1, 3, 4, 5", "4", "serija"]]
    assert review_section(tmp_path, "Merges")[0][:3] == ["SI_PAK/0920/001", title, "8"]
    listed = ", ".join(line[2] for line in review_section(tmp_path, "Titles before")[1:])
    assert sorted(map(int, listed.split(", "))) == list(range(2, 23))
    assert (done.rows, done.units) == (21, 14)
    assert "21 of 21 rows" in (tmp_path / "out" / "review.html").read_text(encoding="utf-8")


def test_the_signatures_of_table_4(tmp_path):
    transfer(
        tmp_path,
        row("Prva"),
        row("Druga"),
        *(row(title, SUBSERIES, "Prva") for title in ("Ena", "Dve")),
        *(row(title, FILE, "Druga") for title in ("Ena", "Dve", "Tri")),
        *(row(title, ITEM, "Druga") for title in ("Ena", "Dve")),
    )
    found = {name: [c[0] for c in rows] for name, rows in written_tables(tmp_path).items()}
    assert found == {
        "SI_PAK_0001.txt": ["SI_PAK/0001/001", "SI_PAK/0001/002"],
        "SI_PAK_0001_001.txt": ["SI_PAK/0001/001/001", "SI_PAK/0001/001/002"],
        "SI_PAK_0001_002.txt": [f"SI_PAK/0001/002/0000{n}" for n in (1, 2, 3)],
        "SI_PAK_0001_002_00003.txt": [f"SI_PAK/0001/002/00003_0000{n}" for n in (1, 2)],
    }


def test_an_import_table_is_unicode_text_with_no_break_and_no_added_quote(tmp_path):
    transfer(tmp_path, row('Glasilo\t"mi,\r\nmladi"\0'), creator="šole")
    assert (tmp_path / "out/tables/SI_PAK_0001.txt").read_bytes() == codecs.BOM_UTF16_LE + (
        "Signatura\tNaslov\tČas nastanka\tTE\tKoličina\tNivo popisa\r\n"
        'SI_PAK/0001/001\tGlasilo "mi, mladi" šole od leta 1960 do leta 1965'
        "\t1960-1965\t1\t1\tserija\r\n"
    ).encode("utf-16-le")


@pytest.mark.parametrize("text", ["=1+1", "+386 5", "-x", "@SUM(A1)", '"=1+1"', "\t=1+1"])
def test_no_cell_runs_as_a_formula_and_none_differs_from_the_description(tmp_path, text):
    done = transfer(tmp_path, row(text, box=text, years=("", 1965)))
    with (tmp_path / "out/tables/SI_PAK_0001.txt").open(encoding="utf-16", newline="") as file:
        _, cells = csv.reader(file, dialect="excel-tab")
    assert not any(cell.startswith(("=", "+", "-", "@", "'")) for cell in cells)
    assert cells[1:4] == [f"Gradivo: {text.strip()} do leta 1965", "do 1965", f"TE {text.strip()}"]
    described = fondsgraph.read(tmp_path / "out/description.ttl")
    query = "SELECT * { ?u rico:title ?title; fg:arisTitle ?old; fg:technicalUnits ?boxes }"
    (found,) = described.query(query, initNs=PREFIXES)
    assert list(map(str, (found.title, found.old, found.boxes))) == [
        cells[1],
        text.strip(),
        cells[3],
    ]
    assert "SI_PAK/0001/001" in done.to_review


def test_markup_in_a_title_stays_text_in_the_review(tmp_path):
    transfer(tmp_path, row("Spisi <b>&amp;</b>"))
    assert review_section(tmp_path, "Titles before")[1][3] == "Spisi <b>&amp;</b>"


def test_only_units_of_one_level_parent_and_title_merge(tmp_path):
    transfer(
        tmp_path,
        row("DOPISI", FILE, "Uprava", years=(1970, 1975), box="1-3"),
        row("dopisi.", FILE, "uprava", years=(1961, 1962), box=10),
        row("Dopisi", ITEM, "Uprava", years=(1961, 1961)),
        row("Dopisi", FILE, "Kadri"),
        row("Dopisi", FILE, "Kadri", fonds=2),
    )
    units = written_units(tmp_path)
    assert units["SI_PAK/0001/001/00001"][2:5] == ["1961-1975", "1, 2, 3, 10", "4"]
    assert [line[0] for line in review_section(tmp_path, "Merges")] == ["SI_PAK/0001/001/00001"]
    assert len(units) == 7


def test_rows_without_a_parent_get_one_that_is_reviewed(tmp_path):
    done = transfer(tmp_path, row("Fond", "fond"), row("Pismo", "fragment"), creator="šole")
    assert first_words(tmp_path) == {
        "001": "Arhivsko",
        "001/00001": "Arhivsko",
        "001/00001_00001": "Pismo",
    }
    assert done.to_review == ("SI_PAK/0001/001", "SI_PAK/0001/001/00001")


def test_each_table_holds_one_level(tmp_path):
    transfer(tmp_path, row("Računi", FILE, "Uprava"), row("Dopisi", "serija", "Uprava"))
    levels = {name: [c[5] for c in rows] for name, rows in written_tables(tmp_path).items()}
    assert levels == {
        "SI_PAK_0001.txt": ["serija"],
        "SI_PAK_0001_001.txt": [SUBSERIES],
        "SI_PAK_0001_001-zdruzeni-dokumenti.txt": [FILE],
    }


def test_columns_may_name_the_subseries_and_the_file(tmp_path):
    transfer(
        tmp_path,
        [*row("Pismo", ITEM, "Uprava"), "Kadri", "Prošnje"],
        [*row("Računi", FILE, "Uprava"), "", ""],
        more_columns=["Naziv podserije", "Naziv združenih dokumentov"],
    )
    assert first_words(tmp_path) == {
        "001": "Uprava",
        "001/001": "Kadri",
        "001/00001": "Računi",
        "001/001/00001": "Prošnje",
        "001/001/00001_00001": "Pismo",
    }


def test_a_quantity_column_is_summed(tmp_path):
    rows = [
        [*row(title, FILE, "Uprava"), q] for title, q in (("A", "0,1"), ("A", "0.2"), ("B", 10))
    ]
    transfer(tmp_path, *rows, more_columns=["Količina"])
    assert [cells[4] for cells in written_units(tmp_path).values()] == ["10,3", "0,3", "10"]


def test_many_boxes_are_given_as_ranges(tmp_path):
    transfer(tmp_path, *(row("Dopisi", box=box) for box in ("1-30", 32, "7a")))
    assert written_units(tmp_path)["SI_PAK/0001/001"][3:5] == ["1-30, 32, 7a", "32"]


def test_a_thousandth_series_is_kept_and_reviewed(tmp_path):
    rows = (row(f"Spisi {number}") for number in range(1000))
    done = transfer(tmp_path, row("Fond", "fond"), *rows, creator="šole")
    assert done.to_review == ("SI_PAK/0001/1000",)
    assert list(titles(tmp_path))[-2:] == ["999", "1000"]


@pytest.mark.parametrize(
    ("bad", "rule", "column"),
    [
        (row(""), "aris-no-title", "D"),
        (row("Spisi", "mapa"), "aris-level", "F"),
        (row("Spisi", fonds=""), "aris-fonds-number", "G"),
        (row("Spisi", years=("okoli 1960", 1965)), "year-inexact", "B"),
        (row("Spisi", years=(1960, 65)), "table-year", "C"),
        (row("Spisi", years=(1966, 1965)), "aris-years-reversed", "B"),
        ([*row("Spisi"), "odveč"], "table-cell-beyond-header", "I"),
    ],
)
def test_one_bad_row_and_nothing_is_written(tmp_path, bad, rule, column):
    done = transfer(tmp_path, row("Dopisi"), bad)
    assert not done.written
    assert [(f.rule, f.line, f.column) for f in done.findings] == [(rule, 3, column)]
    assert contents_of(tmp_path) == {}
    validated = fondsgraph.validate(table(row("Dopisi"), bad))
    assert [(f.rule, f.line, f.column) for f in validated.findings] == [(rule, 3, column)]


def test_a_row_without_a_level_is_placed_with_a_warning(tmp_path):
    done = transfer(tmp_path, row("Računi", "", "Uprava"))
    assert [(f.rule, f.severity) for f in done.findings] == [("aris-no-level", "warning")]
    assert first_words(tmp_path) == {"001": "Uprava", "001/00001": "Računi"}


def test_an_unknown_column_is_named(tmp_path):
    done = transfer(tmp_path, [*row("Dopisi"), "vlažno"], more_columns=["Opomba"])
    assert done.not_carried == {"column Opomba": 1}


@pytest.mark.parametrize("harm", ["lost", "doubled", "lost and doubled"])
def test_the_count_check_can_fail(harm):
    sheets = read_sheets(Source("t.csv", table(row("Dopisi"), row("Spisi"))), None)
    read = read_rows(sheets, "t.csv", {})
    fonds = describe(read, Plan(), Register()).fonds["0001"]
    first, second = fonds.children.values()
    if "lost" in harm:
        second.rows.clear()
    if "doubled" in harm:
        second.rows += first.rows
    with pytest.raises(fondsgraph.FondsgraphError, match="count check failed"):
        check_count(read, [fonds], "t.csv")


ANY_ROW = st.builds(
    row,
    st.text('aA č=-–".;\t', max_size=8).filter(str.strip),
    st.sampled_from(["fond", "serija", SUBSERIES, FILE, ITEM]),
    st.sampled_from(["", "Uprava", "a"]),
    years=st.sampled_from([(1960, 1965), (1970, ""), ("", 1950), ("", "")]),
    fonds=st.sampled_from([1, 2]),
)


@given(st.lists(ANY_ROW, min_size=1, max_size=15), st.lists(ANY_ROW, max_size=5))
def test_any_rows_give_a_valid_description_that_growth_does_not_renumber(
    tmp_path_factory, rows, more
):
    folder = tmp_path_factory.mktemp("any")
    transfer(folder, *rows)
    before = written_units(folder)
    listed = [line[2] for line in review_section(folder, "Titles before") if line[2]]
    assert sorted(map(int, ", ".join(listed).split(", "))) == list(range(2, len(rows) + 2))
    assert fondsgraph.validate(folder / "out/description.ttl").findings == ()
    again = transfer(folder, *rows)
    assert (again.new, again.changed, again.gone, written_units(folder)) == ((), (), (), before)
    assert transfer(folder, *rows, *more).gone == ()
