"""Links from a text to another unit.

A stored text never holds the title of its target, which may be withheld at any time. It has a
placeholder, and the title is filled in on the way out, from what is public then.
"""

import re
from collections.abc import Iterator

from fondsgraph.model.graph import Graph, Node, add_values, reached_from
from fondsgraph.model.terms import Iri, Term, is_iri, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.qualifiers import ELEMENT, GROUPS, HTML, QUALIFIED_VALUE, QUALIFIES

REFERENCE = term("fg:textLink")
TARGET = term("fg:refersTo")
REFERENCES = term("dcterms:references")
STATED_VALUE = term("fg:statedValue")

PLACEHOLDER = "[→]"
NO_TITLE = "[…]"
NUMBER = "data-reference"
"""The attribute of a link in the HTML that gives the number of its part."""

_WORDLESS_LINK = re.compile(f'<a [^>]*{NUMBER}="([0-9]{{1,9}})"[^>]*></a>')


def part_for(qualified: Iri, number: int) -> Iri:
    """The part for the nth link in the HTML of a qualified value."""
    return iris.part(qualified, "reference", number)


def target_of(graph: Graph, qualified: Iri, number: str) -> Iri | None:
    """The unit that a link leads to, unless it has been withheld."""
    is_number = number.isdecimal() and len(number) < 10
    return graph.link(part_for(qualified, int(number)), TARGET) if is_number else None


def add_references(graph: Graph, unit: Iri) -> None:
    """Link a unit to its targets, and put their titles into its texts. Lists are replaced."""
    node = graph.nodes[unit]
    for part in graph.links(unit, QUALIFIED_VALUE):
        if references := graph.links(part, REFERENCE):
            targets = (target for each in references for target in graph.links(each, TARGET))
            add_values(node, REFERENCES, [target for target in targets if target != unit])
            stated = graph.value(part, v.VALUE)
            if stated and PLACEHOLDER in stated and not is_iri(stated):
                _replace(graph, unit, part, stated, literal(_with_titles(graph, part, stated)))
                graph.nodes[part][STATED_VALUE] = [stated]


def remove_references(graph: Graph, unit: Iri) -> None:
    """The inverse of `add_references`."""
    graph.nodes[unit].pop(REFERENCES, None)
    for part in graph.links(unit, QUALIFIED_VALUE):
        stated, shown = graph.value(part, STATED_VALUE), graph.value(part, v.VALUE)
        if stated and shown:
            del graph.nodes[part][STATED_VALUE]
            _replace(graph, unit, part, shown, stated)


def _with_titles(graph: Graph, part: Iri, text: Term) -> str:
    numbers = _WORDLESS_LINK.findall(graph.text(part, HTML) or "")
    titles = (_public_title(graph, target_of(graph, part, number)) for number in numbers)
    return re.sub(re.escape(PLACEHOLDER), lambda _: next(titles, NO_TITLE), plain(text))


def _public_title(graph: Graph, unit: Iri | None) -> str:
    """A steward's export has the withheld units too, with their marks."""
    if unit is None:
        return NO_TITLE
    upwards = reached_from([unit], lambda each: graph.links(each, v.PARENT))
    if any(graph.values(each, v.WITHHELD) for each in upwards):
        return NO_TITLE
    return graph.text(unit, v.TITLE) or NO_TITLE


def _replace(graph: Graph, unit: Iri, part: Iri, old: Term, new: Term) -> None:
    """Two texts may read the same until their titles are filled in, or only after that."""
    others = [each for each in graph.links(unit, QUALIFIED_VALUE) if each != part]
    sharing = [each for each in others if old in graph.values(each, v.VALUE)]
    groups = [each for each in sharing if graph.text(each, ELEMENT) in GROUPS]
    stays = len(groups) < len(sharing)
    graph.nodes[part][v.VALUE] = [new]
    for node, predicate in _places(graph, unit, part, groups):
        if old in (values := node.get(predicate, [])):
            at = values.index(old)
            node[predicate] = [*dict.fromkeys([*values[: at + stays], new, *values[at + 1 :]])]


def _places(graph: Graph, unit: Iri, part: Iri, groups: list[Iri]) -> Iterator[tuple[Node, Iri]]:
    yield from ((graph.nodes[unit], predicate) for predicate in graph.links(part, QUALIFIES))
    yield from ((graph.nodes[group], v.VALUE) for group in groups)
