"""Finds what an EAD file must mark as internal, or leave out."""

from collections.abc import Sequence

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.privacy import Owners, spread


class Withholding:
    """What the marks in a graph, and the rules of its formats, keep from the public.

    `view` is the graph with each agent as the public records alone describe it.
    """

    def __init__(self, graph: Graph, formats: Sequence[Format]) -> None:
        self._private_fields: set[str] = set()
        self._private_statements: set[tuple[str, str]] = set()
        withheld = {
            subject: "marked" for subject, node in graph.nodes.items() if v.WITHHELD in node
        }
        children = graph.inverse(v.PARENT)
        parents = [(unit, upper) for upper, units in children.items() for unit in units]
        # A unit that only the documents below it describe, as an AES fonds, goes with them.
        owners: Owners = [
            (upper, unit, unit)
            for unit, upper in parents
            if upper.rpartition("/id/")[2].partition("/")[0] in iris.SHARED_KINDS
        ]
        for format_ in formats:
            self._private_fields.update(format_.private_fields)
            if format_.privacy:
                privacy = format_.privacy(graph)
                withheld |= privacy.withheld
                self._private_statements.update(privacy.private_statements)
                parents += privacy.parents
                owners += privacy.owners
        self._withheld = spread(withheld, parents, owners)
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
