"""RiC-O's hierarchy: which terms the graph states, and what each of the others comes to."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS
from fondsgraph.ontology.files import FOLDER, ontology, read_turtle
from fondsgraph.ontology.vocabulary import PARENT, PREFIXES, TYPE, term

AXIOMS_FILE = FOLDER / "rico" / "axioms.ttl"
SUB_CLASS_OF, SUB_PROPERTY_OF = term("rdfs:subClassOf"), term("rdfs:subPropertyOf")
INVERSE_OF = term("owl:inverseOf")
TRANSITIVE, SYMMETRIC = term("owl:TransitiveProperty"), term("owl:SymmetricProperty")

_NAMESPACE = f"<{PREFIXES['rico']}"
_INCLUDES = term("rico:directlyIncludes")
_UNLABELLED = """
    Activity AgentName Date DocumentaryFormType Identifier Instantiation Record RecordResource
    RecordSet RecordSetType UnitOfMeasurement birthDate deathDate directlyIncludes
    hasDocumentaryFormType hasOrHadSomeMembersWithDocumentaryFormType hasOrganicProvenance
    hasRecordSetType isDirectlyIncludedIn"""


def is_rico(text: str) -> bool:
    """Whether a term is in RiC-O's namespace."""
    return text.startswith(_NAMESPACE)


STATED = frozenset(
    [*filter(is_rico, COMMON_TERMS), *(term(f"rico:{name}") for name in _UNLABELLED.split())]
)
"""The classes and properties that some format's records have. A query gets just their triples."""


class Step(NamedTuple):
    """A property, read from its subject or backwards."""

    predicate: Iri
    is_backwards: bool = False

    def turned(self) -> "Step":
        """The same property the other way."""
        return Step(self.predicate, not self.is_backwards)


class Ways(NamedTuple):
    """A property holds along one of the `steps`, or along any run of the steps of one `chain`."""

    steps: list[Step]
    chains: list[list[Step]]


def is_inferred(text: str) -> bool:
    """Whether a term is one of RiC-O's that is answered from the terms below it."""
    return is_rico(text) and text not in STATED


def terms_below(iri: Iri) -> set[Iri]:
    """A class or a property, and each one whose triples imply some of its own."""
    return {*classes_below(iri), *(step.predicate for step in _steps_below(Step(iri)))}


def classes_below(node_class: Iri) -> list[Iri]:
    """A class and its subclasses, ours too."""
    lower = _lower_classes()
    return sorted(reached_from([node_class], lambda each: lower.get(each, ())))


def ways_of(predicate: Iri, present: set[Iri]) -> Ways:
    """How a property follows from those that a graph has. No way repeats another."""

    def stated_below(upper: Step) -> frozenset[Step]:
        steps = {step for step in _steps_below(upper) if step.predicate in present}
        # The profile states the hierarchy of units from both ends, so one end will do.
        for one, other in ((PARENT, _INCLUDES), (_INCLUDES, PARENT)):
            if Step(one) in steps:
                steps.discard(Step(other, is_backwards=True))
        return frozenset(steps)

    below = _steps_below(Step(predicate))
    chains = {stated_below(step) for step in below if _is_a(step.predicate, TRANSITIVE)}
    longest = [chain for chain in chains if chain and not any(chain < other for other in chains)]
    single = stated_below(Step(predicate)).difference(*longest)
    return Ways(sorted(single), sorted(map(sorted, longest)))


def terms_in_use() -> set[Iri]:
    """The terms of RiC-O that records state, or that our ontology names."""
    return {*STATED, *(Iri(part) for triple in ontology() for part in triple if is_rico(part))}


def published_axioms() -> Graph:
    """RiC-O's axioms for the terms in use, and for all that are above or inverse to them."""

    def related(iri: Iri) -> Iterable[Iri]:
        for link in (SUB_CLASS_OF, SUB_PROPERTY_OF, INVERSE_OF):
            yield from _axioms().links(iri, link)

    return _axioms().only(sorted(reached_from(terms_in_use(), related)))


@cache
def _axioms() -> Graph:
    return read_turtle([AXIOMS_FILE])


def _is_a(iri: Iri, kind: Iri) -> bool:
    return kind in _axioms().values(iri, TYPE)


def _stated_by(link: Iri) -> list[tuple[Iri, Iri]]:
    """The subject and the object of each axiom of one kind, RiC-O's and ours."""
    graphs = _axioms(), ontology()
    return [(s, o) for graph in graphs for s in graph.nodes for o in graph.links(s, link)]


@cache
def _lower_classes() -> dict[Iri, list[Iri]]:
    lower: dict[Iri, list[Iri]] = {}
    for below, above in _stated_by(SUB_CLASS_OF):
        lower.setdefault(above, []).append(below)
    return lower


@cache
def _implying() -> dict[Step, list[Step]]:
    """For each step, those that imply it by one axiom."""
    inverses = [*_stated_by(INVERSE_OF), *((s, s) for s in _axioms().subjects(TYPE, SYMMETRIC))]
    pairs = [(Step(below), Step(above)) for below, above in _stated_by(SUB_PROPERTY_OF)]
    for one, other in inverses:
        pairs += (Step(one).turned(), Step(other)), (Step(other).turned(), Step(one))
    implying: dict[Step, list[Step]] = {}
    for below, above in pairs:
        implying.setdefault(above, []).append(below)
        implying.setdefault(above.turned(), []).append(below.turned())
    return implying


def _steps_below(step: Step) -> list[Step]:
    return [*reached_from([step], lambda each: _implying().get(each, ()))]
