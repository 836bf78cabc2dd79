"""A SPARQL value as SQL: one expression for each kind of term that it may be."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from fondsgraph.model.terms import XSD
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled, first, in_python, present, when
from fondsgraph.sparql.literals import DATE_TYPES, DECIMAL_PLACES, SQL_TYPES, Kind

NUMBERS = (Kind.INTEGER, Kind.DECIMAL, Kind.FLOAT, Kind.DOUBLE)
"""In the order of promotion."""
FLOATING = (Kind.FLOAT, Kind.DOUBLE)
LITERALS = tuple(kind for kind in Kind if kind not in (Kind.NODE, Kind.IRI, Kind.BLANK))

HEAD = "split_part({0}, ' ', 1)"
"""The tag or the datatype in a payload."""
TAIL = "substr({0}, instr({0}, ' ') + 1)"
"""The text in such a payload."""

_LAST_PLACE = f"0.{1:0{DECIMAL_PLACES}}"
# A floating-point number is written in full, with no exponent.
_DIGITS = r"regexp_replace({0}::VARCHAR, '[-.]|e.*', '', 'g')"
_EXPONENT = "split_part({0}::VARCHAR, 'e', 2)::INTEGER"
_FLOATING_TEXT = rf"""CASE WHEN isnan({{0}}) THEN 'NaN'
    WHEN NOT contains({{0}}::VARCHAR, 'e') THEN upper(regexp_replace({{0}}::VARCHAR, '\.0$', ''))
    ELSE if({{0}} < 0, '-', '') || CASE
        WHEN abs({{0}}) > 1 THEN rpad({_DIGITS}, {_EXPONENT} + 1, '0')
        ELSE '0.' || repeat('0', -{_EXPONENT} - 1) || {_DIGITS} END END"""
# In this range DuckDB writes more digits of a float than it takes to tell it from the next.
_FLOAT_TEXT = f"""CASE WHEN abs({{0}}) BETWEEN 1e7 AND 1e17
    THEN {in_python("calculate", "'STR'", "'string'", "'float ' || {0}")}
    ELSE {_FLOATING_TEXT} END"""
_TEXTS = {
    Kind.TAGGED: TAIL,
    Kind.INTEGER: "{0}::VARCHAR",
    Kind.DECIMAL: f"rtrim(rtrim(({{0}}::DECIMAL(38, 0) * {_LAST_PLACE})::VARCHAR, '0'), '.')",
    Kind.FLOAT: _FLOAT_TEXT,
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
    packed: str | None = None
    """All parts as one struct, if they must be worked out together. See `pack`."""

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

    def unpacked(self, struct: str) -> "Value":
        """The same value, read from a struct that `pack` has made of its parts."""
        parts = {kind: f"({struct}).{kind}_" for kind in self.parts}
        return Value(parts, self.certain, loose=self.loose)

    @property
    def is_huge(self) -> str:
        """Whether it is an integer or a decimal with more digits than its column can hold."""
        test = f"coalesce({HEAD} IN ('{XSD}integer', '{XSD}decimal'), false)"
        return filled(test, self[Kind.RARE]) or "false"

    @property
    def for_python(self) -> str | None:
        """A literal as its kind, a space and its payload."""
        return first(*(filled(f"'{kind} ' || {{0}}", self[kind]) for kind in LITERALS))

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
        # DuckDB takes longer to plan this than to run a look-up, so it is kept short.
        unescaped = (
            f"'\"' || {self.text(kind)} || '\"^^<{XSD}{kind}>'"
            for kind in (*NUMBERS, Kind.BOOLEAN)
            if self[kind]
        )
        typed = [kind for kind in (Kind.DATE, Kind.RARE, Kind.TYPED) if self[kind]]
        options = first(
            filled("{0}::VARCHAR", self[Kind.NODE]),
            filled("'<' || {0} || '>'", self[Kind.IRI]),
            filled("'_:n' || {0}", self[Kind.BLANK]),
            filled(_QUOTED, self[Kind.STRING]),
            filled(_QUOTED + " || '@' || {1}", self.text(Kind.TAGGED), self.language),
            *unescaped,
            filled(_QUOTED + " || '^^<' || {1} || '>'", self.text(*typed), self.datatype(*typed)),
            "''",
        )
        return str(options)


UNBOUND = Value()


def value_of(parts: Mapping[Kind, str | None], loose: bool = False) -> Value:
    """A value with those of the parts that can be other than NULL."""
    return Value({kind: part for kind, part in parts.items() if part}, loose=loose)


def pack(parts: Mapping[Kind, str]) -> str:
    """The parts of a value as one struct."""
    return f"struct_pack({', '.join(f'{kind}_ := {part}' for kind, part in parts.items())})"


def calculated(name: str, kinds: Iterable[Kind], *operands: Value) -> Value:
    """The result of an operator or a function in Python, which may be of these kinds.

    The operands are literals, or IRIs that are constants.
    """
    given = [
        first(filled("'iri ' || {0}", each.iri) if each.term else None, each.for_python)
        for each in operands
    ]
    return calculated_from(name, kinds, *given)


def calculated_from(name: str, kinds: Iterable[Kind], *operands: str | None) -> Value:
    """As `calculated`, for operands that are a kind, a space and a payload."""
    given = [operand for operand in operands if operand]
    if len(given) < len(operands):
        return UNBOUND
    calls = {kind: in_python("calculate", f"'{name}'", f"'{kind}'", *given) for kind in kinds}
    return Value({kind: f"{call}::{SQL_TYPES[kind]}" for kind, call in calls.items()})


def or_calculated(
    usual: Value, name: str, kinds: Iterable[Kind], *operands: Value, also: str = "false"
) -> Value:
    """The `usual` value, but `calculated` in the rows with a rare operand or where `also` holds."""
    is_rare = any_of([also, *(operand.is_of(Kind.RARE) for operand in operands)])
    rare = calculated(name, kinds, *operands)
    return value_of(
        {kind: when(is_rare, rare[kind], usual[kind]) for kind in kinds_of(usual, rare)}
    )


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


def first_bound(values: Sequence[Value]) -> Value:
    """COALESCE."""
    last = next((place for place, value in enumerate(values) if value.certain), len(values))
    options = [value for value in values[: last + 1] if value.parts]
    if len(options) < 2:
        return options[0] if options else UNBOUND

    def choice(expressions: Sequence[str | None]) -> str:
        cases = zip(options, expressions, strict=True)
        return " ".join(["CASE", *(f"WHEN {v.bound} THEN {e or 'NULL'}" for v, e in cases), "END"])

    kinds = kinds_of(*options)
    if kinds[1:]:
        parts = {kind: choice([value[kind] for value in options]) for kind in kinds}
    else:
        parts = {kinds[0]: str(first(*(value[kinds[0]] for value in options)))}
    has_labels = all(each.label or not each[Kind.NODE] for each in options)
    label = choice([each.label for each in options]) if has_labels and Kind.NODE in parts else None
    return Value(parts, options[-1].certain, label, any(each.loose for each in options))


def chosen(condition: str, one: Value, other: Value) -> Value:
    """The one if the condition is true, the other if it is false, and else an error."""

    def between(a: str | None, b: str | None) -> str:
        return f"CASE {condition} WHEN true THEN {a or 'NULL'} WHEN false THEN {b or 'NULL'} END"

    parts = {kind: between(one[kind], other[kind]) for kind in kinds_of(one, other)}
    has_labels = all(each.label or not each[Kind.NODE] for each in (one, other))
    label = between(one.label, other.label) if has_labels and Kind.NODE in parts else None
    return Value(parts, label=label, loose=one.loose or other.loose)
