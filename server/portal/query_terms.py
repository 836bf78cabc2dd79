"""Finds the terms and variables of a query that give nothing, and the terms that are in use."""

import json
from dataclasses import dataclass
from difflib import get_close_matches

from fondsgraph.model.errors import QueryError
from fondsgraph.model.terms import XSD, Iri
from fondsgraph.ontology.rico import is_inferred, terms_below
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.ontology.vocabulary import term
from fondsgraph.server.sparql import run_for_request
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.compiler.scoping import never_bound
from fondsgraph.sparql.datasets import without_graphs
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import JSON

_USED = {
    "property": "SELECT DISTINCT ?term { ?s ?term ?o }",
    "class": "SELECT DISTINCT ?term { ?s a ?term }",
}
_ELSEWHERE = "ASK {{ {{ {0} ?p ?o }} UNION {{ ?s ?p {0} }} }}"
_WORD_SEARCH = term("fg:matchesWords")
_MOST_CHECKED = 8


@dataclass(frozen=True, slots=True)
class UnusedTerm:
    """A term of a query. One that `is_defined` is in the ontology's triples, and in no record's."""

    name: str
    is_defined: bool
    likely: str | None


def used_terms() -> dict[Iri, str]:
    """Each class and property, with which of the two it is. Raises QueryError or StoreError."""
    return {
        Iri(f"<{row['term']['value']}>"): kind
        for kind, query in _USED.items()
        for row in json.loads(run_for_request(query, JSON).body)["results"]["bindings"]
    }


def unused_terms(query: str) -> list[UnusedTerm]:
    """The first few IRIs of a query that can match nothing. Raises QueryError or StoreError."""
    tokens, used = checked(query).tokens, used_terms()
    # A template makes its own terms, and only the pattern after it must match.
    is_template = tokens[0].text == "CONSTRUCT" and tokens[1].text == "{"
    start = next(at for at, t in enumerate(tokens) if t.text == "}") if is_template else 0
    named = dict.fromkeys(Iri(token.text) for token in tokens[start:] if token.kind == "iri")
    others = [
        iri
        for iri in named
        if used.keys().isdisjoint(terms_below(iri) if is_inferred(iri) else [iri])
        and iri != _WORD_SEARCH
        and not iri.startswith(f"<{XSD}")
    ]
    names, found = [*map(prefixed_name, used)], []
    for iri in others[:_MOST_CHECKED]:
        is_known = json.loads(run_for_request(_ELSEWHERE.format(iri), JSON).body)["boolean"]
        name = prefixed_name(iri)
        if not is_known:
            likely = get_close_matches(name, names, 1, 0.8)
            found.append(UnusedTerm(name, False, likely[0] if likely else None))
        elif name.startswith(("fg:", "rico:")):
            found.append(UnusedTerm(name, True, None))
    return found


def unbound_variables(query: str) -> dict[str, str | None]:
    """The first few that a valid query selects and never binds, each with the one likely meant."""
    tokens = checked(query).tokens
    try:
        unbound = never_bound(parsed(without_graphs(tokens)))
    except (RecursionError, QueryError):  # an outside store may have answered what we cannot read
        return {}
    others = {token.text for token in tokens if token.kind == "variable"}.difference(unbound)
    by_spelling = {name[1:].lower(): name for name in sorted(others)}
    found: dict[str, str | None] = {}
    for name in unbound[:_MOST_CHECKED]:
        likely = get_close_matches(name[1:].lower(), by_spelling, 1, 0.7)
        found[name] = by_spelling[likely[0]] if likely else None
    return found
