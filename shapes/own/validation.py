"""Runs a steward's shapes on documents taken together, with the ontology and the code lists."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.findings import Finding
from fondsgraph.model.graph import Graph, Triple
from fondsgraph.model.parallel import without_cycle_collection
from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import to_turtle, turtle_body
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.schemas.profile import vocabularies, with_profile
from fondsgraph.shapes.engines import Result, run_engine
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.own.shapes import OwnShapes, n_triples
from fondsgraph.shapes.own.syntax import PROPERTY
from fondsgraph.shapes.own.targets import OBJECTS, Targets
from fondsgraph.shapes.paths import reachable
from fondsgraph.shapes.validator import CheckOptions, in_line_order

_TARGET_NODE = term("sh:targetNode")


@dataclass(frozen=True, slots=True)
class Member:
    """One document: its triples as they were read, and the way back to its lines.

    `rename` gives the IRI that a resource has in a store. Nothing else sees one that is `apart`.
    """

    graph: Graph
    reopen: Callable[[], Document]
    rename: Callable[[Iri], Iri] | None = None
    apart: bool = False


@dataclass(slots=True)
class Outcome:
    """The findings by the index of their member, and those that stand in the shapes files.

    `shapes` describes, in Turtle, the anonymous shapes that the findings name.
    """

    by_member: dict[int, list[Finding]] = field(default_factory=dict)
    in_shapes: list[Finding] = field(default_factory=list)
    shapes: str = ""


@without_cycle_collection()
def check_with_own_shapes(
    members: Sequence[Member], own: OwnShapes, options: CheckOptions, minter: Minter
) -> Outcome:
    """Raises FondsgraphError if the engine cannot run the shapes."""
    groups = [[index] for index, member in enumerate(members) if member.apart]
    groups.append([index for index, member in enumerate(members) if not member.apart])
    outcome, idle = Outcome(), own.idle.copy()
    reached = dict.fromkeys(own.aimed, False)
    shapes = Graph(own.named(own.graph))
    written = {name: shape for shape, name in own.names.items()}
    graphs, sources = [], set()
    for group in filter(None, groups):
        union = _Union({index: members[index] for index in group}, minter)
        graphs.append(union.graph)
        targets = Targets(own.graph, union.graph)
        focus = {shape: targets.of(shape) for shape in own.aimed}
        reached |= {shape: True for shape, nodes in focus.items() if nodes}
        results = _run(own, focus, union.graph, options)
        sources |= {Iri(written.get(result.shape, result.shape)) for result in results}
        for index, placed in union.place(results, shapes).items():
            if index is not None:
                explainer = Explainer(members[index].reopen(), shapes, options.lang)
                found = outcome.by_member.setdefault(index, [])
                found += union.explain(explainer, index, placed)
                continue
            for result, _ in placed:
                file, line = idle.place_of(Iri(written.get(result.shape, result.shape)))
                nowhere = Document(format="", file=file, iri=Iri(result.shape), graph=Graph())
                finding = Explainer(nowhere, shapes, options.lang).explain_own(result, result, None)
                outcome.in_shapes += [replace(finding, line=line)] if finding else []
    idle.warn_of_terms(own.in_queries, graphs)
    if members:
        idle.warn_of_empty_targets(reached)
    outcome.in_shapes = sorted(
        in_line_order([*idle.findings, *outcome.in_shapes]), key=lambda finding: finding.file
    )
    described = own.named(reachable(own.graph, sources & own.names.keys()))
    owners = [
        each for each in shapes if each[1] == PROPERTY and written.get(Iri(each[2])) in sources
    ]
    outcome.shapes = n_triples(dict.fromkeys([*owners, *described]))
    return outcome


@cache
def _vocabularies() -> str:
    return to_turtle(vocabularies())


def _run(
    own: OwnShapes, focus: dict[Iri, list[Term]], data: Graph, options: CheckOptions
) -> list[Result]:
    aims = own.named((s, _TARGET_NODE, node) for s, nodes in focus.items() for node in nodes)
    if not aims:
        return []
    shapes, turtle = own.for_engine + n_triples(aims), _vocabularies() + turtle_body(data)
    try:
        return run_engine(options.engine, shapes, turtle, once=True)
    except FondsgraphError as error:
        raise FondsgraphError(f"{own.files}: {error}") from error


_Placed = tuple[Result, Triple | None]
"""A result, and the statement that names its focus node if no document describes that."""


class _Union:
    """Several documents as one graph, with the profile, as `convert` and SPARQL show them."""

    def __init__(self, members: dict[int, Member], minter: Minter) -> None:
        self._members = members
        self._minter = minter
        self._as_read: dict[int, dict[Term, Iri]] = {}
        self._owners: dict[Term, list[int]] = {}
        self._true_names: dict[Term, Iri] = {}
        triples = (triple for index in members for triple in self._take_in(index))
        self.graph = with_profile(Graph(triples), minter)

    def _take_in(self, index: int) -> Graph:
        member = self._members[index]
        rename = member.rename or (lambda iri: iri)
        names = {subject: rename(subject) for subject in member.graph.nodes}
        # Two files may describe one record, or two under the same identifiers. Merged, the record
        # would have two of everything.
        taken = {
            iris.whole(name)
            for subject, name in names.items()
            if name in self._owners
            and name.startswith(self._minter.prefix)
            and not iris.is_shared(name)
            and TYPE in member.graph.nodes[subject]
        }
        for subject, name in names.items():
            if (whole := iris.whole(name)) in taken:
                names[subject] = Iri(f"{whole[:-1]}@file{index}{name[len(whole) - 1 :]}")
                self._true_names[names[subject]] = name
            self._owners.setdefault(names[subject], []).append(index)
        self._as_read[index] = {name: read for read, name in names.items() if name != read}
        if not member.rename and not taken:
            return member.graph
        return member.graph.renamed(lambda iri: names.get(iri) or rename(iri))

    def place(self, results: list[Result], shapes: Graph) -> dict[int | None, list[_Placed]]:
        """The results by the member that they are about. One about none comes under None."""
        mentions: dict[Term, list[Triple]] = {
            result.focus: [] for result in results if result.focus not in self._owners
        }
        for triple in self.graph if mentions else ():
            if triple[2] in mentions and triple[0] in self._owners:
                mentions[triple[2]].append(triple)
        aimed_at = cache(lambda shape: set(_objects_of(shapes, shape)))
        placed: dict[int | None, list[_Placed]] = {}
        for result in results:
            if result.focus in self._owners:
                for index in self._stating(result.focus, result.path, result.value):
                    placed.setdefault(index, []).append((result, None))
                continue
            named = mentions[result.focus]
            for triple in [each for each in named if each[1] in aimed_at(result.shape)] or named:
                for index in self._stating(*triple):
                    placed.setdefault(index, []).append((result, triple))
            if not named:
                placed.setdefault(None, []).append((result, None))
        return placed

    def _stating(self, subject: Term, predicate: Iri | None, value: Term | None) -> list[int]:
        """Of the documents that share a resource, those that give it this value, or else all."""
        owners = self._owners[subject]
        if len(owners) == 1 or not predicate or not value:
            return owners
        return [
            index
            for index in owners
            if self._read(index, value)
            in self._members[index].graph.values(self._read(index, subject), predicate)
        ] or owners

    def _read(self, index: int, name: Term) -> Term:
        return self._as_read[index].get(name, name)

    def explain(self, explainer: Explainer, index: int, placed: list[_Placed]) -> Iterator[Finding]:
        """The findings of one member."""
        for result, at in placed:
            value = result.value
            true = replace(
                result,
                focus=self._true_names.get(result.focus, result.focus),
                value=value and self._true_names.get(value, value),
            )
            read = replace(
                result,
                focus=Iri(self._read(index, result.focus)),
                value=value and self._read(index, value),
            )
            at = at and (Iri(self._read(index, at[0])), at[1], at[2])
            if finding := explainer.explain_own(true, read, at):
                yield finding


def _objects_of(shapes: Graph, shape: Iri) -> Iterable[Term]:
    """The properties whose values a shape, or one that holds it, is aimed at."""
    holders = [shape, *shapes.subjects(PROPERTY, shape)]
    return (value for holder in holders for value in shapes.values(holder, OBJECTS))
