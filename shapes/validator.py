"""Checks one document against the shapes of its format."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fondsgraph.model.document import Document
from fondsgraph.model.findings import Finding
from fondsgraph.ontology.turtle import to_turtle
from fondsgraph.shapes.engines import EngineName, Result, announce_engine, run_engine
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.library import document_files, shapes_graph


@dataclass(frozen=True, slots=True)
class CheckOptions:
    """`amendments` is what a steward's shapes say of ours, and `xsd` a user's copy of a schema."""

    lang: str = "en"
    engine: EngineName = "native"
    amendments: str = ""
    xsd: Path | None = None

    def __post_init__(self) -> None:
        # Every validation starts here, and a worker's unpickled copy does not say it again.
        announce_engine(self.engine)


@cache
def _shapes_text(files: tuple[Path, ...], amendments: str) -> str:
    return "".join(file.read_text(encoding="utf-8") for file in files) + amendments


def run_shapes(files: tuple[Path, ...], turtle: str, options: CheckOptions) -> list[Result]:
    """The engine's results for these shapes files with the steward's amendments."""
    return run_engine(options.engine, _shapes_text(files, options.amendments), turtle)


def check(document: Document, options: CheckOptions, turtle: str | None = None) -> list[Finding]:
    """All findings of a document, in the order of its lines. Pass its `turtle` if it is at hand."""
    files = document_files(document.format)
    results = run_shapes(files, turtle or to_turtle(document.graph), options)
    if not results and not document.faults:
        return []
    explainer = Explainer(document, shapes_graph(files, options.amendments), options.lang)
    faults = [explainer.explain_fault(fault) for fault in document.faults]
    return in_line_order(faults + explainer.explain_results(results))


def in_line_order(findings: Iterable[Finding]) -> list[Finding]:
    """The findings of one file, each once, in an order that does not depend on the engine."""
    return sorted(set(findings), key=_order)


def _order(f: Finding) -> tuple[object, ...]:
    texts = (f.rule, f.focus, f.value, f.message, f.path, f.component, f.shape, f.term, f.unit)
    return (f.sheet or "", f.line or 0, *(text or "" for text in texts), f.field or "")
