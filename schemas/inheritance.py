"""What a unit takes from the units above it, so that it can be ordered: its box and its code.

A description does not repeat what a higher level says (ISAD(G) 2.4). Everything here reads only the
graph that it is given, so a public graph passes on nothing that is withheld. Where a unit's own
value is withheld, the one above would be wrong for it, and `fg:doesNotInherit` keeps that away.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from fondsgraph.model.graph import Graph, add_values, reached_from
from fondsgraph.model.terms import Iri, Term, integer_of
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.labels import reference_code
from fondsgraph.schemas.containers import (
    IMPLIED_CONTAINER,
    LISTED_AFTER,
    STORED_IN,
    TECHNICAL_UNITS,
    WITHIN,
    Place,
    boxes_of,
    is_box,
    is_inner,
    kind_words,
    places_of,
)

NOT_INHERITED = v.term("fg:doesNotInherit")

_KIND = v.term("rico:type")
_INTERNAL = v.term("fg:internalDescription")
_DATE = v.term("rico:isAssociatedWithDate")
# Each value of fg:doesNotInherit, with the fields that it stands for.
_FIELDS = {
    STORED_IN: (STORED_IN, TECHNICAL_UNITS),
    v.IDENTIFIER: (v.IDENTIFIER, v.REFERENCE_CODE),
    v.START_YEAR: (v.START_YEAR, v.END_YEAR, v.YEAR_SPELL),
}
_FILE_NAME = v.term("fg:recordFileName")
# Such as "2", "9a-9d", "Dossier 2", "Bd. IV" or "Series A". A word in capitals, as in "MS 12", is a
# collection's own mark.
_NUMBER = r"(?:[0-9]{1,4}(?:\.[0-9]{1,3})* ?(?:[a-z]|bis|ter)?|[IVXL]+|[A-Z])"
_RUNNING_NUMBER = re.compile(
    rf"(?P<word>[^\W\d_]+(?:[.°º] ?| ))?{_NUMBER}(?: ?[-–] ?{_NUMBER})?\.?"
)


class Whereabouts(NamedTuple):
    """All the places of a unit. `box_from` is the unit above that gave any of them.

    A format without containers of its own has a place as a text, which is then its only member.
    """

    places: Sequence[Sequence[Term]] = ()
    box_from: Iri | None = None


class Code(NamedTuple):
    """The codes that name a unit together, from the top down. `code_from` gave the first."""

    parts: Sequence[str] = ()
    code_from: Iri | None = None


class Inheritance:
    """Answers for the units of a graph, which must also have the units above them."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._known: dict[Iri, tuple[Whereabouts, Code]] = {}

    def of(self, unit: Iri) -> tuple[Whereabouts, Code]:
        """Where a unit lies and what it is ordered by."""
        graph, known = self._graph, self._known
        climbed: dict[Iri, None] = {}
        upper: Iri | None = unit
        while upper and upper not in known and upper not in climbed:
            climbed[upper] = None
            upper = graph.link(upper, v.PARENT)
        places, code = known.get(upper or unit, (Whereabouts(), Code()))
        for each in reversed(climbed):
            stopped = graph.values(each, NOT_INHERITED)
            places = Whereabouts() if STORED_IN in stopped else places
            code = Code() if v.IDENTIFIER in stopped else code
            places = self._whereabouts(each, places.places, places.box_from or upper)
            code = self._code(each, code.parts, code.code_from or upper)
            known[each], upper = (places, code), each
        return known[unit]

    def _whereabouts(
        self, unit: Iri, above: Sequence[Sequence[Term]], stating: Iri | None
    ) -> Whereabouts:
        graph = self._graph
        if texts := graph.values(unit, TECHNICAL_UNITS):
            return Whereabouts([[text] for text in texts])
        own = places_of(graph, unit)
        if not (own and above):
            return Whereabouts(own or above, stating if above else None)
        if any(map(self._is_on_shelf, own)):
            # A film or a map case does not say in which box the papers are.
            boxes = [] if any(map(self._has_box, own)) else [*filter(self._has_box, above)]
            return Whereabouts([*own, *boxes], stating if boxes else None)
        around = [*dict.fromkeys(filter(None, (self._around(own[0], each) for each in above)))]
        if len(around) == 1:
            return Whereabouts([[*around[0], *place] for place in own], stating)
        return Whereabouts([*around, *own], stating if around else None)

    def _is_on_shelf(self, place: Place) -> bool:
        is_shared = "#" not in place[0] or self._graph.values(place[0], WITHIN)
        return bool(is_shared) or self._has_box(place)

    def _has_box(self, place: Sequence[Term]) -> bool:
        return any(is_box(self._graph.text(each, v.LABEL) or "") for each in place)

    def _around(self, own: Place, above: Sequence[Term]) -> tuple[Term, ...]:
        """Folder 3 below “box 1, folders 2-4” lies in the box, and not in those folders."""
        kinds = [_singular(self._graph.text(each, _KIND) or "") for each in (own[0], *above)]
        return tuple(above[: kinds.index(kinds[0], 1) - 1] if kinds[0] in kinds[1:] else above)

    def _code(self, unit: Iri, above: Sequence[str], stating: Iri | None) -> Code:
        own = reference_code(self._graph, unit)
        if not own:
            return Code(above, stating if above else None)
        if above and stating and self._needs_code_above(unit, own, above[-1], stating):
            return Code([*above, own], stating)
        return Code([own])

    def _needs_code_above(self, unit: Iri, own: str, above: str, stating: Iri) -> bool:
        graph = self._graph
        if graph.values(unit, _FILE_NAME):
            return True
        if graph.values(stating, v.REFERENCE_CODE) and not graph.values(unit, v.REFERENCE_CODE):
            return True  # it has only the key of its entry, which its holder may not know
        found = _RUNNING_NUMBER.fullmatch(own)
        repeats_it = own.startswith(above) and not own[len(above) :][:1].isalnum() and own != above
        return bool(found) and not repeats_it and not (found and (found["word"] or "").isupper())


@cache
def _singular(kind: str) -> str:
    return " ".join(kind_words(kind)).removesuffix("s")


def stop_inheritance(public: Graph, whole: Graph, redacted: Iterable[Iri]) -> None:
    """Mark each unit whose own box, code or years are withheld, if it would take them from above.

    `redacted` are the resources that have lost a field. Those with an internal part are added.
    """
    with_part = (subject for subject, node in whole.nodes.items() if _INTERNAL in node)
    for unit in {*redacted, *with_part}.intersection(public.nodes):
        _, *above = reached_from([unit], lambda each: public.links(each, v.PARENT)[:1])
        for field in _withheld_fields(public, whole, unit):
            if any(_states(public, upper, field) for upper in above):
                public.add(unit, NOT_INHERITED, field)


def _states(graph: Graph, subject: Iri, field: Iri) -> bool:
    return any(graph.values(subject, each) for each in _FIELDS[field])


def _withheld_fields(public: Graph, whole: Graph, unit: Iri) -> Iterator[Iri]:
    sources = [unit, *whole.links(unit, _INTERNAL)]
    shown = public.links(unit, STORED_IN)
    has_place = public.values(unit, TECHNICAL_UNITS) or any(
        is_box(public.text(each, v.LABEL) or "") for each in shown
    )
    hidden = (c for each in sources for c in whole.links(each, STORED_IN) if c not in shown)
    if not has_place and (whole.values(unit, TECHNICAL_UNITS) or _any_box(whole, hidden)):
        yield STORED_IN
    if not reference_code(public, unit) and any(reference_code(whole, each) for each in sources):
        yield v.IDENTIFIER
    # An internal part has dates, but no years are worked out for it.
    dates = (date for part in sources[1:] for date in whole.links(part, _DATE))
    if not _states(public, unit, v.START_YEAR) and (
        _states(whole, unit, v.START_YEAR) or any(whole.values(d, v.DATE_SPELL) for d in dates)
    ):
        yield v.START_YEAR


def _any_box(graph: Graph, containers: Iterable[Iri]) -> bool:
    """Whether one may be a box. A folder or the like leaves the box above right."""
    return not all(is_inner((graph.text(c, v.LABEL) or "").partition(" ")[0]) for c in containers)


def _has_withheld_box(graph: Graph, unit: Iri) -> bool:
    """In a public graph, or in a steward's."""
    internal = (c for part in graph.links(unit, _INTERNAL) for c in graph.links(part, STORED_IN))
    return STORED_IN in graph.values(unit, NOT_INHERITED) or _any_box(graph, internal)


def add_boxes_from_above(graph: Graph) -> None:
    """Link each unit that names no box to the one box of the nearest unit above that does.

    Some archives name a box only where the next one begins, and then the box above is only the
    first of several. So a unit that follows one in another box is `fg:listedAfter` that box.
    """
    if not graph.has(STORED_IN):
        return
    before: list[list[Iri]] = []
    for unit, own, above in _with_boxes(graph):
        before = own or before
        if above and not own:
            certain = [boxes[0] for boxes in above if len(boxes) == 1]
            others = [] if before is above else [b[-1] for b in before if b[-1] not in certain]
            node = graph.nodes[unit]
            add_values(node, LISTED_AFTER if others else IMPLIED_CONTAINER, others or certain)


def _with_boxes(graph: Graph) -> Iterator[tuple[Iri, list[list[Iri]], list[list[Iri]]]]:
    """Each unit in order, with its own boxes and those above it, a list for each kind."""
    children = graph.inverse(v.PARENT)
    pending: list[tuple[Iri, list[list[Iri]]]] = [
        (Iri(top), []) for top in children if not graph.values(top, v.PARENT)
    ]
    seen = set()
    while pending:
        unit, above = pending.pop()
        if unit in seen:
            continue
        seen.add(unit)
        lower = children.get(unit, ())
        by_kind: dict[tuple[str, ...], list[Iri]] = {}
        if lower or above:
            for box in boxes_of(graph, unit):
                by_kind.setdefault(kind_words(graph.text(box, _KIND) or ""), []).append(box)
        own, node = [*by_kind.values()], graph.nodes.get(unit, ())
        if (NOT_INHERITED in node or _INTERNAL in node) and _has_withheld_box(graph, unit):
            above = []
        yield unit, own, above
        if lower:
            in_order = sorted(lower, key=lambda u: integer_of(graph.value(u, v.POSITION)) or 0)
            pending += [(each, own or above) for each in reversed(in_order)]
