"""Counts the public triples and classes, for VoID.

Triples are counted in the stored Turtle, without parsing it or asking an index.
"""

from collections import Counter
from dataclasses import dataclass
from hashlib import sha256

from fondsgraph.model.terms import Iri
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import instances_in, subjects_in
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.resources import once_a_state
from fondsgraph.store.discovery.triples import public_triple_count, shared_turtle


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
        self._tallies: dict[tuple[str, bytes], _Tally] = {}
        self._counted = once_a_state(self._count)

    def statistics(self, db: Database) -> Statistics:
        """The counts of the public graph."""
        return self._counted(db)

    def _count(self, db: Database) -> Statistics:
        prefix = Minter(base_iri(db)).prefix
        tallies = {}
        for (packed,) in db.execute("SELECT turtle FROM publications"):
            key = (prefix, sha256(packed).digest())
            tallies[key] = self._tallies.get(key) or _tally(unpack(packed), prefix)
        self._tallies = tallies
        every = [*tallies.values(), *(_tally(chunk, prefix) for chunk in shared_turtle(db))]
        instances = sum((tally.instances for tally in every), Counter[Iri]())
        return Statistics(
            public_triple_count(db),
            sum(tally.subjects for tally in every),
            sum(tally.entities for tally in every),
            dict(sorted(instances.items())),
        )


@dataclass(frozen=True, slots=True)
class _Tally:
    subjects: int
    entities: int
    instances: Counter[Iri]


def _tally(turtle: bytes, prefix: str) -> _Tally:
    subjects = subjects_in(text := turtle.decode())
    return _Tally(len(subjects), sum(s.startswith(prefix) for s in subjects), instances_in(text))
