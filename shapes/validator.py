"""Checks one document against the shapes of its format."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fondsgraph.export.turtle import to_turtle
from fondsgraph.model.document import Document
from fondsgraph.model.findings import Finding
from fondsgraph.shapes.engines import EngineName, Result, run_engine
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.library import document_files, shapes_graph


@dataclass(frozen=True, slots=True)
class CheckOptions:
    """`own_shapes` is what `read_own_shapes` gives, and `xsd` a user's own copy of a schema."""

    lang: str = "en"
    engine: EngineName = "native"
    own_shapes: str = ""
    xsd: Path | None = None


@cache
def _shapes_text(files: tuple[Path, ...], own_shapes: str) -> str:
    return "".join(file.read_text(encoding="utf-8") for file in files) + own_shapes


def run_shapes(files: tuple[Path, ...], turtle: str, options: CheckOptions) -> list[Result]:
    """The engine's results for these shapes files and the steward's own."""
    return run_engine(options.engine, _shapes_text(files, options.own_shapes), turtle)


def check(document: Document, options: CheckOptions, turtle: str | None = None) -> list[Finding]:
    """All findings of a document, in the order of its lines. Pass its `turtle` if it is at hand."""
    files = document_files(document.format)
    results = run_shapes(files, turtle or to_turtle(document.graph), options)
    if not results and not document.faults:
        return []
    explainer = Explainer(document, shapes_graph(files, options.own_shapes), options.lang)
    faults = [explainer.explain_fault(fault) for fault in document.faults]
    return in_line_order(faults + explainer.explain_results(results))


def in_line_order(findings: Iterable[Finding]) -> list[Finding]:
    """The findings of one file, each once, in an order that does not depend on the engine."""
    return sorted(
        set(findings),
        key=lambda f: (f.sheet or "", f.line or 0, f.rule, f.focus or "", f.value or "", f.message),
    )
