"""A mended copy of a file, with each change put into words."""

from dataclasses import dataclass

from fondsgraph.ingest.mends.copy import mend_source
from fondsgraph.model.document import Source
from fondsgraph.model.findings import Fault, Finding
from fondsgraph.shapes.field_messages import shortened
from fondsgraph.shapes.messages import message_and_mend


@dataclass(frozen=True, slots=True)
class Mended:
    """The bytes of the copy, and each change as an `info` finding at its line in the original."""

    data: bytes
    changes: tuple[Finding, ...]


def mended(source: Source, encoding: str | None, lang: str) -> Mended:
    """The source with every certain mend. Raises InputError."""
    data, changes = mend_source(source, encoding)
    findings = [_finding(change, source.name, lang) for change in changes]
    return Mended(data, tuple(sorted(findings, key=lambda finding: finding.line or 0)))


def _finding(change: Fault, file: str, lang: str) -> Finding:
    details = {name: shortened(text) for name, text in change.details.items()}
    message, _ = message_and_mend(change.kind, lang, {"field": change.field, **details})
    return Finding(
        severity=change.severity,
        file=file,
        line=change.place.line,
        field=change.field,
        value=change.value,
        rule=change.kind,
        message=message,
    )
