"""Turns IRIs into the numbers of their nodes and back, without a scan of the table `nodes`."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from fondsgraph.sparql.columnar.digests import digest_of
from fondsgraph.sparql.compiler.sql import one_of

_ENTRIES_KEPT = 20_000


class Dictionary:
    """The nodes of one file. It remembers some, since a portal's pages name the same ones often."""

    def __init__(self, fetch: Callable[[str], list[tuple[Any, ...]]]) -> None:
        self._fetch = fetch
        self._numbers: dict[str, int] = {}
        self._iris: dict[int, str] = {}

    def numbers(self, iris: Collection[str]) -> dict[str, int]:
        """The numbers of those IRIs that are in the graph."""
        if new := {iri for iri in iris if iri not in self._numbers}:
            test = one_of("digest", {digest_of(iri[1:-1]) for iri in new}, "UINTEGER")
            rows = self._fetch(f"SELECT subject FROM graph.digests WHERE predicate = 0 AND {test}")
            found = {iri: number for number, iri in self.iris(row[0] for row in rows).items()}
            self._numbers.update((iri, found.get(iri, 0)) for iri in new)
        numbers = {iri: number for iri in iris if (number := self._numbers[iri])}
        if len(self._numbers) > _ENTRIES_KEPT:
            self._numbers.clear()
        return numbers

    def iris(self, numbers: Iterable[int]) -> dict[int, str]:
        """The IRIs of some nodes."""
        wanted = {*numbers}
        if new := wanted.difference(self._iris):
            select = f"SELECT id, '<' || text || '>' FROM graph.nodes WHERE {one_of('id', new)}"
            self._iris.update(self._fetch(select))
        iris = {number: self._iris[number] for number in wanted}
        if len(self._iris) > _ENTRIES_KEPT:
            self._iris.clear()
        return iris
