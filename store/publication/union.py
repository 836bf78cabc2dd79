"""Puts together what the public documents and the stewards say of shared resources."""

import json
from itertools import chain, groupby
from operator import itemgetter

from fondsgraph.model.graph import Graph, Triple
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.agents.statements import descriptions_of
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.publication.additions import described
from fondsgraph.store.publication.shared_parts import triples_in

# The first name becomes the label. Another fondsgraph says which of its documents lack it.
_PARTS = """
    SELECT triples, format, id, path FROM shared_parts JOIN documents ON id = document
    WHERE path IN (SELECT value FROM json_each(?))
    ORDER BY path, iif(public_revision IN (SELECT revision FROM relayed_revisions),
        iif(instr(triples, char(10) || ' fg:labelledElsewhere '), 2, 1), 0), document
"""


def union_of(
    db: Database, paths: list[ResourcePath], agents: Agents, minter: Minter
) -> tuple[Graph, dict[ResourcePath, str]]:
    """The graph of these paths, and for each the format of the first document that has it."""
    at = minter.at
    statements: list[Triple] = []
    formats: dict[ResourcePath, str] = {}
    differing: dict[ResourcePath, list[list[Triple]]] = {}
    with_others = agents.with_others_among(paths)
    for path, rows in groupby(db.execute(_PARTS, (json.dumps(paths),)), itemgetter(3)):
        parts = [*rows]
        if len(parts) > 1 and agents.published_as(path) != (own := agents.matched_to(path)):
            # The first name becomes the label, so the kept agent's own documents must come first.
            keeping = agents.documents_showing(own)
            parts.sort(key=lambda part: part[2] not in keeping)
        accounts = [*map(triples_in, dict.fromkeys(part[0] for part in parts))]
        statements += chain.from_iterable(accounts)
        formats[path] = parts[0][1]
        if path in with_others:
            statements += ((at(path), v.SAME_AS, at(old)) for old in agents.former(path))
        if len(accounts) > 1:
            differing[path] = accounts
    prefix = f"{minter.prefix}agent/"
    # A relation between two merged agents would lead from the agent to itself.
    merged = Graph((s, p, o) for s, p, o in statements if s != o or not s.startswith(prefix))
    for node in merged.nodes.values():
        node.pop(v.LABELLED_ELSEWHERE, None)
    for path, accounts in differing.items():
        if settle := format_named(formats[path]).settle:
            settle(merged.nodes[at(path)], [Graph(said).nodes[at(path)] for said in accounts])
    for path in (path for path in formats if path.startswith("agent/")):
        if entered := descriptions_of(db, agents.published_as(path)):
            merged.nodes[at(path)] = described(merged.nodes[at(path)], entered, is_record=False)
    profile.add_labels(merged, merged.nodes)
    return merged, formats
