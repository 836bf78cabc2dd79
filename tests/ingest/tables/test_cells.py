import pytest

from fondsgraph.ingest.tables import cells
from fondsgraph.ingest.tables.sheet import column_letters
from fondsgraph.ingest.text.years import read_year


@pytest.mark.parametrize(
    "text",
    [
        "1992",
        " 1992. ",
        "1992,0",
        "1992.00",
        "1.992",
        "1\u00a0992",
        "'1992",
        "1992-03-01",
        "1. 3. 1992",
        "03/01/1992",
    ],
)
def test_a_year(text):
    assert read_year(text)[0] == 1992


@pytest.mark.parametrize("text", ["", "92", "1992,5", "1992-1993", "19920", "33604", "ca. 1992"])
def test_what_is_no_year(text):
    year, complaint = read_year(text)
    assert year is None and complaint.is_violation


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,5", "0.5"),
        (",5", "0.5"),
        ("-2.50", "-2.50"),
        ("3.", "3"),
        ("1.234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1 234", "1234"),
        ("1.234.567", "1234567"),
        ("1,2,3", None),
        ("1.234.5", None),
        ("-", None),
        ("2 m", None),
    ],
)
def test_a_decimal(text, number):
    assert cells.decimal(text) == number


def test_only_three_digits_after_the_mark_may_be_thousands():
    assert [t for t in ("1.250", "0,250", "1,25", "1234,250") if cells.may_be_thousands(t)] == [
        "1.250"
    ]
    assert cells.whole_number("1.000") is None


def test_a_lost_leading_zero():
    assert {cells.padded_number(text, 4) for text in ("920", "920.0", "0920", "'0920")} == {"0920"}
    assert {cells.padded_number(text, 4) for text in ("1.204", "1,204", "1 204")} == {"1204"}


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("01", ["1"]),
        ("DUZNI  metar", ["1"]),
        ("1 - dužni metar", ["1"]),
        ("kutija (3)", ["3"]),
        ("kutija", ["2", "3"]),
        ("1 - kutija", []),
        ("-1", []),
        ("", []),
    ],
)
def test_a_label_in_place_of_a_code(text, codes):
    choices = cells.Choices({"1": ["dužni metar"], "2": ["kutija"], "3": ["Kutija"]})
    assert choices.matching(text) == codes


def test_column_letters():
    assert [column_letters(index) for index in (0, 25, 26, 16383)] == ["A", "Z", "AA", "XFD"]
