"""Adds to a public agent what stewards have entered, and what is merged into it."""

from collections.abc import Iterable, Sequence

from fondsgraph.model.graph import Node
from fondsgraph.model.terms import Iri, Term, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.authorities import authority_entry
from fondsgraph.schemas.standard_dates import typed_date
from fondsgraph.store.agent_statements import KINDS, AgentDescription

_BEGINNING, _END = v.term("rico:beginningDate"), v.term("rico:endDate")
_DATES_IN_WORDS = v.term("fg:datesOfExistence")
_HISTORY = v.term("rico:history")
_OTHER_NAME = v.term("skos:altLabel")
_PLACE = v.term("rico:isAgentAssociatedWithPlace")


def described(node: Node, descriptions: Sequence[AgentDescription], is_record: bool) -> Node:
    """A copy of an agent's node. The first description has the last word.

    An agent that `is_record` of a format keeps to one `rico:name`, as that format's rules want.
    """
    node = dict(node)
    for each in reversed(descriptions):
        if each.name:
            node[v.PREFERRED_NAME] = [literal(each.name)]
            if is_record:
                _add(node, _OTHER_NAME, node.pop(v.NAME, ()))
            _add(node, v.NAME, node[v.PREFERRED_NAME])
        _add(node, _OTHER_NAME if is_record else v.NAME, map(literal, each.other_names))
        if each.kind:
            others = [kind for kind in node.get(v.TYPE, ()) if kind not in KINDS.values()]
            node[v.TYPE] = [*others, KINDS[each.kind]]
        for predicate, date in ((_BEGINNING, each.beginning), (_END, each.end)):
            if date:
                node[predicate] = [typed_date(date)]
                node.pop(_DATES_IN_WORDS, None)
        _add(node, _HISTORY, [literal(each.history)] if each.history else [])
        for link in each.links:
            _add(node, _PLACE if is_place(link) else v.SAME_AS, [Iri(f"<{link}>")])
    return node


def is_place(link: str) -> bool:
    """Whether a link leads into a gazetteer. Two agents in one town are not the same."""
    entry = authority_entry("", link)
    return entry is not None and entry[0] in ("geonames", "tgn")


def with_merged(record: Node, merged: Iterable[tuple[Iri, Term]]) -> Node:
    """A copy of a record's node with what documents say of the agents that are merged into it.

    The record's own name and identifier stay the only ones.
    """
    node = dict(record)
    for predicate, value in merged:
        if predicate in (v.NAME, v.PREFERRED_NAME):
            _add(node, _OTHER_NAME, [] if value in record.get(v.NAME, ()) else [value])
        elif predicate not in (v.LABEL, v.IDENTIFIER, v.SOURCE):
            _add(node, predicate, [value])
    return node


def _add(node: Node, predicate: Iri, values: Iterable[Term]) -> None:
    if merged := [*dict.fromkeys((*node.get(predicate, ()), *values))]:
        node[predicate] = merged
