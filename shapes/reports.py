"""A validation report, and the forms that it is written in."""

import csv
import io
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding, Severity, by_rule, count
from fondsgraph.model.terms import literal, plain
from fondsgraph.model.text import counted, for_spreadsheet, for_terminal
from fondsgraph.ontology.vocabulary import PREFIXES, SHAPES, term

MANY_FINDINGS = 20
"""More than these are also summed up by rule."""

_NO_FOCUS = "shape-no-focus"

_COLUMNS = (
    *("severity", "file", "line", "sheet", "column", "unit", "field", "value"),
    *("rule", "message", "mend", "clause", "focus"),
)


@dataclass(frozen=True, slots=True)
class Report:
    """The findings of a validation, the inputs that could not be read, and how many could.

    `shapes` is Turtle that describes those of a steward's shapes that have no name of their own.
    """

    findings: tuple[Finding, ...]
    errors: tuple[InputError, ...] = ()
    files: int = 1
    shapes: str = ""

    @property
    def conforms(self) -> bool:
        """True when every input was read and none has a violation. Warnings do not count."""
        return not self.errors and not count(self.findings, Severity.VIOLATION)

    def render(self, format: str = "text") -> str:
        """The report as `text`, `json`, `csv`, `html` or `turtle` (a standard SHACL report)."""
        return _WRITERS[format](self)


def summary(report: Report) -> str:
    """The counts of a report in one line."""
    counts = [
        counted(count(report.findings, severity), severity)
        for severity in (Severity.VIOLATION, Severity.WARNING)
    ]
    unread = f"; {counted(len(report.errors), 'file')} could not be read" if report.errors else ""
    return f"{', '.join(counts)} in {counted(report.files, 'file')}{unread}"


def _place(finding: Finding) -> str:
    place = finding.file if finding.line is None else f"{finding.file}:{finding.line}"
    if finding.sheet or finding.column:
        cell = {"sheet": finding.sheet, "row": finding.line, "column": finding.column}
        place += f" ({', '.join(f'{name} {value}' for name, value in cell.items() if value)})"
    return place


def finding_as_text(finding: Finding) -> str:
    """A finding as lines for a terminal. The first has the form that editors jump to."""
    shown = finding.value if finding.value and finding.value[:40] not in finding.message else None
    details = {"unit": finding.unit, "field": finding.field, "value": shown, "mend": finding.mend}
    lines = [f"{_place(finding)}: {finding.severity}: {finding.message} [{finding.rule}]"]
    lines += [f"    {name}: {text}" for name, text in details.items() if text]
    return "".join(f"{for_terminal(line)}\n" for line in lines)


def rules_as_text(findings: Sequence[Finding]) -> str:
    """For each rule, how often it is broken and in how many files, with one example."""
    lines = ["Findings by rule:"]
    for found in by_rule(findings):
        first, files = found[0], counted(len({finding.file for finding in found}), "file")
        number = counted(len(found), "note" if first.severity is Severity.INFO else first.severity)
        lines += [f"  {first.rule}: {number} in {files}, such as {_place(first)}"]
        lines += [f"      {text}" for text in (first.message, first.mend) if text]
    return "".join(f"{for_terminal(line)}\n" for line in lines)


def finding_as_json(finding: Finding) -> dict[str, object]:
    """A finding with the keys of the JSON report."""
    return {column: getattr(finding, column) for column in _COLUMNS}


def _with_unread(report: Report) -> list[Finding]:
    """The findings after one for each unread file, for a form that has no place for errors."""
    unread = [
        Finding(
            severity=Severity.VIOLATION, file=e.file, line=e.line, rule="unread", message=e.cause
        )
        for e in report.errors
    ]
    return [*unread, *report.findings]


def _text(report: Report) -> str:
    findings = report.findings
    rules = f"\n{rules_as_text(findings)}" if len(findings) > MANY_FINDINGS else ""
    return "".join(map(finding_as_text, findings)) + f"{rules}{summary(report)}\n"


def _json(report: Report) -> str:
    body = {
        "conforms": report.conforms,
        "findings": [finding_as_json(finding) for finding in report.findings],
        "errors": [{"file": e.file, "line": e.line, "message": e.cause} for e in report.errors],
    }
    return json.dumps(body, ensure_ascii=False, indent=2) + "\n"


def _csv(report: Report) -> str:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(_COLUMNS)
    for finding in _with_unread(report):
        cells = finding_as_json(finding).values()
        writer.writerow("" if cell is None else for_spreadsheet(str(cell)) for cell in cells)
    return out.getvalue()


def _html(report: Report) -> str:
    from jinja2 import Environment, FileSystemLoader

    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True
    )
    rules = by_rule(report.findings) if len(report.findings) > MANY_FINDINGS else []
    page = templates.get_template("report.html")
    return page.render(report=report, summary=summary(report), rules=rules)


def _turtle(report: Report) -> str:
    """By the standard, any result at all makes sh:conforms false, a warning too."""
    found, remarks = [], ""
    for finding in _with_unread(report):
        if finding.severity is Severity.INFO and finding.rule == _NO_FOCUS:  # says nothing of data
            remarks += f" ;\n    <{PREFIXES['rdfs']}comment> {literal(finding.message)}"
        else:
            found.append(finding)
    results = "".join(f" ;\n    sh:result [\n{_result(finding)}    ]" for finding in found)
    conforms = str(not found).lower()
    return (
        f"@prefix fg: <{PREFIXES['fg']}> .\n@prefix sh: <http://www.w3.org/ns/shacl#> .\n\n"
        f"[] a sh:ValidationReport ;\n    sh:conforms {conforms}{remarks}{results} .\n"
        f"{report.shapes}"
    )


def _node(text: str) -> str:
    """An IRI in its brackets. A literal, a blank node or a path is Turtle already."""
    return text if text[0] in '"_[(' else f"<{text}>"


def _result(finding: Finding) -> str:
    by_reader = term("fg:ReaderConstraintComponent")
    statements = {
        "a": "sh:ValidationResult",
        "sh:resultSeverity": f"sh:{finding.severity.title()}",
        "sh:focusNode": _node(finding.focus) if finding.focus else literal(finding.file),
        "sh:resultPath": finding.path and _node(finding.path),
        "sh:value": finding.term,
        "sh:sourceShape": _node(finding.shape or SHAPES + finding.rule),
        "sh:sourceConstraintComponent": _node(finding.component or plain(by_reader)),
        "sh:resultMessage": literal(finding.message),
        "fg:mend": finding.mend and literal(finding.mend),
        "fg:fieldName": finding.field and literal(finding.field),
        "fg:sourceFile": literal(finding.file),
        "fg:sourceLine": finding.line,
    }
    return "".join(f"        {verb} {value} ;\n" for verb, value in statements.items() if value)


_WRITERS: dict[str, Callable[[Report], str]] = {
    "text": _text,
    "json": _json,
    "csv": _csv,
    "html": _html,
    "turtle": _turtle,
}
