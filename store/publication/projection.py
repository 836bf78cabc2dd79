"""Makes the public form of a document, in two steps.

`redact` takes out what is withheld. `project` adds what the rest of the store says, and writes the
result. Between the two, the publisher settles which agents are one.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from itertools import chain
from typing import Any, NamedTuple

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import BlockWriter
from fondsgraph.schemas import profile
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.agents.who_is_who import Paths
from fondsgraph.store.catalogue.compression import pack_texts
from fondsgraph.store.catalogue.revisions import renamed
from fondsgraph.store.privacy.redaction import public_graph
from fondsgraph.store.privacy.withholding import SHOWN_ELSEWHERE, Omissions
from fondsgraph.store.publication.additions import (
    Additions,
    said_of_records,
    under_published_paths,
    with_additions,
)
from fondsgraph.store.publication.census import tally_of
from fondsgraph.store.publication.entries import dump_entries, entries_of, with_boxes_of
from fondsgraph.store.publication.object_addresses import Bases, with_whole_addresses
from fondsgraph.store.publication.provider_links import with_provider_links
from fondsgraph.store.publication.shared_parts import parts_of

WITH_BASES = "bases"
"""Ends the fingerprint of a document whose holder has a base for its digital objects."""

Link = tuple[ResourcePath, Iri, ResourcePath]


class References(NamedTuple):
    """What the public part of a document means for others: rows for the tables of these names.

    `backlinks` are the inverses of its links to the records of other documents.
    """

    public_agents: Sequence[ResourcePath] = ()
    agent_keys: Sequence[tuple[ResourcePath, str, bool, bool]] = ()
    backlinks: Sequence[Link] = ()


class Redacted(NamedTuple):
    """The public part of a document. `withheld` counts what was left out, by reason."""

    graph: Graph
    withheld: dict[str, int]
    withheld_records: int
    references: References


@dataclass(frozen=True, slots=True)
class Context:
    """What the rest of the store adds to a document.

    `moved` has the published paths of its agents and places, and `same_agents` those that a
    steward has linked to each. `backlinks` are the inverses of other documents' links to it.
    `additions` are for the agents that are its own records, and `bases` for its holders.
    `harvested_from` is the request that gives it at its provider.
    """

    moved: Paths = field(default_factory=dict)
    same_agents: Mapping[ResourcePath, Sequence[ResourcePath]] = field(default_factory=dict)
    backlinks: Sequence[Link] = ()
    additions: Mapping[ResourcePath, Additions] = field(default_factory=dict)
    bases: Bases = field(default_factory=dict)
    harvested_from: str | None = None

    def fingerprint(self) -> str:
        """Tells one context from another. It is empty for a context that adds nothing."""
        added = [*map(repr, self.additions.items()), *filter(None, [self.harvested_from])]
        parts = self.moved.items(), self.same_agents.items(), self.backlinks, added
        if self.bases:
            return f"{_digest(*parts, self.bases.items())} {WITH_BASES}"
        return _digest(*parts) if any(parts) else ""


@dataclass(frozen=True, slots=True)
class Projection:
    """A document as the public sees it.

    `turtle` is packed and holds its own resources. `shared` has its rows for `shared_parts`.
    `entries` are pickled, and `context` is its Context's fingerprint. The rest is as in Redacted.
    """

    turtle: bytes
    triples: int
    entries: bytes
    shared: dict[ResourcePath, str]
    census: Counter[str]
    withheld: dict[str, int]
    withheld_records: int = 0
    references: References = field(default_factory=References)
    context: str = ""


def fingerprint(omissions: Omissions) -> str:
    """Equal for two omissions just when they redact a revision alike."""
    mappings = omissions.hidden.items(), omissions.renaming.items()
    return _digest(*mappings, omissions.cut, omissions.fields)


def redact(graph: Graph, format_: Format, minter: Minter, omissions: Omissions) -> Redacted:
    """The public part of a graph as it was read, under the paths in the register."""
    path_of, format_ = minter.path_of, format_.rules_for(graph)
    public, withheld = public_graph(graph, format_, minter, omissions)
    keys = [*format_.agent_keys(public, minter)] if format_.agent_keys else []
    registered = cache(partial(renamed, renaming=omissions.renaming, minter=minter))
    if omissions.renaming:
        public = public.renamed(registered)
    kinds = tuple(minter.prefix + kind for kind in (*agent_paths(), "place/"))
    backlinks = profile.backlinks(public) if format_.linked else []
    references = References(
        [path_of(s) for s in public.nodes if s.startswith(kinds) and "#" not in s],
        [(path_of(registered(k.agent)), k.key, k.answers, k.with_headings) for k in keys],
        [(path_of(one), link, path_of(other)) for one, link, other in backlinks],
    )
    records = sum(
        "#" not in path and why not in SHOWN_ELSEWHERE and minter.at(path) in graph.nodes
        for path, why in omissions.hidden.items()
    )
    public = profile.with_shared_languages(public, minter)
    return Redacted(public, dict(withheld), records, references)


def project(
    redacted: Redacted, minter: Minter, context: Context, writer: BlockWriter | None = None
) -> Projection:
    """The public form of a document. A `writer` that has written its whole graph saves time."""
    writer, prefixes = writer or BlockWriter(), minter.shared_prefixes()
    stated = under_published_paths(redacted.graph, context.moved, minter)
    stated = with_additions(stated, context.additions, minter)
    stated = with_whole_addresses(stated, context.bases, minter)
    stated = with_provider_links(stated, context.harvested_from)
    public = profile.with_relations(
        stated, ((minter.at(one), link, minter.at(other)) for one, link, other in context.backlinks)
    )
    for path, others in context.same_agents.items():
        if node := public.nodes.get(minter.at(path)):
            node[v.SAME_AS] = [*dict.fromkeys([*node.get(v.SAME_AS, ()), *map(minter.at, others)])]
    # A shared resource gets its label later, from what all documents say of it.
    profile.add_labels(public, (s for s in public.nodes if not s.startswith(prefixes)))
    blocks = writer.blocks(public)
    own = {resource: text for resource, text in blocks.items() if not resource.startswith(prefixes)}
    shared = public.only(s for s in public.nodes if s.startswith(prefixes))
    of_records = said_of_records(redacted.graph, context.moved, minter)
    census = tally_of(public, minter.prefix) - tally_of(shared, minter.prefix)
    return Projection(
        turtle=pack_texts(own.values()),
        triples=writer.triples - len(shared),
        entries=dump_entries(entries_of(with_boxes_of(public, stated), own, minter)),
        shared=parts_of(chain(shared, of_records), minter),
        census=census,
        withheld=redacted.withheld,
        withheld_records=redacted.withheld_records,
        references=redacted.references,
        context=context.fingerprint(),
    )


def _digest(*parts: Iterable[Any]) -> str:
    return sha256(json.dumps([sorted(part) for part in parts]).encode()).hexdigest()[:16]
