"""OR, a minus, brackets and fields, on the search page and in SPARQL. The titles are invented."""

import random

import pytest

import fondsgraph
from tests.support import ead
from tests.support.discovery import found, labels, reading
from tests.support.round_trip import rows


def coded(code, title, body=""):
    return ead.component(f"<unitid>{code}</unitid><unittitle>{title}</unittitle>", body)


def naming(*names):
    return f"<controlaccess>{''.join(f'<persname>{n}</persname>' for n in names)}</controlaccess>"


LETTERS, DIARIES, BOTH = "Letters", "Diaries", "Letters and diaries, copies"
RANGE, NOTED = "Ledger 1910-1920", "Miscellany"
PLAIN = (
    *("Teachers' union", "Teacher’s notes", "W.P.A. projects", "WPA murals", "Dress code: rules"),
    *("DO NOT OPEN", "Portland, OR", "Maps (drafts)", "Ledger 1910", "Smith Street", "The 1920s"),
)
UNITS = (
    coded("MS 12", LETTERS, naming("Smith, Ann") + ead.titled("Postcards")),
    coded("MS 12/3", DIARIES, naming("Smith, Tom", "Jones, Ann")),
    coded("MS 123", BOTH, ead.titled("Loose letters")),
    coded("HR-DAZG-5(2)", RANGE),
    ead.titled(NOTED, "<scopecontent><p>Letters moved from MS 12.</p></scopecontent>"),
    *map(ead.titled, PLAIN),
)
WITH_LETTERS = {LETTERS, BOTH, NOTED, "Loose letters"}


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    store = fondsgraph.Store(tmp_path_factory.mktemp("store"))
    store.import_(ead.finding_aid(components="".join(UNITS)))
    return store


def titles(store, typed):
    with reading(store) as db:
        return {*labels(hit for hit in found(db, typed).hits if hit.is_unit)}


CASES = [
    ("letters OR diaries", WITH_LETTERS | {DIARIES}),
    ("letters OR nowhere OR(murals)", WITH_LETTERS | {"WPA murals"}),
    ("copies diaries OR ledger", {BOTH}),
    ("(copies AND diaries) OR murals", {BOTH, "WPA murals"}),
    *((f"letters {minus}diaries", WITH_LETTERS - {BOTH}) for minus in ("-", "−", "NOT ")),
    ("letters -(diaries OR loose)", {LETTERS, NOTED}),
    ('letters -"loose letters" -title:miscellany', {LETTERS, BOTH}),
    ("(letters OR diaries) -copies", WITH_LETTERS - {BOTH} | {DIARIES}),
    ("ledger -1920", {"Ledger 1910"}),
    *((f"ledger 1910{dash}1920", {RANGE}) for dash in ("-", " - ", " -", "–", " –", "- ")),
    *((typed, {BOTH}) for typed in ("copies - diaries", "copies --diaries", "diaries-copies")),
    *((typed, {RANGE}) for typed in ("HR-DAZG-5(2)", "code:dazg", "code:HR-DAZG-5")),
    *((typed, WITH_LETTERS - {NOTED}) for typed in ("title:letters", "Title: letters")),
    ("title:(letters -copies -loose)", {LETTERS}),
    ('title:"loose letters" OR title:murals', {"Loose letters", "WPA murals"}),
    *((typed, {LETTERS, DIARIES}) for typed in ("code:MS12", 'code:"ms 12"', "name:smith")),
    ("code:MS", {LETTERS, DIARIES, BOTH}),
    *((typed, {LETTERS}) for typed in ('name:"Ann Smith"', "name:(smith -tom)")),
    ("name:ann name:tom", {DIARIES}),
    *(
        (typed, {"Teachers' union", "Teacher’s notes"})
        for typed in ("Teacher's", "Teachers'", "teacher’s", "TEACHER`S")
    ),
    ('"teacher\'s union"', {"Teachers' union"}),
    ('"teachers\' notes"', {"Teacher’s notes"}),
    *(
        (typed, {"W.P.A. projects", "WPA murals"})
        for typed in ("WPA", "wpa", "W.P.A.", "w.p.a", "W. P. A.", "WPA's", "title:WPA")
    ),
    ('"WPA projects"', {"W.P.A. projects"}),
    ('"W.P.A. murals"', {"WPA murals"}),
    ("1920's", {"The 1920s"}),
    *((title, {title}) for title in PLAIN[4:8]),
    *((typed, {"WPA murals"}) for typed in ("(murals", "murals)", ") murals () -")),
    *((typed, {"WPA murals"}) for typed in ("murals OR", "OR murals", "murals OR OR murals")),
]


@pytest.mark.parametrize(("typed", "expected"), CASES)
def test_what_a_search_finds(catalogue, typed, expected):
    assert titles(catalogue, typed) == expected


def test_sparql_finds_the_same(catalogue):
    for typed, expected in CASES[::4]:
        words = typed.replace('"', '\\"')
        query = f'SELECT ?t {{ ?u fg:matchesWords "{words}" ; rico:title ?t }}'
        assert {title for (title,) in rows(catalogue, query)} == expected, typed


def test_a_minus_alone_leaves_all_other_holdings(catalogue):
    assert titles(catalogue, "-letters") == titles(catalogue, "") - WITH_LETTERS


@pytest.mark.parametrize("above", ["code:MS12", "MS12", "name:smith", "(letters OR nowhere)"])
def test_a_code_a_name_or_a_title_above_counts_with_a_word_of_its_own(catalogue, above):
    assert titles(catalogue, f"{above} postcards") == {"Postcards"}


def test_the_titles_that_are_either_word_come_first(catalogue):
    with reading(catalogue) as db:
        hits = labels(found(db, "letters OR diaries").hits)
    assert (hits[:2], hits[-1]) == ([LETTERS, DIARIES], NOTED)


def test_no_mix_of_operators_is_an_error(catalogue):
    pieces = ("(", ")", "-", '"', " ", " ", "OR ", "NOT ", "AND ", "title:", "code:", "name:")
    pieces += ("letters", "a", "12", "'s", ".", "*", "_", "\u0301", "½", "ʼs")
    chance = random.Random(1)
    for typed in ("".join(chance.choices(pieces, k=chance.randint(1, 9))) for _ in range(500)):
        assert titles(catalogue, typed) <= titles(catalogue, ""), typed
    for deep in ("(", "-(", "title:"):
        titles(catalogue, deep * 5000 + "letters")
