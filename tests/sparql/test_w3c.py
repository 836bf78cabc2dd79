"""The W3C's query tests that need no named graph, through the guard and the engine."""

import tarfile
from collections import Counter, defaultdict
from pathlib import Path
from urllib.parse import urlsplit

import pyoxigraph
import pytest
import rdflib
from rdflib.collection import Collection

from fondsgraph import QueryError
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.datasets import on_default_graph
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.syntax_check import check_syntax
from tests.support.engines import Engines, comparable, shown

pytestmark = pytest.mark.thorough

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
QT = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")
RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"

# docs/sparql.md explains these.
DEPARTURES = {
    "numbers are kept by value, so 01 and 1 are one term": """
        distinct/distinct-1 distinct/distinct-9 expr-builtin/dawg-str-1 expr-builtin/dawg-str-2
        expr-builtin/sameTerm-simple expr-builtin/sameTerm-eq expr-builtin/sameTerm-not-eq
        expr-equals/eq-graph-1 expr-equals/eq-graph-2 open-world/open-eq-01""",
}
SYNTAX_DEPARTURES = {
    "a function that is not standard is refused": """
        syntax-sparql1/syntax-expr-05 syntax-sparql1/syntax-order-05 syntax-sparql1/syntax-order-06
        syntax-sparql2/syntax-function-01 syntax-sparql2/syntax-function-02
        syntax-sparql2/syntax-function-03 syntax-sparql2/syntax-function-04 syntax-query/test_4""",
    "?x<?a&&?b>?y is read as two comparisons, not as an IRI": "syntax-sparql3/syn-bad-26",
}


@pytest.fixture(scope="module")
def entries(reference, tmp_path_factory):
    """Each test that a manifest lists, by its folder and name, with its manifest."""
    folder = tmp_path_factory.mktemp("w3c")
    with tarfile.open(reference / "official/w3c-sparql-query-tests.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    found = {}
    for file in sorted(folder.glob("*/*/manifest.ttl")):
        manifest = rdflib.Graph().parse(file)
        for listed in manifest.objects(None, MF.entries):
            for entry in Collection(manifest, listed):
                found[f"{file.parent.name}/{entry.rpartition('#')[2]}"] = manifest.resource(entry)
    return found


def path_of(resource):
    return Path(urlsplit(resource.identifier).path)


def query_in(resource):
    return f"BASE <{resource.identifier}> " + path_of(resource).read_text(encoding="utf-8")


def triples_in(resource):
    quads = pyoxigraph.parse(path=path_of(resource), base_iri=str(resource.identifier))
    return [quad.triple for quad in quads]


def expected_in(resource):
    """The result, with numbers and dates by value, as the endpoint gives them."""
    path = path_of(resource)
    if path.suffix in (".srx", ".srj", ".tsv"):
        result = pyoxigraph.parse_query_results(path=path)
        if isinstance(result, pyoxigraph.QueryBoolean):
            return bool(result)
        rows = [{name.value: row[name] for name in result.variables} for row in result]
        return [row_by_value(row) for row in rows]
    store = pyoxigraph.Store()
    store.load(path=path, base_iri=str(resource.identifier))

    def ask(query):
        return store.query(query, prefixes={"": RS})

    if not ask("ASK { ?set a :ResultSet }"):
        return comparable(store)
    if ask("ASK { ?set :boolean ?value }"):
        return bool(ask("ASK { ?set :boolean true }"))
    rows = {}
    for solution, name, value in ask("""SELECT ?solution ?name ?value {
        ?set :solution ?solution OPTIONAL { ?solution :index ?index }
        OPTIONAL { ?solution :binding [ :variable ?name ; :value ?value ] } } ORDER BY ?index"""):
        rows.setdefault(solution, {}).update({name.value: value} if name else {})
    return [row_by_value(row) for row in rows.values()]


def row_by_value(row):
    store = pyoxigraph.Store()
    for name, term in row.items():
        if term is not None:
            node = pyoxigraph.NamedNode(f"v:{name.encode().hex()}")
            store.add(pyoxigraph.Quad(node, node, term))
    terms = {bytes.fromhex(q.subject.value[2:]).decode(): q.object for q in store}
    return tuple((name, shown(terms[name])) for name in sorted(terms))


def is_expected(found, expected, query):
    tokens = checked(query).tokens
    if tokens[1].text == "REDUCED":
        return set(found) == set(expected)
    if isinstance(found, list) and not any(t.text == "ORDER" and not t.depth for t in tokens):
        return Counter(found) == Counter(expected)
    return found == expected


def with_its_graphs(query):
    """Whatever graph a syntax test names counts as the public one."""
    return query._replace(graph_names=[token.text[1:-1] for token in query.tokens])


def names_in(departures):
    return {name for names in departures.values() for name in names.split()}


def test_queries_give_the_expected_results(entries, tmp_path):
    by_data = defaultdict(dict)
    for name, entry in entries.items():
        action = entry.value(MF.action)
        is_evaluation = entry.value(rdflib.RDF.type).identifier == MF.QueryEvaluationTest
        if is_evaluation and not action.value(QT.graphData) and not name.startswith("dataset/"):
            by_data[action.value(QT.data)][name] = entry
    departing = set()
    for number, (data, tests) in enumerate(by_data.items()):
        engines = Engines(triples_in(data) if data else [], tmp_path / str(number))
        for name, entry in tests.items():
            query = query_in(entry.value(MF.action).value(QT.query))
            try:
                found = engines.outcome(query)[1]
            except QueryError as error:
                departing.add(f"{name}: {error}")
                continue
            if not is_expected(found, expected_in(entry.value(MF.result)), query):
                departing.add(name)
    assert departing == names_in(DEPARTURES), "\n".join(departing ^ names_in(DEPARTURES))
    assert sum(map(len, by_data.values())) == 466


def test_queries_are_read_or_refused_as_the_grammar_says(entries):
    departing, count = set(), 0
    for name, entry in entries.items():
        kind = entry.value(rdflib.RDF.type).identifier.rpartition("#")[2]
        if "Syntax" not in kind:
            continue
        count += 1
        try:
            query = checked(query_in(entry.value(MF.action)))
            check_syntax(query)
            is_read = bool(parsed(on_default_graph(with_its_graphs(query)).tokens))
        except QueryError:
            is_read = False
        if is_read != kind.startswith("Positive"):
            departing.add(name)
    assert (count, departing) == (302, names_in(SYNTAX_DEPARTURES))
