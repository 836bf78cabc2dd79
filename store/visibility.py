"""Works out which resources are withheld, within one document or across many."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import Format, Privacy

BELOW_WITHHELD = "below a withheld record"
OWNED_BY_WITHHELD = "belonging only to what is withheld"
DESCRIBED_ELSEWHERE = "described in a later document"
NOT_PUBLISHED = "not published"


@dataclass(slots=True)
class Ties:
    """What the visibility of a document's resources hangs on, by their paths.

    `withheld`, `parents` and `owners` are as in Privacy. `targets` are the resources of other
    documents that this one links to, and `agents` those that it describes.
    """

    withheld: dict[str, str] = field(default_factory=dict)
    parents: list[tuple[str, str]] = field(default_factory=list)
    owners: list[tuple[str, str | None, str]] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    agents: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Veil:
    """What is kept out of a document's public form, by paths.

    `hidden` gives a reason for each of its own resources that goes, with all below it. Links to a
    hidden resource go too, unless it is only described elsewhere. `cut` are the resources of
    other documents that it must not link to. `agents` is handed on from the ties.
    """

    hidden: Mapping[str, str]
    cut: frozenset[str] = frozenset()
    agents: Collection[str] = ()


def privacy_of(graph: Graph, format_: Format) -> Privacy:
    """What the format's rules and the graph's own marks withhold."""
    privacy = format_.privacy(graph) if format_.privacy else Privacy()
    for subject, node in graph.nodes.items():
        if v.WITHHELD in node:
            privacy.withheld.setdefault(subject, plain(node[v.WITHHELD][0]))
    return privacy


def ties_of(graph: Graph, format_: Format, minter: Minter) -> Ties:
    """The ties of one document."""
    privacy, path = privacy_of(graph, format_), minter.path_of
    own = minter.prefix
    ties = Ties(
        {path(subject): reason for subject, reason in privacy.withheld.items()},
        [(path(lower), path(upper)) for lower, upper in privacy.parents if upper.startswith(own)],
        [(path(owned), owner and path(owner), path(by)) for owned, owner, by in privacy.owners],
    )
    agents = tuple(own + kind for kind in iris.AGENT_PATHS)
    ties.agents = [path(s) for s in graph.nodes if s.startswith(agents) and "#" not in s]
    if format_.linked:
        shared = minter.shared_prefixes()
        outside = {value for _, _, value in graph if value.startswith(own)} - graph.nodes.keys()
        ties.targets = sorted(path(value) for value in outside if not value.startswith(shared))
    elif ties.withheld:
        # RDF from outside may hang a unit under a parent that its IRI does not show.
        ties.parents += [
            (path(lower), path(upper))
            for upper, lowers in graph.inverse(v.PARENT).items()
            for lower in lowers
            if iris.above(lower) != upper and upper.startswith(own)
        ]
    return ties


def spread(withheld: Mapping[str, str], ties: Ties) -> dict[str, str]:
    """Everything that is withheld once the `withheld` have taken their dependants along."""
    lower: dict[str, list[str]] = {}
    owners: dict[str, set[str | None]] = {}
    for child, parent in ties.parents:
        lower.setdefault(parent, []).append(child)
    for resource, owner, _ in ties.owners:
        owners.setdefault(resource, set()).add(owner)
    owned: dict[str | None, list[str]] = {}
    for resource, its_owners in owners.items():
        for owner in its_owners:
            owned.setdefault(owner, []).append(resource)

    hidden = dict(withheld)
    pending: list[str | None] = [None, *hidden]
    for gone in pending:
        taken = dict.fromkeys(lower.get(gone or "", ()), BELOW_WITHHELD)
        for resource in owned.get(gone, ()):
            owners[resource].discard(gone)
            if not owners[resource]:
                taken.setdefault(resource, OWNED_BY_WITHHELD)
        for resource, reason in taken.items():
            if resource not in hidden:
                hidden[resource] = reason
                pending.append(resource)
    return hidden


def veil_of(
    ties: Ties, hidden: Mapping[str, str], claims: Collection[str], lost: Collection[str] = ()
) -> Veil:
    """A document's share of all that is `hidden`. `lost` are its claims that a later one took."""
    own = {*claims, *ties.withheld, *(child for child, _ in ties.parents)}
    mine = {path: hidden[path] for path in own if path in hidden}
    mine |= {path: DESCRIBED_ELSEWHERE for path in lost if path not in mine}
    return Veil(mine, frozenset(path for path in ties.targets if path in hidden), ties.agents)


def veil_alone(ties: Ties, claims: Collection[str]) -> Veil:
    """The veil that a document would have in an otherwise empty store."""
    return veil_of(ties, spread(ties.withheld, ties), claims)
