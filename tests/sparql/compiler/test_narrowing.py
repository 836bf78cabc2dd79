import random
from collections import Counter

import pytest

from fondsgraph.sparql.columnar.reader import ColumnReader
from fondsgraph.sparql.compiler.scans import fitted
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import COLUMN_FILE
from tests.support.engines import Engines, as_if_large

UNITS, FEW = 1500, 60
PROLOGUE = "PREFIX : <e:> "
LOOKUPS = [
    "{ :u700 ?p ?o OPTIONAL { ?o :number ?n } }",
    "{ ?c a :Unit ; :title ?t ; :in :u70 OPTIONAL { ?c :box/:number ?n } }",
    "{ ?u :year ?y ; :title 'Title 700' }",
    "{ ?u ?p 'Naslov 700'@hr ; :year ?y }",
    "{ ?u a :Unit ; :year 1848 ; :box [ :number ?n ] }",
    "{ ?u :title ?t ; :year ?y FILTER(?y = 1848 || 1849 = ?y) }",
    "{ ?u :title ?t ; :year ?y FILTER(?t IN ('Title 7', 'Title 1400')) }",
    "{ ?u :title ?t ; :year ?y FILTER(?u = :u700) }",
    "{ ?u :title ?t ; :year ?y VALUES ?t { 'Title 7' 'Title 1400' } }",
    "{ ?u :title ?t ; :year ?y } VALUES ?u { :u7 :u1400 :nobody }",
    "{ BIND(:u700 AS ?u) ?u :title ?t ; :year ?y }",
    "{ :u1400 :in+ ?a . ?a :title ?t }",
    "{ ?u :in* :u70 ; :title ?t }",
    "{ ?u :title 'Title 1400' ; :in* ?a . ?a :year ?y }",
    "{ :u70 (^:in)+/:box ?b . ?b :number ?n }",
    "{ { ?u :in :u70 } UNION { ?u :year 1848 } ?u :title ?t }",
    "{ ?u :creator ?a OPTIONAL { ?u :box ?b . ?b :number ?n } }",
    "{ ?u :creator ?a MINUS { ?c :in ?u ; :year ?y } }",
    "{ ?u :creator ?a FILTER NOT EXISTS { ?c :in ?u ; :year ?y } }",
    "{ ?u :title ?t ; :year ?y FILTER EXISTS { ?u :creator ?a } }",
    "{ ?u :title ?t OPTIONAL { ?u :year ?y } ?u :in :u70 }",
    "{ ?u :creator ?a { SELECT ?u (COUNT(*) AS ?n) { ?c :in ?u ; :year ?y } GROUP BY ?u } }",
    "{ ?u :box/:number ?n { SELECT ?u { ?u :title ?t } ORDER BY DESC(?t) LIMIT 3 } }",
]
LOOKUPS += [
    "{ " + " UNION ".join(branch.replace("#", str(number)) for number in range(9)) + " }"
    for branch in (
        "{ :u70# :box/:number ?n }",
        "{ ?u :title 'Title 70#' ; :year ?y }",
        "{ BIND(:u70# AS ?u) ?u :box/:number ?n }",
        "{ ?u :title ?t ; :year ?y FILTER(?t = 'Title 70#') }",
    )
]
# A selective part stands where it must not narrow the rest.
TRAPS = [
    "{ ?u :year ?y OPTIONAL { ?u :creator ?a } }",
    "{ ?u :year ?y FILTER NOT EXISTS { ?u :creator ?a } }",
    "{ ?u :year ?y { ?u :in :u70 } UNION { :u7 :title ?t } }",
    "{ ?u :year ?y VALUES ?u { :u7 UNDEF } }",
    "{ ?u :year ?y ; :title ?t FILTER(?y = 1848.0) }",
    "{ ?u :year ?y ; :title ?t FILTER(?u = :u7 || ?y = 1848) }",
    "{ ?u :in :u7 { SELECT ?u { ?u :year ?y } ORDER BY ?y ?u LIMIT 700 } }",
    "{ ?u :in :u7 { SELECT (COUNT(*) AS ?n) { ?u :year ?y } } }",
    "{ ?u :in :u7 OPTIONAL { ?u :creator ?a } ?v :creator ?a }",
    "{ ?u :title ?t FILTER EXISTS { ?c :creator ?a } FILTER EXISTS { ?c :in ?u ; :year 1848 } }",
    "{ :u7 :year ?y . ?u :year ?y ; :title ?t }",
    "{ :u7 (:year/^:year)+ ?u }",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("index")


@pytest.fixture(scope="module")
def engines(folder):
    rng, lines = random.Random(1), []
    for n in range(UNITS):
        year = f'"{rng.randrange(1800, 1950)}"^^<http://www.w3.org/2001/XMLSchema#integer>'
        statements = [
            "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <e:Unit>",
            f'<e:title> "Title {n}"',
            f'<e:other-title> "Naslov {n}"@hr',
            f"<e:year> {year}",
            f"<e:box> <e:b{n}>",
            *[f"<e:in> <e:u{n // 10}>"] * (n > 0),
            *[f"<e:creator> <e:a{n}>"] * (n % 290 == 75),
        ]
        lines += [*(f"<e:u{n}> {each}" for each in statements), f'<e:b{n}> <e:number> "{n % 9}"']
    return Engines(lines, folder)


@pytest.mark.parametrize("pattern", LOOKUPS + TRAPS)
def test_narrowing_leaves_the_answer_as_it_is(engines, pattern):
    query = f"{PROLOGUE} SELECT * {pattern}"
    with as_if_large(FEW):
        found = engines.outcome(query)[1]
    assert found
    assert Counter(found) == Counter(engines.expected(query))


@pytest.mark.parametrize("pattern", [*LOOKUPS, "{ ?u a :Unit ; :title ?t ; :year ?y } LIMIT 5"])
def test_a_look_up_reads_no_large_predicate_whole(engines, folder, pattern, monkeypatch):
    scans = []

    def noted(context, source, *rest):
        rows = fitted(context, source, *rest)
        scans.append(context.statement(f"SELECT count(*) FROM {rows.source}"))
        return rows

    monkeypatch.setattr("fondsgraph.sparql.compiler.scans.fitted", noted)
    reader = ColumnReader(folder / COLUMN_FILE)
    with as_if_large(FEW):
        reader.statement(checked(f"{PROLOGUE} SELECT * {pattern}"))
    sizes = sorted(reader._db.execute(*scan).fetchone()[0] for scan in scans)
    assert sizes[-2 if "ORDER BY" in pattern else -1] <= 2 * FEW


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?u a :Unit ; :year ?y FILTER(?y < 1803) }",
        "SELECT ?y ?a { ?u :year ?y ; :box ?b OPTIONAL { ?u :creator ?a } FILTER(?y < 1803) }",
        "SELECT ?p ?o { ?u :title ?t ; ?p ?o FILTER(STRLEN(?t) = 7) }",
        "SELECT DISTINCT ?u { ?u :title ?t ; ?p ?o FILTER(STRLEN(?t) = 7) }",
    ],
)
def test_pages_without_an_order_make_up_the_whole_result(engines, query):
    whole = engines.expected(PROLOGUE + query)
    with as_if_large(FEW):
        pages = [
            engines.outcome(f"{PROLOGUE}{query} LIMIT 7 OFFSET {start}")[1]
            for start in range(0, len(whole) + 1, 7)
        ]
    assert len(pages) > 1
    assert Counter(row for page in pages for row in page) == Counter(whole)
