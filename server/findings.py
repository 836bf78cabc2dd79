"""Groups findings by rule and finds their source lines, for the macro in findings.html."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from fondsgraph.ingest.text.charsets import decode
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding, Severity, by_rule

_SHOWN_A_RULE = 50
_LINE_WIDTH = 110
_LINE_END = re.compile(r"\r\n|\r|\n")


@dataclass(frozen=True, slots=True)
class SourceLine:
    """A line in three pieces, of which `marked` is the faulty value, if that is on this line."""

    before: str
    marked: str
    after: str


@dataclass(frozen=True, slots=True)
class FindingGroup:
    """The findings of one rule: how many there are, and the first of them with their lines."""

    rule: str
    severity: Severity
    count: int
    shown: list[tuple[Finding, SourceLine | None]]


def grouped(
    findings: Iterable[Finding], sources: Sequence[Source] = (), encoding: str | None = None
) -> list[FindingGroup]:
    """The groups, violations first. A finding has its line if its file is among the `sources`."""

    @cache
    def lines_of(file: str) -> list[str]:
        named = [source for source in sources if source.name == file]
        try:
            return _LINE_END.split(decode(named[0], encoding).text) if len(named) == 1 else []
        except InputError:
            return []  # a workbook has no lines to show

    return [
        FindingGroup(
            found[0].rule,
            found[0].severity,
            len(found),
            [(f, _faulty_line(f, lines_of(f.file))) for f in found[:_SHOWN_A_RULE]],
        )
        for found in by_rule(findings)
    ]


def _faulty_line(finding: Finding, lines: list[str]) -> SourceLine | None:
    """A long line, such as all of a file on one, is cut down to what is round the fault."""
    # The line of a finding in a table is its row, which need not be a line of the file.
    if not finding.line or finding.line > len(lines) or finding.sheet or finding.column:
        return None
    text = lines[finding.line - 1].expandtabs(2).strip()
    start, end = _faulty_span(text, finding)
    end = min(end, start + _LINE_WIDTH)
    since = max(0, start - _LINE_WIDTH // 2) if len(text) > _LINE_WIDTH else 0
    until = max(end, since + _LINE_WIDTH)
    return SourceLine(
        f"{'…' if since else ''}{text[since:start]}",
        text[start:end],
        f"{text[end:until]}{'…' if until < len(text) else ''}",
    )


def _faulty_span(text: str, finding: Finding) -> tuple[int, int]:
    """The value where it follows its field's name, else that name."""
    name = rf"(?<![\w-]){re.escape(finding.field or '')}(?![\w-])"
    value = re.escape(finding.value or "")
    patterns = [rf"{name}(?:\s*=\s*[\"']|[^<>]{{0,200}}>)\s*({value})"] if value else []
    for pattern in [*patterns, f"({name})"] if finding.field else []:
        if found := re.search(pattern, text):
            return found.span(1)
    return 0, 0
