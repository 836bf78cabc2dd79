"""Adds to a public agent what stewards have entered, and what is merged into it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from fondsgraph.model.graph import Graph, Node, add_values
from fondsgraph.model.terms import Iri, ResourcePath, Term, literal, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import profile
from fondsgraph.schemas.authorities import authority_entry
from fondsgraph.schemas.standard_dates import typed_date
from fondsgraph.store.agents.agent_statements import KINDS, AgentDescription
from fondsgraph.store.agents.mergers import Mergers, is_owned
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import renamed

_BEGINNING, _END = v.term("rico:beginningDate"), v.term("rico:endDate")
_DATES_IN_WORDS = v.term("fg:datesOfExistence")
_HISTORY, _DESCRIPTION = v.term("rico:history"), v.term("rico:generalDescription")
_OF_PERSONS = [
    *map(v.term, ("rico:hasBirthPlace", "rico:hasDeathPlace")),
    *map(v.term, ("rico:hasFamilyAssociationWith", "rico:hasOrHadOccupationOfType")),
]
_OTHER_NAME = v.term("skos:altLabel")
_PLACE = v.term("rico:isAgentAssociatedWithPlace")


class Additions(NamedTuple):
    """For a record: N-Triples of the agents merged into it, their paths, and what was entered."""

    merged: list[str]
    former: list[ResourcePath]
    entered: list[AgentDescription]


def additions_to(
    db: Database, records: Iterable[ResourcePath], mergers: Mergers
) -> dict[ResourcePath, Additions]:
    """What the rest of the store adds to each of these records, if anything."""
    query = "SELECT triples FROM shared_parts WHERE path = ? ORDER BY document"
    found = {}
    for path in records:
        merged = [row[0] for row in db.execute(query, (path,))]
        if any(added := Additions(merged, mergers.former(path), mergers.descriptions(path))):
            found[path] = added
    return found


def under_present_paths(
    graph: Graph, aliases: Mapping[ResourcePath, ResourcePath], minter: Minter
) -> tuple[Graph, Graph]:
    """A document's graph with its aliases applied, and apart what it says of others' records."""
    if not aliases:
        return graph, Graph()
    rename = cache(partial(renamed, renaming=aliases, minter=minter))
    moved = {s: rename(s) for s in graph.nodes if rename(s) != s}
    lent = {s: None for s, present in moved.items() if is_owned(minter.path_of(present))}
    # Where a document has both, the names of the agent that is kept come first.
    late = {s: None for s, present in moved.items() if present in graph.nodes and s not in lent}
    own = graph.only([*(s for s in graph.nodes if s not in lent and s not in late), *late])
    return own.renamed(rename), profile.with_relations(graph.only(lent)).renamed(rename)


def with_additions(
    graph: Graph, additions: Mapping[ResourcePath, Additions], minter: Minter
) -> Graph:
    """A document's graph with the additions to those of its records that it shows."""
    graph = graph.only(graph.nodes) if additions else graph
    for path, added in additions.items():
        if (record := minter.at(path)) in graph.nodes:
            lines = (line.split(" ", 2) for text in added.merged for line in text[:-1].split("\n"))
            merged = [(Iri(p), Iri(o)) for s, p, o in lines if s == record != o]
            merged += [(v.SAME_AS, minter.at(old)) for old in added.former]
            node = _with_merged(graph.nodes[record], merged)
            node = graph.nodes[record] = described(node, added.entered, is_record=True)
            # Its format has one field for each of these.
            for predicate in node.keys() & {_HISTORY, _DESCRIPTION}:
                node[predicate] = [literal("\n\n".join(map(plain, node[predicate])))]
    return graph


def described(node: Node, descriptions: Sequence[AgentDescription], is_record: bool) -> Node:
    """A copy of an agent's node. The first description has the last word.

    An agent that `is_record` of a format keeps to one `rico:name`, as that format's rules want.
    """
    node = dict(node)
    for each in reversed(descriptions):
        if each.name:
            node[v.PREFERRED_NAME] = [literal(each.name)]
            if is_record:
                add_values(
                    node, _OTHER_NAME, (n for n in node.pop(v.NAME, ()) if n != literal(each.name))
                )
            add_values(node, v.NAME, node[v.PREFERRED_NAME])
        add_values(node, _OTHER_NAME if is_record else v.NAME, map(literal, each.other_names))
        if each.kind:
            others = [kind for kind in node.get(v.TYPE, ()) if kind not in KINDS.values()]
            node[v.TYPE] = [*others, KINDS[each.kind]]
            for predicate in _OF_PERSONS if each.kind != "person" else ():
                node.pop(predicate, None)
        for predicate, date in ((_BEGINNING, each.beginning), (_END, each.end)):
            if date:
                node[predicate] = [typed_date(date)]
                node.pop(_DATES_IN_WORDS, None)
        add_values(node, _HISTORY, [literal(each.history)] if each.history else [])
        for link in each.links:
            add_values(node, _PLACE if is_place(link) else v.SAME_AS, [Iri(f"<{link}>")])
    return node


def is_place(link: str) -> bool:
    """Whether a link leads into a gazetteer. Two agents in one town are not the same."""
    entry = authority_entry("", link)
    return entry is not None and entry[0] in ("geonames", "tgn")


def _with_merged(record: Node, merged: Iterable[tuple[Iri, Term]]) -> Node:
    """A copy of a record's node with what documents say of the agents that are merged into it.

    The record's own name and identifier stay the only ones.
    """
    node = dict(record)
    for predicate, value in merged:
        if predicate in (v.NAME, v.PREFERRED_NAME):
            add_values(node, _OTHER_NAME, [] if value in record.get(v.NAME, ()) else [value])
        elif predicate not in (v.LABEL, v.IDENTIFIER, v.SOURCE):
            add_values(node, predicate, [value])
    return node
