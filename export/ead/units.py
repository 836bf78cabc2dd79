"""Writes the description of one unit."""

from collections import Counter
from collections.abc import Iterator

from fondsgraph.export.ead.elements import XmlElement, element, mark_internal, name_of, wrapped
from fondsgraph.export.ead.fields import writer_of
from fondsgraph.export.ead.ids import Ids
from fondsgraph.export.ead.inherited import add_inherited, stated_for, years_element
from fondsgraph.export.ead.qualifiers import NOTES, Pointer, QualifierWriter
from fondsgraph.export.ead.roles import Roles
from fondsgraph.export.ead.values import (
    STRUCTURAL,
    UnitView,
    Value,
    Withholding,
    is_part,
    position_of,
)
from fondsgraph.model.graph import Graph, Node, reached_from
from fondsgraph.model.terms import Iri, Term, plain, typed
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.properties import lineage
from fondsgraph.schemas import ead
from fondsgraph.schemas.qualifiers import CONDITIONS

_IN_DID = (
    *("unitid", "unittitle", "unitdate", "origination", "physdesc", "container", "repository"),
    *("langmaterial", *ead.DID_NOTES, "dao"),
)
_AFTER_DID = (*NOTES, "descgrp", "controlaccess")
_RANKS = {name: rank for rank, name in enumerate((*_IN_DID, *_AFTER_DID, *ead.HEADING_CLASSES))}
_EAD_LEVELS = {ours: theirs for theirs, ours in ead.LEVELS.items() if ours != "other"}
_LEADING = {v.TITLE: 0, v.REFERENCE_CODE: 1, v.IDENTIFIER: 2}
_IMPLIED = v.term("fg:eadImplied")


class UnitWriter:
    """Writes units of one graph. `lost` counts, by predicate, what EAD has no place for."""

    def __init__(self, graph: Graph, withholding: Withholding) -> None:
        self._graph = graph
        self._withholding = withholding
        self.ids = Ids(graph)
        self._objects = graph.inverse(v.term("rico:isOrWasInstantiationOf"))
        self._implied = STRUCTURAL.union(ontology().subjects(_IMPLIED, typed("true", "boolean")))
        self.lost: Counter[Iri] = Counter()
        self.mentioned: set[Iri] = set()
        self.pointers: list[Pointer] = []

    def write(self, unit: Iri, name: str, has_components: bool) -> XmlElement:
        """An archdesc or a c, ready for the units below it: see `holder_in`."""
        withheld = self._withholding.withholds(unit)
        graph = self._graph if withheld else self._withholding.view
        view = UnitView(graph, self._withholding, unit, self.ids)
        view.said.update(map(plain, self._graph.values(unit, v.PARENT)))
        node = dict(self._graph.nodes.get(unit, {}))
        if unit in self._objects:
            node[ead.DIGITAL_OBJECT] = [*node.get(ead.DIGITAL_OBJECT, ()), *self._objects[unit]]
        if name == "archdesc":
            node[v.HOLDER] = self._holders(unit)
        unwritten: list[tuple[Iri, Term]] = []
        qualifiers = QualifierWriter(self._graph, unit, self.pointers)
        fields = self._fields(unit, node, view, unwritten, qualifiers)
        self._add_years(unit, fields)
        for part in map(Iri, self._graph.values(unit, ead.INTERNAL)):
            own = QualifierWriter(self._graph, part, self.pointers)
            internal = self._fields(part, self._graph.nodes.get(part, {}), view, unwritten, own)
            for field in (*internal, *own.structure_as_notes()):
                mark_internal(field)
                fields.append(field)
        if name == "archdesc":
            fields += self._conditions_above(unit, view)
            add_inherited(self._graph, unit, fields, self.ids)
        self._count_lost(unwritten, view.said)
        self.mentioned.update(Iri(f"<{text}>") for text in view.said)

        fields.sort(key=lambda field: _RANKS[name_of(field)])
        in_did = [field for field in fields if name_of(field) in _IN_DID]
        made = element(name, "", self._level(unit, required=name == "archdesc"))
        if v.COMPONENT_ID in node:
            made.set("id", self.ids.of_unit(unit))
        made.append(did := wrapped("did", *(in_did or [element("unittitle")])))
        made.extend(field for field in fields if name_of(field) in _AFTER_DID)
        if headings := [field for field in fields if name_of(field) in ead.HEADING_CLASSES]:
            made.append(wrapped("controlaccess", *headings))
        qualifiers.describe_unit(made, did)
        column_heads = [*qualifiers.column_heads(has_components)]
        made.extend(each for each in column_heads if name_of(each) != "thead")
        if has_components:
            holder_in(made).extend(each for each in column_heads if name_of(each) == "thead")
        if withheld:
            mark_internal(made)
        return made

    def _conditions_above(self, unit: Iri, view: UnitView) -> Iterator[XmlElement]:
        """What the levels above say of access and use holds for a part that is written alone."""
        graph = self._graph
        for upper in reached_from([unit], lambda each: graph.links(each, v.PARENT))[1:]:
            node = graph.nodes.get(upper, {})
            node = {p: node[p] for p in node if not CONDITIONS.isdisjoint(lineage(p))}
            own = QualifierWriter(graph, upper, self.pointers)
            for field in self._plain_fields(upper, node, view, [], own):
                head = element("head", stated_for(graph, upper))
                around = element(name_of(field), "", {"altrender": "inherited"})
                around.extend([head, field])
                yield around

    def _holders(self, unit: Term) -> list[Term]:
        """The unit's own holders, or else those of the nearest unit above that has any."""
        climbed = set()
        while not self._graph.values(unit, v.HOLDER) and unit not in climbed:
            climbed.add(unit)
            unit = self._graph.value(unit, v.PARENT) or unit
        return list(self._graph.values(unit, v.HOLDER))

    def _fields(
        self,
        subject: Term,
        node: Node,
        view: UnitView,
        unwritten: list[tuple[Iri, Term]],
        qualifiers: QualifierWriter,
    ) -> list[XmlElement]:
        fields = self._plain_fields(subject, node, view, unwritten, qualifiers)
        return qualifiers.grouped([*fields, *qualifiers.without_values()])

    def _plain_fields(
        self,
        subject: Term,
        node: Node,
        view: UnitView,
        unwritten: list[tuple[Iri, Term]],
        qualifiers: QualifierWriter,
    ) -> Iterator[XmlElement]:
        seen: set[tuple[str, Term]] = set()
        withheld, roles = self._withholding.withholds(subject), Roles(subject, node, view)

        def marked(value: Term, field: XmlElement) -> XmlElement:
            if self._withholding.withholds(value) and not withheld:
                mark_internal(field)
            return field

        for predicate in sorted(node.keys() - self._implied, key=_precedence):
            writer = writer_of(predicate)
            if writer is None or self._withholding.is_private(subject, predicate):
                unwritten += [(predicate, value) for value in node[predicate]]
                continue
            write, label = writer
            if predicate == v.IDENTIFIER and v.REFERENCE_CODE in node:
                label = "identifier"
            for value in self._in_order(predicate, node[predicate]):
                if is_part(value):
                    unwritten.append((predicate, value))  # it may say more than is written
                if not plain(value).strip() or self._is_repeated_by_part(node, predicate, value):
                    continue
                field = write(Value(value, view), label)
                # Formats state some things twice: as their own field, and as the common one.
                if field is not None and (key := (_role_of(field), value)) not in seen:
                    seen.add(key)
                    roles.mark(field, predicate, value)
                    for each in qualifiers.qualified(field, (predicate, value)):
                        yield marked(value, each)
        for agent, name in roles.other_names():
            for each in qualifiers.qualified_name(name, agent):
                yield marked(agent, each)

    def _in_order(self, predicate: Iri, values: list[Term]) -> list[Term]:
        if predicate == v.HOLDER:  # they come by rank, and an agent's own position says nothing
            return values
        return sorted(values, key=lambda value: position_of(self._graph, value))

    def _is_repeated_by_part(self, node: Node, predicate: Iri, value: Term) -> bool:
        """Whether this is the main identifier, which another one gives with its type."""
        parts = node.get(ead.OTHER_IDENTIFIER, ()) if predicate == v.IDENTIFIER else ()
        return any(self._graph.value(part, ead.TEXTUAL_VALUE) == value for part in parts)

    def _add_years(self, unit: Iri, fields: list[XmlElement]) -> None:
        """The years as a date, unless dates with a place of their own in EAD gave them."""
        made = None if self._graph.values(unit, ead.DATE) else years_element(self._graph, unit)
        if made is not None:
            fields[:] = [
                made,
                *(f for f in fields if (name_of(f), f.text) != ("unitdate", made.text)),
            ]

    def _level(self, unit: Iri, required: bool) -> dict[str, str]:
        level = self._graph.value(unit, v.LEVEL)
        name = self._graph.text(unit, ead.OTHER_LEVEL) or (level and iris.identifier_in(Iri(level)))
        if not name:
            return {"level": "otherlevel"} if required else {}
        if name in ead.LEVELS or name in _EAD_LEVELS:
            return {"level": _EAD_LEVELS.get(name, name)}
        return {"level": "otherlevel", "otherlevel": "" if name == "other" else name}

    def _count_lost(self, unwritten: list[tuple[Iri, Term]], said: set[str]) -> None:
        """Count each value that no element gives, and look into parts for theirs."""
        visited = set()
        for predicate, value in unwritten:
            if is_part(value) and value in self._graph.nodes:
                if value not in visited:
                    visited.add(value)
                    unwritten += [
                        (inner, inner_value)
                        for inner, values in self._graph.nodes[value].items()
                        if inner not in STRUCTURAL
                        for inner_value in values
                    ]
            elif plain(value) and plain(value) not in said:
                self.lost[predicate] += 1


def holder_in(unit: XmlElement) -> XmlElement:
    """The element for a unit's components: a c itself, or the first dsc of an archdesc."""
    if name_of(unit) == "c":
        return unit
    if not any(name_of(each) == "dsc" for each in unit):
        unit.append(element("dsc"))
    return next(each for each in unit if name_of(each) == "dsc")


def _precedence(predicate: Iri) -> tuple[int, bool, Iri]:
    """Readers go by the first element of a name, and a labelled one only adds to the others."""
    writer = writer_of(predicate)
    return _LEADING.get(predicate, len(_LEADING)), bool(writer and writer[1]), predicate


def _role_of(field: XmlElement) -> str:
    return name_of(field) + field.get("label", "")
