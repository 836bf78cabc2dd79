"""RiC-O at any level: the answers of each engine against those from materialised triples."""

import gzip
import random
from collections import Counter

import pyoxigraph
import pytest
from pyoxigraph import NamedNode, Quad, RdfFormat

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.ontology import rico
from fondsgraph.ontology.files import ontology_files
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.inference.rewriting import rewritten
from tests.support import back_ends
from tests.support.differential import loaded
from tests.support.engines import Engines, as_if_large, comparable
from tests.support.processes import run
from tools.rico_axioms import axioms_turtle

RICO, FG = PREFIXES["rico"], PREFIXES["fg"]
PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in PREFIXES.items())
# The rules of OWL 2 RL for these axioms: prp-spo1, prp-inv1, prp-inv2, prp-symp, prp-trp, cax-sco.
RULES = [
    ("?s ?q ?o", "?p rdfs:subPropertyOf ?q", "?s ?p ?o"),
    ("?o ?q ?s", "?p owl:inverseOf|^owl:inverseOf ?q", "?s ?p ?o"),
    ("?o ?p ?s", "?p a owl:SymmetricProperty", "?s ?p ?o"),
    ("?s ?p ?z", "?p a owl:TransitiveProperty", "?s ?p ?o . ?o ?p ?z"),
    ("?s a ?d", "?c rdfs:subClassOf ?d FILTER isIRI(?d)", "?s a ?c"),
]
TOP, LEAF = "<http://example.org/u0>", "<http://example.org/u6>"
PATTERNS = [
    "SELECT * { ?a rico:isCreatorOf ?b ; rico:isOrWasSubjectOf ?c , ?d }",
    "SELECT * { ?a rico:hasOrHadPart [ rico:hasOrHadInstantiation ?i ] }",
    "SELECT DISTINCT * { ?a rico:includesTransitive [] }",
    "SELECT * { _:x rico:includesTransitive ?b . _:x rico:title ?t }",
    "SELECT * { [ rico:title 'u0' ] rico:includesOrIncluded ?b }",
    "SELECT * { ?a rico:title 'u0'@en ; fg:position 1 ; rico:includesTransitive ?b }",
    "SELECT * { ?a rico:title ?t OPTIONAL { ?a rico:isIncludedInTransitive ?b } }",
    "SELECT * { ?b rico:title ?t OPTIONAL { ?a rico:hasOrHadPart ?b } }",
    "SELECT * { ?a rico:title ?t FILTER NOT EXISTS { ?a rico:includesTransitive ?b } }",
    "SELECT * { ?b rico:title ?t FILTER EXISTS { ?a rico:includesTransitive ?b } }",
    "SELECT * { ?a rico:title ?t MINUS { ?a rico:isOrWasIncludedIn ?b } }",
    "SELECT * { ?a rico:includesTransitive ?b . ?b rico:title 'u6' }",
    "SELECT * { ?a rico:hasOrHadPart ?a }",
    "SELECT * { ?a rico:title ?t FILTER NOT EXISTS { ?a rico:hasOrHadPart ?b } }",
    "SELECT * { ?b rico:title ?t FILTER EXISTS { ?a rico:hasOrHadPart ?b } }",
    "SELECT * { ?a rico:title ?t MINUS { ?a rico:isOrWasPartOf ?b } }",
    "SELECT * { ?a rico:title ?t . ?b rico:title ?u . ?a rico:hasOrHadPart ?b }",
    "SELECT * { ?a rico:title ?t . ?b rico:title ?u . ?a rico:includesTransitive ?b }",
    f"SELECT * {{ ?b rico:title ?t . {TOP} rico:hasOrHadPart ?b }}",
    f"SELECT * {{ ?a rico:title ?t ; rico:isIncludedInTransitive {TOP} }}",
    "SELECT * { ?a rico:includesTransitive/rico:title ?t }",
    "SELECT * { ?a ^rico:isCreatorOf/rico:isCreatorOf ?b }",
    "SELECT * { ?a rico:isCreatorOf|rico:isOrWasSubjectOf ?b }",
    "SELECT * { ?a rico:isOrWasIncludedIn+ ?b }",
    "SELECT * { ?a (^rico:hasOrHadPart)+ ?b }",
    f"SELECT * {{ {LEAF} rico:isOrWasIncludedIn* ?b }}",
    f"SELECT * {{ {TOP} rico:includesTransitive? ?b }}",
    "SELECT * { ?a rico:title 'u6' ; rico:isOrWasIncludedIn* ?b }",
    f"SELECT * {{ VALUES ?a {{ {TOP} {LEAF} }} ?a rico:includesTransitive ?b }}",
    f"SELECT (COUNT(*) AS ?n) {{ {TOP} rico:hasOrHadPart {LEAF} }}",
    f"ASK {{ {TOP} rico:includesTransitive {LEAF} }}",
    f"ASK {{ {LEAF} rico:includesTransitive {TOP} }}",
    f"ASK {{ {TOP} a rico:Thing }}",
    "SELECT * { ?a rico:hasCreator/a rico:Group }",
    "SELECT * { rico:Group ^a ?a }",
    "SELECT * { ?a rico:hasCreator ?b FILTER NOT EXISTS { ?b a rico:Group } }",
    "SELECT ?a (COUNT(*) AS ?n) { ?a rico:includesTransitive ?b } GROUP BY (?a) ORDER BY (?n) ?a",
    "SELECT * { { SELECT * { ?a rico:includesTransitive [] } } UNION { ?c rico:isCreatorOf ?a } }",
    "SELECT * { BIND (rico:isCreatorOf AS ?p) VALUES ?q { rico:isCreatorOf rico:Group } }",
    "CONSTRUCT WHERE { ?a rico:isCreatorOf ?b . ?a a rico:Group }",
    "CONSTRUCT { ?a rico:hasOrHadPart ?b } { ?a rico:includesTransitive ?b }",
]


SETTINGS = [
    "?x rico:directlyIncludes ?a OPTIONAL {{ {} }}",
    "?x rico:directlyIncludes ?b OPTIONAL {{ {} }}",
    "?a rico:hasSuccessor ?b OPTIONAL {{ {} BIND (1 AS ?found) }}",
    *(
        f"{outer} {test} {{{{ {{}} }}}}"
        for test in ("FILTER EXISTS", "FILTER NOT EXISTS", "MINUS")
        for outer in (
            "?a rico:identifier ?x",
            "?b rico:identifier ?x",
            "?a rico:directlyIncludes ?x . ?y rico:directlyIncludes ?b",
        )
    ),
]


def official(reference):
    return gzip.decompress((reference / "official/RiC-O_1-1.rdf.gz").read_bytes())


@pytest.fixture(scope="module")
def schema(reference):
    """The official file and our ontology, with nothing of the product's reading of them."""
    store = pyoxigraph.Store()
    store.load(official(reference), RdfFormat.RDF_XML, to_graph=NamedNode("urn:schema"))
    for file in ontology_files():
        store.load(path=file, to_graph=NamedNode("urn:schema"))
    return store


def terms_of(schema, kind):
    rows = schema.query(f"{PROLOGUE} SELECT ?t {{ GRAPH ?g {{ ?t a {kind} FILTER isIRI(?t) }} }}")
    return sorted(str(row[0]) for row in rows)


@pytest.fixture(scope="module")
def triples(schema):
    """An invented graph with every property and class that a record may state."""
    chance = random.Random(27)

    def stated(kind):
        return [t for t in terms_of(schema, kind) if t in rico.STATED or t.startswith(f"<{FG}")]

    def node(number=None):
        return f"<http://example.org/u{chance.randrange(7, 60) if number is None else number}>"

    up, down = f"<{RICO}isDirectlyIncludedIn>", f"<{RICO}directlyIncludes>"
    found = {f"{node()} a {each}" for each in stated("owl:Class") for _ in range(2)}
    found |= {f'{node()} {each} "{chance.randrange(3)}"' for each in stated("owl:DatatypeProperty")}
    for each in sorted({*stated("owl:ObjectProperty")} - {up, down}):
        one, two, three = node(), node(), node()
        found |= {f"{one} {each} {two}", f"{two} {each} {three}", f"{node(7)} {each} {node(8)}"}
    found |= {f'{node(number)} <{RICO}identifier> "{number}"' for number in range(60)}
    # Two routes lead from u0 to u3.
    for above, below in [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 7)]:
        found |= {f"{node(above)} {down} {node(below)}", f"{node(below)} {up} {node(above)}"}
        found |= {
            f'{node(above)} <{RICO}title> "u{above}"',
            f'{node(below)} <{RICO}title> "u{below}"',
        }
    found |= {
        f'{TOP} <{RICO}title> "u0"@en',
        f'{TOP} <{FG}position> "1"^^<{PREFIXES["xsd"]}integer>',
        f"{TOP} a <{RICO}RecordSet>",
        f"{node(8)} a <{RICO}Family>",
        f"{node(8)} a <{RICO}CorporateBody>",
        f"{node(9)} <{RICO}isDirectPartOf> {node(10)}",
        f"{node(10)} <{RICO}isDirectPartOf> {node(9)}",
    }
    return sorted(each.replace("> a <", f"> <{PREFIXES['rdf']}type> <") for each in found)


@pytest.fixture(scope="module")
def reasoned(schema, triples):
    """The stated triples, and all that follows from them in the terms that no record states."""
    stated = [*pyoxigraph.parse(" .\n".join([*triples, ""]), RdfFormat.N_TRIPLES)]
    schema.extend(stated)
    size = 0
    while size < (size := len(schema)):
        for head, axiom, body in RULES:
            where = f"GRAPH <urn:schema> {{ {axiom} }} LATERAL {{ {body} }}"
            schema.update(f"{PROLOGUE} INSERT {{ {head} }} WHERE {{ {where} }}")
    store = pyoxigraph.Store()
    store.extend(stated)
    for quad in schema.quads_for_pattern(None, None, None, pyoxigraph.DefaultGraph()):
        term = str(quad.object if quad.predicate.value.endswith("ns#type") else quad.predicate)
        if term.startswith(f"<{RICO}") and term not in rico.STATED:
            store.add(Quad(*quad.triple))
    return store


@pytest.fixture(
    scope="module",
    params=[
        "embedded",
        pytest.param("probed", marks=pytest.mark.thorough),
        *(pytest.param(n, marks=pytest.mark.thorough) for n in ("virtuoso", "oxigraph_server")),
    ],
)
def ask(request, triples, tmp_path_factory):
    engines = Engines(triples, tmp_path_factory.mktemp("index"))
    if request.param in ("embedded", "probed"):
        with as_if_large(20 if request.param == "probed" else None):
            yield lambda query: engines.outcome(query)[1]
        return
    with getattr(back_ends, request.param)(tmp_path_factory.mktemp("daemon")) as daemon:
        source = loaded(daemon, "urn:inference:a", triples)
        yield lambda query: engines.outcome(query, source)[1]


def bag(answer):
    return Counter(answer) if isinstance(answer, list) else answer


def test_each_property_answers_as_the_materialised_triples_do(ask, schema, reasoned):
    properties = [
        each
        for kind in ("owl:ObjectProperty", "owl:DatatypeProperty")
        for each in terms_of(schema, kind)
        if each.startswith(f"<{RICO}")
    ]
    wrong, inferred = [], 0
    for each in properties:
        whole = f"SELECT * {{ ?s {each} ?o }}"
        queries = [whole]
        if rows := [*reasoned.query(whole)]:
            inferred += each not in rico.STATED
            row = min(rows, key=lambda row: (str(row["s"]), str(row["o"])))
            queries += whole.replace("?s", str(row["s"])), whole.replace("?o", str(row["o"]))
        wrong += [q for q in queries if bag(ask(q)) != bag(comparable(reasoned.query(q)))]
    assert wrong == []
    assert len(properties) > 500
    assert inferred > 80


def test_each_class_answers_as_the_materialised_triples_do(ask, schema, reasoned):
    classes = [each for each in terms_of(schema, "owl:Class") if each.startswith(f"<{RICO}")]
    queries = [f"SELECT * {{ ?s a {each} }}" for each in classes]
    assert [q for q in queries if bag(ask(q)) != bag(comparable(reasoned.query(q)))] == []
    assert len(ask("SELECT * { ?s a rico:Appellation }")) > 2


@pytest.mark.parametrize("query", PATTERNS)
def test_a_term_is_rewritten_wherever_a_pattern_stands(ask, reasoned, query):
    expected = comparable(reasoned.query(PROLOGUE + query))
    assert expected or query.startswith("ASK")
    assert bag(ask(query)) == bag(expected)


@pytest.mark.parametrize("name", ["includesTransitive", "hasOrHadPart", "isAssociatedWithEvent"])
def test_either_end_may_be_given_from_outside_a_group(ask, reasoned, name):
    queries = [f"SELECT * {{ {each.format(f'?a rico:{name} ?b')} }}" for each in SETTINGS]
    expected = {query: comparable(reasoned.query(PROLOGUE + query)) for query in queries}
    assert [query for query in queries if bag(ask(query)) != bag(expected[query])] == []


def test_the_shipped_axioms_are_those_of_the_official_file(reference):
    extract = axioms_turtle(reference / "official/RiC-O_1-1.rdf.gz")
    assert rico.AXIOMS_FILE.read_text(encoding="utf-8") == extract


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    assert not fondsgraph.Store(folder).import_(DATA).errors
    return folder


def test_explain_shows_the_rewriting(examples):
    query = "ASK { ?a rico:isCreatorOf/rico:includesTransitive ?b ; a rico:Group ; rico:name ?c }"
    assert run("query", "--store", examples, "--explain", query).stdout.splitlines() == [
        "duckdb: all of it compiles to SQL",
        "rico:isCreatorOf is ^rico:hasCreator",
        "rico:includesTransitive is rico:directlyIncludes+",
        "rico:Group is rico:CorporateBody",
    ]


def test_a_query_in_stated_terms_is_left_alone():
    query = checked("SELECT * { ?a a rico:Agent ; rico:name ?b ; rico:isRelatedTo ?c }")
    assert rewritten(query, None, None) == (query, [])


def test_a_word_search_goes_with_a_rewritten_term(examples):
    query = 'SELECT * {{ ?a fg:matchesWords "vodovod" ; {} ?b }} ORDER BY ?a ?b'
    asked, stated = (
        [*fondsgraph.Store(examples).query(query.format(verb))]
        for verb in ("rico:includesTransitive", "rico:directlyIncludes+")
    )
    assert asked == stated != []


@pytest.mark.parametrize(
    "axiom",
    [
        "fg:ArhinetUnit rdfs:subClassOf+ rico:RecordResource",
        "rico:Person rdfs:subClassOf+ rico:Thing",
        "rico:hasCreator owl:inverseOf rico:isCreatorOf",
        "rico:directlyIncludes rdfs:subPropertyOf+ rico:hasOrHadPart",
        "rico:includesTransitive a owl:TransitiveProperty",
    ],
)
def test_the_endpoint_has_the_axioms_of_the_terms_in_use(examples, axiom):
    assert fondsgraph.Store(examples).query(f"ASK {{ {axiom} }}").askAnswer
