"""Makes the public form of a document. What is withheld gets no further than this."""

import json
import pickle
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from itertools import chain
from typing import Any

from fondsgraph.export.turtle import BlockWriter
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, is_iri
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import profile
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import agent_paths, format_named
from fondsgraph.schemas.privacy import (
    LINK_TO_WITHHELD,
    NEVER_PUBLIC,
    WITHHELD_FIELD,
)
from fondsgraph.schemas.roles import role_properties
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.compression import pack
from fondsgraph.store.publication.agents import Additions, under_present_paths, with_additions
from fondsgraph.store.publication.entries import entries_of
from fondsgraph.store.publication.withholding import SHOWN_ELSEWHERE, Omissions, omissions_ahead
from fondsgraph.store.revisions import load_document, renamed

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


def public_graph(
    graph: Graph, format_: Format, minter: Minter, omissions: Omissions
) -> tuple[Graph, Counter[str]]:
    """The graph without what is withheld, and a count of that by reason.

    If nothing is withheld, it is the very graph that came in.
    """
    private = format_.private_fields
    statements = {
        (minter.at(path), each): WITHHELD_FIELD.code
        for path, predicate in omissions.fields
        for each in _drawn_from(Iri(predicate))
    }
    statements |= format_.privacy(graph).private_statements if format_.privacy else {}
    hidden = {minter.at(path): reason for path, reason in omissions.hidden.items()}
    withheld = Counter(reason for subject, reason in hidden.items() if subject in graph.nodes)
    if not (hidden or omissions.cut or private or statements):
        return graph, withheld

    outside = {minter.at(path) for path in omissions.cut}
    cut = outside | {subject for subject, why in hidden.items() if why not in SHOWN_ELSEWHERE}
    public = Graph()
    for subject, node in graph.nodes.items():
        if subject in hidden or iris.whole(subject) in hidden:
            continue
        kept = public.nodes[subject] = {}
        for predicate, values in node.items():
            if predicate in private:
                withheld[NEVER_PUBLIC + private[predicate]] += len(values)
            elif (subject, predicate) in statements:
                withheld[statements[subject, predicate]] += len(values)
            elif allowed := [value for value in values if value not in cut]:
                kept[predicate] = allowed
        if outside and (links := outside.intersection(chain.from_iterable(node.values()))):
            withheld[LINK_TO_WITHHELD.code] += len(links)
    if not withheld:
        return graph, withheld

    _drop_orphaned_order(public)
    if format_.derive and (hidden or outside):
        _drop_broader_terms(public, minter)
    public = _connected(public, minter)
    if format_.derive and (hidden or outside or omissions.fields):
        # An agent may have its name from a record that is now gone, so it is described afresh.
        public = public.only(s for s in public.nodes if not s.startswith(f"{minter.prefix}agent/"))
        format_.derive(public, minter)
        public = _connected(public, minter) if omissions.fields else public
    return public, withheld


def withheld_if_published(db: Database, revision: int) -> tuple[Graph, Counter[str]]:
    """What the public would see of a revision if a steward published it now, and what not."""
    document, minter = load_document(db, revision, as_read=True), Minter(base_iri(db))
    omissions = omissions_ahead(db, revision)
    public, reasons = public_graph(document.graph, format_named(document.format), minter, omissions)
    return public.renamed(partial(renamed, renaming=omissions.renaming, minter=minter)), reasons


def _drawn_from(field: Iri) -> Collection[Iri]:
    """A field, and the others that may repeat a name in it."""
    by_role = {v.NAMED_IN_TEXT, v.AGENT_ROLE, *role_properties()}
    return by_role if field in by_role else (field, v.NAMED_IN_TEXT)


def _drop_orphaned_order(graph: Graph) -> None:
    """An order entry repeats a value, so it must go when that value does."""
    for node in graph.nodes.values():
        if v.VALUE_ORDER in node:
            node[v.VALUE_ORDER] = [
                entry
                for entry in node[v.VALUE_ORDER]
                if graph.value(entry, v.VALUE)
                in node.get(Iri(graph.value(entry, v.ORDERED_PROPERTY) or ""), ())
            ]
            if not node[v.VALUE_ORDER]:
                del node[v.VALUE_ORDER]


def _drop_broader_terms(graph: Graph, minter: Minter) -> None:
    """A record that is now gone may have put one term above another. The rest is derived again."""
    terms = f"{minter.prefix}term/"
    for subject, node in graph.nodes.items():
        if v.BROADER in node and subject.startswith(terms):
            del node[v.BROADER]


def _connected(graph: Graph, minter: Minter) -> Graph:
    """Without the parts and shared resources that no resource of the document leads to any more.

    A document with nothing left in it leaves no trace either.
    """
    shared = minter.shared_prefixes()
    pending = [s for s in graph.nodes if "#" not in s and not s.startswith(shared)]
    if not any(v.DESCRIBED_IN in graph.nodes[subject] for subject in pending):
        return Graph()
    reached = set(pending)
    for subject in pending:
        for values in graph.nodes[subject].values():
            for value in values:
                if value not in reached and value in graph.nodes and is_iri(value):
                    reached.add(value)
                    pending.append(value)
    return graph.only(subject for subject in graph.nodes if subject in reached)
