"""A source file, and the document that is lifted from it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar, overload

from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term

_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Source:
    """The bytes of one input, under the name that messages call it by.

    `location` is its absolute path, if it has one: a store knows a corrected file by it.
    `address` is the request that gives it, if it is harvested.
    """

    name: str
    data: bytes
    location: str | None = None
    address: str | None = None


class Origin(Protocol):
    """Finds where in the source a statement came from."""

    def locate(
        self, subject: Iri, predicate: Iri | None = None, value: Term | None = None, nth: int = 0
    ) -> Place:
        """The place of the value, else of the field's nth occurrence, else of the subject."""


@dataclass(slots=True)
class RecordedOrigin:
    """An origin for readers that note places as they go. A None predicate places the subject."""

    places: dict[tuple[Iri, Iri | None], Place] = field(default_factory=dict)

    def locate(
        self, subject: Iri, predicate: Iri | None = None, value: Term | None = None, nth: int = 0
    ) -> Place:
        """The noted place of the field, else of the subject."""
        return self.places.get((subject, predicate)) or self.places.get((subject, None), Place())


@dataclass(frozen=True, slots=True)
class Relay:
    """What comes with a document that another fondsgraph publishes.

    `servers` are the ids of all that have published it. `xml` is the document in its own format,
    and is empty where the source does not offer that.
    """

    servers: tuple[str, ...]
    xml: bytes


@dataclass(slots=True, kw_only=True)
class Document:
    """One document of one format as triples, with the way back to its source.

    `not_carried` counts, by name, what the source held and the triples do not. `excused` holds
    the (subject, predicate) pairs whose absence one of the `faults` explains already.
    `identities` are the marks by which a store knows the records that it wrote into the source.
    `downloaded` is the number of the revision that it wrote them from.
    `headings` is the language of the labels that head its columns, if it came from such a table.
    """

    format: str
    file: str
    iri: Iri
    graph: Graph
    origin: Origin = field(default_factory=RecordedOrigin)
    faults: list[Fault] = field(default_factory=list)
    not_carried: Counter[str] = field(default_factory=Counter)
    excused: set[tuple[Iri, Iri]] = field(default_factory=set)
    identities: dict[Iri, str] = field(default_factory=dict)
    downloaded: int | None = None
    from_rdf: bool = False
    headings: str | None = None
    relay: Relay | None = None


@dataclass(frozen=True, slots=True)
class Mapped(Sequence[Document], Generic[_T]):
    """Documents that are made as they are asked for, since a table's may not fit in memory."""

    items: Sequence[_T]
    make: Callable[[_T], Document]

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int) -> Document: ...
    @overload
    def __getitem__(self, index: slice) -> list[Document]: ...
    def __getitem__(self, index: int | slice) -> Document | list[Document]:
        if isinstance(index, slice):
            return [*map(self.make, self.items[index])]
        return self.make(self.items[index])
