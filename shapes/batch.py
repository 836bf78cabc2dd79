"""Validates many inputs: each on its own, then those of one format together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.ingest.sources import Input, load, size_of
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding
from fondsgraph.model.graph import Graph
from fondsgraph.model.parallel import Progress, map_in_order, unreported, without_cycle_collection
from fondsgraph.ontology.iris import Minter
from fondsgraph.shapes.cross_document import Member, check_together, outline
from fondsgraph.shapes.reports import Report
from fondsgraph.shapes.validator import CheckOptions, check, in_line_order

if TYPE_CHECKING:
    from fondsgraph.shapes.own.shapes import OwnShapes


@dataclass(slots=True)
class _Checked:
    findings: list[Finding] = field(default_factory=list)
    outlines: list[tuple[str, str]] = field(default_factory=list)
    graphs: list[Graph] = field(default_factory=list)


def check_inputs(
    inputs: Sequence[Input],
    reading: ReadOptions,
    options: CheckOptions,
    workers: int = 1,
    progress: Progress = unreported,
    own: "OwnShapes | None" = None,
) -> Report:
    """Every finding of every input. One that cannot be read is an error of the report."""
    work = partial(_check_input, reading, options, own is not None)
    outcomes = map_in_order(work, inputs, [size_of(item) for item in inputs], workers, progress)
    errors: list[InputError] = []
    per_file: list[list[Finding]] = []
    members: dict[str, list[tuple[list[Finding], Member]]] = {}
    whole: list[tuple[list[Finding], Graph, Callable[[], Document]]] = []
    for item, outcome in zip(inputs, outcomes, strict=True):
        if isinstance(outcome, InputError):
            errors.append(outcome)
            continue
        per_file.append(outcome.findings)
        for index, (format_name, text) in enumerate(outcome.outlines):
            member = Member(text, partial(_reopen, item, reading, index))
            members.setdefault(format_name, []).append((outcome.findings, member))
        whole += [
            (outcome.findings, graph, partial(_reopen, item, reading, index))
            for index, graph in enumerate(outcome.graphs)
        ]
    with without_cycle_collection():
        for format_name, pairs in members.items():
            by_member = check_together(format_name, [member for _, member in pairs], options)
            for index, found in by_member.items():
                pairs[index][0].extend(found)
    report = Report((), tuple(errors), files=len(per_file))
    if own:
        from fondsgraph.shapes.own import validation

        documents = [validation.Member(graph, reopen) for _, graph, reopen in whole]
        by_own = validation.check_with_own_shapes(documents, own, options, Minter(reading.base))
        for index, found in by_own.by_member.items():
            whole[index][0].extend(found)
        report = replace(report, findings=tuple(by_own.in_shapes), shapes=by_own.shapes)
    findings = (finding for found in per_file for finding in in_line_order(found))
    return replace(report, findings=(*report.findings, *findings))


def _check_input(
    reading: ReadOptions, options: CheckOptions, keep_graphs: bool, item: Input
) -> _Checked | InputError:
    checked = _Checked()
    try:
        source = load(item)
        for document in read(source, reading):
            checked.findings += check(document, options)
            checked.outlines.append((document.format, outline(document)))
            if keep_graphs:
                checked.graphs.append(document.graph)
        if options.xsd:
            from fondsgraph.shapes.xsd import check_against_xsd  # lxml is slow to load

            checked.findings += check_against_xsd(
                source, options.xsd, reading.encoding, options.lang
            )
    except InputError as error:
        return error
    return checked


def _reopen(item: Input, reading: ReadOptions, index: int) -> Document:
    return read(load(item), reading)[index]
