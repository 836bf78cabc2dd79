"""Keeps the IRIs of units that share their identifiers stable from one revision to the next.

The lifter numbers namesakes in file order, so a new one would shift those after it. Here each is
matched with its former self by title, and else by order.
"""

from collections.abc import Collection, Mapping
from itertools import count

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v


def unit_titles(graph: Graph) -> dict[str, str]:
    """The title of each unit, parents before their children."""
    units = graph.subjects(v.TYPE, v.RECORD_RESOURCE)
    return {
        unit: graph.text(unit, v.TITLE) or "" for unit in sorted(units, key=lambda u: u.count("/"))
    }


def settled_iris(
    new: Mapping[str, str], old: Mapping[str, str], taken: Collection[str]
) -> dict[str, str]:
    """The IRI that each of the `new` units gets, given the titles of the `old` ones.

    `taken` are the IRIs of other documents' top units.
    """
    former: dict[str, list[str]] = {}
    for unit in old:
        former.setdefault(iris.stem(unit), []).append(unit)
    groups: dict[str, list[str]] = {}
    for unit in new:
        groups.setdefault(iris.stem(unit), []).append(unit)

    settled: dict[str, str] = {}
    for stem, units in groups.items():
        parent = iris.above(stem)
        stem = settled.get(parent, parent)[:-1] + stem[len(parent) - 1 :]
        free = {unit: old[unit] for unit in former.get(stem, ())}
        by_title: dict[str, list[str]] = {}
        for unit, title in reversed(free.items()):
            by_title.setdefault(title, []).append(unit)
        for unit in units:
            if by_title.get(new[unit]):
                settled[unit] = by_title[new[unit]].pop()
                del free[settled[unit]]
        unused = (iris.namesake(stem, number) for number in count(1))
        spare = iter(free)
        for unit in units:
            if unit not in settled:
                settled[unit] = next(spare, None) or next(
                    iri for iri in unused if iri not in old and iri not in taken
                )
    return settled


def renamed(iri: str, names: Mapping[str, str]) -> str:
    """The IRI of a resource, or of a part of one, after a renaming."""
    whole = iris.whole(iri)
    return names[whole][:-1] + iri[len(whole) - 1 :] if whole in names else iri
