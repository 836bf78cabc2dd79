"""A cell that a spreadsheet has changed gets a finding, and is never taken as typed."""

import datetime

import pytest

import fondsgraph
from tests.support.aris_tables import HEADER, delimited, row
from tests.support.processes import run
from tests.support.source import ROOT
from tests.support.workbooks import opened, placed, saved, xlsx

CASES = ROOT / "tests/fixtures/values"
HEADINGS = ["ImateljId", "RazinaId", "Signatura", "Naziv", "Početna godina", "Završna godina"]


def fonds(title="Mlin", start="", end=""):
    return [HEADINGS, [7, 0, 1, title, start, end]]


def test_boxes_that_became_a_date_reach_no_table(tmp_path):
    source = CASES / "boxes-as-date.xlsx"
    assert placed(source) == [("cell-date", "Sheet", 3, "A")]
    assert b"2026" not in fondsgraph.convert(source, "ntriples").data
    run("aris", source, "-o", tmp_path / "out", expect=1)
    assert not [*tmp_path.glob("out/*.txt")]


def test_a_year_that_is_shown_as_a_date_is_not_read_as_that_dates_year():
    source = CASES / "years-as-dates.xlsx"
    found = {f.column: f for f in fondsgraph.validate(source).findings}
    assert {column: f.rule for column, f in found.items()} == {
        "E": "cell-number-as-date",
        "F": "cell-number-as-date",
        "G": "cell-date",
    }
    assert "1955" in found["E"].mend
    assert b'"1905"' not in fondsgraph.convert(source, "ntriples").data


@pytest.mark.parametrize(
    ("value", "number_format", "rule"),
    [
        (datetime.date(2026, 5, 3), "d-mmm", "cell-date"),
        (datetime.time(3, 5), "h:mm", "cell-time"),
        (True, "General", "cell-boolean"),
        (0.5, "0%", "cell-percentage"),
        (1.1, "General", "cell-fraction"),
        (1.23456789012345e17, "General", "cell-rounded"),
        ("#REF!", "General", "cell-error"),
    ],
)
def test_a_text_column_takes_nothing_that_was_made_of_a_text(value, number_format, rule):
    book = opened(xlsx(A=fonds(value)))
    book["A"]["D2"].number_format = number_format
    assert placed(saved(book)) == [(rule, "A", 2, "D")]


@pytest.mark.parametrize(
    ("text", "rule"),
    [("#N/A", "cell-error"), ("1,23457E+17", "cell-rounded"), ("3-May", "cell-like-date")],
)
def test_the_same_faults_once_saved_as_csv(text, rule):
    assert placed(delimited(fonds(text))) == [(rule, None, 2, "D")]


def test_a_number_keeps_the_zeros_that_its_format_shows():
    book = opened(xlsx(A=fonds(7)))
    book["A"]["D2"].number_format = "000"
    assert b'"007"' in fondsgraph.convert(saved(book), "ntriples").data


@pytest.mark.parametrize(
    ("table", "mend"),
    [
        (fonds(start="1945.-1950."), "Write 1945 in Početna godina, and 1950 in Završna godina."),
        (
            [HEADER, row("Spisi", years=("1945.-1950.", ""))],
            "Write 1945 in Leto odprtja, and 1950 in Leto zaprtja.",
        ),
    ],
)
@pytest.mark.parametrize("save", [delimited, lambda rows: xlsx(A=rows)])
def test_the_mend_of_a_span_names_the_two_columns(save, table, mend):
    assert [f.mend for f in fondsgraph.validate(save(table)).findings] == [mend]


def test_a_whole_date_in_a_year_column_gives_its_year_and_a_warning():
    source = delimited(fonds(start="31. prosinca 1992."))
    assert placed(source) == [("year-of-date", None, 2, "E")]
    assert b'"1992"' in fondsgraph.convert(source, "ntriples").data


def test_convert_says_that_it_wrote_values_which_break_the_format():
    said = run("convert", CASES / "total-row.csv", "--to", "arhinet").stderr
    assert "values that break the format: 4 violations" in said


def test_a_repeated_number_gives_both_rows():
    (finding,) = fondsgraph.validate(CASES / "duplicate.csv").findings
    assert finding.line == 5 and "row 3" in finding.message
