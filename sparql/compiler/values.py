"""A SPARQL value as SQL: one expression for each kind of term that it may be."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fondsgraph.model.terms import XSD
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled, first, handover, present, when
from fondsgraph.sparql.literals import DATE_TYPES, DECIMAL_PLACES, SQL_TYPES, Kind

NUMBERS = (Kind.INTEGER, Kind.DECIMAL, Kind.FLOAT, Kind.DOUBLE)
"""In the order of promotion."""
LITERALS = tuple(kind for kind in Kind if kind not in (Kind.NODE, Kind.IRI))

HEAD = "split_part({0}, ' ', 1)"
"""The tag or the datatype in a payload."""
TAIL = "substr({0}, instr({0}, ' ') + 1)"
"""The text in such a payload."""

_LAST_PLACE = f"0.{1:0{DECIMAL_PLACES}}"
_FLOATING_TEXT = rf"""CASE WHEN contains({{0}}::VARCHAR, 'e')
    THEN {handover("a very large or very small floating-point number")}
    ELSE regexp_replace({{0}}::VARCHAR, '\.0$', '') END"""
_TEXTS = {
    Kind.TAGGED: TAIL,
    Kind.INTEGER: "{0}::VARCHAR",
    Kind.DECIMAL: f"rtrim(rtrim(({{0}}::DECIMAL(38, 0) * {_LAST_PLACE})::VARCHAR, '0'), '.')",
    Kind.FLOAT: _FLOATING_TEXT,
    Kind.DOUBLE: _FLOATING_TEXT,
    Kind.BOOLEAN: "{0}::VARCHAR",
    Kind.RARE: TAIL,
    Kind.TYPED: TAIL,
}
_DATE_TYPE = " ".join(f"WHEN {length} THEN '{XSD}{name}'" for length, name in DATE_TYPES.items())
_DATATYPES = {kind: f"CASE WHEN {{0}} IS NOT NULL THEN '{XSD}{kind}' END" for kind in LITERALS} | {
    Kind.TAGGED: f"CASE WHEN {{0}} IS NOT NULL THEN '{PREFIXES['rdf']}langString' END",
    Kind.DATE: f"CASE strlen({{0}}) {_DATE_TYPE} END",
    Kind.RARE: HEAD,
    Kind.TYPED: HEAD,
}
_QUOTED = "to_json({0})::VARCHAR"  # each escape of JSON is one of N-Triples too


@dataclass(frozen=True, slots=True)
class Value:
    """In any row at most one of the `parts` is not NULL. If all are, it is unbound or an error."""

    parts: Mapping[Kind, str] = field(default_factory=dict)
    certain: bool = False
    """It is bound in every row."""
    label: str | None = None
    """The text of its node, if that is at hand."""
    loose: bool = False
    """Its IRI part may name a node of the graph."""
    term: str | None = None
    """The constant that it is."""
    among: tuple[int, ...] | None = None
    """The few nodes that it can be."""

    def __getitem__(self, kind: Kind) -> str | None:
        """The part of a kind."""
        return self.parts.get(kind)

    @property
    def bound(self) -> str:
        """Whether it has a value."""
        return "true" if self.certain else present(*self.parts.values())

    def is_of(self, *kinds: Kind) -> str:
        """Whether it is of one of these kinds. False if it is unbound."""
        if self.certain and self.parts.keys() <= {*kinds}:
            return "true"
        return present(*(self[kind] for kind in kinds))

    def column(self, kind: Kind) -> str:
        """The part of a kind, or a NULL of its type."""
        return self[kind] or f"NULL::{SQL_TYPES[kind]}"

    @property
    def node_text(self) -> str | None:
        """The IRI or the label of its node."""
        return self.label or filled("SELECT text FROM nodes WHERE id = {0}", self[Kind.NODE])

    @property
    def iri(self) -> str | None:
        """Its text, if it is an IRI."""
        return first(when(filled("{0} > 0", self[Kind.NODE]), self.node_text), self[Kind.IRI])

    def text(self, *kinds: Kind) -> str | None:
        """Its lexical form, if it is a literal of one of these kinds."""
        return first(*(filled(_TEXTS.get(kind, "{0}"), self[kind]) for kind in kinds))

    @property
    def string(self) -> str | None:
        """Its text, if it is a string with or without a language."""
        return self.text(Kind.STRING, Kind.TAGGED)

    @property
    def language(self) -> str | None:
        """Its language tag, if it has one."""
        return filled(HEAD, self[Kind.TAGGED])

    def datatype(self, *kinds: Kind) -> str | None:
        """The IRI of its datatype, if it is a literal of one of these kinds."""
        return first(*(filled(_DATATYPES[kind], self[kind]) for kind in kinds))

    @property
    def written(self) -> str:
        """The term in N-Triples, the number of its node, or the empty string."""
        typed = [kind for kind in LITERALS if kind not in (Kind.STRING, Kind.TAGGED)]
        options = first(
            filled("{0}::VARCHAR", self[Kind.NODE]),
            filled("'<' || {0} || '>'", self[Kind.IRI]),
            filled(_QUOTED, self[Kind.STRING]),
            filled(_QUOTED + " || '@' || {1}", self.text(Kind.TAGGED), self.language),
            filled(_QUOTED + " || '^^<' || {1} || '>'", self.text(*typed), self.datatype(*typed)),
            "''",
        )
        return str(options)


UNBOUND = Value()


def value_of(parts: Mapping[Kind, str | None], loose: bool = False) -> Value:
    """A value with those of the parts that can be other than NULL."""
    return Value({kind: part for kind, part in parts.items() if part}, loose=loose)


def kinds_of(*values: Value) -> list[Kind]:
    """The kinds that any of them may be."""
    return [kind for kind in Kind if any(kind in value.parts for value in values)]


def identical(one: Value, other: Value) -> str:
    """True if both are the same term, and else false or NULL. Neither may be loose."""
    common = [kind for kind in one.parts if kind in other.parts]
    if len(common) < 2:
        return any_of(f"{one[kind]} = {other[kind]}" for kind in common)
    alike = (f"({one[kind]}) IS NOT DISTINCT FROM ({other[kind]})" for kind in common)
    return all_of([*alike, one.is_of(*common)])


def chosen(condition: str, one: Value, other: Value) -> Value:
    """The one if the condition is true, the other if it is false, and else an error."""

    def between(a: str | None, b: str | None) -> str:
        return f"CASE {condition} WHEN true THEN {a or 'NULL'} WHEN false THEN {b or 'NULL'} END"

    parts = {kind: between(one[kind], other[kind]) for kind in kinds_of(one, other)}
    has_labels = all(each.label or not each[Kind.NODE] for each in (one, other))
    label = between(one.label, other.label) if has_labels and Kind.NODE in parts else None
    return Value(parts, label=label, loose=one.loose or other.loose)
