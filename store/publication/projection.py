"""Makes the public form of a document. What is withheld gets no further than this."""

import json
import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from itertools import chain
from typing import Any

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import BlockWriter
from fondsgraph.schemas import profile
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.agents.additions import Additions, under_present_paths, with_additions
from fondsgraph.store.catalogue.compression import pack
from fondsgraph.store.catalogue.revisions import renamed
from fondsgraph.store.privacy.redaction import (
    public_graph,
)
from fondsgraph.store.privacy.withholding import SHOWN_ELSEWHERE, Omissions
from fondsgraph.store.publication.entries import entries_of

Link = tuple[ResourcePath, Iri, ResourcePath]


@dataclass(frozen=True, slots=True)
class Context:
    """What the rest of the store adds to a document.

    `aliases` give the present paths of its agents and places, and `same_agents` those that a
    steward has linked to each. `backlinks` are the inverses of other documents' links to it.
    `additions` are for the agents that are its own records.
    """

    aliases: Mapping[ResourcePath, ResourcePath] = field(default_factory=dict)
    same_agents: Mapping[ResourcePath, Sequence[ResourcePath]] = field(default_factory=dict)
    backlinks: Sequence[Link] = ()
    additions: Mapping[ResourcePath, Additions] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Projection:
    """A document as the public sees it.

    `turtle` is packed and holds its own resources, and `shared` has N-Triples by path for those
    that it shares. `entries` are pickled. `withheld` counts what was left out, by reason.
    `agent_keys`, `backlinks` and `agents` are rows for their tables, and depend on no Context.
    """

    turtle: bytes
    triples: int
    entries: bytes
    shared: dict[ResourcePath, str]
    withheld: dict[str, int]
    withheld_records: int = 0
    agent_keys: Sequence[tuple[ResourcePath, str, bool, bool]] = ()
    backlinks: Sequence[Link] = ()
    agents: Sequence[ResourcePath] = ()


def fingerprint(omissions: Omissions, context: Context) -> str:
    """Equal for two projections of one revision just when they would come out the same."""
    mappings = (omissions.hidden, omissions.renaming, context.aliases, context.same_agents)
    parts: list[Iterable[Any]] = [
        *(each.items() for each in mappings),
        omissions.cut,
        omissions.fields,
        context.backlinks,
        map(repr, context.additions.items()),
    ]
    return sha256(json.dumps([sorted(part) for part in parts]).encode()).hexdigest()[:16]


def project(
    graph: Graph,
    format_: Format,
    minter: Minter,
    omissions: Omissions,
    context: Context,
    writer: BlockWriter | None = None,
) -> Projection:
    """The public form of a graph as it was read. A `writer` that has written it saves time."""
    writer = writer or BlockWriter()
    path_of, prefixes = minter.path_of, minter.shared_prefixes()
    stated, withheld = public_graph(graph, format_, minter, omissions)
    keys = [*format_.agent_keys(stated, minter)] if format_.agent_keys else []
    registered = cache(partial(renamed, renaming=omissions.renaming, minter=minter))
    if omissions.renaming:
        stated = stated.renamed(registered)
    kinds = tuple(minter.prefix + kind for kind in agent_paths())
    agents = [path_of(s) for s in stated.nodes if s.startswith(kinds) and "#" not in s]
    stated = profile.with_shared_languages(stated, minter)
    stated, lent = under_present_paths(stated, context.aliases, minter)
    stated = with_additions(stated, context.additions, minter)
    public = profile.with_relations(
        stated, ((minter.at(one), link, minter.at(other)) for one, link, other in context.backlinks)
    )
    for path, others in context.same_agents.items():
        if node := public.nodes.get(minter.at(path)):
            node[v.SAME_AS] = [*dict.fromkeys([*node.get(v.SAME_AS, ()), *map(minter.at, others)])]
    # A shared resource gets its label once all that documents say of it is put together.
    profile.add_labels(public, (s for s in public.nodes if not s.startswith(prefixes)))
    blocks = writer.blocks(public)
    backlinks = profile.backlinks(stated) if format_.linked else []

    own = {resource: text for resource, text in blocks.items() if not resource.startswith(prefixes)}
    shared: dict[ResourcePath, str] = {}
    shared_graph = public.only(s for s in public.nodes if s.startswith(prefixes))
    for subject, predicate, value in chain(shared_graph, lent):
        path = path_of(iris.whole(subject))
        shared[path] = f"{shared.get(path, '')}{subject} {predicate} {value}\n"
    return Projection(
        turtle=pack("".join(own.values()).encode()),
        triples=writer.triples - len(shared_graph),
        entries=pickle.dumps(entries_of(stated, own, minter)),
        shared=shared,
        withheld=dict(withheld),
        withheld_records=sum(
            "#" not in path and why not in SHOWN_ELSEWHERE and minter.at(path) in graph.nodes
            for path, why in omissions.hidden.items()
        ),
        agent_keys=[
            (path_of(registered(k.agent)), k.key, k.answers, k.with_headings) for k in keys
        ],
        backlinks=[(path_of(one), link, path_of(other)) for one, link, other in backlinks],
        agents=agents,
    )
