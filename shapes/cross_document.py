"""Checks the cross-document rules, on an outline of each."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from fondsgraph.model.document import Document
from fondsgraph.model.findings import Finding
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.turtle import HEADER, subjects_in, turtle_body
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.engines import Result
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.library import cross_document_files, shapes_graph
from fondsgraph.shapes.validator import CheckOptions, run_shapes

_NAME = re.compile(r"\b(?:fg|rico|skos|dcterms|rdf):[A-Za-z]+")
_DESCRIBED_IN = re.compile(r"^((?:<[^>]*> |    )fg:describedIn <[^>]*)>", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Member:
    """One document among those checked together.

    `reopen` reads it whole, to place a finding. Without it, its findings are not wanted.
    """

    outline: str
    reopen: Callable[[], Document] | None


@cache
def _terms_used(format_name: str) -> frozenset[Iri]:
    texts = (file.read_text(encoding="utf-8") for file in cross_document_files(format_name))
    return frozenset(term(name) for text in texts for name in _NAME.findall(text)) - {TYPE}


def outline(document: Document) -> str:
    """Turtle with just the terms that the cross-document shapes name. May be empty."""
    used = _terms_used(document.format)
    if not used:
        return ""
    kept = Graph()
    for subject, node in document.graph.nodes.items():
        types = [name for name in node.get(TYPE, ()) if name in used]
        kept.nodes[subject] = ({TYPE: types} if types else {}) | {
            predicate: values for predicate, values in node.items() if predicate in used
        }
    return turtle_body(kept)


def check_together(
    format_name: str, members: Sequence[Member], options: CheckOptions
) -> dict[int, list[Finding]]:
    """The findings of the cross-document rules, by the index of the member they are about."""
    files = cross_document_files(format_name)
    if not files or not members:
        return {}
    outlines = [member.outline for member in members]
    if format_named(format_name).linked:
        # Two files that are not in a store may have got the same document IRI.
        outlines = [_DESCRIBED_IN.sub(rf"\1@{n}>", text) for n, text in enumerate(outlines)]
    turtle = HEADER + "".join(outlines)
    results = run_shapes(files, turtle, replace(options, amendments=""))
    if not results:
        return {}
    member_of: dict[str, int] = {
        subject: index
        for index, member in enumerate(members)
        for subject in subjects_in(member.outline)
    }
    by_member: dict[int, list[Result]] = {}
    for result in results:
        by_query = result.component.endswith("SPARQLConstraintComponent")
        at_fault = result.value if by_query and result.value in member_of else result.focus
        by_member.setdefault(member_of[at_fault], []).append(result)
    return {
        index: Explainer(reopen(), shapes_graph(files), options.lang).explain_results(found)
        for index, found in by_member.items()
        if (reopen := members[index].reopen)
    }
