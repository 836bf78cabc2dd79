"""Long UNIONs and conditions give the same solutions when they are shortened."""

import random
from collections import Counter
from unittest.mock import patch

import pytest

from fondsgraph.sparql.columnar.reader import ColumnReader
from fondsgraph.sparql.compiler import repeats
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import COLUMN_FILE
from tests.support.engines import Engines, as_if_large
from tests.support.random_queries import (
    DATES,
    NUMBERS,
    ODD,
    PROLOGUE,
    TEXTS,
    QueryWriter,
    untidy_graph,
)

POOLS = [[":a", ":b", ":c", ":d", ":e", ":none"], NUMBERS, TEXTS, DATES, ODD]


class CopyWriter(QueryWriter):
    """Writers with one seed write one shape, and each copy has its own constants."""

    def __init__(self, seed, copy):
        super().__init__(seed)
        self.constants = random.Random(f"{seed} {copy}")

    def pick(self, *options):
        option = self.rng.choice(options)
        pool = next((pool for pool in POOLS if option in pool), None)
        return self.constants.choice(pool) if pool else super().pick(option)


def repetitive_query(seed):
    def copies(write, between):
        return between.join(write(CopyWriter(seed, copy)) for copy in range(4))

    def test(writer):
        tests = ["?b = #", "# != ?b", "STR(?b) = #", "CONTAINS(?b, #)", "!STRENDS(?b, #)"]
        tests += ["STRSTARTS(STR(?b), #)", "(?b >= # && ?a = #)", "(?b < # || ?c = #)"]
        text = writer.pick(*tests, lambda: writer.test(1))
        return text.replace("#", writer.constant(), 1).replace("#", writer.constant())

    union = copies(lambda writer: writer.group(seed // 7 % 2), " UNION ")
    condition = copies(test, random.Random(seed).choice([" || ", " || ", " && "]))
    patterns = [
        union,
        f"?a :p ?b . {union}",
        f"?a :q ?b {random.Random(seed).choice(['OPTIONAL', 'MINUS'])} {{ {union} }}",
        f"?a :q ?b FILTER NOT EXISTS {{ {union} }}",
        f"?a ?c ?b FILTER({condition})",
        f"?a :p ?c OPTIONAL {{ ?a ?d ?b FILTER({condition}) }}",
        f"?a ?c ?b BIND({condition} AS ?truth)",
    ]
    return f"{PROLOGUE} SELECT * {{ {patterns[seed % 7]} }}"


def is_shortened_alike(engines, seed):
    """Whether the query of a seed is shortened. Fails if that changes its answer."""
    query = repetitive_query(seed)
    tree = parsed(checked(query).tokens)
    with patch.multiple(repeats, MANY=3, MANY_CONDITIONS=3), as_if_large([None, 8][seed % 2]):
        if parsed(checked(query).tokens) == tree:
            return False
        found = engines.outcome(query)[1]
    assert Counter(found) == Counter(engines.outcome(query)[1]), query
    return True


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("graph")


@pytest.fixture(scope="module")
def engines(folder):
    return Engines(untidy_graph(4), folder)


def test_seeded_queries_keep_their_answers(engines):
    assert sum(is_shortened_alike(engines, seed) for seed in range(70)) > 15


@pytest.mark.parametrize(
    ("before", "part", "between", "after"),
    [
        ("", "{ [] :n # }", "UNION", ""),
        ("", "{ <e:#> :p/:t ?t BIND('#' AS ?s) OPTIONAL { <e:#> :n ?n } }", "UNION", ""),
        ("?s :n ?n FILTER(", "(?n >= # && ?n < #.5)", "||", ")"),
    ],
)
def test_the_statement_does_not_grow_with_the_parts(engines, folder, before, part, between, after):
    def length(parts):
        pattern = between.join(part.replace("#", str(number)) for number in range(parts))
        query = checked(f"{PROLOGUE} SELECT * {{ {before} {pattern} {after} }}")
        return len(ColumnReader(folder / COLUMN_FILE).statement(query).sql)

    assert length(500) == length(100)


def test_the_marks_of_regular_expressions_stay_text(select):
    marks = [*".^$|()[]{}*+?-", "\\\\", "\\n"]
    tests = " || ".join(f'STRENDS(?text, "a{mark}")' for mark in marks)
    texts = " ".join(f'"{text}"' for text in ("a", "ab", "a.\\nb", *(f"ba{m}" for m in marks)))
    assert select(f"(COUNT(*) AS ?n) {{ VALUES ?text {{ {texts} }} FILTER({tests}) }}") == [("16",)]
