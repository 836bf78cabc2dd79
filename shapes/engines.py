"""The two SHACL engines behind one small interface. Terms are N-Triples text."""

import logging
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal

import shacl

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import Iri, LiteralTerm, Term, literal

if TYPE_CHECKING:
    import rdflib

EngineName = Literal["native", "pyshacl"]


@dataclass(frozen=True, slots=True)
class Result:
    """One SHACL validation result. `component` and `severity` are whole IRIs without brackets."""

    focus: Iri
    shape: Iri
    component: str
    severity: str
    value: Term | None
    message: str | None


def run_engine(engine: EngineName, shapes: str, data: str) -> list[Result]:
    """Check Turtle data against Turtle shapes. Raises FondsgraphError for unusable shapes."""
    return {"native": _native, "pyshacl": _pyshacl}[engine](shapes, data)


@cache
def _compiled(shapes: str) -> shacl.Shapes:
    return shacl.Shapes.from_turtle(shapes)


def _native(shapes: str, data: str) -> list[Result]:
    try:
        results = _compiled(shapes).validate_turtle(data).results
    except ValueError as error:
        raise FondsgraphError(f"the shapes cannot be run: {error}") from error
    return [
        Result(
            Iri(r.focus_node),
            Iri(r.source_shape or ""),
            r.component_iri,
            r.severity_iri,
            _term(r.value) if r.value else None,
            r.message,
        )
        for r in results
    ]


def _pyshacl(shapes: str, data: str) -> list[Result]:
    import pyshacl
    import rdflib
    from pyshacl.errors import ReportableRuntimeError
    from rdflib.namespace import SH

    logging.getLogger("rdflib.term").setLevel(logging.ERROR)
    # rdflib would rewrite literals as it parses, and findings must show them as they are.
    normalize, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        _, report, _ = pyshacl.validate(
            rdflib.Graph().parse(data=data, format="turtle"),
            shacl_graph=rdflib.Graph().parse(data=shapes, format="turtle"),
        )
    except ReportableRuntimeError as error:
        raise FondsgraphError(f"the shapes cannot be run: {error}") from error
    finally:
        rdflib.NORMALIZE_LITERALS = normalize
    if not isinstance(report, rdflib.Graph):
        raise FondsgraphError(f"the shapes cannot be run: {report}")
    return [
        Result(
            Iri(_text(report.value(result, SH.focusNode)) or ""),
            Iri(_text(report.value(result, SH.sourceShape)) or ""),
            str(report.value(result, SH.sourceConstraintComponent)),
            str(report.value(result, SH.resultSeverity)),
            _text(report.value(result, SH.value)),
            str(report.value(result, SH.resultMessage) or "") or None,
        )
        for result in report.objects(None, SH.result)
    ]


def _term(text: str) -> Term:
    return LiteralTerm(text) if text[0] == '"' else Iri(text)


def _text(node: "rdflib.term.Node | None") -> Term | None:
    import rdflib

    if not isinstance(node, rdflib.Literal):
        return None if node is None else Iri(node.n3())
    if node.language:
        return LiteralTerm(f"{literal(str(node))}@{node.language}")
    if node.datatype and node.datatype != rdflib.XSD.string:
        return LiteralTerm(f"{literal(str(node))}^^<{node.datatype}>")
    return literal(str(node))
