"""Checks XML against a user's own copy of an XSD.

lxml gets only what our own parser has read, so the same limits hold and nothing is fetched.
"""

from functools import cache
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from lxml import etree

from fondsgraph.ingest.reader import is_xml
from fondsgraph.ingest.sources import FileInput
from fondsgraph.ingest.text.charsets import decode
from fondsgraph.ingest.xml.errors import BadNamespaceError
from fondsgraph.ingest.xml.opaque import lxml_copy
from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.tree import Element
from fondsgraph.shapes.messages import message_and_mend

_MOST_LINES = 65_000  # lxml keeps a line in 16 bits


class _LocalSchemas(etree.Resolver):
    """Serves what a schema imports. A web address stands for the file of that name beside it."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self.errors: list[InputError] = []

    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        address = urlsplit(url)
        path = Path(url2pathname(address.path))
        path = self._folder / path.name if address.netloc else path
        try:
            text = _schema_text(path)
        except InputError as error:
            self.errors.append(error)
            text = b"<unread/>"
        return self.resolve_string(text, context, base_url=path.resolve().as_uri())


def _schema_text(path: Path) -> bytes:
    source = FileInput(path, 0).load()
    return etree.tostring(_copy(parse_xml(decode(source).text, source.name).root, source.name))


def _copy(root: Element, file: str) -> etree._Element:
    try:
        return lxml_copy(root)
    except BadNamespaceError as error:
        raise InputError(file, f"cannot be used with --xsd: {error}", error.line) from error


@cache
def load_xsd(path: Path) -> etree.XMLSchema:
    """The schema at this path. Raises InputError."""
    parser, imports = etree.XMLParser(no_network=True), _LocalSchemas(path.parent)
    parser.resolvers.add(imports)
    try:
        root = etree.fromstring(_schema_text(path), parser, base_url=path.resolve().as_uri())
        return etree.XMLSchema(root)
    except etree.LxmlError as error:
        cause = f"it needs {imports.errors[0]}" if imports.errors else error
        raise InputError(str(path), f"is no usable XSD: {cause}") from error


def check_against_xsd(source: Source, xsd: Path, encoding: str | None, lang: str) -> list[Finding]:
    """What the schema rejects, in the XSD validator's own English words."""
    if not is_xml(source):
        raise InputError(source.name, "is no XML, so it cannot be checked against an XSD")
    root = parse_xml(decode(source, encoding).text, source.name).root
    findings = []
    for line, cause in _rejections(load_xsd(xsd), root, source.name):
        message, mend = message_and_mend("xsd", lang, {"xsd": xsd.name, "cause": cause})
        findings.append(
            Finding(
                severity=Severity.VIOLATION,
                file=source.name,
                line=line,
                rule="xsd",
                message=message,
                mend=mend,
            )
        )
    return findings


def _rejections(schema: etree.XMLSchema, root: Element, file: str) -> list[tuple[int, str]]:
    """Each line and cause. A long file takes two runs, for the two halves of its line numbers."""
    copy = _copy(root, file)
    lines = [divmod(element.line, _MOST_LINES) for element in root.walk()]

    def run(half: int) -> list[tuple[int, str]]:
        for element, line in zip(copy.iter(), lines, strict=True):
            element.sourceline = line[half] + 1  # type: ignore[assignment]
        schema.validate(copy)
        return [(max(entry.line - 1, 0), entry.message) for entry in schema.error_log]  # type: ignore[attr-defined]

    low = run(1)
    if not low or not lines[-1][0]:
        return low
    return [
        (high * _MOST_LINES + line, cause)
        for (high, _), (line, cause) in zip(run(0), low, strict=True)
    ]
