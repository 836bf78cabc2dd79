"""Gives the elements of one file their ids, each valid and used once."""

import re
from collections import Counter
from collections.abc import Hashable

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Term, plain
from fondsgraph.ontology import vocabulary as v

_NOT_IN_ID = re.compile("[^-.0-9A-Z_a-zÀ-ÖØ-öø-ÿ]")


class Ids:
    """A unit has the id that it came with, as far as XML allows."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._given: dict[Hashable, str] = {}
        self._stated = {*map(plain, graph.inverse(v.COMPONENT_ID))}
        self._taken: set[str] = set()
        self._counts = Counter[str]()

    def of_unit(self, unit: Term) -> str:
        """The id of a unit's element. One that came with none is given one."""
        stated = self._graph.text(unit, v.COMPONENT_ID) or ""
        valid = _NOT_IN_ID.sub("_", stated)
        valid = valid if valid[:1].isalpha() or valid[:1] in ("_", "") else f"_{valid}"
        if unit not in self._given and valid == stated != "" and valid not in self._taken:
            self._given[unit] = valid
            self._taken.add(valid)
        return self.new(unit, valid or "unit")

    def new(self, key: Hashable, stem: str) -> str:
        """A numbered id, which is the same each time that a key is given."""
        while key not in self._given:
            self._counts[stem] += 1
            if (made := f"{stem}-{self._counts[stem]}") not in self._stated:
                self._given[key] = made
        return self._given[key]
