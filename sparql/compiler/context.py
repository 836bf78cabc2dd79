"""What the parts of one statement share: the graph's vocabulary, names and parameters."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from fondsgraph.model.terms import LiteralTerm, plain, typed
from fondsgraph.sparql.compiler.values import Value
from fondsgraph.sparql.literals import SQL_TYPES, Kind, classified, term_of


class Predicate(NamedTuple):
    """A predicate of the graph. `is_vertex` says that it is also a subject or an object."""

    id: int
    kinds: frozenset[Kind]
    is_vertex: bool
    triples: int


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """What the compiler knows of a graph, and how it asks for more."""

    predicates: Mapping[str, Predicate]
    numbers: Callable[[Collection[str]], dict[str, int]]
    """Gives the numbers of those IRIs that are in the graph."""
    fetch: Callable[[str], list[tuple[Any, ...]]]
    """Gives the rows of a SELECT."""
    store: Callable[[str, dict[str, str]], tuple[str, int]]
    """Keeps the rows of a SELECT until the query ends, and gives their table and their number."""
    beyond_sql: bool = False
    """DuckDB has failed on a number or a regular expression, so Python must work those out."""


class Context:
    """One statement in the making."""

    def __init__(self, vocabulary: Vocabulary, iris: Collection[str], base: str | None) -> None:
        self.base, self.beyond_sql = base, vocabulary.beyond_sql
        self.now = typed(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}", "dateTime")
        self.predicates = vocabulary.predicates
        self.triples = sum(each.triples for each in self.predicates.values())
        self.numbers = {iri: predicate.id for iri, predicate in self.predicates.items()}
        self.numbers |= vocabulary.numbers([iri for iri in iris if iri not in self.numbers])
        self.joined: set[str] = set()
        """The variables that stand in more than one triple pattern."""
        self.fetched = cache(vocabulary.fetch)
        self._store = vocabulary.store
        self._names = count()
        self._parameters: dict[str, str] = {}
        self._tables: list[str] = []

    def name(self) -> str:
        """A name that no other column or table has, so that none needs to be qualified."""
        return f"c{next(self._names)}"

    def parameter(self, text: str, kind: Kind = Kind.STRING) -> str:
        """The only way by which a query's text reaches the statement."""
        name = self._parameters.setdefault(text, f"p{len(self._parameters)}")
        return f"${name}::{SQL_TYPES[kind]}"

    def table(self, select: str, name: str | None = None) -> str:
        """The name of rows that are worked out once. Given a name, they may refer to it."""
        name = name or self.name()
        self._tables.append(f"{name} AS MATERIALIZED ({select})")
        return name

    def stored(self, select: str) -> tuple[str, int]:
        """Work out some rows at once. Gives the name of their table, and how many they are."""
        return self._store(*self.statement(select))

    def constant(self, term: str) -> Value:
        """An IRI or a literal. A literal is spelt by value, so an xsd:int is an xsd:integer."""
        if term[0] == "<":
            text = self.parameter(term[1:-1])
            if number := self.numbers.get(term):
                return Value({Kind.NODE: f"({number})"}, True, text, term=term, among=(number,))
            return Value({Kind.IRI: text}, True, term=term)
        kind, text = self.payloads([term])[term]
        return Value({kind: self.parameter(text, kind)}, True, term=term_of(kind, text))

    def payloads(self, terms: Collection[str]) -> dict[str, tuple[Kind, str]]:
        """The kind and the payload of many IRIs and literals at once."""
        found = {t: (Kind.STRING, plain(LiteralTerm(t))) for t in terms if t[-1] == '"'}
        if others := [term for term in terms if term[0] != "<" and term not in found]:
            found |= zip(others, classified(others), strict=True)
        for iri in (term for term in terms if term[0] == "<"):
            number = self.numbers.get(iri)
            found[iri] = (Kind.NODE, str(number)) if number else (Kind.IRI, iri[1:-1])
        return found

    def statement(self, select: str) -> tuple[str, dict[str, str]]:
        """The whole SQL, and the parameters that are left in it."""
        sql = f"WITH RECURSIVE {', '.join(self._tables)} {select}" if self._tables else select
        used = set(re.findall(r"\$(p[0-9]+)", sql))
        return sql, {name: text for text, name in self._parameters.items() if name in used}
