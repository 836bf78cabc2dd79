"""The conditions of access and use that a unit is under because of the units above it."""

from collections.abc import Sequence
from dataclasses import dataclass

from fondsgraph.model.graph import Graph
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.properties import lineage
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.server.portal.browse import described
from fondsgraph.server.portal.facts import Fact, FactReader
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.resources import Resource

_CONDITIONS = {*map(term, ("rico:conditionsOfAccess", "rico:conditionsOfUse", "fg:legalStatus"))}


@dataclass(frozen=True, slots=True)
class Conditions:
    """What one unit states."""

    unit: Resource
    facts: list[Fact]


def conditions_above(
    db: Database, ancestors: Sequence[Resource], minter: Minter
) -> list[Conditions]:
    """Those of each unit that has any, the nearest first. The `ancestors` run from the top down."""
    units = {minter.at(unit.path): unit for unit in reversed(ancestors)}
    stated = Graph(
        (subject, predicate, value)
        for subject, predicate, value in described(db, ancestors)
        if subject in units and (predicate == TYPE or _CONDITIONS.intersection(lineage(predicate)))
    )
    reader = FactReader(db, stated, minter)
    return [Conditions(unit, facts) for iri, unit in units.items() if (facts := reader.facts(iri))]
