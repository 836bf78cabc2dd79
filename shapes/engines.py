"""The two SHACL engines behind one small interface. Terms are N-Triples text."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal

import shacl

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import literal

if TYPE_CHECKING:
    import rdflib

EngineName = Literal["native", "pyshacl"]


@dataclass(frozen=True, slots=True)
class Result:
    """One SHACL validation result. `component` and `severity` are whole IRIs without brackets."""

    focus: str
    shape: str
    component: str
    severity: str
    value: str | None
    message: str | None


def run_engine(engine: EngineName, shapes: str, data: str) -> list[Result]:
    """Check Turtle data against Turtle shapes. Raises FondsgraphError for unusable shapes."""
    return _ENGINES[engine](shapes, data)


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
            r.focus_node, r.source_shape or "", r.component_iri, r.severity_iri, r.value, r.message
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
            _text(report.value(result, SH.focusNode)) or "",
            _text(report.value(result, SH.sourceShape)) or "",
            str(report.value(result, SH.sourceConstraintComponent)),
            str(report.value(result, SH.resultSeverity)),
            _text(report.value(result, SH.value)),
            str(report.value(result, SH.resultMessage) or "") or None,
        )
        for result in report.objects(None, SH.result)
    ]


def _text(node: "rdflib.term.Node | None") -> str | None:
    import rdflib

    if not isinstance(node, rdflib.Literal):
        return None if node is None else node.n3()
    if node.language:
        return f"{literal(str(node))}@{node.language}"
    if node.datatype and node.datatype != rdflib.XSD.string:
        return f"{literal(str(node))}^^<{node.datatype}>"
    return literal(str(node))


_ENGINES: dict[EngineName, Callable[[str, str], list[Result]]] = {
    "native": _native,
    "pyshacl": _pyshacl,
}
