"""The declarative mapping: XML names paired with RDF terms and value types.

One mapping drives the lifter and the writer, and the XSD and the field shapes are generated from
it. A new field is one `Field` here and its term in the ontology.
"""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Literal

from fondsgraph.model.findings import Fault
from fondsgraph.model.graph import reached_from
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.values import OpenList, ValueType

Occurs = Literal["1", "0..1", "0..n", "1..n"]
Key = Callable[[Minter, Element, Iri], Iri]
"""Mints an element's IRI. The last argument is the IRI of the resource that it stands in."""

XSI = "http://www.w3.org/2001/XMLSchema-instance"
SCHEMA_HINTS = {
    f"{{{XSI}}}{name}": term(f"fg:{name}")
    for name in ("schemaLocation", "noNamespaceSchemaLocation")
}


@dataclass(eq=False)
class Field:
    """One attribute or child element.

    `path` is `Name` for an element, `@name` for an attribute, `.` for the group's own text, and
    `Name/@name` for an element that only wraps one attribute. `labels` are the English one and
    the one in the format's language. An `inverse` property runs from the child to its parent. A
    `shortcut` repeats the value on the nearest resource with a key, for queries. A `private`
    field is never public, so its term must serve no public field. `recommended` names a code list
    that a value should come from, but need not. A text that is `listed` names a term of an open
    list, and `derive` links to that.
    """

    path: str
    occurs: Occurs
    type: "ValueType | Group"
    term: str
    labels: tuple[str, str]
    clause: str = ""
    _: KW_ONLY
    inverse: bool = False
    shortcut: str | None = None
    private: bool = False
    recommended: str | None = None
    listed: OpenList | None = None

    def __post_init__(self) -> None:
        element, _, self.attribute = self.path.partition("@")
        self.element = element.strip("./")
        self.name = self.attribute or self.element
        self.required = self.occurs[0] == "1"
        self.repeats = self.occurs[-1] == "n"
        self.predicate = term(self.term) if self.term else Iri("")
        self.shortcut_predicate = term(self.shortcut) if self.shortcut else None
        self.open_list = self.type if isinstance(self.type, OpenList) else self.listed
        self.local_name = self.term.partition(":")[2]


@dataclass(eq=False)
class Group:
    """An element with fields of its own, listed in the order that the format prescribes.

    With a `key` it is a resource. Without one it is a part: a fragment of the resource it stands
    in. With no `classes` it is inline: its fields describe the enclosing node, it must occur
    exactly once, and its field has no term. The first class is the one that its shape targets,
    so no other group may have it. Exactly one of the elements in `choice` must be present. The
    `name` is unique in its format: `Owner-Element` where an element's name recurs.
    """

    name: str
    classes: tuple[str, ...]
    fields: list[Field]
    _: KW_ONLY
    key: Key | None = None
    ordered: bool = True
    choice: tuple[str, ...] = ()

    @cached_property
    def types(self) -> list[Iri]:
        """The classes as terms."""
        return [term(name) for name in self.classes]

    @cached_property
    def attributes(self) -> dict[str, Field]:
        """The fields that are attributes of the element itself."""
        return {f.attribute: f for f in self.fields if f.attribute and not f.element}

    @cached_property
    def elements(self) -> dict[str, Field]:
        """The fields that are child elements."""
        return {f.element: f for f in self.fields if f.element}

    @cached_property
    def text_field(self) -> Field | None:
        """The field for the element's own text, if it may have any."""
        return next((f for f in self.fields if f.path == "."), None)

    @cached_property
    def ranks(self) -> dict[str, int]:
        """The place of each child element in the prescribed order."""
        ranks = {name: rank if self.ordered else 0 for rank, name in enumerate(self.elements)}
        return ranks | dict.fromkeys(
            self.choice, min(map(ranks.__getitem__, self.choice), default=0)
        )

    @cached_property
    def inlined(self) -> list[Field]:
        """The fields that hold inline groups."""
        return [f for f in self.fields if isinstance(f.type, Group) and not f.type.classes]

    def node_fields(self) -> Iterator[tuple[tuple[str, ...], Field]]:
        """Each field that describes this group's node, with the inline elements that lead to it."""
        for own in self.fields:
            if isinstance(own.type, Group) and not own.type.classes:
                for steps, inner in own.type.node_fields():
                    yield (own.element, *steps), inner
            else:
                yield (), own


@dataclass(eq=False, kw_only=True)
class Mapping:
    """How one XML format pairs with RDF.

    The first of the `namespaces` is the default. A root group without a key describes the
    document node itself. `document_key` names a document from its tree, and must not give away
    anything withheld. `prepare` may rearrange or refuse a tree before it is lifted; its second
    argument is the file's name. An `official_xsd` forbids even white space in an empty element.
    """

    root_name: str
    namespaces: tuple[str, ...]
    root: Group
    standard: str
    document_key: Callable[[Element], str]
    prepare: Callable[[Element, str], list[Fault]] | None = None
    official_xsd: bool = False
    groups: list[Group] = field(init=False)

    def __post_init__(self) -> None:
        self.groups = reached_from(
            [self.root], lambda group: (f.type for f in group.fields if isinstance(f.type, Group))
        )
