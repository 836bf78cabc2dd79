"""Turns the triples of any resource into labelled facts, with no word of RDF in them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeGuard

from flask_babel import gettext as _

from fondsgraph.model.collation import name_key
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, datatype_of, integer_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.properties import lineage
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import format_names
from fondsgraph.schemas.mapping import SCHEMA_HINTS
from fondsgraph.server.languages import language
from fondsgraph.server.portal.labels import code_label, name_of, term_label
from fondsgraph.server.portal.links import address_of
from fondsgraph.shapes.fields import FieldShape, field_shapes
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.navigation import public_resources_at

_BOOKKEEPING = {
    *(v.TYPE, v.POSITION, v.VALUE_ORDER, v.TOP_UNIT, v.DESCRIBED_IN, v.PARENT, v.XML_NAMESPACE),
    *(v.SOURCE_POSITION, v.DATE_SPELL, *SCHEMA_HINTS.values()),
    *profile.FOR_WRITING_BACK,
    v.term("fg:repeatsNumberOf"),
}
# Access points are looked up by name. Other values, such as creators, have a rank.
_HEADINGS = {
    v.term(f"rico:{name}") for name in ("hasOrHadSubject", "isAssociatedWithPlace", "hasOrHadType")
}
_OURS = f"<{v.PREFIXES['fg']}"


@dataclass(frozen=True, slots=True)
class Value:
    """A text, a link to one of our pages, or a part with `facts` of its own."""

    text: str = ""
    address: str | None = None
    facts: Sequence["Fact"] = ()


@dataclass(frozen=True, slots=True)
class Fact:
    """One field with its values."""

    label: str
    values: Sequence[Value]


class FactReader:
    """Reads the facts of the resources in a graph."""

    def __init__(self, db: Database, graph: Graph, minter: Minter) -> None:
        self._graph = graph
        self._minter = minter
        paths = {minter.path_of(Iri(o)) for _s, _p, o in graph if o.startswith(minter.prefix)}
        self._linked = public_resources_at(db, paths)

    def facts(self, resource: Iri, shown: Collection[tuple[Iri, Term]] = ()) -> list[Fact]:
        """The facts of a resource, but for the (predicate, value) pairs `shown` elsewhere."""
        return self._facts(resource, shown, {resource})

    def _facts(
        self, subject: Iri, shown: Collection[tuple[Iri, Term]], seen: set[Iri]
    ) -> list[Fact]:
        fields = self._fields(subject)
        repeated = set(self._repeatable_values(subject, fields))
        ranked: dict[tuple[tuple[int, ...], str], list[Value]] = {}
        is_unit = v.RECORD_RESOURCE in self._graph.values(subject, v.TYPE)
        for predicate in self._graph.nodes.get(subject, {}):
            if predicate in _BOOKKEEPING or (is_unit and predicate in profile.RESTATING):
                continue
            for term in self._in_order(subject, predicate):
                field = self._field_of(fields, predicate, term)
                if (field is None and term in repeated) or (predicate, term) in shown:
                    continue
                value = self._value(term, subject, seen)
                if value.text or value.facts:
                    place = fields.index(field) if field else len(fields)
                    rank = (place,) if "#" in subject else (_prominence(predicate, field), place)
                    label = term_label(predicate, field.labels if field else ())
                    ranked.setdefault((rank, label), []).append(value)
        in_order = sorted(ranked.items(), key=lambda item: item[0][0])
        return [Fact(label, values) for (_rank, label), values in in_order]

    def _value(self, term: Term, subject: Iri, seen: set[Iri]) -> Value:
        if not is_iri(term):
            return Value(_literal_text(term))
        if _is_part_of(term, subject):
            if term in seen:
                return Value()
            seen.add(term)
            return Value(facts=self._facts(term, (), seen))
        if not term.startswith(self._minter.prefix):
            return Value(code_label(term) or plain(term))
        if target := self._linked.get(self._minter.path_of(term)):
            return Value(name_of(target), address_of(target.path))
        return Value(label_of(self._graph, term) or iris.identifier_in(term))

    def _repeatable_values(self, subject: Iri, fields: list[FieldShape]) -> Iterator[Term]:
        """What a shortcut may only repeat: the values of the node's fields and of its parts."""
        pending = [value for f in fields for value in self._graph.values(subject, f.predicate)]
        seen = {subject}
        for value in pending:
            yield value
            if _is_part_of(value, subject) and value not in seen:
                seen.add(value)
                for predicate, values in self._graph.nodes.get(value, {}).items():
                    pending += [] if predicate in _BOOKKEEPING else values

    def _fields(self, subject: Iri) -> list[FieldShape]:
        by_class = _fields_by_class()
        return [f for type_ in self._graph.values(subject, v.TYPE) for f in by_class.get(type_, ())]

    def _field_of(self, fields: list[FieldShape], predicate: Iri, term: Term) -> FieldShape | None:
        types = self._graph.values(term, v.TYPE)
        candidates = [field for field in fields if field.predicate == predicate]
        fitting = [field for field in candidates if field.node_class in types]
        return next(iter(fitting or candidates), None)

    def _in_order(self, subject: Iri, predicate: Iri) -> list[Term]:
        terms = self._in_source_order(subject, predicate)
        if len(terms) > 1 and _HEADINGS.intersection(lineage(predicate)):
            key = name_key(language())
            terms.sort(key=lambda term: key(self._value(term, subject, {subject}).text))
        return terms

    def _in_source_order(self, subject: Iri, predicate: Iri) -> list[Term]:
        graph = self._graph
        placers = {
            graph.value(entry, v.VALUE): entry
            for entry in reversed(graph.values(subject, v.VALUE_ORDER))
            if graph.value(entry, v.ORDERED_PROPERTY) == predicate
        }
        return sorted(
            graph.values(subject, predicate),
            key=lambda term: integer_of(graph.value(placers.get(term) or term, v.POSITION)) or 0,
        )


def _prominence(predicate: Iri, field: FieldShape | None) -> int:
    """What all archives describe comes first, and a format's own numbers last."""
    if not predicate.startswith(_OURS):
        return 0
    return 2 if field and field.kind == "integer" else 1


def _is_part_of(term: Term, subject: Iri) -> TypeGuard[Iri]:
    return is_iri(term) and "#" in term and iris.whole(term) == iris.whole(subject)


def _literal_text(term: Term) -> str:
    text = plain(term).strip()
    match datatype_of(term):
        case "boolean":
            return str(_("yes") if text in ("true", "1") else _("no"))
        case "dateTime":
            return text.replace("T", " ").replace("Z", " UTC")
    return text


@cache
def _fields_by_class() -> dict[Term, list[FieldShape]]:
    return {
        target: [field for field in fields if not field.inverse]
        for name in format_names()
        for target, fields in field_shapes(name).items()
    }
