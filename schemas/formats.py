"""The formats, and what the layers below need to know about each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import plain
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import WITHHELD, term
from fondsgraph.schemas.mapping import Mapping
from fondsgraph.schemas.privacy import Privacy

# Each name is a module of this package with a FORMAT, and a folder of shapes.
FORMAT_NAMES = ("arhinet", "hkb", "aes", "nsesss", "aris", "ead")


@dataclass(eq=False, kw_only=True)
class Format:
    """One format of archival description.

    `derive` adds the triples that queries need and the writer does not read: shortcuts, and all
    that is said of agents. It must be repeatable, as it runs again on what is left of a graph once
    the withheld part is gone. `mark_for_rules` states what a shape needs and cannot work out; it
    also runs on RDF from outside, which may be in any state.

    With `unique_keys`, equal identifiers mean the same resource; without, a store compares the
    content too. A `linked` format has references across documents. The faults of a `guest` format
    are only warnings.
    """

    name: str
    title: str
    language: str
    document_class: str
    mapping: Mapping | None = None
    derive: Callable[[Graph, Minter], None] | None = None
    mark_for_rules: Callable[[Graph], None] | None = None
    privacy: Callable[[Graph], Privacy] | None = None
    unique_keys: bool = True
    linked: bool = False
    guest: bool = False

    @cached_property
    def document_type(self) -> str:
        """The class of its document nodes, as a term."""
        return term(self.document_class)

    @cached_property
    def private_fields(self) -> dict[str, str]:
        """The predicates that are never public, each with the name of a field that uses it."""
        groups = self.mapping.groups if self.mapping else []
        return {f.predicate: f.name for group in groups for f in group.fields if f.private}

    def privacy_of(self, graph: Graph) -> Privacy:
        """What the format's rules and the graph's own marks withhold."""
        privacy = self.privacy(graph) if self.privacy else Privacy()
        for subject, node in graph.nodes.items():
            if WITHHELD in node:
                privacy.withheld.setdefault(subject, plain(node[WITHHELD][0]))
        return privacy


@cache
def format_named(name: str) -> Format:
    """The format with one of the FORMAT_NAMES."""
    found: Format = import_module(f"fondsgraph.schemas.{name}").FORMAT
    return found


def all_formats() -> list[Format]:
    """Every format."""
    return [format_named(name) for name in FORMAT_NAMES]
