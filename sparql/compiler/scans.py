"""Reads the triples that match one pattern, and of those only what its seeds leave."""

from collections.abc import Iterable

from fondsgraph.sparql.compiler import probes
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.narrowing import Candidates
from fondsgraph.sparql.compiler.probes import NO_NODE
from fondsgraph.sparql.compiler.relations import Relation, selected
from fondsgraph.sparql.compiler.sql import all_of, one_of, restricted
from fondsgraph.sparql.compiler.syntax import Path, Triple, is_variable
from fondsgraph.sparql.compiler.values import Value, identical
from fondsgraph.sparql.literals import STORED, Kind


def stored_value(kinds: Iterable[Kind]) -> Value:
    """The object of a row of `triples`."""
    return Value({kind: f'"{kind}"' for kind in STORED if kind in kinds}, certain=True)


def all_kinds(context: Context) -> frozenset[Kind]:
    """The kinds of object that the graph has."""
    return frozenset([Kind.NODE]).union(*(each.kinds for each in context.predicates.values()))


def scan(context: Context, triple: Triple, known: Candidates) -> Relation:
    """The solutions of a pattern whose verb is an IRI, a variable or a negated set."""
    verb = triple.verb
    predicate = context.predicates.get(verb) if isinstance(verb, str) else None
    kinds = predicate.kinds if predicate else all_kinds(context)
    places = [(triple.subject, Value({Kind.NODE: "subject"}, True))]
    conditions = []
    if isinstance(verb, Path):
        conditions = [f"predicate != {context.numbers.get(str(iri), 0)}" for iri in verb.steps]
    else:
        places.append((verb, Value({Kind.NODE: "predicate"}, True)))
        conditions = [one_of("predicate", known[verb])] if verb in known else []
    places.append((triple.object, stored_value(kinds)))
    column, nodes = "subject", known.get(triple.subject)
    if nodes is None and is_variable(triple.subject):
        column, nodes = "node", known.get(triple.object)
        nodes = None if nodes and NO_NODE in nodes and kinds != {Kind.NODE} else nodes
    if nodes is None or probes.TRIPLES_A_NODE * len(nodes) >= probes.size_of(context, verb):
        return fitted(context, "triples", places, conditions)
    test, ending = restricted(column, nodes - {NO_NODE})
    return fitted(context, "triples", places, [*conditions, test], ending)


def fitted(
    context: Context,
    source: str,
    places: list[tuple[str, Value]],
    conditions: list[str],
    ending: str = "",
) -> Relation:
    """The rows that have a pattern's constants, and one term for each of its variables."""
    values: dict[str, Value] = {}
    for term, value in places:
        if is_variable(term) and term not in values:
            values[term] = value
        else:
            conditions.append(identical(value, values.get(term) or context.constant(term)))
    return selected(context, values, f"FROM {source} WHERE {all_of(conditions)} {ending}")
