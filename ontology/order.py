"""The two orders of siblings: that of the archive, and that of the file."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from fondsgraph.model.collation import code_key
from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, Term, integer_of
from fondsgraph.ontology.labels import reference_code
from fondsgraph.ontology.vocabulary import PARENT, POSITION, SOURCE_POSITION

Sibling = TypeVar("Sibling")


def place(node: Node, position: Term) -> None:
    """Give a node the position that its source states, and keep its place in the file."""
    if POSITION in node and node[POSITION] != [position]:
        node.setdefault(SOURCE_POSITION, node[POSITION])
    node[POSITION] = [position]


def position_in_file(graph: Graph, subject: Term) -> int | None:
    """The place of a node's element among its siblings in the file."""
    return integer_of(graph.value(subject, SOURCE_POSITION) or graph.value(subject, POSITION))


def in_archival_order(
    siblings: Sequence[Sibling],
    positions: Sequence[int | None],
    code_of: Callable[[Sibling], str],
) -> list[Sibling]:
    """By their positions, those with none last, and by their codes where that leaves a tie."""
    keys = [(position is None, position or 0, b"") for position in positions]
    if len(set(keys)) < len(keys):
        keys = [(*key[:2], code_key(code_of(s))) for key, s in zip(keys, siblings, strict=True)]
    return [siblings[n] for n in sorted(range(len(keys)), key=keys.__getitem__)]


def with_siblings_arranged(
    listed: Sequence[Sibling],
    parents: Sequence[Hashable | None],
    positions: Sequence[int | None],
    code_of: Callable[[Sibling], str],
) -> list[Sibling]:
    """A flat list in which those with one parent share out their places in archival order."""
    families: dict[Hashable, list[int]] = {}
    for slot, parent in enumerate(parents):
        if parent is not None:
            families.setdefault(parent, []).append(slot)
    arranged = [*listed]
    for slots in families.values():
        siblings = [listed[slot] for slot in slots]
        ordered = in_archival_order(siblings, [positions[slot] for slot in slots], code_of)
        for slot, sibling in zip(slots, ordered, strict=True):
            arranged[slot] = sibling
    return arranged


def arranged_in(graph: Graph, units: Sequence[Iri]) -> list[Iri]:
    """The same for a list of the resources of a graph."""
    return with_siblings_arranged(
        units,
        [graph.value(unit, PARENT) for unit in units],
        [integer_of(graph.value(unit, POSITION)) for unit in units],
        lambda unit: reference_code(graph, unit) or unit,
    )
