"""Writes facts as an archivist would: “Box 3, folder 17”, “0,3 m”, a name with its role."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from babel.numbers import get_decimal_symbol

from fondsgraph.model.terms import Iri, Term, datatype_of, is_iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import profile
from fondsgraph.schemas.containers import STORED_IN, WITHIN, Place, place_text, places_of
from fondsgraph.server.portal import fields
from fondsgraph.server.portal.facts import Fact, FactReader, Value

_QUANTITY = v.term("rico:quantity")
_NOTE = v.term("rico:note")
_MOST_DIGITS = 40
_decimal_symbol = cache(get_decimal_symbol)


class WordedFactReader(FactReader):
    """For the public, who need no field that only repeats another."""

    _passed_over = fields.UNSHOWN
    _passed_over_in_units = _passed_over | profile.RESTATING | {v.LABEL}

    def facts(self, resource: Iri, shown: Collection[tuple[Iri, Term]] = ()) -> list[Fact]:
        """The facts of a resource, but for the (predicate, value) pairs `shown` elsewhere."""
        return [self._worded(resource, fact) for fact in super().facts(resource, shown)]

    def _worded(self, resource: Iri, fact: Fact) -> Fact:
        if fact.predicate == v.LINEAR_METRES:
            return replace(fact, values=[Value(f"{value} m") for value in fact.values])
        if fact.predicate != STORED_IN:
            return fact
        named = dict(zip(self._in_order(resource, STORED_IN), fact.values, strict=False))
        places = (place for place in places_of(self._graph, resource) if named.keys() >= {*place})
        return replace(fact, values=[self._place(place, named) for place in places])

    def _place(self, place: Place, named: Mapping[Term, Value]) -> Value:
        """The containers of one place as one value, which leads to its box."""
        text = place_text([named[each].text for each in place])
        words = set(text.casefold().replace(",", " ").split())
        notes = (named[each].aside or self._graph.text(each, _NOTE) or "" for each in place)
        asides = dict.fromkeys(note for note in notes if note and note.casefold() not in words)
        box = named[place[0]]
        if len(boxes := self._graph.links(place[0], WITHIN)) == 1:
            box = self._link(boxes[0])
        return Value(text, box.address, box.iri, "; ".join(asides))

    def _part(self, part: Iri, seen: set[Iri]) -> Value:
        """As an archivist would write it: what it names, and the rest in brackets."""
        node = {**self._graph.nodes.get(part, {})}
        lead = Value()
        if measure := next(filter(fields.is_measure, node), None):
            lead = self._extent(node.pop(_QUANTITY, None), node.pop(measure)[0])
        elif naming := next((each for each in fields.LEADS if each in node), None):
            if len(node[naming]) == 1:
                lead = self._value(naming, node.pop(naming)[0], part, seen)
            for repeating in fields.REPEATING.get(naming, ()):
                node.pop(repeating, None)
        if not lead.text:
            return Value(facts=self._facts(part, node, (), seen))
        facts = self._facts(part, node, (), seen) if node.keys() - fields.UNSHOWN else []
        asides = dict.fromkeys(str(fact) for fact in facts if fact.predicate in fields.ASIDES)
        rest = [fact for fact in facts if fact.predicate not in fields.ASIDES]
        return replace(lead, aside="; ".join(asides), facts=rest)

    def _extent(self, quantities: Sequence[Term] | None, measure: Term) -> Value:
        name = self._link(measure).text if is_iri(measure) else plain(measure)
        if not quantities:
            return Value(name)
        symbol = fields.SYMBOLS.get(measure) or f"× {name}"
        return Value(f"{self._literal(quantities[0])} {symbol}")

    def _literal_text(self, term: Term) -> str:
        text = super()._literal_text(term)
        is_number = len(text) < _MOST_DIGITS and text.replace(".", "", 1).isdecimal()
        if not is_number or datatype_of(term) != "decimal":
            return text
        digits = f"{Decimal(text):f}"
        digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
        return digits.replace(".", _decimal_symbol(self._language))
