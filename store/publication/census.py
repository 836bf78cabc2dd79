"""Keeps a running count of the public subjects and of each class's instances, for VoID."""

from collections import Counter

from fondsgraph.ontology.turtle import instances_in, subject_count
from fondsgraph.store.catalogue.database import Database

SUBJECTS, ENTITIES = "subjects", "entities"


def tally(turtle: str, prefix: str) -> Counter[str]:
    """What some public Turtle adds to the census. The store's own IRIs begin with `prefix`."""
    counts = {SUBJECTS: subject_count(turtle), ENTITIES: subject_count(turtle, prefix)}
    return Counter(counts | {str(iri): n for iri, n in instances_in(turtle).items()})


def add_to_census(db: Database, change: Counter[str]) -> None:
    """Add the tallies of what came, less those of what went."""
    db.executemany(
        "INSERT INTO census VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET count = count + ?2",
        change.items(),
    )
    db.execute("DELETE FROM census WHERE count = 0")
