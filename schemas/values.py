"""The value types of a mapping: how a text becomes a term, and the term a text again.

Lifting never fails. A text that is no value of its type becomes a plain string, which the shapes
then report.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import normalize

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, is_iri, literal, plain, typed
from fondsgraph.model.tree import XML_SPACE
from fondsgraph.ontology import iris
from fondsgraph.ontology.code_lists import CodeList, code_list
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import (
    CONCEPT,
    CONCEPT_SCHEME,
    IDENTIFIER,
    IN_SCHEME,
    PREF_LABEL,
    TYPE,
    term,
)
from fondsgraph.schemas.lexical import canonical


def key_text(text: str) -> str:
    """An identifier or a term as it is compared: trimmed, with its accents composed."""
    return normalize("NFC", text.strip(XML_SPACE))


@dataclass(frozen=True, kw_only=True)
class ValueType:
    """`kind` is the word that messages, forms and tables know the type by."""

    kind: str

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        """The term for a text. What describes the term is added to `graph`."""
        return literal(text)

    def lower(self, value: Term, graph: Graph) -> str:
        """The text for a term."""
        return plain(value)


@dataclass(frozen=True, kw_only=True)
class Text(ValueType):
    """Free text, kept exactly."""

    kind: str = "text"
    max_length: int | None = None


@dataclass(frozen=True, kw_only=True)
class Token(ValueType):
    """A string of a fixed form. XSD, Rust and Python must read the unanchored `pattern` alike."""

    pattern: str
    xsd_type: str = "string"

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        """The text without the space round it."""
        return literal(text.strip(XML_SPACE))


@lru_cache(maxsize=8192)
def _typed_or_plain(text: str, datatypes: tuple[str, ...]) -> Term:
    for datatype in datatypes:
        if (value := canonical(text, datatype)) is not None:
            return typed(value, datatype)
    return literal(text)


@dataclass(frozen=True, kw_only=True)
class Typed(ValueType):
    """A number, date or boolean: a value of the first of the XSD `datatypes` that fits."""

    datatypes: tuple[str, ...]
    bounds: tuple[int, int] | None = None

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        """The typed literal, in canonical form."""
        return _typed_or_plain(text, self.datatypes)


@dataclass(frozen=True, kw_only=True)
class Code(ValueType):
    """A value of a closed list. A `numeric` code is compared by value, so ` 01` is `1`."""

    kind: str = "code"
    list_name: str
    numeric: bool = False

    @property
    def codes(self) -> CodeList:
        """The list itself."""
        return code_list(self.list_name)

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        """The concept with this code."""
        concepts = code_list(self.list_name).concepts
        if text in concepts:
            return concepts[text]
        code = canonical(text, "integer") if self.numeric else normalize("NFC", text)
        return concepts.get(code or "") or literal(text)

    def lower(self, value: Term, graph: Graph) -> str:
        """The concept's code."""
        return self.codes.codes.get(value) or plain(value)


@dataclass(frozen=True, kw_only=True)
class OpenList(ValueType):
    """A value of an open list: a SKOS concept, and one of `classes`, that the data brings.

    The `known` terms are right in any letter case. In a list `of_names`, two that differ by a
    letter are seldom a slip.
    """

    kind: str = "term"
    scheme: str
    classes: tuple[str, ...] = ()
    known: tuple[str, ...] = ()
    of_names: bool = False

    def known_terms(self) -> tuple[str, ...]:
        """The terms that need no steward's list."""
        return self.known

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        """The concept with this label."""
        label = key_text(text)
        if not label:
            return literal(text)
        concept = minter.concept(self.scheme, label)
        if concept not in graph.nodes:
            scheme = minter.scheme(self.scheme)
            graph.nodes[concept] = {
                TYPE: [CONCEPT, *map(term, self.classes)],
                PREF_LABEL: [literal(label)],
                IN_SCHEME: [scheme],
            }
            graph.nodes[scheme] = {TYPE: [CONCEPT_SCHEME], PREF_LABEL: [literal(self.scheme)]}
        return concept

    def lower(self, value: Term, graph: Graph) -> str:
        """The concept's label."""
        if not is_iri(value):
            return plain(value)
        return graph.text(value, PREF_LABEL) or iris.identifier_in(value)


@dataclass(frozen=True, kw_only=True)
class Reference(ValueType):
    """The identifier of another resource, which may be described in another file or in none."""

    kind: str = "reference"
    target: str
    mint: Callable[[Minter, str], Iri]

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        """The IRI that the resource has wherever it is described."""
        identifier = key_text(text)
        return self.mint(minter, identifier) if identifier else literal(text)

    def lower(self, value: Term, graph: Graph) -> str:
        """The identifier. A store keeps a renumbered record's IRI, so its own word comes first."""
        if not is_iri(value):
            return plain(value)
        return key_text(graph.text(value, IDENTIFIER) or "") or iris.identifier_in(value)


@dataclass(frozen=True, kw_only=True)
class AnyXml(ValueType):
    """An element with any content, kept whole: its text is the element's own XML."""

    kind: str = "xml"


TEXT = Text()
INTEGER = Typed(kind="integer", datatypes=("integer",))
INT = Typed(kind="integer", datatypes=("integer",), bounds=(-(2**31), 2**31 - 1))
LONG = Typed(kind="integer", datatypes=("integer",), bounds=(-(2**63), 2**63 - 1))
DECIMAL = Typed(kind="decimal", datatypes=("decimal",))
BOOLEAN = Typed(kind="boolean", datatypes=("boolean",))
DATE = Typed(kind="date", datatypes=("date",))
DATE_TIME = Typed(kind="date-time", datatypes=("dateTime",))
PARTIAL_DATE = Typed(kind="partial-date", datatypes=("gYear", "gYearMonth", "date"))
DATE_OR_TIME = Typed(kind="date-or-time", datatypes=("date", "dateTime"))
DIGITS = Token(kind="digits", pattern="[0-9]+")
URL = Token(kind="url", pattern=r"[A-Za-z][A-Za-z0-9+.\-]*:[^ \t\r\n]+")
EMAIL = Token(kind="email", pattern=r"[^@ \t\r\n]+@[^@ \t\r\n]+")
