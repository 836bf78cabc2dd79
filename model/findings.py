"""What validation tells a steward."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from fondsgraph.model.terms import Iri

LANGUAGES = ("en", "hr", "uk", "cs", "sl")


class Severity(StrEnum):
    """Only a violation keeps a document from being published."""

    VIOLATION = "violation"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True, slots=True)
class Place:
    """Where something stands in a file. In a table, the line is the row.

    `labels` are what a table or a form calls the format's names there.
    """

    line: int | None = None
    sheet: str | None = None
    column: str | None = None
    labels: Mapping[str, str] = dataclasses.field(default_factory=dict, compare=False)


@dataclass(frozen=True, slots=True)
class Fault:
    """What a reader saw that RDF cannot show, not yet put into any language.

    `kind` names an entry of the message catalogue, and `details` fill its gaps.
    """

    kind: str
    place: Place
    field: str
    subject: Iri | None = None
    value: str | None = None
    details: Mapping[str, str] = dataclasses.field(default_factory=dict)
    severity: Severity = Severity.VIOLATION


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One fault: where it is, what is wrong and how to mend it.

    `field` is the format's own name for the field, and `unit` names the record it belongs to.
    `focus`, `path`, `shape` and `component` are the IRIs of a standard SHACL result, and `term`
    is its value in N-Triples. A literal as a focus node, and a path of several parts, are Turtle.
    """

    severity: Severity
    file: str
    line: int | None = None
    sheet: str | None = None
    column: str | None = None
    unit: str | None = None
    field: str | None = None
    value: str | None = None
    rule: str
    message: str
    mend: str | None = None
    clause: str | None = None
    focus: str | None = None
    path: str | None = None
    shape: str | None = None
    component: str | None = None
    term: str | None = None


def fields_of(finding: Finding) -> dict[str, object]:
    """Its fields by name. `dataclasses.asdict` would copy each, which is several times slower."""
    return {name: getattr(finding, name) for name in Finding.__dataclass_fields__}


Examples = dict[tuple[Severity, str], dict[str, str]]
"""For each severity and rule, the message of one finding in each language."""


def by_rule(findings: Iterable[Finding]) -> list[list[Finding]]:
    """The findings of each rule: violations first, and then the most frequent first."""
    groups: dict[tuple[Severity, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.severity, finding.rule), []).append(finding)
    return sorted(groups.values(), key=lambda g: ([*Severity].index(g[0].severity), -len(g)))


def count(findings: Iterable[Finding], severity: Severity) -> int:
    """How many of the findings have this severity."""
    return sum(finding.severity is severity for finding in findings)
