"""The two orders of siblings: that of the archive, and that of the file."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from fondsgraph.model.collation import BY_CODE, collation_keys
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


def in_file_order(graph: Graph, subjects: Iterable[Iri]) -> list[Iri]:
    """Siblings as their file has them."""
    return sorted(subjects, key=lambda subject: position_in_file(graph, subject) or 0)


def repeats(graph: Graph, groups: Iterable[list[Iri]]) -> list[tuple[Iri, Iri]]:
    """Each member of a group but the first in the file, paired with that first one."""
    ordered = (in_file_order(graph, group) for group in groups if len(group) > 1)
    return [(later, first) for first, *others in ordered for later in others]


def in_archival_order(
    families: Iterable[Sequence[Sibling]],
    position_of: Callable[[Sibling], int | None],
    code_of: Callable[[Sibling], str],
) -> list[list[Sibling]]:
    """Each list of siblings by position, those with none last, and by code where there is a tie."""
    placed = [[(each, position_of(each)) for each in family] for family in families]
    tied = (family for family in placed if len({place for _, place in family}) < len(family))
    codes = {each: code_of(each) for family in tied for each, _ in family}
    keys = collation_keys(codes.values(), BY_CODE)

    def key(pair: tuple[Sibling, int | None]) -> tuple[bool, int, bytes]:
        each, position = pair
        return position is None, position or 0, keys[codes[each]] if each in codes else b""

    return [[each for each, _ in sorted(family, key=key)] for family in placed]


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
    orders = in_archival_order(
        families.values(), positions.__getitem__, lambda slot: code_of(listed[slot])
    )
    for slots, order in zip(families.values(), orders, strict=True):
        for slot, origin in zip(slots, order, strict=True):
            arranged[slot] = listed[origin]
    return arranged


def arranged_in(graph: Graph, units: Sequence[Iri]) -> list[Iri]:
    """The same for a list of the resources of a graph."""
    return with_siblings_arranged(
        units,
        [graph.value(unit, PARENT) for unit in units],
        [integer_of(graph.value(unit, POSITION)) for unit in units],
        lambda unit: reference_code(graph, unit) or unit,
    )
