"""Checks the terms that a document takes from open lists.

These are faults and not shapes, as a marker in the graph would show a withheld record's spelling.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.ingest.text.spellings import lookalikes
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Severity
from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology.order import position_in_file
from fondsgraph.ontology.vocabulary import TYPE
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.schemas.mapping import Field
from fondsgraph.schemas.values import OpenList, key_text

Complaints = Mapping[str, Mapping[str, Complaint]]
"""By the name of a list, what is wrong with each of its doubtful terms."""


@dataclass(frozen=True, slots=True)
class TermList:
    """A steward's own terms for an open list. If it is `closed`, any other is a violation."""

    terms: tuple[str, ...] = ()
    closed: bool = False


@cache
def open_lists(format_name: str | None = None) -> dict[str, OpenList]:
    """The open lists of one format or of all, by name."""
    names = [format_name] if format_name else [format_.name for format_ in all_formats()]
    listed = (each for name in names for fields in _fields(name).values() for each in fields)
    return dict(sorted({kind.scheme: kind for _, kind in listed}.items()))


def doubtful_terms(
    kind: OpenList, terms: Collection[str], by_trust: Sequence[str], own: TermList
) -> dict[str, Complaint]:
    """What is wrong with the `terms`. `by_trust` has all that are in use, the likeliest first."""
    known = kind.known_terms()
    trusted = dict.fromkeys(own.terms if own.closed else (*own.terms, *known))
    any_case = {term.casefold() for term in known if term in trusted}
    unsure = {term for term in terms if term not in trusted and term.casefold() not in any_case}
    if not unsure:
        return {}
    likely: dict[str, str] = {}
    for term, other in lookalikes(unsure, trusted):
        likely.setdefault(term, other)
    if own.closed:
        return {
            term: Complaint("term-closed-near" if term in likely else "term-closed", details)
            for term in unsure
            for details in [{"list": kind.scheme, "likely": likely.get(term, "")}]
        }
    ranks = {term: rank for rank, term in enumerate(by_trust)}
    for term, other in lookalikes(unsure, by_trust, kind.of_names) if len(ranks) > 1 else ():
        if ranks[other] < ranks[term] and other not in likely:
            likely.setdefault(term, other)
    return {
        term: Complaint("term-near-miss", {"likely": other}, Severity.WARNING)
        for term, other in likely.items()
    }


def near_misses_in(document: Document) -> list[Fault]:
    """The terms that nearly match a known one, or one that the document uses more or earlier."""
    if not _fields(document.format):
        return []
    graph = document.graph
    uses = sorted(_uses(document), key=lambda use: position_in_file(graph, use.subject) or 0)
    counts: dict[OpenList, Counter[str]] = {}
    for use in uses:
        counts.setdefault(use.kind, Counter())[use.term] += 1
    complaints = {
        kind.scheme: doubtful_terms(kind, used, [*dict(used.most_common())], TermList())
        for kind, used in counts.items()
    }
    return term_faults(document, complaints) if any(complaints.values()) else []


def terms_in(document: Document) -> dict[str, set[str]]:
    """The terms that a document uses, by the name of their list."""
    found: dict[str, set[str]] = {}
    for use in _uses(document):
        found.setdefault(use.kind.scheme, set()).add(use.term)
    return found


def term_faults(document: Document, complaints: Complaints) -> list[Fault]:
    """A fault at each use of a doubtful term."""
    releasing = format_named(document.format).form_hints.releasing
    faults = []
    for use in _uses(document):
        if complaint := complaints.get(use.kind.scheme, {}).get(use.term):
            kind, details, severity = complaint.kind, complaint.details, complaint.severity
            if kind == "term-near-miss" and details["likely"] == releasing.get(use.field.term):
                kind = "term-withholds"
            place = document.origin.locate(use.subject, use.field.predicate, use.value)
            name = use.field.name
            faults.append(Fault(kind, place, name, use.subject, use.term, details, severity))
    return faults


@dataclass(frozen=True, slots=True)
class _Use:
    subject: Iri
    field: Field
    kind: OpenList
    value: Term
    term: str


@cache
def _fields(format_name: str) -> dict[Term, list[tuple[Field, OpenList]]]:
    """The fields of each class that take their values from an open list."""
    mapping = format_named(format_name).mapping
    found: dict[Term, list[tuple[Field, OpenList]]] = {}
    for group in mapping.groups if mapping else ():
        for _, mapped in group.node_fields() if group.classes else ():
            if kind := mapped.open_list:
                found.setdefault(group.types[0], []).append((mapped, kind))
    return found


def _uses(document: Document) -> Iterator[_Use]:
    graph, fields = document.graph, _fields(document.format)
    for subject, node in graph.nodes.items():
        for node_class in node.get(TYPE, ()):
            for mapped, kind in fields.get(node_class, ()):
                for value in node.get(mapped.predicate, ()):
                    if term := key_text(kind.lower(value, graph)):
                        yield _Use(subject, mapped, kind, value, term)
