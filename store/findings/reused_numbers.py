"""Warns of an agent whose local number already belongs to a different agent in the store."""

import json
from collections.abc import Collection
from dataclasses import dataclass

from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Finding, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, Term, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes.findings import Explainer
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database

RULE = "number-of-another-agent"

_SET_APART = """
    SELECT DISTINCT revision, stated, format FROM agent_mentions
    JOIN revisions r ON r.id = revision JOIN documents d ON d.id = r.document
    WHERE revision IN (SELECT value FROM json_each(?)) AND stated GLOB '*@*'
"""


@dataclass(frozen=True, slots=True)
class NumberedAgents:
    """The warning that each agent with a local number would get, by its path as read.

    Only the store can tell which are due. `excerpt` has the records that name these agents, so the
    file need not be read again then.
    """

    faults: dict[ResourcePath, Fault]
    excerpt: Document


def numbered_agents_in(document: Document, minter: Minter) -> NumberedAgents:
    """The agents and places with a local number, each where it is first named."""
    graph, is_local = document.graph, format_named(document.format).is_local_number
    kinds = f"{minter.prefix}agent/", f"{minter.prefix}place/"
    named = (s for s in graph.nodes if s.startswith(kinds) and "#" not in s)
    pending: set[Term] = {s for s in named if is_local and is_local(minter.path_of(s))}
    faults, records = {}, []
    for subject, predicate, value in graph:
        if not pending:
            break
        if value in pending:
            pending.remove(agent := Iri(value))
            place = document.origin.locate(subject, predicate, agent)
            number = graph.text(agent, v.IDENTIFIER)
            details = {"name": min(map(plain, graph.values(agent, v.NAME)), default="")}
            fault = Fault(RULE, place, "", subject, number, details, Severity.WARNING)
            faults[minter.path_of(agent)] = fault
            records.append(iris.whole(subject))
    excerpt = Document(
        format=document.format, file=document.file, iri=document.iri, graph=graph.only(records)
    )
    return NumberedAgents(faults, excerpt)


def set_apart(db: Database, among: Collection[int]) -> dict[int, set[ResourcePath]]:
    """The revisions with agents that got a path of their own, and those agents' paths as read."""
    stated: dict[int, set[ResourcePath]] = {}
    for revision, path, format_name in db.execute(_SET_APART, (json.dumps([*among]),)):
        if (is_local := format_named(format_name).is_local_number) and is_local(path):
            stated.setdefault(revision, set()).add(path)
    for revision, paths in stated.items():
        as_read = {path: read for read, path in revisions.renaming_of(db, revision).items()}
        stated[revision] = {as_read.get(path, path) for path in paths}
    return stated


def warnings_of(numbered: NumberedAgents, paths: Collection[str], lang: str) -> list[Finding]:
    """The warnings for the agents at these paths."""
    explainer = Explainer(numbered.excerpt, Graph(), lang)
    return [explainer.explain_fault(f) for path, f in numbered.faults.items() if path in paths]
