"""What is withheld in a document that is written out, and whether the target can say so."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from fondsgraph.model.document import Document
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import marks
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.privacy import WAITING, Owners, shared_with_withheld, spread

_INTERNAL_NOTES = "internal notes, as the format cannot mark them"


def withheld_in(
    graph: Graph, formats: Sequence[Format], only_reasons: Collection[str] | None = None
) -> dict[Iri, str]:
    """All that the rules of the formats and the `fg:withheld` marks withhold, with the reasons."""
    withheld = {
        subject: reason
        for subject, node in graph.nodes.items()
        for reason in map(plain, node.get(v.WITHHELD, ()))
        if only_reasons is None or reason in only_reasons
    }
    rules = [format_.privacy(graph) for format_ in formats if format_.privacy]
    if not withheld and not rules:
        return {}
    children = graph.inverse(v.PARENT)
    parents = [(unit, Iri(upper)) for upper, units in children.items() for unit in units]
    # A unit that only the documents below it describe, as a shared fonds, goes with them.
    owners: Owners[Iri] = [(upper, unit, unit) for unit, upper in parents if iris.is_shared(upper)]
    for privacy in rules:
        withheld |= privacy.withheld
        parents += privacy.parents
        owners += privacy.owners
        withheld |= shared_with_withheld(privacy.exclusive, privacy.owners)
    return spread(withheld, parents, owners)


def records_among(graph: Graph, subjects: Collection[Iri]) -> int:
    """How many of these are records of a graph, and no parts or shared resources."""
    return sum(s in graph.nodes and "#" not in s and not iris.is_shared(s) for s in subjects)


def fields_among(graph: Graph, hidden: Collection[Iri], omitted: Counter[str]) -> int:
    """How many of the omissions from a public graph are fields of the records that stay."""
    gone = {subject for subject in hidden if subject in graph.nodes}
    return omitted.total() - sum(iris.whole(subject) in gone for subject in gone)


def with_marks(document: Document, reasons: dict[Iri, str]) -> Document:
    """A copy in which these records are withheld. One that is so already keeps its own reason."""
    if not reasons:
        return document
    graph, format_ = document.graph.only(document.graph.nodes), format_named(document.format)
    withheld = withheld_in(graph, [format_])
    for record, reason in reasons.items():
        # A linked record may be moved, or stand in a cycle, so it needs a mark of its own.
        above = () if format_.linked else graph.links(record, v.PARENT)
        is_implied = any(reasons.get(upper) == reason for upper in above)
        if record in graph.nodes and record not in withheld and not is_implied:
            graph.nodes[record] = {**graph.nodes[record], v.WITHHELD: [literal(reason)]}
    return replace(document, graph=graph)


def awaiting_steward(document: Document) -> dict[Iri, str]:
    """The records that an import would keep in a draft, on the word of their file."""
    reasons: dict[Iri, str] = {}
    for fault in document.faults:
        if fault.kind == marks.IN_PROCESS:
            tops = document.graph.subjects(v.DESCRIBED_IN, document.iri)
            reasons |= dict.fromkeys(tops, marks.DRAFT.code)
        elif fault.kind == marks.KEPT_PRIVATE and fault.subject:
            reasons[fault.subject] = marks.RESTRICTED_IN_STORE
    return reasons


def awaiting_other_files(document: Document) -> dict[Iri, str]:
    """The records that belong to one in another file, which may withhold them."""
    graph, format_ = document.graph, format_named(document.format)
    if not format_.linked:
        return {}
    privacy = format_.privacy_of(graph)
    owned_here = {owned for owned, owner, _ in privacy.owners if owner in graph.nodes}
    waiting = [lower for lower, upper in privacy.parents if upper not in graph.nodes]
    waiting += [owned for owned, _, _ in privacy.owners if owned not in owned_here]
    return dict.fromkeys(waiting, WAITING.code)


def for_own_xml(document: Document, lost: Counter[str]) -> tuple[Document | None, int, int]:
    """The document without what its format cannot mark as withheld, or None if that is all.

    With it come the numbers of the withheld records that stay, and of those that are left out.
    """
    graph, format_ = document.graph, format_named(document.format)
    withheld = withheld_in(graph, [format_])
    if not withheld:
        return document, 0, 0
    marked = withheld_in(graph, [format_], format_.written_reasons)
    gone = {subject for subject in withheld if subject not in marked and "#" not in subject}
    if format_.mapping:
        lost += Counter({_INTERNAL_NOTES: sum("#" in subject for subject in withheld)})
    counts = records_among(graph, marked), records_among(graph, gone)
    if not gone:
        return document, *counts
    left = graph.only(subject for subject in graph.nodes if iris.whole(subject) not in gone)
    is_empty = not any(v.DESCRIBED_IN in node for node in left.nodes.values())
    return None if is_empty else replace(document, graph=left), *counts
