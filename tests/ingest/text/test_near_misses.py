import pytest
from hypothesis import given
from hypothesis import strategies as st

from fondsgraph.ingest.text.near_misses import guess_value
from fondsgraph.ontology.code_lists import code_list


@pytest.mark.parametrize(
    ("kind", "text", "meant"),
    [
        ("integer", "1992.", "1992"),
        ("integer", "1992,0", "1992"),
        ("integer", "\xa01992\u200b", "1992"),
        ("integer", "12\xa0000", "12000"),
        ("integer", "1.234.567", "1234567"),
        ("decimal", "0,3", "0.3"),
        ("decimal", "0,234", "0.234"),
        ("decimal", "1234,567", "1234.567"),
        ("decimal", "−1 234,5", "-1234.5"),
        ("decimal", "1.234,5", "1234.5"),
        ("decimal", "1,234.5", "1234.5"),
        ("date", "31.12.2015", "2015-12-31"),
        ("date", "31. 1. 2015.", "2015-01-31"),
        ("date", "05.05.2015", "2015-05-05"),
        ("date", "12/31/2015", "2015-12-31"),
        ("date", "2015/1/2", "2015-01-02"),
        ("partial-date", "1992.", "1992"),
        ("partial-date", "3.1992", "1992-03"),
        ("date-time", "31.12.2015 9:30", "2015-12-31T09:30:00"),
        ("date-or-time", "2015-12-31 14:30:05+01:00", "2015-12-31T14:30:05+01:00"),
        ("boolean", "TRUE", "true"),
        ("digits", "00 990 014", "00990014"),
    ],
)
def test_one_reading_is_certain(kind, text, meant):
    assert guess_value(text, kind)[:2] == ((meant,), True)


@pytest.mark.parametrize(
    ("kind", "text", "readings"),
    [
        ("decimal", "1,234", ("1.234", "1234")),
        ("integer", "1.000", ("1", "1000")),
        ("integer", "1.234", ("1234",)),
        ("integer", "1992. godine", ("1992",)),
        ("decimal", "0,3 m", ("0.3",)),
        ("date", "01.02.2015", ("2015-02-01", "2015-01-02")),
        ("date", "01/02/2015", ("2015-02-01", "2015-01-02")),
        ("date", "12.31.2015", ("2015-12-31",)),
        ("date", "20151231", ("2015-12-31",)),
        ("date", "2015-12-31T10:00:00", ("2015-12-31",)),
        ("partial-date", "2010/11", ("2010-11",)),
        ("boolean", "da", ("true",)),
        ("url", "www.archive.example", ("https://www.archive.example",)),
        ("integer", "0,3", ()),
        ("integer", "1992-1995", ()),
        ("integer", "1992 1995", ()),
        ("integer", ".", ()),
        ("decimal", "1,2,3", ()),
        ("date", "30.02.2015", ()),
        ("date", "31.12.15", ()),
        ("date-time", "31.12.2015", ()),
    ],
)
def test_anything_else_is_at_most_likely(kind, text, readings):
    assert guess_value(text, kind)[:2] == (readings, False)


@pytest.mark.parametrize(
    ("codes", "text", "guess"),
    [
        ("nsesss-operation", " Zničit\n", (("zničit",), True)),
        ("nsesss-operation", "znic\u030cit", (("zničit",), True)),
        ("nsesss-operation", "znicit", (("zničit",), False)),
        ("nsesss-operation", "ponechat", ((), False)),
        ("arhinet-medium", "01.", (("1",), True)),
        ("arhinet-medium", "Papir", (("1",), False)),
        ("arhinet-medium", "100", ((), False)),
    ],
)
def test_codes(codes, text, guess):
    assert guess_value(text, "code", code_list(codes))[:2] == guess


@given(st.dates(), st.sampled_from(["{d}.{m}.{y:04}", "{d:02}/{m:02}/{y:04}", "{m}/{d}/{y:04}"]))
def test_the_true_date_is_always_a_reading_and_no_other_is_certain(day, form):
    guess = guess_value(form.format(d=day.day, m=day.month, y=day.year), "date")
    assert day.isoformat() in guess.readings
    assert guess.certain == (day.day > 12 or day.day == day.month)
