"""Words what qualifies the values of one resource."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from markupsafe import Markup

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, is_iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.cross_references import (
    NO_TITLE,
    PLACEHOLDER,
    REFERENCE,
    REFERENCES,
    TARGET,
    target_of,
)
from fondsgraph.schemas.qualifiers import (
    CONDITIONS,
    GROUPS,
    Qualifiers,
    Statement,
    qualifiers_of,
    with_parts_joined,
)
from fondsgraph.server.portal.markup import paragraphs_html, scope_name, shown_html

_NOTES = {*ead.NOTES.values(), *ead.DID_NOTES.values(), ead.INDEX, ead.LEGAL_STATUS}
_OWN_HEAD = '<div class="head">'
# These say by which rules or lists a value was formed, which only programs ask.
_FOR_PROGRAMS = {
    *("altrender", "authfilenumber", "base", "countrycode", "identifier", "normal"),
    *("physdescstructuredtype", "otherphysdescstructuredtype", "repositorycode", "rules", "source"),
}


class Wording(NamedTuple):
    """`text` replaces the value's own, if there is any."""

    text: str
    label: str
    aside: str
    html: Markup
    attributes: dict[str, str]


class QualifierWording:
    """`hidden` are the statements that the wording of another one includes."""

    def __init__(
        self, graph: Graph, subject: Iri, public: Callable[[Iri], tuple[str, str] | None]
    ) -> None:
        """`public` gives the title and the address of a unit, if it is public."""
        self._graph = graph
        self._public = public
        self._own: dict[Statement, list[Qualifiers]] = {}
        self._groups: dict[Statement, list[Qualifiers]] = {}
        self._all = qualifiers_of(graph, subject)
        self._joined = with_parts_joined(graph, subject, self._all)
        self.hidden = {statement for statement, text in self._joined.items() if not text}
        for each in self._all:
            is_group = each.element in GROUPS
            for statement in each.values if is_group else each.values[:1]:
                (self._groups if is_group else self._own).setdefault(statement, []).append(each)
            if each.values and each.values[0][0] in _NOTES:
                references = graph.links(each.iri, REFERENCE)
                self.hidden |= {(REFERENCES, o) for r in references for o in graph.links(r, TARGET)}

    def of(self, statement: Statement) -> Iterator[Wording]:
        """A wording for each element that gave the statement. One that is bare has none."""
        predicate = statement[0]
        groups = self._groups.get(statement, ())
        above = [label for group in groups if (label := group.own_label(predicate))]
        for each in self._own.get(statement) or ([Qualifiers([])] if above else ()):
            label, kind = each.own_label(predicate), each.kind
            text, html = self._joined.get(statement, ""), Markup()
            if predicate in _NOTES and not is_iri(statement[1]):
                text, label, html = self._note(each, statement, label)
                is_said = predicate in CONDITIONS or (each.lead(predicate) and not each.label)
                kind = "" if is_said else kind
            aside = "; ".join(filter(None, (kind, *_said_by(each), *above)))
            yield Wording(text, label, aside, html, _attributes(each))

    def of_the_resource(self) -> Iterator[Wording]:
        """The headings and attributes that belong to no value."""
        for each in self._all:
            attributes = (f"{name}: {value}" for name, value in each.attributes.items())
            said = [*filter(None, (each.label, each.kind, *attributes))]
            if said and not each.values:
                yield Wording(said[0], "", "; ".join(said[1:]), Markup(), _attributes(each))

    def _note(self, each: Qualifiers, statement: Statement, label: str) -> tuple[str, str, Markup]:
        def target(number: str) -> tuple[str, str] | None:
            unit = target_of(self._graph, each.iri, number)
            return self._public(unit) if unit else None

        predicate, text = statement[0], plain(statement[1]).replace(PLACEHOLDER, NO_TITLE)
        html = shown_html(each.html, target) if each.html else Markup()
        if html and each.html.startswith(_OWN_HEAD):  # one with a link in it stays in the markup
            return text, scope_name(each.kind) if predicate in CONDITIONS else "", html
        if not each.lead(predicate):
            return text, "" if label == text else label, html
        body = each.body(*statement)
        if predicate in CONDITIONS and each.kind:
            label = ": ".join(filter(None, (scope_name(each.kind), label)))
            text = label + text.removeprefix(each.lead(predicate).rstrip(": \n"))
        elif predicate == v.term("rico:note") and not each.label:
            label = each.kind
        return (text, label, html or paragraphs_html(body)) if body else (text, "", html)


def _said_by(each: Qualifiers) -> Iterator[str]:
    for name, value in each.attributes.items():
        if "." not in name and name not in _FOR_PROGRAMS:
            yield f"{name}: {value}"


def _attributes(each: Qualifiers) -> dict[str, str]:
    named = {"label": each.label, "type": each.kind}
    return {name: value for name, value in named.items() if value} | dict(each.attributes)
