"""States what HKB's rules need and core SHACL cannot work out."""

import re

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, datatype_of, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.order import repeats
from fondsgraph.schemas.values import PARTIAL_DATE, key_text

_KINDS = {
    v.term(f"fg:Hkb{name}")
    for name in ("Unit", "Description", "Object", "Institution", "Location", "Service", "Project")
}
_REPEATS = v.term("fg:repeatsIdentifierOf")
_START = v.term("rico:beginningDate")
_END = v.term("rico:endDate")
_STARTS_AFTER = v.term("fg:startsAfter")
# The last condition keeps the hours of a time zone from being read as a month or a day.
_DATE = re.compile(r"(-?[0-9]{4,9})(?:-([0-9]{2}))?(?:-([0-9]{2}))?(?![0-9:])")


def mark_for_rules(graph: Graph) -> None:
    """Mark repeated identifiers, and projects that start after they end."""
    entities: dict[tuple[Term, str], list[Iri]] = {}
    for subject, node in graph.nodes.items():
        for kind in _KINDS.intersection(node.get(v.TYPE, ())):
            node.pop(_REPEATS, None)
            node.pop(_STARTS_AFTER, None)
            if identifier := key_text(graph.text(subject, v.IDENTIFIER) or ""):
                entities.setdefault((kind, identifier), []).append(subject)
            if _END in node and _is_after(graph.value(subject, _START), node[_END][0]):
                node[_STARTS_AFTER] = node[_END][:1]
    for entity, first in repeats(graph, entities.values()):
        graph.add(entity, _REPEATS, first)


def _is_after(start: Term | None, end: Term) -> bool:
    """Compares as far as both dates go, so that 2008-05 is not after 2008."""
    first, second = _date_parts(start), _date_parts(end)
    return first[: len(second)] > second[: len(first)]


def _date_parts(date: Term | None) -> list[int]:
    if date is None or datatype_of(date) not in PARTIAL_DATE.datatypes:
        return []
    match = _DATE.match(plain(date))
    return [int(part) for part in match.groups() if part] if match else []
