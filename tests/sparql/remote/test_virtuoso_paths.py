"""Repeated paths on real Virtuoso, over a graph with cycles and with several routes to a node."""

from collections import Counter

import pyoxigraph
import pytest

from fondsgraph import QueryError
from tests.support import back_ends
from tests.support.differential import loaded
from tests.support.engines import Engines

pytestmark = pytest.mark.thorough

GRAPH = """PREFIX : <e:>
    :a :p :b . :b :p :c, :d . :c :p :a, :d . :s :p :s, :a .
    :a :q :b, :c . :b :q :d . :c :q :d . :d :q :e .
    :a :t "y", "z" . :d :t "z" . :s :t "z" . :e :t "x" ."""
USES = [
    ":a # ?y",
    "?x # :d ; :t ?t",
    ":a # :a",
    ":a # :e",
    "?x :t 'z' ; # ?y",
    "?x # ?y . ?y :t 'z'",
    "?x :t 'z' . ?y :t 'z' . ?x # ?y",
    "{ :a # ?y } UNION { :s # ?y }",
]
TESTS = [f"?x :t 'z' {test} {{ ?x # :d }}" for test in ("FILTER EXISTS", "MINUS")]


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """The rows of a pattern on Virtuoso, and those on the embedded index."""
    triples = [quad.triple for quad in pyoxigraph.parse(GRAPH, pyoxigraph.RdfFormat.TURTLE)]
    engines = Engines(triples, tmp_path_factory.mktemp("embedded"))
    with back_ends.virtuoso(tmp_path_factory.mktemp("virtuoso")) as daemon:
        sources = loaded(daemon, "urn:paths:a", triples), None
        yield lambda pattern: [
            Counter(engines.outcome(f"PREFIX : <e:> SELECT * {{ {pattern} }}", source)[1])
            for source in sources
        ]


@pytest.mark.parametrize(
    ("path", "uses"),
    [
        *((path, USES + TESTS) for path in (":p+", ":q+", ":p*", ":q*", ":p?", "^:p+", ":q/:p*")),
        *((path, USES) for path in ("(:p|:q)+", "(:q/:p)+", "(^:p)+", "^(:p*/:q)/:t")),
    ],
)
def test_a_path_gives_the_rows_of_the_embedded_index(answers, path, uses):
    for use in uses:
        found, expected = answers(use.replace("#", path))
        assert found == expected, use


@pytest.mark.parametrize(
    "pattern",
    [
        ":a (:p|:q)* ?y",
        ":a (:p+/:q)+ ?y",
        ":a :p+|:q ?y",
        "?x :t 'z' ; :q/:p* ?x",
        ":a :p+ [ :t ?t ]",
        "?x :t 'z' . ?y :t 'z' FILTER EXISTS { ?x (:p|:q)+ ?y }",
    ],
)
def test_a_path_that_it_would_get_wrong_is_refused(answers, pattern):
    with pytest.raises(QueryError, match="Virtuoso, can lose or repeat rows"):
        answers(pattern)
