"""The marks and links that decide which of a revision's resources are public."""

from dataclasses import dataclass, field

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath, is_iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.schemas.privacy import (
    Owners,
    Parents,
)
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import unpack_json
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import Renaming

Reasons = dict[ResourcePath, str]
"""The code of the reason why each resource is withheld, by its path."""


@dataclass(slots=True)
class Dependencies:
    """The marks and links that decide which of a document's resources are public.

    `withheld`, `parents`, `owners`, `statements` and `exclusive` are as in Privacy. `targets` are
    the resources in other documents that this document links to. `agents` are the agents and places
    that it describes.
    """

    withheld: Reasons = field(default_factory=dict)
    parents: Parents[ResourcePath] = field(default_factory=list)
    owners: Owners[ResourcePath] = field(default_factory=list)
    targets: list[ResourcePath] = field(default_factory=list)
    agents: list[ResourcePath] = field(default_factory=list)
    statements: list[tuple[ResourcePath, str, str]] = field(default_factory=list)
    exclusive: list[ResourcePath] = field(default_factory=list)

    def renamed(self, renaming: Renaming) -> "Dependencies":
        """These dependencies with each path as read replaced by its path in the register."""
        if not renaming:
            return self

        def new(path: ResourcePath) -> ResourcePath:
            return renaming.get(path, path)

        return Dependencies(
            {new(path): reason for path, reason in self.withheld.items()},
            [(new(lower), new(upper)) for lower, upper in self.parents],
            [(new(owned), owner and new(owner), new(by)) for owned, owner, by in self.owners],
            [*map(new, self.targets)],
            [*map(new, self.agents)],
            [(new(path), predicate, reason) for path, predicate, reason in self.statements],
            [*map(new, self.exclusive)],
        )


def dependencies_in(graph: Graph, format_: Format, minter: Minter) -> Dependencies:
    """The dependencies of one document."""
    privacy, path, own = format_.privacy_of(graph), minter.path_of, minter.prefix
    agents = tuple(own + kind for kind in (*agent_paths(), "place/"))
    found = Dependencies(
        {path(subject): reason for subject, reason in privacy.withheld.items()},
        [(path(lower), path(upper)) for lower, upper in privacy.parents if upper.startswith(own)],
        [
            (path(owned), path(owner) if owner else None, path(by))
            for owned, owner, by in privacy.owners
        ],
        agents=[path(s) for s in graph.nodes if s.startswith(agents) and "#" not in s],
        statements=[(path(s), p, why) for (s, p), why in privacy.private_statements.items()],
        exclusive=[*map(path, privacy.exclusive)],
    )
    if format_.linked:
        shared = minter.shared_prefixes()
        outside = {o for _, _, o in graph if is_iri(o) and o.startswith(own)} - graph.nodes.keys()
        found.targets = sorted(path(target) for target in outside if not target.startswith(shared))
    elif found.withheld:
        # RDF from outside may give a unit several parents, and any of them withholds it.
        found.parents += [
            (path(lower), path(upper))
            for lower in graph.nodes
            for upper in graph.links(lower, v.PARENT)
            if upper.startswith(own)
        ]
    return found


def dependencies_of(db: Database, revision: int) -> Dependencies:
    """The dependencies of a stored revision."""
    return Dependencies(**unpack_json(revisions.content(db, revision, "dependencies")))
