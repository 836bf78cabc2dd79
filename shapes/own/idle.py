"""Finds what checks nothing in a steward's shapes, and says why."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache

from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.graph import Graph, Triple
from fondsgraph.model.terms import XSD, Iri, Term, integer, is_iri, local_name, plain, typed
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS
from fondsgraph.ontology.vocabulary import HOME, PREFIXES, TYPE, term
from fondsgraph.schemas.profile import vocabularies
from fondsgraph.shapes.library import all_files, shapes_graph
from fondsgraph.shapes.messages import message_and_mend
from fondsgraph.shapes.own.files import SHACL, Statements, shown
from fondsgraph.shapes.own.queries import SELECT
from fondsgraph.shapes.own.syntax import (
    ON_PATHS,
    ON_VALUES,
    PARAMETER,
    PATH,
    PROPERTY,
    SPARQL,
    nested_shapes,
    sh,
    shapes_in,
)
from fondsgraph.shapes.own.targets import query_of, targets_of
from fondsgraph.shapes.paths import FIRST, REST, properties_in, reachable

_TARGET, _CLOSED, _QUALIFIED, _DEACTIVATED = sh("target closed qualifiedValueShape deactivated")
_NODES = (PROPERTY, SPARQL, _TARGET)
_QUALIFIED_COUNTS = sh("qualifiedMinCount qualifiedMaxCount")
_NOT_RUN = sh("rule js jsFunctionName jsLibrary entailment returnType")
_DASH = "<http://datashapes.org/dash#"
_FOR_FORMS = (f"{_DASH}editor>", f"{_DASH}viewer>")
_NAMING_TERMS = sh(
    "targetClass targetSubjectsOf targetObjectsOf class equals disjoint lessThan lessThanOrEquals"
)
_DEMANDING = sh("minCount hasValue qualifiedMinCount")
_IMPORTS = term("owl:imports")
_AT_HAND = (HOME, SHACL[:-1])
_TRUE = typed("true", "boolean")
_ALWAYS_MET = {(term("sh:minCount"), integer(0)), (_CLOSED, typed("false", "boolean"))}


def is_deactivated(graph: Graph, shape: Iri) -> bool:
    """Whether the steward has turned a shape off."""
    return graph.value(shape, _DEACTIVATED) == _TRUE


class Idle:
    """Collects the warnings about one set of shapes files."""

    def __init__(self, statements: Statements, lang: str) -> None:
        self._statements = statements
        self._graph = statements.graph
        self._lang = lang
        self.findings: list[Finding] = []
        self._warned: set[Term] = set()

    def copy(self) -> "Idle":
        """The warnings so far, to add those of one run to."""
        copy = Idle(self._statements, self._lang)
        copy.findings, copy._warned = list(self.findings), set(self._warned)
        return copy

    def drop_unknown(self) -> None:
        """Warn of each term that no engine would act on, and take its statement out."""
        given = {*self._graph.nodes, *(file.address for file in self._statements.files)}
        for statement in list(self._graph):
            subject, predicate, value = statement
            misspelt = [name for name in (predicate, value) if _is_misspelt(name)]
            if misspelt:
                namespace = SHACL if SHACL in misspelt[0] else XSD
                self._warn_of_term(statement, misspelt[0], _standard_terms(namespace), "misspelt")
            elif predicate in _NOT_RUN or (
                predicate.startswith(_DASH) and predicate not in {*_FOR_FORMS, *self._parameters()}
            ):
                self._warn(statement, "not-run", predicate)
            else:
                missing = predicate == _IMPORTS and (value == subject or value not in given)
                if missing and not plain(value).startswith(_AT_HAND):
                    self._warn(statement, "import", value)
                continue
            if predicate != FIRST:
                self._statements.drop(statement)
        for shape, predicate, path in list(self._graph):
            # Without its path, a shape's constraints would fall on the focus node.
            if predicate == PATH and self._has_warning(*reachable(self._graph, [path]).nodes):
                self._statements.drop((shape, predicate, path))
                self._graph.nodes[shape][_DEACTIVATED] = [_TRUE]
                self._warned.add(shape)

    def drop_incomplete(self, ours: Collection[Iri]) -> None:
        """The same for each constraint that lacks a part. `ours` are the shapes that ship."""
        graph = self._graph
        for statement in list(graph):
            subject, predicate, value = statement
            if subject not in ours and value not in ours and (part := self._lacking(statement)):
                if predicate == PROPERTY and value not in graph.nodes:
                    self._warn(statement, "undefined", value)
                elif not self._has_warning(value if predicate in _NODES else subject):
                    self._warn(statement, "incomplete", predicate, part=part)
                self._warned.add(subject)
                self._statements.drop(statement)

    def _lacking(self, statement: Triple) -> str | None:
        graph, (subject, predicate, value) = self._graph, statement
        pathless = not graph.value(subject, PATH)
        if predicate == PROPERTY:
            return None if graph.value(value, PATH) else "sh:path"
        if pathless and (predicate in ON_PATHS or value == term("sh:PropertyShape")):
            return "sh:path" if predicate in (*ON_PATHS, TYPE) else None
        if predicate == _QUALIFIED and not any(graph.value(subject, p) for p in _QUALIFIED_COUNTS):
            return "sh:qualifiedMinCount"
        if predicate in _QUALIFIED_COUNTS and (pathless or not graph.value(subject, _QUALIFIED)):
            return "sh:path" if pathless else "sh:qualifiedValueShape"
        if predicate == SPARQL and not graph.value(value, SELECT):
            return "sh:select"
        return "sh:select" if predicate == _TARGET and not query_of(graph, value) else None

    def warn_of_shapes(self, ours: Collection[Iri]) -> None:
        """Warn of each shape that is not defined, has no target or demands nothing."""
        graph = self._graph
        shapes = [shape for shape in shapes_in(graph) if shape not in ours]
        stated = {value for _, _, value in self._statements.places}
        constraints = {*ON_VALUES, *ON_PATHS, *self._parameters()}
        # A closed shape lists what it allows, and need not demand anything of it.
        listed = {
            inner
            for shape in graph.subjects(_CLOSED, _TRUE)
            for inner in graph.values(shape, PROPERTY)
        }
        for shape in shapes:
            for predicate, value, inner in nested_shapes(graph, shape):
                if inner not in graph.nodes and inner not in ours:
                    self._warn((shape, predicate, value), "undefined", inner)
            said = list(self._statements.about(shape))
            if not said or is_deactivated(graph, shape) or self._has_warning(shape):
                continue
            if shape not in stated and not targets_of(graph, shape):
                self._warn(self._first(shape), "no-target", self._name(shape))
            elif shape not in listed and not any(
                p in constraints and (p, o) not in _ALWAYS_MET for _, p, o in said
            ):
                self._warn(self._first(shape), "no-constraint", self._name(shape))

    def warn_of_terms(self, in_queries: dict[Triple, list[Iri]], data: Iterable[Graph]) -> None:
        """Warn of each class, property or code that neither we nor the documents have."""
        doubtful = [use for use in self._uses(in_queries) if use[1] not in _our_terms()]
        known: set[Term] = set(_our_terms())
        for graph in data if doubtful else ():
            for node in graph.nodes.values():
                known.update(node, node.get(TYPE, ()))
        by_name = {local_name(name) for name in known}
        for statement, name, is_idle in doubtful:
            ours = plain(name).startswith((HOME, *PREFIXES.values()))
            if name not in known and (ours or is_idle or local_name(name) in by_name):
                self._warn_of_term(statement, name, known, "unknown-term")

    def _uses(self, in_queries: dict[Triple, list[Iri]]) -> Iterator[tuple[Triple, Iri, bool]]:
        """Each term that should exist, and whether its shape is silent if it does not."""
        graph, checked = self._graph, (f"<{HOME}", f"<{PREFIXES['rico']}")
        shapes = set(shapes_in(graph))
        paths = (path for shape in shapes for path in graph.values(shape, PATH) if not is_iri(path))
        in_paths = reachable(graph, paths).nodes
        for statement in graph:
            subject, predicate, value = statement
            if is_deactivated(graph, subject) or predicate == _IMPORTS or subject in in_paths:
                continue
            if predicate == PATH and subject in shapes:
                loud = any(graph.value(subject, p) not in (None, integer(0)) for p in _DEMANDING)
                silent = not loud and not self._has_warning(subject)
                yield from ((statement, name, silent) for name in properties_in(graph, value))
            elif predicate in _NAMING_TERMS:
                yield statement, Iri(value), True
            elif statement in self._statements.places:
                for name in (predicate, value):
                    if (
                        name.startswith(checked)
                        and name not in graph.nodes
                        and name[-2] not in "#/"
                    ):
                        yield statement, Iri(name), True
        for statement, names in in_queries.items():
            for name in names:
                if name.startswith(checked) and name[-2] not in "#/":
                    yield statement, name, True

    def warn_of_empty_targets(self, reached: dict[Iri, bool]) -> None:
        """Rules for several formats are seldom all needed at once, so one may only be noted."""
        severity = Severity.INFO if any(reached.values()) else Severity.WARNING
        for shape, is_reached in reached.items():
            targets = targets_of(self._graph, shape)
            if not is_reached and not self._has_warning(shape, *(value for _, value in targets)):
                part = ", ".join(f"{shown(kind)} {shown(value)}" for kind, value in targets)
                self._warn(self._first(shape), "no-focus", self._name(shape), severity, part=part)

    def place_of(self, shape: Iri) -> tuple[str, int]:
        """The file and the first line of a shape."""
        file, line = self._statements.places[self._first(shape)]
        return file.name, line

    def _first(self, shape: Iri) -> Triple:
        """The first statement about a shape. Of one that ships, the first that names it."""
        return min(self._statements.places, key=lambda each: (each[0] != shape, each[2] != shape))

    def _name(self, shape: Iri) -> Term:
        path = self._graph.link(shape, PATH)
        return shape if is_iri(shape) or not path else path

    def _parameters(self) -> set[Term | None]:
        return {self._graph.value(each, PATH) for each in self._graph.inverse(PARAMETER)}

    def _has_warning(self, *nodes: Term) -> bool:
        """One slip gets one warning, whatever follows from it."""
        return not self._warned.isdisjoint(nodes)

    def _warn_of_term(
        self, statement: Triple, name: Term, known: Iterable[Term], kind: str
    ) -> None:
        # Of two terms with one name, the one in the same namespace is meant.
        namespace = name[: -len(local_name(name)) - 1]
        ranked = sorted(known, key=lambda each: (each.startswith(namespace), each))
        local = local_name(name)
        # Of a class and a property with one name, the one that starts alike is meant.
        ranked.sort(key=lambda each: local_name(each)[:1].isupper() == local[:1].isupper())
        by_name = {local_name(each): each for each in ranked}
        likely = local if local in by_name else likely_name(local, by_name)
        self._warn(statement, kind, name, likely=shown(by_name[likely]) if likely else "")

    def _warn(
        self,
        statement: Triple,
        kind: str,
        name: Term,
        severity: Severity = Severity.WARNING,
        part: str = "",
        likely: str = "",
    ) -> None:
        file, line = self._statements.places[statement]
        self._warned.add(statement[0])
        details = {"name": shown(name), "part": part, "likely": likely}
        message, mend = message_and_mend(f"shape-{kind}", self._lang, details)
        self.findings.append(
            Finding(
                severity=severity,
                file=file.name,
                line=line,
                rule=f"shape-{kind}",
                message=message,
                mend=message_and_mend("likely-value", self._lang, details)[1] if likely else mend,
                focus=plain(statement[0]),
            )
        )


def _is_misspelt(name: Term) -> bool:
    return any(
        name.startswith(f"<{namespace}") and name not in _standard_terms(namespace)
        for namespace in (SHACL, XSD)
    )


@cache
def _standard_terms(namespace: str) -> frozenset[Iri]:
    import rdflib

    listed = dir(rdflib.SH if namespace == SHACL else rdflib.XSD)
    if namespace == SHACL:  # rdflib lists no word that Python keeps for itself
        listed += map(plain, sh("and class in not or"))
    return frozenset(Iri(f"<{name}>") for name in (namespace, *listed))


@cache
def _our_terms() -> frozenset[Term]:
    """The IRIs in the ontology, the code lists and our shapes, and those that we borrow."""
    triples = (*vocabularies(), *shapes_graph(tuple(all_files())))
    return frozenset(part for triple in triples for part in triple if is_iri(part)).union(
        COMMON_TERMS, (FIRST, REST)
    )
