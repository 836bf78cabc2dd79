"""Bounds a hierarchy that references make, which no limit on nesting reaches.

The time that the rule against cycles takes grows with the cube of the depth.
"""

from fondsgraph.model import limits
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.vocabulary import PARENT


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
                    f"the hierarchy is deeper than the limit of {limits.NESTING_DEPTH} levels",
                    document.origin.locate(below, PARENT).line,
                )
            depths[below] = depth
