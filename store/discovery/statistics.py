"""Counts the public triples and classes, for VoID.

Triples are counted in the stored Turtle, without parsing it or asking an index.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256

from fondsgraph.model.terms import Iri
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import term
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.resources import once_a_state
from fondsgraph.store.discovery.triples import public_triple_count, shared_turtle

# The writer gives each predicate a line and escapes line breaks, so no literal can pass for these.
_CLASSES = re.compile(rb"\n(?:   |\S+) a (.*) [;.]")
_SUBJECT_END = b" .\n"


@dataclass(frozen=True, slots=True)
class Statistics:
    """`entities` are the subjects under the store's base. `classes` counts instances by term."""

    triples: int
    subjects: int
    entities: int
    classes: dict[Iri, int]


class Census:
    """Keeps the counts of each publication, so that after a change only what is new is read."""

    def __init__(self) -> None:
        self._tallies: dict[tuple[bytes, bytes], _Tally] = {}
        self._counted = once_a_state(self._count)

    def statistics(self, db: Database) -> Statistics:
        """The counts of the public graph."""
        return self._counted(db)

    def _count(self, db: Database) -> Statistics:
        prefix = Minter(base_iri(db)).prefix.encode()
        tallies = {}
        for (packed,) in db.execute("SELECT turtle FROM publications"):
            key = (prefix, sha256(packed).digest())
            tallies[key] = self._tallies.get(key) or _tally(unpack(packed), prefix)
        self._tallies = tallies
        every = [*tallies.values(), *(_tally(chunk, prefix) for chunk in shared_turtle(db))]
        return Statistics(
            public_triple_count(db),
            sum(tally.subjects for tally in every),
            sum(tally.entities for tally in every),
            _instances(every),
        )


@dataclass(frozen=True, slots=True)
class _Tally:
    subjects: int
    entities: int
    class_lists: Counter[bytes]


def _tally(turtle: bytes, prefix: bytes) -> _Tally:
    lines = b"\n" + turtle
    return _Tally(
        lines.count(_SUBJECT_END), lines.count(b"\n" + prefix), Counter(_CLASSES.findall(lines))
    )


def _instances(tallies: Iterable[_Tally]) -> dict[Iri, int]:
    instances = Counter[Iri]()
    for tally in tallies:
        for class_list, count in tally.class_lists.items():
            for name in class_list.decode().split(", "):
                instances[Iri(name) if name.startswith("<") else term(name)] += count
    return dict(sorted(instances.items()))
