"""Turns the triples of any resource into labelled facts, with no word of RDF in them."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeGuard

from flask_babel import gettext as _
from markupsafe import Markup

from fondsgraph.model.collation import collation_keys
from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, Term, datatype_of, integer_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import format_names
from fondsgraph.schemas.qualifiers import HTML, LABEL, QUALIFIED_VALUE
from fondsgraph.server.languages import language
from fondsgraph.server.portal import fields
from fondsgraph.server.portal.labels import code_label, name_of, term_label
from fondsgraph.server.portal.links import address_of
from fondsgraph.server.portal.markup import shown_html
from fondsgraph.server.portal.qualifiers import QualifierWording, Wording
from fondsgraph.shapes.fields import FieldShape, field_shapes
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.navigation import public_resources_at

# The texts of an authority record whose entry may have their markup beside them.
MARKED_UP = {v.term("fg:historyText"), v.term("fg:entryText")}
_NO_SHORTCUTS = {v.AGENT_ROLE, v.LINEAR_METRES}


@dataclass(frozen=True, slots=True)
class Value:
    """A text, which may name the resource `iri` that we show at `address`.

    A part has an `aside` that is written after it in brackets, and any further `facts`. A page
    shows the `label`, and then the `html` if there is any. `qualifiers` are as the source has them.
    """

    text: str = ""
    address: str | None = None
    iri: str | None = None
    aside: str = ""
    facts: Sequence["Fact"] = ()
    label: str = ""
    html: Markup | None = None
    qualifiers: Mapping[str, str] | None = None

    def __str__(self) -> str:
        text = self.text if self.text.startswith(self.label) else f"{self.label}: {self.text}"
        if not (self.aside or self.facts):
            return text
        rest = "; ".join(f"{fact.label}: {fact}" for fact in self.facts)
        aside = "; ".join(filter(None, (self.aside, rest)))
        return f"{text} ({aside})" if text and aside else text or aside


@dataclass(frozen=True, slots=True)
class Fact:
    """One field with its values."""

    predicate: Iri
    label: str
    values: Sequence[Value]

    def __str__(self) -> str:
        return "; ".join(map(str, self.values))

    @property
    def has_html(self) -> bool:
        """Whether any value has markup."""
        return any(value.html for value in self.values)


class FactReader:
    """Reads the facts of the resources in a graph, field by field."""

    _passed_over = fields.BOOKKEEPING
    _passed_over_in_units = _passed_over | profile.RESTATING | {v.LABEL}

    def __init__(self, db: Database, graph: Graph, minter: Minter) -> None:
        self._graph = graph
        self._minter = minter
        self._language = language()
        # A unit may have thousands of children, which its facts leave out.
        links = {
            value
            for node in graph.nodes.values()
            for predicate in node.keys() - self._passed_over_in(node.get(v.TYPE, ()))
            for value in node[predicate]
        }
        ours = (o for o in links if o.startswith(minter.prefix) and o not in graph.nodes)
        self._linked = public_resources_at(db, (minter.path_of(Iri(o)) for o in ours))
        self._db = db
        self._heading_keys: dict[str, bytes] | None = None
        # A finding aid asks for the same few labels and terms many thousands of times.
        self._label: Callable[[Iri, tuple[Term, ...]], str] = cache(term_label)
        self._link = cache(self._linked_value)
        self._literal = cache(self._literal_text)

    def facts(self, resource: Iri, shown: Collection[tuple[Iri, Term]] = ()) -> list[Fact]:
        """The facts of a resource, but for the (predicate, value) pairs `shown` elsewhere."""
        return self._facts(resource, self._graph.nodes.get(resource, {}), shown, {resource})

    def further_qualifiers(self, resource: Iri, shown: Collection[tuple[Iri, Term]]) -> list[Fact]:
        """What qualifies the resource itself, and the values that are `shown` without that."""
        if not self._graph.values(resource, QUALIFIED_VALUE):
            return []
        wording = self._wording(resource)
        found = [(LABEL, [_qualified(Value(), each) for each in wording.of_the_resource()])]
        for predicate, term in sorted(shown):
            value = self._value(predicate, term, resource, set())
            telling = (each for each in wording.of((predicate, term)) if each.label or each.aside)
            found.append((predicate, [_qualified(value, each) for each in telling]))
        return [Fact(each, self._label(each, ()), values) for each, values in found if values]

    def _wording(self, subject: Iri) -> QualifierWording:
        def public(unit: Iri) -> tuple[str, str] | None:
            linked = self._link(unit)
            return (linked.text, linked.address) if linked.address else None

        return QualifierWording(self._graph, subject, public)

    def _passed_over_in(self, types: Collection[Term]) -> frozenset[Iri]:
        return self._passed_over_in_units if v.RECORD_RESOURCE in types else self._passed_over

    def _facts(
        self, subject: Iri, node: Node, shown: Collection[tuple[Iri, Term]], seen: set[Iri]
    ) -> list[Fact]:
        types = tuple(self._graph.values(subject, v.TYPE))
        own = _fields_of(types)
        repeated: set[Term] | None = None
        ranked: dict[tuple[tuple[int, ...], str], Fact] = {}
        passed_over = self._passed_over_in(types)
        wording = self._wording(subject) if QUALIFIED_VALUE in node else None
        for predicate, terms in node.items():
            if predicate in passed_over:
                continue
            for term in self._in_order(subject, predicate) if len(terms) > 1 else terms:
                if (predicate, term) in shown or (wording and (predicate, term) in wording.hidden):
                    continue
                place, field = self._field_of(own.get(predicate, ()), term)
                if field is None and predicate not in _NO_SHORTCUTS:
                    repeated = repeated or set(self._repeatable_values(subject, own, shown))
                    if term in repeated:
                        continue
                value = self._value(predicate, term, subject, seen)
                if value.text or value.facts:
                    rank = (place,) if "#" in subject else (fields.prominence(predicate), place)
                    label = self._label(predicate, tuple(field.labels) if field else ())
                    known = ranked.get((rank, label))
                    worded = wording.of((predicate, term)) if wording else ()
                    values = [_qualified(value, each) for each in worded] or [value]
                    values = [*known.values, *values] if known else values
                    ranked[rank, label] = Fact(predicate, label, values)
        return [ranked[key] for key in sorted(ranked, key=lambda key: key[0])]

    def _value(self, predicate: Iri, term: Term, subject: Iri, seen: set[Iri]) -> Value:
        if not is_iri(term):
            html = self._graph.text(subject, HTML) if predicate in MARKED_UP else None
            return Value(
                self._literal(term), html=shown_html(html, lambda _: None) if html else None
            )
        if not _is_part_of(term, subject):
            return self._link(term)
        if term in seen:
            return Value()
        seen.add(term)
        return self._part(term, seen)

    def _part(self, part: Iri, seen: set[Iri]) -> Value:
        return Value(facts=self._facts(part, self._graph.nodes.get(part, {}), (), seen))

    def _linked_value(self, term: Iri) -> Value:
        if not term.startswith(self._minter.prefix):
            return Value(code_label(term) or plain(term), iri=plain(term))
        path = self._minter.path_of(term)
        linked = (
            public_resources_at(self._db, [path]) if term in self._graph.nodes else self._linked
        )
        if target := linked.get(path):
            return Value(name_of(target), address_of(target.path), plain(term))
        return Value(label_of(self._graph, term) or iris.identifier_in(term))

    def _literal_text(self, term: Term) -> str:
        text = plain(term).strip()
        match datatype_of(term):
            case "boolean":
                return str(_("yes") if text in ("true", "1") else _("no"))
            case "dateTime":
                return text.replace("T", " ").replace("Z", " UTC")
        return text

    def _repeatable_values(
        self, subject: Iri, own: Collection[Iri], shown: Collection[tuple[Iri, Term]]
    ) -> Iterator[Term]:
        """What a shortcut may only repeat: the values of the node's fields and of its parts."""
        node = self._graph.nodes.get(subject, {})
        pending = [o for p, each in node.items() if p in own for o in each]
        pending += [o for o in node.get(v.AGENT_ROLE, ()) if (v.AGENT_ROLE, o) not in shown]
        seen = {subject}
        for value in pending:
            yield value
            if _is_part_of(value, subject) and value not in seen:
                seen.add(value)
                for predicate, values in self._graph.nodes.get(value, {}).items():
                    pending += [] if predicate in fields.BOOKKEEPING else values

    def _field_of(
        self, candidates: Sequence[tuple[int, FieldShape]], term: Term
    ) -> tuple[int, FieldShape | None]:
        """The field that a value stands in, and its place among the fields of the format."""
        if len(candidates) > 1:
            types = self._graph.values(term, v.TYPE)
            candidates = [each for each in candidates if each[1].node_class in types] or candidates
        return candidates[0] if candidates else (fields.LAST, None)

    def _in_order(self, subject: Iri, predicate: Iri) -> Sequence[Term]:
        graph = self._graph
        terms = graph.values(subject, predicate)
        if fields.is_heading(predicate):
            texts = self._heading_texts(subject, predicate)
            keys = self._keys_of(texts.values())
            return sorted(terms, key=lambda o: keys[texts[o]])
        placers = {
            graph.value(entry, v.VALUE): entry
            for entry in reversed(graph.values(subject, v.VALUE_ORDER))
            if graph.value(entry, v.ORDERED_PROPERTY) == predicate
        }
        return sorted(
            terms, key=lambda o: integer_of(graph.value(placers.get(o) or o, v.POSITION)) or 0
        )

    def _heading_texts(self, subject: Iri, predicate: Iri) -> dict[Term, str]:
        terms = self._graph.values(subject, predicate)
        return {o: self._value(predicate, o, subject, set()).text for o in terms}

    def _keys_of(self, texts: Collection[str]) -> dict[str, bytes]:
        """The first call takes every heading in the graph, so a finding aid needs one query."""
        if self._heading_keys is None:
            self._heading_keys = {}
            texts = [*texts]
            for subject, node in self._graph.nodes.items():
                for predicate, terms in node.items():
                    if len(terms) > 1 and fields.is_heading(predicate):
                        texts += self._heading_texts(subject, predicate).values()
        keys = self._heading_keys
        keys |= collation_keys((text for text in texts if text not in keys), self._language)
        return keys


def _qualified(value: Value, wording: Wording) -> Value:
    return replace(
        value,
        text=wording.text or value.text,
        aside="; ".join(dict.fromkeys(filter(None, (value.aside, wording.aside)))),
        label=wording.label,
        html=wording.html or None,
        qualifiers=wording.attributes,
    )


def _is_part_of(term: Term, subject: Iri) -> TypeGuard[Iri]:
    return is_iri(term) and "#" in term and iris.whole(term) == iris.whole(subject)


@cache
def _fields_of(types: tuple[Term, ...]) -> dict[Iri, list[tuple[int, FieldShape]]]:
    found: dict[Iri, list[tuple[int, FieldShape]]] = {}
    shapes = (field_shapes(name).get(Iri(each), ()) for each in types for name in format_names())
    for place, field in enumerate(f for some in shapes for f in some if not f.inverse):
        found.setdefault(field.predicate, []).append((place, field))
    return found
