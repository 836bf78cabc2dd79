"""An entity's present state: its latest decision, and its identifier in the digital archive."""

from collections.abc import Sequence

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, Term, is_iri, literal, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import code_list
from fondsgraph.schemas.values import key_text

_DECISION = v.term("fg:decision")
_TRANSFERRED_AS = v.term("fg:transferredAs")
_TEXT = v.term("rico:textualValue")
_LISTED_AT = v.term("fg:listedAt")
# Each side of the state: its value, and the time of the list that gave it.
_DECIDED = v.term("fg:presentDecision"), v.term("fg:decidedAt")
_TRANSFERRED = v.term("fg:digitalArchiveIdentifier"), v.term("fg:transferConfirmedAt")
_DESTROY = f"<{v.CODES}nsesss-operation/destroy>"


def note_entry(graph: Graph, entry: Iri, entity: Node) -> None:
    """Bring an entity's state up to date with one more entry."""
    said: Node = {}
    time = [*graph.values(entry, _LISTED_AT)]
    if decision := graph.link(entry, _DECISION):
        said |= {_DECIDED[0]: [decision], _DECIDED[1]: time}
    transfer = graph.link(entry, _TRANSFERRED_AS)
    if transfer and (identifier := key_text(graph.text(transfer, _TEXT) or "")):
        said |= {_TRANSFERRED[0]: [literal(identifier)], _TRANSFERRED[1]: time}
    settle(entity, [dict(entity), said])


def settle(merged: Node, accounts: Sequence[Node]) -> None:
    """Leave only the latest of the states that these accounts give an entity."""
    for value, time in (_DECIDED, _TRANSFERRED):
        claims = [(said[value], said.get(time)) for said in accounts if value in said]
        merged.pop(value, None)
        merged.pop(time, None)
        if claims:
            merged[value], moment = max(claims, key=_lateness) if claims[1:] else claims[0]
            if moment:
                merged[time] = moment
    types = [each for each in merged[v.TYPE] if each != v.TO_BE_DESTROYED]
    # The first class is the one that a resource is listed by.
    merged[v.TYPE] = [v.TO_BE_DESTROYED, *types] if merged.get(_DECIDED[0]) == [_DESTROY] else types


def _lateness(claim: tuple[list[Term], list[Term] | None]) -> tuple[str, str]:
    """Of two with one time, the later in the alphabet counts, so that no order of import does."""
    (value, *_), moment = claim
    text = code_list("nsesss-operation").codes.get(value, "") if is_iri(value) else plain(value)
    return plain(moment[0]).removesuffix("Z") if moment else "", text
