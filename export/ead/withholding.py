"""Finds what an EAD file must mark as internal, or leave out."""

from collections.abc import Sequence

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.formats import Format


class Withholding:
    """What the marks in a graph, and the rules of its formats, keep from the public.

    `view` is the graph with each agent as the public records alone describe it.
    """

    def __init__(self, graph: Graph, formats: Sequence[Format]) -> None:
        self._withheld = {subject for subject, node in graph.nodes.items() if v.WITHHELD in node}
        self._private_fields: set[str] = set()
        self._private_statements: set[tuple[str, str]] = set()
        children = graph.inverse(v.PARENT)
        lower = {upper: list(units) for upper, units in children.items()}
        owners: dict[str, set[str | None]] = {}
        for format_ in formats:
            self._private_fields.update(format_.private_fields)
            if format_.privacy:
                privacy = format_.privacy(graph)
                self._withheld.update(privacy.withheld)
                self._private_statements.update(privacy.private_statements)
                for resource, upper in privacy.parents:
                    lower.setdefault(upper, []).append(resource)
                for resource, owner, _ in privacy.owners:
                    owners.setdefault(resource, set()).add(owner)
        # A unit that only the documents below it describe, as an AES fonds, goes with them.
        for unit, units in children.items():
            if unit.rpartition("/id/")[2].partition("/")[0] in iris.SHARED_KINDS:
                owners[unit] = {*units}
        self._spread(lower, owners)
        self.view = graph
        for format_ in formats if self._withheld else ():
            self._describe_agents_afresh(format_)

    def withholds(self, resource: str) -> bool:
        """Whether a resource, or a part of one, is withheld."""
        return resource in self._withheld or iris.whole(resource) in self._withheld

    def is_private(self, subject: str, predicate: str) -> bool:
        """Whether a field is kept from the public even where its resource is not."""
        return predicate in self._private_fields or (subject, predicate) in self._private_statements

    def _describe_agents_afresh(self, format_: Format) -> None:
        """An agent that a public record only numbers may have its name from a withheld one."""
        documents = self.view.subjects(v.TYPE, format_.document_type)
        minter = iris.minter_of(documents[0]) if documents else None
        if not (minter and format_.privacy and format_.derive):
            return
        agents = f"{minter.prefix}agent/"
        public = Graph(
            triple
            for triple in self.view
            if not (triple[0].startswith(agents) or self.withholds(triple[0]))
        )
        format_.derive(public, minter)
        self.view = self.view.only(self.view.nodes)
        self.view.nodes |= {s: node for s, node in public.nodes.items() if s.startswith(agents)}

    def _spread(self, lower: dict[str, list[str]], owners: dict[str, set[str | None]]) -> None:
        pending = list(self._withheld)
        while True:
            for resource in pending:
                below = set(lower.get(resource, ())) - self._withheld
                self._withheld |= below
                pending += below
            pending = [
                resource
                for resource, its_owners in owners.items()
                if resource not in self._withheld
                and all(owner is None or owner in self._withheld for owner in its_owners)
            ]
            if not pending:
                return
            self._withheld.update(pending)
