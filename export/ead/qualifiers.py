"""Puts what qualifies a value on its element, and gathers the elements of a group."""

from collections.abc import Iterator
from copy import deepcopy

from fondsgraph.export.ead import grammar
from fondsgraph.export.ead.elements import (
    XmlElement,
    allows,
    element,
    name_of,
    paragraphs_in,
    set_attributes,
)
from fondsgraph.export.ead.markup import MarkupWriter, tree_of
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, is_iri
from fondsgraph.model.tree import Element
from fondsgraph.schemas import ead
from fondsgraph.schemas.cross_references import target_of
from fondsgraph.schemas.qualifiers import GROUPS, Qualifiers, Statement, qualifiers_of

Pointer = tuple[XmlElement, Iri]
"""An element that refers to a unit."""

NOTES = (*ead.NOTES, "index", "note")

_MARKED_UP = (*NOTES, *ead.DID_NOTES, "physdesc", "unitdate", "unitid", "unittitle")
_MEMBERS = {
    "controlaccess": {*ead.HEADING_CLASSES, "controlaccess"},
    "descgrp": {*NOTES, "descgrp"},
}
_OF_STRUCTURE = ("c", "did", "dsc", "thead")


class QualifierWriter:
    """Writes the qualifiers of one unit, or of its internal part. It adds to `pointers`."""

    def __init__(self, graph: Graph, subject: Term, pointers: list[Pointer]) -> None:
        self._graph = graph
        self._pointers = pointers
        self._all = qualifiers_of(graph, subject)
        self._by_value: dict[Statement, list[Qualifiers]] = {}
        for each in self._all:
            for statement in each.values if each.element not in GROUPS else ():
                self._by_value.setdefault(statement, []).append(each)
        self._whole: set[Qualifiers] = set()
        self._made: dict[Statement, list[XmlElement]] = {}

    def qualified(self, field: XmlElement, statement: Statement) -> list[XmlElement]:
        """The elements for a value, given its plain one. Another value's may hold it already."""
        if not self._all:
            return [field]
        found = self._by_value.get(statement)
        made = [field] if found is None else [*self._each(field, statement, found)]
        self._made[statement] = made
        return made

    def qualified_name(self, name: XmlElement, agent: Term) -> list[XmlElement]:
        """The same for an agent whose link has no element, so that only its role is written."""
        linked = (each for q in self._all for each in q.values if each[1] == agent)
        statement = next((each for each in linked if each not in self._made), None)
        return self.qualified(name, statement) if statement else [name]

    def without_values(self) -> Iterator[XmlElement]:
        """The notes that have a heading or attributes, and no text."""
        for each in self._all:
            if not each.values and each.element not in (*GROUPS, *_OF_STRUCTURE):
                yield self._from_markup(each, each.element, tree_of(each.html) or Element(""))

    def grouped(self, fields: list[XmlElement]) -> list[XmlElement]:
        """The fields, with each group in the place of its members."""
        for each in (each for each in self._all if each.element in GROUPS):
            made = (made for statement in each.values for made in self._made.get(statement, ()))
            tops = dict.fromkeys([one, *one.iterancestors()][-1] for one in made)
            members = [top for top in tops if name_of(top) in _MEMBERS[each.element]]
            group = element(each.element)
            group.extend(members or [element("p")])
            _describe(group, each)
            fields = [*(field for field in fields if field.getparent() is None), group]
        return fields

    def describe_unit(self, unit: XmlElement, did: XmlElement) -> None:
        """Give a unit and its did their own headings and attributes, and add any dsc."""
        for each in self._all:
            if each.element == "dsc":
                unit.append(element("dsc"))
                _describe(unit[-1], each)
            elif each.element in ("c", "did"):
                _describe(unit if each.element == "c" else did, each)

    def structure_as_notes(self) -> Iterator[XmlElement]:
        """The same for an internal part, which has no elements of its own to put them on."""
        for each in self._all:
            if each.element in _OF_STRUCTURE:
                name = "thead" if each.html else "odd"
                yield self._from_markup(each, name, tree_of(each.html) or Element(""))

    def column_heads(self, has_components: bool) -> Iterator[XmlElement]:
        """Only one thead can stand before the components. Any other is written as a note."""
        for each in self._all:
            if each.element == "thead" and (tree := tree_of(each.html)):
                tree.name = "thead"
                yield self._writer(each).field(tree, ("thead",) if has_components else ())
                has_components = False

    def _each(
        self, field: XmlElement, statement: Statement, found: list[Qualifiers]
    ) -> Iterator[XmlElement]:
        for each in found:
            if each in self._whole:
                continue
            name = each.element or name_of(field)
            tree = tree_of(each.html) if each.html and name_of(field) in _MARKED_UP else None
            if tree is None and name_of(field) in NOTES and not is_iri(statement[1]):
                tree = _paragraphs(each.body(*statement))
            elif tree:
                self._whole.add(each)
            if tree is None:
                yield _with_qualifiers(deepcopy(field), each)
            elif name == name_of(field) and name in ("unitdate", "unitid"):
                tree.attributes = {str(key): str(value) for key, value in field.items()}
                yield self._from_markup(each, name, tree)
            else:
                yield self._from_markup(each, name, tree)

    def _from_markup(self, qualifiers: Qualifiers, name: str, tree: Element) -> XmlElement:
        attributes = _attributes(qualifiers)
        is_headed = name in grammar.HEADED or name not in _MARKED_UP
        if is_headed and qualifiers.label:
            attributes = _attributes(qualifiers, with_label=False)
            if not tree.find("head") or tree.children[0].name != "head":
                tree.children.insert(0, Element("head", text=qualifiers.label, tail=tree.text))
                tree.text = ""
        tree.name, tree.attributes = name, tree.attributes | attributes
        return self._writer(qualifiers).field(tree, _MARKED_UP)

    def _writer(self, qualifiers: Qualifiers) -> MarkupWriter:
        def on_pointer(made: XmlElement, number: str) -> None:
            if target := target_of(self._graph, qualifiers.iri, number):
                self._pointers.append((made, target))

        return MarkupWriter(on_pointer)


def _paragraphs(text: str) -> Element:
    note = Element("")
    for first, *rest in paragraphs_in(text) if text else ():
        breaks = [Element("lb", tail=line) for line in rest]
        note.children.append(Element("p", text=first, children=breaks))
    return note


def _attributes(qualifiers: Qualifiers, with_label: bool = True) -> dict[str, str]:
    named = {"label": qualifiers.label if with_label else "", "type": qualifiers.kind}
    # RDF from outside could otherwise repeat an id, or mark what is public as internal.
    others = {k: v for k, v in qualifiers.attributes.items() if k not in ("audience", "id")}
    return {name: value for name, value in named.items() if value} | others


def _describe(made: XmlElement, qualifiers: Qualifiers) -> None:
    has_head = len(made) > 0 and name_of(made[0]) == "head"
    is_headed = name_of(made) in grammar.HEADED and not has_head
    if is_headed and qualifiers.label:
        made.insert(0, element("head", qualifiers.label))
    set_attributes(made, _attributes(qualifiers, with_label=not is_headed))


def _with_qualifiers(field: XmlElement, qualifiers: Qualifiers) -> XmlElement:
    """Each attribute goes to the outermost element that allows it, or that it names."""
    for name, value in _attributes(qualifiers).items():
        owner, _, own = name.rpartition(".")
        fitting = (
            each
            for each in field.iter()
            if name_of(each) == (owner or name_of(each)) and allows(each, own, value)
        )
        if (place := next(fitting, None)) is None:
            set_attributes(field, {name: value})
        else:
            set_attributes(place, {own: value})
    return field
