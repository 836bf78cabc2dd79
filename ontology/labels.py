"""Picks the text that names a resource."""

from collections.abc import Iterable

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, language_of, plain
from fondsgraph.ontology.vocabulary import (
    IDENTIFIER,
    LABEL,
    NAME,
    PREF_LABEL,
    REFERENCE_CODE,
    SOURCE_NUMBER,
    TITLE,
)

_NAMING = (TITLE, LABEL, NAME, PREF_LABEL, IDENTIFIER)


def in_language(literals: Iterable[Term], lang: str) -> str | None:
    """The text in this language, else in English, else the first."""
    by_language: dict[str | None, Term] = {}
    for literal in literals:
        by_language.setdefault(language_of(literal), literal)
    if not by_language:
        return None
    return plain(by_language.get(lang) or by_language.get("en") or next(iter(by_language.values())))


def label_of(graph: Graph, subject: Term, lang: str = "en") -> str | None:
    """The title, label, name or identifier of a resource, whichever comes first."""
    node = graph.nodes.get(Iri(subject), {})
    for predicate in _NAMING:
        if values := node.get(predicate):
            return plain(values[0]) if len(values) == 1 else in_language(values, lang)
    return None


def source_number(graph: Graph, unit: Term) -> str | None:
    """The identifier that a unit's file gives first, which may be a key or a former code."""
    return graph.text(unit, SOURCE_NUMBER) or reference_code(graph, unit)


def reference_code(graph: Graph, unit: Term) -> str | None:
    """The code that a unit is cited by."""
    return graph.text(unit, REFERENCE_CODE) or graph.text(unit, IDENTIFIER)
