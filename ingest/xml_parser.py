"""Parses XML into our element tree.

Expat is used here because it gives the exact line and offset of every start tag, which lxml does
not past line 65,535. It never opens an external entity or DTD unless a handler does, and none does.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from xml.parsers import expat

from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Place
from fondsgraph.model.tree import XML_SPACE, Element

_ATTRIBUTE = re.compile(rb"""\s+([^\s=<>/]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_TAG_NAME = re.compile(rb"<[^\s/>]+")


@dataclass(frozen=True, slots=True)
class XmlFile:
    """A parsed file. The offsets of its elements point into `utf8`."""

    root: Element
    utf8: bytes

    def place_of(self, element: Element, attribute: str | None = None) -> Place:
        """The line of an element's start tag, or of one attribute in it."""
        found = _TAG_NAME.match(self.utf8, element.offset) if attribute else None
        while found and (found := _ATTRIBUTE.match(self.utf8, found.end())):
            if found[1].decode() == attribute:
                return Place(element.line + self.utf8.count(b"\n", element.offset, found.start(1)))
        return Place(element.line)


def parse_xml(text: str, file: str) -> XmlFile:
    """Parse decoded XML. Raises InputError if it is not well-formed or passes a limit."""
    body = text.lstrip(XML_SPACE)
    builder = _TreeBuilder(file, skipped_lines=text.count("\n", 0, len(text) - len(body)))
    utf8 = body.encode(errors="replace")
    return XmlFile(builder.build(utf8), utf8)


class _TreeBuilder:
    def __init__(self, file: str, skipped_lines: int) -> None:
        self._file = file
        self._skipped_lines = skipped_lines
        self._top = Element("", prefixes={})
        self._open = [self._top]
        self._pieces: list[str] = []
        self._declared: dict[str | None, str] = {}
        self._names: dict[str, tuple[str, str]] = {}
        self._parser = expat.ParserCreate("utf-8", "}")

    def build(self, utf8: bytes) -> Element:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.StartNamespaceDeclHandler = self._declare
        parser.ExternalEntityRefHandler = self._refuse_external
        parser.SkippedEntityHandler = self._refuse_undeclared
        try:
            parser.Parse(utf8, True)
        except expat.ExpatError as error:
            cause = (
                f"not well-formed XML at column {error.offset + 1}: {expat.ErrorString(error.code)}"
            )
            raise InputError(self._file, cause, error.lineno + self._skipped_lines) from error
        finally:
            del self._parser  # its handlers point back here, and would keep the tree alive
        return self._top.children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1]
        if self._pieces:
            self._flush_text(parent)
        if len(self._open) > limits.NESTING_DEPTH:
            raise self._error(f"elements nest deeper than the limit of {limits.NESTING_DEPTH}")
        if tag not in self._names:
            namespace, _, name = tag.rpartition("}")
            self._names[tag] = (name, namespace)
        if "}" in "".join(attributes):
            attributes = {f"{{{k}" if "}" in k else k: value for k, value in attributes.items()}
        prefixes: Mapping[str | None, str] | None = parent.prefixes
        if self._declared:
            prefixes, self._declared = {**(prefixes or {}), **self._declared}, {}
        name, namespace = self._names[tag]
        line = self._parser.CurrentLineNumber + self._skipped_lines
        element = Element(
            name, namespace, attributes, [], "", "", line, self._parser.CurrentByteIndex, prefixes
        )
        parent.children.append(element)
        self._open.append(element)

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if self._pieces:
            self._flush_text(element)

    def _flush_text(self, element: Element) -> None:
        text = "".join(self._pieces)
        self._pieces.clear()
        if element.children:
            element.children[-1].tail = text
        else:
            element.text = text

    def _declare(self, prefix: str | None, namespace: str | None) -> None:
        self._declared[prefix] = namespace or ""

    def _refuse_external(
        self, context: str, base: str | None, system_id: str | None, public_id: str | None
    ) -> int:
        raise self._error(
            f"an entity stands for the outside file {system_id!r}, which is never read. "
            "Paste its text in."
        )

    def _refuse_undeclared(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            raise self._error(f"the entity &{name}; is not declared in the file. Write it out.")

    def _error(self, cause: str) -> InputError:
        return InputError(self._file, cause, self._parser.CurrentLineNumber + self._skipped_lines)
