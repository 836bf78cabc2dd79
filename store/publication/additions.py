"""Adds to a public agent what stewards have entered, and what is merged into it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import permutations
from typing import NamedTuple

from fondsgraph.model.graph import Graph, Node, add_values
from fondsgraph.model.terms import Iri, ResourcePath, Term, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.schemas.isil import COUNTRY, ISIL
from fondsgraph.schemas.standard_dates import typed_date
from fondsgraph.store.agents.statements import KINDS, AgentDescription, descriptions_of, is_place
from fondsgraph.store.agents.who_is_who import Agents, Paths, is_owned
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import renamed
from fondsgraph.store.publication.shared_parts import triples_in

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
    db: Database, records: Iterable[ResourcePath], agents: Agents
) -> dict[ResourcePath, Additions]:
    """What the rest of the store adds to each of these records, if anything."""
    query = "SELECT triples FROM shared_parts WHERE path = ? ORDER BY document"
    found = {}
    for path in records:
        merged = [row[0] for row in db.execute(query, (path,))]
        entered = descriptions_of(db, agents.published_as(path))
        if any(added := Additions(merged, agents.former(path), entered)):
            found[path] = added
    return found


def under_published_paths(graph: Graph, moved: Paths, minter: Minter) -> Graph:
    """A document's graph with its agents moved, and without those merged into a record."""
    if not moved:
        return graph
    rename = cache(partial(renamed, renaming=moved, minter=minter))
    changed = {s: rename(s) for s in graph.nodes if rename(s) != s}
    lent = {s for s, now in changed.items() if is_owned(minter.path_of(now))}
    # If a document names both agents of a merger, the names of the kept one must come first.
    late = {s: None for s, now in changed.items() if now in graph.nodes and s not in lent}
    own = graph.only([*(s for s in graph.nodes if s not in lent and s not in late), *late])
    return own.renamed(rename)


def said_of_records(graph: Graph, moved: Paths, minter: Minter) -> Graph:
    """What a document says of its agents that were merged into a record, under the record's IRI."""
    merged = {minter.at(path) for path, now in moved.items() if is_owned(now)}
    said = graph.only(s for s in graph.nodes if iris.whole(s) in merged) if merged else Graph()
    return profile.with_relations(said).renamed(partial(renamed, renaming=moved, minter=minter))


def with_additions(
    graph: Graph, additions: Mapping[ResourcePath, Additions], minter: Minter
) -> Graph:
    """A document's graph with the additions to those of its records that it shows."""
    graph = graph.copy() if additions else graph
    for path, added in additions.items():
        if (record := minter.at(path)) in graph.nodes:
            merged = [(p, o) for s, p, o in triples_in("".join(added.merged)) if s == record != o]
            merged += [(v.SAME_AS, minter.at(old)) for old in added.former]
            node = _with_merged(graph.nodes[record], merged)
            node = graph.nodes[record] = described(node, added.entered, is_record=True)
            # The record's format allows only one value of each, so several are joined.
            for predicate in node.keys() & {_HISTORY, _DESCRIPTION}:
                node[predicate] = [literal("\n\n".join(map(plain, node[predicate])))]
    return graph


def with_entered(db: Database, graph: Graph, minter: Minter, renaming: Paths) -> Graph:
    """A copy of a document's graph with what stewards have said of its agents.

    A merged agent keeps its IRI, and is the same as the one that it is published as. `renaming`
    leads from the paths of the graph's records to those in the register.
    """
    agents, same = Agents(db), Graph()
    for pair in db.execute("SELECT one, other FROM same_agents WHERE shown").fetchall():
        for one, other in permutations({minter.at(agents.published(path)) for path in pair}, 2):
            same.add(one, v.SAME_AS, other)
    if not same.nodes and not db.execute("SELECT 1 FROM agent_statements").fetchone():
        return graph
    graph, of_records, named = graph.copy(), {}, []
    kinds = tuple(minter.prefix + kind for kind in agent_paths())
    for agent in [each for each in graph.nodes if each.startswith(kinds) and "#" not in each]:
        path = minter.path_of(agent)
        answer = agents.answer(renaming.get(path, path))
        entered = descriptions_of(db, agents.published_as(answer.published))
        node = graph.nodes[agent] = dict(graph.nodes[agent])
        published = minter.at(answer.published)
        add_values(node, v.SAME_AS, [published] * (answer.published != answer.matched))
        add_values(node, v.SAME_AS, same.values(published, v.SAME_AS))
        named += [agent] * bool(entered)
        if not is_owned(path):
            graph.nodes[agent] = described(node, entered, is_record=False)
        elif entered:
            of_records[path] = Additions([], [], entered)
    graph = with_additions(graph, of_records, minter)
    profile.add_labels(graph, named)
    return graph


def described(node: Node, descriptions: Sequence[AgentDescription], is_record: bool) -> Node:
    """A copy of an agent's node with what stewards entered. In a conflict the first one wins.

    An agent that `is_record` of a format gets only one `rico:name`, as its shapes require.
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
        if each.isil:
            node[ISIL] = [literal(each.isil)]
            node.pop(COUNTRY, None)
            add_values(node, COUNTRY, [literal(each.country)] if each.country else [])
        for link in each.links:
            add_values(node, _PLACE if is_place(link) else v.SAME_AS, [Iri(f"<{link}>")])
    return node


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
