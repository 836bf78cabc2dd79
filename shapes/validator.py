"""Checks one document against the shapes of its format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from pathlib import Path

from fondsgraph.model.document import Document
from fondsgraph.model.findings import LANGUAGES, Examples, Finding
from fondsgraph.model.terms import plain
from fondsgraph.ontology.turtle import HEADER, BlockWriter
from fondsgraph.shapes.engines import EngineName, Result, announce_engine, run_engine
from fondsgraph.shapes.excerpts import terms_seen, turtle_with
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.library import document_files, shapes_graph

# Python writes these as \xNN, which Turtle does not have.
_LATIN_1 = re.compile("[\x80-\xff]")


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


def check(document: Document, options: CheckOptions) -> list[Finding]:
    """All findings of a document, in the order of its lines."""
    turtle = (block for _, block in BlockWriter().each_block(document.graph))
    return findings_from(results_for(document, options, turtle), document, options)


def results_for(document: Document, options: CheckOptions, turtle: Iterable[str]) -> list[Result]:
    """The engine's results for a document, given its Turtle in pieces and without the header."""
    if document.relay:
        return []  # its source has checked the whole, and the public part may lack required fields
    files = document_files(document.format)
    # RDF may have subclasses of its own, and a steward may have added to the shapes.
    if not (document.from_rdf or options.amendments) and (terms := terms_seen(document.format)):
        turtle = turtle_with(terms, document.graph)
    return run_shapes(files, "".join(map(_in_ascii, chain([HEADER], turtle))), options)


def _in_ascii(turtle: str) -> str:
    """One other letter would double the size of a string, and the engine would need a copy."""
    if turtle.isascii():
        return turtle
    escaped = _LATIN_1.sub(lambda found: f"\\u{ord(found[0]):04x}", turtle)
    return escaped.encode("ascii", "backslashreplace").decode()


def findings_from(
    results: list[Result], document: Document, options: CheckOptions
) -> list[Finding]:
    """The findings for the engine's results and the reader's faults, in the order of the lines."""
    return _explained(results, document, options.lang, options.amendments)


def _explained(
    results: list[Result], document: Document, lang: str, amendments: str = ""
) -> list[Finding]:
    if not results and not document.faults:
        return []
    explainer = Explainer(document, shapes_graph(document_files(document.format), amendments), lang)
    faults = [explainer.explain_fault(fault) for fault in document.faults]
    return in_line_order(faults + explainer.explain_results(results))


def examples_of(findings: list[Finding], results: list[Result], document: Document) -> Examples:
    """The first finding of each rule in every language, given the results that they came from."""
    first = {(each.severity, each.rule): each for each in reversed(findings)}
    shapes = {(each.shape, each.focus) for each in first.values()}
    kinds = {(each.rule, each.line) for each in first.values()}
    results = [each for each in results if (plain(each.shape), plain(each.focus)) in shapes]
    faults = [each for each in document.faults if (each.kind, each.place.line) in kinds]
    document, examples = replace(document, faults=faults), Examples()
    for lang in LANGUAGES:
        for each in _explained(results, document, lang):
            examples.setdefault((each.severity, each.rule), {}).setdefault(lang, each.message)
    return examples


def in_line_order(findings: Iterable[Finding]) -> list[Finding]:
    """The findings of one file, each once, in an order that does not depend on the engine."""
    return sorted(set(findings), key=_order)


def _order(f: Finding) -> tuple[object, ...]:
    texts = (f.rule, f.focus, f.value, f.message, f.path, f.component, f.shape, f.term, f.unit)
    return (f.sheet or "", f.line or 0, *(text or "" for text in texts), f.field or "")
