"""The counts of the public graph, for VoID."""

from dataclasses import dataclass

from fondsgraph.model.terms import Iri
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.triples import public_triple_count
from fondsgraph.store.publication.census import ENTITIES, SUBJECTS


@dataclass(frozen=True, slots=True)
class Statistics:
    """`entities` are the subjects under the store's base. `classes` counts instances by term."""

    triples: int
    subjects: int
    entities: int
    classes: dict[Iri, int]


def statistics(db: Database) -> Statistics:
    """The counts of the state that a connection sees."""
    counts = dict(db.execute("SELECT name, count FROM census ORDER BY name").fetchall())
    subjects, entities = counts.pop(SUBJECTS, 0), counts.pop(ENTITIES, 0)
    return Statistics(public_triple_count(db), subjects, entities, counts)
