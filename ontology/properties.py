"""Follows the ontology's hierarchy of properties."""

from functools import cache

from fondsgraph.model.graph import reached_from
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.vocabulary import term

_SUB_PROPERTY_OF = term("rdfs:subPropertyOf")


@cache
def lineage(predicate: Iri) -> tuple[Iri, ...]:
    """A property, and then the properties above it in the ontology, the nearest first."""
    return tuple(reached_from([predicate], lambda each: ontology().links(each, _SUB_PROPERTY_OF)))
