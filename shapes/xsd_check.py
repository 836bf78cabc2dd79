"""Checks XML against a user's own copy of an XSD."""

from functools import cache
from pathlib import Path

from lxml import etree

from fondsgraph.ingest.decoding import decode
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.shapes.messages import message_and_mend


def _parser(encoding: str | None = None) -> etree.XMLParser:
    return etree.XMLParser(
        encoding=encoding,
        no_network=True,
        resolve_entities="internal",  # type: ignore[arg-type]
        huge_tree=True,
    )


@cache
def load_xsd(path: Path) -> etree.XMLSchema:
    """The schema at this path. Raises InputError."""
    try:
        return etree.XMLSchema(etree.parse(str(path), _parser()))
    except (OSError, etree.LxmlError) as error:
        raise InputError(str(path), f"is no usable XSD: {error}") from error


def check_against_xsd(source: Source, xsd: Path, encoding: str | None, lang: str) -> list[Finding]:
    """What the schema rejects, in the XSD validator's own English words."""
    schema = load_xsd(xsd)
    try:
        root = etree.fromstring(decode(source, encoding).encode(), _parser("utf-8"))
    except etree.XMLSyntaxError as error:
        raise InputError(source.name, f"cannot be checked against an XSD: {error}") from error
    schema.validate(root)
    findings = []
    for entry in schema.error_log:  # type: ignore[attr-defined]
        message, mend = message_and_mend("xsd", lang, {"xsd": xsd.name, "cause": entry.message})
        findings.append(
            Finding(
                severity=Severity.VIOLATION,
                file=source.name,
                line=entry.line,
                rule="xsd",
                message=message,
                mend=mend,
            )
        )
    return findings
