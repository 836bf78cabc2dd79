"""Bounds a hierarchy that references make, which no limit on nesting reaches.

The time that the rule against cycles takes grows with the cube of the depth.
"""

from fondsgraph.model import limits
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.ontology.vocabulary import PARENT


def too_deep() -> Note:
    """What to say of a hierarchy that passes the limit."""
    return Note(
        N_("the hierarchy is deeper than the limit of %(most)s levels"),
        {"most": limits.NESTING_DEPTH},
    )


def check_depth(document: Document) -> None:
    """Raises InputError for a unit too far down. A cycle is as deep as it is long."""
    parents = {
        unit: Iri(node[PARENT][0]) for unit, node in document.graph.nodes.items() if PARENT in node
    }
    depths: dict[Iri, int] = {}
    for start in parents:
        path: dict[Iri, None] = {}
        unit = start
        while unit in parents and unit not in depths and unit not in path:
            path[unit] = None
            unit = parents[unit]
        for depth, below in enumerate(reversed(path), depths.get(unit, 1) + 1):
            if depth > limits.NESTING_DEPTH:
                raise InputError(
                    document.file,
                    too_deep(),
                    document.origin.locate(below, PARENT).line,
                )
            depths[below] = depth
