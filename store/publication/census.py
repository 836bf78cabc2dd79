"""Keeps a running count of the public subjects and of each class's instances, for VoID."""

from collections import Counter
from itertools import chain

from fondsgraph.model.graph import Graph
from fondsgraph.ontology.turtle import instances_in, subject_count
from fondsgraph.ontology.vocabulary import TYPE
from fondsgraph.store.catalogue.database import Database

SUBJECTS, ENTITIES = "subjects", "entities"


def tally(turtle: str, prefix: str) -> Counter[str]:
    """What some public Turtle adds to the census. The store's own IRIs begin with `prefix`."""
    counts = {SUBJECTS: subject_count(turtle), ENTITIES: subject_count(turtle, prefix)}
    return Counter(counts | {str(iri): n for iri, n in instances_in(turtle).items()})


def tally_of(graph: Graph, prefix: str) -> Counter[str]:
    """The `tally` of a graph's Turtle, found more quickly."""
    subjects = [subject for subject, node in graph.nodes.items() if node]
    counts = {SUBJECTS: len(subjects), ENTITIES: sum(s.startswith(prefix) for s in subjects)}
    classes = chain.from_iterable(node.get(TYPE, ()) for node in graph.nodes.values())
    return Counter[str](classes) + Counter(counts)


def add_to_census(db: Database, change: Counter[str]) -> None:
    """Add the tallies of what came, less those of what went."""
    db.executemany(
        "INSERT INTO census VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET count = count + ?2",
        change.items(),
    )
    db.execute("DELETE FROM census WHERE count = 0")
