"""States what HKB's rules need and core SHACL cannot work out."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, datatype_of, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.order import repeats
from fondsgraph.schemas.standard_dates import is_after
from fondsgraph.schemas.values import PARTIAL_DATE, key_text

_KINDS = {
    v.term(f"fg:Hkb{name}")
    for name in ("Unit", "Description", "Object", "Institution", "Location", "Service", "Project")
}
_REPEATS = v.term("fg:repeatsIdentifierOf")
_START = v.term("rico:beginningDate")
_END = v.term("rico:endDate")
_STARTS_AFTER = v.term("fg:startsAfter")


def mark_for_rules(graph: Graph) -> None:
    """Mark repeated identifiers, and projects that start after they end."""
    entities: dict[tuple[Term, str], list[Iri]] = {}
    for subject, node in graph.nodes.items():
        for kind in _KINDS.intersection(node.get(v.TYPE, ())):
            node.pop(_REPEATS, None)
            node.pop(_STARTS_AFTER, None)
            if identifier := key_text(graph.text(subject, v.IDENTIFIER) or ""):
                entities.setdefault((kind, identifier), []).append(subject)
            if _END in node and is_after(
                _date(graph, subject, _START), _date(graph, subject, _END)
            ):
                node[_STARTS_AFTER] = node[_END][:1]
    for entity, first in repeats(graph, entities.values()):
        graph.add(entity, _REPEATS, first)


def _date(graph: Graph, project: Iri, predicate: Iri) -> str:
    """One that is malformed is a violation of its own, and counts as none here."""
    date = graph.value(project, predicate)
    return plain(date) if date and datatype_of(date) in PARTIAL_DATE.datatypes else ""
