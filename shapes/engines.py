"""The two SHACL engines behind one small interface. Terms are N-Triples text."""

import logging
import re
import threading
import warnings
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal, cast

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology.files import parse_triples
from fondsgraph.ontology.vocabulary import term

if TYPE_CHECKING:
    import shacl

EngineName = Literal["native", "pyshacl"]

_ONE_PROPERTY = re.compile("<[^>]*>")
# rdflib keeps its settings and its SPARQL parser in globals, and a server has threads.
_RDFLIB = threading.Lock()


@dataclass(frozen=True, slots=True)
class Result:
    """One SHACL validation result. `component` and `severity` are whole IRIs without brackets.

    `path` is given if it is one property. A steward's shape can have a literal as its `focus`.
    """

    focus: Iri
    shape: Iri
    component: str
    severity: str
    value: Term | None
    message: str | None
    path: Iri | None

    @property
    def constraint(self) -> str:
        """The short name of its component, such as `MinCount`."""
        return self.component.rpartition("#")[2].removesuffix("ConstraintComponent")


@cache
def _why_no_native_engine() -> str | None:
    try:
        import shacl  # noqa: F401
    except ImportError as error:
        return str(error)
    return None


def usable_engine(wanted: EngineName) -> EngineName:
    """The engine that runs when this one is asked for. Not every machine has the native one."""
    return "pyshacl" if wanted == "native" and _why_no_native_engine() else wanted


@cache
def announce_engine(wanted: EngineName) -> None:
    """Say, once in a process, that another engine than the wanted one runs."""
    if usable_engine(wanted) != wanted:
        logging.getLogger(__name__).warning(
            "fondsgraph: the native SHACL engine is not at hand (%s), so pySHACL validates. "
            "It gives the same findings, and is much slower.",
            _why_no_native_engine(),
        )


def run_engine(engine: EngineName, shapes: str, data: str, once: bool = False) -> list[Result]:
    """Check Turtle data against Turtle shapes. Raises FondsgraphError for unusable shapes.

    `once` is for a steward's shapes: they are not kept, and may use SHACL's advanced features.
    """
    return {"native": _native, "pyshacl": _pyshacl}[usable_engine(engine)](shapes, data, once)


def _compile(shapes: str) -> "shacl.Shapes":
    import shacl

    return shacl.Shapes.from_turtle(shapes)


_compiled = cache(_compile)


def _native(shapes: str, data: str, once: bool) -> list[Result]:
    try:
        results = (_compile if once else _compiled)(shapes).validate_turtle(data).results
    except ValueError as error:
        raise FondsgraphError(f"the shapes cannot be run: {error}") from error
    return [
        Result(
            Iri(r.focus_node),
            Iri(r.source_shape or ""),
            r.component_iri,
            r.severity_iri,
            cast("Term", r.value) or None,
            r.message,
            Iri(r.path) if r.path and _ONE_PROPERTY.fullmatch(r.path) else None,
        )
        for r in results
    ]


def _pyshacl(shapes: str, data: str, once: bool) -> list[Result]:
    import pyshacl
    import rdflib

    logging.getLogger("rdflib.term").setLevel(logging.ERROR)
    # It would print what it also raises.
    logging.getLogger("pyshacl-validate").disabled = True
    with _RDFLIB, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyshacl")
        # rdflib would rewrite literals as it parses, and findings must show them as they are.
        normalize, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
        try:
            _, report, _ = pyshacl.validate(
                rdflib.Graph().parse(data=data, format="turtle"),
                shacl_graph=rdflib.Graph().parse(data=shapes, format="turtle"),
                advanced=once,
            )
        except MemoryError:
            raise
        except Exception as error:  # on odd shapes it raises errors of every kind
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise FondsgraphError(f"the shapes cannot be run: {cause}") from error
        finally:
            rdflib.NORMALIZE_LITERALS = normalize
    if not isinstance(report, rdflib.Graph):
        raise FondsgraphError(f"the shapes cannot be run: {report}")
    graph = Graph(parse_triples(report.serialize(format="nt")))
    return [_result(graph, node) for node in graph.inverse(term("sh:result"))]


def _result(report: Graph, node: Term) -> Result:
    return Result(
        Iri(report.value(node, term("sh:focusNode")) or ""),
        Iri(report.value(node, term("sh:sourceShape")) or ""),
        report.text(node, term("sh:sourceConstraintComponent")) or "",
        report.text(node, term("sh:resultSeverity")) or "",
        report.value(node, term("sh:value")),
        report.text(node, term("sh:resultMessage")) or None,
        report.link(node, term("sh:resultPath")),
    )
