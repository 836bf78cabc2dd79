"""Paths and VALUES on real Virtuoso, over a graph with cycles and with several routes to a node."""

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
    "?x :t ?t { ?x :q ?y . ?y # :d } UNION { :s # ?x }",
]
TESTS = [
    f"?x :t ?t {test} {{ {pattern} }}"
    for test in ("FILTER EXISTS", "FILTER NOT EXISTS", "MINUS")
    for pattern in ("?x # :d", "?x :q ?y . ?y # :d", ":a # ?y . ?x :p ?y")
]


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
        "?x :t ?t FILTER EXISTS { VALUES ?x { :d } }",
        "?x :t ?t MINUS { VALUES ?x { :d } OPTIONAL { ?x :p ?y } }",
        "?x :t ?t OPTIONAL { VALUES (?x ?k) { (:a UNDEF) (UNDEF 2) } }",
        "{ SELECT ?x { ?x :p ?y } VALUES ?x { :a :d } } UNION { ?x :q ?w }",
    ],
)
def test_what_it_would_get_wrong_is_refused(answers, pattern):
    with pytest.raises(QueryError, match="Virtuoso, can lose or repeat rows"):
        answers(pattern)


@pytest.mark.parametrize(
    "use",
    [
        "{ # } UNION { ?x :q ?y }",
        "?x :t ?t { ?x :q ?y } UNION { # }",
        "?x :t ?t { # FILTER (?x != :a) } UNION { VALUES ?x { :s :e } }",
        "?x :t ?t { # OPTIONAL { ?x :p ?y } } UNION { { # } }",
        "{ # ?x :p ?y } UNION { # ?x :q ?y }",
        "?x :t ?t FILTER NOT EXISTS { # ?x :p ?y }",
        "?x :t ?t MINUS { ?x :p ?y # }",
        "?x :t ?t OPTIONAL { # }",
        "# ?x :t ?t OPTIONAL { ?x :q ?y . ?y :p? :d }",
    ],
)
def test_values_give_the_rows_of_the_embedded_index(answers, use):
    for values in (":a :d :none :s", ":d", ""):
        found, expected = answers(use.replace("#", f"VALUES ?x {{ {values} }}"))
        assert found == expected, values
