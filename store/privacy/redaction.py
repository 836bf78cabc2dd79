"""Takes what is withheld out of a graph, before any of it reaches a public table."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain

from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import Iri, is_iri
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.inheritance import stop_inheritance
from fondsgraph.schemas.privacy import (
    LINK_TO_WITHHELD,
    NEVER_PUBLIC,
    WITHHELD_FIELD,
)
from fondsgraph.schemas.qualifiers import drop_orphaned_qualifiers
from fondsgraph.schemas.roles import role_properties
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import load_document, renamed
from fondsgraph.store.privacy.withholding import SHOWN_ELSEWHERE, Omissions, omissions_ahead


def public_graph(
    graph: Graph, format_: Format, minter: Minter, omissions: Omissions
) -> tuple[Graph, Counter[str]]:
    """The graph without what is withheld, and a count of the omissions by reason.

    If nothing is withheld, the same graph object is returned.
    """
    format_ = format_.rules_for(graph)
    private = format_.private_fields
    statements = {
        (minter.at(path), each): WITHHELD_FIELD.code
        for path, predicate in omissions.fields
        for each in _drawn_from(Iri(predicate))
    }
    statements |= format_.privacy(graph).private_statements if format_.privacy else {}
    hidden = {minter.at(path): reason for path, reason in omissions.hidden.items()}
    withheld = Counter(reason for subject, reason in hidden.items() if subject in graph.nodes)
    if not (hidden or omissions.cut or private or statements):
        return graph, withheld

    outside = {minter.at(path) for path in omissions.cut}
    cut = outside | {subject for subject, why in hidden.items() if why not in SHOWN_ELSEWHERE}
    # What a record says of a link tells of the other end too.
    cut |= {
        subject
        for subject, node in graph.nodes.items()
        if "#" in subject and not cut.isdisjoint(node.get(v.RELATION_TARGET, ()))
    }
    public = Graph()
    for subject, node in graph.nodes.items():
        if subject in hidden or iris.whole(subject) in hidden:
            continue
        kept = public.nodes[subject] = {}
        for predicate, values in node.items():
            if predicate in private:
                withheld[NEVER_PUBLIC + private[predicate]] += len(values)
            elif (subject, predicate) in statements:
                withheld[statements[subject, predicate]] += len(values)
            elif allowed := [value for value in values if value not in cut]:
                kept[predicate] = allowed
        if outside and (links := outside.intersection(chain.from_iterable(node.values()))):
            withheld[LINK_TO_WITHHELD.code] += len(links)
    if not withheld:
        return graph, withheld

    _drop_orphaned_order(public)
    drop_orphaned_qualifiers(public)
    if format_.derive and (hidden or outside):
        _drop_broader_terms(public, minter)
    public = _connected(public, minter)
    if format_.derive and (hidden or outside or omissions.fields):
        # An agent's name may come from a withheld record, so agents are derived again from what is
        # left.
        public = public.only(s for s in public.nodes if not s.startswith(f"{minter.prefix}agent/"))
        format_.derive(public, minter)
        public = _connected(public, minter) if omissions.fields else public
    stop_inheritance(public, graph, (subject for subject, _ in statements))
    return public, withheld


def withheld_if_published(db: Database, revision: int) -> tuple[Graph, Counter[str]]:
    """The result of `public_graph` for a revision, if a steward published it now."""
    document, minter = load_document(db, revision, as_read=True), Minter(base_iri(db))
    omissions = omissions_ahead(db, revision)
    public, reasons = public_graph(document.graph, format_named(document.format), minter, omissions)
    return public.renamed(partial(renamed, renaming=omissions.renaming, minter=minter)), reasons


def _drawn_from(field: Iri) -> Collection[Iri]:
    """A field and the derived fields that could repeat a name from it."""
    by_role = {v.NAMED_IN_TEXT, v.AGENT_ROLE, *role_properties()}
    named = (v.NAMED_IN_TEXT, v.NAMED_IN_TITLE)
    return {*by_role, *named} if field in by_role else (field, *named)


def _drop_orphaned_order(graph: Graph) -> None:
    """An order entry repeats a value, so it must go when that value does."""
    for node in graph.nodes.values():
        if v.VALUE_ORDER in node:
            node[v.VALUE_ORDER] = [
                entry
                for entry in node[v.VALUE_ORDER]
                if graph.value(entry, v.VALUE)
                in node.get(Iri(graph.value(entry, v.ORDERED_PROPERTY) or ""), ())
            ]
            if not node[v.VALUE_ORDER]:
                del node[v.VALUE_ORDER]


def _drop_broader_terms(graph: Graph, minter: Minter) -> None:
    """Remove the links to broader terms, which may come from withheld records.

    The caller derives them again from the public records.
    """
    terms = f"{minter.prefix}term/"
    for subject, node in graph.nodes.items():
        if v.BROADER in node and subject.startswith(terms):
            del node[v.BROADER]


def _connected(graph: Graph, minter: Minter) -> Graph:
    """The graph without the parts, agents and terms that no remaining record links to.

    If no top record remains, the result is empty, so that not even the document's header shows.
    """
    shared = minter.shared_prefixes()
    records = [s for s in graph.nodes if "#" not in s and not s.startswith(shared)]
    if not any(v.DESCRIBED_IN in graph.nodes[subject] for subject in records):
        return Graph()

    def linked_from(subject: Iri) -> Iterator[Iri]:
        values = chain.from_iterable(graph.nodes[subject].values())
        return (value for value in values if value in graph.nodes and is_iri(value))

    reached = {*reached_from(records, linked_from)}
    return graph.only(subject for subject in graph.nodes if subject in reached)
