"""Puts what has a `RedniBroj` in that order, wherever the file has it."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, integer_of
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.order import in_file_order, place

_ORDINAL = v.term("fg:ordinal")
_PLACEMENT = v.term("fg:placement")
_BELONGING = v.term("fg:belonging")
_PART_OF = v.term("rico:isDirectPartOf")
_HOLDING = v.term("fg:holding")
_TARGET = v.term("rico:relationHasTarget")
_NUMBERED_PARTS = (_HOLDING, v.term("fg:themeEntry"), v.term("fg:illustration"))


def add_positions(graph: Graph) -> None:
    """The position is the ordinal itself, and no rank, as siblings may be in other files."""
    for entity, node in graph.nodes.items():
        if v.DESCRIBED_IN not in node:
            continue
        # An object that is part of no other has its number within its unit.
        numbering = _PLACEMENT if _PART_OF in node or _BELONGING not in node else _BELONGING
        _place_by(graph, entity, graph.value(entity, numbering) or entity)
        for predicate in _NUMBERED_PARTS:
            if len(node.get(predicate, ())) > 1:
                for part in graph.links(entity, predicate):
                    _place_by(graph, part, part)
        if len(node.get(v.HOLDER, ())) > 1:
            node[v.HOLDER] = _holders_by_rank(graph, entity)


def first_holder_in_file(graph: Graph, unit: Iri) -> Iri | None:
    """The institution that the unit's element names first, whatever its ordinal."""
    holdings = in_file_order(graph, graph.links(unit, _HOLDING))
    return next(filter(None, (graph.link(holding, _TARGET) for holding in holdings)), None)


def _place_by(graph: Graph, subject: Iri, numbered: Term) -> None:
    ordinal = graph.value(numbered, _ORDINAL)
    if ordinal and integer_of(ordinal) is not None and subject in graph.nodes:
        place(graph.nodes[subject], ordinal)


def _holders_by_rank(graph: Graph, unit: Iri) -> list[Term]:
    ranks: dict[Term | None, int] = {}
    for holding in graph.links(unit, _HOLDING):
        rank = integer_of(graph.value(holding, v.POSITION)) or 0
        holder = graph.value(holding, _TARGET)
        ranks[holder] = min(rank, ranks.get(holder, rank))
    return sorted(graph.values(unit, v.HOLDER), key=lambda holder: ranks.get(holder, 0))
