"""Compares the units of two graphs, whatever their IRIs and those of their parts are."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from benchmarks.fidelity.words import Losses

Nodes = Mapping[Any, Mapping[Any, Sequence[str]]]
"""Subjects, their predicates and the values, as N-Triples terms."""
Statement = tuple[str, Hashable]

_FG, _RICO = (
    "<https://w3id.org/fondsgraph/ontology#",
    "<https://www.ica.org/standards/RiC/ontology#",
)
_TOP, _POSITION, _PARENT = f"{_FG}topUnit>", f"{_FG}position>", f"{_RICO}isDirectlyIncludedIn>"
_WITHHELD = f"{_FG}withheld>"
_UNCOMPARED = {
    # These say where a thing stands, and lead to the header.
    *(_TOP, _POSITION, f"{_FG}describedIn>"),
    # A date that had no `normal` gains one. Its spells are compared.
    f"{_RICO}normalizedDateValue>",
}


class _Described:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        below: dict[str, list[str]] = {}
        for subject, node in nodes.items():
            if _TOP in node:
                below.setdefault(node.get(_PARENT, [""])[0], []).append(subject)
        self.units = below.get("", [])
        for unit in self.units:
            self.units += sorted(below.get(unit, ()), key=self._position)
        self._known: dict[str, Hashable] = {unit: n for n, unit in enumerate(self.units)}

    def statements(self, subject: str) -> frozenset[Statement]:
        """A unit that it links to is its number, and any other resource is what is said of it."""
        return frozenset(
            (predicate, self._value(value))
            for predicate, values in self._nodes[subject].items()
            if predicate not in _UNCOMPARED
            for value in values
        )

    def _value(self, value: str) -> Hashable:
        if value in self._nodes and value not in self._known:
            self._known[value] = None  # links may go round
            self._known[value] = self.statements(value)
        return self._known.get(value, value)

    def _position(self, unit: str) -> int:
        return int(self._nodes[unit][_POSITION][0].split('"')[1])


def compare_values(first: Nodes, again: Nodes, losses: Losses) -> None:
    """Count the values of the first graph's public units, and those that only one graph has."""
    one, other = _Described(first), _Described(again)
    if len(one.units) != len(other.units):
        example = f"{len(one.units)} became {len(other.units)}"
        losses.lose("units", "others when read again", example, len(one.units))
        return
    withheld = set()
    for unit, same in zip(one.units, other.units, strict=True):
        if _WITHHELD in first[unit] or first[unit].get(_PARENT, [""])[0] in withheld:
            withheld.add(unit)
            continue
        before, after = one.statements(unit), other.statements(same)
        losses.seen["values"] += len(before)
        if _WITHHELD in again[same]:  # as a draft is, and then its names are read differently
            losses.lose("values", "withheld when read again", unit, len(before))
            continue
        gone, new = before - after, after - before
        for predicate in {predicate for predicate, _ in gone | new}:
            sides = [[value for p, value in side if p == predicate] for side in (gone, new)]
            were, are = ({*_flat(predicate, *side)} for side in sides)
            path, _ = min(were ^ are, default=(_local(predicate), ""))
            shown = [
                sorted(text for at, text in side if at == path) for side in (were - are, are - were)
            ]
            example = f"{unit}: {str(shown[0])[:200]} became {str(shown[1])[:200]}"
            losses.lose("values", path, example, max(map(len, sides)))


def _flat(predicate: str, *values: Hashable) -> list[tuple[str, str]]:
    """The paths of properties into some values, with the text at the end of each."""
    found = []
    for value in values:
        if isinstance(value, frozenset):
            inner = (pair for statement in value for pair in _flat(*statement))
            found += [(f"{_local(predicate)}/{path}", text) for path, text in inner]
        else:
            found.append((_local(predicate), str(value)))
    return found


def _local(predicate: str) -> str:
    return predicate[:-1].replace("#", "/").rpartition("/")[2]
