"""REGEX and REPLACE, with a constant pattern (mostly RE2) and with a variable one (Python)."""

import random
import re

import pytest

from fondsgraph import QueryError
from fondsgraph.model.terms import literal
from fondsgraph.sparql.compiler.regexes import translated


def both_ways(select, function, *operands):
    names = [f"?v{number}" for number in range(len(operands))]
    terms = [*map(literal, operands)]
    calls = (f"{function}({', '.join(each)})" for each in ([names[0], *terms[1:]], names))
    table = f"VALUES ({' '.join(names)}) {{ ({' '.join(terms)}) }}"
    return select("({} AS ?a) ({} AS ?b) {{ {} }}".format(*calls, table))


@pytest.mark.parametrize(
    ("pattern", "flags", "matching", "other"),
    [
        (r"\bčas\b", "i", "Novi ČAS, 1950", "Počasni časopis"),
        (r"\bas\b", "", "as", "čas"),
        (r"\b(mlin|žig)\b", "", "stari žig", "požig mlinić"),
        (r"\b\d{4}\b", "", "č. 1950.", "č1950"),
        (r"a\b.+\bž", "", "a ž", "ač ž"),
        (r"\Bas", "", "čas", "č as"),
        (r"^[a-z-[aeiou]]$", "", "b", "e"),
        (r"^[A-Z-[IO]]$", "i", "b", "i"),
        (r"^[\p{L}-[\p{Lu}]]+$", "", "čž", "čŽ"),
        (r"(a|b)\1", "", "abb", "ab"),
        (r"^(a)?b\1$", "", "b", "ab"),
        (r"^(a)\10$", "", "aa0", "aa"),
        (r"^\p{IsBasicLatin}+$", "", "a", "č"),
        (r"^\P{IsBasicLatin}+$", "", "č", "a"),
        (r"^[\p{IsCyrillic} ]+$", "", "Київ ", "Kyiv"),
        (r"^\i\c*$", "", "a-1", "1a"),
        (r"^\w+$", "", "č1+", "a_b"),
        (r"^[^\W\d]+$", "", "ča", "č1"),
        (r"^[\S]\s\S$", "", "a\tč", "a\u00a0b"),
        (r"^[\s-_]+$", "", " -_", "A"),
        (r"^\p{Greek}\p{Alphabetic}$", "", "αč", "ač"),
        (r"^[\p{IsCyrillic}\s\-.]+$", "i", "Київ -.", "Kyiv"),
        (r"\p{Lu}", "i", "Č", "č"),
        ("^a.b$", "", "a b", "a\rb"),
        ("^a.b$", "s", "a\nb", "ab"),
        ("a$", "", "a", "a\n"),
        ("^b$", "m", "a\nb\nc", "ab"),
        ("a b [ ]c", "x", "ab c", "a b c"),
        (r"a.\b(", "qi", r"A.\b(", "ab("),
        ("ss", "i", "SS", "ß"),
        ("(?i)č(?-i:a)", "", "Ča", "ČA"),
        ("(?s)a.b", "", "a\nb", "ab"),
        (r"^[[:digit:]\-\x41]\u010d\x{17e}\/$", "", "Ačž/", "Bčž/"),
        ("^(?!Mlin)", "", "Nacrti", "Mlin"),
        ("(?<=č)a", "", "ča", "ca"),
        (r"^\w{900}$", "", "č" * 900, "č"),
    ],
    ids=lambda value: value[:20],
)
def test_a_pattern_matches_as_in_xpath(select, pattern, flags, matching, other):
    assert both_ways(select, "REGEX", matching, pattern, flags) == [("true", "true")]
    assert both_ways(select, "REGEX", other, pattern, flags) == [("false", "false")]


@pytest.mark.parametrize(
    ("text", "pattern", "replacement", "flags", "expected"),
    [
        ("1-2", r"(\d)-(\d)", "$2_$1x$0", "", "2_1x1-2"),
        ("ab", "(a)", "$10$2", "", "a0b"),
        ("abcdefghijk", "(.)" * 11, "$11$10$12", "", "kja2"),
        ("a", "a", r"\$1\\", "", "$1\\"),
        ("a.b", ".", "$1\\", "q", "a$1\\b"),
        ("ab", "(a)|(b)", "[$2]", "", "[][b]"),
        ("as čas as", r"\bas\b", "{0}", "", "{0} čas {0}"),
        ("as cas as", r"\bas\b", "x", "", "x cas x"),
        ("baač", "a*", "-", "", "-b-č-"),
        ("aab", r"(.)\1", "$1", "", "ab"),
    ],
)
def test_a_replacement_is_read_as_in_xpath(select, text, pattern, replacement, flags, expected):
    found = both_ways(select, "REPLACE", text, pattern, replacement, flags)
    assert found == [(expected, expected)]


@pytest.mark.parametrize(
    "pattern", ["(", "a)", "[a", "*a", "a{2,1}", "[z-a]", r"\p{Nope}", r"\p{IsNope}", r"\y", r"\2"]
)
def test_a_constant_pattern_that_is_not_valid_is_named(select, pattern):
    for call in ("REGEX(?t, {})", "REPLACE(?t, {}, '')"):
        with pytest.raises(QueryError, match=re.escape(f'"{pattern}" is not valid')):
            select(f"?t {{ VALUES ?t {{ 'a' }} FILTER({call.format(literal(pattern))}) }}")


def test_a_wrong_flag_or_replacement_is_named(select):
    with pytest.raises(QueryError, match='"g" is none of the flags'):
        select("(REGEX('a', 'a', 'ig') AS ?x) {}")
    with pytest.raises(QueryError, match=r'replacement "US\$"'):
        select("(REPLACE('a', 'a', 'US$') AS ?x) {}")


def test_a_pattern_from_the_data_that_is_not_valid_fails_in_its_row_alone(select):
    query = "(REGEX('a', ?p) AS ?x) { VALUES ?p { 'a' '(' 1 } }"
    assert select(query) == [("true",), (None,), (None,)]


@pytest.mark.parametrize("pattern", [r"\bčas\b", r"(?i)\b(a|bc)\b", r"\b\d{4}\b", r"\ba|b\b"])
def test_the_usual_word_boundaries_need_no_python(pattern):
    assert translated(pattern, "").with_neighbours


def test_word_boundaries_agree_with_the_standard_library(select):
    rng = random.Random(1)

    def pattern(depth):
        atoms = ["a", "č", "1", " ", ".", "[a ]", r"\d"]
        atoms += [f"({pattern(depth - 1)})" for _ in range(2 * bool(depth))]
        pieces = [rng.choice(atoms) + rng.choice(["", "", "", "?", "+", "{2}"]) for _ in range(2)]
        for _ in range(rng.randint(0, 2)):
            pieces.insert(rng.choice([0, 0, 1, 9, 9]), r"\b")
        return "".join(pieces) + (f"|{pattern(depth - 1)}" if depth and rng.random() < 0.3 else "")

    patterns = [pattern(rng.randint(0, 2)) for _ in range(150)]
    texts = ["".join(rng.choices("aačž1 -", k=rng.randint(1, 6))) for _ in range(200)]
    calls = " ".join(f"(REGEX(?t, {literal(p)}) AS ?x{n})" for n, p in enumerate(patterns))
    for text, *found in select(f"?t {calls} {{ VALUES ?t {{ {' '.join(map(literal, texts))} }} }}"):
        wrong = [
            p
            for p, f in zip(patterns, found, strict=True)
            if (f == "true") != bool(re.search(p, text))
        ]
        assert not wrong, text
