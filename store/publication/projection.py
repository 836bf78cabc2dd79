"""Makes the public form of a document. What is withheld gets no further than this."""

import json
import pickle
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import chain

from fondsgraph.export.turtle import resource_blocks
from fondsgraph.model.graph import Graph
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.privacy import BELOW_WITHHELD, DESCRIBED_ELSEWHERE, LINK_TO_WITHHELD
from fondsgraph.store.compression import pack
from fondsgraph.store.publication.entries import entries_of
from fondsgraph.store.publication.visibility import Veil

SameAgents = Mapping[str, Sequence[str]]
"""For an agent's path, the paths of the agents that a steward says are the same."""


@dataclass(frozen=True, slots=True)
class Projection:
    """A document as the public sees it.

    `turtle` is packed and holds its own resources, and `shared` has N-Triples by path for those
    that it shares. `entries` are pickled. `withheld` counts what was left out, by reason.
    """

    turtle: bytes
    triples: int
    entries: bytes
    shared: dict[str, str]
    withheld: dict[str, int]


def fingerprint(veil: Veil, same_agents: SameAgents) -> str:
    """Equal for two projections of one revision just when they would come out the same."""
    parts = [sorted(veil.hidden.items()), sorted(veil.cut), sorted(same_agents.items())]
    return sha256(json.dumps(parts).encode()).hexdigest()[:16]


def project(
    graph: Graph,
    format_: Format,
    minter: Minter,
    veil: Veil,
    same_agents: SameAgents,
    blocks: dict[str, str] | None = None,
) -> Projection:
    """The public form of a graph. Pass the graph's `blocks` if they are at hand."""
    public, withheld = public_graph(graph, format_, minter, veil)
    for path, others in same_agents.items():
        if (agent := minter.at(path)) in public.nodes:
            public = public.only(public.nodes)
            public.nodes[agent] = public.nodes[agent] | {v.SAME_AS: [*map(minter.at, others)]}
    if blocks is None or public is not graph:
        blocks = resource_blocks(public)
    prefixes = minter.shared_prefixes()
    own = {resource: text for resource, text in blocks.items() if not resource.startswith(prefixes)}
    shared: dict[str, str] = {}
    shared_graph = public.only(s for s in public.nodes if s.startswith(prefixes))
    for subject, predicate, value in shared_graph:
        path = minter.path_of(iris.whole(subject))
        shared[path] = f"{shared.get(path, '')}{subject} {predicate} {value}\n"
    return Projection(
        turtle=pack("".join(own.values()).encode()),
        triples=len(public) - len(shared_graph),
        entries=pickle.dumps(entries_of(public, own, minter)),
        shared=shared,
        withheld=dict(withheld),
    )


def public_graph(
    graph: Graph, format_: Format, minter: Minter, veil: Veil
) -> tuple[Graph, Counter[str]]:
    """The graph without what is withheld, and a count of that by reason.

    If nothing is withheld, it is the very graph that came in.
    """
    withheld: Counter[str] = Counter()
    private = format_.private_fields
    statements = format_.privacy(graph).private_statements if format_.privacy else {}
    if not (veil.hidden or veil.cut or private or statements):
        return graph, withheld
    hidden = _hidden_subjects(graph, minter, veil, withheld)
    outside = {minter.at(path) for path in veil.cut}
    cut = outside | {subject for subject, why in hidden.items() if why != DESCRIBED_ELSEWHERE.text}
    public = Graph()
    for subject, node in graph.nodes.items():
        if subject in hidden:
            continue
        kept = public.nodes[subject] = {}
        for predicate, values in node.items():
            if predicate in private:
                withheld[f"{private[predicate]} is never public"] += len(values)
            elif (subject, predicate) in statements:
                withheld[statements[subject, predicate]] += len(values)
            elif allowed := [value for value in values if value not in cut]:
                kept[predicate] = allowed
        if veil.cut and (links := outside.intersection(chain.from_iterable(node.values()))):
            withheld[LINK_TO_WITHHELD.text] += len(links)
    if not withheld:
        return graph, withheld
    _drop_orphaned_order(public)
    public = _connected(public, minter)
    if format_.derive and (hidden or veil.cut):
        # An agent may have its name from a record that is now gone, so it is described afresh.
        public = public.only(s for s in public.nodes if not s.startswith(f"{minter.prefix}agent/"))
        format_.derive(public, minter)
    return public, withheld


def _hidden_subjects(
    graph: Graph, minter: Minter, veil: Veil, withheld: Counter[str]
) -> dict[str, str]:
    """Each subject that goes, with the reason: the veil's resources, their parts, and all below."""
    reasons = {minter.at(path): reason for path, reason in veil.hidden.items()}
    hidden: dict[str, str] = {}
    for subject in graph.nodes if reasons else ():
        resource = upper = iris.whole(subject)
        while upper not in reasons and upper.startswith(minter.prefix):
            upper = iris.above(upper)
        reason = reasons.get(subject) or reasons.get(upper)
        if reason:
            inherited = (
                upper != resource and subject not in reasons and reason != DESCRIBED_ELSEWHERE.text
            )
            hidden[subject] = BELOW_WITHHELD.text if inherited else reason
            if subject == resource or subject in reasons:
                withheld[hidden[subject]] += 1
    return hidden


def _drop_orphaned_order(graph: Graph) -> None:
    """An order entry repeats a value, so it must go when that value does."""
    for node in graph.nodes.values():
        if v.VALUE_ORDER in node:
            node[v.VALUE_ORDER] = [
                entry
                for entry in node[v.VALUE_ORDER]
                if graph.value(entry, v.VALUE)
                in node.get(graph.value(entry, v.ORDERED_PROPERTY) or "", ())
            ]
            if not node[v.VALUE_ORDER]:
                del node[v.VALUE_ORDER]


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
                if value not in reached and value in graph.nodes:
                    reached.add(value)
                    pending.append(value)
    return graph.only(subject for subject in graph.nodes if subject in reached)
