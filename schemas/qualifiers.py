"""What qualifies a value: its label, its type, its markup and any other attribute.

The plain property stays on the resource. Where it does not say all, the resource also has a part
that names the property and the value, and holds the rest. docs/graph.md describes it.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

from lxml import etree

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, Term, is_iri, literal, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.borrowed_terms import labels_of_term
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.marks import words_of

QUALIFIED_VALUE = term("fg:qualifiedValue")
QUALIFIES = term("fg:qualifies")
LABEL = term("fg:label")
KIND = term("rico:type")
ATTRIBUTE = term("fg:qualifier")
HTML = term("fg:html")
ELEMENT = term("fg:sourceElement")

CONDITIONS = {term("rico:conditionsOfAccess"), term("rico:conditionsOfUse")}
SCOPES = {"ead": N_("Description"), "dao": N_("Digital objects")}
"""What a condition applies to, by the types that the European and the German portal prescribe."""
GROUPS = ("controlaccess", "descgrp")
"""The elements whose label stands over several values, each of which may have one of its own."""

_NOTE = term("rico:note")
_NOT_STATED = Iri("")
_FILLERS = "a and collection for general governing information note notes of on s statement the to"
# The words of the headings that DACS, ISAD(G) and cataloguing systems give each field.
_HEADING_WORDS = {
    "dcterms:abstract": "summary",
    "fg:acquisitionNote": "immediate transfer provenance",
    "fg:appraisalNote": "destruction scheduling",
    "fg:copiesNote": "existence location alternate alternative form forms format formats available",
    "fg:creatorHistory": "biographical biography historical administrative organizational sketch",
    "fg:custodialHistory": "custodial",
    "fg:languageNote": "languages material materials",
    "fg:originalsNote": "existence location",
    "fg:otherFindingAids": "aid",
    "fg:physicalFacet": "facet description",
    "fg:physicalDimensions": "physical description",
    "fg:processingNote": "processing history",
    "fg:relatedMaterialNote": "materials archival units description",
    "fg:separatedMaterialNote": "materials",
    "fg:shelfLocation": "physical",
    "fg:technicalRequirements": "physical characteristics",
    "fg:bibliographyNote": "bibliography publication",
    "rico:conditionsOfAccess": "restrictions",
    "rico:conditionsOfUse": "restrictions terms reproduction",
    "rico:hasOrHadHolder": "repository location",
    "rico:hasOrHadLanguage": "languages material materials",
    "rico:isAssociatedWithDate": "date span inclusive bulk",
    "rico:recordResourceExtent": "physical description quantity",
    "rico:recordResourceStructure": "system organization papers records",
    "rico:scopeAndContent": "contents",
}
_GROUP_WORDS = frozenset(
    """access additional administrative and bodies controlled corporate descriptive families form
    genre genres headings index information names occupations organizations people persons places
    points search selected subject subjects terms titles topics""".split()  # noqa: SIM905
)
_PHYSICAL = {*map(term, ("rico:recordResourceExtent", "fg:physicalFacet", "fg:physicalDimensions"))}

Statement = tuple[Iri, Term]


@dataclass(slots=True, eq=False)
class Qualifiers:
    """What qualifies the `values` that one element of the source gave.

    An attribute of an element inside it has a name such as `part.type`. `element` is the name of
    the element, where the property does not tell it. One that gave no values has only qualifiers.
    """

    values: list[Statement]
    label: str = ""
    kind: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict)
    html: str = ""
    element: str = ""
    iri: Iri = _NOT_STATED

    def node(self) -> Node:
        """The statements of its part."""
        node: Node = {}
        if self.values:
            node[QUALIFIES] = [*{predicate: None for predicate, _ in self.values}]
            node[v.VALUE] = [*{value: None for _, value in self.values}]
        for predicate, text in ((LABEL, self.label), (KIND, self.kind), (ELEMENT, self.element)):
            if text:
                node[predicate] = [literal(text)]
        if self.attributes:
            node[ATTRIBUTE] = attribute_terms(self.attributes)
        if self.html:  # no rdf:HTML, which rdflib would rewrite on its way through a program
            node[HTML] = [literal(self.html)]
        return node

    def own_label(self, predicate: Iri) -> str:
        """The label, unless it only names the field."""
        is_stock = names_field(self.label, predicate) or (
            self.element in GROUPS and _GROUP_WORDS.issuperset(words_of(self.label.lower()).split())
        )
        return "" if is_stock else self.label.rstrip(" :")

    def lead(self, predicate: Iri) -> str:
        """What a plain text begins with, as a condition or a bare note would mislead without it."""
        label, kind = self.label, self.kind
        if predicate in CONDITIONS:
            scope = f"{SCOPES.get(kind.lower(), kind)}: " if kind else ""
            return scope if names_field(label, predicate) else f"{scope}{label}\n\n"
        if predicate != _NOTE or self.element in GROUPS:
            return ""
        if self.element:
            return "" if names_field(label, predicate) else f"{label.rstrip(' :')}: "
        return f"{label}\n\n" if label else kind and f"{kind}: "

    def body(self, predicate: Iri, value: Term) -> str:
        """A plain text without its `lead`."""
        text, lead = plain(value), self.lead(predicate)
        return "" if text == lead.rstrip() else text.removeprefix(lead)


def parse_html(html: str) -> etree._Element | None:
    """Our HTML, which is also XML, in a div. None for what is not, as RDF may bring anything."""
    parser = etree.XMLParser(remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(f"<div>{html}</div>".encode(errors="replace"), parser)
    except etree.XMLSyntaxError:
        return None


def attribute_terms(attributes: Mapping[str, str]) -> list[Term]:
    """The values of `fg:qualifier`."""
    return [literal(f"{name}={value}") for name, value in attributes.items()]


def attributes_of(graph: Graph, subject: Term) -> dict[str, str]:
    """The inverse of `attribute_terms`."""
    pairs = (plain(each).partition("=") for each in graph.values(subject, ATTRIBUTE))
    return {name: value for name, _, value in pairs}


@lru_cache(maxsize=4096)
def names_field(label: str, predicate: Iri) -> bool:
    """Whether a label says no more than the name of its field, as "Scope and Contents" does."""
    return _words_naming(predicate).issuperset(words_of(label.lower()).split())


@cache
def _words_naming(predicate: Iri) -> frozenset[str]:
    usual = (words for name, words in _HEADING_WORDS.items() if term(name) == predicate)
    texts = (_FILLERS, *usual, *map(plain, labels_of_term(predicate)))
    return frozenset(re.findall(r"\w+", words_of(" ".join(texts))))


def qualifiers_of(graph: Graph, subject: Term) -> list[Qualifiers]:
    """Those of a resource, in the order of the source. Any whose values have gone are left out."""
    found = []
    for part in sorted(graph.links(subject, QUALIFIED_VALUE), key=lambda iri: (len(iri), iri)):
        if (values := _values(graph, subject, part)) is not None:
            label, kind, html, element = (
                graph.text(part, each) or "" for each in (LABEL, KIND, HTML, ELEMENT)
            )
            attributes = attributes_of(graph, part)
            found.append(Qualifiers(values, label, kind, attributes, html, element, part))
    return found


def _values(graph: Graph, subject: Term, part: Iri) -> list[Statement] | None:
    """The statements that a part qualifies, or None if the resource lacks any of them."""
    predicates, values = graph.links(part, QUALIFIES), graph.values(part, v.VALUE)
    stated = {predicate: set(graph.values(subject, predicate)) for predicate in predicates}
    found = [(p, value) for value in values for p in predicates if value in stated[p]]
    is_whole = (len({p for p, _ in found}), len({o for _, o in found})) == (
        len(predicates),
        len(values),
    )
    return found if is_whole and part in graph.nodes else None


def with_parts_joined(graph: Graph, subject: Term, found: list[Qualifiers]) -> dict[Statement, str]:
    """One text for each physical description, where a unit has several: "14 prints (sepia)".

    The first of its statements has the text, and the others an empty one.
    """
    joined: dict[Statement, str] = {}
    for each in found:
        if each.values[1:] and all(predicate in _PHYSICAL for predicate, _ in each.values):
            if len(each.values) == sum(len(graph.values(subject, p)) for p in _PHYSICAL):
                break
            first, *rest = (plain(value).rstrip(" ;,") for _, value in each.values)
            rest = [text[1:-1] if text[:1] + text[-1:] == "()" else text for text in rest]
            joined = dict.fromkeys(each.values[1:], "") | joined
            joined[each.values[0]] = "; ".join(
                filter(None, (joined.get(each.values[0]), f"{first} ({'; '.join(rest)})"))
            )
    return joined


def labelled_texts(graph: Graph, subject: Term) -> dict[Statement, str]:
    """What to write for a text where there is no room for qualifiers, if that is not the text."""
    found = qualifiers_of(graph, subject)
    texts = with_parts_joined(graph, subject, found)
    for each in (each for each in found if each.element not in GROUPS):
        for predicate, value in each.values[:1]:
            label = "" if is_iri(value) or each.lead(predicate) else each.own_label(predicate)
            if label not in ("", plain(value)) and predicate != v.TITLE:
                texts[predicate, value] = (
                    f"{label}: {texts.get((predicate, value)) or plain(value)}"
                )
    return texts


def drop_orphaned_qualifiers(graph: Graph) -> None:
    """Unlink the qualifiers of values that have been taken out, as they repeat those values."""
    for subject, node in graph.nodes.items():
        if QUALIFIED_VALUE in node:
            parts = graph.links(subject, QUALIFIED_VALUE)
            node[QUALIFIED_VALUE] = [p for p in parts if _values(graph, subject, p) is not None]
            if not node[QUALIFIED_VALUE]:
                del node[QUALIFIED_VALUE]


def is_qualifier(subject: Iri) -> bool:
    """Whether a part holds qualifiers, or belongs to one that does."""
    return "#value" in subject or "#internal.value" in subject


def unqualified(graph: Graph, subject: Iri) -> Node:
    """A node with its values alone, for comparing descriptions that may label them differently.

    A bare note keeps its heading, which is all that says what it is about.
    """
    node = graph.nodes.get(subject, {})
    if QUALIFIED_VALUE not in node:
        return node
    node = {predicate: values for predicate, values in node.items() if predicate != QUALIFIED_VALUE}
    if _NOTE in node or not CONDITIONS.isdisjoint(node):
        for predicate, value, body in _led_texts(graph, subject):
            node[predicate] = [literal(body) if o == value else o for o in node[predicate]]
    return node


def _led_texts(graph: Graph, subject: Iri) -> Iterator[tuple[Iri, Term, str]]:
    for each in qualifiers_of(graph, subject):
        for predicate, value in each.values if each.element not in GROUPS else ():
            is_bare_note = predicate == _NOTE and not each.element
            body = "" if is_iri(value) or is_bare_note else each.body(predicate, value)
            if body not in ("", plain(value)):
                yield predicate, value, body
