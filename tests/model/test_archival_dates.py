"""A date is read whole, or reported."""

import re
from datetime import date
from pathlib import Path

import pytest
from babel.dates import format_date
from hypothesis import given, settings
from hypothesis import strategies as st

from fondsgraph.model.archival_dates import Kind, Spell, read_dates, words
from fondsgraph.model.archival_dates.tokens import _phrases

LINES = (Path(__file__).parent.parent / "fixtures" / "dates.tsv").read_text("utf-8").splitlines()
TABLE = [[*line.split("\t"), "", "", ""][:4] for line in LINES if not line.startswith("#")]
WHOLE = [text for text, spells, problem, language in TABLE if spells and not problem + language]
LANGUAGES = ("en", "hr", "cs", "sl", "uk", "fr", "de", "nl", "it", "es")
DAYS = st.dates(date(1000, 1, 1), date(2099, 12, 31))
SEEDED = settings(derandomize=True, deadline=None, max_examples=300)


@pytest.mark.parametrize(("text", "spells", "problem", "language"), TABLE)
def test_table(text, spells, problem, language):
    reading = read_dates(text, language)
    assert (" ".join(spell.edtf for spell in reading.spells), reading.problem) == (spells, problem)
    assert tuple(map(Spell.from_edtf, spells.split())) == reading.spells


def test_no_word_has_two_meanings():
    meanings = {}
    for phrase, meaning in _phrases():
        meanings.setdefault(phrase, set()).add(meaning)
    assert {phrase for phrase, found in meanings.items() if len(found) > 1} == set()


@SEEDED
@given(DAYS, DAYS, st.sampled_from(LANGUAGES), st.sampled_from(("long", "medium")))
def test_ranges_as_cldr_writes_them(one, other, language, style):
    days = sorted((one, other))
    text = " – ".join(format_date(day, style, locale=language) for day in days)
    reading = read_dates(text, language)
    assert (reading.spells, reading.problem) == ((Spell(*map(str, days)),), "")


@SEEDED
@given(st.sampled_from(WHOLE), st.sampled_from(("zzz", "щщщ", "123456", "§")), st.data())
def test_a_word_that_is_not_known_is_reported_or_changes_nothing(text, stranger, data):
    at = data.draw(st.sampled_from([0, len(text), *(m.start() for m in re.finditer(" ", text))]))
    reading = read_dates(f"{text[:at]} {stranger} {text[at:]}")
    assert not reading.single
    if not reading.problem:
        assert not stranger.isdigit()
        assert reading.spells == read_dates(text).spells


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("written 1950", Kind.MADE),
        ("bulk 1950-1960", Kind.BULK),
        ("broadcast 1943 May 2", Kind.ISSUED),
        ("2019 (digitised)", Kind.OTHER),
    ],
)
def test_the_words_of_a_date_say_what_it_is_of(text, kind):
    assert read_dates(text).kind is kind


PIECES = st.sampled_from(
    [
        *("1905", "1850", "1950s", "3", "28", "19th", "XIX", "May", "listopad", "1904-12", "196?"),
        *("-", "-", ",", ",", "?", "(", ")", "0", "9999", "1.2.1903"),
        *(text.split()[0].replace("_", " ") for text in words.BY_KIND.values()),
    ]
)


@pytest.mark.thorough
@settings(SEEDED, max_examples=3000)
@given(st.lists(PIECES, min_size=1, max_size=7).map(" ".join))
def test_any_text_gives_spells_in_order_that_hold_its_years(text):
    reading = read_dates(text)
    for spell in reading.spells:
        assert Spell.from_edtf(spell.edtf) == spell
        assert (
            spell.start_year is None or spell.end_year is None or spell.reach[0] == spell.start_year
        )
    if not reading.problem and not re.search("bc|bulk|creation|publication|digitized|see", text):
        for year in map(int, re.findall(r"\b(1905|1850|1903)\b", text)):
            assert any(first <= year <= last for first, last in (s.reach for s in reading.spells))
