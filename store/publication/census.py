"""Keeps a running count of the public subjects and of each class's instances, for VoID."""

from collections import Counter
from dataclasses import dataclass

from fondsgraph.model.terms import Iri
from fondsgraph.ontology.turtle import instances_in, subject_count
from fondsgraph.store.catalogue.database import Database

_SUBJECTS, _ENTITIES = "subjects", "entities"


@dataclass(frozen=True, slots=True)
class Census:
    """`entities` are the subjects under the store's base. `classes` counts instances by term."""

    subjects: int
    entities: int
    classes: dict[Iri, int]


def tally(turtle: str, prefix: str) -> Counter[str]:
    """What some public Turtle adds to the census. The store's own IRIs begin with `prefix`."""
    counts = {_SUBJECTS: subject_count(turtle), _ENTITIES: subject_count(turtle, prefix)}
    return Counter(counts | {str(iri): n for iri, n in instances_in(turtle).items()})


def add_to_census(db: Database, change: Counter[str]) -> None:
    """Add the tallies of what came, less those of what went."""
    db.executemany(
        "INSERT INTO census VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET count = count + ?2",
        change.items(),
    )
    db.execute("DELETE FROM census WHERE count = 0")


def census(db: Database) -> Census:
    """The counts of the public graph."""
    counts = dict(db.execute("SELECT name, count FROM census ORDER BY name").fetchall())
    return Census(counts.pop(_SUBJECTS, 0), counts.pop(_ENTITIES, 0), counts)
