"""Queries that are too long for the caller's stack, or too large for their memory."""

import json
import tempfile
from contextlib import closing

import pytest

from fondsgraph.sparql.errors import TimeLimitError
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import JSON, Job
from fondsgraph.sparql.workers import Bounds, Workers
from tests.support.engines import Engines

NUMBERS = 1500


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    lines = [f'<e:{number}> <e:n> "{number}"' for number in range(NUMBERS)]
    return Engines(lines, tmp_path_factory.mktemp("numbers")).source


@pytest.fixture(scope="module")
def workers():
    with closing(Workers(Bounds())) as workers:
        yield workers


def count(workers, source, pattern):
    query = checked(f"SELECT (COUNT(*) AS ?count) {{ {pattern} }}")
    result = json.loads(workers.run(Job(query, JSON, source, None, False)).body)
    return int(result["results"]["bindings"][0]["count"]["value"])


def repeated(template, times):
    return " ".join(template.replace("#", str(number)) for number in range(times))


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (f"VALUES (?s ?n) {{ {repeated('(<e:#> UNDEF) (UNDEF #)', 3000)} }} ?s <e:n> ?n", NUMBERS),
        ("?s <e:n> ?n " + repeated("FILTER(?n != '#')", 500), NUMBERS - 500),
        ("?s <e:n> ?n " + repeated("MINUS { ?s <e:n> '#' }", 500), NUMBERS - 500),
        ("{ ?s <e:n> ?n " * 98 + "}" * 98, NUMBERS),
        (f"?s <e:n> ?n FILTER{'(' * 98}?n = '7'{')' * 98}", 1),
        (repeated("{ ?s <e:n> '#' } UNION", 3000) + "{}", NUMBERS + 1),
        ("?s <e:n> ?n FILTER(" + repeated("?n = '#' ||", 5000) + "false)", NUMBERS),
        ("?s <e:n> ?n " + repeated("BIND(CONCAT(?n, '#') AS ?v#)", 1000), NUMBERS),
        ("?s <e:n> ?n " + repeated("OPTIONAL { ?s <e:n> ?v# }", 200), NUMBERS),
    ],
    ids=["values", "filters", "minus", "groups", "brackets", "unions", "or", "binds", "optionals"],
)
def test_a_long_or_deep_query_is_answered(workers, source, pattern, expected):
    assert count(workers, source, pattern) == expected


PAIRS = "SELECT DISTINCT (CONCAT(?a, ' and ', ?b) AS ?pair) { [] <e:n> ?a . [] <e:n> ?b }"


@pytest.mark.thorough
def test_what_does_not_fit_in_memory_goes_to_disk(source, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with closing(Workers(Bounds(memory_mib=128))) as workers:
        assert count(workers, source, PAIRS) == NUMBERS**2
    assert [*tmp_path.iterdir()] == []


@pytest.mark.thorough
def test_a_query_that_is_stopped_leaves_no_files(source, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    endless = PAIRS.replace("?b)", "?b, ?c)").replace("?b }", "?b . [] <e:n> ?c }")
    with closing(Workers(Bounds(2, 160))) as workers, pytest.raises(TimeLimitError):
        count(workers, source, endless)
    assert [*tmp_path.iterdir()] == []
