"""Works out which resources are withheld, within one document or across many."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.schemas.privacy import DESCRIBED_ELSEWHERE, Owners, Parents, spread


@dataclass(slots=True)
class Ties:
    """What the visibility of a document's resources hangs on, by their paths.

    `withheld`, `parents` and `owners` are as in Privacy. `targets` are the resources of other
    documents that this one links to, and `agents` those that it describes.
    """

    withheld: dict[str, str] = field(default_factory=dict)
    parents: Parents = field(default_factory=list)
    owners: Owners = field(default_factory=list)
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


def ties_of(graph: Graph, format_: Format, minter: Minter) -> Ties:
    """The ties of one document."""
    privacy, path = format_.privacy_of(graph), minter.path_of
    own = minter.prefix
    ties = Ties(
        {path(subject): reason for subject, reason in privacy.withheld.items()},
        [(path(lower), path(upper)) for lower, upper in privacy.parents if upper.startswith(own)],
        [(path(owned), owner and path(owner), path(by)) for owned, owner, by in privacy.owners],
    )
    agents = tuple(own + kind for kind in agent_paths())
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


def veil_of(
    ties: Ties, hidden: Mapping[str, str], claims: Collection[str], lost: Collection[str] = ()
) -> Veil:
    """A document's share of all that is `hidden`. `lost` are its claims that a later one took."""
    own = {*claims, *ties.withheld, *(child for child, _ in ties.parents)}
    mine = {path: hidden[path] for path in own if path in hidden}
    mine |= {path: DESCRIBED_ELSEWHERE.text for path in lost if path not in mine}
    return Veil(mine, frozenset(path for path in ties.targets if path in hidden), ties.agents)


def veil_alone(ties: Ties, claims: Collection[str]) -> Veil:
    """The veil that a document would have in an otherwise empty store."""
    return veil_of(ties, spread(ties.withheld, ties.parents, ties.owners), claims)
