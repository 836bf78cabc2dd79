"""The sets of queries in `query_sets/`, with terms that a corpus has.

`python -m benchmarks.queries STORE` prints them, filled in for that store.
"""

import re
from collections import Counter
from pathlib import Path
from string import Template

import click
from rdflib import XSD, Literal
from rdflib.term import Identifier

from fondsgraph import Store
from fondsgraph.ontology.vocabulary import PREFIXES

SETS = ("lookups", "portal", "joins")

_SERIES = """SELECT ?UNIT ?TOP ?TITLE ?NAME {
    { SELECT ?UNIT (COUNT(*) AS ?n) { ?c rico:isDirectlyIncludedIn ?UNIT } GROUP BY ?UNIT }
    ?UNIT rico:isDirectlyIncludedIn ?parent ; fg:topUnit ?TOP .
    ?TOP rico:title ?TITLE ; fg:startYear ?year ; rico:hasCreator/rico:name ?NAME
} ORDER BY (ABS(?n - 30)) ?UNIT ?TITLE ?NAME LIMIT 1"""
_MIXED = """SELECT ?MIXED {
    { SELECT ?MIXED (COUNT(*) AS ?n) (SUM(IF(?has_parts, 1, 0)) AS ?inner) {
        ?c rico:isDirectlyIncludedIn ?MIXED
        BIND(EXISTS { ?c rico:directlyIncludes ?part } AS ?has_parts)
      } GROUP BY ?MIXED }
    FILTER(?inner < ?n)
} ORDER BY (?inner = 0) (ABS(?n - 30)) ?MIXED LIMIT 1"""
_FONDS = """SELECT ?FONDS {
    { SELECT ?FONDS (COUNT(DISTINCT ?u) AS ?n) { ?u fg:topUnit ?FONDS ; fg:storedIn ?box }
      GROUP BY ?FONDS }
} ORDER BY (ABS(?n - 1000)) ?FONDS LIMIT 1"""
_YEAR = "SELECT ?YEAR { ?unit fg:startYear ?YEAR } ORDER BY (ABS(?YEAR - 1848)) ?YEAR LIMIT 1"
_TITLES = "SELECT ?title { ?unit rico:title ?title }"


def terms_of(store: Path) -> dict[str, str]:
    """The terms that the queries leave open, in SPARQL's syntax. A tie goes to the first IRI.

    UNIT is the unit below a top whose number of children is nearest to 30, among the fonds that
    have a year and a named creator. TOP is that fonds, with its TITLE and its creator's NAME.
    MIXED is the unit nearest to 30 children of which some have children and some have none.
    FONDS is the one whose number of boxed units is nearest to 1,000. WORD is the commonest word of
    seven or more letters in all titles. YEAR is the first year of a unit that is nearest to 1848.
    """
    select, terms = Store(store).query, dict[str, str]()
    for query, needed in (
        (_SERIES, "a series below a dated fonds with a creator"),
        (_MIXED, "a hierarchy"),
        (_FONDS, "boxes"),
        (_YEAR, "years"),
    ):
        if not (rows := select(query).bindings):
            raise click.ClickException(f"the queries need {needed}, and {store} has none")
        terms |= {str(name): _written(term) for name, term in rows[0].items()}
    titles = " ".join(
        sorted(str(t).lower() for row in select(_TITLES).bindings for t in row.values())
    )
    ((word, _),) = Counter(re.findall(r"[^\W\d_]{7,}", titles)).most_common(1)
    return terms | {"WORD": Literal(word).n3()}


def _written(term: Identifier) -> str:
    return str(term) if isinstance(term, Literal) and term.datatype == XSD.integer else term.n3()


def query_set(name: str, terms: dict[str, str]) -> dict[str, str]:
    """The queries of a set by name, each with the prefixes that it uses."""
    file = Path(__file__).with_name("query_sets") / f"{name}.txt"
    lines = (line for line in file.read_text(encoding="utf-8").splitlines() if line[0] != "#")
    return {
        label: "".join(f"PREFIX {p}: <{iri}> " for p, iri in PREFIXES.items() if f"{p}:" in text)
        + Template(text).substitute(terms)
        for label, text in (line.split(" ", 1) for line in lines)
    }


@click.command()
@click.argument("store", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(store: Path) -> None:
    """Print each query on a line, after its set and its name."""
    terms = terms_of(store)
    for name in SETS:
        for label, query in query_set(name, terms).items():
            print(name, label, query, sep="\t")


if __name__ == "__main__":
    main()
