"""Puts a steward's shapes into the one form that both engines read alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph, Triple
from fondsgraph.model.terms import Iri, Term, is_iri, literal, plain
from fondsgraph.ontology.labels import in_language
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.shapes.engines import EngineName, run_engine, usable_engine
from fondsgraph.shapes.library import ANONYMOUS, all_files, shapes_graph
from fondsgraph.shapes.own.files import Statements, read_statements
from fondsgraph.shapes.own.idle import Idle, is_deactivated
from fondsgraph.shapes.own.patterns import for_python
from fondsgraph.shapes.own.queries import ASK, SELECT, complete_queries
from fondsgraph.shapes.own.syntax import (
    MESSAGE,
    PATH,
    SHAPE_TYPES,
    SPARQL,
    TARGETS,
    refuse_ill_formed,
    sh,
    shapes_in,
)
from fondsgraph.shapes.own.targets import targets_of
from fondsgraph.shapes.paths import reachable

_PATTERN, _FLAGS = sh("pattern flags")
_NO_MESSAGE = literal(" ")


@dataclass(frozen=True, slots=True, eq=False)
class OwnShapes:
    """A steward's shapes, ready for one engine and one language.

    `graph` has them as they were written. `for_engine` is their N-Triples without targets, which
    each run supplies, and `amendments` is what they say of our shapes. Both use the `names` of
    anonymous shapes. `aimed` are the shapes that have a target.
    """

    graph: Graph
    names: dict[Term, Iri]
    aimed: list[Iri]
    for_engine: str
    amendments: str
    in_queries: dict[Triple, list[Iri]]
    idle: Idle
    files: str

    def named(self, triples: Iterable[Triple]) -> list[Triple]:
        """Triples of `graph` as an engine and a report have them."""
        return _named(triples, self.names)


def read_own_shapes(files: Iterable[Path], lang: str, engine: EngineName) -> OwnShapes:
    """Raises InputError, with the file and the line, for a shape that cannot be run."""
    statements = read_statements(files)
    graph, shipped = statements.graph, shapes_graph(tuple(all_files()))
    ours = {shape for shape in shipped.nodes if is_iri(shape)}
    idle = Idle(statements, lang)
    idle.drop_unknown()
    refuse_ill_formed(statements)
    idle.drop_incomplete(ours)
    idle.warn_of_shapes(ours)
    in_queries = complete_queries(statements)
    aimed = [s for s in shapes_in(graph) if targets_of(graph, s) and not is_deactivated(graph, s)]
    runnable = Graph(graph)
    _settle_patterns(statements, runnable, usable_engine(engine))
    amendments = list(reachable(runnable, ours & graph.nodes.keys()))
    for statement in reachable(shipped, ours.intersection(value for _, _, value in graph)):
        runnable.add(*statement)
        graph.add(*statement)
    # The engines label blank nodes as they like, so a result could not be traced to its shape.
    anonymous = (shape for shape in shapes_in(graph) if not is_iri(shape))
    names: dict[Term, Iri] = {s: Iri(f"{ANONYMOUS}{n}>") for n, s in enumerate(anonymous, 1)}
    _settle_messages(runnable, lang)
    for shape in shapes_in(runnable):
        node = runnable.nodes[shape]
        node[TYPE] = [SHAPE_TYPES[PATH in node]]
        for target in TARGETS:
            node.pop(target, None)
    return OwnShapes(
        graph=graph,
        names=names,
        aimed=[shape for shape in aimed if shape not in ours],
        for_engine=n_triples(_named(runnable, names)),
        amendments=n_triples(_named(amendments, names)),
        in_queries=in_queries,
        idle=idle,
        files=", ".join(file.name for file in statements.files),
    )


def n_triples(triples: Iterable[Triple]) -> str:
    """The text of some triples, which is Turtle too."""
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


def _named(triples: Iterable[Triple], names: dict[Term, Iri]) -> list[Triple]:
    return [(names.get(s, s), p, names.get(o, o)) for s, p, o in triples]


def _settle_patterns(statements: Statements, runnable: Graph, engine: EngineName) -> None:
    for shape, node in runnable.nodes.items():
        flags = runnable.text(shape, _FLAGS) or ""
        for index, pattern in enumerate(node.get(_PATTERN, ())):
            try:
                if unknown := set(flags) - set("smixq"):
                    raise ValueError(f"SHACL has no flag {min(unknown)}")
                if engine == "pyshacl":
                    node[_PATTERN][index] = literal(for_python(plain(pattern), flags))
                    node.pop(_FLAGS, None)
                else:
                    alone = f"[] a {term('sh:NodeShape')} ; {_PATTERN} {pattern} ; {_FLAGS} "
                    run_engine(engine, f"{alone}{literal(flags)} .", "")
            except (ValueError, FondsgraphError) as error:
                cause = str(error).splitlines()[-1].removeprefix("error: ")
                raise statements.refusal(
                    (shape, _PATTERN, pattern),
                    f"the {engine} engine cannot run the pattern: {cause}",
                ) from error


def _settle_messages(runnable: Graph, lang: str) -> None:
    """Leave one message on each query and none elsewhere: only an engine can fill in variables."""
    users = runnable.inverse(SPARQL)
    chosen = {node: in_language(runnable.values(node, MESSAGE), lang) for node in runnable.nodes}
    components = {
        validator: component
        for kind in sh("validator nodeValidator propertyValidator")
        for validator, (component, *_) in runnable.inverse(kind).items()
    }
    for subject, node in runnable.nodes.items():
        node.pop(MESSAGE, None)
        if SELECT in node or ASK in node:
            above = users[subject][0] if len(users.get(subject, ())) == 1 else None
            above = above or components.get(subject)
            text = chosen[subject] or (above and chosen[above])
            node[MESSAGE] = [literal(text) if text else _NO_MESSAGE]
